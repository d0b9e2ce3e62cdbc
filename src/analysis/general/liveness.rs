//! Deadlock, termination and liveness in any net.

use super::states::{Wanted, enabling, find_in};
use crate::analysis::counting::Marking as Unknowns;
use crate::analysis::search::{
    Coverability, Marking, Recurrence, Space, find_cycle, lasso_through,
};
use crate::analysis::structural::{
    ConflictFree, deadlock_allocation, has_source, lasso_avoiding, run_to_end, supplied,
    unprotected_siphon,
};
use crate::analysis::{Context, GLANCE};
use crate::budget::Stop;
use crate::count::Count;
use crate::goal::{Decision, Method, Part};
use crate::id::Id;
use crate::net::{ActionId, Actions, Class, Net, Subnet, TransitionId};
use crate::solver::{Condition, Sum};

/// Whether the whole net can deadlock, where its class tells.
fn deadlock_by_class(net: &Net, context: &Context) -> Result<Option<Decision>, Stop> {
    let (method, order) = if net.is(Class::ConflictFree) {
        let structure = ConflictFree::new(net);
        (Method::ConflictFree, (!structure.runs_for_ever()).then_some(structure.spread))
    } else if let Some(order) = net.transitions_in_flow_order() {
        (Method::Acyclic, (!has_source(net)).then_some(order))
    } else if net.is(Class::ExtendedFreeChoice) {
        (Method::FreeChoice, deadlock_allocation(net, &context.budget)?)
    } else {
        return Ok(None);
    };
    let Some(order) = order else { return Ok(Some(Decision::bare(false, method))) };
    let run = run_to_end(&Subnet::of(net, order.iter().copied()), order);
    Ok(Some(
        run.map_or(Decision::bare(true, method), |run| {
            Decision::new(true, method, [Part::Run(run)])
        }),
    ))
}

pub(in crate::analysis) fn deadlock(
    net: &Net,
    of: &[TransitionId],
    stuck: bool,
    context: &Context,
) -> Result<Decision, Stop> {
    let whole = of.len() == net.transition_count();
    if whole && let Some(decision) = deadlock_by_class(net, context)? {
        let end = decision.proof.run().and_then(|run| net.replay(net.initial(), run));
        if !stuck
            || !decision.holds
            || end.is_some_and(|end| end.values().iter().any(|tokens| !tokens.is_zero()))
        {
            return Ok(decision);
        }
    }
    let asked = net.transition_set(of.iter().copied());
    let test = |marking: &Marking, enabled: &[TransitionId]| {
        !enabled.iter().any(|&transition| asked.contains(transition))
            && (!stuck || marking.values().iter().any(|&tokens| tokens > 0))
    };
    let condition = |end: &Unknowns| {
        let disabled = |&t: &TransitionId| {
            Condition::Any(
                net.inputs(t).iter().map(|arc| end.at(arc.place).at_most(arc.weight - 1)).collect(),
            )
        };
        let tokens = net.places().fold(Sum::default(), |sum, place| sum.plus(&end.at(place)));
        Condition::All(of.iter().map(disabled).chain(stuck.then(|| tokens.at_least(1))).collect())
    };
    let (space, method) = if whole {
        (Space::for_deadlocks(net), Method::StubbornSets)
    } else {
        (Space::new(net), Method::StateSearch)
    };
    find_in(space, method, &Wanted { test: &test, condition: &condition }, |_| Ok(None), context)
}

pub(super) fn terminates(net: &Net, context: &Context) -> Result<Decision, Stop> {
    if net.is(Class::ConflictFree) {
        return Ok(Decision::bare(!ConflictFree::new(net).runs_for_ever(), Method::ConflictFree));
    }
    if net.is(Class::Acyclic) {
        return Ok(Decision::bare(!has_source(net), Method::Acyclic));
    }
    let endless = |space: &Space<'_>| {
        Ok(find_cycle(space, |_| true, &context.budget)?.or_else(|| space.pump()))
    };
    Ok(match Space::with_edges(net).grow_until(&context.budget, endless)? {
        Some(lasso) => Decision::new(false, Method::StateSearch, lasso),
        None => Decision::bare(true, Method::StateSearch),
    })
}

