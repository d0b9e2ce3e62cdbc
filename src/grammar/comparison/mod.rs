//! Whether the sentences of one grammar are among those of another. No method decides that, so
//! there are two that prove it and two that offer sentences to try.
//!
//! | Module | Its job |
//! |---|---|
//! | `joint` | both grammars over one alphabet, with their exceptions and lookaheads |
//! | `rules`, `forms` | what is left of a sentential form after a letter, whatever the recursion |
//! | `pairing` | which variables and productions seem to correspond |
//! | `proof` | a proof by induction, from one corresponding pair to the next |
//! | `walk` | all sentences in the order of their length, which ends if both are regular |
//! | `samples` | sentences through the productions that only one side has |
//! | `membership` | trying a sentence on the rules, and making it shorter |
//! | `patterns` | the whole automaton of some tokens, and a text on which two disagree |

mod forms;
mod joint;
mod membership;
mod pairing;
mod patterns;
mod proof;
mod rules;
mod samples;
#[cfg(test)]
mod tests;
mod walk;

pub(crate) use joint::{Guard, Joint};
pub(crate) use membership::{Membership, Shrinker, without_some};
pub(crate) use pairing::Pairing;
pub(crate) use patterns::{Dfa, DfaState};
pub(crate) use proof::{Argument, Prover};
pub(crate) use rules::Rules;
pub(crate) use samples::Samples;
pub(crate) use walk::Walk;
