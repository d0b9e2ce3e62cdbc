//! Evidence about a net, in the form that is saved with an answer.

use std::borrow::Cow;

use dashu_int::IBig;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Invariant, Weighting};
use crate::base::count::natural;
use crate::base::id::Id;
use crate::petri::net::{PlaceId, Step, TransitionId};

/// The parts that settle one goal. `docs/certificates.md` lists which each goal takes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(transparent)]
pub(crate) struct Proof {
    pub(crate) parts: Vec<Part>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Part {
    /// The position, among the actions or places asked about, of the one that fails.
    Subject(usize),
    /// Transitions, each fired until its input is empty. None refills an input that was emptied.
    Drain(Vec<TransitionId>),
    /// Places that no transition takes from without putting a token back.
    Trap(Vec<PlaceId>),
    /// Places that no transition puts on without taking from them.
    Siphon(Vec<PlaceId>),
    /// Places that include the marked ones, and the outputs of whatever they can enable.
    Closed(Vec<PlaceId>),
    /// Transitions, each with an input that is marked or is an output of an earlier one.
    Spread(Vec<TransitionId>),
    /// The strongly connected components of the markable places. No edge leads backwards.
    Ranking(Vec<Vec<PlaceId>>),
    /// Places in a sequence.
    Order(Vec<PlaceId>),
    /// Reasons why some places can always be marked again.
    Keepers(Vec<Keeper>),
    /// Steps in the order in which they fire.
    Run(Vec<Step>),
    /// Steps that can follow the run again and again.
    Loop(Vec<Step>),
    /// How often each transition fires, in some order.
    Counts(Vec<Step>),
    /// As `counts`, for one round of a loop.
    LoopCounts(Vec<Step>),
    /// As `counts`, for a run that branches off to show what is coverable.
    SideCounts(Vec<Step>),
    /// Several runs, each from the initial marking.
    Runs(Vec<Vec<Step>>),
    /// What holds in every state from the end of the run on, or from the start.
    Invariant(Box<Invariant>),
    /// After the run, firing the first disables the second.
    Conflict(TransitionId, TransitionId),
    /// The option that the winner takes, wherever the game of a modal formula leaves him several.
    Choices(Vec<u32>),
}

impl Part {
    pub(crate) fn is_stem(&self) -> bool {
        matches!(self, Self::Run(_) | Self::Counts(_))
    }

    pub(crate) fn is_loop(&self) -> bool {
        matches!(self, Self::Loop(_) | Self::LoopCounts(_))
    }

    /// How many places, transitions and steps it names.
    pub(crate) fn size(&self) -> usize {
        match self {
            Self::Subject(_) | Self::Conflict(..) => 1,
            Self::Drain(transitions) | Self::Spread(transitions) => transitions.len(),
            Self::Trap(set) | Self::Siphon(set) | Self::Closed(set) | Self::Order(set) => set.len(),
            Self::Choices(choices) => choices.len(),
            Self::Runs(runs) => runs.iter().map(Vec::len).sum(),
            Self::Invariant(invariant) => invariant.places().count(),
            Self::Ranking(components) => components.iter().map(Vec::len).sum(),
            Self::Keepers(keepers) => keepers.iter().map(Keeper::size).sum(),
            Self::Run(steps) | Self::Loop(steps) => steps.len(),
            Self::Counts(steps) | Self::LoopCounts(steps) | Self::SideCounts(steps) => steps.len(),
        }
    }

    /// The steps of a part that is some kind of run.
    pub(crate) fn steps(&self) -> &[Step] {
        match self {
            Self::Run(steps) | Self::Loop(steps) => steps,
            Self::Counts(steps) | Self::LoopCounts(steps) | Self::SideCounts(steps) => steps,
            _ => &[],
        }
    }
}

/// A marked trap from each of whose places a token can get to one of the hubs.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Keeper {
    pub(crate) hubs: Vec<PlaceId>,
    /// Each has an output that is a hub, or the input of an earlier one.
    pub(crate) routes: Vec<TransitionId>,
    pub(crate) trap: Vec<PlaceId>,
}

impl Keeper {
    pub(crate) fn size(&self) -> usize {
        self.hubs.len() + self.routes.len() + self.trap.len()
    }
}

/// Declares a getter for the first part of a kind.
macro_rules! getters {
    ($($name:ident: $variant:ident -> $type:ty;)*) => {
        impl Proof {$(
            pub(crate) fn $name(&self) -> Option<&$type> {
                self.parts.iter().find_map(|part| match part {
                    Part::$variant(content) => Some(content as &$type),
                    _ => None,
                })
            }
        )*}
    };
}

getters! {
    subject: Subject -> usize;
    drain: Drain -> [TransitionId];
    trap: Trap -> [PlaceId];
    siphon: Siphon -> [PlaceId];
    closed: Closed -> [PlaceId];
    keepers: Keepers -> [Keeper];
    choices: Choices -> [u32];
    run: Run -> [Step];
    invariant: Invariant -> Invariant;
    cycle: Loop -> [Step];
    counts: Counts -> [Step];
    cycle_counts: LoopCounts -> [Step];
}

/// Saves a type as another one, and gives it a schema.
macro_rules! saved_as {
    ($type:ident, $saved:ty, $save:expr, $load:expr, $schema:tt) => {
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let save: fn(&$type) -> $saved = $save;
                save(self).serialize(serializer)
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let load: fn($saved) -> Result<$type, String> = $load;
                load(<$saved>::deserialize(deserializer)?).map_err(serde::de::Error::custom)
            }
        }

        impl JsonSchema for $type {
            fn schema_name() -> Cow<'static, str> {
                stringify!($type).into()
            }

            fn json_schema(_: &mut SchemaGenerator) -> Schema {
                json_schema!($schema)
            }
        }
    };
}

saved_as!(PlaceId, u32, |id| id.index() as u32, |index| Ok(Id::from_index(index as usize)), {
    "type": "integer", "minimum": 0
});
saved_as!(TransitionId, u32, |id| id.index() as u32, |index| Ok(Id::from_index(index as usize)), {
    "type": "integer", "minimum": 0
});
saved_as!(
    Step,
    (TransitionId, String),
    |step| (step.transition, step.times.to_string()),
    |(transition, times)| Ok(Step { transition, times: natural(&times)? }),
    {
        "type": "array",
        "prefixItems": [{ "type": "integer", "minimum": 0 }, { "type": "string", "pattern": "^[0-9]+$" }],
        "minItems": 2,
        "maxItems": 2
    }
);
saved_as!(
    Weighting,
    Vec<(PlaceId, String)>,
    |own| own.0.iter().map(|(place, weight)| (*place, weight.to_string())).collect(),
    |saved| {
        let whole = |text: &str| match text.strip_prefix('-') {
            Some(digits) => natural(digits).map(|own| -IBig::from(own)),
            None => natural(text).map(IBig::from),
        };
        let weights = saved.iter().map(|(place, weight)| Ok((*place, whole(weight)?)));
        weights.collect::<Result<_, _>>().map(Weighting)
    },
    {
        "type": "array",
        "items": {
            "type": "array",
            "prefixItems": [{ "type": "integer", "minimum": 0 }, { "type": "string", "pattern": "^-?[0-9]+$" }],
            "minItems": 2,
            "maxItems": 2
        }
    }
);