pub(super) fn livelock(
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
pub(in crate::analysis) fn by_structure(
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
        return Ok(Some(Decision::new(
            true,
            Method::ConflictFree,
            [Part::Spread(firable.spread())],
        )));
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
    let singles =
        net.transition_set(actions.ids().filter(|&a| actions[a].len() == 1).map(|a| actions[a][0]));
    let parts = [Part::Siphon(siphon), Part::Drain(split.drain)];
    Ok(net
        .transitions()
        .all(|t| singles.contains(t))
        .then(|| Decision::new(false, Method::FreeChoice, parts)))
}

pub(super) fn live(
    net: &Net,
    actions: &Actions,
    level: u8,
    context: &Context,
) -> Result<Decision, Stop> {
    let structural = by_structure(net, actions, level, context)?;
    let undecided = structural.as_ref().is_none_or(|decision| decision.proof.siphon().is_some());
    if level >= 4 && undecided && actions.len() > 0 {
        let all: Vec<_> = net.transitions().collect();
        let stops = context.attempt(10 * GLANCE, |context| deadlock(net, &all, false, context))?;
        if let Some(deadlock) = stops.filter(|deadlock| deadlock.holds && deadlock.certified) {
            return Ok(deadlock.negated().about(0));
        }
    }
    structural.map_or_else(|| by_search(net, actions, level, context), Ok)
}

fn by_search(net: &Net, actions: &Actions, level: u8, context: &Context) -> Result<Decision, Stop> {
    let budget = &context.budget;
    let mut space = Space::with_edges(net);
    let found = |holds, parts: Vec<Part>| Decision::new(holds, Method::StateSearch, parts);
    let exhausted = |holds| Decision::bare(holds, Method::StateSearch);
    let look = |space: &Space<'_>| {
        let recurrence = Recurrence::new(space, actions, budget)?;
        if level >= 4 {
            let lost = actions
                .ids()
                .filter_map(|action| Some((recurrence.lost_at[action]?, action)))
                .min();
            if let Some((state, action)) = lost {
                return Ok(Some(found(false, vec![space.run_part(state)]).about(action.index())));
            }
            for action in actions.ids().filter(|_| level == 5) {
                let own = net.transition_set(actions[action].iter().copied());
                if let Some(lasso) =
                    find_cycle(space, |transition| !own.contains(transition), budget)?
                {
                    return Ok(Some(found(false, lasso.into()).about(action.index())));
                }
            }
            return Ok(None);
        }
        let shown = |action| {
            if level == 1 {
                recurrence.occurs.contains(action)
            } else {
                recurrence.on_cycle[action].is_some()
            }
        };
        Ok(match actions.ids().position(|action| !shown(action)) {
            Some(subject) if space.is_complete() => Some(exhausted(false).about(subject)),
            Some(_) if level == 1 && space.pump().is_some() => {
                Some(each_enabled(net, actions, context)?)
            }
            Some(_) => None,
            None => Some(match recurrence.on_cycle.values() {
                [Some(edge)] if level > 1 => found(true, lasso_through(space, *edge).into()),
                _ => exhausted(true),
            }),
        })
    };
    if level == 1 && actions.len() == 1 {
        return each_enabled(net, actions, context);
    }
    let mut counted = level == 1;
    let look = |space: &Space<'_>| match (look(space)?, space.pump()) {
        (None, Some(pump)) if !std::mem::replace(&mut counted, true) => {
            let method = |context: &Context| by_counting(net, actions, level, pump, context);
            Ok(context.attempt(10 * GLANCE, method)?.flatten())
        }
        (decision, _) => Ok(decision),
    };
    Ok(space.grow_until(budget, look)?.unwrap_or_else(|| exhausted(true)))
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
