//! An exact solver for integer problems. Knows nothing of nets.
//!
//! Bounds are propagated first. What is left goes to a SAT solver if every bound is small, and to
//! branch and bound over a rational simplex; the two take turns. No step uses floating point or a
//! guessed bound, so a "no" is a proof, and every solution is checked before it is returned.

mod branch;
mod condition;
mod flow;
mod lattice;
mod presolve;
mod problem;
mod ranges;
mod sat;
mod simplex;
#[cfg(test)]
mod tests;
mod unary;
pub(crate) mod z3;

pub(crate) use condition::{Condition, Solution, Sum, Var};
pub(crate) use flow::{Flow, Move};
pub(crate) use problem::Problem;
pub(crate) use sat::Sat;

use crate::base::budget::{Budget, Stop};
use crate::base::count::counted;

/// What decides integer problems.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Solver {
    /// Exact, and needs nothing installed
    #[default]
    BuiltIn,
    /// The `z3` on the PATH, over SMT-LIB
    Z3,
}

impl Solver {
    pub(crate) fn solve(
        self,
        problem: &Problem,
        budget: &Budget,
    ) -> Result<Option<Solution>, Stop> {
        let Some(reduced) = presolve::reduce(problem, budget)? else { return Ok(None) };
        let found = match self {
            Self::BuiltIn => take_turns(&reduced.problem, budget)?,
            Self::Z3 => z3::solve(&reduced.problem, budget)?,
        };
        match found.map(|solution| reduced.restore(&solution)) {
            Some(solution) if !problem.is_solved_by(&solution) => Err(failed_check()),
            checked => Ok(checked),
        }
    }
}

/// For a problem with no alternatives, whose solutions stay solutions when they are multiplied: a
/// rational one then gives one in integers.
pub(crate) fn solve_scaled(problem: &Problem, budget: &Budget) -> Result<Option<Solution>, Stop> {
    let tidied = |condition: &Condition| match condition {
        Condition::NonNegative(sum) => Condition::NonNegative(sum.clone().tidied()),
        _ => unreachable!("such a problem has only inequalities"),
    };
    let tidy =
        Problem { conditions: problem.conditions.iter().map(tidied).collect(), ..problem.clone() };
    match branch::Search::new(&tidy).scaled(budget)? {
        Some(solution) if !problem.is_solved_by(&solution) => Err(failed_check()),
        checked => Ok(checked),
    }
}

fn failed_check() -> Stop {
    Stop::Beyond("the solver's solution did not pass its check".into())
}

/// Each method is hopeless on some problems that the other finds easy, and branch and bound gains
/// from starting afresh, so they alternate with growing shares of the budget.
fn take_turns(problem: &Problem, budget: &Budget) -> Result<Option<Solution>, Stop> {
    let mut unary = unary::Unary::encode(problem);
    let mut search = None;
    let mut share: u64 = 1_000_000;
    loop {
        if let Some(unary) = &mut unary {
            match unary.solve(&budget.portion(share.saturating_mul(4))) {
                Err(Stop::Work) => budget.spend(0)?,
                result => return result,
            }
        }
        let search = search.get_or_insert_with(|| branch::Search::new(problem));
        let result = search.run(&budget.portion(share));
        budget.enter("the integer solver, through", &counted(&search.nodes.into(), "case"));
        match result {
            Err(Stop::Work) => budget.spend(0)?,
            result => return result,
        }
        share = share.saturating_add(share / 4);
    }
}
