//! Parts that are sets of places or of transitions: traps, drains, closed sets and orders.

use super::{Checked, Checker, ensure, required};
use crate::base::graph::closure;
use crate::base::id::{IdSet, IdVec};
use crate::petri::net::{PlaceId, TransitionId};

pub(super) type Places = IdSet<PlaceId>;
pub(super) type Transitions = IdSet<TransitionId>;

/// A region, parted into what can be emptied and what cannot.
pub(super) struct Scope {
    pub(super) trap: Places,
    /// The trap is marked, so the region is never empty.
    pub(super) hopeless: bool,
    /// The transitions that do not touch the trap: all that a run which empties the region can use.
    pub(super) usable: Transitions,
}

impl Checker<'_> {
    pub(super) fn places(&self, places: &[PlaceId]) -> Places {
        self.net.place_set(places.iter().copied())
    }

    pub(super) fn all_transitions(&self) -> Transitions {
        self.net.transition_set(self.net.transitions())
    }

    /// Where tokens on `sources` can get to, by `usable` transitions.
    pub(super) fn downstream(
        &self,
        sources: impl IntoIterator<Item = PlaceId>,
        usable: &Transitions,
    ) -> Places {
        let net = self.net;
        closure(net.place_count(), sources, |place| {
            let steps = net.consumers(place).iter().filter(|&&step| usable.contains(step));
            steps.flat_map(|&step| net.output_places(step))
        })
    }

    /// The places from which a token can get to one of `targets`.
    pub(super) fn upstream(&self, targets: impl IntoIterator<Item = PlaceId>) -> Places {
        let net = self.net;
        closure(net.place_count(), targets, |place| {
            net.producers(place).iter().map(|&t| net.input(t))
        })
    }

    pub(super) fn is_trap(&self, places: &[PlaceId], holds: impl Fn(PlaceId) -> bool) -> Checked {
        let mut takers = places.iter().flat_map(|&place| self.net.consumers(place));
        let kept = takers.all(|&taker| self.net.output_places(taker).any(&holds));
        ensure(kept, "a transition leaves the trap")
    }

    /// The next part, as a marked trap each of whose places `belongs`.
    pub(super) fn marked_trap(&mut self, belongs: impl Fn(PlaceId) -> bool) -> Checked {
        let trap = required!(self, Trap);
        let set = self.places(trap);
        self.is_trap(trap, |place| set.contains(place))?;
        ensure(self.net.any_marked(trap), "the trap holds no token")?;
        ensure(trap.iter().all(|&place| belongs(place)), "the trap has a place that does not count")
    }

    /// The places that a drain leaves empty, whatever it starts from.
    pub(super) fn drained(&self, drain: &[TransitionId]) -> Checked<Places> {
        self.only_communication_free()?;
        let mut emptied = self.places(&[]);
        for &transition in drain {
            ensure(emptied.insert(self.net.input(transition)), "the drain empties a place twice")?;
            let refills = self.net.output_places(transition).any(|place| emptied.contains(place));
            ensure(!refills, "the drain refills a place that it has emptied")?;
        }
        Ok(emptied)
    }

    /// The next parts, as a drain and a trap that share out the region between them.
    pub(super) fn scope(&mut self, region: &Places) -> Checked<Scope> {
        let net = self.net;
        let drain = required!(self, Drain);
        let listed = required!(self, Trap);
        let emptied = self.drained(drain)?;
        let trap = self.places(listed);
        self.is_trap(listed, |place| trap.contains(place))?;
        let shares = |place| u8::from(emptied.contains(place)) + u8::from(trap.contains(place));
        let shared_out =
            net.places().all(|place| shares(place) == u8::from(region.contains(place)));
        ensure(shared_out, "the drain and the trap do not share out their region")?;
        // What takes from the trap also puts on it, so the outputs tell what touches it.
        let clear = |&t: &TransitionId| !net.output_places(t).any(|place| trap.contains(place));
        ensure(drain.iter().all(clear), "the drain feeds the trap")?;
        let usable = net.transition_set(net.transitions().filter(clear));
        Ok(Scope { hopeless: net.any_marked(listed), trap, usable })
    }

    /// The next part, as a set outside which `usable` transitions never put a token.
    pub(super) fn closed(&mut self, usable: &Transitions) -> Checked<Places> {
        let net = self.net;
        let listed = required!(self, Closed);
        let set = self.places(listed);
        let has_marked = net.marked().all(|place| set.contains(place));
        ensure(has_marked, "the closed set lacks a marked place")?;
        let active = usable.iter().filter(|&transition| self.may_fire(transition, &set));
        let mut outputs = active.flat_map(|transition| net.output_places(transition));
        ensure(outputs.all(|place| set.contains(place)), "a transition leaves the closed set")?;
        Ok(set)
    }

    pub(super) fn may_fire(&self, transition: TransitionId, markable: &Places) -> bool {
        self.net.inputs(transition).iter().all(|arc| markable.contains(arc.place))
    }

    /// The next part, as an order in which every firable transition but the `excused` leads forward.
    /// Returns the position of each place.
    pub(super) fn acyclic(&mut self, excused: &[TransitionId]) -> Checked<IdVec<PlaceId, usize>> {
        self.only_communication_free()?;
        let net = self.net;
        let order = required!(self, Order);
        let mut position = IdVec::filled(net.place_count(), 0);
        order.iter().enumerate().for_each(|(index, &place)| position[place] = index);
        let markable = self.downstream(net.marked(), &self.all_transitions());
        let excused = net.transition_set(excused.iter().copied());
        let mut bound =
            net.transitions().filter(|&t| !excused.contains(t) && self.may_fire(t, &markable));
        let forward =
            |t| net.output_places(t).all(|place| position[place] > position[net.input(t)]);
        ensure(bound.all(forward), "a transition leads backwards in the order")?;
        Ok(position)
    }
}
