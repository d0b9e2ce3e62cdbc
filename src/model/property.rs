//! What a CAAL project or a Workbench script asks of its own processes.
//!
//! Processes and actions are named by their text, since the numbering of a net must not depend on it.

use super::Relation;
use crate::source::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Property {
    pub(crate) span: Span,
    /// How a message names it.
    pub(crate) title: String,
    /// What it says, or else why cfpn cannot check that.
    pub(crate) assertion: Result<Assertion, String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Assertion {
    Satisfies {
        process: String,
        formula: SavedFormula,
    },
    /// With `within`, only the left need be matched by the right.
    Related {
        left: String,
        right: String,
        relation: Relation,
        within: bool,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum SavedFormula {
    /// With its definitions before it.
    Caal(String),
    /// It may use the [`Binding`]s that stand before it.
    Workbench(Span),
}

/// A `prop` or a `set` of a Workbench script.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Binding {
    pub(crate) is_set: bool,
    pub(crate) name: Span,
    /// The braces of a set. Of a proposition, all that follows its name.
    pub(crate) text: Span,
}
