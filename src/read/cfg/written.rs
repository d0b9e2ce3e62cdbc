//! A file as runs of tokens, between the two passes.

use super::spelling;
use crate::source::{Sources, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::read) enum Language {
    Cfg,
    Cg,
}

/// Whose way of splitting the text into tokens is followed, where they differ.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::read) enum Convention {
    Native,
    /// A quote is never a prime.
    Nltk,
    /// A dot closes a rule, and a name without a rule is a terminal.
    Grammophone,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// Bare text, which may be several symbols.
    Word,
    Quoted,
    Angled,
    /// The `^3` after a symbol.
    Count,
    /// An arrow or a bar.
    Separator,
}

#[derive(Clone, Copy)]
pub(in crate::read) struct Token {
    pub(super) kind: Kind,
    pub(super) span: Span,
}

/// From the first token to the last.
pub(super) fn span_of(tokens: &[Token]) -> Option<Span> {
    Some(tokens.first()?.span.to(tokens.last()?.span))
}

#[derive(Clone, Copy)]
pub(in crate::read) struct WrittenRule<'a> {
    pub(in crate::read) left: &'a [Token],
    /// From the arrow on.
    pub(super) right: &'a [Token],
}

impl<'a> WrittenRule<'a> {
    fn new(tokens: &'a [Token]) -> Self {
        let arrow = tokens.iter().position(|token| token.kind == Kind::Separator);
        let (left, right) = tokens.split_at(arrow.unwrap_or(tokens.len()));
        Self { left, right }
    }

    /// The left side, or the arrow where that is empty.
    pub(in crate::read) fn left_span(self) -> Span {
        span_of(self.left).unwrap_or_else(|| self.right[0].span)
    }

    /// Each alternative with its span. An empty one has that of the bar beside it.
    pub(in crate::read) fn alternatives(self) -> impl Iterator<Item = (&'a [Token], Span)> {
        let mut at = 0;
        self.right.chunk_by(|_, next| next.kind != Kind::Separator).map(move |chunk| {
            let bar = if at == 0 { self.right.get(1) } else { None };
            at += chunk.len();
            (&chunk[1..], span_of(&chunk[1..]).unwrap_or(bar.unwrap_or(&chunk[0]).span))
        })
    }
}

/// All the files of one grammar, before any word has a meaning.
pub(in crate::read) struct Written {
    pub(super) language: Language,
    pub(super) convention: Convention,
    sources: Sources,
    /// The tokens of all rules, and the index at which each rule begins.
    pub(super) tokens: Vec<Token>,
    pub(super) rule_starts: Vec<usize>,
    /// The operands of `%start` and of `%token`.
    pub(super) start: Option<Vec<Token>>,
    pub(super) declared: Vec<Token>,
    /// What `%compact` or `%words` says.
    pub(super) compact: Option<bool>,
}

impl Written {
    pub(super) fn new(language: Language, convention: Convention, sources: Sources) -> Self {
        Self {
            language,
            convention,
            sources,
            tokens: Vec::new(),
            rule_starts: Vec::new(),
            start: None,
            declared: Vec::new(),
            compact: None,
        }
    }

    #[inline]
    pub(in crate::read) fn text(&self, span: Span) -> &str {
        self.sources.text(span)
    }

    pub(in crate::read) fn rules(&self) -> impl Iterator<Item = WrittenRule<'_>> {
        let ends = self.rule_starts.iter().copied().skip(1).chain([self.tokens.len()]);
        let bounds = self.rule_starts.iter().zip(ends);
        bounds.map(|(&start, end)| WrittenRule::new(&self.tokens[start..end]))
    }

    /// Whether some left side is anything but one copy of one variable.
    pub(in crate::read) fn is_net(&self) -> bool {
        let is_variable = |token: &Token| match token.kind {
            Kind::Word => !spelling::is_empty_mark(&spelling::plain(self.text(token.span))),
            kind => kind == Kind::Angled,
        };
        let is_one = |token: &Token| {
            token.kind == Kind::Count && spelling::digits(self.text(token.span)).parse() == Ok(1u64)
        };
        self.language == Language::Cg
            && !self.rules().all(|rule| match rule.left {
                [only] => is_variable(only),
                [only, count] => is_variable(only) && is_one(count),
                _ => false,
            })
    }
}
