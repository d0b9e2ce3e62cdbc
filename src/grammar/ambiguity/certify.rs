//! Checks that a witness has two derivations that count. It shares no code with the searches, and
//! builds no table: what a parser could do at each step is worked out from the items on its stack.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::rules::Rules;
use super::witness::{Branch, Witness};
use crate::base::budget::{Budget, Stop};
use crate::base::id::{IdSet, IdVec, Lists, id_type};
use crate::grammar::earley::{self, Outcome, Predictions};
use crate::grammar::lr::Actions;
use crate::grammar::{Firsts, Item, ProductionId, Step, Symbol, TerminalId, VariableId};

/// Why a witness proves nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Objection {
    Flawed(&'static str),
    /// It would, if this production's condition holds or its exception does not apply.
    Unsure(ProductionId),
    Stopped(Stop),
}

impl From<Stop> for Objection {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

fn demand(holds: bool, flaw: &'static str) -> Result<(), Objection> {
    if holds { Ok(()) } else { Err(Objection::Flawed(flaw)) }
}

pub(crate) struct Checker<'a> {
    rules: &'a Rules<'a>,
    by_head: Lists<VariableId, ProductionId>,
    firsts: Firsts,
}

impl<'a> Checker<'a> {
    pub(crate) fn new(rules: &'a Rules<'a>, budget: &Budget) -> Result<Self, Stop> {
        let firsts = Firsts::new(&rules.productions, rules.terminal_count, budget)?;
        Ok(Self { rules, by_head: rules.productions.by_head(), firsts })
    }

    pub(crate) fn check(&self, witness: &Witness, budget: &Budget) -> Result<(), Objection> {
        let (rules, [one, other]) = (self.rules, &witness.derivations);
        budget.spend(4 * (one.len() + other.len()))?;
        let whole = self.check_steps(&witness.sentence, one)?;
        let is_alike = self.check_steps(&witness.sentence, other)? == whole;
        demand(is_alike, "the derivations have different starts")?;
        let branches = witness.branches(&rules.productions);
        let [these, those] = branches
            .each_ref()
            .map(|own| own.iter().filter(|branch| !rules.joins.contains(&branch.production)));
        demand(these.ne(those), "the two derivations are the same")?;
        if rules.referee.is_some() || !rules.weights.is_empty() || !rules.preferences.is_empty() {
            Replay::new(self, &witness.sentence, budget).check(whole, &witness.derivations)?;
        }
        let mut predictions = Predictions::default();
        let mut all = branches.iter().flatten();
        all.try_for_each(|own| {
            self.check_conditions(own, &witness.sentence, &mut predictions, budget)
        })
    }

    /// That the steps derive the sentence. It gives the production of the root.
    fn check_steps(
        &self,
        sentence: &[TerminalId],
        steps: &[Step],
    ) -> Result<ProductionId, Objection> {
        let productions = &self.rules.productions;
        let (mut row, mut unread) = (Vec::new(), sentence.iter());
        for &step in steps {
            let symbol = match step {
                Step::Shift(_) => unread.next().copied().map(Symbol::Terminal),
                Step::Reduce(own)
                    if productions.heads.has(own) && row.ends_with(&productions.bodies[own]) =>
                {
                    row.truncate(row.len() - productions.bodies[own].len());
                    Some(Symbol::Variable(productions.heads[own]))
                }
                Step::Reduce(_) => None,
            };
            row.push(symbol.ok_or(Objection::Flawed("a step of a derivation fits no rule"))?);
        }
        let is_whole = unread.next().is_none() && row == [Symbol::Variable(self.rules.root)];
        let whole = steps.last().and_then(|step| step.reduction()).filter(|_| is_whole);
        whole.ok_or(Objection::Flawed("a derivation is not one of the whole sentence"))
    }

    fn check_conditions(
        &self,
        branch: &Branch,
        sentence: &[TerminalId],
        predictions: &mut Predictions,
        budget: &Budget,
    ) -> Result<(), Objection> {
        let (rules, production) = (self.rules, branch.production);
        let is_early = rules.at_end == Some(production) && branch.range().end + 1 < sentence.len();
        demand(!is_early, "a derivation goes on after the end of the input")?;
        if rules.uncertain.contains(&production) {
            return Err(Objection::Unsure(production));
        }
        let Some(table) = &rules.exceptions else { return Ok(()) };
        let (head, phrase) = (rules.productions.heads[production], &sentence[branch.range()]);
        budget.spend(table.productions.exceptions.len())?;
        for &(_, excluded) in table.productions.exceptions.iter().filter(|own| own.0 == head) {
            if phrase.iter().any(|own| rules.opaque.contains(own)) {
                return Err(Objection::Unsure(production));
            }
            match earley::recognise(table, excluded, phrase, false, predictions, budget)? {
                Outcome::Rejected(_) => {}
                Outcome::Accepted(_) => {
                    return Err(Objection::Flawed("an exception rules a derivation out"));
                }
                Outcome::Open(..) => return Err(Objection::Unsure(production)),
            }
        }
        Ok(())
    }
}

