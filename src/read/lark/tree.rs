//! One grammar as it is written. Nearly every piece of text in it is a span.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::refusals::Refusal;
use crate::model::Presence;
use crate::source::Span;

#[derive(Default)]
pub(super) struct Module {
    pub(super) definitions: Vec<Definition>,
    pub(super) imports: Vec<Import>,
    pub(super) ignored: Vec<Node>,
    pub(super) declared: Vec<Span>,
    /// The options that `%llguidance` turns on.
    pub(super) switches: BTreeSet<&'static str>,
    /// The grammars in its `%lark { … }`.
    pub(super) nested: Vec<Arc<Module>>,
    /// The first piece of syntax that only llguidance has.
    pub(super) extension: Option<Span>,
    /// They wait until the engine is known.
    pub(super) refusals: Vec<Refusal>,
}

pub(super) struct Definition {
    pub(super) mode: Mode,
    pub(super) name: Span,
    /// Those of a template.
    pub(super) parameters: Vec<Span>,
    pub(super) priority: i32,
    pub(super) presence: Presence,
    /// It has the prefix `!`.
    pub(super) keeps_tokens: bool,
    /// It has an alias or `[…]`, by which Lark tells apart expansions that are otherwise the same.
    pub(super) can_collide: bool,
    /// It takes a number, as in `name::_`.
    pub(super) is_parametric: bool,
    /// Its body depends on that number.
    pub(super) reads_parameter: bool,
    pub(super) lexeme: Option<Lexeme>,
    pub(super) body: Node,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Define,
    Extend,
    Override,
}

/// The attributes that make one token of a rule's body.
#[derive(Default)]
pub(super) struct Lexeme {
    pub(super) span: Span,
    pub(super) is_lazy: bool,
    /// What ends the token, and is part of it.
    pub(super) suffix: Option<Node>,
    /// What ends the token, and is left for the next.
    pub(super) stop: Option<Node>,
    pub(super) max_tokens: Option<u64>,
}

impl Lexeme {
    pub(super) fn has_end(&self) -> bool {
        self.is_lazy || self.suffix.is_some() || self.stop.is_some()
    }
}

/// One `%import`.
pub(super) struct Import {
    pub(super) path: Vec<String>,
    pub(super) is_relative: bool,
    pub(super) span: Span,
    /// Each name there, with the name that it has here.
    pub(super) names: Vec<(Span, Span)>,
}

pub(super) struct Node {
    pub(super) span: Span,
    pub(super) kind: Kind,
}

pub(super) enum Kind {
    Name,
    String,
    Pattern,
    Range(Span, Span),
    /// A template's name and its arguments.
    Instance(Span, Vec<Node>),
    Sequence(Vec<Node>),
    Choice(Vec<Node>),
    Repeat(Box<Node>, u64, Option<u64>),
    /// `[…]`.
    Option(Box<Node>),
    /// An alternative, and the name after its `->`.
    Alias(Box<Node>, Span),

    // Only llguidance has the rest.
    /// A token of the model.
    Special,
    /// `%json { … }` or `@name`, with a keyword in it that llguidance does not implement.
    Subgrammar(Option<&'static str>),
    /// One of [`Module::nested`].
    Nested(usize),
    /// `%regex`: any run of these chunks.
    Substring(Vec<String>),
    /// `A & B`.
    All(Vec<Node>),
    Not(Box<Node>),
    /// The name in `name::number`.
    Applied(Span),
    /// An alternative and its `%if`.
    Guarded(Box<Node>, Span),
}
