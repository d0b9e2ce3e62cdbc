//! The one general recogniser: Earley's, for any context-free grammar with exceptions.
//!
//! Three things make it fast. An item steps over a nullable variable as it is added, so that nothing
//! is ever completed with no text. The predicted items of a set are worked out once and shared. And
//! a chain of right recursion is completed in one step, which keeps deterministic grammars linear.

mod chart;
mod forest;
mod prediction;
mod run;
mod table;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use chart::{Chart, Completion, SetId};
pub(crate) use prediction::Predictions;
pub(crate) use run::{Letters, Outcome, Rejection, recognise};
pub(crate) use table::Table;
