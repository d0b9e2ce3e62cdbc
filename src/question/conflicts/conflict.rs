//! What an answer tells of conflicts. These types are part of the JSON format.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::source::diagnostic::{Diagnostic, Remark};

/// A kind of parser that looks at most one token ahead.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, clap::ValueEnum, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ParserKind {
    /// LL(1), which chooses an alternative by its first token
    Ll1,
    /// LR(0), which reduces whatever comes next
    Lr0,
    /// SLR(1), which reduces before all that can follow the rule anywhere
    Slr,
    /// LALR(1)
    Lalr,
    /// IELR(1), which acts as canonical LR(1) does, on tables of about the size of LALR's
    Ielr,
    /// Canonical LR(1)
    Lr1,
}

impl ParserKind {
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Ll1 => "LL(1)",
            Self::Lr0 => "LR(0)",
            Self::Slr => "SLR(1)",
            Self::Lalr => "LALR(1)",
            Self::Ielr => "IELR(1)",
            Self::Lr1 => "canonical LR(1)",
        }
    }
}

/// What a parser has to choose between.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ConflictKind {
    /// Reading on, and ending an alternative.
    ShiftReduce,
    /// Ending one alternative, and ending another.
    ReduceReduce,
    /// Two alternatives that can both begin with the token.
    FirstFirst,
    /// Two alternatives, of which one can be empty and then be followed by the token.
    FirstFollow,
}

impl ConflictKind {
    pub(crate) const ALL: [Self; 4] =
        [Self::ShiftReduce, Self::ReduceReduce, Self::FirstFirst, Self::FirstFollow];

    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::ShiftReduce => "shift/reduce",
            Self::ReduceReduce => "reduce/reduce",
            Self::FirstFirst => "FIRST/FIRST",
            Self::FirstFollow => "FIRST/FOLLOW",
        }
    }
}

/// Why a parser cannot choose. Each but the last is proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Cause {
    /// Some sentence has a derivation for each choice.
    Ambiguity,
    /// No sentence has: the rest of the input decides, and one token of it does not.
    Lookahead,
    /// The parser has one state for contexts that canonical LR(1) keeps apart.
    Merging,
    /// The parser would reduce before a token that cannot follow there, as LALR(1) would not.
    CoarseLookahead,
    /// Neither a sentence with two derivations was found, nor a proof that there is none.
    Unknown,
}

/// The conflicts in which one alternative meets one rival, in any state and before any token.
///
/// ```
/// use cfpn::conflicts::{Cause, ConflictKind};
/// use cfpn::{Document, Format, Question};
///
/// let grammar = Document::parse("%token ID\n%%\nsum : sum '+' sum | ID ;", Format::Bison)?;
/// let answer = grammar.ask(&Question::conflicts())?;
/// let [conflict] = answer.conflicts() else { panic!("one cause") };
/// assert_eq!((conflict.kind(), conflict.cause()), (ConflictKind::ShiftReduce, Cause::Ambiguity));
/// assert_eq!(conflict.input().unwrap(), ["ID", "'+'", "ID"]);
/// assert_eq!(conflict.tokens(), ["'+'"]);
/// # Ok::<(), cfpn::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[schemars(description = "The conflicts in which one alternative meets one rival.")]
pub struct Conflict {
    pub(super) kind: ConflictKind,
    pub(super) count: u64,
    /// The tokens before which they arise. The example is for the first. `$` is the end.
    pub(super) tokens: Vec<String>,
    /// The alternative that is reduced and its rival, or for LL(1) the two alternatives.
    pub(super) alternatives: [Remark; 2],
    /// A short input after which the parser has to choose.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) input: Option<Vec<String>>,
    /// What the engine does, for people.
    pub(super) choice: String,
    pub(super) cause: Cause,
    /// For an ambiguity, a sentence with a derivation for each choice.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) sentence: Option<Vec<String>>,
    /// What usually helps, for people.
    pub(super) cure: String,
    #[serde(skip)]
    pub(crate) diagnostic: Diagnostic,
}

impl Conflict {
    /// What the parser has to choose between.
    pub fn kind(&self) -> ConflictKind {
        self.kind
    }

    /// How many conflicts of the table these are.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The tokens before which they arise. `$` is the end of the input.
    pub fn tokens(&self) -> &[String] {
        &self.tokens
    }

    /// A short input after which the parser has to choose, if the first of the tokens comes next.
    pub fn input(&self) -> Option<&[String]> {
        self.input.as_deref()
    }

    /// Why the parser cannot choose.
    pub fn cause(&self) -> Cause {
        self.cause
    }

    /// For an ambiguity, a sentence with a derivation for each choice.
    pub fn sentence(&self) -> Option<&[String]> {
        self.sentence.as_deref()
    }

    /// All of it in words, at the alternative.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.diagnostic
    }
}
