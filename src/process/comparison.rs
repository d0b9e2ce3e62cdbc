//! What is asked of two labelled nets, and the evidence in the form that is saved with an answer.
//!
//! Whatever comes in twos has the left side first.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::net::{LabelledNet, State};
use crate::petri::net::Net;

/// A sense in which two systems behave alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sense {
    Bisimulation,
    WeakBisimulation,
    Branching,
    Simulation,
    Traces,
    WeakTraces,
}

impl Sense {
    /// Whether silent steps go unseen.
    pub(crate) fn is_weak(self) -> bool {
        matches!(self, Self::WeakBisimulation | Self::Branching | Self::WeakTraces)
    }

    /// Whether one side can be within the other, and the other not within it.
    pub(crate) fn has_direction(self) -> bool {
        matches!(self, Self::Simulation | Self::Traces | Self::WeakTraces)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Comparison<'a> {
    pub(crate) sides: [&'a LabelledNet<'a>; 2],
    pub(crate) sense: Sense,
    /// It is enough that the left is within the right. The sense then has a direction.
    pub(crate) within: bool,
}

impl Comparison<'_> {
    /// The sides that must be within the other.
    pub(crate) fn inner_sides(&self) -> &'static [usize] {
        if self.within { &[0] } else { &[0, 1] }
    }
}

/// A way to leave a net finitely many states. More tokens never disable a step, so a net can do all
/// that its `floor` can, and its `ceiling` all that it can.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Cap {
    /// Every token is kept.
    Exact,
    /// A place loses its tokens beyond this many.
    Floor(u32),
    /// A place with more tokens than this never runs out again.
    Ceiling(u32),
}

impl Cap {
    /// Stands for tokens without end. No step of a net that [fits](Self::fits) brings it near a cap.
    const PLENTY: u64 = 1 << 62;

    pub(super) fn fits(self, net: &Net) -> bool {
        let mut taken = net.transitions().flat_map(|transition| net.inputs(transition));
        !matches!(self, Self::Ceiling(_)) || taken.all(|arc| arc.weight < Self::PLENTY / 2)
    }

    pub(super) fn apply(self, mut state: State) -> State {
        let (most, beyond) = match self {
            Self::Exact => return state,
            Self::Floor(most) => (u64::from(most), u64::from(most)),
            Self::Ceiling(most) => (u64::from(most), Self::PLENTY),
        };
        state.iter_mut().filter(|held| held.weight > most).for_each(|held| held.weight = beyond);
        state
    }
}

/// What relates the two sides.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Correspondence {
    /// Relations on states, which between them put each side that must be so within the other.
    States(Vec<StateRelation>),
    /// A class for each place that can get a token. States are bisimilar if they have as many
    /// tokens in each class.
    Places([Vec<Option<u32>>; 2]),
    /// States are bisimilar if they are equally far from emptying each region.
    Regions(Vec<Region>),
}

/// A relation on the states of both sides. Those of a side are numbered breadth first, trying
/// transitions in the order of their first inputs.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct StateRelation {
    pub(crate) caps: [Cap; 2],
    /// The class of each state. A class is bisimilar, or branching bisimilar if silent steps go unseen.
    pub(crate) classes: [Vec<u32>; 2],
    /// For weak bisimulation, the group of each class. A group is weakly bisimilar.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) groups: Vec<u32>,
    /// For simulation and traces.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) covers: Vec<Cover>,
}

impl StateRelation {
    /// Whether its states are those of the two nets themselves.
    pub(crate) fn is_exact(&self) -> bool {
        self.caps == [Cap::Exact; 2]
    }
}

/// Each of the `inner` classes can do only what one of the `outer` ones can.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Cover {
    pub(crate) inner: Vec<u32>,
    pub(crate) outer: Vec<u32>,
}

/// The places in which a state has no token exactly when it can empty each region that is watched,
/// and has no step like this one: with its label, and its effect on those distances.
///
/// The places are those of the left side and then of the right, and so are the steps, without any
/// that can never happen. A side with synchronisation counts as its state graph.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Region {
    pub(crate) step: u32,
    /// Only so many of the first regions can be watched.
    pub(crate) known: u32,
    /// A region is watched if the left side can empty it with a token on each of these places too.
    /// If it is null, on every place.
    pub(crate) beside: Option<Vec<u32>>,
}
