//! Goals that ask for one reachable state.

use dashu_int::UBig;

use crate::base::budget::Stop;
use crate::base::id::IdVec;
use crate::petri::analysis::counting::{Stretch, TermBudget, Unknowns};
use crate::petri::analysis::search::{Coverability, Marking, Pause, Space};
use crate::petri::analysis::{Context, GLANCE};
use crate::petri::goal::{Decision, Method, Part, State, tokens_of};
use crate::petri::net::{Class, Draft, Net, PlaceId, Step, Subnet, TransitionId, WeightedPlace};
use crate::petri::solver::{Condition, Problem};

/// One kind of state, told once for a search and once for the state equation.
pub(super) struct WantedState<'a> {
    pub(super) test: &'a dyn Fn(&Marking, &[TransitionId]) -> bool,
    pub(super) condition: &'a dyn Fn(&Unknowns, &mut TermBudget<'_>) -> Result<Condition, Stop>,
}

/// Decides by the state equation where it can: a no in any net, and a yes in an acyclic one.
fn by_equation(
    net: &Net,
    wanted: &WantedState<'_>,
    context: &Context,
) -> Result<Option<Decision>, Stop> {
    let mut problem = Problem::default();
    let run = Stretch::new(&mut problem, &Subnet::whole(net).firable());
    let end = run.balance(&mut problem, &Unknowns::initial(net));
    problem.require((wanted.condition)(&end, &mut TermBudget::new(&context.budget))?);
    let order = net.transitions_in_flow_order();
    let Some(solution) = context.solver.solve(&problem, &context.budget)? else {
        let method = if order.is_some() { Method::Acyclic } else { Method::StateEquation };
        return Ok(Some(Decision::bare(false, method)));
    };
    Ok(order.map(|order| {
        let step = |transition| Step { transition, times: run.times(transition, &solution) };
        let steps = order.into_iter().map(step).filter(|step| !step.times.is_zero());
        Decision::new(true, Method::Acyclic, [Part::Run(steps.collect())])
    }))
}

/// Whether a wanted state is reachable. On an unbounded net, `otherwise` is asked once.
pub(super) fn find_in(
    mut space: Space<'_>,
    method: Method,
    wanted: &WantedState<'_>,
    otherwise: impl FnOnce(&Context) -> Result<Option<Decision>, Stop>,
    context: &Context,
) -> Result<Decision, Stop> {
    let net = space.net;
    let search = |space: &mut Space<'_>, context: &Context| {
        Ok(match space.find(&context.budget, wanted.test)? {
            Some(state) => Decision::new(true, method, [space.run_part(state)]),
            None => Decision::bare(false, method),
        })
    };
    if let Some(decision) = context.attempt(GLANCE, |context| search(&mut space, context))? {
        return Ok(decision);
    }
    // In an acyclic net the equation is exact, so it gets far more of the budget.
    let share = if net.is(Class::Acyclic) { 100 * GLANCE } else { 4 * GLANCE };
    if let Some(decision) = context
        .beside(&space)
        .attempt(share, |context| by_equation(net, wanted, context))?
        .flatten()
    {
        return Ok(decision);
    }
    if space.pump().is_none() {
        match space.explore(&context.budget, wanted.test)? {
            Pause::Found(state) => return Ok(Decision::new(true, method, [space.run_part(state)])),
            Pause::Complete => return Ok(Decision::bare(false, method)),
            Pause::Pump => {}
        }
    }
    match context.beside(&space).attempt(100 * GLANCE, otherwise)?.flatten() {
        // A run is better evidence than a method's word, if one is near.
        Some(decision) if decision.holds && !decision.certified => {
            Ok(search(&mut space, &context.portion(10 * GLANCE)).unwrap_or(decision))
        }
        Some(decision) => Ok(decision),
        None => search(&mut space, context),
    }
}

fn find(net: &Net, wanted: &WantedState<'_>, context: &Context) -> Result<Decision, Stop> {
    find_in(Space::new(net), Method::StateSearch, wanted, |_| Ok(None), context)
}

pub(in crate::petri::analysis) fn emptying(
    net: &Net,
    places: &[PlaceId],
    context: &Context,
) -> Result<Decision, Stop> {
    let test = |marking: &Marking, _: &[_]| places.iter().all(|&place| marking[place] == 0);
    let wanted = WantedState {
        test: &test,
        condition: &|end, _| Ok(end.is_empty_on(places.iter().copied())),
    };
    find(net, &wanted, context)
}

pub(in crate::petri::analysis) fn reach(
    net: &Net,
    state: &State,
    context: &Context,
) -> Result<Decision, Stop> {
    let target: Option<Marking> =
        tokens_of(net, state).values().iter().map(|count| count.try_into().ok()).collect();
    let test = |marking: &Marking, _: &[_]| Some(marking) == target.as_ref();
    find(net, &WantedState { test: &test, condition: &|end, _| Ok(end.equals(state)) }, context)
}

/// Whether any of the states can be covered.
fn by_karp_miller(
    net: &Net,
    states: impl IntoIterator<Item = State>,
    context: &Context,
) -> Result<Decision, Stop> {
    let tree = Coverability::new(net, &context.budget)?;
    let Some(state) = states.into_iter().find(|state| tree.covers(state)) else {
        return Ok(Decision::bare(false, Method::KarpMiller));
    };
    Ok(Decision::by_run(Method::KarpMiller, tree.run_to_cover(net, &state)))
}

