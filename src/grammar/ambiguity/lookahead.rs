//! The proof that a fork is harmless: however far the parser must look, one of its runs fails.
//!
//! With only the top of each stack kept there are finitely many pairs of runs, which can do all that
//! the real ones can. As both shift whole variables, this is a noncanonical test, like Schmitz's.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::machine::{Fork, Machine};
use super::pairs::{Move, Pair, Pairs};
use crate::base::budget::{Budget, Stop};
use crate::grammar::lr::{Action, StateId};
use crate::grammar::{Symbol, TerminalId};

pub(super) struct Lookahead<'a> {
    pairs: Pairs<'a>,
    /// From none of these can both runs end.
    doomed: FxHashSet<Pair>,
}

impl Machine<'_> {
    /// Whether it is proved that no two derivations of one sentence part in `state`, before one of
    /// the `terminals`, by these actions.
    pub(crate) fn is_harmless(
        &self,
        state: StateId,
        terminals: impl IntoIterator<Item = TerminalId>,
        actions: [Action; 2],
        budget: &Budget,
    ) -> Result<bool, Stop> {
        /// Higher stacks seldom settle more.
        const PRECISIONS: u32 = 4;
        let (fork, mut lookahead) = (self.fork(state, terminals, actions), Lookahead::new(self));
        for precision in 0..PRECISIONS {
            if lookahead.clears(&fork, precision, budget)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl<'a> Lookahead<'a> {
    pub(super) fn new(machine: &'a Machine<'a>) -> Self {
        Self { pairs: Pairs::new(machine), doomed: FxHashSet::default() }
    }

    /// The higher the `precision`, the more of each stack is kept.
    pub(super) fn clears(
        &mut self,
        fork: &Fork,
        precision: u32,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let start = self.pairs.at(fork);
        let (mut seen, mut queue) = (FxHashSet::from_iter([start]), VecDeque::from([start]));
        while let Some(pair) = queue.pop_front() {
            budget.hold(
                4 * size_of::<Pair>() * (seen.len() + self.doomed.len()) + self.pairs.bytes,
            )?;
            for (step, next) in self.pairs.moves(pair, budget)? {
                let is_last = matches!(step, Move::Shift(Symbol::Terminal(TerminalId::END), _));
                if is_last || next.has_met() && !self.pairs.are_ranked(&next) {
                    return Ok(false);
                }

                if !next.has_met() {
                    let next = self.pairs.cut(next, precision as usize + 1);
                    if !self.doomed.contains(&next) && seen.insert(next) {
                        queue.push_back(next);
                    }
                }
            }
        }
        self.doomed.extend(seen);
        Ok(true)
    }
}
