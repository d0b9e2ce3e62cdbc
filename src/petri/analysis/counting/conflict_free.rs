//! Counts in conflict-free nets.
//!
//! No step disables another here. So counts are those of a run exactly when they satisfy the state
//! equation, and each of their transitions can fire once with no help from the others of the net.
//! Were such a run to get stuck, what is left would wait in a ring of empty places. But that ring
//! is a trap, and has had a token.

use dashu_int::UBig;

use super::{Stretch, Unknowns, only_choice};
use crate::base::budget::Stop;
use crate::petri::analysis::{Context, linear};
use crate::petri::goal::{Decision, Method, Part, State};
use crate::petri::net::{Net, Step, Subnet, TransitionId};
use crate::petri::solver::{Condition, Problem};

pub(in crate::petri::analysis) fn reach(
    net: &Net,
    state: &State,
    context: &Context,
) -> Result<Decision, Stop> {
    solve(&Subnet::whole(net), context, |_, end| end.equals(state))
}

pub(in crate::petri::analysis) fn fireable(
    net: &Net,
    groups: &[(Vec<TransitionId>, UBig)],
    context: &Context,
) -> Result<Decision, Stop> {
    let (subnet, steps) = only_choice(net, groups);
    if let Some(steps) = steps {
        return Ok(Decision { method: Method::ConflictFree, ..linear::fireable(&subnet, steps) });
    }
    solve(&subnet, context, |run, _| {
        let each = groups.iter().map(|(group, times)| run.count(group).equals(times.clone()));
        Condition::All(each.collect())
    })
}

/// Looks for a run that is `wanted`, given its counts and its end.
fn solve(
    subnet: &Subnet<'_>,
    context: &Context,
    wanted: impl FnOnce(&Stretch, &Unknowns) -> Condition,
) -> Result<Decision, Stop> {
    let net = subnet.net;
    let mut problem = Problem::default();
    let run = Stretch::new(&mut problem, &subnet.firable());
    let end = run.balance(&mut problem, &Unknowns::initial(net));
    problem.require(wanted(&run, &end));
    while let Some(solution) = context.solver.solve(&problem, &context.budget)? {
        context.budget.spend(net.size())?;
        let steps = run.steps(&solution);
        match siphon_cut(net, &run, &steps) {
            Some(cut) => problem.require(cut),
            None => return Ok(Decision::new(true, context.method(), [Part::Counts(steps)])),
        }
    }
    Ok(Decision::bare(false, context.method()))
}

/// If some of the steps wait for places that the others never mark, a condition that rules this
/// out: nothing takes from those places, or something fills them from outside.
fn siphon_cut(net: &Net, run: &Stretch, steps: &[Step]) -> Option<Condition> {
    let used = Vec::from_iter(steps.iter().map(|step| step.transition));
    let touched = Subnet::of(net, used.iter().copied()).firable().touched();
    let mut empty = net.inputs_of(&used);
    empty.retain(|&place| !touched.contains(place));
    let takers = net.transition_set(empty.iter().flat_map(|&place| net.consumers(place)).copied());
    let fillers = empty.iter().flat_map(|&place| net.producers(place)).copied();
    let from_outside = Vec::from_iter(fillers.filter(|&own| !takers.contains(own)));
    let is_unused = run.count(&Vec::from_iter(takers.iter())).at_most(0);
    let is_entered = run.count(&from_outside).at_least(1);
    (!empty.is_empty()).then(|| Condition::Any(vec![is_unused, is_entered]))
}
