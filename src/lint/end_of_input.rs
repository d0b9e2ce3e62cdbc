//! Which expressions can begin with the end of the input, where a loop would never get any further.

use super::facts::Facts;
use crate::base::graph::closure;
use crate::base::id::{IdSet, Lists};
use crate::model::{Anchor, Expr, ExprId, ZeroWidth};
use crate::translate::grammar::is_token_in;

/// `None` unless the engine has a token for the end, and the grammar uses it.
pub(super) fn beginning_with_it(facts: &Facts<'_>) -> Option<IdSet<ExprId>> {
    let grammar = facts.grammar;
    let end = grammar.end_token().filter(|_| facts.map.engine.refuses_looping_end)?;
    let mut ends = Vec::new();
    // Each expression, with one that can begin with it.
    let mut openings = Vec::new();
    let mut stack = Vec::new();
    for rule in grammar.rules.values() {
        grammar.walk(rule.body, &mut stack, |expr| match grammar.expr(expr) {
            Expr::ZeroWidth(ZeroWidth::Anchor(Anchor::End)) => ends.push(expr),
            Expr::Symbol(symbol) if symbol == end => ends.push(expr),
            Expr::Symbol(symbol) if is_token_in(grammar, symbol, rule.symbol) => {}
            Expr::Symbol(symbol) => {
                let called = grammar.rules_of(symbol).first();
                openings.extend(called.map(|&called| (grammar.rules[called].body, expr)));
            }
            Expr::Sequence(parts) => {
                let empty = parts.iter().take_while(|&&part| facts.emptiness().can_be_empty(part));
                openings.extend(parts.iter().take(empty.count() + 1).map(|&part| (part, expr)));
            }
            _ => openings.extend(grammar.children(expr).iter().map(|&part| (part, expr))),
        });
    }
    let opened = Lists::grouped(grammar.expr_count(), openings.iter().copied());
    Some(closure(grammar.expr_count(), ends, |expr| opened[expr].iter().copied()))
}
