//! One definition of a name.

use super::{ExprId, ModeId, SymbolId};
use crate::source::Span;

/// What a rule's body is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layer {
    /// The grammar proper. In a format without a lexer, every rule.
    Syntax,
    /// The characters of a token.
    Token,
    /// Characters that tokens share, and that are no token by themselves.
    Fragment,
}

/// Who wrote a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Authorship {
    /// The author: it is listed and linted.
    Written,
    /// The format or a library, like ABNF's `DIGIT`: it is neither listed nor linted.
    Library,
    /// The author wrote the body but no name, as for a pattern or an instance of a template.
    /// It goes by its source text, and is linted but not listed.
    Inline,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rule {
    pub(crate) symbol: SymbolId,
    pub(crate) name_span: Span,
    pub(crate) body: ExprId,
    pub(crate) layer: Layer,
    pub(crate) authorship: Authorship,
    /// Adding to an earlier rule of this name is meant, so it is no `duplicate`.
    pub(crate) extends: bool,
    /// The lexer mode in which its token is matched.
    pub(crate) mode: ModeId,
    /// Of two tokens or derivations that match, the higher wins.
    pub(crate) priority: i32,
    pub(crate) atomicity: Atomicity,
    pub(crate) presence: Presence,
}

impl Rule {
    /// A rule of the grammar proper that the author wrote.
    pub(crate) fn new(symbol: SymbolId, name_span: Span, body: ExprId) -> Self {
        Self {
            symbol,
            name_span,
            body,
            layer: Layer::Syntax,
            authorship: Authorship::Written,
            extends: false,
            mode: ModeId::default(),
            priority: 0,
            atomicity: Atomicity::Inherited,
            presence: Presence::Shown,
        }
    }
}

/// Whether the engine skips implicit whitespace within a rule, and within those that it calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Atomicity {
    /// As in its caller.
    Inherited,
    /// It skips none, and the rules that it calls leave no node in the tree.
    Atomic,
    /// It skips none.
    Compound,
    /// It skips, whatever its caller does.
    NonAtomic,
}

/// Whether a match of a rule is a node of the engine's tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Presence {
    Shown,
    /// Unless it would have a single child.
    Branching,
    /// Its children take its place.
    Hidden,
}
