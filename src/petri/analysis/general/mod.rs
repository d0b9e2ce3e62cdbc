//! Nets outside the communication-free class. Each goal tries the methods from the cheapest up:
//! the net's class, a glance at its states, the state equation, and then a full search.

mod bounds;
mod liveness;
mod states;
mod stopping;

pub(super) use bounds::{Extent, extent};
pub(super) use liveness::by_structure;

use super::Context;
use crate::base::budget::Stop;
use crate::petri::goal::{Decision, Goal};
use crate::petri::net::Net;

pub(super) fn decide(net: &Net, goal: &Goal, context: &Context) -> Result<Decision, Stop> {
    match goal {
        Goal::Empty { variables } => {
            states::emptying(net, variables, context).map(Decision::negated)
        }
        Goal::Nullable { .. } => {
            Err(Stop::Beyond("no symbol vanishes by itself in a general net".into()))
        }
        Goal::Finite { counted, .. } => bounds::finite(net, counted, context),
        Goal::Deadlock { of, stuck } => stopping::deadlock(net, of, *stuck, context),
        Goal::Livelock { of } => liveness::livelock(net, of, context),
        Goal::Live { actions, level } => liveness::live(net, actions, *level, context),
        Goal::Terminates { assuming: None } => stopping::terminates(net, context),
        Goal::Bounded { places, whole } => bounds::bounded(net, places, *whole, context),
        Goal::Unbounded { places, how, while_empty } => {
            bounds::unbounded(net, places, *how, while_empty, context)
        }
        Goal::Safe => states::safe(net, context),
        Goal::Persistent => states::persistent(net, context),
        Goal::Reach(state) => states::reach(net, state, context),
        Goal::Cover(state) => states::cover(net, state, context),
        Goal::Fireable(groups) => states::fireable(net, groups, context),
        Goal::Fair(_) | Goal::Terminates { .. } | Goal::Run { .. } => {
            super::decide(net, goal, context)
        }
    }
}
