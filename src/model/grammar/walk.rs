//! The ways through a grammar: down a body, and from rule to rule.

use super::expr::Node;
use super::{Expr, ExprId, Grammar, SymbolId, ZeroWidth};
use crate::base::graph::Sweep;
use crate::base::id::IdSet;

impl Grammar {
    /// The nodes right under `expr`.
    #[inline]
    pub(crate) fn children(&self, expr: ExprId) -> &[ExprId] {
        match &self.nodes[expr] {
            Node::Symbol(_) | Node::Mention(_) | Node::ZeroWidth(_) => &[],
            Node::Sequence(parts) | Node::Choice(parts) | Node::Except(parts) => {
                &self.lists[*parts]
            }
            Node::Repeat(repeat) => std::slice::from_ref(&self.repeats[*repeat].body),
            Node::Lookaround(body, _) => std::slice::from_ref(body),
        }
    }

    /// The nodes right under `expr`, or the bodies of the name that it is.
    pub(crate) fn constituents(&self, expr: ExprId) -> impl Iterator<Item = ExprId> {
        let rules =
            if let Node::Symbol(symbol) = self.nodes[expr] { self.rules_of(symbol) } else { &[] };
        self.children(expr).iter().copied().chain(rules.iter().map(|&rule| self.rules[rule].body))
    }

    /// The parts of a choice, or else the expression itself.
    pub(crate) fn alternatives(&self, expr: ExprId) -> impl Iterator<Item = ExprId> + Clone {
        let parts = if let Expr::Choice(parts) = self.expr(expr) { Some(parts) } else { None };
        parts.unwrap_or_default().iter().copied().chain(parts.is_none().then_some(expr))
    }

    /// Shows `visit` an expression and all within it, in the order of the source.
    /// `stack` is working memory, for the caller to use again.
    pub(crate) fn walk(
        &self,
        root: ExprId,
        stack: &mut Vec<ExprId>,
        mut visit: impl FnMut(ExprId),
    ) {
        stack.push(root);
        while let Some(expr) = stack.pop() {
            visit(expr);
            stack.extend(self.children(expr).iter().rev());
        }
    }

    /// Whether two expressions have one shape, in which each node and its counterpart `agree`.
    /// An action has the shape of the empty string.
    pub(crate) fn are_alike(
        &self,
        one: ExprId,
        other: ExprId,
        agree: impl Fn(ExprId, ExprId) -> bool,
    ) -> bool {
        let shape = |expr| match self.expr(expr) {
            Expr::ZeroWidth(ZeroWidth::Action) => Expr::Sequence(&[]),
            shape => shape,
        };
        let mut pending = vec![(one, other)];
        while let Some((one, other)) = pending.pop() {
            let have_one_head = match (shape(one), shape(other)) {
                (Expr::Sequence(ones), Expr::Sequence(others))
                | (Expr::Choice(ones), Expr::Choice(others)) => ones.len() == others.len(),
                (Expr::Repeat(one), Expr::Repeat(other)) => {
                    (one.min, one.max) == (other.min, other.max)
                }
                (Expr::Lookaround(_, one), Expr::Lookaround(_, other)) => one == other,
                (Expr::Except { .. }, Expr::Except { .. }) => true,
                (one, other) => one == other,
            };
            if !have_one_head || !agree(one, other) {
                return false;
            }
            pending.extend(
                self.children(one).iter().copied().zip(self.children(other).iter().copied()),
            );
        }
        true
    }

    /// Shows `visit` each use of a symbol in the rules of `owner`, in no particular order.
    pub(crate) fn for_each_use(
        &self,
        owner: SymbolId,
        stack: &mut Vec<ExprId>,
        mut visit: impl FnMut(SymbolId, ExprId),
    ) {
        for &rule in self.rules_of(owner) {
            let mut next = Some(std::slice::from_ref(&self.rules[rule].body));
            while let Some(siblings) = next {
                for &expr in siblings {
                    match self.nodes[expr] {
                        Node::Symbol(symbol) | Node::Mention(symbol) => visit(symbol, expr),
                        _ => stack.push(expr),
                    }
                }
                next = stack.pop().map(|parent| self.children(parent));
            }
        }
    }

    /// The symbols that `entries` lead to, by any use at all.
    pub(crate) fn reachable_from(
        &self,
        entries: impl IntoIterator<Item = SymbolId>,
    ) -> IdSet<SymbolId> {
        let mut sweep = Sweep::new(self.symbol_count(), entries);
        let mut stack = Vec::new();
        while let Some(symbol) = sweep.next() {
            self.for_each_use(symbol, &mut stack, |used, _| sweep.reach(used));
        }
        sweep.reached
    }

    /// The symbols that a rule of another name uses.
    pub(crate) fn used_by_others(&self) -> IdSet<SymbolId> {
        let mut used = IdSet::none(self.symbol_count());
        let mut stack = Vec::new();
        for owner in self.symbols() {
            self.for_each_use(owner, &mut stack, |symbol, _| {
                if symbol != owner {
                    used.insert(symbol);
                }
            });
        }
        used
    }
}
