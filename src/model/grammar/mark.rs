//! What an engine does at a node of a body, beyond matching its shape.

use super::{Associativity, ExprId, Named, Precedence};
use crate::model::CharSet;
use crate::source::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Marked {
    pub(crate) expr: ExprId,
    pub(crate) mark: Mark,
    /// The words or the sign that say so.
    pub(crate) span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    /// On a choice: the first alternative that matches is kept, and never given up.
    Ordered,
    /// On a sequence: it is written with a sign between its parts, at which white space may be skipped.
    Chained,
    /// On a repetition: it takes all that it can, and gives nothing back.
    Possessive,
    /// On a repetition: it takes as little as lets the rest match.
    Lazy,
    /// On a repetition: of several parses of one text, that with the fewest copies is taken.
    FewestCopies,
    /// On the body of a token: it ends as soon as it matches.
    Shortest,
    /// What this matched first is kept, as in a pattern's `(?>…)`.
    Committed,

    /// How an LR parser or ANTLR ranks this against its rivals.
    Precedence(Precedence),
    Associativity(Associativity),
    /// How a GLR parser ranks this against another parse of the same text.
    DynamicPrecedence(i64),
    /// A GLR parser keeps this beside another parse of the same text.
    Merged,
    /// The number of conflicts that this is meant to be in.
    ExpectedShiftReduce(u64),
    ExpectedReduceReduce(u64),

    /// On an alternative of a token: what the lexer does when it has matched.
    Command(Command),
    /// Nothing may be skipped before this token.
    Immediate,
    /// How the lexer ranks this token, or this part of one, against others that match.
    LexicalPrecedence(i64),
    /// Which set of [`Declarations::reserved`](super::Declarations) holds here, in place of the first.
    Reserved(Box<str>),

    /// What this matches goes on the stack.
    Push,
    /// On an empty sequence: this text goes on the stack.
    PushLiteral(Box<str>),
    /// What this matches is remembered under a number, for a back-reference.
    Capture(u32),
    /// The node only holds the place of this, which has no shape of its own.
    StandsFor(StandIn),
    /// On one character: those that the engine takes here, where its symbol has others.
    Matches(CharSet),
    /// The engine matches less here than the node does, or in another way. The reader owns up to it.
    Inexact,

    /// The name of this node in the engine's tree.
    Alias(Box<str>),
    /// The text of the literal that this node passes for in the engine's tree.
    LiteralAlias(Box<str>),
    /// The name by which its parent knows this node in the engine's tree.
    Field(Box<str>),
}

impl Mark {
    /// Whether the shape of a node in a pattern matches all that the node does, and perhaps more.
    pub(crate) fn narrows_shape(&self) -> bool {
        matches!(self, Self::Possessive | Self::Committed | Self::StandsFor(_) | Self::Inexact)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Command {
    Skip,
    /// The text becomes the start of the next token.
    More,
    Type(Named),
    /// By its name or its number.
    Channel(Named),
    Mode(Named),
    PushMode(Named),
    PopMode,
}

/// Text or a token that depends on more than the rules.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum StandIn {
    /// Any one token but these.
    AnyToken(Vec<Named>),
    /// One token of a language model's vocabulary.
    ModelToken,
    /// What the [`Mark::Capture`] of this number matched.
    BackReference(u32),
    /// The text on top of the stack, which it may take off.
    StackTop { pops: bool },
    /// All the stack from the top down, which it may take off.
    WholeStack { pops: bool },
    /// A part of the stack from the bottom up. A negative index counts from the top.
    StackSlice { start: i32, end: Option<i32> },
}
