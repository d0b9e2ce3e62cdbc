//! The one lexer automaton: patterns as a [`Program`], which a [`Scanner`] makes deterministic as
//! it reads.
//!
//! Its threads are kept in the order of their priority, so that it can follow a lexer that takes the
//! longest match and one that takes the first. Each has a stack, for rules that call rules and for
//! counts, which are never unrolled.

mod program;
mod scanner;
mod threads;

pub(crate) use program::{Address, Condition, Discipline, Instruction, PatternId, Program, SetId};
pub(crate) use scanner::{BlindScanner, Match, RankedScanner, Scan, Scanner, StartId, StateId};
