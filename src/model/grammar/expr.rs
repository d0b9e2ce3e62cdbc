//! The nodes of a rule's body.

use super::{ExprId, ListId, RepeatId, SymbolId};

/// A node of a body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Expr<'a> {
    Symbol(SymbolId),
    /// With no parts, the empty string.
    Sequence(&'a [ExprId]),
    /// With no parts, nothing at all.
    Choice(&'a [ExprId]),
    Repeat(Repeat),
    /// `A - B`: what `body` matches and `excluded` does not.
    Except {
        body: ExprId,
        excluded: ExprId,
    },
    /// Tries an expression at this position, and consumes nothing.
    Lookaround(ExprId, Look),
    ZeroWidth(ZeroWidth),
    /// Uses a name without trying it, as `~X` does. It consumes nothing.
    Mention(SymbolId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Repeat {
    pub(crate) body: ExprId,
    pub(crate) min: u64,
    /// `None` is no upper limit.
    pub(crate) max: Option<u64>,
}

/// Which way a lookaround looks, and whether it must find its expression there or must not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Look {
    Ahead,
    NotAhead,
    Behind,
    NotBehind,
}

/// What stands at a position in a body, has no parts, and consumes nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ZeroWidth {
    /// Code that must hold.
    Predicate,
    /// Code that runs, and has no say in how the text is parsed.
    Action,
    /// Code that an LR parser runs by reducing an empty rule of its own.
    MidRuleAction,
    /// Something said about the alternative, such as `%prec`. Its marks tell what.
    Annotation,
    Anchor(Anchor),
    /// pest's `DROP`, which fails on an empty stack.
    Drop,
}

/// A position that the input must be at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Anchor {
    Start,
    End,
    LineStart,
    LineEnd,
    /// At the end, or before a line break that is the last character, as Python's `$` is.
    LastLineEnd,
    WordBoundary,
    NoWordBoundary,
    WordStart,
    WordEnd,
}

/// [`Expr`] as it is stored, in eight bytes.
#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    Symbol(SymbolId),
    Sequence(ListId),
    Choice(ListId),
    Repeat(RepeatId),
    /// A list of what is excluded and then the body.
    Except(ListId),
    Lookaround(ExprId, Look),
    ZeroWidth(ZeroWidth),
    Mention(SymbolId),
}
