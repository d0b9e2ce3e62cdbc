//! A net whose steps show labels, and the steps of its states, however many there are.

use crate::base::budget::{Budget, Stop};
use crate::base::id::{IdVec, Lists, id_type};
use crate::petri::net::{Net, PlaceId, TransitionId, WeightedPlace, merge_arcs};

id_type!(
    /// What an observer sees of a step. Nets that are compared share one numbering.
    pub(crate) LabelId
);

impl LabelId {
    /// `tau`, which weak relations and weak modalities pass over.
    pub(crate) const SILENT: Self = Self(0);

    pub(crate) fn is_silent(self) -> bool {
        self == Self::SILENT
    }
}

/// The places that hold tokens, in order.
pub(crate) type State = Vec<WeightedPlace>;

#[derive(Clone, Debug)]
pub(crate) struct LabelledNet<'a> {
    pub(crate) net: &'a Net,
    pub(crate) labels: IdVec<TransitionId, LabelId>,
    /// Each transition under its first input.
    guarded: Lists<PlaceId, TransitionId>,
    unguarded: Vec<TransitionId>,
}

impl<'a> LabelledNet<'a> {
    pub(crate) fn new(net: &'a Net, labels: IdVec<TransitionId, LabelId>) -> Self {
        let first_inputs =
            net.transitions().filter_map(|t| Some((net.inputs(t).first()?.place, t)));
        let guarded = Lists::grouped(net.place_count(), first_inputs);
        let unguarded = net.transitions().filter(|&t| net.inputs(t).is_empty()).collect();
        Self { net, labels, guarded, unguarded }
    }

    pub(crate) fn start(&self) -> State {
        self.net.marking_arcs()
    }

    /// Each transition that a state enables, with the state that it leads to. They are in the order
    /// of their first inputs, as in a state graph.
    pub(crate) fn successors(
        &self,
        state: &[WeightedPlace],
        budget: &Budget,
    ) -> Result<Vec<(TransitionId, State)>, Stop> {
        let guarded = state.iter().flat_map(|held| &self.guarded[held.place]);
        let mut successors = Vec::new();
        budget.spend(1 + state.len())?;
        for &transition in guarded.chain(&self.unguarded) {
            budget.spend(1)?;
            if let Some(mut next) = without(state, self.net.inputs(transition)) {
                next.extend_from_slice(self.net.outputs(transition));
                budget.spend(4 + next.len())?;
                merge_arcs(&mut next)
                    .map_err(|_| Stop::Beyond("a place passed 2^64 tokens".into()))?;
                successors.push((transition, next));
            }
        }
        Ok(successors)
    }
}

/// What is left of a state when these tokens are taken, if it has them.
fn without(state: &[WeightedPlace], taken: &[WeightedPlace]) -> Option<State> {
    let position = |arc: &WeightedPlace| {
        let at = state.binary_search_by_key(&{ arc.place }, |held| held.place).ok()?;
        (state[at].weight >= arc.weight).then_some(at)
    };
    taken.iter().try_for_each(|arc| position(arc).map(drop))?;
    let mut left = state.to_vec();
    for arc in taken {
        left[position(arc)?].weight -= arc.weight;
    }
    Some(left)
}
