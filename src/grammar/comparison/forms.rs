//! Sentential forms, and what is left of them after a letter.
//!
//! Left recursion is turned round as it is met, by the left-corner transformation, so that a letter
//! leaves finitely many forms and a loop comes back to the form that it began with.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::rules::{Corner, Rules};
use crate::base::budget::{Budget, Stop};
use crate::base::id::{IdSet, IdVec, id_type};
use crate::grammar::{Symbol, TerminalId, VariableId};

id_type!(
    /// Equal forms have one id. The default is the empty form.
    pub(super) FormId
);

/// Forms of which any may match. They are sorted, and each is there once.
pub(super) type FormSet = Rc<[FormId]>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Symbol(Symbol),
    /// What may follow `corner` to make a `goal` of it. Each of the two can begin with the other.
    Rest {
        goal: VariableId,
        corner: VariableId,
    },
}

#[derive(Clone, Copy, Default)]
struct Form {
    /// The first part, and the form after it.
    split: Option<(Part, FormId)>,
    parts: usize,
    /// Of its shortest sentence.
    length: u64,
}

/// For each corner of a goal, the length of the shortest rest, and the first step towards the goal.
type Ascents = FxHashMap<VariableId, (u64, Option<Corner>)>;

pub(super) struct Forms<'a> {
    rules: &'a Rules<'a>,
    forms: IdVec<FormId, Form>,
    ids: FxHashMap<(Part, FormId), FormId>,
    ascents: FxHashMap<VariableId, Ascents>,
    beginnings: FxHashMap<Symbol, Rc<IdSet<VariableId>>>,
    /// The work that no budget has been told of yet.
    owed: usize,
}

/// What a set of forms can begin with.
#[derive(Default)]
pub(super) struct Front {
    /// Each letter, with a form that it leaves.
    pub(super) moves: Vec<(Symbol, FormId)>,
    pub(super) can_end: bool,
}

pub(super) fn set_of(forms: impl IntoIterator<Item = FormId>) -> FormSet {
    let mut forms = Vec::from_iter(forms);
    forms.sort_unstable();
    forms.dedup();
    forms.into()
}

impl<'a> Forms<'a> {
    pub(super) fn new(rules: &'a Rules<'a>) -> Self {
        let (ids, ascents, beginnings) = Default::default();
        Self { rules, forms: vec![Form::default()].into(), ids, ascents, beginnings, owed: 0 }
    }

    pub(super) fn split(&self, form: FormId) -> Option<(Part, FormId)> {
        self.forms[form].split
    }

    pub(super) fn part_count(&self, form: FormId) -> usize {
        self.forms[form].parts
    }

    pub(super) fn length(&self, form: FormId) -> u64 {
        self.forms[form].length
    }

    pub(super) fn bytes(&self) -> usize {
        let sets = self.beginnings.len() * (self.rules.of.len() / 8);
        self.forms.len() * 4 * size_of::<Form>() + sets
    }

    /// Spends `steps`, and what making forms has taken.
    pub(super) fn spend(&mut self, steps: usize, budget: &Budget) -> Result<(), Stop> {
        budget.hold(self.bytes())?;
        budget.spend(steps + std::mem::take(&mut self.owed))
    }

    fn push(&mut self, part: Part, tail: FormId) -> FormId {
        self.owed += 2;
        // The rest from a goal to itself is a loop, and two of those in a row match what one does.
        if matches!(part, Part::Rest { goal, corner } if goal == corner)
            && self.split(tail).is_some_and(|(next, _)| next == part)
        {
            return tail;
        }
        if let Some(&known) = self.ids.get(&(part, tail)) {
            return known;
        }
        let own = match part {
            Part::Symbol(symbol) => self.rules.length(&[symbol]),
            Part::Rest { goal, corner } => self.ascent(goal, corner).0,
        };
        let Form { parts, length, .. } = self.forms[tail];
        let split = Some((part, tail));
        let id =
            self.forms.push(Form { split, parts: parts + 1, length: length.saturating_add(own) });
        self.ids.insert((part, tail), id);
        id
    }

