//! The five levels of liveness (MW 5.3 and 5.4). In these nets, levels 2 and 3 are the same.

use super::growth::Growth;
use super::inevitable::CycleSearch;
use super::keepers::KeeperSearch;
use super::stopping::{can_deadlock, deadlock, livelock};
use super::{EvidenceSize, no, yes};
use crate::base::budget::{Budget, Stop};
use crate::base::id::{Id, IdSet, IdVec};
use crate::petri::goal::{Decision, Part};
use crate::petri::net::{ActionId, Actions, Net, PlaceId, Subnet, TransitionId, steps_of};

pub(in crate::petri::analysis) fn live(
    net: &Net,
    actions: &Actions,
    level: u8,
    budget: &Budget,
) -> Result<Decision, Stop> {
    let spread = Subnet::whole(net).spread();
    let firable = Subnet::of(net, spread.iter().copied());
    if let Some(dead) = firable.first_lacking(actions) {
        return Ok(no([Part::Closed(firable.touched().iter().collect())]).about(dead));
    }
    match level {
        _ if actions.len() == 0 => Ok(yes([])),
        1 => Ok(yes([first_time(&firable, actions).unwrap_or(Part::Spread(spread))])),
        2 | 3 => Ok(repeatable(&Growth::new(firable), actions)),
        4 => always_possible(&Growth::new(firable), actions, budget),
        _ => unavoidable(&firable, actions, budget),
    }
}

fn only(actions: &Actions) -> Option<&[TransitionId]> {
    (actions.len() == 1).then(|| &actions[ActionId::default()])
}

/// A run says more than a spread, when there is just one action to show.
fn first_time(firable: &Subnet<'_>, actions: &Actions) -> Option<Part> {
    let net = firable.net;
    let action = only(actions)?;
    let inputs = net.place_set(net.inputs_of(action));
    let (place, path) = firable.path(net.marked(), |place| inputs.contains(place))?;
    let last = action.iter().copied().find(|&transition| net.input(transition) == place);
    Some(Part::Run(steps_of(path.into_iter().chain(last))))
}

fn can_recur(growth: &Growth<'_>, unbounded: &IdSet<PlaceId>, action: &[TransitionId]) -> bool {
    action.iter().any(|&t| growth.is_cyclic(t) || unbounded.contains(growth.subnet.net.input(t)))
}

fn repeatable(growth: &Growth<'_>, actions: &Actions) -> Decision {
    let net = growth.subnet.net;
    let unbounded = growth.unbounded();
    if let Some(finite) =
        actions.ids().find(|&action| !can_recur(growth, &unbounded, &actions[action]))
    {
        return no([growth.ranking()]).about(finite.index());
    }
    let lasso = only(actions).and_then(|action| {
        if let Some(&cyclic) = action.iter().find(|&&transition| growth.is_cyclic(transition)) {
            return growth.lasso_through(cyclic);
        }
        let fed = *action.iter().find(|&&transition| unbounded.contains(net.input(transition)))?;
        let mut lasso = growth.pump(&[net.input(fed)])?;
        lasso.cycle.push(fed);
        Some(lasso)
    });
    lasso.map_or_else(|| yes([growth.ranking()]), |lasso| yes(lasso.parts()))
}

/// The actions from the top one, then by repeated halving. A loss settles what is above and a
/// keeper what is below, so on a chain this takes a logarithmic number of passes.
fn halving_order(growth: &Growth<'_>, actions: &Actions, mut open: Vec<ActionId>) -> Vec<ActionId> {
    let component = |&transition| growth.components.of[growth.subnet.net.input(transition)];
    open.sort_by_cached_key(|&action| actions[action].iter().map(component).max());
    let mut positions: Vec<usize> = (0..open.len()).collect();
    positions.sort_unstable_by_key(|position| position.reverse_bits());
    positions.into_iter().map(|position| open[position]).collect()
}

