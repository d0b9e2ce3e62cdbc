//! Runs as integer problems: a variable for how often each transition fires in each stretch.
//!
//! In any net, the counts of a run satisfy the *state equation*: no place goes negative in the end.
//! In a communication-free net, counts that satisfy it and are grounded are those of a run (MW 3.1).

use dashu_int::UBig;

use crate::goal::State;
use crate::id::{Id, IdVec};
use crate::net::{Net, PlaceId, Step, Subnet, TransitionId};
use crate::solver::{Condition, Flow, Move, Problem, Solution, Sum, Var};

/// A marking, in terms of the variables.
#[derive(Clone)]
pub(in crate::analysis) struct Marking(IdVec<PlaceId, Sum>);

impl Marking {
    pub(in crate::analysis) fn initial(net: &Net) -> Self {
        Self(net.places().map(|place| Sum::constant(net.tokens(place))).collect())
    }

    pub(in crate::analysis) fn at(&self, place: PlaceId) -> Sum {
        self.0[place].clone()
    }

    pub(in crate::analysis) fn covers(&self, state: &State) -> Condition {
        Condition::All(
            state.iter().map(|(place, count)| self.at(*place).at_least(count.clone())).collect(),
        )
    }

    pub(in crate::analysis) fn equals(&self, state: &State) -> Condition {
        let mut wanted = IdVec::filled(self.0.len(), UBig::ZERO);
        state.iter().for_each(|(place, count)| wanted[*place] += count);
        Condition::All(
            wanted.iter().map(|(place, count)| self.at(place).equals(count.clone())).collect(),
        )
    }

    pub(in crate::analysis) fn is_empty_on(
        &self,
        places: impl IntoIterator<Item = PlaceId>,
    ) -> Condition {
        Condition::All(places.into_iter().map(|place| self.at(place).at_most(0)).collect())
    }
}

/// A part of a run.
pub(in crate::analysis) struct Stretch {
    counts: IdVec<TransitionId, Option<Var>>,
    /// What it adds to each place.
    effect: IdVec<PlaceId, Sum>,
}

impl Stretch {
    /// Counts for the transitions of a subnet, with no condition on them yet.
    pub(in crate::analysis) fn new(problem: &mut Problem, subnet: &Subnet<'_>) -> Self {
        let net = subnet.net;
        let mut effect = IdVec::filled(net.place_count(), Sum::default());
        let mut counts = IdVec::filled(net.transition_count(), None);
        for transition in subnet.transitions() {
            let count = *counts[transition].insert(problem.variable());
            net.effect(transition)
                .for_each(|(place, change)| effect[place].add_term(count, change));
        }
        Self { counts, effect }
    }

    /// Requires the state equation, and returns the marking at the end.
    pub(in crate::analysis) fn balance(&self, problem: &mut Problem, from: &Marking) -> Marking {
        let to = Marking(
            self.effect.iter().map(|(place, effect)| from.at(place).plus(effect)).collect(),
        );
        to.0.values().iter().for_each(|tokens| problem.require(tokens.clone().at_least(0)));
        to
    }

    /// Requires that whatever fires has a token to start from, in a communication-free net.
    pub(in crate::analysis) fn ground(&self, problem: &mut Problem, net: &Net, from: &Marking) {
        let moves = self.counts.iter().filter_map(|(transition, count)| {
            let outputs = net.output_places(transition).map(Id::index).collect();
            Some(Move::new((*count)?, net.input(transition).index(), outputs))
        });
        problem.require_grounded(Flow { supply: from.0.values().to_vec(), moves: moves.collect() });
    }

    /// A stretch that can fire from a marking of a communication-free net, and the marking after it.
    pub(in crate::analysis) fn run(
        problem: &mut Problem,
        subnet: &Subnet<'_>,
        from: &Marking,
    ) -> (Self, Marking) {
        let stretch = Self::new(problem, subnet);
        stretch.ground(problem, subnet.net, from);
        let to = stretch.balance(problem, from);
        (stretch, to)
    }

    /// A stretch that is not empty and takes nothing away, so that it can repeat once it can start.
    pub(in crate::analysis) fn repeatable(problem: &mut Problem, subnet: &Subnet<'_>) -> Self {
        let stretch = Self::new(problem, subnet);
        problem.require(stretch.length().at_least(1));
        stretch
            .effect
            .values()
            .iter()
            .for_each(|effect| problem.require(effect.clone().at_least(0)));
        stretch
    }

    pub(in crate::analysis) fn count(&self, transitions: &[TransitionId]) -> Sum {
        Sum::of(transitions.iter().filter_map(|&transition| self.counts[transition]))
    }

    pub(in crate::analysis) fn length(&self) -> Sum {
        Sum::of(self.counts.values().iter().flatten().copied())
    }

    pub(in crate::analysis) fn effect(&self, place: PlaceId) -> Sum {
        self.effect[place].clone()
    }

    pub(in crate::analysis) fn steps(&self, solution: &Solution) -> Vec<Step> {
        Step::counted(
            self.counts.ids().map(|transition| self.times(transition, solution)).collect(),
        )
    }

    pub(in crate::analysis) fn times(&self, transition: TransitionId, solution: &Solution) -> UBig {
        self.counts[transition].map_or(UBig::ZERO, |var| solution[var].clone())
    }
}
