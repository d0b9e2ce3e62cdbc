//! Exact bounds, the runs that attain them, and whether counts are those of a run.

use dashu_int::UBig;

use super::cheapest::needed;
use super::growth::Growth;
use super::{no, yes};
use crate::base::budget::{Budget, Stop};
use crate::base::count::Count;
use crate::base::id::IdVec;
use crate::petri::goal::{Decision, Part};
use crate::petri::net::{Net, PlaceId, Step, Subnet, TransitionId, Traps};

/// Each exact bound takes a pass of its own. When no place is named, they are listed only if all
/// the passes take no more steps than this, so that the question stays linear.
const LISTING_STEPS: usize = 20_000_000;

pub(in crate::petri::analysis) fn bounded(
    net: &Net,
    places: &[PlaceId],
    whole: bool,
    budget: &Budget,
) -> Result<Decision, Stop> {
    let growth = Growth::of(net);
    let unbounded = growth.unbounded();
    let asked: Vec<PlaceId> = if whole { net.places().collect() } else { places.to_vec() };
    let mut decision = match growth.pump(&asked) {
        Some(lasso) => no([growth.ranking()].into_iter().chain(lasso.parts())),
        None => yes([growth.ranking()]),
    };
    let passes = places.iter().filter(|&&place| !unbounded.contains(place)).count();
    let listing = !whole || passes.saturating_mul(net.size()) <= LISTING_STEPS;
    for &place in places {
        decision.bounds.each.push(if unbounded.contains(place) {
            Some(Count::Unbounded)
        } else if listing {
            budget.spend(if whole { 0 } else { net.size() })?;
            Some(growth.total(&growth.most(|other| other == place)))
        } else {
            None
        });
    }
    if whole {
        decision.bounds.total = Some(growth.total(&growth.most(|_| true)));
    } else if let ([place], true) = (places, decision.holds) {
        decision.proof.parts.push(Part::Drain(filling(&growth, *place)));
    }
    Ok(decision)
}

/// A drain that brings as many tokens as there can be to a bounded place.
fn filling(growth: &Growth<'_>, target: PlaceId) -> Vec<TransitionId> {
    let Growth { subnet, components } = growth;
    let net = subnet.net;
    let most = growth.most(|place| place == target);
    let mut traps = Traps::new(net);
    let mut drain = Vec::new();
    for component in components.members.ids().filter(|&component| !most[component].is_zero()) {
        let consumers =
            components.members[component].iter().flat_map(|&place| subnet.consumers(place));
        let mut exits = consumers.filter(|&transition| !growth.is_cyclic(transition));
        let exit = exits.find(|&transition| growth.gain(&most, transition) == most[component]);
        // The target's own component has no exit that gains: its tokens gather on the target.
        let gathering = exit.map_or(target, |exit| net.input(exit));
        let within = |t| subnet.keeps(t) && components.of[net.input(t)] == component;
        drain.extend(traps.routes_to(&[gathering], within).1.into_iter().rev().chain(exit));
    }
    needed(net, drain, net.marked())
}

/// Whether one place can hold `count` tokens. `None` if the numbers are past exact arithmetic.
pub(in crate::petri::analysis) fn cover_one(
    net: &Net,
    place: PlaceId,
    count: &UBig,
) -> Option<Decision> {
    let growth = Growth::of(net);
    if let Some(lasso) = growth.pump(&[place]) {
        let [Part::Run(stem), Part::Loop(cycle)] = lasso.parts() else { return None };
        let after_stem = net.replay(net.initial(), &stem)?;
        let gain = &net.replay(after_stem.clone(), &cycle)?[place] - &after_stem[place];
        let missing = count - count.min(&after_stem[place]);
        let rounds = (missing + &gain - 1u8) / gain;
        let mut times = IdVec::filled(net.transition_count(), UBig::ZERO);
        stem.iter().for_each(|step| times[step.transition] += &step.times);
        cycle.iter().for_each(|step| times[step.transition] += &step.times * &rounds);
        return Some(yes([Part::Counts(Step::counted(times))]));
    }
    match (growth.total(&growth.most(|other| other == place)), Count::from(count.clone())) {
        (Count::Exact(bound), _) if bound < *count => return Some(no([growth.ranking()])),
        (_, Count::Huge) => return None,
        _ => {}
    }
    // Each token that the drain moves brings one at least, so no step need fire more often than that.
    let mut tokens = net.initial();
    let mut run = Vec::new();
    for transition in filling(&growth, place) {
        let step = Step { transition, times: count.min(&tokens[net.input(transition)]).clone() };
        if tokens[place] < *count && net.fire(&mut tokens, &step) {
            run.push(step);
        }
    }
    Some(yes([Part::Run(run)]))
}

/// Whether the transitions of a subnet can fire as often as `steps` say, in some order (MW 3.1).
pub(in crate::petri::analysis) fn fireable(subnet: &Subnet<'_>, steps: Vec<Step>) -> Decision {
    let net = subnet.net;
    let firable = subnet.firable();
    if steps.iter().any(|step| !firable.keeps(step.transition)) {
        return no([Part::Closed(firable.touched().iter().collect())]);
    }
    let balanced = net.displace(&net.initial(), &steps).is_some();
    let parts = [Part::Counts(steps)];
    if balanced { yes(parts) } else { no(parts) }
}
