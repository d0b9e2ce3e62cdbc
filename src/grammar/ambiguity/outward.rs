//! The search outwards from forks: two runs go on side by side until they meet, and then to the end.
//! Those that could give the shortest sentence go first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::frontier::{Frontier, Visit, VisitId};
use super::machine::{Fork, Machine};
use super::pairs::{AheadId, Move, Pair, Pairs, Reduced, StackId};
use super::witness::Witness;
use crate::base::budget::{Budget, Stop};
use crate::grammar::lr::{Action, StateId};
use crate::grammar::{Item, Step, Symbol, TerminalId, VariableId};

/// A pair is ranked by the states on its stacks, and by this for each terminal that it will take.
const RANK_OF_TERMINAL: u64 = 8;
/// Twins seldom lead anywhere, and there are many of them.
const RANK_OF_TWINS: u64 = 4 * RANK_OF_TERMINAL;
/// The steps for finding how one run can end.
const ENDING_STEPS: u64 = 2_000_000;

/// Tells whether both derivations of a witness count.
pub(super) type Judge<'a> = dyn FnMut(&Witness, &Budget) -> Result<bool, Stop> + 'a;

/// The shortest witness so far.
pub(super) struct Best<'a> {
    pub(super) witness: Option<Witness>,
    pub(super) judge: &'a mut Judge<'a>,
}

impl Best<'_> {
    /// Only a shorter sentence is of interest.
    pub(super) fn bound(&self) -> u64 {
        self.witness.as_ref().map_or(u64::MAX, |own| own.sentence.len() as u64)
    }

    pub(super) fn offer(&mut self, witness: Witness, budget: &Budget) -> Result<(), Stop> {
        if (witness.sentence.len() as u64) < self.bound() && (self.judge)(&witness, budget)? {
            self.witness = Some(witness);
        }
        Ok(())
    }
}

/// One run, and the terminals of which one comes next.
type Run = (StackId, AheadId);

/// The moves by which a run ends, and the terminals that they add.
type Ending = (u64, Rc<[Move]>);

pub(super) struct Outward<'a> {
    pairs: Pairs<'a>,
    frontier: Frontier<Pair, Move>,
    /// The fewest terminals that a stack lacks, before it and after it.
    lacks: FxHashMap<StackId, Option<u64>>,
    /// The length of the shortest sentence that begins with one of the terminals, and which one.
    beginnings: FxHashMap<(VariableId, AheadId), Option<(u64, TerminalId)>>,
    endings: FxHashMap<Run, Option<Ending>>,
    /// The least length for the pair that is being taken further, and is not in the frontier.
    under_way: Option<u64>,
}

impl Machine<'_> {
    /// A short sentence with two derivations that part in `state`, before one of the `terminals`, by
    /// these actions. Neither takes a step that the table's ranking rules out. `None` if the search
    /// has tried all that it can, which is no proof.
    pub(crate) fn witness(
        &self,
        state: StateId,
        terminals: impl IntoIterator<Item = TerminalId>,
        actions: [Action; 2],
        budget: &Budget,
    ) -> Result<Option<Witness>, Stop> {
        let mut judge = |own: &Witness, budget: &Budget| {
            budget.spend(own.derivations[0].len() + own.derivations[1].len())?;
            Ok(own.derivations.iter().all(|steps| self.follows(&own.sentence, steps)))
        };
        let mut best = Best { witness: None, judge: &mut judge };
        let mut search = Outward::new(self, &[self.fork(state, terminals, actions)], budget)?;
        while best.witness.is_none() && !search.is_exhausted() {
            search.step(&mut best, budget)?;
        }
        Ok(best.witness)
    }
}

impl<'a> Outward<'a> {
    pub(super) fn new(
        machine: &'a Machine<'a>,
        forks: &[Fork],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let (lacks, beginnings, endings) = Default::default();
        let (pairs, frontier) = (Pairs::new(machine), Frontier::new());
        let mut this = Self { pairs, frontier, lacks, beginnings, endings, under_way: None };
        for fork in forks {
            let pair = this.pairs.at(fork);
            this.visit(pair, 0, None, u64::MAX, budget)?;
        }
        Ok(this)
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.frontier.is_empty()
    }

    /// It has been through the sentences that are shorter than this. `None` if through all.
    pub(super) fn reach(&self) -> Option<u64> {
        self.frontier.least().into_iter().chain(self.under_way).min()
    }

