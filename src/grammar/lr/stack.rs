//! A parser's stack as it would be after some steps, which need never be taken.

use super::{StateId, Table};
use crate::grammar::{ProductionId, Symbol};

/// So many states of a `base` that is kept elsewhere, and others on top of them.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Stack {
    pub(super) kept: usize,
    pub(super) added: Vec<StateId>,
}

impl Stack {
    #[inline]
    pub(super) fn top(&self, base: &[StateId]) -> StateId {
        self.added.last().copied().unwrap_or_else(|| base[self.kept - 1])
    }

    #[inline]
    pub(super) fn reduce(&mut self, production: ProductionId, base: &[StateId], table: &Table) {
        let length = table.productions.bodies[production].len();
        self.kept -= length.saturating_sub(self.added.len());
        self.added.truncate(self.added.len().saturating_sub(length));
        let head = Symbol::Variable(table.productions.heads[production]);
        self.added.push(table.automaton.after(self.top(base), head));
    }

    /// The height to which a stack grows from here only if a state leads to itself on top of itself.
    pub(super) fn ceiling(&self, table: &Table) -> usize {
        self.added.len() + table.automaton.kernels.len()
    }

    /// About what it takes to keep one in a set.
    pub(super) fn bytes(&self) -> usize {
        4 * size_of::<Self>() + 2 * size_of_val(&self.added[..])
    }
}