pub(in crate::petri::analysis) fn cover(
    net: &Net,
    state: &State,
    context: &Context,
) -> Result<Decision, Stop> {
    let test = |marking: &Marking, _: &[_]| {
        state.iter().all(|(place, count)| UBig::from(marking[*place]) >= *count)
    };
    let karp_miller = |context: &Context| by_karp_miller(net, [state.clone()], context).map(Some);
    let wanted = WantedState { test: &test, condition: &|end, _| Ok(end.covers(state)) };
    find_in(Space::new(net), Method::StateSearch, &wanted, karp_miller, context)
}

/// Whether any of the transitions can fire.
pub(super) fn enabling(
    net: &Net,
    action: &[TransitionId],
    context: &Context,
) -> Result<Decision, Stop> {
    let needs = |&transition: &TransitionId| -> State {
        net.inputs(transition)
            .iter()
            .map(|&WeightedPlace { place, weight }| (place, weight.into()))
            .collect()
    };
    let set = net.transition_set(action.iter().copied());
    let test = |_: &Marking, enabled: &[TransitionId]| {
        enabled.iter().any(|&transition| set.contains(transition))
    };
    let condition = |end: &Unknowns, terms: &mut TermBudget<'_>| {
        terms.gather(action.iter().map(|t| end.covers(&needs(t)))).map(Condition::Any)
    };
    let karp_miller =
        |context: &Context| by_karp_miller(net, action.iter().map(needs), context).map(Some);
    let wanted = WantedState { test: &test, condition: &condition };
    find_in(Space::new(net), Method::StateSearch, &wanted, karp_miller, context)
}

pub(in crate::petri::analysis) fn safe(net: &Net, context: &Context) -> Result<Decision, Stop> {
    let test = |marking: &Marking, _: &[_]| marking.values().iter().any(|&tokens| tokens > 1);
    let condition = |end: &Unknowns, _: &mut TermBudget<'_>| {
        Ok(Condition::Any(net.places().map(|place| end.at(place).at_least(2)).collect()))
    };
    find(net, &WantedState { test: &test, condition: &condition }, context).map(Decision::negated)
}

/// Two enabled transitions of which the first disables the second. A step disables any other on a
/// place only if it disables the one that takes the most there, so two for each place are enough.
fn conflict_at(net: &Net, marking: &Marking, enabled: &[TransitionId]) -> Option<Part> {
    let arcs = || enabled.iter().flat_map(|&t| net.inputs(t).iter().map(move |arc| (t, *arc)));
    let mut greediest = IdVec::filled(net.place_count(), [None; 2]);
    for (transition, WeightedPlace { place, weight }) in arcs() {
        let [first, second] = greediest[place];
        let own = Some((weight, transition));
        greediest[place] = [first.max(own), second.max(first.min(own))];
    }
    arcs().find_map(|(taker, WeightedPlace { place, weight })| {
        let left = (marking[place] - weight).saturating_add(net.puts(taker, place));
        let (needs, rival) =
            greediest[place].into_iter().flatten().find(|other| other.1 != taker)?;
        (left < needs).then_some(Part::Conflict(taker, rival))
    })
}

pub(in crate::petri::analysis) fn persistent(
    net: &Net,
    context: &Context,
) -> Result<Decision, Stop> {
    if net.is(Class::ConflictFree) {
        return Ok(Decision::bare(true, Method::ConflictFree));
    }
    let mut conflict = None;
    let mut space = Space::new(net);
    let found = space.find(&context.budget, |marking, enabled| {
        conflict = conflict_at(net, marking, enabled);
        conflict.is_some()
    })?;
    Ok(match found.zip(conflict) {
        Some((state, conflict)) => {
            Decision::new(false, Method::StateSearch, [space.run_part(state), conflict])
        }
        None => Decision::bare(true, Method::StateSearch),
    })
}

/// Gives each group a place that holds a token for each firing, and asks whether those can empty.
pub(in crate::petri::analysis) fn fireable(
    net: &Net,
    groups: &[(Vec<TransitionId>, UBig)],
    context: &Context,
) -> Result<Decision, Stop> {
    let too_large =
        || Stop::Beyond("outside communication-free nets, a count must be below 2^64".into());
    let mut draft = Draft::marked(net.places().map(|place| net.tokens(place)).collect());
    let mut inputs: IdVec<TransitionId, Vec<WeightedPlace>> =
        net.transitions().map(|t| net.inputs(t).to_vec()).collect();
    let mut allowances = Vec::new();
    for (group, times) in groups {
        let allowance = draft.marking.push(times.try_into().map_err(|_| too_large())?);
        group.iter().for_each(|&transition| inputs[transition].push(WeightedPlace::one(allowance)));
        allowances.push(allowance);
    }
    for transition in net.transitions() {
        draft
            .add_transition(&inputs[transition], net.outputs(transition))
            .map_err(|_| too_large())?;
    }
    emptying(&draft.finish(), &allowances, context)
}
