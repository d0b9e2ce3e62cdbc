//! Classes beyond the communication-free one whose structure answers questions with no search.

mod conflict_free;
mod free_choice;

use std::collections::VecDeque;

pub(super) use conflict_free::ConflictFree;
pub(super) use free_choice::{deadlock_allocation, unprotected_siphon};

use crate::base::budget::{Budget, Stop};
use crate::base::id::IdVec;
use crate::petri::goal::{Decision, Method, Part};
use crate::petri::net::{Actions, Net, PlaceId, Step, Subnet, TransitionId, steps_of};

/// Fires the transitions of `order`, as often as they can, until none of them is enabled.
/// `None` if that takes more than linearly many steps, or never ends.
pub(super) fn run_to_end(net: &Net, order: Vec<TransitionId>) -> Option<Vec<Step>> {
    let subnet = Subnet::of(net, order.iter().copied());
    let mut queued = net.transition_set(order.iter().copied());
    let mut queue = VecDeque::from(order);
    let mut tokens = net.initial();
    let mut run = Vec::new();
    let mut work_left = 16 * net.size() + 1_000_000;
    while let Some(transition) = queue.pop_front() {
        queued.remove(transition);
        let step = Step { transition, times: net.most_firings(&tokens, transition)? };
        work_left =
            work_left.checked_sub(net.inputs(transition).len() + step.times.as_words().len())?;
        if !step.times.is_zero() && net.fire(&mut tokens, &step) {
            run.push(step);
            for place in net.output_places(transition) {
                work_left = work_left.checked_sub(net.consumers(place).len())?;
                queue.extend(subnet.consumers(place).filter(|&next| queued.insert(next)));
            }
        }
    }
    Some(run)
}

/// In an acyclic net, only a transition with no input can keep anything going
/// (Cheng, Esparza and Palsberg, "Complexity Results for 1-safe Nets", section 5).
pub(super) fn has_source(net: &Net) -> bool {
    net.transitions().any(|transition| net.inputs(transition).is_empty())
}

/// The live transitions of a conflict-free or an acyclic net: the largest set of firable ones in
/// which every input has a producer. The algorithm of Alimonti, Feuerstein and Nanni
/// deletes a transition once for each exhausted input, which can take live ones with it; here
/// each goes once.
pub(super) fn supplied(firable: Subnet<'_>) -> Subnet<'_> {
    exhaust(firable).0
}

/// As [`supplied`], with the places that run out. Only transitions that take from earlier ones fill each.
fn exhaust(firable: Subnet<'_>) -> (Subnet<'_>, Vec<PlaceId>) {
    let net = firable.net;
    let mut order = Vec::new();
    let mut producers: IdVec<_, usize> =
        net.places().map(|p| firable.producers(p).count()).collect();
    let mut exhausted: Vec<_> = net.places().filter(|&place| producers[place] == 0).collect();
    let mut dropped = net.transition_set([]);
    while let Some(place) = exhausted.pop() {
        order.push(place);
        for consumer in firable.consumers(place).filter(|&consumer| dropped.insert(consumer)) {
            exhausted.extend(net.output_places(consumer).filter(|&output| {
                producers[output] -= 1;
                producers[output] == 0
            }));
        }
    }
    (firable.without(dropped.iter()), order)
}

/// Whether every action recurs on some run of a conflict-free net. Its live transitions can all fire
/// in each round, as in [`lasso_avoiding`]. `None` if it has no action and no infinite run.
pub(super) fn impartial(net: &Net, actions: &Actions) -> Option<Decision> {
    let stem = Subnet::whole(net).spread();
    let firable = Subnet::of(net, stem.iter().copied());
    let closed = Part::Closed(firable.touched().iter().collect());
    let (live, order) = exhaust(firable);
    if let Some(finite) = live.first_lacking(actions) {
        let parts = [closed, Part::Order(order)];
        return Some(Decision::new(false, Method::ConflictFree, parts).about(finite));
    }
    let cycle = steps_of(stem.iter().copied().filter(|&transition| live.keeps(transition)));
    (!cycle.is_empty()).then(|| {
        Decision::new(true, Method::ConflictFree, [Part::Run(steps_of(stem)), Part::Loop(cycle)])
    })
}

/// An infinite run whose loop lacks the action, given the `live` transitions from [`supplied`].
/// There is one exactly when some of the others supply one another without it.
pub(super) fn lasso_avoiding(
    live: &Subnet<'_>,
    action: &[TransitionId],
    budget: &Budget,
) -> Result<Option<[Part; 2]>, Stop> {
    let net = live.net;
    budget.spend(net.size())?;
    let others = supplied(live.clone().without(action.iter().copied()));
    let (stem, cycle) = match others.transitions().find(|&t| net.inputs(t).is_empty()) {
        Some(source) => (Vec::new(), vec![source]),
        // Only in a conflict-free net are any left. Once each transition has fired, every input is
        // refilled either earlier in a round or later in the round before.
        None => {
            let stem = Subnet::whole(net).spread();
            let cycle = stem.iter().copied().filter(|&t| others.keeps(t)).collect();
            (stem, cycle)
        }
    };
    Ok((!cycle.is_empty()).then(|| [Part::Run(steps_of(stem)), Part::Loop(steps_of(cycle))]))
}
