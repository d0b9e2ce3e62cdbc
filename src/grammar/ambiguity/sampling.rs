//! The search through short random sentences that use a production of some fork. It finds what
//! needs other sentences of a variable than its shortest, as precedence and exceptions may.

use rustc_hash::{FxHashMap, FxHashSet};

use super::machine::Machine;
use super::outward::Best;
use super::witness::Witness;
use crate::base::budget::{Budget, Stop};
use crate::base::id::{Id, IdVec, id_type};
use crate::grammar::lr::StateId;
use crate::grammar::{Item, ProductionId, Step, Symbol, TerminalId, VariableId};

/// The most random choices in one sentence. The rest of it is as short as can be.
const CHOICES: usize = 48;
/// The most stacks that are followed from one terminal to the next.
const STACKS: usize = 512;
/// The most sentences that are remembered as tried.
const REMEMBERED: usize = 1 << 16;

id_type!(
    /// A stack after so many terminals.
    TopId
);

struct Top {
    state: StateId,
    below: Option<TopId>,
    /// The first two ways that led here.
    ways: Vec<(TopId, Step)>,
}

pub(super) struct Sampler<'a> {
    machine: &'a Machine<'a>,
    /// Only those that are part of some sentence, here and in the next.
    by_head: IdVec<VariableId, Vec<ProductionId>>,
    callers: IdVec<VariableId, Vec<Item>>,
    dice: fastrand::Rng,
    tried: FxHashSet<Vec<TerminalId>>,
}

impl<'a> Sampler<'a> {
    pub(super) fn new(machine: &'a Machine<'a>) -> Self {
        let (productions, yields) = (&machine.table.productions, &machine.yields);
        let mut by_head = IdVec::filled(productions.variable_count, Vec::new());
        let mut callers = IdVec::filled(productions.variable_count, Vec::new());
        for (production, &head) in productions.heads.iter() {
            let body = &productions.bodies[production];
            if yields.around(head).is_some() && yields.length_of(body).is_some() {
                by_head[head].push(production);
                for (matched, symbol) in (0..).zip(body) {
                    if let Some(used) =
                        symbol.variable().filter(|&own| yields.around(own).is_some())
                    {
                        callers[used].push(Item { production, matched });
                    }
                }
            }
        }
        let (dice, tried) = (fastrand::Rng::with_seed(0), FxHashSet::default());
        Self { machine, by_head, callers, dice, tried }
    }

    /// Tries one sentence through one of the `suspects`.
    pub(super) fn step(
        &mut self,
        suspects: &[ProductionId],
        best: &mut Best<'_>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let yields = &self.machine.yields;
        budget.spend(8)?;
        let Some(&suspect) = self.dice.choice(suspects) else { return Ok(()) };
        let row = self.row_through(suspect, budget)?;
        if row.is_empty() || yields.length_of(&row).is_none_or(|length| length >= best.bound()) {
            return Ok(());
        }
        let mut spelt = Witness { sentence: Vec::new(), derivations: Default::default() };
        row.into_iter().try_for_each(|symbol| yields.derive(symbol, None, &mut spelt, budget))?;
        let sentence = spelt.sentence;
        if self.tried.contains(&sentence) {
            return Ok(());
        }
        if self.tried.len() < REMEMBERED && sentence.len() <= 4 * CHOICES {
            self.tried.insert(sentence.clone());
        }
        for &entry in self.machine.table.entries() {
            if let Some(derivations) = self.parse_twice(entry, &sentence, budget)? {
                best.offer(Witness { sentence: sentence.clone(), derivations }, budget)?;
            }
        }
        Ok(())
    }

