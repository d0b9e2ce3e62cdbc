//! All the states of a labelled net, where they are finitely many.

use super::net::{LabelId, LabelledNet};
use crate::base::budget::{Budget, Stop, as_steps};
use crate::base::{limits, parallel};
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

/// A [`StateGraph`] in the making.
pub(super) struct Exploration<'a>(StateGraph<'a>);

impl<'a> Exploration<'a> {
    fn new(net: &'a LabelledNet<'a>) -> Self {
        Self(StateGraph { net, space: Space::with_edges(net.net) })
    }

    /// Two nets, each explored on a core of its own as far as half of the budget goes.
    pub(super) fn side_by_side(
        nets: [&'a LabelledNet<'a>; 2],
        budget: &Budget,
    ) -> Result<Vec<Self>, Stop> {
        let (steps, bytes) = (budget.steps_left() / 2, (limits::SEARCH_BYTES / 2) as usize);
        let jobs = nets.map(|net| (Self::new(net), budget.apart(steps).beside(bytes)));
        let begun = parallel::map(jobs.into_iter(), |(mut own, share)| {
            // Whatever stops it for good stops `finish` too.
            let _ = own.advance(&share);
            (own, share.spent())
        });
        let charge = |(own, spent): (Self, u64)| budget.spend(as_steps(spent)).map(|()| own);
        begun.into_iter().map(charge).collect()
    }

    pub(super) fn bytes(&self) -> usize {
        self.0.bytes()
    }

    pub(super) fn finish(mut self, budget: &Budget) -> Result<Explored<'a>, Stop> {
        Ok(self.advance(budget)?.map_or(Explored::Finite(self.0), Explored::Infinite))
    }

    /// Goes on until all the states are there, or a loop shows that they never will be.
    fn advance(&mut self, budget: &Budget) -> Result<Option<[Part; 2]>, Stop> {
        let space = &mut self.0.space;
        loop {
            if let pump @ Some(_) = space.pump() {
                return Ok(pump);
            }
            if let Pause::Complete = space.explore(budget, |_, _| false)? {
                return Ok(None);
            }
        }
    }
}

impl<'a> StateGraph<'a> {
    pub(crate) fn explore(net: &'a LabelledNet<'a>, budget: &Budget) -> Result<Explored<'a>, Stop> {
        Exploration::new(net).finish(budget)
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
