//! Where the end of the input stands in the rules.

use super::facts::Facts;
use crate::base::graph::closure;
use crate::base::id::{IdSet, Lists};
use crate::model::{Anchor, CharSet, Expr, ExprId, Grammar, Look, Mark, SymbolId, ZeroWidth};
use crate::translate::grammar::is_token_in;

/// Whether a node asks for the end of the input or of a line. `token` is the grammar's name for it.
pub(super) fn is_end(grammar: &Grammar, token: Option<SymbolId>, expr: ExprId) -> bool {
    match grammar.expr(expr) {
        Expr::Symbol(symbol) => Some(symbol) == token,
        Expr::ZeroWidth(ZeroWidth::Anchor(anchor)) => {
            matches!(anchor, Anchor::End | Anchor::LineEnd | Anchor::LastLineEnd)
        }
        Expr::Lookaround(body, Look::NotAhead) => is_any_character(grammar, body),
        _ => false,
    }
}

fn is_any_character(grammar: &Grammar, expr: ExprId) -> bool {
    matches!(grammar.expr(expr), Expr::Symbol(symbol) if grammar.class(symbol) == Some(&CharSet::any()))
}

/// Whether every match plainly comes to the end, with no help from other rules. It recurses as deep
/// as brackets nest.
pub(super) fn always_ends(grammar: &Grammar, expr: ExprId) -> bool {
    match grammar.expr(expr) {
        Expr::Sequence(parts) => parts.iter().rev().any(|&part| always_ends(grammar, part)),
        Expr::Choice(parts) => parts.iter().all(|&part| always_ends(grammar, part)),
        Expr::Repeat(repeat)
            if repeat.max.is_none() && grammar.has_mark(expr, &Mark::Possessive) =>
        {
            is_any_character(grammar, repeat.body)
        }
        Expr::Lookaround(body, Look::Ahead) => is_end(grammar, None, body),
        _ => is_end(grammar, grammar.end_token(), expr),
    }
}

/// The expressions that can begin with it, where a loop would never get any further.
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
