//! Rules that authors leave unused on purpose.

use crate::base::id::IdSet;
use crate::model::{Expr, ExprId, Grammar, Layer, Rule, SymbolId};

/// So many fragments of one letter in one case are an alphabet too.
const ALPHABET: usize = 13;

/// The fragments `A` to `Z`, which spell keywords in either case and are written as a whole set.
pub(super) fn letters(grammar: &Grammar) -> Vec<SymbolId> {
    let fragments = grammar.rules.values().iter().filter(|rule| rule.layer == Layer::Fragment);
    let letters: Vec<_> =
        fragments.filter_map(|rule| Some((rule.symbol, cases_of_letter(grammar, rule)?))).collect();
    let is_alphabet = letters.len() >= ALPHABET;
    letters.iter().filter(|(_, cases)| is_alphabet || *cases > 1).map(|(id, _)| *id).collect()
}

/// In how many cases a rule matches one letter, if it has no other single character.
fn cases_of_letter(grammar: &Grammar, rule: &Rule) -> Option<usize> {
    let symbols = grammar.alternatives(rule.body).filter_map(|expr| symbol_at(grammar, expr));
    let mut all = Vec::new();
    for set in symbols.filter_map(|symbol| grammar.characters(symbol)) {
        // `k` and `s` have a third case, outside ASCII.
        all.extend((set.len() <= 3).then(|| set.chars())?.filter(char::is_ascii));
    }
    all.sort_unstable();
    all.dedup();
    let first = all.first().filter(|first| first.is_ascii_alphabetic())?;
    all.iter().all(|other| other.eq_ignore_ascii_case(first)).then_some(all.len())
}

/// Whether a rule only gives one name to several things that are `in_use`, as standards do for
/// their prose. Nothing of the language is lost with it.
pub(super) fn is_category(grammar: &Grammar, symbol: SymbolId, in_use: &IdSet<SymbolId>) -> bool {
    let bodies = grammar.rules_of(symbol).iter().map(|&rule| grammar.rules[rule].body);
    let mut alternatives = bodies.flat_map(|body| grammar.alternatives(body));
    alternatives.clone().count() > 1
        && alternatives
            .all(|expr| symbol_at(grammar, expr).is_some_and(|used| in_use.contains(used)))
}

fn symbol_at(grammar: &Grammar, expr: ExprId) -> Option<SymbolId> {
    if let Expr::Symbol(symbol) = grammar.expr(expr) { Some(symbol) } else { None }
}
