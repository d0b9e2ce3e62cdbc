//! The grammar's own words for its symbols, and for what a text lacks.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::reading::{Cause, Expected, Rejection};
use crate::base::limits;
use crate::base::text::{clipped, quoted, shortened};
use crate::model::{Authorship, CharSet, Expr, ExprId, Grammar, SymbolId, SymbolKind};
use crate::source::{Sources, Span};

/// More characters than this go by the name of their rule, or are merged into one class.
const SPELT_OUT: usize = 4;

/// More than this many tokens are told by their rules, where that can be done.
pub(super) const MANY_WORDS: usize = 8;

pub(crate) struct Vocabulary<'a> {
    pub(super) grammar: &'a Grammar,
    sources: &'a Sources,
    /// The rules are over characters, and not tokens.
    pub(super) is_of_characters: bool,
    /// Made when a rejection first needs it.
    spellings: OnceLock<FxHashMap<Span, Spelling>>,
}

/// The symbols that one string or class of the source has become.
#[derive(Default)]
struct Spelling {
    symbols: Vec<SymbolId>,
    /// The name of the rule that it is in, if that only lists many characters or symbols.
    class: Option<Span>,
}

/// Something that could stand where a text is rejected.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Word {
    Name(String),
    Characters(CharSet),
}

impl<'a> Vocabulary<'a> {
    pub(crate) fn new(grammar: &'a Grammar, sources: &'a Sources, is_of_characters: bool) -> Self {
        Self { grammar, sources, is_of_characters, spellings: OnceLock::new() }
    }

    /// A literal has quotes.
    pub(super) fn name(&self, symbol: SymbolId) -> String {
        match self.grammar.kind(symbol) {
            SymbolKind::Literal => quoted(self.grammar.name(symbol)),
            _ => self.grammar.name(symbol).into(),
        }
    }

    /// A rule, or else the text at a span, with the line and the column of that span.
    pub(super) fn part(&self, rule: Option<SymbolId>, span: Span) -> String {
        let file = self.sources.file_of(span);
        let (line, column) = file.position(file.range(span).start);
        format!(
            "{} at {line}:{column}",
            rule.map_or_else(|| self.source(span), |own| self.name(own))
        )
    }

    /// Where a symbol is defined, if the author did that.
    pub(super) fn definition(&self, symbol: SymbolId) -> Option<Span> {
        let rule = &self.grammar.rules[*self.grammar.rules_of(symbol).first()?];
        (rule.authorship != Authorship::Library).then_some(rule.name_span)
    }

    /// Each thing that was expected, once, with a place where the grammar asks for it.
    /// `before` is the text up to the rejection.
    pub(super) fn expected(&self, rejection: &Rejection, before: &str) -> Vec<(String, Span)> {
        let mut words = self.words(rejection, before, false);
        if words.len() > MANY_WORDS {
            words = self.words(rejection, before, true);
        }
        merge_characters(&mut words);
        let spell = |(word, span)| match word {
            Word::Name(name) => (clipped(&name).into(), span),
            Word::Characters(set) => (clipped(&spelt(&set)).into(), span),
        };
        let end = rejection.expected.iter().find(|(own, _)| *own == Expected::End);
        let end = end.map(|&(_, span)| span).or(rejection.could_end.then(Span::default));
        let end = end.map(|span| ("the end of the text".into(), span));
        words.into_iter().map(spell).chain(end).collect()
    }

    /// With `groups_tokens`, a rule that lists many tokens stands for them.
    fn words(&self, rejection: &Rejection, before: &str, groups_tokens: bool) -> Vec<(Word, Span)> {
        let is_loser = |expected: &Expected| matches!(rejection.cause, Cause::Outmatched { needed, .. } if *expected == Expected::Symbol(needed));
        let mut all = Vec::from_iter(&rejection.expected);
        // The token that the lexer passed over is the point of the message.
        all.sort_by_key(|(own, _)| !is_loser(own));
        let (mut symbols, mut seen) = (FxHashSet::default(), FxHashSet::default());
        let word = |&(ref expected, span): &(Expected, Span)| match expected {
            Expected::Symbol(symbol) if !symbols.insert(*symbol) => None,
            Expected::Symbol(symbol) => {
                let is_grouped = groups_tokens && !is_loser(expected);
                let group = is_grouped.then(|| self.class_of(span)).flatten();
                group.or_else(|| Some((Word::Name(self.as_used(*symbol, span)), span)))
            }
            Expected::Character(set) => Some(self.character(set, span, before)),
            Expected::AnyToken => Some((Word::Name(self.source(span)), span)),
            Expected::End => None,
        };
        all.into_iter().filter_map(word).filter(|(word, _)| seen.insert(word.clone())).collect()
    }

    fn spelling(&self, span: Span) -> Option<&Spelling> {
        self.spellings.get_or_init(|| spellings(self.grammar)).get(&span)
    }

