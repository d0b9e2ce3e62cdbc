//! Liveness in any net.

use super::states::enabling;
use super::stopping::deadlock;
use crate::base::budget::{Budget, Stop};
use crate::base::count::Count;
use crate::base::id::Id;
use crate::petri::analysis::search::{
    Coverability, Recurrence, Space, cycle_avoiding, lasso_through,
};
use crate::petri::analysis::structural::{lasso_avoiding, supplied, unprotected_siphon};
use crate::petri::analysis::{Context, GLANCE};
use crate::petri::goal::{Decision, Method, Part};
use crate::petri::net::{ActionId, Actions, Class, Net, Subnet, TransitionId};

pub(in crate::petri::analysis) fn livelock(
    net: &Net,
    of: &[TransitionId],
    context: &Context,
) -> Result<Decision, Stop> {
    let mut actions = Actions::default();
    actions.push(of.iter().copied());
    let mut decision = live(net, &actions, 4, context)?.negated();
    decision.proof.parts.retain(|part| !matches!(part, Part::Subject(_)));
    Ok(decision)
}

/// Liveness at a level, where the net's structure tells.
pub(in crate::petri::analysis) fn by_structure(
    net: &Net,
    actions: &Actions,
    level: u8,
    context: &Context,
) -> Result<Option<Decision>, Stop> {
    let missing_from = |subnet: &Subnet<'_>| {
        actions.ids().position(|action| !actions[action].iter().any(|&t| subnet.keeps(t)))
    };
    let firable = Subnet::whole(net).firable();
    if let Some(dead) = missing_from(&firable) {
        let closed = Part::Closed(firable.touched().iter().collect());
        return Ok(Some(Decision::new(false, Method::DeadTransitions, [closed]).about(dead)));
    }
    let conflict_free = net.is(Class::ConflictFree);
    if conflict_free && level == 1 {
        let spread = Part::Spread(firable.spread());
        return Ok(Some(Decision::new(true, Method::ConflictFree, [spread])));
    }
    if level > 1 && (conflict_free || net.is(Class::Acyclic)) {
        let method = if conflict_free { Method::ConflictFree } else { Method::Acyclic };
        let live = supplied(firable);
        if let Some(finite) = missing_from(&live) {
            return Ok(Some(Decision::bare(false, method).about(finite)));
        }
        for action in actions.ids().filter(|_| level == 5) {
            if let Some(lasso) = lasso_avoiding(&live, &actions[action], &context.budget)? {
                return Ok(Some(Decision::new(false, method, lasso).about(action.index())));
            }
        }
        return Ok(Some(Decision::bare(true, method)));
    }
    if level < 4 || !net.is(Class::ExtendedFreeChoice) {
        return Ok(None);
    }
    let Some((siphon, split)) = unprotected_siphon(net, &context.budget)? else {
        return Ok((level == 4).then(|| Decision::bare(true, Method::FreeChoice)));
    };
    // Some transition is not live. That settles the question if each is an action by itself.
    let singles = actions.ids().filter(|&action| actions[action].len() == 1);
    let singles = net.transition_set(singles.map(|action| actions[action][0]));
    let settled = net.transitions().all(|transition| singles.contains(transition));
    let parts = [Part::Siphon(siphon), Part::Drain(split.drain)];
    Ok(settled.then(|| Decision::new(false, Method::FreeChoice, parts)))
}

pub(in crate::petri::analysis) fn live(
    net: &Net,
    actions: &Actions,
    level: u8,
    context: &Context,
) -> Result<Decision, Stop> {
    let structural = by_structure(net, actions, level, context)?;
    // A run to a deadlock is plainer evidence than a siphon, and is often near.
    let improvable = structural.as_ref().is_none_or(|decision| decision.proof.siphon().is_some());
    if level >= 4 && improvable && actions.len() > 0 {
        let all: Vec<_> = net.transitions().collect();
        let stops = context.attempt(10 * GLANCE, |context| deadlock(net, &all, false, context))?;
        if let Some(deadlock) = stops.filter(|deadlock| deadlock.holds && deadlock.certified) {
            return Ok(deadlock.negated().about(0));
        }
    }
    structural.map_or_else(|| by_search(net, actions, level, context), Ok)
}

fn by_search(net: &Net, actions: &Actions, level: u8, context: &Context) -> Result<Decision, Stop> {
    if level == 1 && actions.len() == 1 {
        return each_enabled(net, actions, context);
    }
    let budget = &context.budget;
    let mut counting_tried = false;
    let look = |space: &Space<'_>| {
        let recurrence = Recurrence::new(space, actions, budget)?;
        let decision = match level {
            ..=3 => each_shown(space, &recurrence, actions, level),
            _ => one_lost(space, &recurrence, actions, level, budget)?,
        };
        let context = &context.beside(space);
        match (decision, space.pump()) {
            (None, Some(_)) if level == 1 => each_enabled(net, actions, context).map(Some),
            (None, Some(pump)) if !counting_tried => {
                counting_tried = true;
                let method = |context: &Context| by_counting(net, actions, level, pump, context);
                Ok(context.attempt(10 * GLANCE, method)?.flatten())
            }
            (decision, _) => Ok(decision),
        }
    };
    let decision = Space::with_edges(net).grow_until(budget, look)?;
    Ok(decision.unwrap_or(Decision::bare(true, Method::StateSearch)))
}

/// Levels 1 to 3, if the graph so far tells: each action needs an edge, or one on a cycle.
fn each_shown(
    space: &Space<'_>,
    recurrence: &Recurrence,
    actions: &Actions,
    level: u8,
) -> Option<Decision> {
    let shown = |action| match level {
        1 => recurrence.occurs.contains(action),
        _ => recurrence.on_cycle[action].is_some(),
    };
    if let Some(subject) = actions.ids().position(|action| !shown(action)) {
        return space
            .is_complete()
            .then(|| Decision::bare(false, Method::StateSearch).about(subject));
    }
    Some(match recurrence.on_cycle.values() {
        [Some(edge)] if level > 1 => {
            Decision::new(true, Method::StateSearch, lasso_through(space, *edge))
        }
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

fn each_enabled(net: &Net, actions: &Actions, context: &Context) -> Result<Decision, Stop> {
    let mut last = Decision::bare(true, Method::StateSearch);
    for action in actions.ids() {
        last = enabling(net, &actions[action], context)?;
        if !last.holds {
            return Ok(last.about(action.index()));
        }
    }
    Ok(if actions.len() == 1 { last } else { Decision::bare(true, last.method) })
}
