//! The core that follows the order of symbols: productions, lexer automata and recognisers.
//! Knows nothing of names, spans or output.

pub(crate) mod ambiguity;
pub(crate) mod comparison;
pub(crate) mod earley;
mod firsts;
pub(crate) mod lexer;
pub(crate) mod lr;
pub(crate) mod peg;
mod productions;
mod shortest;
#[cfg(test)]
mod tests;

pub(crate) use firsts::{Firsts, TerminalSets};
pub(crate) use productions::{
    Item, ProductionId, Productions, Step, Symbol, TerminalId, VariableId,
};
pub(crate) use shortest::{Shortest, Surroundings};
