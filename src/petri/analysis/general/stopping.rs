//! Deadlock and termination in any net.

use crate::base::budget::Stop;
use crate::petri::analysis::portfolio::{Target, pursue};
use crate::petri::analysis::structural::{
    ConflictFree, deadlock_allocation, has_source, lasso_avoiding, run_to_end, supplied,
};
use crate::petri::analysis::{Context, GLANCE};
use crate::petri::goal::{Decision, Method};
use crate::petri::net::{Class, Net, Subnet, TransitionId};

/// Whether the whole net can deadlock, where its class tells.
fn deadlock_by_class(net: &Net, context: &Context) -> Result<Option<Decision>, Stop> {
    // If it can, firing only the transitions of `order` leads there.
    let (method, order) = if net.is(Class::ConflictFree) {
        let structure = ConflictFree::new(net);
        (Method::ConflictFree, (!structure.runs_for_ever()).then_some(structure.spread))
    } else if let Some(order) = net.transitions_in_flow_order() {
        (Method::Acyclic, (!has_source(net)).then_some(order))
    } else if net.is(Class::ExtendedFreeChoice) {
        // This may be hard, and takes its turn with the other methods then.
        let allocation = |context: &Context| deadlock_allocation(net, &context.budget);
        let Some(order) = context.attempt(GLANCE + 50 * net.size() as u64, allocation)? else {
            return Ok(None);
        };
        (Method::FreeChoice, order)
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
    pursue(net, Target::Stuck { of: of.into(), with_token: stuck }, context)
}

pub(in crate::petri::analysis) fn terminates(
    net: &Net,
    context: &Context,
) -> Result<Decision, Stop> {
    let method = if net.is(Class::ConflictFree) {
        Method::ConflictFree
    } else if net.is(Class::Acyclic) {
        Method::Acyclic
    } else {
        return pursue(net, Target::Loop, context).map(Decision::negated);
    };
    let live = supplied(Subnet::whole(net).firable());
    Ok(match lasso_avoiding(&live, &[], &context.budget)? {
        Some(lasso) => Decision::new(false, method, lasso),
        None => Decision::bare(true, method),
    })
}
