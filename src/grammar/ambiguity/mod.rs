//! Whether some sentence has two derivations. That is undecidable, so proofs and searches take turns.
//!
//! A derivation is a run of a parser that follows every side of every conflict, and two derivations
//! of one sentence part at a fork of that parser.
//!
//! | Module | Its job |
//! |---|---|
//! | `rules`, `witness` | what the question is put to, and what shows a yes |
//! | `yields`, `machine`, `pairs` | short sentences of symbols, that parser, and two runs of it side by side |
//! | `outward`, `sampling` | the searches: outwards from each fork, and through random sentences |
//! | `lookahead`, `overlap` | the proofs: that the runs from a fork cannot both end, and that a rule cannot match in two ways |
//! | `decide` | the turns |
//! | `certify` | the checker, which imports only the first two |

mod certify;
mod decide;
mod frontier;
mod lookahead;
mod machine;
mod outward;
mod overlap;
mod pairs;
mod rules;
mod sampling;
#[cfg(test)]
mod tests;
mod witness;
mod yields;

pub(crate) use certify::{Checker, Objection};
pub(crate) use decide::{Conclusion, Doubts, Proof, decide};
pub(crate) use machine::Machine;
pub(crate) use rules::{Referee, Rules};
pub(crate) use witness::{Branch, Witness};