    pub(super) fn join(&mut self, symbols: &[Symbol], tail: FormId) -> FormId {
        symbols.iter().rfold(tail, |tail, &symbol| self.push(Part::Symbol(symbol), tail))
    }

    pub(super) fn of(&mut self, variable: VariableId) -> FormId {
        self.join(&[Symbol::Variable(variable)], FormId::default())
    }

    /// The form without its first `count` parts.
    pub(super) fn skip(&mut self, form: FormId, count: usize) -> FormId {
        self.owed += count;
        (0..count).fold(form, |form, _| self.split(form).map_or(form, |(_, tail)| tail))
    }

    /// The first `count` parts of a form.
    pub(super) fn take(&mut self, form: FormId, count: usize) -> FormId {
        let splits = std::iter::successors(self.split(form), |&(_, tail)| self.split(tail));
        let parts = Vec::from_iter(splits.take(count).map(|(part, _)| part));
        parts.into_iter().rfold(FormId::default(), |tail, part| self.push(part, tail))
    }

    /// `tail`, after what makes a `goal` of a `corner`.
    fn rest(&mut self, goal: VariableId, corner: VariableId, tail: FormId) -> FormId {
        match self.rules.is_left_recursive(goal) {
            true => self.push(Part::Rest { goal, corner }, tail),
            false => tail,
        }
    }

    /// A production from its corner on, with `skipped` symbols left out, and the rest of the goal.
    fn onwards(
        &mut self,
        goal: VariableId,
        corner: Corner,
        skipped: usize,
        tail: FormId,
    ) -> FormId {
        let tail = self.rest(goal, corner.head, tail);
        self.join(&self.rules.onwards(corner)[skipped..], tail)
    }

    /// Forms that between them match what a part and its `tail` do, and that no left recursion leads
    /// back from. The part is no letter.
    pub(super) fn turned(&mut self, part: Part, tail: FormId) -> Vec<FormId> {
        let rules = self.rules;
        let (goal, corners, skipped, can_end) = match part {
            Part::Rest { goal, corner } => (goal, &rules.climbs[corner], 1, goal == corner),
            Part::Symbol(symbol) => {
                let goal = symbol.variable().expect("a terminal is a letter");
                (goal, &rules.bases[rules.components.of[goal]], 0, rules.nullable.contains(goal))
            }
        };
        let others = corners.iter().map(|&own| self.onwards(goal, own, skipped, tail));
        can_end.then_some(tail).into_iter().chain(others).collect()
    }

    /// The forms that are left after a symbol, which may be any variable.
    pub(super) fn after(
        &mut self,
        forms: &[FormId],
        symbol: Symbol,
        budget: &Budget,
    ) -> Result<FormSet, Stop> {
        let front = self.front_of(forms, Some(symbol), budget)?;
        Ok(set_of(front.moves.into_iter().map(|(_, form)| form)))
    }

    /// Its letters are terminals and guarded variables.
    pub(super) fn front(&mut self, forms: &[FormId], budget: &Budget) -> Result<Front, Stop> {
        self.front_of(forms, None, budget)
    }

    pub(super) fn can_end(&mut self, forms: &[FormId], budget: &Budget) -> Result<bool, Stop> {
        let nowhere = Symbol::Terminal(TerminalId::UNKNOWN);
        Ok(self.front_of(forms, Some(nowhere), budget)?.can_end)
    }

