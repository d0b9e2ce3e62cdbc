//! The core that follows the order of symbols: productions, lexer automata and recognisers.
//! Knows nothing of names, spans or output.

pub(crate) mod earley;
pub(crate) mod lexer;
pub(crate) mod lr;
pub(crate) mod peg;
mod productions;

pub(crate) use productions::{
    Item, ProductionId, Productions, Step, Symbol, TerminalId, VariableId,
};
