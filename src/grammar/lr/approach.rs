//! The shortest input after which some reductions are all right before a terminal.
//!
//! The search goes backwards from the state, and follows where the lookahead of each reduction can
//! come from. It succeeds just if some canonical LR(1) state has the terminal for them all.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::origins::Origins;
use super::{StateId, Table};
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::id::{IdVec, Lists};
use crate::grammar::{Item, ProductionId, Shortest, Symbol, TerminalId};

/// What a move costs that no input makes: one that the ranking cuts, or over what derives nothing.
const DETOUR: u64 = 1 << 32;

pub(crate) struct Approaches<'a> {
    table: &'a Table,
    origins: Origins<'a>,
    pub(crate) shortest: Shortest<'a>,
    predecessors: Lists<StateId, StateId>,
    /// The cost of the shortest way to each state, and the state before it on that way.
    ways: IdVec<StateId, (u64, Option<StateId>)>,
}

/// For each reduction that is not yet sure of the terminal, items of which one must have it.
type Needs = Vec<Vec<Item>>;

struct Visit {
    state: StateId,
    needs: Needs,
    /// Of the way on from here.
    cost: u64,
    next: Option<usize>,
}

impl<'a> Approaches<'a> {
    pub(crate) fn new(table: &'a Table, budget: &Budget) -> Result<Self, Stop> {
        let predecessors = table.automaton.predecessors();
        budget.spend(4 * predecessors.item_count())?;
        let mut this = Self {
            table,
            origins: Origins::new(table, budget)?,
            shortest: Shortest::with_unknown(&table.productions),
            ways: IdVec::filled(predecessors.len(), (u64::MAX, None)),
            predecessors,
        };
        table.entries().iter().for_each(|&entry| this.ways[entry].0 = 0);
        let mut queue = BinaryHeap::from_iter(table.entries().iter().map(|&own| Reverse((0, own))));
        while let Some(Reverse((cost, from))) = queue.pop() {
            if cost > this.ways[from].0 {
                continue;
            }
            for to in table.automaton.successors(from) {
                let cost = cost + this.cost(from, to);
                if cost < this.ways[to].0 {
                    this.ways[to] = (cost, Some(from));
                    queue.push(Reverse((cost, to)));
                }
            }
        }
        Ok(this)
    }

    fn cost(&self, from: StateId, to: StateId) -> u64 {
        let symbol = self.table.symbol_before(to).filter(|_| !self.table.is_cut(from, to));
        symbol.and_then(|own| self.shortest.length(own)).unwrap_or(DETOUR).min(DETOUR)
    }

    /// The symbols on the stack, if there are any that make the `reductions` all right.
    pub(crate) fn stack(
        &mut self,
        state: StateId,
        terminal: TerminalId,
        reductions: &[ProductionId],
        budget: &Budget,
    ) -> Result<Option<Vec<Symbol>>, Stop> {
        let table = self.table;
        let needs = reductions.iter().map(|&own| vec![table.completed(own)]).collect();
        let mut visits = vec![Visit { state, needs, cost: 0, next: None }];
        let mut queue = BinaryHeap::from([Reverse((0, 0))]);
        let mut seen = FxHashSet::default();
        while let Some(Reverse((_, index))) = queue.pop() {
            let Visit { state, cost, .. } = visits[index];
            let needs = std::mem::take(&mut visits[index].needs);
            let needs = self.inherited(state, terminal, &needs, budget)?;
            if needs.is_empty() {
                let before = std::iter::successors(Some(state), |&own| self.ways[own].1);
                let mut states = Vec::from_iter(before);
                states.reverse();
                let after = std::iter::successors(visits[index].next, |&own| visits[own].next);
                states.extend(after.map(|own| visits[own].state));
                return Ok(Some(
                    states.iter().filter_map(|&own| table.symbol_before(own)).collect(),
                ));
            }
            if needs.iter().any(Vec::is_empty) || !seen.insert((state, needs.clone())) {
                continue;
            }
            let size = 16 + needs.iter().map(Vec::len).sum::<usize>();
            budget.spend(size * self.predecessors[state].len())?;
            within_memory(visits.len().saturating_mul(16 * size))?;
            for &from in &self.predecessors[state] {
                let back = |&item: &Item| Item { matched: item.matched - 1, ..item };
                let needs = needs.iter().map(|items| items.iter().map(back).collect()).collect();
                let cost = cost + self.cost(from, state);
                queue.push(Reverse((cost + self.ways[from].0, visits.len())));
                visits.push(Visit { state: from, needs, cost, next: Some(index) });
            }
        }
        Ok(None)
    }

    /// The needs that a state does not meet by itself, as items of its kernel.
    fn inherited(
        &mut self,
        state: StateId,
        terminal: TerminalId,
        needs: &Needs,
        budget: &Budget,
    ) -> Result<Needs, Stop> {
        let mut left = Needs::new();
        'needs: for items in needs {
            let mut sources = Vec::new();
            for &item in items {
                let origin = self.origins.of(state, item, budget)?;
                if origin.certain.contains(terminal) {
                    continue 'needs;
                }
                sources.extend(origin.inherited.iter().map(|&own| self.table.kernel(state)[own]));
            }
            sources.sort_unstable();
            sources.dedup();
            left.push(sources);
        }
        Ok(left)
    }
}
