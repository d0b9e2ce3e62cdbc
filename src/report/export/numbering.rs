//! The words that put the steps of a run in order in a picture.

use crate::base::count::Count;
use crate::petri::net::TransitionId;
use crate::question::Journey;

/// A transition that is more of the steps has only its first ones and its last named.
const MOST_NUMBERS: usize = 4;

/// Which of the steps a transition is, as in `1, 3 (×5)`. Where they have no order, how often it fires.
pub(super) fn numbers(journey: &Journey, transition: TransitionId) -> Option<String> {
    let steps = journey.stem.iter().chain(&journey.cycle).zip(1usize..);
    let text = |((_, times), number): (&(TransitionId, Count), usize)| match times.to_u64() {
        _ if !journey.ordered => format!("×{}", times.brief()),
        Some(1) => number.to_string(),
        _ => format!("{number} (×{})", times.brief()),
    };
    let mut own = Vec::from_iter(steps.filter(|(step, _)| step.0 == transition).map(text));
    if own.len() > MOST_NUMBERS {
        own.splice(MOST_NUMBERS - 2..own.len() - 1, ["…".to_owned()]);
    }
    (!own.is_empty()).then(|| own.join(", "))
}

/// A loop that `drains` takes some of its steps more often between two rounds.
pub(super) fn legend(journey: &Journey, drains: bool) -> String {
    let (stem, cycle) = (journey.stem.len(), journey.cycle.len());
    let state = match stem {
        0 => "the tokens show the state at the start".to_owned(),
        _ if !journey.ordered => "the tokens show the state after the run".to_owned(),
        _ => format!("the tokens show the state after step {stem}"),
    };
    let more = if drains { ", more often where that disables the others" } else { "" };
    match cycle {
        _ if !journey.ordered => format!("{state}; the steps are counted, in no order"),
        0 => state,
        1 => format!("{state}; step {} repeats{more}", stem + 1),
        _ => format!("{state}; steps {} to {} repeat{more}", stem + 1, stem + cycle),
    }
}
