//! Conflict-free nets in linear time, after Alimonti, Feuerstein and Nanni, "Linear Time Algorithms
//! for Liveness and Boundedness in Conflict-free Petri Nets".
//!
//! No step disables another here, so a transition is either live or fires only finitely often.

use crate::base::graph::Components;
use crate::petri::net::{Net, PlaceId, Subnet, TransitionId};

pub(in crate::petri::analysis) struct ConflictFree<'a> {
    /// The transitions that can fire, in an order in which they can.
    pub(in crate::petri::analysis) spread: Vec<TransitionId>,
    live: Subnet<'a>,
}

impl<'a> ConflictFree<'a> {
    pub(in crate::petri::analysis) fn new(net: &'a Net) -> Self {
        let spread = Subnet::whole(net).spread();
        Self { live: super::supplied(Subnet::of(net, spread.iter().copied())), spread }
    }

    pub(in crate::petri::analysis) fn runs_for_ever(&self) -> bool {
        self.live.transitions().next().is_some()
    }

    /// Firing each live transition once can be repeated, so it must change nothing. That leaves a
    /// marked graph, apart from arcs that only read, in which each place must lie on a cycle.
    pub(in crate::petri::analysis) fn is_bounded(&self) -> bool {
        let live = &self.live;
        let net = live.net;
        let fillers =
            |place: PlaceId| live.producers(place).filter(move |&t| net.takes(t, place) == 0);
        let takers =
            |place: PlaceId| live.consumers(place).filter(move |&t| net.puts(t, place) == 0);
        if net.places().any(|place| fillers(place).count() != takers(place).count()) {
            return false;
        }
        let mut edges = net.places().filter_map(|place| fillers(place).zip(takers(place)).next());
        let components = Components::new(net.transition_count(), edges.clone());
        edges.all(|(filler, taker)| components.together(filler, taker))
    }
}
