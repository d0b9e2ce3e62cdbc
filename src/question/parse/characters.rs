//! Grammars over characters, with no lexer: ABNF, EBNF, BNF and GBNF.

use std::mem::discriminant;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::general::{GeneralParser, Row};
use super::{Detail, Fate, NodeKind, Obstacle, Reading, Recogniser, character_at};
use crate::base::budget::{Budget, Stop};
use crate::grammar::TerminalId;
use crate::grammar::earley::Letters;
use crate::model::{Expr, Grammar, SymbolId};
use crate::read::Engine;
use crate::source::Span;
use crate::translate::text::{Alphabet, ProductionMap};

pub(super) struct CharacterParser<'a> {
    parser: GeneralParser<'a>,
    /// A value beyond ASCII, if the grammar may mean bytes by its values.
    high_byte: Option<Span>,
}

impl<'a> CharacterParser<'a> {
    pub(super) fn new(
        grammar: &'a Grammar,
        engine: &'a Engine,
        starts: &[SymbolId],
    ) -> Result<Self, Stop> {
        let parser = GeneralParser::new(grammar, engine, starts, Alphabet::Characters)?;
        let highest = |expr| match grammar.expr(expr) {
            Expr::Symbol(symbol) => {
                Some((grammar.characters(symbol)?.ranges().last()?.1, grammar.span(expr)))
            }
            _ => None,
        };
        let highest = grammar.exprs().filter(|_| engine.may_mean_bytes).filter_map(highest).max();
        let high_byte =
            highest.filter(|(value, _)| (0x80..=0xFF).contains(value)).map(|(_, span)| span);
        Ok(Self { parser, high_byte })
    }
}

impl Recogniser for CharacterParser<'_> {
    fn read(&self, text: &str, detail: Detail, budget: &Budget) -> Result<Reading, Stop> {
        let mut fate = self.parser.parse(&text, detail.tree, budget)?;
        if let Some(span) = self.high_byte.filter(|_| !text.is_ascii()) {
            let bytes: String = text.bytes().map(char::from).collect();
            if discriminant(&fate)
                != discriminant(&self.parser.parse(&bytes.as_str(), false, budget)?)
            {
                let what = "whether the grammar's values are bytes or characters";
                fate = Fate::Open(Obstacle { at: None, span, what });
            }
        }
        Ok(Reading { fate, tokens: Vec::new() })
    }
}

/// A position is the offset of a byte.
impl Row for &str {
    fn letters<'a>(&'a self, map: &'a ProductionMap) -> impl Letters + 'a {
        Characters { text: self, map, terminals: FxHashMap::default() }
    }

    fn letter(&self, position: u32) -> (Range<u32>, Option<NodeKind>) {
        (character_at(self, position), None)
    }
}

struct Characters<'a> {
    text: &'a str,
    map: &'a ProductionMap,
    terminals: FxHashMap<char, Vec<TerminalId>>,
}

impl Letters for Characters<'_> {
    fn at(&mut self, position: u32) -> Option<(&[TerminalId], u32)> {
        let character = self.text[position as usize..].chars().next()?;
        let terminals = self
            .terminals
            .entry(character)
            .or_insert_with(|| self.map.terminals_of_character(character));
        Some((terminals, position + character.len_utf8() as u32))
    }
}