id_type!(
    /// A stack of symbols, each with the place where it ends.
    FrameId
);

/// Items in order, each with the symbol that it waits for.
type Closure = Rc<[(Option<Symbol>, Item)]>;

struct Frame {
    below: FrameId,
    /// How many terminals are behind it.
    position: usize,
    items: Closure,
}

/// The runs of a canonical LR(1) parser on one sentence.
struct Replay<'a> {
    checker: &'a Checker<'a>,
    sentence: &'a [TerminalId],
    budget: &'a Budget,
    frames: IdVec<FrameId, Frame>,
    pushes: FxHashMap<(FrameId, Symbol, usize), FrameId>,
    closures: FxHashMap<Vec<Item>, Closure>,
    bytes: usize,
}

/// The best that any run has on coming to a stack.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Standing {
    weight: i128,
    preference: u32,
}

impl<'a> Replay<'a> {
    fn new(checker: &'a Checker<'a>, sentence: &'a [TerminalId], budget: &'a Budget) -> Self {
        let (frames, pushes, closures) = Default::default();
        Self { checker, sentence, budget, frames, pushes, closures, bytes: 0 }
    }

    /// That no ranking rules out either derivation.
    fn check(mut self, whole: ProductionId, derivations: &[Vec<Step>; 2]) -> Result<(), Objection> {
        let rules = self.checker.rules;
        let items = self.close(vec![Item { production: whole, matched: 0 }])?;
        let entry = self.frames.push(Frame { below: FrameId::default(), position: 0, items });
        let mut runs = Vec::new();
        for steps in derivations {
            let (mut run, mut top) = (Vec::new(), entry);
            for step in &steps[..steps.len() - 1] {
                let is_left = self.actions(top)?.contains(&step.reduction());
                demand(is_left, "precedence rules a derivation out")?;
                top = self.take(top, step.reduction())?;
                run.push((step.reduction(), top));
            }
            runs.push(run);
        }
        if rules.weights.is_empty() && rules.preferences.is_empty() {
            return Ok(());
        }
        let best = self.standings(entry)?;
        for run in runs {
            let mut weight = 0;
            for (reduction, top) in run {
                let own = self.standing(weight, reduction);
                let is_preferred = own.preference == 0 || own.preference == best[&top].preference;
                demand(
                    own.weight == best[&top].weight && is_preferred,
                    "a derivation ranks below another",
                )?;
                weight = own.weight;
            }
        }
        Ok(())
    }

    fn standing(&self, weight: i128, reduction: Option<ProductionId>) -> Standing {
        let Rules { weights, preferences, .. } = self.checker.rules;
        let own_weight = reduction.and_then(|own| weights.get(&own)).copied().unwrap_or(0);
        let preference = reduction.and_then(|own| preferences.get(&own)).copied().unwrap_or(0);
        Standing { weight: weight + i128::from(own_weight), preference }
    }

    /// Follows every run.
    fn standings(&mut self, entry: FrameId) -> Result<FxHashMap<FrameId, Standing>, Stop> {
        let mut best = FxHashMap::from_iter([(entry, self.standing(0, None))]);
        let mut pending = VecDeque::from([entry]);
        while let Some(from) = pending.pop_front() {
            for action in self.actions(from)? {
                let (to, mut own) =
                    (self.take(from, action)?, self.standing(best[&from].weight, action));
                if let Some(known) = best.get(&to) {
                    own.weight = own.weight.max(known.weight);
                    own.preference = own.preference.max(known.preference);
                }
                if best.insert(to, own) != Some(own) {
                    pending.push_back(to);
                }
            }
        }
        Ok(best)
    }

