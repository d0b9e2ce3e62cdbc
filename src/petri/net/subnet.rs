//! A net with some transitions left out, and its place graph.

use super::{Actions, Net, PlaceId, TransitionId};
use crate::base::graph::{Components, Sweep, closure, shortest_path};
use crate::base::id::{IdSet, IdVec};

/// The *place graph* has an edge from each input of a kept transition to each of its outputs.
#[derive(Clone, Debug)]
pub(crate) struct Subnet<'a> {
    pub(crate) net: &'a Net,
    kept: IdSet<TransitionId>,
}

impl<'a> Subnet<'a> {
    pub(crate) fn whole(net: &'a Net) -> Self {
        Self { net, kept: IdSet::all(net.transition_count()) }
    }

    pub(crate) fn of(net: &'a Net, kept: impl IntoIterator<Item = TransitionId>) -> Self {
        Self { net, kept: net.transition_set(kept) }
    }

    pub(crate) fn without(mut self, dropped: impl IntoIterator<Item = TransitionId>) -> Self {
        for transition in dropped {
            self.kept.remove(transition);
        }
        self
    }

    /// Drops the transitions that touch any of `places`.
    pub(crate) fn avoiding(self, places: &[PlaceId]) -> Self {
        let net = self.net;
        let touching = |&place| net.consumers(place).iter().chain(net.producers(place)).copied();
        self.without(places.iter().flat_map(touching))
    }

    /// The kept transitions whose inputs can each get a token, each after those that it needs.
    /// The others never fire. In a communication-free or a conflict-free net, all of these can.
    pub(crate) fn spread(&self) -> Vec<TransitionId> {
        let net = self.net;
        let mut missing: IdVec<TransitionId, u32> =
            net.transitions().map(|transition| net.inputs(transition).len() as u32).collect();
        let mut order: Vec<_> = self.transitions().filter(|&t| missing[t] == 0).collect();
        let sources = order.iter().flat_map(|&transition| net.output_places(transition));
        let mut sweep = Sweep::new(net.place_count(), net.marked().chain(sources));
        while let Some(place) = sweep.next() {
            for transition in self.consumers(place) {
                missing[transition] -= 1;
                if missing[transition] == 0 {
                    order.push(transition);
                    net.output_places(transition).for_each(|output| sweep.reach(output));
                }
            }
        }
        order
    }

    /// Drops what [`Self::spread`] shows to be dead.
    pub(crate) fn firable(&self) -> Self {
        Self::of(self.net, self.spread())
    }

    /// The marked places, and the outputs of kept transitions.
    pub(crate) fn touched(&self) -> IdSet<PlaceId> {
        let outputs = self.transitions().flat_map(|transition| self.net.output_places(transition));
        self.net.place_set(self.net.marked().chain(outputs))
    }

    #[inline]
    pub(crate) fn keeps(&self, transition: TransitionId) -> bool {
        self.kept.contains(transition)
    }

    /// The position of the first action of which it keeps no transition.
    pub(crate) fn first_lacking(&self, actions: &Actions) -> Option<usize> {
        actions.ids().position(|action| !actions[action].iter().any(|&own| self.keeps(own)))
    }

    pub(crate) fn transitions(&self) -> impl Iterator<Item = TransitionId> + Clone {
        self.net.transitions().filter(|&transition| self.keeps(transition))
    }

    #[inline]
    pub(crate) fn consumers(&self, place: PlaceId) -> impl Iterator<Item = TransitionId> + Clone {
        self.net.consumers(place).iter().copied().filter(|&transition| self.keeps(transition))
    }

    #[inline]
    pub(crate) fn producers(&self, place: PlaceId) -> impl Iterator<Item = TransitionId> + Clone {
        self.net.producers(place).iter().copied().filter(|&transition| self.keeps(transition))
    }

    pub(crate) fn successors(&self, place: PlaceId) -> impl Iterator<Item = PlaceId> {
        self.consumers(place).flat_map(|transition| self.net.output_places(transition))
    }

    /// The places that `sources` lead to, themselves included.
    pub(crate) fn below(&self, sources: impl IntoIterator<Item = PlaceId>) -> IdSet<PlaceId> {
        closure(self.net.place_count(), sources, |place| self.successors(place))
    }

    /// The places that lead to `targets`, themselves included, in a communication-free net.
    pub(crate) fn above(&self, targets: impl IntoIterator<Item = PlaceId>) -> IdSet<PlaceId> {
        let previous = |place| self.producers(place).map(|transition| self.net.input(transition));
        closure(self.net.place_count(), targets, previous)
    }

    /// The fewest transitions that take a token from one of `sources` to a place that `is_goal`.
    pub(crate) fn path(
        &self,
        sources: impl IntoIterator<Item = PlaceId>,
        is_goal: impl FnMut(PlaceId) -> bool,
    ) -> Option<(PlaceId, Vec<TransitionId>)> {
        let outputs = |t| self.net.output_places(t).map(move |output| (t, output));
        shortest_path(sources, |place| self.consumers(place).flat_map(outputs), is_goal)
    }

    /// The components of the place graph of a communication-free net.
    pub(crate) fn components(&self) -> Components<PlaceId> {
        let net = self.net;
        let edges = |t| net.output_places(t).map(move |output| (net.input(t), output));
        Components::new(net.place_count(), self.transitions().flat_map(edges))
    }
}
