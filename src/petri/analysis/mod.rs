//! Net in, evidence out. Knows nothing of names, spans or I/O.
//!
//! [`decide`] is the one place where a goal meets a method.

mod counting;
mod general;
pub(crate) mod linear;
mod search;
pub(crate) mod semilinear;
mod structural;
mod survey;
mod temporal;

pub(crate) use survey::{Survey, occurring, steps_to_zero};

use crate::base::budget::{Budget, Stop};
use crate::petri::goal::{Decision, Goal, How, Method};
use crate::petri::net::{Class, Net};
use crate::petri::solver::Solver;

/// What a method may spend, and use.
#[derive(Clone)]
pub(crate) struct Context {
    pub(crate) budget: Budget,
    pub(crate) solver: Solver,
}

/// The share of a budget for a method that is only tried before another: a moment's work.
const GLANCE: u64 = 3_000_000;

impl Context {
    /// The name for what the solver decides.
    fn method(&self) -> Method {
        match self.solver {
            Solver::BuiltIn => Method::IntegerSolver,
            Solver::Z3 => Method::Z3,
        }
    }

    pub(crate) fn portion(&self, steps: u64) -> Self {
        Self { budget: self.budget.portion(steps), solver: self.solver }
    }

    /// Runs a method on a share of the budget. `None` if it stopped and the budget has more.
    fn attempt<T>(
        &self,
        steps: u64,
        method: impl FnOnce(&Context) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        match method(&self.portion(steps)) {
            Err(Stop::Time) => Err(Stop::Time),
            Err(_) => self.budget.spend(0).map(|()| None),
            Ok(result) => Ok(Some(result)),
        }
    }
}

pub(crate) fn decide(net: &Net, goal: &Goal, context: &Context) -> Result<Decision, Stop> {
    match goal {
        Goal::Fair(fairness) => temporal::fair(net, fairness, context),
        Goal::Terminates { assuming: Some(fairness) } => {
            temporal::fair(net, fairness, context).map(Decision::negated)
        }
        Goal::Run { formula, finite } => temporal::run(net, formula, *finite, context),
        _ if net.is(Class::CommunicationFree) => communication_free(net, goal, context),
        _ => general::decide(net, goal, context),
    }
}

fn communication_free(net: &Net, goal: &Goal, context: &Context) -> Result<Decision, Stop> {
    let budget = &context.budget;
    match goal {
        Goal::Empty { variables } => Ok(linear::empty(net, variables)),
        Goal::Nullable { asked } => Ok(linear::nullable(net, asked)),
        Goal::Finite { variables, counted } => Ok(linear::finite(net, variables, counted)),
        Goal::Deadlock { of, stuck } => Ok(linear::deadlock(net, of, *stuck)),
        Goal::Livelock { of } => Ok(linear::livelock(net, of)),
        Goal::Live { actions, level } => linear::live(net, actions, *level, budget),
        Goal::Terminates { assuming: None } => Ok(linear::terminates(net)),
        Goal::Bounded { places, whole } => linear::bounded(net, places, *whole, budget),
        Goal::Unbounded { places, how: how @ (How::Persistently | How::Universally), .. } => {
            linear::persistently_unbounded(net, places, *how, budget)
        }
        Goal::Unbounded { places, how, while_empty } => {
            let each = linear::plainly_unbounded(net, places, while_empty, budget)?;
            if !each.holds || *how == How::Plainly || places.len() == 1 {
                return Ok(each);
            }
            counting::unbounded_together(net, places, *how, while_empty, context)
        }
        Goal::Safe => linear::safe(net, budget),
        Goal::Persistent => Ok(linear::persistent(net)),
        Goal::Reach(state) if state.is_empty() => Ok(linear::reach_zero(net)),
        Goal::Reach(state) => counting::reach(net, state, context),
        Goal::Cover(state) => match &state[..] {
            [(place, count)] => linear::cover_one(net, *place, count)
                .map_or_else(|| counting::cover(net, state, context), Ok),
            _ => counting::cover(net, state, context),
        },
        Goal::Fireable(groups) => counting::fireable(net, groups, context),
        Goal::Fair(_) | Goal::Terminates { .. } | Goal::Run { .. } => decide(net, goal, context),
    }
}
