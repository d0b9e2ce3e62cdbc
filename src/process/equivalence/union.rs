//! Both sides as one communication-free net.

use crate::base::budget::{Budget, Stop};
use crate::base::id::{Id, IdVec};
use crate::petri::net::{Class, Draft, Net, PlaceId, Subnet, TransitionId, WeightedPlace};
use crate::process::graph::{Explored, StateGraph, StateId};
use crate::process::net::{LabelId, LabelledNet, State};

/// It has no marking of its own, and no transition that can never fire.
pub(super) struct Union {
    pub(super) net: Net,
    pub(super) starts: [State; 2],
    pub(super) steps: IdVec<TransitionId, Origin>,
}

/// What a transition of the union is on its side.
#[derive(Clone, Copy)]
pub(crate) struct Origin {
    pub(crate) side: usize,
    pub(crate) transition: TransitionId,
    pub(crate) label: LabelId,
}

impl Union {
    /// A side with synchronisation gives a place for each of its states, if it has finitely many.
    pub(super) fn of(sides: [&LabelledNet<'_>; 2], budget: &Budget) -> Result<Option<Self>, Stop> {
        let mut draft = Draft::default();
        let mut starts = [State::new(), State::new()];
        let mut steps = IdVec::default();
        for (side, own) in sides.into_iter().enumerate() {
            let first = draft.marking.len();
            let shifted = |arcs: &[WeightedPlace]| {
                let place =
                    |arc: &WeightedPlace| PlaceId::from_index(first + { arc.place }.index());
                Vec::from_iter(arcs.iter().map(|arc| WeightedPlace { place: place(arc), ..*arc }))
            };
            let mut add = |transition, inputs: &[WeightedPlace], outputs: &[WeightedPlace]| {
                let added = draft.add_transition(&shifted(inputs), &shifted(outputs));
                added.expect("the arcs of a net are merged already");
                steps.push(Origin { side, transition, label: own.labels[transition] });
            };
            let (count, start) = if own.net.is(Class::CommunicationFree) {
                for step in Subnet::whole(own.net).firable().transitions() {
                    add(step, own.net.inputs(step), own.net.outputs(step));
                }
                (own.net.place_count(), own.start())
            } else {
                let Explored::Finite(graph) = StateGraph::explore(own, budget)? else {
                    return Ok(None);
                };
                let token =
                    |state: StateId| [WeightedPlace::one(PlaceId::from_index(state.index()))];
                for state in graph.states() {
                    for &(step, next) in graph.edges(state) {
                        add(step, &token(state), &token(next));
                    }
                }
                (graph.len(), token(graph.start()).into())
            };
            starts[side] = shifted(&start);
            draft.marking = IdVec::filled(first + count, 0);
        }
        Ok(Some(Self { net: draft.finish(), starts, steps }))
    }
}
