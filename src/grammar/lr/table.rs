//! What the parser does in each state for each terminal.

use super::automaton::{Automaton, ReductionId, find};
use super::lookahead::lookaheads;
use super::{Action, Conflict, Method, StateId};
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::id::{IdSet, IdVec, Lists};
use crate::grammar::{Item, ProductionId, Productions, Step, Symbol, TerminalId, VariableId};

pub(crate) struct Table {
    pub(crate) productions: Productions,
    pub(crate) root: VariableId,
    pub(crate) method: Method,
    /// In the order of their terminals. Those that the ranking settles are here too.
    pub(crate) conflicts: Lists<StateId, Conflict>,
    pub(super) terminal_count: usize,
    pub(super) automaton: Automaton,
    lookaheads: IdVec<ReductionId, IdSet<TerminalId>>,
}

/// A step of a derivation that the parser would not take.
pub(crate) struct Departure<'a> {
    pub(crate) conflict: &'a Conflict,
    pub(crate) wanted: Action,
}

impl Table {
    /// No production has `root` in its body, and each of its own is a variable and
    /// [`TerminalId::END`].
    pub(crate) fn new(
        productions: Productions,
        root: VariableId,
        terminal_count: usize,
        method: Method,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let construction = method.construction;
        let automaton = Automaton::new(&productions, root, construction, budget)?;
        let lookaheads =
            lookaheads(&automaton, &productions, terminal_count, construction, budget)?;
        let conflicts = Lists::default();
        let mut this =
            Self { productions, root, method, conflicts, terminal_count, automaton, lookaheads };
        let mut conflict_bytes = 0;
        for state in this.automaton.kernels.ids() {
            let mut conflicts = Vec::new();
            for terminal in this.contested(state).iter() {
                budget.spend(this.automaton.reductions[state].len())?;
                let reductions = Vec::from_iter(this.reductions(state, terminal));
                conflict_bytes += 2 * size_of::<Conflict>() + 4 * size_of_val(&reductions[..]);
                within_memory(conflict_bytes)?;
                let shift = this.shift(state, terminal);
                conflicts.push(this.method.ranking.settle(terminal, shift, reductions));
            }
            this.conflicts.push(conflicts);
        }
        Ok(this)
    }

    /// The terminals for which a state has several actions.
    fn contested(&self, state: StateId) -> IdSet<TerminalId> {
        let mut contested = IdSet::none(self.terminal_count);
        let reductions = &self.automaton.reductions[state];
        if reductions.len() + self.automaton.shifts[state].len() > 1 && !reductions.is_empty() {
            let mut seen = contested.clone();
            for terminal in self.terminals(state).filter(|&terminal| !seen.insert(terminal)) {
                contested.insert(terminal);
            }
        }
        contested
    }

    /// Where the parser starts, for each production of the root.
    pub(crate) fn entries(&self) -> &[StateId] {
        &self.automaton.entries
    }

    /// The terminal of each action of a state, before any conflict is settled.
    pub(crate) fn terminals(&self, state: StateId) -> impl Iterator<Item = TerminalId> {
        let shifted = self.automaton.shifts[state].iter().map(|&(terminal, _)| terminal);
        let reductions = self.automaton.reductions[state].iter();
        shifted.chain(reductions.flat_map(|&(_, own)| self.lookaheads[own].iter()))
    }

    /// The items that ask for the shift to `target`, as they stand before it.
    pub(crate) fn shifted_items(&self, target: StateId) -> impl Iterator<Item = Item> {
        let kernel = self.automaton.kernels[target].iter();
        kernel.map(|&item| Item { matched: item.matched - 1, ..item })
    }

    #[inline]
    pub(super) fn conflict(&self, state: StateId, terminal: TerminalId) -> Option<&Conflict> {
        let conflicts = &self.conflicts[state];
        conflicts.binary_search_by_key(&terminal, |own| own.terminal).ok().map(|at| &conflicts[at])
    }

    /// The action where there is no conflict.
    #[inline]
    pub(super) fn sole_action(&self, state: StateId, terminal: TerminalId) -> Option<Action> {
        let reduction = || self.reductions(state, terminal).next().map(Action::Reduce);
        self.shift(state, terminal).map(Action::Shift).or_else(reduction)
    }

    #[inline]
    pub(super) fn shift(&self, state: StateId, terminal: TerminalId) -> Option<StateId> {
        find(&self.automaton.shifts[state], terminal)
    }

    #[inline]
    pub(super) fn reductions(
        &self,
        state: StateId,
        terminal: TerminalId,
    ) -> impl Iterator<Item = ProductionId> {
        let all = self.automaton.reductions[state].iter();
        all.filter(move |own| self.lookaheads[own.1].contains(terminal)).map(|own| own.0)
    }

    /// The production of the root that is complete in a state.
    pub(super) fn accepted(&self, state: StateId) -> Option<ProductionId> {
        let mut complete = self.automaton.reductions[state].iter().map(|own| own.0);
        complete.find(|&production| self.productions.heads[production] == self.root)
    }

    /// The last step of a derivation of `input`, with no more than `read` terminals behind it, that
    /// the parser would not take. An earlier one may only lead to another tree of the same text.
    pub(crate) fn last_departure(
        &self,
        entry: StateId,
        derivation: &[Step],
        input: &[TerminalId],
        read: usize,
    ) -> Option<Departure<'_>> {
        let whole = self.automaton.kernels[entry][0].production;
        if derivation.last() != Some(&Step::Reduce(whole)) {
            return None;
        }
        let (mut stack, mut position, mut last) = (vec![entry], 0, None);
        for &step in derivation {
            let state = stack[stack.len() - 1];
            if position > read || self.accepted(state).is_some() {
                break;
            }
            let terminal = input.get(position).copied().unwrap_or(TerminalId::END);
            let (wanted, symbol) = match step {
                Step::Shift(_) => {
                    position += usize::from(position < input.len());
                    (Action::Shift(self.shift(state, terminal)?), Symbol::Terminal(terminal))
                }
                Step::Reduce(own) => {
                    stack.truncate(stack.len() - self.productions.bodies[own].len());
                    (Action::Reduce(own), Symbol::Variable(self.productions.heads[own]))
                }
            };
            stack.push(self.automaton.after(stack[stack.len() - 1], symbol));
            let conflict = self
                .conflict(state, terminal)
                .filter(|own| !self.method.followed(own).contains(&wanted));
            last = conflict.map(|conflict| Departure { conflict, wanted }).or(last);
        }
        last
    }
}
