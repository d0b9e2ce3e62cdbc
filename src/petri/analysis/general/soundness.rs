//! Soundness of a workflow net, by a search that ends: a net that is not bounded is not sound.

use crate::base::budget::{Budget, Stop};
use crate::base::id::Id;
use crate::petri::analysis::search::{Marking, Pause, Space, StateId, leading_to};
use crate::petri::analysis::{Context, GLANCE};
use crate::petri::goal::{Decision, Method, Part, State};
use crate::petri::net::{Net, Subnet, TransitionId};

/// The work for a search of all the states, whose runs have no step that does not matter.
const PLAIN_STEPS: u64 = GLANCE / 10;

pub(in crate::petri::analysis) fn sound(
    net: &Net,
    finals: &[State],
    context: &Context,
) -> Result<Decision, Stop> {
    let plainly = |context: &Context| {
        search(Space::with_edges(net), Method::StateSearch, finals, &context.budget)
    };
    let searched = if !stays_finished(net, finals) {
        plainly(context)
    } else if let Some(decision) = context.attempt(PLAIN_STEPS, plainly)? {
        Ok(decision)
    } else {
        search(Space::reduced_with_edges(net), Method::StubbornSets, finals, &context.budget)
    };
    match searched {
        Ok(decision) if decision.proof.subject().is_none() => Ok(decision),
        searched => plainly_dead(net).map_or(searched, Ok),
    }
}

/// Whether nothing is enabled in the one final marking, and no token can vanish. A case that can
/// always finish then also finishes cleanly, and stubborn sets are enough: if every state that they
/// leave can reach a dead one, so can every other, and each transition that can fire does so there.
fn stays_finished(net: &Net, finals: &[State]) -> bool {
    let [only] = finals else { return false };
    only.iter().all(|(place, _)| net.consumers(*place).is_empty())
        && net.transitions().all(|own| !net.inputs(own).is_empty() && !net.outputs(own).is_empty())
}

/// A transition with an input that no token can get to.
fn plainly_dead(net: &Net) -> Option<Decision> {
    let firable = Subnet::whole(net).firable();
    let dead = net.transitions().position(|transition| !firable.keeps(transition))?;
    let closed = Part::Closed(firable.touched().iter().collect());
    Some(Decision::new(false, Method::DeadTransitions, [closed]).about(dead))
}

fn search(
    mut space: Space<'_>,
    method: Method,
    finals: &[State],
    budget: &Budget,
) -> Result<Decision, Stop> {
    let net = space.net;
    let mut occurring = net.transition_set([]);
    let (mut visited, mut finished) = (0, Vec::new());
    let mut is_plainly_bad = |marking: &Marking, enabled: &[TransitionId]| {
        enabled.iter().for_each(|&transition| _ = occurring.insert(transition));
        let covers =
            |end: &&State| end.iter().all(|(place, count)| *count <= marking[*place].into());
        let is_all = |end: &State| {
            end.iter().all(|(place, count)| *count == marking[*place].into())
                && marking.values().iter().filter(|&&tokens| tokens > 0).count() == end.len()
        };
        let is_final = finals.iter().filter(covers).any(is_all);
        finished.extend(is_final.then(|| StateId::from_index(visited)));
        visited += 1;
        !is_final && (enabled.is_empty() || finals.iter().any(|end| covers(&end)))
    };
    let after = |space: &Space<'_>, state| Decision::new(false, method, [space.run_part(state)]);
    match space.explore(budget, &mut is_plainly_bad)? {
        Pause::Found(state) => return Ok(after(&space, state)),
        // The pump is proof enough, but does not tell which condition fails.
        Pause::Pump => {
            return Ok(match space.find(&budget.portion(PLAIN_STEPS / 2), is_plainly_bad) {
                Ok(Some(state)) => after(&space, state),
                _ => Decision::new(false, method, space.pump().into_iter().flatten()),
            });
        }
        Pause::Complete => {}
    }
    let can_finish = leading_to(&space, finished.into_iter());
    if let Some(state) = space.states().find(|&state| !can_finish.contains(state)) {
        return Ok(after(&space, state));
    }
    Ok(match net.transitions().position(|transition| !occurring.contains(transition)) {
        Some(dead) => Decision::new(false, method, []).about(dead),
        None => Decision::bare(true, method),
    })
}