    fn front_of(
        &mut self,
        forms: &[FormId],
        wanted: Option<Symbol>,
        budget: &Budget,
    ) -> Result<Front, Stop> {
        let rules = self.rules;
        let beginning = wanted.map(|symbol| self.beginning_with(symbol));
        let may_lead = |symbol: Symbol| {
            let begins =
                |set: &Rc<IdSet<_>>| symbol.variable().is_some_and(|own| set.contains(own));
            Some(symbol) == wanted || beginning.as_ref().is_none_or(begins)
        };
        let (mut front, mut seen) = (Front::default(), FxHashSet::default());
        // With each form, whether its first part may be empty. That of a corner may not.
        let mut pending = Vec::from_iter(forms.iter().map(|&form| (form, true)));
        while let Some(next @ (form, may_skip)) = pending.pop() {
            self.spend(2, budget)?;
            if !seen.insert(next) {
                continue;
            }
            let (symbol, tail) = match self.split(form) {
                Some((Part::Symbol(symbol), tail)) => (symbol, tail),
                Some((Part::Rest { goal, corner }, tail)) => {
                    pending.extend((goal == corner).then_some((tail, true)));
                    for &climb in &rules.climbs[corner] {
                        self.owed += 1;
                        let is_passed = |own: VariableId| rules.nullable.contains(own);
                        if rules.onwards(climb).get(1).is_none_or(|&first| {
                            may_lead(first) || first.variable().is_some_and(is_passed)
                        }) {
                            pending.push((self.onwards(goal, climb, 1, tail), true));
                        }
                    }
                    continue;
                }
                None => {
                    front.can_end = true;
                    continue;
                }
            };
            let Some(goal) = symbol.variable().filter(|&own| !rules.is_guarded(own)) else {
                front
                    .moves
                    .extend(wanted.is_none_or(|own| own == symbol).then_some((symbol, tail)));
                continue;
            };
            pending.extend((may_skip && rules.nullable.contains(goal)).then_some((tail, true)));
            if let Some(wanted @ Symbol::Variable(corner)) = wanted
                && rules.components.together(goal, corner)
            {
                front.moves.push((wanted, self.rest(goal, corner, tail)));
            } else if may_lead(symbol) {
                for &base in &rules.bases[rules.components.of[goal]] {
                    self.owed += 1;
                    if may_lead(rules.onwards(base)[0]) {
                        pending.push((self.onwards(goal, base, 0, tail), false));
                    }
                }
            }
        }
        Ok(front)
    }

    fn beginning_with(&mut self, symbol: Symbol) -> Rc<IdSet<VariableId>> {
        let set = self.beginnings.entry(symbol).or_insert_with(|| {
            let (set, steps) = self.rules.beginning_with(symbol);
            self.owed += steps;
            set.into()
        });
        set.clone()
    }

    /// A row of symbols that the form derives, and that has its shortest sentence.
    pub(super) fn symbols(&mut self, mut form: FormId) -> Vec<Symbol> {
        let mut symbols = Vec::new();
        while let Some((part, tail)) = self.split(form) {
            match part {
                Part::Symbol(symbol) => symbols.push(symbol),
                Part::Rest { goal, mut corner } => {
                    while let (_, Some(climb)) = self.ascent(goal, corner) {
                        symbols.extend(&self.rules.onwards(climb)[1..]);
                        corner = climb.head;
                    }
                }
            }
            form = tail;
        }
        symbols
    }

    fn ascent(&mut self, goal: VariableId, corner: VariableId) -> (u64, Option<Corner>) {
        let rules = self.rules;
        if goal == corner {
            return (0, None);
        }
        let ascents = self.ascents.entry(goal).or_insert_with(|| {
            let mut descents: FxHashMap<_, Vec<_>> = FxHashMap::default();
            for &member in &rules.components.members[rules.components.of[goal]] {
                for &climb in &rules.climbs[member] {
                    self.owed += 8;
                    descents.entry(climb.head).or_default().push((member, climb));
                }
            }
            let mut best = Ascents::from_iter([(goal, (0, None))]);
            let mut queue = BinaryHeap::from([Reverse((0u64, goal))]);
            while let Some(Reverse((above, head))) = queue.pop() {
                for (member, climb) in descents.remove(&head).unwrap_or_default() {
                    let length = above.saturating_add(rules.length(&rules.onwards(climb)[1..]));
                    match best.entry(member) {
                        Entry::Occupied(known) if known.get().0 <= length => continue,
                        entry => entry.insert_entry((length, Some(climb))),
                    };
                    queue.push(Reverse((length, member)));
                }
            }
            best
        });
        ascents[&corner]
    }
}
