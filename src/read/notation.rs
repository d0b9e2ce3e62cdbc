//! What the readers of ABNF, BNF and EBNF are built from. It knows none of the three.

pub(super) mod body;
pub(super) mod faults;
pub(super) mod other_tools;
pub(super) mod rules;
