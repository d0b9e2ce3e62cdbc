//! Liveness from level 2 up, on the graph of the states.

use super::graph::lasso_through;
use super::{Coverability, GrowingLasso, Recurrence, Space, cycle_avoiding, growing_lasso};
use crate::base::budget::{Budget, Stop};
use crate::base::count::Count;
use crate::base::id::Id;
use crate::petri::analysis::{Context, GLANCE};
use crate::petri::goal::{Decision, Method, Part};
use crate::petri::net::{ActionId, Actions, Net};

const COUNTING_STEPS: u64 = 10 * GLANCE;

#[derive(Default)]
pub(crate) struct Levels {
    has_counted: bool,
}

impl Levels {
    /// `space` keeps its edges. This can be called again after its budget has run out.
    pub(crate) fn decide(
        &mut self,
        space: &mut Space<'_>,
        actions: &Actions,
        level: u8,
        context: &Context,
    ) -> Result<Decision, Stop> {
        let (net, budget) = (space.net, &context.budget);
        let look = |space: &Space<'_>| {
            let recurrence = Recurrence::new(space, actions, budget)?;
            let decision = match level {
                ..=3 => each_shown(space, &recurrence, actions),
                _ => one_lost(space, &recurrence, actions, level, budget)?,
            };
            match (decision, space.pump()) {
                (None, Some(pump)) if !self.has_counted => {
                    let near = |budget: &Budget| by_growing(space, actions, level, budget);
                    if let Some(decision) =
                        budget.attempt(GLANCE.min(budget.steps_left() / 2), near)?.flatten()
                    {
                        return Ok(Some(decision));
                    }
                    let method =
                        |context: &Context| by_counting(net, actions, level, pump, context);
                    let counted = context.beside(space).attempt(COUNTING_STEPS, method)?;
                    self.has_counted = true;
                    Ok(counted.flatten())
                }
                (decision, _) => Ok(decision),
            }
        };
        Ok(space.grow_until(budget, look)?.unwrap_or(Decision::bare(true, Method::StateSearch)))
    }
}

/// Levels 2 and 3, if the graph so far tells: each action needs an edge on a cycle.
fn each_shown(space: &Space<'_>, recurrence: &Recurrence, actions: &Actions) -> Option<Decision> {
    if let Some(subject) = actions.ids().position(|action| recurrence.on_cycle[action].is_none()) {
        return space
            .is_complete()
            .then(|| Decision::bare(false, Method::StateSearch).about(subject));
    }
    Some(match recurrence.on_cycle.values() {
        [Some(edge)] => Decision::new(true, Method::StateSearch, lasso_through(space, *edge)),
        _ => Decision::bare(true, Method::StateSearch),
    })
}

/// A no at level 4 or 5, if the graph so far has a run after which an action stays away.
fn one_lost(
    space: &Space<'_>,
    recurrence: &Recurrence,
    actions: &Actions,
    level: u8,
    budget: &Budget,
) -> Result<Option<Decision>, Stop> {
    let no = |parts: Vec<Part>, action: ActionId| {
        Decision::new(false, Method::StateSearch, parts).about(action.index())
    };
    let lost = actions.ids().filter_map(|action| Some((recurrence.lost_at[action]?, action)));
    if let Some((state, action)) = lost.min() {
        return Ok(Some(no(vec![space.run_part(state)], action)));
    }
    for action in actions.ids().filter(|_| level == 5) {
        if let Some(lasso) = cycle_avoiding(space, &actions[action], budget)? {
            return Ok(Some(no(lasso.into(), action)));
        }
    }
    Ok(None)
}

/// A loop that leaves more tokens each round may have all the actions, or at level 5 lack one.
fn by_growing(
    space: &Space<'_>,
    actions: &Actions,
    level: u8,
    budget: &Budget,
) -> Result<Option<Decision>, Stop> {
    if level <= 3 {
        let has_all =
            |own: &GrowingLasso<'_>| Ok(actions.ids().all(|it| own.repeats(&actions[it])));
        let lasso = growing_lasso(space, budget, has_all)?;
        return Ok(lasso.map(|lasso| Decision::new(true, Method::StateSearch, lasso)));
    }
    for action in actions.ids().filter(|_| level == 5) {
        if let Some(lasso) = growing_lasso(space, budget, |own| Ok(!own.repeats(&actions[action])))?
        {
            return Ok(Some(
                Decision::new(false, Method::StateSearch, lasso).about(action.index()),
            ));
        }
    }
    Ok(None)
}

/// In an unbounded net, an action may repeat though it is on no cycle of states. It is live at level
/// 2 when a place that counts its firings is unbounded, and each higher level needs that much.
fn by_counting(
    net: &Net,
    actions: &Actions,
    level: u8,
    pump: [Part; 2],
    context: &Context,
) -> Result<Option<Decision>, Stop> {
    let pumped = net.transition_set(pump[1].steps().iter().map(|step| step.transition));
    let is_pumped = |action: &ActionId| actions[*action].iter().any(|&t| pumped.contains(t));
    if level <= 3 && actions.ids().all(|action| is_pumped(&action)) {
        return Ok(Some(Decision::new(true, Method::StateSearch, pump)));
    }
    for action in actions.ids().filter(|action| !is_pumped(action)) {
        let (counting, counter) = net.with_counter(&actions[action]);
        if Coverability::new(&counting, &context.budget)?.bound(counter) != Count::Unbounded {
            return Ok(Some(Decision::bare(false, Method::KarpMiller).about(action.index())));
        }
    }
    Ok((level == 2).then(|| Decision::bare(true, Method::KarpMiller)))
}
