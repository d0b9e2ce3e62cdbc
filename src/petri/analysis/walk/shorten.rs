//! Makes the run of a walk fit to be shown. The result is seldom the shortest.

use dashu_int::UBig;
use rustc_hash::FxHashMap;

use super::{Stride, Walker};
use crate::base::budget::{Budget, Stop};
use crate::base::id::{Id, IdVec};
use crate::petri::net::{Net, PlaceId, Step, WeightedPlace};

/// The steps of a run without which it would not cover each of the `goals`. A goal is a length of
/// the run and what is covered then, and they come in the order of those lengths.
///
/// It goes backwards with the least marking that the rest needs, and drops a step if the marking
/// before it has that much already.
pub(crate) fn needed_for(
    net: &Net,
    run: &[Stride],
    goals: &[(usize, &[WeightedPlace])],
) -> Vec<Stride> {
    let run = &run[..goals.last().map_or(0, |&(length, _)| length)];
    let mut tokens: IdVec<PlaceId, i128> = net.places().map(|own| net.tokens(own).into()).collect();
    for &(transition, times) in run {
        net.effect(transition)
            .for_each(|(place, change)| tokens[place] += change * i128::from(times));
    }
    let mut needed = IdVec::filled(net.place_count(), UBig::ZERO);
    let (mut goals, mut kept) = (goals.iter().rev().peekable(), Vec::new());
    for (index, &(transition, times)) in run.iter().enumerate().rev() {
        while let Some((_, arcs)) = goals.next_if(|(length, _)| *length > index) {
            for &WeightedPlace { place, weight } in *arcs {
                needed[place] = needed[place].clone().max(weight.into());
            }
        }
        let mut least = 0;
        for (place, change) in net.effect(transition) {
            tokens[place] -= change * i128::from(times);
            if change > 0 {
                let wanted = i128::try_from(&needed[place]).expect("the run had that many");
                least = least.max((wanted - tokens[place] + change - 1) / change);
            }
        }
        if least > 0 {
            kept.push((transition, least as u64));
            net.step_back(&mut needed, &Step { transition, times: (least as u64).into() });
        }
    }
    kept.reverse();
    kept
}

/// A run that is no longer, and also ends where `is_goal`.
pub(crate) fn straightened(
    net: &Net,
    mut run: Vec<Stride>,
    is_goal: impl Fn(&Walker<'_>) -> bool,
    budget: &Budget,
) -> Vec<Stride> {
    let mut walker = Walker::new(net, &[]);
    // Each result is replayed, so that neither way needs to be sure of itself.
    for way in [without_loops, by_last_exits].iter().cycle().take(6) {
        match way(&mut walker, &run, &is_goal, budget) {
            Ok(()) if walker.run.len() < run.len() && is_goal(&walker) => run = walker.run.clone(),
            Ok(()) => {}
            Err(_) => break,
        }
    }
    run
}

type Goal<'a> = &'a dyn Fn(&Walker<'_>) -> bool;

/// Leaves out what lies between two visits to one marking.
fn without_loops(
    walker: &mut Walker<'_>,
    run: &[Stride],
    _: Goal<'_>,
    budget: &Budget,
) -> Result<(), Stop> {
    let net = walker.net;
    let weight = |place: PlaceId| fastrand::Rng::with_seed(place.index() as u64).u64(..);
    let change = |(place, change): (PlaceId, i128)| weight(place).wrapping_mul(change as u64);
    let (mut hash, mut hashes) = (0u64, vec![0]);
    for &(transition, times) in run {
        budget.spend(20)?;
        let step = net.effect(transition).map(change).fold(0, u64::wrapping_add);
        hash = hash.wrapping_add(step.wrapping_mul(times));
        hashes.push(hash);
    }
    let last_visits: FxHashMap<u64, usize> = hashes.iter().copied().zip(0..).collect();
    walker.restart();
    let mut at = last_visits[&0];
    while let Some(&stride) = run.get(at).filter(|&&stride| allows(walker, stride)) {
        walker.fire(stride)?;
        at = last_visits[&hashes[at + 1]];
    }
    Ok(())
}

/// Always takes the enabled step that comes last in the run, and takes none twice. One token that
/// leaves each place as it last did goes round no loop, whatever the others do meanwhile.
fn by_last_exits(
    walker: &mut Walker<'_>,
    run: &[Stride],
    is_goal: Goal<'_>,
    budget: &Budget,
) -> Result<(), Stop> {
    let mut positions = IdVec::filled(walker.net.transition_count(), Vec::new());
    run.iter().enumerate().for_each(|(at, &(transition, _))| positions[transition].push(at));
    walker.restart();
    while !is_goal(walker) {
        budget.spend(std::mem::take(&mut walker.work) + walker.enabled().len())?;
        let latest = walker.enabled().iter().filter_map(|&own| positions[own].last()).max();
        let Some(&(transition, times)) = latest.map(|&at| &run[at]) else { break };
        positions[transition].pop();
        walker.fire((
            transition,
            walker.most_firings(transition).map_or(times, |most| most.min(times)),
        ))?;
    }
    Ok(())
}

fn allows(walker: &Walker<'_>, (transition, times): Stride) -> bool {
    walker.lack(transition) == 0 && walker.most_firings(transition).is_none_or(|most| times <= most)
}
