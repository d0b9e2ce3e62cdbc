//! Nets outside the communication-free class. Each goal tries the methods from the cheapest up:
//! the net's class, a glance at its states, the state equation, and then a full search.

mod bounds;
mod divergence;
mod liveness;
mod soundness;
mod states;
mod stopping;

pub(super) use bounds::{Extent, bounded, extent, finite, unbounded};
pub(super) use divergence::diverges;
pub(super) use liveness::{by_structure, live, livelock};
pub(super) use soundness::sound;
pub(super) use states::{cover, emptying, fireable, persistent, reach, safe};
pub(super) use stopping::{deadlock, terminates};
