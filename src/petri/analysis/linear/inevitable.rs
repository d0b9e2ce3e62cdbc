//! Level 5, in a net that cannot deadlock: which actions lie on every cycle (MW 5.4).

use std::collections::VecDeque;

use super::growth::Growth;
use super::stopping::acyclic;
use crate::base::budget::{Budget, Stop};
use crate::base::id::{IdSet, IdVec};
use crate::petri::goal::{Decision, Part};
use crate::petri::net::{PlaceId, Subnet, TransitionId};

pub(super) struct CycleSearch<'a> {
    firable: &'a Subnet<'a>,
    /// Every transition that is on all cycles by itself, once one of them has been found.
    bottlenecks: Option<IdSet<TransitionId>>,
}

impl<'a> CycleSearch<'a> {
    pub(super) fn new(firable: &'a Subnet<'a>) -> Self {
        Self { firable, bottlenecks: None }
    }

    fn sole_transition(&self, action: &[TransitionId]) -> Option<TransitionId> {
        let mut firable =
            action.iter().copied().filter(|&transition| self.firable.keeps(transition));
        firable.next().filter(|_| firable.next().is_none())
    }

    /// Whether the action is on every cycle, if that is known without a pass.
    pub(super) fn known(&self, action: &[TransitionId]) -> Option<bool> {
        let bottlenecks = self.bottlenecks.as_ref()?;
        let has_one = action.iter().any(|&transition| bottlenecks.contains(transition));
        (has_one || self.sole_transition(action).is_some()).then_some(has_one)
    }

    /// One pass: an order of the places without the action, or a lasso that avoids it.
    pub(super) fn decide(
        &mut self,
        action: &[TransitionId],
        budget: &Budget,
    ) -> Result<Decision, Stop> {
        budget.spend(self.firable.net.size())?;
        let rest = Growth::new(self.firable.clone().without(action.iter().copied()));
        let decision = acyclic(&rest);
        if let ([Part::Order(order)], Some(sole)) =
            (&decision.proof.parts[..], self.sole_transition(action))
        {
            self.bottlenecks = Some(bottlenecks(&rest.subnet, order, sole));
        }
        Ok(decision)
    }

    /// A cycle through a cyclic transition, with as few of the `shunned` ones as there can be.
    pub(super) fn cycle_shunning(
        &self,
        closing: TransitionId,
        shunned: &IdSet<TransitionId>,
    ) -> IdSet<TransitionId> {
        let net = self.firable.net;
        let mut came_by = IdVec::filled(net.place_count(), None);
        // Steps that cost nothing go to the front, so each place is first reached at its least cost.
        let mut queue = VecDeque::from([closing]);
        while let Some(transition) = queue.pop_front() {
            for place in net.output_places(transition) {
                if came_by[place].is_some() {
                    continue;
                }
                came_by[place] = Some(transition);
                for next in self.firable.consumers(place) {
                    if shunned.contains(next) {
                        queue.push_back(next)
                    } else {
                        queue.push_front(next)
                    }
                }
            }
        }
        let before = |&transition: &_| came_by[net.input(transition)].filter(|&t| t != closing);
        net.transition_set(std::iter::successors(Some(closing), before))
    }
}

/// Every cycle is `closing` and a path back to its input through the acyclic `rest`. A transition
/// is on all of those paths when no edge jumps over its input, and nothing else there leads on.
fn bottlenecks(rest: &Subnet<'_>, order: &[PlaceId], closing: TransitionId) -> IdSet<TransitionId> {
    let net = rest.net;
    let after = rest.below(net.output_places(closing));
    let before = rest.above([net.input(closing)]);
    let on_path = |place: &PlaceId| after.contains(*place) && before.contains(*place);
    let mut position = IdVec::filled(net.place_count(), 0);
    order.iter().enumerate().for_each(|(index, &place)| position[place] = index);
    let reach_of = |t| net.output_places(t).filter(on_path).map(|place| position[place]).max();
    let mut found = net.transition_set([closing]);
    let mut farthest = reach_of(closing);
    for place in order.iter().copied().filter(on_path) {
        let onward: Vec<_> = rest.consumers(place).filter(|&t| reach_of(t).is_some()).collect();
        if let ([only], true) = (&onward[..], farthest == Some(position[place])) {
            found.insert(*only);
        }
        farthest = onward.into_iter().map(reach_of).fold(farthest, Option::max);
    }
    found
}