    /// Takes the most promising pair one move further.
    pub(super) fn step(&mut self, best: &mut Best<'_>, budget: &Budget) -> Result<(), Stop> {
        let Some((id, from)) = self.frontier.pop(best.bound()) else { return Ok(()) };
        self.under_way = Some(from.least);
        budget.hold(self.frontier.bytes().saturating_add(self.pairs.bytes))?;
        for (step, pair) in self.pairs.moves(from.place, budget)? {
            let Some(price) = self.price(step, budget)? else { continue };
            let length = from.length.saturating_add(price);
            if !pair.has_met() {
                self.visit(pair, length, Some((id, step)), best.bound(), budget)?;
                continue;
            }
            let is_short = |rest: u64| length.saturating_add(rest) < best.bound();
            if !self.pairs.are_ranked(&pair)
                && self.lack(pair.stacks[0], budget)?.is_some_and(is_short)
                && let Some((rest, ending)) = self.ending((pair.stacks[0], pair.ahead), budget)?
                && is_short(rest)
            {
                let apart = [self.frontier.way_to(id), vec![step]].concat();
                best.offer(self.spell(&apart, &ending, budget)?, budget)?;
            }
        }
        self.under_way = None;
        Ok(())
    }

    fn visit(
        &mut self,
        place: Pair,
        length: u64,
        came_by: Option<(VisitId, Move)>,
        bound: u64,
        budget: &Budget,
    ) -> Result<(), Stop> {
        if !self.frontier.is_shortest(&place, length) {
            return Ok(());
        }
        let [one, other] = place.stacks;
        let Some(lacks) = self.lack(one, budget)?.zip(self.lack(other, budget)?) else {
            return Ok(());
        };
        let least = length.saturating_add(lacks.0.max(lacks.1));
        if least < bound {
            let height = (self.pairs.stack(one).len() + self.pairs.stack(other).len()) as u64;
            let twins = if self.pairs.are_twins(&place) { RANK_OF_TWINS } else { 0 };
            let rank = least.saturating_mul(RANK_OF_TERMINAL).saturating_add(height + twins);
            self.frontier.push(Visit { place, length, least, came_by }, rank);
        }
        budget.spend(8)
    }

    /// The terminals that a move adds to the sentence. `None` if it needs what has no sentence.
    fn price(&mut self, step: Move, budget: &Budget) -> Result<Option<u64>, Stop> {
        let Machine { yields, table, .. } = self.pairs.machine;
        Ok(match step {
            Move::Reduce { production, uncovered, .. } => {
                yields.length_of(&table.productions.bodies[production][..uncovered as usize])
            }
            Move::Shift(Symbol::Variable(own), ahead) => {
                self.beginning(own, ahead, budget)?.map(|(length, _)| length)
            }
            Move::Shift(terminal, _) => yields.length(terminal),
            Move::Skip(own) => yields.length(Symbol::Variable(own)).filter(|&length| length == 0),
        })
    }

    fn beginning(
        &mut self,
        variable: VariableId,
        ahead: AheadId,
        budget: &Budget,
    ) -> Result<Option<(u64, TerminalId)>, Stop> {
        if let Some(&known) = self.beginnings.get(&(variable, ahead)) {
            return Ok(known);
        }
        let Machine { yields, firsts, .. } = self.pairs.machine;
        let mut best = None;
        for first in firsts.of[variable].iter().filter(|&own| self.pairs.ahead(ahead).contains(own))
        {
            budget.spend(1)?;
            let found = yields.length_from(variable, first, budget)?.map(|length| (length, first));
            best = best.into_iter().chain(found).min();
        }
        self.beginnings.insert((variable, ahead), best);
        Ok(best)
    }

    /// Finishes one item after another, down the stack and then beyond it.
    fn lack(&mut self, stack: StackId, budget: &Budget) -> Result<Option<u64>, Stop> {
        if let Some(&known) = self.lacks.get(&stack) {
            return Ok(known);
        }
        let (machine, states) = (self.pairs.machine, self.pairs.stack(stack));
        let Machine { yields, table, .. } = machine;
        let (mut best, mut seen) = (None, FxHashSet::default());
        let mut queue =
            BinaryHeap::from([Reverse((0u64, states.len() - 1, self.pairs.top(stack)))]);
        while let Some(Reverse((so_far, level, top))) = queue.pop()
            && best.is_none_or(|best| so_far < best)
        {
            if !seen.insert((level, top)) {
                continue;
            }
            budget.spend(2 + table.kernel(top).len())?;
            for &Item { production, matched } in table.kernel(top) {
                let head = table.productions.heads[production];
                let (read, rest) = table.productions.bodies[production].split_at(matched as usize);
                let Some(rest) = yields.length_of(rest) else { continue };
                let length = so_far.saturating_add(rest);
                if let Some(base) = level.checked_sub(read.len()).filter(|_| head != table.root) {
                    let target = machine.after(states[base], Symbol::Variable(head));
                    queue.push(Reverse((length, base + 1, target)));
                } else if let Some(before) =
                    yields.length_of(&read[..read.len().saturating_sub(level)])
                    && let Some(around) = yields.around(head)
                {
                    let whole = length.saturating_add(before).saturating_add(around);
                    best = best.into_iter().chain([whole]).min();
                }
            }
        }
        self.lacks.insert(stack, best);
        Ok(best)
    }

