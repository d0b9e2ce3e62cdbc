//! LR tables of each kind with their conflicts, and the parser that follows them.
//!
//! The table is never spelt out. An action is looked up in the [`Conflict`]s of a state, then in its
//! shifts, and then in the lookaheads of its reductions.
//!
//! Where the lexer needs exact lookaheads and each parse reads its own tokens, a [`Graph`] of stacks
//! follows [`Canonical`] states instead.

mod approach;
mod automaton;
mod canonical;
mod certify;
mod clash;
mod conflict;
#[cfg(test)]
mod conflict_tests;
mod graph;
mod lookahead;
mod origins;
mod parser;
mod split;
mod stack;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use approach::Approaches;
pub(crate) use automaton::StateId;
pub(crate) use canonical::{Actions, Arbiter, Canonical, ContextId, Contexts};
pub(crate) use certify::Checker;
pub(crate) use clash::Clash;
pub(crate) use conflict::{Action, Conflict, Construction, Method, Ranking, Tie};
pub(crate) use graph::{Graph, TopId};
pub(crate) use parser::{Ending, Parser};
pub(crate) use table::{Departure, Table};
