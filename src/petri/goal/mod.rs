//! A question put to a net, in ids. Analyses decide goals, and the checker holds proofs to them.

mod fairness;
mod formula;
mod invariant;
mod proof;

use dashu_int::UBig;
pub(crate) use fairness::{Fairness, Notion, Scope};
pub(crate) use formula::{Atom, Comparison, Formula};
pub(crate) use invariant::{Invariant, Weighting};
pub(crate) use proof::{Keeper, Part, Proof};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::base::count::Count;
use crate::base::id::IdVec;
use crate::petri::net::{Actions, Net, PlaceId, Step, Tokens, TransitionId};

/// A marking, by its marked places in order.
pub(crate) type State = Vec<(PlaceId, UBig)>;

pub(crate) fn tokens_of(net: &Net, state: &State) -> Tokens {
    let mut tokens = IdVec::filled(net.place_count(), UBig::ZERO);
    for (place, count) in state {
        tokens[*place] += count;
    }
    tokens
}

#[derive(Clone, Debug)]
pub(crate) enum Goal {
    /// The variables can never all be empty.
    Empty {
        variables: Vec<PlaceId>,
    },
    /// A token on any of these places can vanish without a trace.
    Nullable {
        asked: Vec<PlaceId>,
    },
    /// The counted places are bounded in the markings where the variables are empty.
    Finite {
        variables: Vec<PlaceId>,
        counted: Vec<PlaceId>,
    },
    /// Some reachable marking enables none of these. With `stuck`, it must hold a token.
    Deadlock {
        of: Vec<TransitionId>,
        stuck: bool,
    },
    /// From some reachable marking, none of these ever fires.
    Livelock {
        of: Vec<TransitionId>,
    },
    /// None of these ever fires.
    Dead {
        of: Vec<TransitionId>,
    },
    /// At a level from 1 to 5.
    Live {
        actions: Actions,
        level: u8,
    },
    /// No infinite run exists, or none that is fair.
    Terminates {
        assuming: Option<Fairness>,
    },
    /// From some reachable marking, these alone can fire for ever.
    Diverges {
        silent: Vec<TransitionId>,
    },
    /// From every reachable marking a final one can be reached, no other reachable marking covers a
    /// final one, and every transition can fire. No final marking is empty.
    Sound {
        finals: Vec<State>,
    },
    /// With `whole`, every place is bounded, and `places` are only those worth listing.
    Bounded {
        places: Vec<PlaceId>,
        whole: bool,
    },
    Unbounded {
        places: Vec<PlaceId>,
        how: How,
        while_empty: Vec<PlaceId>,
    },
    Safe,
    Persistent,
    Reach(State),
    Cover(State),
    /// The transitions of each group fire that often between them. Those of no group are free.
    Fireable(Vec<(Vec<TransitionId>, UBig)>),
    Fair(Fairness),
    Run {
        formula: Formula,
        finite: bool,
    },
}

/// A sense in which places can be unbounded.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum How {
    /// Each can pass any number
    #[default]
    Plainly,
    /// Each still can, from every reachable state
    Persistently,
    /// Persistently, and each does on every infinite run
    Universally,
    /// All can pass any number at once
    Together,
    /// All do on one infinite run
    OnOneRun,
}

/// How a goal was decided.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Method {
    CommunicationFree,
    IntegerSolver,
    Z3,
    Semilinear,
    RuleByRule,
    Renaming,
    Automata,
    Splitting,
    SentenceSearch,
    DeadTransitions,
    ConflictFree,
    FreeChoice,
    Acyclic,
    StateEquation,
    StateSearch,
    StubbornSets,
    KarpMiller,
    MatchingPlaces,
    Distances,
    Walks,
    Invariants,
    DecisionDiagram,
}

impl Method {
    pub(crate) fn words(self) -> &'static str {
        match self {
            Self::CommunicationFree => "traps and pumps of a communication-free net",
            Self::IntegerSolver => "the built-in integer solver",
            Self::Z3 => "the Z3 solver",
            Self::Semilinear => "comparison of semilinear sets",
            Self::RuleByRule => "matching each rule with a derivation on the other side",
            Self::Renaming => "the rules are the same, but for their names or their order",
            Self::Automata => "comparison of finite automata",
            Self::Splitting => "stripping and splitting forms, as for deterministic grammars",
            Self::SentenceSearch => "a search of the sentences",
            Self::DeadTransitions => "the linear test for dead transitions",
            Self::ConflictFree => "the linear tests for conflict-free nets",
            Self::FreeChoice => "siphons and traps of a free-choice net",
            Self::Acyclic => "the structure of an acyclic net",
            Self::StateEquation => "the state equation",
            Self::StateSearch => "a search of the states",
            Self::StubbornSets => "a search of the states, with stubborn sets",
            Self::KarpMiller => "the Karp-Miller tree",
            Self::MatchingPlaces => "matching each place with one that has the same steps",
            Self::Distances => "distances from disabling a step, which need no list of states",
            Self::Walks => "random and guided walks, so a shorter run may exist",
            Self::Invariants => "invariants of the net",
            Self::DecisionDiagram => "a decision diagram of the states",
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Decision {
    pub(crate) holds: bool,
    pub(crate) method: Method,
    pub(crate) proof: Proof,
    /// Whether the proof settles the goal. An exhaustive search leaves none that does.
    pub(crate) certified: bool,
    pub(crate) bounds: Bounds,
}

/// The figures that come with [`Goal::Bounded`] and [`Goal::Finite`], and that a saved answer
/// claims for [`Goal::Empty`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Bounds {
    /// For each place of the goal, in its order. `None` was not worked out.
    pub(crate) each: Vec<Option<Count>>,
    /// The most tokens in a state, the most counted terminals in a sentence, or the fewest terminals.
    pub(crate) total: Option<Count>,
}

impl Decision {
    pub(crate) fn new(holds: bool, method: Method, parts: impl IntoIterator<Item = Part>) -> Self {
        let proof = Proof { parts: parts.into_iter().collect() };
        Self { holds, method, proof, certified: true, bounds: Bounds::default() }
    }

    /// A decision that rests on its method alone.
    pub(crate) fn bare(holds: bool, method: Method) -> Self {
        Self { certified: false, ..Self::new(holds, method, []) }
    }

    /// A yes, with the run that shows it if that is short enough to write out.
    pub(crate) fn by_run(method: Method, run: Option<Vec<Step>>) -> Self {
        run.map_or(Self::bare(true, method), |run| Self::new(true, method, [Part::Run(run)]))
    }

    pub(crate) fn negated(self) -> Self {
        Self { holds: !self.holds, ..self }
    }

    /// For a goal that has only one subject.
    pub(crate) fn about_all(mut self) -> Self {
        self.proof.parts.retain(|part| !matches!(part, Part::Subject(_)));
        self
    }

    /// Says which of the goal's actions or places the proof is about.
    pub(crate) fn about(mut self, subject: usize) -> Self {
        self.proof.parts.insert(0, Part::Subject(subject));
        self
    }
}
