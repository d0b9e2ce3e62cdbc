//! Where the sentences of a grammar begin.

use std::borrow::Cow;

use crate::base::suggest::unknown;
use crate::model::{Grammar, Layer, Start, SymbolId, SymbolKind};
use crate::read::Engine;
use crate::translate::Assumption;

/// The start symbols, and what must be owned up to if they are a guess.
pub(super) fn choose<'a>(
    grammar: &'a Grammar,
    given: &[SymbolId],
) -> (Vec<SymbolId>, Option<Assumption<'a>>) {
    let guess = |symbols: Vec<SymbolId>, reason: &'static str| {
        let names = symbols.iter().map(|&symbol| grammar.name(symbol)).collect();
        (symbols, Some(Assumption::StartRules(names, reason)))
    };
    match &grammar.start {
        _ if !given.is_empty() => (given.to_vec(), None),
        Start::Declared(symbols) => (symbols.clone(), None),
        Start::Together(counts) => (counts.iter().map(|&(symbol, _)| symbol).collect(), None),
        Start::Inferred(symbols, reason) => guess(symbols.clone(), reason),
        Start::Open => guess(first_rule(grammar).into_iter().collect(), "the first rule"),
    }
}

/// The author's first rule of the grammar proper, or in a lexer the first token.
fn first_rule(grammar: &Grammar) -> Option<SymbolId> {
    let first_of = |layer| grammar.written_rules().find(|rule| rule.layer == layer);
    [Layer::Syntax, Layer::Token, Layer::Fragment]
        .into_iter()
        .find_map(first_of)
        .map(|rule| rule.symbol)
}

/// A rule or a token by its name, which may be in angle brackets, or in any case the format allows.
pub(super) fn find_name(grammar: &Grammar, engine: &Engine, name: &str) -> Option<SymbolId> {
    let exact = |name| grammar.find(SymbolKind::Variable, name);
    let unbracketed = name.strip_prefix('<').and_then(|rest| rest.strip_suffix('>'));
    exact(name).or_else(|| exact(unbracketed?)).or_else(|| {
        let mut rules = grammar.rules.values().iter().map(|rule| rule.symbol);
        rules.find(|&symbol| engine.ignores_case && grammar.name(symbol).eq_ignore_ascii_case(name))
    })
}

pub(crate) fn find_rule(
    grammar: &Grammar,
    engine: &Engine,
    name: &str,
) -> Result<SymbolId, String> {
    let is_rule = |&symbol: &SymbolId| {
        grammar.kind(symbol).has_rules() || grammar.kind(symbol) == SymbolKind::Undefined
    };
    let known = grammar.rules.values().iter().map(|rule| Cow::from(grammar.name(rule.symbol)));
    find_name(grammar, engine, name).filter(is_rule).ok_or_else(|| unknown("rule", name, known))
}
