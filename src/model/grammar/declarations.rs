//! What a grammar says outside its rules: how to lex, what to skip, and how to settle conflicts.

use std::collections::{BTreeMap, BTreeSet};

use super::ExprId;
use crate::base::id::{IdVec, id_type};
use crate::source::Span;

id_type!(
    /// A mode of a lexer. The default is the one that it starts in.
    pub(crate) ModeId
);

/// A name or a literal outside the rules' bodies. It is kept as text, since a symbol for it would
/// be a place, and saved certificates rest on the numbering of those.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Named {
    /// A literal is spelt as its symbol is, which is mostly with no quotes or escapes.
    pub(crate) text: Box<str>,
    pub(crate) is_literal: bool,
    pub(crate) span: Span,
}

impl Named {
    pub(crate) fn name(text: &str, span: Span) -> Self {
        Self { text: text.into(), is_literal: false, span }
    }

    pub(crate) fn literal(text: &str, span: Span) -> Self {
        Self { text: text.into(), is_literal: true, span }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Declarations {
    /// Empty where the lexer has only one.
    pub(crate) modes: IdVec<ModeId, Named>,
    /// Those beyond the default and the hidden one.
    pub(crate) channels: Vec<Named>,
    /// The literals that are tokens with no rule. The lexer prefers them, in this order, to its rules.
    pub(crate) literal_tokens: Vec<Named>,
    pub(crate) literal_tokens_ignore_case: bool,
    /// The grammar's own name for the end of the input.
    pub(crate) end_token: Option<Named>,
    /// What may stand between any two tokens: Lark's `%ignore`, or tree-sitter's extras.
    pub(crate) skipped: Vec<Named>,
    /// Rules that may stand between any two parts of a rule that is not atomic, as in pest.
    pub(crate) implicit_whitespace: Vec<Named>,
    /// Each string that stands for a named token where a rule quotes it, with that name.
    pub(crate) spellings: BTreeMap<Box<str>, Box<str>>,
    /// The text of each node that is a literal in one of Lark's terminals, which it joins as text.
    pub(crate) pieces: BTreeMap<ExprId, Piece>,
    /// The pairs of brackets right around each node of Lark's rules that has some.
    pub(crate) brackets: BTreeMap<ExprId, usize>,
    /// The length of Lark's own pattern, for each body that restates one of its library's.
    pub(crate) pattern_lengths: BTreeMap<ExprId, u64>,
    /// The options of llguidance that are on, by their names.
    pub(crate) switches: BTreeSet<&'static str>,
    /// Where it gives its lexer code that may add, drop or change any token.
    pub(crate) lexer_code: Option<Span>,
    /// What the lexer is told that the rules do not hold, so that no text can be judged.
    pub(crate) lost: Option<&'static str>,
    /// The tokens that code supplies.
    pub(crate) externals: Vec<Named>,
    /// The token that a keyword is first matched as.
    pub(crate) word: Option<Named>,
    /// Sets of keywords that are never that token, each by its name.
    pub(crate) reserved: Vec<(Named, Vec<Named>)>,
    /// Rules that the engine expands where they are used.
    pub(crate) inlined: Vec<Named>,
    /// Rules that only name a choice between kinds of node.
    pub(crate) supertypes: Vec<Named>,

    /// The lowest first.
    pub(crate) levels: Vec<Level>,
    /// An alternative does not take the level of its last token.
    pub(crate) only_marked_precedence: bool,
    /// Partial orders on named precedences and on rules, each from the highest down.
    pub(crate) orderings: Vec<Vec<Precedence>>,
    /// Sets of rules whose conflicts are meant.
    pub(crate) conflicts: Vec<Vec<Named>>,
    pub(crate) expected_shift_reduce: Option<(u64, Span)>,
    pub(crate) expected_reduce_reduce: Option<(u64, Span)>,
    /// Without `%glr-parser`, Bison ignores every `%expect-rr`.
    pub(crate) heeds_expected_reduce_reduce: bool,
    pub(crate) tables: Option<(Tables, Span)>,
    /// Conflicts count even in the states that precedence cuts off.
    pub(crate) keeps_unreachable_states: bool,
    /// Where it asks for a parser that follows every side of a conflict.
    pub(crate) generalised: Option<Span>,
}

/// A string or a Python pattern, without the escapes of its file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Piece {
    pub(crate) text: String,
    /// Letters such as `i`.
    pub(crate) flags: String,
    pub(crate) is_string: bool,
}

/// Tokens that bind equally tightly.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Level {
    /// `None` leaves a conflict within the level unsettled.
    pub(crate) associativity: Option<Associativity>,
    pub(crate) tokens: Vec<Named>,
    /// The word that declares it.
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Associativity {
    Left,
    Right,
    /// Two in a row are an error.
    Neither,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Precedence {
    Number(i64),
    /// One that [`Declarations::orderings`] ranks by this label.
    Label(Box<str>),
    /// That of a token or a rule.
    Of(Named),
}

/// The kind of LR tables that a grammar asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tables {
    Lalr,
    Ielr,
    Canonical,
}
