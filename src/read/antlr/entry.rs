//! Guesses where sentences begin, since only the program that calls an ANTLR parser knows.

use crate::base::id::IdSet;
use crate::model::{Expr, ExprId, Grammar, Layer, Start, SymbolId, SymbolKind};

/// The parser rules that end in `EOF`. Those that other rules use are helpers such as
/// `end : ';' | EOF`, unless they come first and always end in it.
pub(super) fn infer(grammar: &Grammar) -> Start {
    let Some(eof) = grammar.find(SymbolKind::Token, "EOF") else { return Start::Open };
    let rules = grammar.rules.values().iter().filter(|rule| rule.layer == Layer::Syntax);
    let count = grammar.symbol_count();

    let mut used = IdSet::none(count);
    let mut closing = IdSet::of(count, [eof]);
    for rule in rules.clone() {
        let mut pending = vec![rule.body];
        while let Some(expr) = pending.pop() {
            match grammar.expr(expr) {
                Expr::Symbol(symbol) if symbol != rule.symbol => {
                    used.insert(symbol);
                }
                _ => pending.extend(grammar.children(expr)),
            }
        }
        if endings(grammar, rule.body).all(|last| last == Some(eof)) {
            closing.insert(rule.symbol);
        }
    }

    let mut listed = IdSet::none(count);
    let entries = rules.enumerate().filter(|(index, rule)| {
        if used.contains(rule.symbol) {
            *index == 0 && closing.contains(rule.symbol)
        } else {
            endings(grammar, rule.body).flatten().any(|last| closing.contains(last))
        }
    });
    let entries: Vec<_> =
        entries.map(|(_, rule)| rule.symbol).filter(|&entry| listed.insert(entry)).collect();
    if entries.is_empty() { Start::Open } else { Start::Inferred(entries, "ending in `EOF`") }
}

/// The last symbol of each way through `body`, or `None` for a way that ends in nothing.
fn endings(grammar: &Grammar, body: ExprId) -> impl Iterator<Item = Option<SymbolId>> {
    let is_code = |&part: &ExprId| {
        matches!(grammar.expr(part), Expr::Sequence([]) | Expr::Lookaround(..) | Expr::ZeroWidth(_))
    };
    let mut pending = vec![body];
    std::iter::from_fn(move || {
        loop {
            match grammar.expr(pending.pop()?) {
                Expr::Symbol(symbol) => return Some(Some(symbol)),
                Expr::Choice(alternatives) => pending.extend(alternatives),
                Expr::Repeat(repeat) => {
                    pending.push(repeat.body);
                    if repeat.min == 0 {
                        return Some(None);
                    }
                }
                Expr::Sequence(parts) => match parts.iter().rfind(|part| !is_code(part)) {
                    Some(&last) => pending.push(last),
                    None => return Some(None),
                },
                Expr::Except { body, .. } => pending.push(body),
                Expr::Lookaround(..) | Expr::ZeroWidth(_) | Expr::Mention(_) => return Some(None),
            }
        }
    })
}
