//! Runs as integer problems: a variable for how often each transition fires in each stretch.
//!
//! In any net, the counts of a run satisfy the *state equation*: no place goes negative in the end.
//! In a communication-free net, counts that satisfy it and are grounded are those of a run (MW 3.1).

use dashu_int::UBig;

use crate::base::budget::{Budget, Stop};
use crate::base::id::{Id, IdVec};
use crate::petri::goal::{State, tokens_of};
use crate::petri::net::{Net, PlaceId, Step, Subnet, TransitionId};
use crate::petri::solver::{Condition, Flow, Move, Problem, Solution, Sum, Var};

/// About what a condition takes for each term of its sums, with the solver's copies of it.
const TERM_BYTES: usize = 128;

/// Counts the terms of conditions as they are built. The sum for a place goes into each condition
/// that mentions the place, so together they can be quadratic in the size of the net.
pub(in crate::petri::analysis) struct TermBudget<'a> {
    terms: usize,
    budget: &'a Budget,
}

impl<'a> TermBudget<'a> {
    pub(in crate::petri::analysis) fn new(budget: &'a Budget) -> Self {
        Self { terms: 0, budget }
    }

    pub(super) fn reserve(&mut self, terms: usize) -> Result<(), Stop> {
        self.terms += terms;
        self.budget.hold(self.terms.saturating_mul(TERM_BYTES))?;
        self.budget.spend(terms)
    }

    /// The conditions, if they fit. No more of them are built than that takes to tell.
    pub(in crate::petri::analysis) fn gather(
        &mut self,
        conditions: impl Iterator<Item = Condition>,
    ) -> Result<Vec<Condition>, Stop> {
        conditions.map(|condition| self.reserve(condition.size()).map(|()| condition)).collect()
    }
}

/// A marking, in terms of the variables.
#[derive(Clone)]
pub(in crate::petri::analysis) struct Unknowns(IdVec<PlaceId, Sum>);

impl Unknowns {
    pub(in crate::petri::analysis) fn initial(net: &Net) -> Self {
        Self(net.places().map(|place| Sum::constant(net.tokens(place))).collect())
    }

    pub(super) fn of(net: &Net, state: &State) -> Self {
        Self(tokens_of(net, state).values().iter().cloned().map(Sum::constant).collect())
    }

    pub(in crate::petri::analysis) fn at(&self, place: PlaceId) -> Sum {
        self.0[place].clone()
    }

    /// How many terms its sums have.
    pub(super) fn size(&self) -> usize {
        self.0.values().iter().map(Sum::size).sum()
    }

    /// The tokens on all of these places together.
    pub(in crate::petri::analysis) fn total(
        &self,
        places: impl IntoIterator<Item = PlaceId>,
    ) -> Sum {
        places.into_iter().fold(Sum::default(), |sum, place| sum.plus(&self.0[place]))
    }

    pub(in crate::petri::analysis) fn covers(&self, state: &State) -> Condition {
        let each = state.iter().map(|(place, count)| self.at(*place).at_least(count.clone()));
        Condition::All(each.collect())
    }

    pub(in crate::petri::analysis) fn equals(&self, state: &State) -> Condition {
        let mut wanted = IdVec::filled(self.0.len(), UBig::ZERO);
        state.iter().for_each(|(place, count)| wanted[*place] += count);
        let each = wanted.iter().map(|(place, count)| self.at(place).equals(count.clone()));
        Condition::All(each.collect())
    }

    pub(in crate::petri::analysis) fn is_empty_on(
        &self,
        places: impl IntoIterator<Item = PlaceId>,
    ) -> Condition {
        Condition::All(places.into_iter().map(|place| self.at(place).at_most(0)).collect())
    }
}

/// A part of a run.
pub(in crate::petri::analysis) struct Stretch {
    counts: IdVec<TransitionId, Option<Var>>,
    /// What it adds to each place.
    effect: IdVec<PlaceId, Sum>,
}

impl Stretch {
    /// Counts for the transitions of a subnet, with no condition on them yet.
    pub(in crate::petri::analysis) fn new(problem: &mut Problem, subnet: &Subnet<'_>) -> Self {
        let net = subnet.net;
        let mut effect = IdVec::filled(net.place_count(), Sum::default());
        let mut counts = IdVec::filled(net.transition_count(), None);
        for transition in subnet.transitions() {
            let count = problem.variable();
            counts[transition] = Some(count);
            for (place, change) in net.effect(transition) {
                effect[place].add_term(count, change);
            }
        }
        Self { counts, effect }
    }

    /// Requires the state equation, and returns the marking at the end.
    pub(in crate::petri::analysis) fn balance(
        &self,
        problem: &mut Problem,
        from: &Unknowns,
    ) -> Unknowns {
        let to: IdVec<PlaceId, Sum> =
            self.effect.iter().map(|(place, effect)| from.at(place).plus(effect)).collect();
        to.values().iter().for_each(|tokens| problem.require(tokens.clone().at_least(0)));
        Unknowns(to)
    }

    /// Requires that whatever fires has a token to start from, in a communication-free net.
    pub(super) fn ground(&self, problem: &mut Problem, net: &Net, from: &Unknowns) {
        let moves = self.counts.iter().filter_map(|(transition, count)| {
            let outputs = net.output_places(transition).map(Id::index).collect();
            Some(Move::new((*count)?, net.input(transition).index(), outputs))
        });
        problem.require_grounded(Flow { supply: from.0.values().to_vec(), moves: moves.collect() });
    }

    /// A stretch that can fire from a marking of a communication-free net, and the marking after it.
    pub(super) fn run(
        problem: &mut Problem,
        subnet: &Subnet<'_>,
        from: &Unknowns,
    ) -> (Self, Unknowns) {
        let stretch = Self::new(problem, subnet);
        stretch.ground(problem, subnet.net, from);
        let to = stretch.balance(problem, from);
        (stretch, to)
    }

    /// A stretch that is not empty and takes nothing away, so that it can repeat once it can start.
    pub(in crate::petri::analysis) fn repeatable(
        problem: &mut Problem,
        subnet: &Subnet<'_>,
    ) -> Self {
        let stretch = Self::new(problem, subnet);
        problem.require(stretch.length().at_least(1));
        for effect in stretch.effect.values() {
            problem.require(effect.clone().at_least(0));
        }
        stretch
    }

    pub(super) fn count(&self, transitions: &[TransitionId]) -> Sum {
        Sum::of(transitions.iter().filter_map(|&transition| self.counts[transition]))
    }

    pub(super) fn length(&self) -> Sum {
        Sum::of(self.counts.values().iter().flatten().copied())
    }

    pub(super) fn effect(&self, place: PlaceId) -> Sum {
        self.effect[place].clone()
    }

    pub(super) fn steps(&self, solution: &Solution) -> Vec<Step> {
        let times = self.counts.ids().map(|transition| self.times(transition, solution));
        Step::counted(times.collect())
    }

    pub(in crate::petri::analysis) fn times(
        &self,
        transition: TransitionId,
        solution: &Solution,
    ) -> UBig {
        self.counts[transition].map_or(UBig::ZERO, |var| solution[var].clone())
    }
}
