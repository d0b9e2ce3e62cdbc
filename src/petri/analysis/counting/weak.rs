//! Weakly fair runs of communication-free nets, which may disable each unit at a time of its own.
//!
//! Late in a run, only the transitions that recur fire, and they have a loop. A unit that is not
//! among them must have all its inputs empty again and again. So those inputs hold no marked trap
//! of the loop, and no part of the loop that nothing else feeds. That is also enough: one token of
//! each such part waits elsewhere while the others are drained, and then the loop can go on.

use rustc_hash::FxHashSet;

use super::lasso::Lasso;
use crate::base::budget::Stop;
use crate::base::id::Id;
use crate::petri::analysis::Context;
use crate::petri::goal::{Decision, Part};
use crate::petri::net::{Net, PlaceId, Split, Subnet, TransitionId, Traps};
use crate::petri::solver::Condition;

/// A yes has a stem, a loop, and a drain for each unit that the loop neglects.
pub(super) fn weakly_fair(
    net: &Net,
    units: &[Vec<TransitionId>],
    context: &Context,
) -> Result<Decision, Stop> {
    let budget = &context.budget;
    let mut lasso = Lasso::new(net);
    // Single places are stated at once, and sets of them only when a solution calls for it.
    let singly = lasso.each_recurs_unless(units, budget, |unit| {
        Condition::All(net.inputs_of(unit).chunks(1).map(|own| can_empty(&lasso, own)).collect())
    })?;
    lasso.problem.require(singly);
    'solve: while let Some(solution) = context.solver.solve(&lasso.problem, budget)? {
        let (stem, cycle) = (lasso.stem.steps(&solution), lasso.cycle.steps(&solution));
        let knot = net.displace(&net.initial(), &stem).expect("the stem balances");
        let recurring = Subnet::of(net, cycle.iter().map(|step| step.transition));
        let filled = recurring.transitions().flat_map(|own| net.output_places(own));
        let visited = net.place_set(knot.ids().filter(|&own| !knot[own].is_zero()).chain(filled));
        let mut parts = vec![Part::Counts(stem), Part::LoopCounts(cycle)];
        for unit in units.iter().filter(|unit| !unit.iter().any(|&own| recurring.keeps(own))) {
            let mut inputs = net.inputs_of(unit);
            inputs.retain(|&place| visited.contains(place));
            budget.spend(if inputs.is_empty() { unit.len() } else { net.size() })?;
            match drain(&recurring, &inputs) {
                Ok(drain) => parts.push(Part::Drain(drain)),
                Err(kept) => {
                    let cut = Condition::Any(vec![lasso.recurs(unit), can_empty(&lasso, &kept)]);
                    lasso.problem.require(cut);
                    continue 'solve;
                }
            }
        }
        return Ok(Decision::new(true, context.method(), parts));
    }
    Ok(Decision::bare(false, context.method()))
}

/// How the recurring transitions empty the places and go on, or else those that stay marked.
fn drain(recurring: &Subnet<'_>, places: &[PlaceId]) -> Result<Vec<TransitionId>, Vec<PlaceId>> {
    if places.is_empty() {
        return Ok(Vec::new());
    }
    let net = recurring.net;
    let steps = Vec::from_iter(recurring.transitions());
    let Split { drain, trap } = Traps::new(&net.with_only(steps.iter().copied())).split(places);
    if !trap.is_empty() {
        return Err(trap);
    }
    let mut needed = net.inputs_of(&steps);
    let fed =
        recurring.below(needed.iter().copied().filter(|own| places.binary_search(own).is_err()));
    needed.retain(|&place| !fed.contains(place));
    if needed.is_empty() {
        Ok(drain.iter().map(|own| steps[own.index()]).collect())
    } else {
        Err(needed)
    }
}

/// What a loop must do if the places are to be empty again and again: take away any token that
/// gets there, and bring one there if it needs one.
fn can_empty(lasso: &Lasso<'_>, places: &[PlaceId]) -> Condition {
    let net = lasso.subnet.net;
    let inside = FxHashSet::from_iter(places.iter().copied());
    let takers = Vec::from_iter(places.iter().flat_map(|&place| net.consumers(place)).copied());
    let leaves = |&own: &TransitionId| !net.output_places(own).any(|to| inside.contains(&to));
    let leaving = Vec::from_iter(takers.iter().copied().filter(leaves));
    let fillers = places.iter().flat_map(|&place| net.producers(place)).copied();
    let entering = Vec::from_iter(fillers.filter(|&own| !inside.contains(&net.input(own))));
    Condition::All(vec![
        Condition::Any(vec![lasso.recurs(&leaving), lasso.stay_empty(places)]),
        Condition::Any(vec![lasso.recurs(&entering), lasso.cycle.count(&takers).at_most(0)]),
    ])
}
