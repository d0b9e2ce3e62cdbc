//! Rules that authors leave unused on purpose.

use crate::base::id::IdSet;
use crate::model::{Expr, ExprId, Grammar, Layer, Rule, SymbolId, SymbolKind};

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

/// Why no sentence is lost with a rule that is not `in_use`, if that is plain to see. Standards
/// have such rules for the sake of their prose.
pub(super) fn harmlessness(
    grammar: &Grammar,
    symbol: SymbolId,
    in_use: &IdSet<SymbolId>,
) -> Option<&'static str> {
    let rules = grammar.rules_of(symbol).iter().map(|&rule| &grammar.rules[rule]);
    if rules.clone().all(|rule| rule.layer == Layer::Fragment) {
        return Some("a fragment is no token, and only helps to spell others");
    }
    let alternatives = rules.flat_map(|rule| grammar.alternatives(rule.body));
    let named: Vec<_> = alternatives.map(|expr| symbol_at(grammar, expr)).collect::<Option<_>>()?;
    let is_lone_token = matches!(named[..], [only] if grammar.kind(only) != SymbolKind::Variable);
    let is_alias = !is_lone_token && named.iter().all(|&other| in_use.contains(other));
    is_alias.then_some("it is only another name for what is in use")
}

fn symbol_at(grammar: &Grammar, expr: ExprId) -> Option<SymbolId> {
    if let Expr::Symbol(symbol) = grammar.expr(expr) { Some(symbol) } else { None }
}
