//! The structural classes of nets, on which the choice of a method depends.

use super::{Net, PlaceId, TransitionId, WeightedPlace};
use crate::base::id::IdVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    /// Every transition takes one token from one place.
    CommunicationFree,
    /// Weights are 1, and a place has one consumer, or only consumers that put the token back.
    ConflictFree,
    /// Weights are 1, and transitions that share an input have no other.
    FreeChoice,
    /// Weights are 1, and transitions that share an input share them all.
    ExtendedFreeChoice,
    /// Weights are 1, and every transition has one input and one output.
    StateMachine,
    /// Weights are 1, and every place has one producer and one consumer.
    MarkedGraph,
    Acyclic,
}

impl Class {
    pub(crate) const NAMED: [(Class, &str); 7] = [
        (Self::CommunicationFree, "communication-free"),
        (Self::ConflictFree, "conflict-free"),
        (Self::FreeChoice, "free-choice"),
        (Self::ExtendedFreeChoice, "extended-free-choice"),
        (Self::StateMachine, "state-machine"),
        (Self::MarkedGraph, "marked-graph"),
        (Self::Acyclic, "acyclic"),
    ];
}

impl Net {
    pub(crate) fn is(&self, class: Class) -> bool {
        let shared = || self.places().filter(|&place| self.consumers(place).len() > 1);
        let of_shared = |holds: &dyn Fn(PlaceId, TransitionId) -> bool| {
            shared().all(|place| self.consumers(place).iter().all(|&t| holds(place, t)))
        };
        match class {
            Class::CommunicationFree => self.communicating().is_none(),
            Class::Acyclic => self.transitions_in_flow_order().is_some(),
            _ if !self.is_ordinary() => false,
            Class::ConflictFree => of_shared(&|place, t| self.puts(t, place) > 0),
            Class::FreeChoice => of_shared(&|_, t| self.inputs(t).len() == 1),
            Class::ExtendedFreeChoice => self.transitions().all(|t| {
                // Comparing the first consumers of the inputs keeps this linear.
                let mut leaders = self.inputs(t).iter().map(|arc| self.consumers(arc.place)[0]);
                let Some(leader) = leaders.next() else { return true };
                leaders.all(|other| other == leader) && self.inputs(leader) == self.inputs(t)
            }),
            Class::StateMachine => {
                self.transitions().all(|t| self.inputs(t).len() == 1 && self.outputs(t).len() == 1)
            }
            Class::MarkedGraph => {
                self.places().all(|p| self.consumers(p).len() == 1 && self.producers(p).len() == 1)
            }
        }
    }

    /// A transition that keeps the net from being communication-free.
    pub(crate) fn communicating(&self) -> Option<TransitionId> {
        self.transitions().find(|&t| !matches!(self.inputs(t), [WeightedPlace { weight: 1, .. }]))
    }

    fn is_ordinary(&self) -> bool {
        let arcs = |t| self.inputs(t).iter().chain(self.outputs(t));
        self.transitions().flat_map(arcs).all(|arc| arc.weight == 1)
    }

    /// Every transition after all that feed it, unless the net has a cycle. Runs are shown in this
    /// order: first what needs the fewest steps before it, which petgraph's `toposort` does not keep to.
    pub(crate) fn transitions_in_flow_order(&self) -> Option<Vec<TransitionId>> {
        let mut open_inputs: IdVec<TransitionId, usize> =
            self.transitions().map(|t| self.inputs(t).len()).collect();
        let mut open_producers: IdVec<PlaceId, usize> =
            self.places().map(|place| self.producers(place).len()).collect();
        let mut order: Vec<_> = self.transitions().filter(|&t| open_inputs[t] == 0).collect();
        let mut complete: Vec<_> = self.places().filter(|&p| open_producers[p] == 0).collect();
        for done in 0.. {
            for place in complete.drain(..) {
                order.extend(self.consumers(place).iter().filter(|&&transition| {
                    open_inputs[transition] -= 1;
                    open_inputs[transition] == 0
                }));
            }
            let Some(&transition) = order.get(done) else { break };
            complete.extend(self.output_places(transition).filter(|&place| {
                open_producers[place] -= 1;
                open_producers[place] == 0
            }));
        }
        (order.len() == self.transition_count()).then_some(order)
    }
}
