//! What holds in every reachable state, in the form that is saved with an answer.

use dashu_int::{IBig, UBig};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::petri::net::PlaceId;

/// All of it holds at the start, and no step that it allows breaks any of it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Invariant {
    /// Places that hold no token.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) empty: Vec<PlaceId>,
    /// Places that hold at most one.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) single: Vec<PlaceId>,
    /// Sets of which at most one place is marked.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) groups: Vec<Vec<PlaceId>>,
    /// Sets of which at least one place is marked.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) traps: Vec<Vec<PlaceId>>,
    /// Weighted sums of the tokens that no step raises.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) weightings: Vec<Weighting>,
    /// With this, each step changes those sums by a multiple of it instead.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) modulus: Option<u64>,
    /// A trap that is empty in the state that is asked for. Steps that mark it do not count.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) shunned: Vec<PlaceId>,
}

/// Places in order, each with its weight. The others weigh nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Weighting(pub(crate) Vec<(PlaceId, IBig)>);

impl Invariant {
    /// Each place that it names, as often as it does.
    pub(crate) fn places(&self) -> impl Iterator<Item = PlaceId> {
        let sets = [&self.empty, &self.single, &self.shunned]
            .into_iter()
            .chain(&self.groups)
            .chain(&self.traps);
        let weighted = self.weightings.iter().flat_map(|own| &own.0).map(|&(place, _)| place);
        sets.flatten().copied().chain(weighted)
    }
}

impl Weighting {
    pub(crate) fn weight(&self, place: PlaceId) -> &IBig {
        static NOTHING: IBig = IBig::ZERO;
        self.0.binary_search_by_key(&place, |&(own, _)| own).map_or(&NOTHING, |at| &self.0[at].1)
    }

    pub(crate) fn of(&self, tokens: impl IntoIterator<Item = (PlaceId, UBig)>) -> IBig {
        tokens.into_iter().map(|(place, count)| self.weight(place) * count).sum()
    }
}
