//! Holds a proof to a goal. It calls none of the analyses, so a fault in one cannot hide here.
//!
//! The parts of a proof are taken in order. `docs/certificates.md` says why each kind is enough.

mod explore;
mod fairness;
mod formula;
mod growth;
mod invariant;
mod liveness;
mod ranking;
mod runs;
mod safety;
mod sets;
mod shortest;
mod soundness;
mod states;
mod stuck;

use crate::base::budget::{Budget, Stop};
use crate::base::id::Id;
use crate::petri::goal::{Decision, Goal, Part};
use crate::petri::net::{Net, PlaceId, Step, TransitionId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Rejection {
    /// The proof does not show what it should.
    Flawed(&'static str),
    /// The proof needs a search to check, and that search was cut short.
    Stopped(Stop),
}

impl From<Stop> for Rejection {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

type Checked<T = ()> = Result<T, Rejection>;

fn ensure(holds: bool, otherwise: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(Rejection::Flawed(otherwise)) }
}

/// Takes the next part of the proof if it is of this kind.
macro_rules! optional {
    ($checker:expr, $kind:ident) => {
        match $checker.rest {
            [crate::petri::goal::Part::$kind(content), rest @ ..] => {
                $checker.rest = rest;
                Some(content)
            }
            _ => None,
        }
    };
}
use optional;

/// Takes the next part of the proof, which must be of this kind.
macro_rules! required {
    ($checker:expr, $kind:ident) => {
        crate::petri::certify::optional!($checker, $kind).ok_or(
            crate::petri::certify::Rejection::Flawed(concat!(
                "a part of the kind ",
                stringify!($kind),
                " is missing"
            )),
        )?
    };
}
use required;

struct Checker<'a> {
    net: &'a Net,
    /// The parts that are yet to be looked at.
    rest: &'a [Part],
    /// Most kinds of part prove something only where tokens never meet.
    communication_free: bool,
    budget: &'a Budget,
}

pub(crate) fn check(net: &Net, goal: &Goal, decision: &Decision, budget: &Budget) -> Checked {
    let parts = &decision.proof.parts;
    ensure(parts.iter().all(|part| fits(net, part)), "it names a node that the net lacks")?;
    let communication_free = net.communicating().is_none();
    let mut checker = Checker { net, rest: parts, communication_free, budget };
    let holds = decision.holds;
    match goal {
        Goal::Empty { variables } if holds => checker.emptied(variables, false),
        Goal::Empty { variables } => {
            checker.has_sentence(variables, decision.bounds.total.as_ref())
        }
        Goal::Nullable { asked } => checker.nullable(asked, holds),
        Goal::Finite { variables, counted } => checker.finite(variables, counted, decision),
        Goal::Deadlock { of, stuck } => checker.deadlock(of, *stuck, holds),
        Goal::Livelock { of } if holds => checker.lost(of),
        Goal::Livelock { of } => checker.never_lost(of),
        Goal::Dead { of } => checker.dead(of, holds),
        Goal::Live { actions, level } if holds => checker.live(actions, *level),
        Goal::Live { actions, level } => checker.not_live(actions, *level),
        Goal::Terminates { assuming: None } if holds => checker.ends(),
        Goal::Terminates { assuming: None } => checker.lasso().map(drop),
        Goal::Terminates { assuming: Some(fairness) } => checker.fair(fairness, !holds),
        Goal::Diverges { silent } => checker.diverges(silent, holds),
        Goal::Sound { finals } => checker.unsound(finals, holds),
        Goal::Bounded { places, whole } => checker.bounded(places, *whole, decision),
        Goal::Unbounded { places, how, while_empty } => {
            checker.unbounded(places, *how, while_empty, holds)
        }
        Goal::Safe => checker.safe(holds),
        Goal::Persistent => checker.persistent(holds),
        Goal::Reach(state) => checker.reach(state, holds),
        Goal::Cover(state) => checker.cover(state, holds),
        Goal::Fireable(groups) => checker.fireable(groups, holds),
        Goal::Fair(fairness) => checker.fair(fairness, holds),
        Goal::Run { formula, finite } if holds => checker.satisfies(formula, *finite),
        Goal::Run { finite, .. } => {
            ensure(!finite, "nothing can show that no finite run exists")?;
            checker.ends()
        }
    }?;
    ensure(checker.rest.is_empty(), "it has parts that prove nothing")
}

impl Checker<'_> {
    fn only_communication_free(&self) -> Checked {
        ensure(self.communication_free, "such evidence holds only for communication-free nets")
    }

    /// Every run ends.
    fn ends(&mut self) -> Checked {
        if self.has_invariant() { self.ends_by_invariant() } else { self.acyclic(&[]).map(drop) }
    }

    /// Which of `count` actions or places the proof is about.
    fn subject(&mut self, count: usize) -> Checked<usize> {
        let subject = *required!(self, Subject);
        ensure(subject < count, "its subject was not asked about")?;
        Ok(subject)
    }
}

fn fits(net: &Net, part: &Part) -> bool {
    let places = |places: &[PlaceId]| places.iter().all(|place| place.index() < net.place_count());
    let exists = |transition: &TransitionId| transition.index() < net.transition_count();
    let fire = |steps: &[Step]| steps.iter().all(|s| exists(&s.transition) && !s.times.is_zero());
    match part {
        Part::Subject(_) | Part::Choices(_) => true,
        Part::Drain(transitions) | Part::Spread(transitions) => transitions.iter().all(exists),
        Part::Trap(set) | Part::Siphon(set) | Part::Closed(set) | Part::Order(set) => places(set),
        Part::Ranking(components) => components.iter().all(|set| !set.is_empty() && places(set)),
        Part::Keepers(keepers) => keepers.iter().all(|keeper| {
            places(&keeper.hubs) && places(&keeper.trap) && keeper.routes.iter().all(exists)
        }),
        Part::Run(steps)
        | Part::Loop(steps)
        | Part::Counts(steps)
        | Part::LoopCounts(steps)
        | Part::SideCounts(steps) => fire(steps),
        Part::Runs(runs) => runs.iter().all(|steps| fire(steps)),
        Part::Invariant(invariant) => invariant.places().all(|place| places(&[place])),
        Part::Conflict(taker, victim) => exists(taker) && exists(victim),
    }
}
