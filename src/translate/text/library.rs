//! The rules of a library that are only names for characters, such as ABNF's `HEXDIG` and `CRLF`.
//!
//! They are spelt out where they are used, so that a rejection can point at that use.

use std::borrow::Cow;

use crate::model::{CharSet, Expr, ExprId, Grammar, SymbolId};

/// The set of each character that such a rule matches. `None` for any other symbol.
pub(super) fn spelt_out(grammar: &Grammar, symbol: SymbolId) -> Option<Vec<CharSet>> {
    let body = library_body(grammar, symbol)?;
    if let Expr::Sequence(parts) = grammar.expr(body) {
        return parts.iter().map(|&part| character(grammar, part).map(Cow::into_owned)).collect();
    }
    let sets: Vec<_> =
        grammar.alternatives(body).map(|own| character(grammar, own)).collect::<Option<_>>()?;
    Some(vec![CharSet::new(sets.iter().flat_map(|set| set.ranges()).copied())])
}

fn library_body(grammar: &Grammar, symbol: SymbolId) -> Option<ExprId> {
    let &[only] = grammar.rules_of(symbol) else { return None };
    grammar.is_library(symbol).then(|| grammar.rules[only].body)
}

/// A character or a class, or a library's name for one.
fn character(grammar: &Grammar, expr: ExprId) -> Option<Cow<'_, CharSet>> {
    let symbol = |expr| match grammar.expr(expr) {
        Expr::Symbol(symbol) => Some(symbol),
        _ => None,
    };
    let own = symbol(expr)?;
    grammar.characters(own).or_else(|| grammar.characters(symbol(library_body(grammar, own)?)?))
}
