//! What came of one text, in the terms of the model. A range is of the text's bytes, and a span is
//! in the grammar.

use std::ops::Range;

use super::Tree;
use crate::model::{CharSet, SymbolId};
use crate::source::Span;

/// The bytes of one character. It is empty at the end.
pub(crate) fn character_at(text: &str, offset: u32) -> Range<u32> {
    offset..offset + text[offset as usize..].chars().next().map_or(0, char::len_utf8) as u32
}

/// What is wanted beside the verdict.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Detail {
    pub(crate) tokens: bool,
    pub(crate) tree: bool,
}

#[derive(Debug)]
pub(crate) struct Reading {
    pub(crate) fate: Fate,
    /// As far as they were read, if they were asked for and the grammar has any.
    pub(crate) tokens: Vec<Token>,
}

#[derive(Debug)]
pub(crate) enum Fate {
    /// With its tree, if that was asked for.
    Accepted(Option<Tree>),
    Rejected(Rejection),
    /// It rests on something that cannot be run.
    Open(Obstacle),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    /// `None` for one that no rule can name.
    pub(crate) symbol: Option<SymbolId>,
    pub(crate) range: Range<u32>,
    /// The parser does not see it.
    pub(crate) is_hidden: bool,
}

#[derive(Debug)]
pub(crate) struct Rejection {
    /// The first token or character with which no sentence goes on. It is empty at the end.
    pub(crate) at: Range<u32>,
    /// The token that this is, if it is one.
    pub(crate) found: Option<SymbolId>,
    /// Each with a use of it, those first that go on with a rule that has begun. One may come twice.
    pub(crate) expected: Vec<(Expected, Span)>,
    /// What stands before `at` is a sentence.
    pub(crate) could_end: bool,
    pub(crate) cause: Cause,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Expected {
    /// A token, or a rule that stands for its characters.
    Symbol(SymbolId),
    Character(CharSet),
    AnyToken,
    End,
}

/// Why a text is rejected, where there is more to say than what was expected.
#[derive(Debug)]
pub(crate) enum Cause {
    Syntax,
    /// No token starts here.
    NoToken,
    /// The lexer leaves a mode that it never entered, by the rule at this span.
    NoMode(Span),
    /// The token found is made by the rule at `winner`, although `needed` matches there too.
    Outmatched {
        winner: Span,
        needed: SymbolId,
        advantage: Advantage,
    },
    /// A token that was expected stands at `range`, but its rule hides it.
    Hidden {
        token: SymbolId,
        range: Range<u32>,
        rule: Span,
    },
    /// What stands at `range` matches the expression at `excluded`, of an `A - B`.
    Exception {
        range: Range<u32>,
        excluded: Span,
    },
    /// The alternative or repetition at `taken` matched `range` for good, so that `untried` had no turn.
    Order {
        range: Range<u32>,
        taken: Span,
        untried: Span,
    },
    /// The rules derive the text, but the parser settles a conflict between two of them the other way.
    Conflict {
        taken: Span,
        lost: Span,
    },
}

/// Why one token wins over another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Advantage {
    Longer,
    /// It matches as much, and comes first.
    Earlier,
    Priority,
    /// The other is not in the mode that the lexer is in.
    Mode,
}

#[derive(Debug)]
pub(crate) struct Obstacle {
    /// Where the text meets it, if that is known.
    pub(crate) at: Option<Range<u32>>,
    pub(crate) span: Span,
    /// It completes "the verdict rests on …".
    pub(crate) what: &'static str,
}
