//! Net in, evidence out. Knows nothing of names, spans or I/O.
//!
//! [`decide`] is the one place where a goal meets a method.

mod backing;
mod counting;
mod dead;
mod diagram;
mod general;
mod invariant;
pub(crate) mod linear;
mod portfolio;
mod recurrence;
mod reduction;
mod search;
pub(crate) mod semilinear;
mod structural;
mod survey;
mod temporal;
mod walk;

pub(crate) use backing::back_up;
pub(crate) use search::{Pause, Space, StateId};
pub(crate) use survey::{Survey, occurring, steps_to_zero};

use crate::base::budget::{Budget, Stop};
use crate::petri::goal::{Decision, Goal, How, Method, State};
use crate::petri::net::{Class, Net, PlaceId};
use crate::petri::solver::Solver;

/// What a method may spend, and use.
#[derive(Clone)]
pub(crate) struct Context {
    pub(crate) budget: Budget,
    pub(crate) solver: Solver,
}

/// The share of a budget for a method that is only tried before another: a moment's work.
const GLANCE: u64 = 3_000_000;

type Attempt<'a, T> = &'a dyn Fn(&Context) -> Result<T, Stop>;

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

    /// For a method that runs while a search keeps its states.
    fn beside(&self, space: &search::Space<'_>) -> Self {
        Self { budget: self.budget.beside(space.bytes()), solver: self.solver }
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

    /// Runs two methods with growing shares of the budget, until one has a result. If one cannot
    /// go on, the other has the rest.
    fn in_turns<T>(&self, mut methods: [Attempt<'_, T>; 2]) -> Result<T, Stop> {
        let mut share = GLANCE;
        loop {
            match methods[0](&self.portion(share)) {
                Err(Stop::Work) => self.budget.spend(0)?,
                Err(Stop::Memory | Stop::Beyond(_)) => return methods[1](self),
                result => return result,
            }
            methods.reverse();
            share = share.saturating_mul(2);
        }
    }
}

/// Most goals have two lines: one for communication-free nets, and one for all others.
pub(crate) fn decide(net: &Net, goal: &Goal, context: &Context) -> Result<Decision, Stop> {
    let budget = &context.budget;
    let free = net.is(Class::CommunicationFree);
    match goal {
        Goal::Empty { variables } if free => Ok(linear::empty(net, variables)),
        Goal::Empty { variables } => {
            general::emptying(net, variables, context).map(Decision::negated)
        }
        Goal::Nullable { asked } if free => Ok(linear::nullable(net, asked)),
        Goal::Nullable { .. } => {
            Err(Stop::Beyond("no symbol vanishes by itself in a general net".into()))
        }
        Goal::Finite { variables, counted } if free => Ok(linear::finite(net, variables, counted)),
        Goal::Finite { counted, .. } => general::finite(net, counted, context),
        Goal::Deadlock { of, stuck } if free => Ok(linear::deadlock(net, of, *stuck)),
        Goal::Deadlock { of, stuck } => general::deadlock(net, of, *stuck, context),
        Goal::Livelock { of } if free => Ok(linear::livelock(net, of)),
        Goal::Livelock { of } => general::livelock(net, of, context),
        Goal::Dead { of } => dead::dead(net, of, context),
        Goal::Live { actions, level } if free => linear::live(net, actions, *level, budget),
        Goal::Live { actions, level } => general::live(net, actions, *level, context),
        Goal::Terminates { assuming: None } if free => Ok(linear::terminates(net)),
        Goal::Terminates { assuming: None } => general::terminates(net, context),
        Goal::Terminates { assuming: Some(fairness) } => {
            temporal::fair(net, fairness, context).map(Decision::negated)
        }
        Goal::Diverges { silent } if free => Ok(linear::diverges(net, silent)),
        Goal::Diverges { silent } => general::diverges(net, silent, context),
        Goal::Sound { finals } => general::sound(net, finals, context),
        Goal::Bounded { places, whole } if free => linear::bounded(net, places, *whole, budget),
        Goal::Bounded { places, whole } => general::bounded(net, places, *whole, context),
        Goal::Unbounded { places, how, while_empty } if free => {
            unbounded_if_free(net, places, *how, while_empty, context)
        }
        Goal::Unbounded { places, how, while_empty } => {
            general::unbounded(net, places, *how, while_empty, context)
        }
        Goal::Safe if free => linear::safe(net, budget),
        Goal::Safe => general::safe(net, context),
        Goal::Persistent if free => Ok(linear::persistent(net)),
        Goal::Persistent => general::persistent(net, context),
        Goal::Reach(state) if free && state.is_empty() => Ok(linear::reach_zero(net)),
        Goal::Reach(state) if free => counting::reach(net, state, context),
        Goal::Reach(state) if net.is(Class::ConflictFree) => context.in_turns([
            &|context| counting::conflict_free::reach(net, state, context),
            &|context| general::reach(net, state, context),
        ]),
        Goal::Reach(state) => general::reach(net, state, context),
        Goal::Cover(state) if free => cover_if_free(net, state, context),
        Goal::Cover(state) => general::cover(net, vec![state.clone()], context),
        Goal::Fireable(groups) if free => counting::fireable(net, groups, context),
        Goal::Fireable(groups) if net.is(Class::ConflictFree) => context.in_turns([
            &|context| counting::conflict_free::fireable(net, groups, context),
            &|context| general::fireable(net, groups, context),
        ]),
        Goal::Fireable(groups) => general::fireable(net, groups, context),
        Goal::Fair(fairness) => temporal::fair(net, fairness, context),
        Goal::Run { formula, finite } => temporal::run(net, formula, *finite, context),
    }
}

fn unbounded_if_free(
    net: &Net,
    places: &[PlaceId],
    how: How,
    while_empty: &[PlaceId],
    context: &Context,
) -> Result<Decision, Stop> {
    let budget = &context.budget;
    match how {
        How::Plainly => linear::plainly_unbounded(net, places, while_empty, budget),
        How::Persistently | How::Universally => {
            linear::persistently_unbounded(net, places, how, budget)
        }
        How::Together | How::OnOneRun => {
            let each = linear::plainly_unbounded(net, places, while_empty, budget)?;
            if !each.holds || places.len() == 1 {
                return Ok(each);
            }
            counting::unbounded_together(net, places, how, while_empty, context)
        }
    }
}

fn cover_if_free(net: &Net, state: &State, context: &Context) -> Result<Decision, Stop> {
    if let [(place, count)] = &state[..]
        && let Some(decision) = linear::cover_one(net, *place, count)
    {
        return Ok(decision);
    }
    counting::cover(net, state, context)
}
