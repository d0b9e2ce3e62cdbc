//! Communication-free nets, in linear time.
//!
//! Every transition takes one token from one place, so tokens never meet and each has a future of
//! its own. Closure, traps and pumps then answer everything here. The source is Mayr and Weihmann,
//! "Complexity Results for Problems of Communication-Free Petri Nets and Related Formalisms";
//! "MW" below refers to it.

mod bounds;
mod cheapest;
mod growth;
mod inevitable;
mod keepers;
mod language;
mod liveness;
mod safety;
mod stopping;
mod unbounded;

pub(super) use bounds::{bounded, cover_one, fireable};
pub(crate) use cheapest::Cheapest;
pub(crate) use growth::Growth;
pub(crate) use language::{Language, nullable_places};
pub(super) use language::{empty, finite, nullable};
pub(super) use liveness::{levels, live};
pub(super) use safety::{persistent, safe};
pub(super) use stopping::{can_deadlock, deadlock, diverges, livelock, reach_zero, terminates};
pub(super) use unbounded::{persistently_unbounded, plainly_unbounded};

use crate::base::budget::{Stop, within_memory};
use crate::petri::goal::{Decision, Method, Part};

/// Keeps count of evidence that has a piece for each of many places or actions. Each piece can be as
/// large as the net.
#[derive(Default)]
struct EvidenceSize(usize);

impl EvidenceSize {
    /// About what a place or a step takes, with the copies that showing it makes.
    const BYTES_EACH: usize = 64;

    fn add(&mut self, size: usize) -> Result<(), Stop> {
        self.0 += size;
        within_memory(self.0.saturating_mul(Self::BYTES_EACH))
    }

    /// The parts, if they fit.
    fn admit<Parts: AsRef<[Part]>>(&mut self, parts: Parts) -> Result<Parts, Stop> {
        self.add(parts.as_ref().iter().map(Part::size).sum()).map(|()| parts)
    }
}

fn yes(parts: impl IntoIterator<Item = Part>) -> Decision {
    Decision::new(true, Method::CommunicationFree, parts)
}

fn no(parts: impl IntoIterator<Item = Part>) -> Decision {
    yes(parts).negated()
}
