//! Every token of a grammar as a pattern of its own, just as its rules spell it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::PatternCompiler;
use crate::base::budget::{Budget, Stop};
use crate::base::id::Id;
use crate::grammar::lexer::{Address, Discipline, PatternId, Program, Scan, Scanner};
use crate::model::{CharSet, Grammar, Layer, SymbolId, SymbolKind};

pub(crate) struct Lexemes {
    pub(crate) program: Program,
    pub(crate) entries: FxHashMap<SymbolId, Address>,
}

/// The tokens that match the empty text.
#[derive(Default)]
pub(crate) struct EmptyTokens {
    pub(crate) surely: FxHashSet<SymbolId>,
    pub(crate) perhaps: FxHashSet<SymbolId>,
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

    /// Among the tokens that have a rule.
    pub(crate) fn empty(&self, grammar: &Grammar, budget: &Budget) -> Result<EmptyTokens, Stop> {
        let (mut scanner, mut empty) = (Scanner::default(), EmptyTokens::default());
        for rule in grammar.rules.values().iter().filter(|rule| rule.layer == Layer::Token) {
            let start = scanner.start(&[self.entries[&rule.symbol]]);
            let scan = Scan { program: &self.program, text: "", budget };
            if let Some(found) = scanner.find(scan, start, 0)? {
                let own = if found.is_in_doubt { &mut empty.perhaps } else { &mut empty.surely };
                own.insert(rule.symbol);
            }
        }
        Ok(empty)
    }
}
