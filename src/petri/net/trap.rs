//! The largest trap within a set of places: the one fixpoint behind emptiness, nullability,
//! deadlock, livelock and liveness.
//!
//! A *trap* is a set of places that no transition can take from without putting a token back, so
//! that once marked it stays marked. See Lemma 3.5 of Mayr and Weihmann, "Complexity Results for
//! Problems of Communication-Free Petri Nets and Related Formalisms".

use super::{Net, PlaceId, TransitionId, WeightedPlace};
use crate::base::id::{IdSet, IdVec};

/// A set of places, parted into its largest trap and the rest.
#[derive(Clone, Debug, Default)]
pub(crate) struct Split {
    /// In a communication-free net, one transition for each place outside the trap. Firing each in
    /// turn until its input is empty empties them all, and adds nothing to the trap.
    pub(crate) drain: Vec<TransitionId>,
    pub(crate) trap: Vec<PlaceId>,
}

/// Working memory, with which a pass costs as much as its region and not as much as the net.
pub(crate) struct Traps<'a> {
    net: &'a Net,
    /// Empty between passes.
    inside: IdSet<PlaceId>,
    /// For each consumer of the region. [`UNCOUNTED`] for the others, and between passes.
    outputs_inside: IdVec<TransitionId, u32>,
}

/// Half the size of an `Option`, in the one table that a pass reads out of order.
const UNCOUNTED: u32 = u32::MAX;

impl Net {
    /// A small trap around `seed` within a `large` one. Its places are added to `own`, which starts
    /// empty.
    pub(crate) fn trap_around(
        &self,
        seed: PlaceId,
        large: &IdSet<PlaceId>,
        own: &mut IdSet<PlaceId>,
    ) -> Vec<PlaceId> {
        let (mut trap, mut done) = (vec![seed], 0);
        own.insert(seed);
        while let Some(&place) = trap.get(done) {
            done += 1;
            for &taker in self.consumers(place) {
                if !self.output_places(taker).any(|output| own.contains(output)) {
                    let outputs =
                        self.output_places(taker).filter(|&output| large.contains(output));
                    let plainest = outputs.min_by_key(|&output| self.consumers(output).len());
                    trap.extend(plainest.filter(|&output| own.insert(output)));
                }
            }
        }
        trap
    }
}

impl<'a> Traps<'a> {
    pub(crate) fn new(net: &'a Net) -> Self {
        let outputs_inside = IdVec::filled(net.transition_count(), UNCOUNTED);
        Self { net, inside: net.place_set([]), outputs_inside }
    }

    /// Makes the next pass keep `transition` inside the trap, whatever its outputs are.
    pub(crate) fn block(&mut self, transition: TransitionId) {
        self.outputs_inside[transition] = UNCOUNTED - 1;
    }

    /// Parts a region into its largest trap and the rest.
    ///
    /// It starts with the whole region `inside`. A transition is *leaving* once none of its outputs
    /// is inside, and its inputs are then removed, which may make their producers leaving in turn.
    /// For each consumer of the region, `outputs_inside` is the number of its outputs still inside.
    ///
    /// - **What remains is a trap.** At the end no leaving transition has an input inside, so each
    ///   one that takes from what remains also puts a token there.
    /// - **It is the largest.** Every trap within the region stays inside throughout: a leaving
    ///   transition puts nothing inside, so nothing into that trap, and so takes nothing from it.
    /// - **The drain is a run.** The outputs of a leaving transition are outside the region, or were
    ///   removed before its input. The drain is in the reverse order of removal, so a step fills
    ///   only places that are emptied later, and never the trap. In a communication-free net a step
    ///   needs nothing but a token on its own input, so each can fire until that is empty.
    /// - **It is linear** in the arcs around the region. A transition's outputs are counted once,
    ///   and it becomes leaving once. A place is removed once, and only then are its producers seen.
    pub(crate) fn split(&mut self, region: &[PlaceId]) -> Split {
        self.split_where(region, |_, _| true)
    }

    /// As [`Self::split`], where an output is put back only if it `counts` for its transition.
    pub(crate) fn split_where(
        &mut self,
        region: &[PlaceId],
        counts: impl Fn(TransitionId, PlaceId) -> bool,
    ) -> Split {
        let Self { net, inside, outputs_inside } = self;
        let region: Vec<PlaceId> = region.iter().copied().filter(|&p| inside.insert(p)).collect();
        let mut leaving = Vec::new();
        for &place in &region {
            for &transition in net.consumers(place) {
                if outputs_inside[transition] != UNCOUNTED {
                    continue;
                }
                let stays =
                    |&output: &PlaceId| inside.contains(output) && counts(transition, output);
                let staying = net.output_places(transition).filter(stays).count();
                outputs_inside[transition] = staying as u32;
                if staying == 0 {
                    leaving.push(transition);
                }
            }
        }
        // First in, first out, so that the runs are shallow.
        let mut drain = Vec::new();
        let mut done = 0;
        while let Some(&transition) = leaving.get(done) {
            done += 1;
            for place in net.inputs(transition).iter().map(|arc| arc.place) {
                if !inside.remove(place) {
                    continue;
                }
                if drain.last() != Some(&transition) {
                    drain.push(transition);
                }
                for &producer in net.producers(place) {
                    let left = &mut outputs_inside[producer];
                    if (1..UNCOUNTED).contains(left) && counts(producer, place) {
                        *left -= 1;
                        // Most come too late to empty anything, and would only take up room.
                        let is_inside = |arc: &WeightedPlace| inside.contains(arc.place);
                        if *left == 0 && net.inputs(producer).iter().any(is_inside) {
                            leaving.push(producer);
                        }
                    }
                }
            }
        }
        drain.reverse();
        let consumers = region.iter().flat_map(|&place| net.consumers(place));
        consumers.for_each(|&transition| outputs_inside[transition] = UNCOUNTED);
        Split { drain, trap: region.into_iter().filter(|&place| inside.remove(place)).collect() }
    }

    /// In a communication-free net, the places that lead to `targets` by transitions that `keep`,
    /// nearest first, and for each that is no target the first transition of its way there.
    pub(crate) fn routes_to(
        &mut self,
        targets: &[PlaceId],
        keep: impl Fn(TransitionId) -> bool,
    ) -> (Vec<PlaceId>, Vec<TransitionId>) {
        let Self { net, inside, .. } = self;
        let mut places: Vec<PlaceId> =
            targets.iter().copied().filter(|&p| inside.insert(p)).collect();
        let mut routes = Vec::new();
        let mut done = 0;
        while let Some(&place) = places.get(done) {
            done += 1;
            for &producer in net.producers(place) {
                if keep(producer) && inside.insert(net.input(producer)) {
                    places.push(net.input(producer));
                    routes.push(producer);
                }
            }
        }
        for &place in &places {
            inside.remove(place);
        }
        (places, routes)
    }
}
