//! Grammars whose text is cut into tokens first: ANTLR's by their lexer, and a textbook's into words.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::general::{GeneralParser, Row};
use super::tokenise::Tokens;
use super::{Detail, Fate, NodeKind, Reading, Recogniser};
use crate::base::budget::{Budget, Stop};
use crate::base::pool::Pool;
use crate::grammar::TerminalId;
use crate::grammar::earley::Letters;
use crate::grammar::lexer::{Scan, Scanner};
use crate::model::{Grammar, SymbolId, SymbolKind};
use crate::read::Engine;
use crate::translate::text::{Alphabet, Lexer, ProductionMap};

pub(super) struct TokenParser<'a> {
    grammar: &'a Grammar,
    lexer: Lexer,
    scanners: Pool<Scanner>,
    parser: GeneralParser<'a>,
    /// A word is the terminal of its name, and the one that quotes it.
    quotes_are_optional: bool,
}

impl<'a> TokenParser<'a> {
    pub(super) fn of_lexer(
        grammar: &'a Grammar,
        engine: &'a Engine,
        starts: &[SymbolId],
    ) -> Result<Self, Stop> {
        let has = |kind| {
            grammar
                .symbols()
                .any(|own| grammar.kind(own) == kind && Some(own) != grammar.end_token())
        };
        if has(SymbolKind::Token) && !has(SymbolKind::Lexical) {
            return Err(Stop::Beyond("the lexer is not at hand; `--with` names its folder".into()));
        }
        let parser = GeneralParser::new(grammar, engine, starts, Alphabet::Tokens)?;
        let lexer = Lexer::of_rules(grammar);
        Ok(Self { grammar, lexer, scanners: Pool::default(), parser, quotes_are_optional: false })
    }

    /// The text is split at spaces, and then into the longest terminals.
    pub(super) fn of_words(
        grammar: &'a Grammar,
        engine: &'a Engine,
        starts: &[SymbolId],
    ) -> Result<Self, Stop> {
        let parser = GeneralParser::new(grammar, engine, starts, Alphabet::Tokens)?;
        let is_terminal =
            |&own: &SymbolId| matches!(grammar.kind(own), SymbolKind::Literal | SymbolKind::Token);
        let words =
            grammar.symbols().filter(is_terminal).map(|symbol| (grammar.name(symbol), symbol));
        // A terminal of several words is read whole, unless its first word is a terminal too.
        let is_word = |word| namesakes(grammar, word).next().is_some();
        let whole = words.filter(|(text, _)| {
            text.split_once(char::is_whitespace).is_none_or(|(first, _)| !is_word(first))
        });
        let lexer = Lexer::of_words(grammar, whole);
        Ok(Self { grammar, lexer, scanners: Pool::default(), parser, quotes_are_optional: true })
    }
}

/// The terminals that are spelt so, with quotes or without.
fn namesakes(grammar: &Grammar, word: &str) -> impl Iterator<Item = SymbolId> {
    let of_kind = |kind| grammar.find(kind, word).filter(|&symbol| grammar.kind(symbol) == kind);
    [SymbolKind::Literal, SymbolKind::Token].map(of_kind).into_iter().flatten()
}

impl Recogniser for TokenParser<'_> {
    fn read(&self, text: &str, detail: Detail, budget: &Budget) -> Result<Reading, Stop> {
        self.scanners.lend(|scanner| {
            let tokens = Tokens::new(&self.lexer, scanner, text, budget)?;
            let row = TokenRow { parser: self, tokens: &tokens };
            let fate = match self.parser.parse(&row, detail.tree, budget)? {
                Fate::Rejected(rejection) => {
                    let scan = Scan { program: &self.lexer.program, text, budget };
                    tokens.explain(rejection, &self.lexer, scanner, scan)?
                }
                other => other,
            };
            Ok(Reading { fate, tokens: if detail.tokens { tokens.listed() } else { Vec::new() } })
        })
    }
}

/// A position is the index of a visible token.
#[derive(Clone, Copy)]
struct TokenRow<'a> {
    parser: &'a TokenParser<'a>,
    tokens: &'a Tokens,
}

impl Row for TokenRow<'_> {
    fn letters<'a>(&'a self, map: &'a ProductionMap) -> impl Letters + 'a {
        TokenLetters {
            row: *self,
            map,
            end_token: self.parser.grammar.end_token(),
            terminals: FxHashMap::default(),
        }
    }

    fn letter(&self, position: u32) -> (Range<u32>, Option<NodeKind>) {
        self.tokens.letter(position)
    }
}

struct TokenLetters<'a> {
    row: TokenRow<'a>,
    map: &'a ProductionMap,
    end_token: Option<SymbolId>,
    terminals: FxHashMap<Option<SymbolId>, Vec<TerminalId>>,
}

impl Letters for TokenLetters<'_> {
    fn at(&mut self, position: u32) -> Option<(&[TerminalId], u32)> {
        let TokenRow { parser: &TokenParser { grammar, quotes_are_optional, .. }, tokens } =
            self.row;
        let Some(lexeme) = tokens.visible.get(position as usize) else {
            // Where the lexer gave up stands a letter that nothing matches.
            return tokens.failure.as_ref().map(|_| (&[][..], position + 1));
        };
        if lexeme.symbol.is_some() && lexeme.symbol == self.end_token {
            return None;
        }
        let terminals =
            self.terminals.entry(lexeme.symbol).or_insert_with(|| match lexeme.symbol {
                Some(symbol) if quotes_are_optional => namesakes(grammar, grammar.name(symbol))
                    .flat_map(|own| self.map.terminals_of_token(Some(own)))
                    .collect(),
                symbol => self.map.terminals_of_token(symbol),
            });
        Some((terminals, position + 1))
    }
}
