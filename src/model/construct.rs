//! The things that a source can say and a net cannot.

/// A kind of thing in a model that its net only approximates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Construct {
    OrderedChoice,
    PossessiveRepetition,
    LazyRepetition,
    Lookaround,
    Anchor,
    Predicate,
    Exception,
    Stack,
    BackReference,
    AnyToken,
    ModelToken,
    NonAssociativity,
    ImplicitWhitespace,
    /// Tokens that the lexer drops, or hides from the parser.
    SkippedTokens,
}
