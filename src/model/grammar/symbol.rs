//! What a name or a terminal is.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SymbolKind {
    /// A name with rules over tokens, or over characters in a format that has no tokens.
    Variable,
    /// A name with lexical rules: one token to a variable, and its characters to another like it.
    Lexical,
    /// A name that is declared to be a terminal.
    Token,
    /// A name that is neither defined nor declared.
    Undefined,
    /// One terminal that the source spells out: a quoted token, or a single character.
    Literal,
    /// Any one character of a set.
    Class,
    /// One terminal of which only the source's words are known, such as prose or a wildcard.
    Opaque,
}

impl SymbolKind {
    /// Kinds in different spaces may share a spelling.
    pub(super) fn space(self) -> u8 {
        match self {
            Self::Variable | Self::Lexical | Self::Token | Self::Undefined => 0,
            Self::Literal => 1,
            Self::Class => 2,
            Self::Opaque => 3,
        }
    }

    pub(crate) fn has_rules(self) -> bool {
        matches!(self, Self::Variable | Self::Lexical)
    }
}
