//! All the states of a labelled net, where they are finitely many.

use super::net::{LabelId, LabelledNet};
use crate::base::budget::{Budget, Stop};
pub(crate) use crate::petri::analysis::StateId;
use crate::petri::analysis::{Pause, Space};
use crate::petri::goal::Part;
use crate::petri::net::TransitionId;

#[expect(clippy::large_enum_variant, reason = "it is taken apart at once")]
pub(crate) enum Explored<'a> {
    Finite(StateGraph<'a>),
    /// A run, and a loop after it that leaves more tokens each time round.
    Infinite([Part; 2]),
}

/// States are numbered breadth first, from [`StateGraph::start`].
pub(crate) struct StateGraph<'a> {
    pub(crate) net: &'a LabelledNet<'a>,
    space: Space<'a>,
}

impl<'a> StateGraph<'a> {
    pub(crate) fn explore(net: &'a LabelledNet<'a>, budget: &Budget) -> Result<Explored<'a>, Stop> {
        let mut space = Space::with_edges(net.net);
        loop {
            if let Pause::Complete = space.explore(budget, |_, _| false)? {
                return Ok(Explored::Finite(Self { net, space }));
            }
            if let Some(pump) = space.pump() {
                return Ok(Explored::Infinite(pump));
            }
        }
    }

    pub(crate) fn start(&self) -> StateId {
        StateId::default()
    }

    pub(crate) fn len(&self) -> usize {
        self.space.len()
    }

    /// The memory that it holds, for [`Budget::beside`].
    pub(crate) fn bytes(&self) -> usize {
        self.space.bytes()
    }

    pub(crate) fn states(&self) -> impl Iterator<Item = StateId> + Clone + use<> {
        self.space.states()
    }

    /// The transitions that a state enables, each with the state that it leads to.
    #[inline]
    pub(crate) fn edges(&self, state: StateId) -> &[(TransitionId, StateId)] {
        self.space.edges(state)
    }

    #[inline]
    pub(crate) fn label(&self, transition: TransitionId) -> LabelId {
        self.net.labels[transition]
    }

    /// As [`Self::edges`], by label. Two transitions may give the same step.
    #[inline]
    pub(crate) fn steps(&self, state: StateId) -> impl Iterator<Item = (LabelId, StateId)> + Clone {
        self.edges(state).iter().map(|&(transition, next)| (self.label(transition), next))
    }
}