    /// Symbols that the root derives by way of a production. There are none if it is of no use.
    fn row_through(
        &mut self,
        production: ProductionId,
        budget: &Budget,
    ) -> Result<Vec<Symbol>, Stop> {
        let Machine { table, yields, .. } = self.machine;
        let (heads, bodies) = (&table.productions.heads, &table.productions.bodies);
        let (mut row, mut head) = (bodies[production].to_vec(), heads[production]);
        let most = self.dice.usize(..=CHOICES);
        let (mut outward, mut inward) = (self.dice.usize(..=most / 2), self.dice.usize(..=most));
        let wrap = |row: &mut Vec<Symbol>, Item { production, matched }| {
            let (before, rest) = bodies[production].split_at(matched as usize);
            *row = [before, row, &rest[1..]].concat();
            budget.spend(2 + row.len() / 4).map(|()| heads[production])
        };
        while outward > 0
            && let Some(&caller) = self.dice.choice(&self.callers[head])
        {
            head = wrap(&mut row, caller)?;
            outward -= 1;
        }
        while inward > 0 {
            budget.spend(4 + row.len())?;
            let variables =
                row.iter().enumerate().filter_map(|(at, own)| Some((at, own.variable()?)));
            let Some((at, variable)) = self.dice.choice(Vec::from_iter(variables)) else { break };
            if let Some(&own) = self.dice.choice(&self.by_head[variable]) {
                row.splice(at..=at, bodies[own].iter().copied());
            }
            inward -= 1;
        }
        while let Some(caller) = yields.caller(head) {
            head = wrap(&mut row, caller)?;
        }
        Ok(if head == table.root { row } else { Vec::new() })
    }

    /// Two runs that accept a sentence, if it finds them.
    fn parse_twice(
        &self,
        entry: StateId,
        sentence: &[TerminalId],
        budget: &Budget,
    ) -> Result<Option<[Vec<Step>; 2]>, Stop> {
        let (machine, productions) = (self.machine, &self.machine.table.productions);
        let mut tops = IdVec::<TopId, _>::default();
        let mut here = vec![tops.push(Top { state: entry, below: None, ways: Vec::new() })];
        for (position, &terminal) in (0..).zip(sentence) {
            let mut known =
                FxHashMap::from_iter(here.iter().map(|&id| ((tops[id].below, tops[id].state), id)));
            let (mut next, mut done) = (Vec::new(), 0);
            while let Some(&from) = here.get(done).filter(|_| done < STACKS) {
                done += 1;
                let state = &machine.states[tops[from].state];
                budget.spend(8 + state.reductions.len())?;
                budget.hold(256 * tops.len())?;
                if let Some(state) = state.after(Symbol::Terminal(terminal)) {
                    let ways = vec![(from, Step::Shift(position))];
                    next.push(tops.push(Top { state, below: Some(from), ways }));
                }
                for &(production, _) in
                    state.reductions.iter().filter(|own| own.1.contains(terminal))
                {
                    let mut beneath = std::iter::successors(Some(from), |&own| tops[own].below);
                    let base = beneath
                        .nth(productions.bodies[production].len())
                        .expect("an item has matched them");
                    let head = Symbol::Variable(productions.heads[production]);
                    let (state, below) = (machine.after(tops[base].state, head), Some(base));
                    let to = *known.entry((below, state)).or_insert_with(|| {
                        here.push(TopId::from_index(tops.len()));
                        tops.push(Top { state, below, ways: Vec::new() })
                    });
                    if tops[to].ways.len() < 2 {
                        tops[to].ways.push((from, Step::Reduce(production)));
                    }
                }
            }
            here = next;
        }
        let Some((last, whole)) =
            here.iter().find_map(|&id| Some((id, machine.accepted(tops[id].state)?)))
        else {
            return Ok(None);
        };
        // The second takes the other way at the first top that has one.
        let run = |mut may_turn: bool| {
            let (mut steps, mut at) = (vec![Step::Reduce(whole)], last);
            while let [first, others @ ..] = &tops[at].ways[..] {
                let other = others.first().filter(|_| std::mem::take(&mut may_turn));
                let &(from, step) = other.unwrap_or(first);
                steps.push(step);
                at = from;
            }
            steps.reverse();
            steps
        };
        Ok(Some([run(false), run(true)]).filter(|[one, other]| one != other))
    }
}