    /// The reductions that precedence leaves, and `None` for the shift.
    fn actions(&self, top: FrameId) -> Result<Vec<Option<ProductionId>>, Stop> {
        let Checker { rules, firsts, .. } = self.checker;
        let frame = &self.frames[top];
        let Some(&terminal) = self.sentence.get(frame.position) else { return Ok(Vec::new()) };
        let shifts = self.waiting(top, Some(Symbol::Terminal(terminal))).next().is_some();
        let mut actions = Actions { shifts, reductions: Vec::new() };
        for item in self.waiting(top, None) {
            let is_early = rules.at_end == Some(item.production) && terminal != TerminalId::END;
            if !is_early && self.can_precede(top, item, terminal)? {
                actions.reductions.push(item.production);
            }
        }
        if let Some(referee) = &rules.referee
            && usize::from(shifts) + actions.reductions.len() > 1
        {
            self.budget.spend(frame.items.len())?;
            let begins = |next| match next {
                Symbol::Terminal(own) => own == terminal,
                Symbol::Variable(own) => firsts.of[own].contains(terminal),
            };
            let asking = frame
                .items
                .iter()
                .filter(|(next, item)| item.matched > 0 && next.is_some_and(begins));
            referee(terminal, &Vec::from_iter(asking.map(|&(_, item)| item)), &mut actions);
        }
        Ok(actions
            .shifts
            .then_some(None)
            .into_iter()
            .chain(actions.reductions.into_iter().map(Some))
            .collect())
    }

    /// Whether the terminal can come once this complete item is reduced.
    fn can_precede(&self, top: FrameId, item: Item, terminal: TerminalId) -> Result<bool, Stop> {
        let Checker { rules, firsts, .. } = self.checker;
        let origin = |top, item: Item| {
            (self.beneath(top, item.matched as usize), rules.productions.heads[item.production])
        };
        let (mut pending, mut seen) = (vec![origin(top, item)], FxHashSet::default());
        let mut following = IdSet::none(rules.terminal_count);
        while let Some((frame, head)) = pending.pop().filter(|_| !following.contains(terminal)) {
            for caller in self.waiting(frame, Some(Symbol::Variable(head))) {
                self.budget.spend(4 + caller.matched as usize)?;
                let rest =
                    &rules.productions.bodies[caller.production][caller.matched as usize + 1..];
                if firsts.add(rest, &mut following) && seen.insert(origin(frame, caller)) {
                    pending.push(origin(frame, caller));
                }
            }
        }
        Ok(following.contains(terminal))
    }

    fn beneath(&self, top: FrameId, symbols: usize) -> FrameId {
        (0..symbols).fold(top, |own, _| self.frames[own].below)
    }

    fn waiting(&self, top: FrameId, symbol: Option<Symbol>) -> impl Iterator<Item = Item> {
        let items = &self.frames[top].items;
        let from_first = items[items.partition_point(|&(own, _)| own < symbol)..].iter();
        from_first.take_while(move |&&(own, _)| own == symbol).map(|&(_, item)| item)
    }

    fn take(&mut self, top: FrameId, reduction: Option<ProductionId>) -> Result<FrameId, Stop> {
        let (productions, position) = (&self.checker.rules.productions, self.frames[top].position);
        let key @ (below, symbol, position) = match reduction {
            None => (top, Symbol::Terminal(self.sentence[position]), position + 1),
            Some(own) => {
                let below = self.beneath(top, productions.bodies[own].len());
                (below, Symbol::Variable(productions.heads[own]), position)
            }
        };
        self.budget.spend(8)?;
        if let Some(&known) = self.pushes.get(&key) {
            return Ok(known);
        }
        let kernel = self
            .waiting(below, Some(symbol))
            .map(|item| Item { matched: item.matched + 1, ..item });
        let items = self.close(kernel.collect())?;
        self.budget.hold(self.bytes + 256 * self.frames.len())?;
        let frame = self.frames.push(Frame { below, position, items });
        self.pushes.insert(key, frame);
        Ok(frame)
    }

    fn close(&mut self, kernel: Vec<Item>) -> Result<Closure, Stop> {
        self.budget.spend(kernel.len())?;
        if let Some(known) = self.closures.get(&kernel) {
            return Ok(known.clone());
        }
        let Checker { rules, by_head, .. } = self.checker;
        let (mut pending, mut items, mut begun) =
            (kernel.clone(), Vec::new(), FxHashSet::default());
        while let Some(item) = pending.pop() {
            let next =
                rules.productions.bodies[item.production].get(item.matched as usize).copied();
            items.push((next, item));
            if let Some(own) = next.and_then(Symbol::variable).filter(|&own| begun.insert(own)) {
                pending
                    .extend(by_head[own].iter().map(|&production| Item { production, matched: 0 }));
            }
        }
        self.budget.spend(2 * items.len())?;
        self.bytes += 2 * size_of_val(&items[..]);
        items.sort_unstable();
        Ok(self.closures.entry(kernel).or_insert(items.into()).clone())
    }
}
