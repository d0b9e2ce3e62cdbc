//! Which spellings are the same symbol, and which symbols are tokens.

use pest::iterators::Pair;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Rule;
use super::properties::Properties;
use crate::base::text::code;
use crate::model::{Grammar, GrammarBuilder, Named, Start, SymbolId, SymbolKind};
use crate::read::Reading;
use crate::read::pasted::LookAlike;
use crate::source::Span;
use crate::source::finding::Finding;

/// The tokens that need no declaration. A grammar may take the last two names for itself.
const PREDEFINED: [&str; 4] = ["error", "YYerror", "YYEOF", "YYUNDEF"];

#[derive(Default)]
pub(super) struct Symbols {
    pub(super) grammar: GrammarBuilder,
    /// The strings, each with its text. `"+"` is not the token `'+'`, so a string goes by its
    /// spelling, quotes included, until the end shows whether its text is free.
    strings: Vec<(SymbolId, String)>,
    tokens_by_string: FxHashMap<SymbolId, SymbolId>,
    tokens_with_string: FxHashSet<SymbolId>,
    starts: Vec<(SymbolId, Span)>,
    pub(super) properties: Properties,
}

impl Symbols {
    fn kind(&self, symbol: SymbolId) -> SymbolKind {
        self.grammar.so_far().kind(symbol)
    }

    /// The symbol that a name, a character or a string stands for.
    #[inline]
    pub(super) fn symbol(
        &mut self,
        token: &Pair<'_, Rule>,
        span: Span,
        reading: &mut Reading,
    ) -> SymbolId {
        match token.as_rule() {
            Rule::character => self.character(token.as_str(), span, reading),
            Rule::string => self.string(token.as_str(), span, reading),
            _ => self.grammar.name(token.as_str()),
        }
    }

    fn character(&mut self, spelling: &str, span: Span, reading: &mut Reading) -> SymbolId {
        let Some(text) = unquote(spelling, span, &mut reading.findings) else {
            return self.grammar.literal(spelling);
        };
        if text.chars().count() != 1 {
            let finding = Finding::syntax(span, "single quotes must hold exactly one character");
            reading.report(match text.as_str() {
                "" => finding.help("write `%empty` to match nothing"),
                _ => finding.help("a longer token takes double quotes"),
            });
        }
        if text.chars().count() == 1 && !spelling.is_ascii() {
            let (what, help) = match text.chars().find_map(LookAlike::of) {
                Some(pasted) => (format!("the {}", pasted.name()), pasted.advice()),
                None => (code(&text), "a longer token takes double quotes".into()),
            };
            let message = format!("single quotes hold one byte, and {what} is more");
            reading.report(Finding::refused(span, message).help(help));
        }
        self.grammar.literal(&text)
    }

    fn string(&mut self, spelling: &str, span: Span, reading: &mut Reading) -> SymbolId {
        let known = self.grammar.so_far().symbol_count();
        let string = self.grammar.literal(spelling);
        if self.grammar.so_far().symbol_count() > known {
            self.strings
                .extend(unquote(spelling, span, &mut reading.findings).map(|text| (string, text)));
        }
        string
    }

    /// As [`Self::symbol`], in a place that makes it a token.
    pub(super) fn token(
        &mut self,
        token: &Pair<'_, Rule>,
        span: Span,
        reading: &mut Reading,
    ) -> SymbolId {
        let symbol = self.symbol(token, span, reading);
        if self.kind(symbol) == SymbolKind::Variable {
            let message = format!("{} has rules, so it cannot be a token", code(token.as_str()));
            reading.report(Finding::syntax(span, message).subject(token.as_str()));
        }
        if token.as_rule() == Rule::name && self.kind(symbol) == SymbolKind::Undefined {
            check_spelling(token.as_str(), span, reading);
        }
        self.grammar.declare_token(symbol);
        symbol
    }

    /// The symbol for a spelling, if there is one so far.
    pub(super) fn find(&self, spelling: &str) -> Option<SymbolId> {
        let grammar = self.grammar.so_far();
        match spelling.as_bytes().first()? {
            b'"' => grammar.find(SymbolKind::Literal, spelling),
            b'\'' => {
                let text = unquote(spelling, Span::default(), &mut Vec::new())?;
                grammar.find(SymbolKind::Literal, &text)
            }
            _ => grammar.find(SymbolKind::Variable, spelling),
        }
    }

    /// The token that a string is another name for, or else the symbol itself.
    pub(super) fn unaliased(&self, symbol: SymbolId) -> SymbolId {
        self.tokens_by_string.get(&symbol).copied().unwrap_or(symbol)
    }

    pub(super) fn named(&self, symbol: SymbolId, span: Span) -> Named {
        let text = self.grammar.so_far().name(symbol).into();
        Named { text, is_literal: self.kind(symbol) == SymbolKind::Literal, span }
    }

    /// The symbol that a rule is about to define.
    pub(super) fn head(&mut self, name: &str, span: Span, reading: &mut Reading) -> SymbolId {
        let symbol = self.grammar.name(name);
        if self.kind(symbol) == SymbolKind::Token || is_error_token(name) {
            let message = format!("{} is a token, so it cannot have rules", code(name));
            reading.report(Finding::syntax(span, message).subject(name));
        }
        check_spelling(name, span, reading);
        symbol
    }

