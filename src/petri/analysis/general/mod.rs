//! Nets outside the communication-free class. Each goal looks at the net's class first, and most then
//! become a target for the portfolio.

mod bounds;
mod divergence;
mod liveness;
mod soundness;
mod states;
mod stopping;

pub(super) use bounds::{bounded, finite, unbounded};
pub(super) use divergence::diverges;
pub(super) use liveness::{by_structure, live, livelock};
pub(super) use soundness::sound;
pub(super) use states::{cover, emptying, fireable, persistent, reach, safe};
pub(super) use stopping::{deadlock, terminates};
