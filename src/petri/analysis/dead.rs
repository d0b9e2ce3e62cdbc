//! Level 0 of liveness: actions that never happen.

use super::{Context, decide};
use crate::base::budget::Stop;
use crate::petri::goal::{Decision, Goal, Part};
use crate::petri::net::{Actions, Net, Step, TransitionId, steps_of};

/// Each is dead unless all of them, taken as one action, are live at level 1.
pub(super) fn dead(net: &Net, of: &[TransitionId], context: &Context) -> Result<Decision, Stop> {
    let mut actions = Actions::default();
    actions.push(of.iter().copied());
    let happens = decide(net, &Goal::Live { actions, level: 1 }, context)?.about_all();
    if !happens.holds {
        return Ok(happens.negated());
    }
    let runs = happens.proof.parts.into_iter().flat_map(|part| match part {
        Part::Run(run) => vec![run],
        Part::Runs(runs) => runs,
        Part::Spread(order) => vec![steps_of(order)],
        _ => Vec::new(),
    });
    let run = runs.chain([Vec::new()]).find_map(|run| up_to_one_of(net, of, run));
    Ok(Decision::by_run(happens.method, run).negated())
}

/// The run until it enables one of the transitions, and then that one.
fn up_to_one_of(net: &Net, of: &[TransitionId], mut run: Vec<Step>) -> Option<Vec<Step>> {
    let wanted = net.transition_set(of.iter().copied());
    let mut tokens = net.initial();
    let mut enabled = of.iter().copied().find(|&own| net.enables(&tokens, own));
    let mut length = 0;
    while enabled.is_none() {
        let step = run.get(length).filter(|step| net.fire(&mut tokens, step))?;
        let mut next = net.output_places(step.transition).flat_map(|place| net.consumers(place));
        enabled = next.find(|&&own| wanted.contains(own) && net.enables(&tokens, own)).copied();
        length += 1;
    }
    run.truncate(length);
    run.extend(enabled.map(Step::once));
    Some(run)
}
