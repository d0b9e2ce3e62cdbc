//! Weights for the places, such that no step raises the weighted sum of the tokens.

use dashu_int::{IBig, UBig};

use crate::base::budget::{Budget, Stop};
use crate::base::id::IdVec;
use crate::petri::goal::{State, Weighting, tokens_of};
use crate::petri::net::{PlaceId, Subnet, TransitionId};
use crate::petri::solver::{Problem, Solution, Solver, Sum, Var, solve_scaled};

/// The unknown weights, for the transitions of a subnet.
pub(crate) struct Weightings<'a> {
    subnet: &'a Subnet<'a>,
    problem: Problem,
    /// A weight is the first less the second, where it may be negative.
    weights: IdVec<PlaceId, (Var, Option<Var>)>,
}

impl<'a> Weightings<'a> {
    pub(crate) fn positive(subnet: &'a Subnet<'a>) -> Self {
        let mut problem = Problem::default();
        let weights = subnet.net.places().map(|_| (problem.variable(), None)).collect();
        Self { subnet, problem, weights }
    }

    pub(crate) fn of_any_sign(subnet: &'a Subnet<'a>) -> Self {
        let mut this = Self::positive(subnet);
        this.weights.values_mut().iter_mut().for_each(|own| own.1 = Some(this.problem.variable()));
        this
    }

    /// One by which `state` weighs more than the initial marking.
    pub(crate) fn against(
        mut self,
        state: &State,
        budget: &Budget,
    ) -> Result<Option<Weighting>, Stop> {
        self.problem.require(self.gain_to(state).at_least(1));
        self.solve(0, budget)
    }

    /// One in which each of the `places` counts, so that they are bounded.
    pub(crate) fn bounding(
        mut self,
        places: impl IntoIterator<Item = PlaceId>,
        budget: &Budget,
    ) -> Result<Option<Weighting>, Stop> {
        for place in places {
            self.problem.require(self.sum([(place, IBig::ONE)]).at_least(1));
        }
        self.solve(0, budget)
    }

    /// One that every step lowers, so that every run ends.
    pub(crate) fn falling(self, budget: &Budget) -> Result<Option<Weighting>, Stop> {
        self.solve(-1, budget)
    }

    /// One that each step changes by a multiple of `modulus`, and the way to `state` does not.
    pub(crate) fn modulo(
        mut self,
        modulus: u64,
        state: &State,
        budget: &Budget,
    ) -> Result<Option<Weighting>, Stop> {
        let changes = Vec::from_iter(self.subnet.transitions().map(|own| (self.change(own), 0)));
        for (mut sum, remainder) in changes.into_iter().chain([(self.gain_to(state), 1)]) {
            sum.add_term(self.problem.variable(), modulus);
            sum.add_term(self.problem.variable(), -IBig::from(modulus));
            self.problem.require(sum.equals(remainder));
        }
        for &(weight, _) in self.weights.values() {
            self.problem.require(Sum::of([weight]).at_most(modulus - 1));
        }
        Ok(Solver::BuiltIn.solve(&self.problem, budget)?.map(|solution| self.read(&solution)))
    }

    fn sum(&self, tokens: impl IntoIterator<Item = (PlaceId, IBig)>) -> Sum {
        let mut sum = Sum::default();
        for (place, count) in tokens {
            let (more, less) = self.weights[place];
            less.into_iter().for_each(|less| sum.add_term(less, -&count));
            sum.add_term(more, count);
        }
        sum
    }

    fn change(&self, transition: TransitionId) -> Sum {
        self.sum(self.subnet.net.effect(transition).map(|(place, change)| (place, change.into())))
    }

    fn gain_to(&self, state: &State) -> Sum {
        let net = self.subnet.net;
        let gain = |(place, count): (PlaceId, &UBig)| {
            (place, IBig::from(count.clone()) - net.tokens(place))
        };
        self.sum(tokens_of(net, state).iter().map(gain))
    }

    fn solve(mut self, most_change: i8, budget: &Budget) -> Result<Option<Weighting>, Stop> {
        budget.spend(10 * self.subnet.net.size())?;
        for transition in self.subnet.transitions() {
            self.problem.require(self.change(transition).at_most(most_change));
        }
        Ok(solve_scaled(&self.problem, budget)?.map(|solution| self.read(&solution)))
    }

    fn read(&self, solution: &Solution) -> Weighting {
        let value = |var: Option<Var>| var.map_or(IBig::ZERO, |var| solution[var].clone().into());
        let weights = self
            .weights
            .iter()
            .map(|(place, &(more, less))| (place, value(Some(more)) - value(less)));
        Weighting(weights.filter(|(_, weight)| !weight.is_zero()).collect())
    }
}