    fn ending(&mut self, run: Run, budget: &Budget) -> Result<Option<Ending>, Stop> {
        if let Some(known) = self.endings.get(&run) {
            return Ok(known.clone());
        }
        let found = budget.attempt(ENDING_STEPS, |own| self.find_ending(run, own))?.flatten();
        self.endings.insert(run, found.clone());
        Ok(found)
    }

    fn find_ending(&mut self, run: Run, budget: &Budget) -> Result<Option<Ending>, Stop> {
        let mut frontier = Frontier::new();
        frontier.push(Visit { place: run, length: 0, least: 0, came_by: None }, 0);
        while let Some((id, Visit { place: (stack, ahead), length, .. })) = frontier.pop(u64::MAX) {
            if let Some(production) = self.pairs.machine.accepted(self.pairs.top(stack)) {
                let symbols = self.pairs.machine.table.productions.bodies[production].len();
                let uncovered = (symbols + 1 - self.pairs.stack(stack).len()) as u32;
                let last = Move::Reduce { side: 0, production, uncovered };
                let moves = [frontier.way_to(id), vec![last]].concat();
                return Ok(self
                    .price(last, budget)?
                    .map(|own| (length.saturating_add(own), moves.into())));
            }
            for (step, place) in self.moves_alone((stack, ahead), budget)? {
                let Some(price) = self.price(step, budget)? else { continue };
                let length = length.saturating_add(price);
                if frontier.is_shortest(&place, length)
                    && let Some(lack) = self.lack(place.0, budget)?
                {
                    let least = length.saturating_add(lack);
                    let height = self.pairs.stack(place.0).len() as u64;
                    let rank = least.saturating_mul(RANK_OF_TERMINAL).saturating_add(height);
                    frontier.push(Visit { place, length, least, came_by: Some((id, step)) }, rank);
                }
            }
        }
        Ok(None)
    }

    /// A run that only has to end need begin no production.
    fn moves_alone(
        &mut self,
        (stack, ahead): Run,
        budget: &Budget,
    ) -> Result<Vec<(Move, Run)>, Stop> {
        let (machine, top) = (self.pairs.machine, self.pairs.top(stack));
        let mut moves = Vec::new();
        for &(production, ref terminals) in &machine.states[top].reductions {
            let Some(ahead) = self.pairs.narrowed(ahead, terminals) else { continue };
            for Reduced { stack, beneath } in self.pairs.reduced(stack, production, budget)? {
                let uncovered = beneath.len() as u32;
                moves.push((Move::Reduce { side: 0, production, uncovered }, (stack, ahead)));
            }
        }
        for &Item { production, matched } in machine.table.kernel(top) {
            let next = machine.table.productions.bodies[production].get(matched as usize);
            let Some((&symbol, target)) =
                next.zip(next.and_then(|&own| machine.states[top].after(own)))
            else {
                continue;
            };
            let pushed = self.pairs.pushed(stack, target);
            if symbol.terminal().is_none_or(|own| self.pairs.ahead(ahead).contains(own)) {
                moves.push((Move::Shift(symbol, ahead), (pushed, AheadId::default())));
            }
            moves.extend(symbol.variable().map(|own| (Move::Skip(own), (pushed, ahead))));
        }
        budget.spend(16 * (1 + moves.len()))?;
        Ok(moves)
    }

    /// The witness of the moves that the runs make `apart`, and then `together`.
    fn spell(
        &mut self,
        apart: &[Move],
        together: &[Move],
        budget: &Budget,
    ) -> Result<Witness, Stop> {
        let Machine { yields, table, .. } = self.pairs.machine;
        let mut witness = Witness { sentence: Vec::new(), derivations: Default::default() };
        for &step in apart.iter().chain(together).rev() {
            if let Move::Reduce { production, uncovered, .. } = step {
                for &symbol in &table.productions.bodies[production][..uncovered as usize] {
                    yields.derive(symbol, None, &mut witness, budget)?;
                }
            }
        }
        for (index, &step) in apart.iter().chain(together).enumerate() {
            match step {
                Move::Reduce { side, production, .. } => {
                    witness.derivations[usize::from(side)].push(Step::Reduce(production));
                    if index >= apart.len() {
                        witness.derivations[1].push(Step::Reduce(production));
                    }
                }
                Move::Shift(symbol, ahead) => {
                    let first = symbol.variable().map(|own| self.beginning(own, ahead, budget));
                    let first = first.transpose()?.flatten().map(|(_, first)| first);
                    yields.derive(symbol, first, &mut witness, budget)?;
                }
                Move::Skip(own) => {
                    yields.derive(Symbol::Variable(own), None, &mut witness, budget)?
                }
            }
        }
        Ok(witness)
    }
}