    /// As in Bison, a string names one token and a token has one string: later claims are void.
    pub(super) fn alias(&mut self, string: SymbolId, token: SymbolId) {
        if !self.tokens_by_string.contains_key(&string) && self.tokens_with_string.insert(token) {
            self.tokens_by_string.insert(string, token);
        }
    }

    pub(super) fn add_start(&mut self, token: &Pair<'_, Rule>, span: Span, reading: &mut Reading) {
        let symbol = self.symbol(token, span, reading);
        self.starts.push((symbol, span));
    }

    pub(super) fn finish(mut self, reading: &mut Reading) -> Grammar {
        self.declare_predefined();
        if reading.is_spoilt() {
            reading.findings.retain(Finding::spoils_model);
        } else {
            self.check_properties(reading);
        }
        self.resolve_strings();
        self.set_start(reading);
        self.grammar.declarations().end_token.get_or_insert(Named::name("YYEOF", Span::default()));
        self.grammar.finish()
    }

    fn declare_predefined(&mut self) {
        let used = PREDEFINED.map(|name| self.grammar.so_far().find(SymbolKind::Token, name));
        used.into_iter().flatten().for_each(|symbol| self.grammar.declare_token(symbol));
        if let [Some(error), Some(other_name), ..] = used {
            self.grammar.alias(other_name, error);
        }
    }

    fn resolve_strings(&mut self) {
        for (string, text) in &self.strings {
            let is_free = self.grammar.so_far().find(SymbolKind::Literal, text).is_none();
            let plain = if is_free { self.grammar.literal(text) } else { *string };
            let token = self.tokens_by_string.get(string).copied().unwrap_or(plain);
            if is_free && token != plain {
                self.grammar.spell(text, token);
            }
            for alias in [*string, plain].into_iter().filter(|&alias| alias != token) {
                self.grammar.alias(alias, token);
            }
        }
    }

    fn set_start(&mut self, reading: &mut Reading) {
        let mut seen = FxHashSet::default();
        self.starts.retain(|&(symbol, _)| seen.insert(symbol));
        for &(symbol, span) in &self.starts {
            if !matches!(self.kind(symbol), SymbolKind::Variable | SymbolKind::Undefined) {
                let name = code(reading.sources.text(span));
                let message = format!("{name} is a token, so it cannot be the start");
                reading.report(Finding::syntax(span, message));
            }
            // This gives an undefined start a place to be reported at.
            self.grammar.mention(symbol, span);
        }
        let starts: Vec<SymbolId> = self.starts.iter().map(|&(symbol, _)| symbol).collect();
        let first = self.grammar.so_far().rules.values().first().map(|rule| rule.symbol);
        if !starts.is_empty() {
            self.grammar.set_start(Start::Declared(starts));
        } else if let Some(first) = first {
            self.grammar.imply_start(first);
        }
    }
}

pub(super) fn is_error_token(name: &str) -> bool {
    PREDEFINED[..2].contains(&name)
}

fn check_spelling(name: &str, span: Span, reading: &mut Reading) {
    if name.bytes().any(|byte| byte == b'$' || !byte.is_ascii()) {
        let message = "Bison takes only ASCII letters, digits, `_`, `.` and `-` in a name";
        reading.report(Finding::refused(span, message).subject(name));
    }
}

/// The text between the quotes of `spelling`, with C's escapes decoded. A bad one is reported.
fn unquote(spelling: &str, span: Span, findings: &mut Vec<Finding>) -> Option<String> {
    let mut text = String::new();
    let mut rest = &spelling[1..spelling.len() - 1];
    while let Some((plain, escaped)) = rest.split_once('\\') {
        let Some((character, after)) = unescape(escaped) else {
            let escape: String = std::iter::once('\\').chain(escaped.chars().take(1)).collect();
            let message = format!("{} starts no valid escape here", code(&escape));
            findings.push(Finding::syntax(span, message));
            return None;
        };
        if !matches!(u32::from(character), 1..=255) {
            findings.push(Finding::refused(span, "an escape must be a number from 1 to 255"));
        }
        text.push_str(plain);
        text.push(character);
        rest = after;
    }
    Some(text + rest)
}

/// The character of the escape that `text` continues after its backslash, and the text after it.
fn unescape(text: &str) -> Option<(char, &str)> {
    let letter = text.chars().next()?;
    let rest = &text[letter.len_utf8()..];
    let character = match letter {
        '0'..='7' => return numbered(text, 8, 1, 3),
        'x' => return numbered(rest, 16, 1, usize::MAX),
        'u' => return numbered(rest, 16, 4, 4),
        'U' => return numbered(rest, 16, 8, 8),
        'a' => '\x07',
        'b' => '\x08',
        'f' => '\x0c',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'v' => '\x0b',
        '"' | '\'' | '?' | '\\' => letter,
        _ => return None,
    };
    Some((character, rest))
}

fn numbered(text: &str, radix: u32, fewest: usize, most: usize) -> Option<(char, &str)> {
    let length = text.chars().take(most).take_while(|digit| digit.is_digit(radix)).count();
    let (digits, rest) = text.split_at(length);
    let point = u32::from_str_radix(digits, radix).ok().filter(|_| length >= fewest)?;
    Some((char::from_u32(point)?, rest))
}
