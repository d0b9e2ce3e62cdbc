//! Grammars over characters, with no lexer: ABNF, EBNF, BNF and GBNF.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::general::{GeneralParser, Row};
use super::{Detail, NodeKind, Reading, Recogniser};
use crate::base::budget::{Budget, Stop};
use crate::grammar::TerminalId;
use crate::grammar::earley::Letters;
use crate::model::{Grammar, SymbolId};
use crate::read::Engine;
use crate::translate::text::{Alphabet, ProductionMap};

pub(super) struct CharacterParser<'a>(GeneralParser<'a>);

impl<'a> CharacterParser<'a> {
    pub(super) fn new(
        grammar: &'a Grammar,
        engine: &'a Engine,
        starts: &[SymbolId],
    ) -> Result<Self, Stop> {
        GeneralParser::new(grammar, engine, starts, Alphabet::Characters).map(Self)
    }
}

impl Recogniser for CharacterParser<'_> {
    fn read(&self, text: &str, detail: Detail, budget: &Budget) -> Result<Reading, Stop> {
        Ok(Reading { fate: self.0.parse(&text, detail.tree, budget)?, tokens: Vec::new() })
    }
}

/// A position is the offset of a byte.
impl Row for &str {
    fn letters<'a>(&'a self, map: &'a ProductionMap) -> impl Letters + 'a {
        Characters { text: self, map, terminals: FxHashMap::default() }
    }

    fn letter(&self, position: u32) -> (Range<u32>, Option<NodeKind>) {
        let length = self[position as usize..].chars().next().map_or(0, char::len_utf8);
        (position..position + length as u32, None)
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
