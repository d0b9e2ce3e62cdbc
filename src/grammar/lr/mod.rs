//! LALR(1) tables with their conflicts, and the parser that follows them.
//!
//! The table is never spelt out. An action is looked up in the [`Conflict`]s of a state, then in its
//! shifts, and then in the lookaheads of its reductions.

mod automaton;
mod conflict;
mod lookahead;
mod parser;
mod stack;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use automaton::{Construction, StateId};
pub(crate) use conflict::{Action, Conflict, Method, Tie};
pub(crate) use parser::{Ending, Parser};
pub(crate) use table::{Departure, Table};