fn always_possible(
    growth: &Growth<'_>,
    actions: &Actions,
    budget: &Budget,
) -> Result<Decision, Stop> {
    let mut search = KeeperSearch::new(growth);
    let open = actions.ids().filter(|&action| search.known(&actions[action]).is_none()).collect();
    for action in halving_order(growth, actions, open) {
        let transitions = &actions[action];
        if search.known(transitions) != Some(true) && !search.decide(transitions, budget)? {
            return Ok(livelock(growth.subnet.net, transitions).negated().about(action.index()));
        }
    }
    Ok(yes([Part::Keepers(search.keepers)]))
}

fn unavoidable(firable: &Subnet<'_>, actions: &Actions, budget: &Budget) -> Result<Decision, Stop> {
    let mut decision =
        deadlock(firable.net, &firable.net.transitions().collect::<Vec<_>>(), false).negated();
    if !decision.holds {
        return Ok(decision.about(0));
    }
    let mut search = CycleSearch::new(firable);
    let mut size = EvidenceSize::default();
    for action in actions.ids() {
        if search.known(&actions[action]) != Some(true) {
            let own = search.decide(&actions[action], budget)?;
            if !own.holds {
                return Ok(own.about(action.index()));
            }
            decision.proof.parts.extend(size.admit(own.proof.parts)?);
        }
    }
    Ok(decision)
}

/// The highest level of each action. `None` where the budget ran out.
type Levels = IdVec<ActionId, Option<u8>>;

pub(in crate::petri::analysis) fn levels(
    growth: &Growth<'_>,
    actions: &Actions,
    budget: &Budget,
) -> Levels {
    let unbounded = growth.unbounded();
    let low_level = |action: &[TransitionId]| {
        let fires = action.iter().any(|&transition| growth.subnet.keeps(transition));
        if fires && can_recur(growth, &unbounded, action) { 3 } else { u8::from(fires) }
    };
    let mut levels: Levels = actions.ids().map(|a| Some(low_level(&actions[a]))).collect();
    if !can_deadlock(growth.subnet.net) {
        raise_to_four(growth, actions, &mut levels, budget);
        raise_to_five(&growth.subnet, actions, &mut levels, budget);
    }
    levels
}

fn at_level(levels: &Levels, level: u8) -> Vec<ActionId> {
    levels.ids().filter(|&action| levels[action] == Some(level)).collect()
}

fn raise_to_four(growth: &Growth<'_>, actions: &Actions, levels: &mut Levels, budget: &Budget) {
    let mut search = KeeperSearch::new(growth);
    let mut stopped = false;
    for action in halving_order(growth, actions, at_level(levels, 3)) {
        let mut live = search.known(&actions[action]);
        if live.is_none() && !stopped {
            live = search.decide(&actions[action], budget).ok();
            stopped = live.is_none();
        }
        levels[action] = live.map(|live| 3 + u8::from(live));
    }
}

fn raise_to_five(firable: &Subnet<'_>, actions: &Actions, levels: &mut Levels, budget: &Budget) {
    let mut search = CycleSearch::new(firable);
    let mut open = at_level(levels, 4);
    while !open.is_empty() {
        let action = open.swap_remove(open.len() / 2);
        let Ok(decision) = search.decide(&actions[action], budget) else {
            open.into_iter().chain([action]).for_each(|action| levels[action] = None);
            break;
        };
        levels[action] = Some(4 + u8::from(decision.holds));
        // A cycle rules out every action that it avoids. One that avoids many saves their passes.
        let cycle = decision.proof.cycle().map(|cycle| {
            let shunned = open.iter().flat_map(|&other| &actions[other]).copied();
            search.cycle_shunning(cycle[0].transition, &firable.net.transition_set(shunned))
        });
        open.retain(|&other| {
            let avoided =
                cycle.as_ref().is_some_and(|on| !actions[other].iter().any(|&t| on.contains(t)));
            let known = search.known(&actions[other]);
            levels[other] = Some(4 + u8::from(known == Some(true)));
            !avoided && known.is_none()
        });
    }
}
