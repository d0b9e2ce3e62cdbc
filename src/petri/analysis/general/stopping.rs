//! Deadlock and termination in any net.

use super::states::{WantedState, find_in};
use crate::base::budget::Stop;
use crate::petri::analysis::Context;
use crate::petri::analysis::counting::{TermBudget, Unknowns};
use crate::petri::analysis::search::{Marking, Space, find_cycle};
use crate::petri::analysis::structural::{
    ConflictFree, deadlock_allocation, has_source, run_to_end,
};
use crate::petri::goal::{Decision, Method};
use crate::petri::net::{Class, Net, TransitionId, WeightedPlace};
use crate::petri::solver::Condition;

/// Whether the whole net can deadlock, where its class tells.
fn deadlock_by_class(net: &Net, context: &Context) -> Result<Option<Decision>, Stop> {
    // If it can, firing only the transitions of `order` leads there.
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
    Ok(Some(Decision::by_run(method, run_to_end(net, order))))
}

fn ends_with_a_token(net: &Net, decision: &Decision) -> bool {
    let end = decision.proof.run().and_then(|run| net.replay(net.initial(), run));
    end.is_some_and(|end| end.values().iter().any(|tokens| !tokens.is_zero()))
}

pub(in crate::petri::analysis) fn deadlock(
    net: &Net,
    of: &[TransitionId],
    stuck: bool,
    context: &Context,
) -> Result<Decision, Stop> {
    let whole = of.len() == net.transition_count();
    if whole
        && let Some(decision) = deadlock_by_class(net, context)?
        && (!stuck || !decision.holds || ends_with_a_token(net, &decision))
    {
        return Ok(decision);
    }
    let asked = net.transition_set(of.iter().copied());
    let test = |marking: &Marking, enabled: &[TransitionId]| {
        !enabled.iter().any(|&transition| asked.contains(transition))
            && (!stuck || marking.values().iter().any(|&tokens| tokens > 0))
    };
    let condition = |end: &Unknowns, terms: &mut TermBudget<'_>| {
        let short = |arc: &WeightedPlace| end.at(arc.place).at_most(arc.weight - 1);
        let disabled =
            of.iter().map(|&t| Condition::Any(net.inputs(t).iter().map(short).collect()));
        let holding = stuck.then(|| end.total(net.places()).at_least(1));
        terms.gather(disabled.chain(holding)).map(Condition::All)
    };
    let (space, method) = if whole {
        (Space::for_deadlocks(net), Method::StubbornSets)
    } else {
        (Space::new(net), Method::StateSearch)
    };
    find_in(
        space,
        method,
        &WantedState { test: &test, condition: &condition },
        |_| Ok(None),
        context,
    )
}

pub(in crate::petri::analysis) fn terminates(
    net: &Net,
    context: &Context,
) -> Result<Decision, Stop> {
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
