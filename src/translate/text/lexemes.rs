//! Every token of a grammar as a pattern of its own, just as its rules spell it.

use rustc_hash::FxHashMap;

use super::PatternCompiler;
use crate::base::id::Id;
use crate::grammar::lexer::{Address, Discipline, PatternId, Program};
use crate::model::{CharSet, Grammar, Layer, SymbolId, SymbolKind};

pub(crate) struct Lexemes {
    pub(crate) program: Program,
    pub(crate) entries: FxHashMap<SymbolId, Address>,
}

impl Lexemes {
    /// Every literal counts as a token.
    pub(crate) fn new(grammar: &Grammar, discipline: Discipline) -> Self {
        let mut compiler = PatternCompiler::new(grammar, discipline);
        let mut entries = FxHashMap::default();
        for symbol in grammar.symbols() {
            let pattern = PatternId::from_index(entries.len());
            let rules = grammar.rules_of(symbol).iter().map(|&rule| &grammar.rules[rule]);
            let entry = if grammar.kind(symbol) == SymbolKind::Literal {
                compiler.string(grammar.name(symbol).chars().map(CharSet::of), pattern)
            } else if rules.clone().any(|rule| rule.layer == Layer::Token) {
                let bodies = rules.map(|rule| compiler.pattern(rule.body, pattern)).collect();
                compiler.any_of(bodies)
            } else {
                continue;
            };
            entries.insert(symbol, entry);
        }
        Self { program: compiler.finish(), entries }
    }
}
