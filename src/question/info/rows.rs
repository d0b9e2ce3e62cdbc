//! The rows of an [`Info`](crate::Info).

use schemars::JsonSchema;
use serde::Serialize;

use crate::base::count::Count;
use crate::question::quantity::Quantity;

/// A rule of a grammar.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[schemars(description = "")]
pub struct Variable {
    pub(crate) name: String,
    pub(crate) line: u32,
    pub(crate) productive: bool,
    /// Whether the start leads to it, by any alternatives.
    pub(crate) reachable: bool,
    /// Whether it is part of some sentence.
    pub(crate) useful: bool,
    pub(crate) nullable: bool,
    pub(crate) finite: bool,
    /// Null where it derives nothing.
    pub(crate) shortest: Option<Count>,
    pub(crate) longest: Option<Count>,
    #[serde(flatten)]
    pub(crate) detail: Option<Box<Detail>>,
}

/// What is worked out only for `--first-follow`, or for one rule.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub(crate) struct Detail {
    /// The terminals that it can start with, and last `ε` if it can be empty.
    pub(crate) first: Option<Vec<String>>,
    /// The terminals that can follow it, and last `$` for the end of the input.
    pub(crate) follow: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) used_by: Option<Vec<User>>,
    /// Its shortest text, or its shortest sentence of tokens where no text was found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) text: Option<String>,
}

impl Detail {
    pub(super) fn of(sets: Option<[Vec<String>; 2]>) -> Self {
        let (first, follow) = sets.map(|[first, follow]| (first, follow)).unzip();
        Self { first, follow, used_by: None, text: None }
    }
}

/// A rule that uses another.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[schemars(description = "")]
pub struct User {
    pub(crate) name: String,
    /// Of its first use.
    pub(crate) line: u32,
}

impl User {
    /// Its name in the source.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The line of its first use, counted from 1.
    pub fn line(&self) -> usize {
        self.line as usize
    }
}

impl Variable {
    /// Its name in the source.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its line in the source, counted from 1.
    pub fn line(&self) -> usize {
        self.line as usize
    }

    /// Whether it derives a sentence.
    pub fn is_productive(&self) -> bool {
        self.productive
    }

    /// Whether the start leads to it, by any alternatives.
    pub fn is_reachable(&self) -> bool {
        self.reachable
    }

    /// Whether it is part of some sentence.
    pub fn is_useful(&self) -> bool {
        self.useful
    }

    /// Whether it derives the empty string.
    pub fn is_nullable(&self) -> bool {
        self.nullable
    }

    /// The length of its shortest sentence, if it has one.
    pub fn shortest(&self) -> Option<Quantity> {
        self.shortest.as_ref().map(Quantity::of)
    }

    /// The length of its longest sentence, which may be unbounded, if it has any.
    pub fn longest(&self) -> Option<Quantity> {
        self.longest.as_ref().map(Quantity::of)
    }

    /// The terminals that it can start with, and last `ε` if it can be empty. See
    /// [`Document::first_and_follow`](crate::Document::first_and_follow).
    pub fn first(&self) -> Option<&[String]> {
        self.detail.as_ref()?.first.as_deref()
    }

    /// The terminals that can follow it, and last `$` for the end of the input.
    pub fn follow(&self) -> Option<&[String]> {
        self.detail.as_ref()?.follow.as_deref()
    }

    /// The rules that use it. See [`Document::rule_info`](crate::Document::rule_info).
    pub fn used_by(&self) -> Option<&[User]> {
        self.detail.as_ref()?.used_by.as_deref()
    }

    /// Its shortest text, or its shortest sentence of tokens where no text was found.
    pub fn text(&self) -> Option<&str> {
        self.detail.as_ref()?.text.as_deref()
    }
}

/// An action of a process system, or a transition of a net.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[schemars(description = "")]
pub struct Action {
    pub(crate) name: String,
    #[serde(skip)]
    pub(crate) label: String,
    pub(crate) line: u32,
    /// The highest level reached, from 0 to 5.
    pub(crate) liveness: Option<u8>,
}

impl Action {
    /// Its name in the source.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its line in the source, counted from 1.
    pub fn line(&self) -> usize {
        self.line as usize
    }

    /// The highest level that it reaches, from 0 for dead to 5, if that was decided.
    pub fn liveness(&self) -> Option<u8> {
        self.liveness
    }
}

/// A definition of a process system.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[schemars(description = "")]
pub struct Process {
    pub(crate) name: String,
    pub(crate) line: u32,
    /// The fewest steps to 0. Null where there is no way, or where handshakes play a part and a
    /// short search finds none.
    pub(crate) norm: Option<Count>,
    /// Whether the start leads to it, by any terms.
    pub(crate) reachable: bool,
    pub(crate) bounded: Option<bool>,
}

impl Process {
    /// Its name in the source.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its line in the source, counted from 1.
    pub fn line(&self) -> usize {
        self.line as usize
    }

    /// The fewest steps to 0, if a way was found.
    pub fn norm(&self) -> Option<Quantity> {
        self.norm.as_ref().map(Quantity::of)
    }

    /// Whether the start leads to it, by any terms.
    pub fn is_reachable(&self) -> bool {
        self.reachable
    }

    /// Whether its count has a limit, if that was decided.
    pub fn is_bounded(&self) -> Option<bool> {
        self.bounded
    }
}

/// A place of a net.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[schemars(description = "")]
pub struct Place {
    pub(crate) name: String,
    #[serde(skip)]
    pub(crate) label: String,
    pub(crate) line: u32,
    pub(crate) tokens: Count,
    pub(crate) bounded: Option<bool>,
}

impl Place {
    /// Its name in the source.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its line in the source, counted from 1.
    pub fn line(&self) -> usize {
        self.line as usize
    }

    /// The tokens that it starts with.
    pub fn tokens(&self) -> Quantity {
        Quantity::of(&self.tokens)
    }

    /// Whether its count has a limit, if that was decided.
    pub fn is_bounded(&self) -> Option<bool> {
        self.bounded
    }
}
