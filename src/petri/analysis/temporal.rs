//! Fair runs and formulas: the state graph where it is finite, and counts where it need not be.

use super::search::{
    Extent, GrowingLasso, Space, StateId, fair_lasso, growing_lasso, satisfying_run,
};
use super::{Context, GLANCE, counting, decide, linear, recurrence, structural};
use crate::base::budget::Stop;
use crate::base::id::{Id, IdVec, Lists};
use crate::petri::goal::{
    Atom, Bounds, Decision, Fairness, Formula, Goal, Method, Notion, Part, Scope,
};
use crate::petri::net::{Class, Draft, Net, PlaceId, Step, TransitionId};

/// How much of an endless graph is searched for a witness.
const WITNESS_STEPS: u64 = 3 * GLANCE;

/// The longest stem or loop that is put in order from its counts.
const ORDERED_STEPS: usize = 100_000;

/// About what the solver takes for an edge of the graph, in a stem and a loop.
const COUNTED_EDGE_BYTES: usize = 2000;

/// Searches the graph for a witness. In an endless graph, finding none proves nothing.
fn by_graph<Parts: IntoIterator<Item = Part>>(
    net: &Net,
    context: &Context,
    witness: impl Fn(&Space<'_>) -> Result<Option<Parts>, Stop>,
    is_witness: impl Fn(&GrowingLasso<'_>) -> Result<bool, Stop>,
) -> Result<Decision, Stop> {
    let mut first_look = true;
    let look = |space: &Space<'_>| {
        if let Some(parts) = witness(space)? {
            return Ok(Some(Decision::new(true, Method::StateSearch, parts)));
        }
        if space.pump().is_none() {
            return Ok(None);
        }
        if std::mem::take(&mut first_look)
            && let Some(lasso) = growing_lasso(space, &context.budget, &is_witness)?
        {
            return Ok(Some(Decision::new(true, Method::StateSearch, lasso)));
        }
        if space.len() as u64 * net.size() as u64 > WITNESS_STEPS {
            let reason = "no witness was found, and with infinitely many states no method here \
                          can rule one out";
            return Err(Stop::Beyond(reason.into()));
        }
        Ok(None)
    };
    let decision = Space::with_edges(net).grow_until(&context.budget, look)?;
    Ok(decision.unwrap_or(Decision::bare(false, Method::StateSearch)))
}

/// The no that holds when every run ends.
fn without_infinite_run(net: &Net, context: &Context) -> Result<Option<Decision>, Stop> {
    let ends = context
        .attempt(GLANCE, |context| decide(net, &Goal::Terminates { assuming: None }, context))?;
    Ok(ends.filter(|ends| ends.holds).map(Decision::negated))
}

pub(super) fn fair(net: &Net, fairness: &Fairness, context: &Context) -> Result<Decision, Stop> {
    if let Some(none) = without_infinite_run(net, context)? {
        return Ok(none);
    }
    let communication_free = net.is(Class::CommunicationFree);
    if fairness.notion == Notion::Impartial
        && !communication_free
        && net.is(Class::ConflictFree)
        && let Some(decision) = structural::impartial(net, &fairness.actions)
    {
        return Ok(decision);
    }
    let mut bounded_by = None;
    let turns_on_bounds = fairness.notion == Notion::BoundedStrong
        || fairness.notion == Notion::State && communication_free;
    if turns_on_bounds {
        let mut bounded = decide(net, &Goal::Bounded { places: Vec::new(), whole: true }, context)?;
        bounded_by =
            bounded.proof.parts.extract_if(.., |part| matches!(part, Part::Ranking(_))).next();
        if !bounded.holds {
            // On a run that keeps growing, no state recurs, so that state fairness asks nothing.
            let holds = fairness.notion == Notion::State;
            return Ok(Decision { holds, bounds: Bounds::default(), ..bounded });
        }
    }
    let search = |context: &Context| {
        if fairness.notion == Notion::Equal {
            return equal_in_graph(net, fairness, context);
        }
        let witness = |space: &Space<'_>| fair_lasso(space, fairness, &context.budget);
        by_graph(net, context, witness, |lasso| lasso.is_fair(fairness))
    };
    let counts = communication_free || fairness.notion == Notion::States(Scope::Always);
    // A small graph gives the more readable run.
    if !counts || communication_free && fairness.notion != Notion::Equal && is_small(net, context)?
    {
        return search(context);
    }
    if let Notion::States(scope) = fairness.notion {
        return recurrence::fair(net, &fairness.state_sets, scope, context);
    }
    match counting::fair(net, fairness, context)? {
        // A lasso in order may still be fair, where one of counts is not seen to be.
        Some(decision) if decision.proof.drain().is_some() => {
            Ok(context.attempt(GLANCE / 8, search)?.unwrap_or(decision))
        }
        Some(mut decision) => {
            decision.proof.parts.extend(bounded_by.filter(|_| decision.holds));
            Ok(decision)
        }
        None => search(context),
    }
}

fn is_small(net: &Net, context: &Context) -> Result<bool, Stop> {
    if !linear::Growth::of(net).unbounded().is_empty() {
        return Ok(false);
    }
    Ok(context
        .attempt(GLANCE, |context| Extent::of(&mut Space::new(net), &context.budget))?
        .is_some())
}

pub(super) fn run(
    net: &Net,
    formula: &Formula,
    finite: bool,
    context: &Context,
) -> Result<Decision, Stop> {
    if !finite && let Some(none) = without_infinite_run(net, context)? {
        return Ok(none);
    }
    let countable =
        !formula.atoms().any(|(atom, truth)| matches!(atom, Atom::Coverable(_)) && !truth);
    let search = |context: &Context| {
        let witness = |space: &Space<'_>| satisfying_run(space, formula, finite, &context.budget);
        by_graph(net, context, witness, |lasso| Ok(!finite && lasso.satisfies(formula)?))
    };
    if !countable || !net.is(Class::CommunicationFree) || is_small(net, context)? {
        return search(context);
    }
    context
        .attempt(GLANCE / 8, search)?
        .map_or_else(|| counting::run(net, formula, finite, context), Ok)
}

fn equal_in_graph(net: &Net, fairness: &Fairness, context: &Context) -> Result<Decision, Stop> {
    let units = fairness.units();
    if context.attempt(GLANCE, |context| counting::may_be_equal(net, &units, context))?
        == Some(false)
    {
        return Ok(Decision::bare(false, Method::StateEquation));
    }
    let witness = |space: &Space<'_>| equal_lasso(space, &units, context);
    by_graph(net, context, witness, |lasso| lasso.is_fair(fairness))
}

/// A state graph is itself a communication-free net with one token, in which the solver can count.
/// Returns that net, and the transition that each of its own stands for.
fn as_net(space: &Space<'_>) -> (Net, IdVec<TransitionId, TransitionId>) {
    let mut draft =
        Draft::marked(space.states().map(|state| u64::from(state.index() == 0)).collect());
    let place = |state: StateId| PlaceId::from_index(state.index());
    let mut original = IdVec::default();
    for state in space.states() {
        for &(transition, next) in space.edges(state) {
            draft.add_move(place(state), place(next));
            original.push(transition);
        }
    }
    (draft.finish(), original)
}

/// A lasso of the graph in whose stem, and in whose loop, the units all fire equally often.
fn equal_lasso(
    space: &Space<'_>,
    units: &[Vec<TransitionId>],
    context: &Context,
) -> Result<Option<[Part; 2]>, Stop> {
    let context = &context.beside(space);
    context.budget.hold(space.edge_count().saturating_mul(COUNTED_EDGE_BYTES))?;
    let (graph, original) = as_net(space);
    let copies = original.iter().map(|(edge, &transition)| (transition, edge));
    let copies = Lists::grouped(space.net.transition_count(), copies);
    let edges_of = |unit: &Vec<_>| unit.iter().flat_map(|&t| &copies[t]).copied().collect();
    let units: Vec<Vec<TransitionId>> = units.iter().map(edges_of).collect();
    let share = if space.is_complete() { u64::MAX } else { GLANCE };
    let lasso = match counting::equal_lasso(&graph, &units, &context.portion(share)) {
        Err(Stop::Work) if !space.is_complete() => return Ok(None),
        lasso => lasso?,
    };
    let (Some(stem), Some(cycle)) = (lasso.proof.counts(), lasso.proof.cycle_counts()) else {
        return Ok(None);
    };
    let mut tokens = graph.initial();
    let restore = |step: Step| Step { transition: original[step.transition], ..step };
    let mut in_order = |counts| {
        let steps = graph.schedule(&mut tokens, counts, ORDERED_STEPS).ok_or(Stop::Work)?;
        Ok(steps.into_iter().map(restore).collect())
    };
    Ok(Some([Part::Run(in_order(stem)?), Part::Loop(in_order(cycle)?)]))
}
