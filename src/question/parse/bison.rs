//! Bison's grammars, which have no lexer, so that a text names their tokens.

#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use super::tables::{Next, TableParser, TokenSource};
use super::{Detail, Reading, Recogniser, Token};
use crate::base::budget::{Budget, Stop};
use crate::grammar::lr::StateId;
use crate::model::{Grammar, SymbolId, SymbolKind};
use crate::translate::text::LrGrammar;

pub(super) struct BisonParser<'a> {
    parser: TableParser<'a>,
    /// The ways to write each token.
    spellings: FxHashMap<String, SymbolId>,
    longest: usize,
}

impl<'a> BisonParser<'a> {
    pub(super) fn new(
        grammar: &'a Grammar,
        starts: &[SymbolId],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let own = LrGrammar::of_bison(grammar, starts, budget)?;
        let spellings = spellings(grammar);
        let longest = spellings.keys().map(String::len).max().unwrap_or(0);
        Ok(Self { parser: TableParser::new(grammar, own), spellings, longest })
    }
}

/// A literal may have either quotes or none, as far as that names no other token.
fn spellings(grammar: &Grammar) -> FxHashMap<String, SymbolId> {
    let of_kind = |kind| {
        let names = grammar.symbols().map(|symbol| grammar.name(symbol));
        let found = names.filter_map(move |name| Some((name, grammar.find(kind, name)?)));
        found.filter(|&(_, own)| {
            matches!(grammar.kind(own), SymbolKind::Token | SymbolKind::Literal)
        })
    };
    let mut spellings = FxHashMap::default();
    for (text, token) in of_kind(SymbolKind::Literal) {
        for quote in ['\'', '"'] {
            let escaped = String::from_iter(text.chars().map(|own| escape(own, quote)));
            spellings.extend([text, &escaped].map(|own| (format!("{quote}{own}{quote}"), token)));
        }
    }
    let bare = of_kind(SymbolKind::Literal).chain(of_kind(SymbolKind::Token));
    spellings.extend(bare.map(|(text, token)| (text.into(), token)));
    spellings
}

/// As C writes a character between these quotes.
fn escape(character: char, quote: char) -> String {
    match "\x07\x08\t\n\x0b\x0c\r".find(character) {
        Some(index) => format!("\\{}", &"abtnvfr"[index..=index]),
        None if character == quote || character == '\\' => format!("\\{character}"),
        None if character.is_ascii_control() => format!("\\{:o}", u32::from(character)),
        None => character.into(),
    }
}

impl Recogniser for BisonParser<'_> {
    fn read(&self, text: &str, detail: Detail, budget: &Budget) -> Result<Reading, Stop> {
        let mut words = Words { parser: self, text, budget };
        self.parser.read(&mut words, text.len() as u32, detail, budget)
    }
}

struct Words<'a> {
    parser: &'a BisonParser<'a>,
    text: &'a str,
    budget: &'a Budget,
}

impl TokenSource for Words<'_> {
    /// The longest spelling that splits no name, and that has no space outside quotes.
    fn at(&mut self, start: u32, _: Option<StateId>) -> Result<Next, Stop> {
        let rest = self.text[start as usize..].trim_start();
        let Some(first) = rest.chars().next() else { return Ok(Next::End) };
        let start = (self.text.len() - rest.len()) as u32;
        let is_in_name = |own: char| own.is_alphanumeric() || own == '_';
        let mut found = None;
        for (index, last) in rest.char_indices().take(self.parser.longest) {
            if last.is_whitespace() && !matches!(first, '\'' | '"') {
                break;
            }
            self.budget.spend(1 + index / 8)?;
            let (word, after) = rest.split_at(index + last.len_utf8());
            if !(is_in_name(last) && after.starts_with(is_in_name)) {
                found = self.parser.spellings.get(word).map(|&own| (own, word)).or(found);
            }
        }
        let range = |word: &str| start..start + word.len() as u32;
        Ok(match found {
            Some((symbol, word)) => {
                Next::Token(Token { symbol: Some(symbol), range: range(word), is_hidden: false })
            }
            None => Next::Stray(range(rest.split(char::is_whitespace).next().unwrap_or(rest))),
        })
    }
}
