//! Where a game gets its states from.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::budget::{Budget, Stop};
use crate::base::id::IdVec;
use crate::petri::net::{TransitionId, WeightedPlace};
use crate::process::comparison::Cap;
use crate::process::graph::{StateGraph, StateId};
use crate::process::net::{LabelledNet, State};

pub(super) type Edge = (TransitionId, StateId);

/// The start is the first state.
pub(super) trait States {
    fn edges(&mut self, state: StateId, budget: &Budget) -> Result<&[Edge], Stop>;
    fn bytes(&self) -> usize;
}

impl States for StateGraph<'_> {
    fn edges(&mut self, state: StateId, _: &Budget) -> Result<&[Edge], Stop> {
        Ok(StateGraph::edges(self, state))
    }

    fn bytes(&self) -> usize {
        StateGraph::bytes(self)
    }
}

/// The states that have been asked about, in any order. Each costs far more than in a [`StateGraph`].
pub(super) struct OnDemand<'a> {
    net: &'a LabelledNet<'a>,
    cap: Cap,
    states: IdVec<StateId, Known>,
    ids: FxHashMap<Rc<[WeightedPlace]>, StateId>,
    bytes: usize,
}

struct Known {
    tokens: Rc<[WeightedPlace]>,
    edges: Option<Box<[Edge]>>,
}

impl<'a> OnDemand<'a> {
    /// About what a state takes beside its tokens, with room for the tables to grow.
    const BYTES_EACH: usize = 160;

    pub(super) fn new(net: &'a LabelledNet<'a>, cap: Cap) -> Self {
        let mut this =
            Self { net, cap, states: IdVec::default(), ids: FxHashMap::default(), bytes: 0 };
        this.intern(net.start());
        this
    }

    fn intern(&mut self, state: State) -> StateId {
        *self.ids.entry(self.cap.apply(state).into()).or_insert_with_key(|tokens| {
            self.bytes += Self::BYTES_EACH + size_of_val(&**tokens);
            self.states.push(Known { tokens: tokens.clone(), edges: None })
        })
    }
}

impl States for OnDemand<'_> {
    fn edges(&mut self, state: StateId, budget: &Budget) -> Result<&[Edge], Stop> {
        if self.states[state].edges.is_none() {
            let successors = self.net.successors(&self.states[state].tokens, budget)?;
            let edges: Box<[Edge]> =
                successors.into_iter().map(|(step, next)| (step, self.intern(next))).collect();
            self.bytes += size_of_val(&*edges);
            self.states[state].edges = Some(edges);
        }
        Ok(self.states[state].edges.as_deref().unwrap_or_default())
    }

    fn bytes(&self) -> usize {
        self.bytes
    }
}
