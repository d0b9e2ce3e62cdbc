//! The NP-complete questions on communication-free nets (MW 3.1, 4.2), through the integer solver.

pub(super) mod conflict_free;
mod encoding;
mod fair;
mod formula;
mod lasso;
mod spine;
mod weak;

use dashu_int::UBig;
pub(super) use encoding::{Stretch, TermBudget, Unknowns};
pub(super) use fair::{equal_lasso, fair, may_be_equal};
pub(super) use formula::run;

use super::{Context, GLANCE, linear};
use crate::base::budget::Stop;
use crate::petri::goal::{Decision, How, Method, Part, State};
use crate::petri::net::{Net, PlaceId, Split, Step, Subnet, TransitionId, Traps};
use crate::petri::solver::{Problem, Solution, Solver};

/// A yes with the parts that `witness` reads off a solution, or a no with nothing to check.
fn settle<Parts: IntoIterator<Item = Part>>(
    problem: &Problem,
    context: &Context,
    witness: impl FnOnce(&Solution) -> Parts,
) -> Result<Decision, Stop> {
    let method = context.method();
    Ok(match context.solver.solve(problem, &context.budget)? {
        Some(solution) => Decision::new(true, method, witness(&solution)),
        None => Decision::bare(false, method),
    })
}

pub(super) fn reach(net: &Net, state: &State, context: &Context) -> Result<Decision, Stop> {
    // No run to the state touches a trap that must be empty in it.
    let wanted = net.place_set(state.iter().map(|(place, _)| *place));
    let unwanted: Vec<PlaceId> = net.places().filter(|&place| !wanted.contains(place)).collect();
    let Split { trap, .. } = Traps::new(net).split(&unwanted);
    if net.any_marked(&trap) {
        return Ok(Decision::new(false, Method::CommunicationFree, [Part::Trap(trap)]));
    }
    let mut problem = Problem::default();
    let subnet = Subnet::whole(net).avoiding(&trap).firable();
    let (run, end) = Stretch::run(&mut problem, &subnet, &Unknowns::initial(net));
    problem.require(end.equals(state));
    let solve = |context: &Context| {
        settle(&problem, context, |solution| [Part::Counts(run.steps(solution))])
    };
    if context.solver == Solver::BuiltIn {
        if let Some(decision) = context.attempt(GLANCE, solve)? {
            return Ok(decision);
        }
        let search = |context: &Context| spine::search(&subnet, state, &context.budget);
        if let Some(counts) = context.attempt(50 * GLANCE, search)?.flatten() {
            return Ok(Decision::new(true, Method::StateSearch, [Part::Counts(counts)]));
        }
    }
    solve(context)
}

/// The transitions that can fire and that help to mark any of `places`.
fn feeding<'a>(subnet: &Subnet<'a>, places: impl IntoIterator<Item = PlaceId>) -> Subnet<'a> {
    let net = subnet.net;
    let firable = subnet.firable();
    let above = firable.above(places);
    let feeds =
        |&transition: &TransitionId| net.output_places(transition).any(|p| above.contains(p));
    Subnet::of(net, firable.transitions().filter(feeds))
}

pub(super) fn cover(net: &Net, state: &State, context: &Context) -> Result<Decision, Stop> {
    let mut problem = Problem::default();
    let subnet = feeding(&Subnet::whole(net), state.iter().map(|(place, _)| *place));
    let (run, end) = Stretch::run(&mut problem, &subnet, &Unknowns::initial(net));
    problem.require(end.covers(state));
    settle(&problem, context, |solution| [Part::Counts(run.steps(solution))])
}

/// The counts of a run of at least one step from one state to another.
pub(super) fn between(
    net: &Net,
    from: &State,
    to: &State,
    context: &Context,
) -> Result<Option<Vec<Step>>, Stop> {
    context.budget.spend(net.size())?;
    let support = net.marked_with(from.iter().map(|(place, _)| (*place, 1)));
    let mut problem = Problem::default();
    let subnet = Subnet::whole(&support).firable();
    let (run, end) = Stretch::run(&mut problem, &subnet, &Unknowns::of(net, from));
    problem.require(end.equals(to));
    problem.require(run.length().at_least(1));
    Ok(context.solver.solve(&problem, &context.budget)?.map(|solution| run.steps(&solution)))
}

/// The transitions that may fire, and their counts if the groups leave no choice among them.
fn only_choice<'a>(
    net: &'a Net,
    groups: &[(Vec<TransitionId>, UBig)],
) -> (Subnet<'a>, Option<Vec<Step>>) {
    let unused = groups.iter().filter(|(_, times)| times.is_zero()).flat_map(|(group, _)| group);
    let subnet = Subnet::whole(net).without(unused.copied());
    let used = groups.iter().filter(|(_, times)| !times.is_zero());
    let single = |(group, times): &(Vec<_>, UBig)| match group[..] {
        [transition] => Some(Step { transition, times: times.clone() }),
        _ => None,
    };
    let steps = used.map(single).collect::<Option<Vec<_>>>();
    let steps = steps.filter(|steps| steps.len() == subnet.transitions().count());
    (subnet, steps)
}

pub(super) fn fireable(
    net: &Net,
    groups: &[(Vec<TransitionId>, UBig)],
    context: &Context,
) -> Result<Decision, Stop> {
    let (subnet, steps) = only_choice(net, groups);
    if let Some(steps) = steps {
        return Ok(linear::fireable(&subnet, steps));
    }
    let used = groups.iter().filter(|(_, times)| !times.is_zero());
    let mut problem = Problem::default();
    let (run, _) = Stretch::run(&mut problem, &subnet.firable(), &Unknowns::initial(net));
    used.for_each(|(group, times)| problem.require(run.count(group).equals(times.clone())));
    settle(&problem, context, |solution| [Part::Counts(run.steps(solution))])
}

/// A run, and a loop that raises every place. To be on one run, the loop must start where the run
/// ends. Otherwise its cycles may be pumped as the run passes them, which is so if the run holds it.
pub(super) fn unbounded_together(
    net: &Net,
    places: &[PlaceId],
    how: How,
    while_empty: &[PlaceId],
    context: &Context,
) -> Result<Decision, Stop> {
    let Split { drain, trap } = Traps::new(net).split(while_empty);
    let subnet = feeding(&Subnet::whole(net).avoiding(&trap), places.iter().copied());
    let mut problem = Problem::default();
    let (stem, end) = Stretch::run(&mut problem, &subnet, &Unknowns::initial(net));
    let cycle = Stretch::repeatable(&mut problem, &subnet);
    places.iter().for_each(|&place| problem.require(cycle.effect(place).at_least(1)));
    if how == How::OnOneRun {
        cycle.ground(&mut problem, net, &end);
    } else {
        for transition in subnet.transitions() {
            let spare = stem.count(&[transition]).minus(&cycle.count(&[transition]));
            problem.require(spare.at_least(0));
        }
    }
    settle(&problem, context, |solution| {
        let lasso = [Part::Counts(stem.steps(solution)), Part::LoopCounts(cycle.steps(solution))];
        [Part::Drain(drain), Part::Trap(trap)].into_iter().chain(lasso)
    })
}
