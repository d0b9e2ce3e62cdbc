//! LALR(1) tables with their conflicts, and the parser that follows them.
//!
//! The table is never spelt out. An action is looked up in the [`Conflict`]s of a state, then in its
//! shifts, and then in the lookaheads of its reductions.
//!
//! Where the lexer needs exact lookaheads and each parse reads its own tokens, a [`Graph`] of stacks
//! follows [`Canonical`] states instead.

mod automaton;
mod canonical;
mod conflict;
mod graph;
mod lookahead;
mod parser;
mod stack;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use automaton::{Construction, StateId};
pub(crate) use canonical::{Actions, Arbiter, Canonical, ContextId, Contexts};
pub(crate) use conflict::{Action, Conflict, Method, Tie};
pub(crate) use graph::{Graph, TopId};
pub(crate) use parser::{Ending, Parser};
pub(crate) use table::{Departure, Table};