    /// The rule that lists many characters or symbols, if what stands at `span` is one of those.
    fn class_of(&self, span: Span) -> Option<(Word, Span)> {
        let name = self.spelling(span)?.class?;
        Some((Word::Name(self.source(name)), name))
    }

    fn source(&self, span: Span) -> String {
        shortened(self.sources.text(span))
    }

    /// A token as a rule writes it, which may be by its text.
    fn as_used(&self, symbol: SymbolId, span: Span) -> String {
        let written = self.sources.text(span);
        let is_quoted = written.len() > 2
            && ['\'', '"']
                .iter()
                .any(|&quote| written.starts_with(quote) && written.ends_with(quote));
        if is_quoted { written.into() } else { self.name(symbol) }
    }

    /// The word for a character that the grammar asks for at `span`, and the place to show for it.
    fn character(&self, set: &CharSet, span: Span, before: &str) -> (Word, Span) {
        let written = self.source(span);
        let is_name = written.starts_with(char::is_alphabetic)
            && written.chars().all(|own| own.is_alphanumeric() || own == '_');
        let spelling = self.spelling(span);
        if let Some(rest) = spelling.and_then(|own| self.rest_of(&own.symbols, set, before)) {
            (Word::Name(quoted(&rest)), span)
        } else if let Some(class) = self.class_of(span) {
            class
        } else if is_name || set.to_string().len() > limits::QUOTED_CHARS {
            (Word::Name(written), span)
        } else {
            (Word::Characters(set.clone()), span)
        }
    }

    /// What is left of a string of several characters, if the text tells where `set` is in it.
    fn rest_of(&self, symbols: &[SymbolId], set: &CharSet, before: &str) -> Option<String> {
        let letters = |&symbol: &SymbolId| match self.grammar.kind(symbol) {
            SymbolKind::Literal => {
                Vec::from_iter(self.grammar.name(symbol).chars().map(CharSet::of))
            }
            _ => Vec::from_iter(self.grammar.class(symbol).cloned()),
        };
        let string = Vec::from_iter(symbols.iter().flat_map(letters).take(limits::NAME_CHARS));
        let is_next = |&done: &usize| {
            let mut read = before.chars().rev();
            string[done] == *set
                && string[..done]
                    .iter()
                    .rev()
                    .all(|own| read.next().is_some_and(|c| own.contains(c)))
        };
        let mut places = (0..string.len()).filter(is_next);
        let rest = &string[places.next().filter(|_| places.next().is_none())?..];
        rest.iter().map(letter).collect::<Option<String>>().filter(|_| rest.len() > 1)
    }
}

/// The one character of a set, or the small one if it has both cases.
fn letter(set: &CharSet) -> Option<char> {
    let mut characters = set.chars();
    match (characters.next()?, characters.next(), characters.next()) {
        (only, None, _) => Some(only),
        (capital, Some(small), None) if capital.to_lowercase().eq([small]) => Some(small),
        _ => None,
    }
}

fn spelt(set: &CharSet) -> String {
    match letter(set) {
        Some(only) => quoted(&only.to_string()),
        None if *set == CharSet::any() => "any character".into(),
        None => set.to_string(),
    }
}

/// Puts one class in the place of the first of many characters.
fn merge_characters(words: &mut Vec<(Word, Span)>) {
    let sets = words.iter().filter_map(|(word, _)| match word {
        Word::Characters(set) => Some(set),
        Word::Name(_) => None,
    });
    if sets.clone().count() <= SPELT_OUT {
        return;
    }
    let mut merged = Some(CharSet::new(sets.flat_map(CharSet::ranges).copied()));
    words.retain_mut(|(word, _)| match word {
        Word::Characters(set) => merged.take().map(|all| *set = all).is_some(),
        Word::Name(_) => true,
    });
}

fn spellings(grammar: &Grammar) -> FxHashMap<Span, Spelling> {
    let mut all: FxHashMap<Span, Spelling> = FxHashMap::default();
    let size = |expr: ExprId| match grammar.expr(expr) {
        Expr::Symbol(symbol) => Some(grammar.characters(symbol).map_or(1, |set| set.len())),
        _ => None,
    };
    let mut stack = Vec::new();
    for rule in grammar.rules.values().iter().filter(|rule| rule.authorship == Authorship::Written)
    {
        let members: Option<u64> = grammar.alternatives(rule.body).map(size).sum();
        let class = members.filter(|&count| count > SPELT_OUT as u64).map(|_| rule.name_span);
        grammar.walk(rule.body, &mut stack, |expr| {
            if let Expr::Symbol(symbol) = grammar.expr(expr) {
                let spelling = all.entry(grammar.span(expr)).or_default();
                spelling.symbols.push(symbol);
                spelling.class = class;
            }
        });
    }
    all
}
