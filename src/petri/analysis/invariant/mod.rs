//! What holds in every reachable state for a reason that is short to check.

mod company;
mod stuck;
mod weighting;

pub(super) use company::Company;
pub(super) use stuck::{StuckStates, marked_trap_in};
pub(super) use weighting::Weightings;
