//! Where pest does not put back what a failed `POP_ALL` took off the stack.
//!
//! A sequence and a lookahead always do. An alternative or a round does if it has a `PUSH`, a `POP`
//! or a `DROP` in it, or in a rule that it calls.

use crate::base::graph::closure;
use crate::base::id::{IdSet, Lists};
use crate::model::{Expr, ExprId, Grammar, Mark, StandIn, ZeroWidth};

pub(super) struct Spills {
    with_pop_all: IdSet<ExprId>,
    with_others: IdSet<ExprId>,
}

impl Spills {
    /// `None` if the grammar has no `POP_ALL`.
    pub(super) fn of(grammar: &Grammar) -> Option<Self> {
        let pop_all = Mark::StandsFor(StandIn::WholeStack { pops: true });
        let mut pop_alls =
            grammar.exprs().filter(|&expr| grammar.has_mark(expr, &pop_all)).peekable();
        pop_alls.peek()?;
        let others = grammar.exprs().filter(|&expr| {
            grammar.expr(expr) == Expr::ZeroWidth(ZeroWidth::Drop)
                || grammar.has_mark(expr, &Mark::Push)
                || grammar.has_mark(expr, &Mark::StandsFor(StandIn::StackTop { pops: true }))
        });
        let uses = grammar
            .exprs()
            .flat_map(|whole| grammar.constituents(whole).map(move |part| (part, whole)));
        let count = grammar.expr_count();
        let users = Lists::grouped(count, Vec::from_iter(uses).into_iter());
        let users = |expr| users[expr].iter().copied();
        Some(Self {
            with_pop_all: closure(count, pop_alls, users),
            with_others: closure(count, others, users),
        })
    }

    pub(super) fn is_undone(&self, expr: ExprId) -> bool {
        self.with_pop_all.contains(expr) && self.with_others.contains(expr)
    }

    pub(super) fn can_last(&self, expr: ExprId) -> bool {
        self.with_pop_all.contains(expr) && !self.with_others.contains(expr)
    }
}
