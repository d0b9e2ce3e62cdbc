//! Takes out the variables that have only one value left, and the conditions that this settles.
//! That matters more than which solver follows.

use dashu_base::Signed;
use dashu_int::{IBig, UBig};

use super::ranges::Ranges;
use super::{Condition, Flow, Move, Problem, Solution, Sum, Var};
use crate::base::budget::{Budget, Stop};
use crate::base::id::IdVec;

/// A problem whose variables count up from the proved lower bounds of the original's.
pub(super) struct Reduced {
    pub(super) problem: Problem,
    lower: IdVec<Var, UBig>,
    renamed: IdVec<Var, Option<Var>>,
}

/// `None` if the problem has no solution.
pub(super) fn reduce(problem: &Problem, budget: &Budget) -> Result<Option<Reduced>, Stop> {
    let Some(Ranges { lower, upper }) = Ranges::of(problem, budget)? else { return Ok(None) };
    let mut smaller = Problem::default();
    let rename = |var| match &upper[var] {
        Some(upper) if *upper == lower[var] => None,
        upper => Some(smaller.upper.push(upper.as_ref().map(|upper| upper - &lower[var]))),
    };
    let renamed = lower.ids().map(rename).collect();
    let mut reduced = Reduced { problem: smaller, lower, renamed };
    for condition in &problem.conditions {
        match reduced.condition(condition) {
            Condition::Any(options) if options.is_empty() => return Ok(None),
            condition => reduced.problem.require(condition),
        }
    }
    for flow in &problem.flows {
        let moves =
            flow.moves.iter().map(|step| Move { count: reduced.sum(&step.count), ..step.clone() });
        let moves = moves.filter(|step| step.count != Sum::default()).collect();
        let supply = flow.supply.iter().map(|sum| reduced.sum(sum)).collect();
        reduced.problem.flows.push(Flow { supply, moves });
    }
    Ok(Some(reduced))
}

impl Reduced {
    pub(super) fn restore(&self, solution: &Solution) -> Solution {
        let value = |(var, lower): (Var, &UBig)| {
            self.renamed[var].map_or(lower.clone(), |new| lower + &solution[new])
        };
        self.lower.iter().map(value).collect()
    }

    fn sum(&self, sum: &Sum) -> Sum {
        let renamed = |(var, factor): &(Var, IBig)| Some((self.renamed[*var]?, factor.clone()));
        let terms = sum.terms.iter().filter_map(renamed).collect();
        Sum { terms, constant: sum.value(&self.lower) }.tidied()
    }

    /// The greatest value of a sum over the new variables, if it has one.
    fn greatest(&self, sum: &Sum) -> Option<IBig> {
        let mut rising = sum.terms.iter().filter(|(_, factor)| factor.is_positive());
        rising.try_fold(sum.constant.clone(), |most, (var, factor)| {
            Some(most + factor * self.problem.upper[*var].as_ref()?)
        })
    }

    fn is_always_negative(&self, sum: &Sum) -> bool {
        self.greatest(sum).is_some_and(|most| most.is_negative())
    }

    fn non_negative(&self, mut sum: Sum) -> Condition {
        if self.is_always_negative(&sum) {
            Condition::FALSE
        } else if self.greatest(&sum.negated()).is_some_and(|most| !most.is_positive()) {
            Condition::TRUE
        } else {
            sum.cancel();
            Condition::NonNegative(sum)
        }
    }

    fn zero(&self, mut sum: Sum) -> Condition {
        if self.is_always_negative(&sum) || self.is_always_negative(&sum.negated()) || !sum.cancel()
        {
            Condition::FALSE
        } else if sum.terms.is_empty() {
            Condition::TRUE
        } else {
            Condition::Zero(sum)
        }
    }

    fn condition(&self, condition: &Condition) -> Condition {
        match condition {
            Condition::NonNegative(sum) => self.non_negative(self.sum(sum)),
            Condition::Zero(sum) => self.zero(self.sum(sum)),
            Condition::All(parts) => self.junction(parts, Condition::FALSE, Condition::All),
            Condition::Any(parts) => self.junction(parts, Condition::TRUE, Condition::Any),
        }
    }

    /// The parts joined anew. One that comes to `decisive` settles the whole.
    fn junction(
        &self,
        parts: &[Condition],
        decisive: Condition,
        join: fn(Vec<Condition>) -> Condition,
    ) -> Condition {
        let neutral = join(Vec::new());
        let mut parts: Vec<_> =
            parts.iter().map(|part| self.condition(part)).filter(|part| *part != neutral).collect();
        match parts.len() {
            _ if parts.contains(&decisive) => decisive,
            1 => parts.remove(0),
            _ => join(parts),
        }
    }
}
