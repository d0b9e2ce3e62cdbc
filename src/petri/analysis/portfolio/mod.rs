//! Looks for a state or a run in any net, by several methods in turn.
//!
//! No one method suits every net. So each gets a share of the budget in each round, on whichever core
//! is free, and the shares grow. What they learn is passed on between rounds, and of several answers
//! in one round the first method's counts, so that the result does not depend on the cores.

mod diagrams;
mod equation;
mod invariants;
mod quest;
mod searches;
#[cfg(test)]
mod tests;
mod turns;
mod walks;

pub(super) use invariants::may_cover;
pub(super) use quest::Target;

use self::diagrams::Diagrams;
use self::equation::Equation;
use self::invariants::{Invariants, Siphons, Weights};
use self::quest::Quest;
use self::searches::Search;
use self::turns::{Contender, take_turns};
use self::walks::Walks;
use super::reduction::Reduction;
use super::structural::run_to_end;
use super::{Context, GLANCE};
use crate::base::budget::Stop;
use crate::base::id::Id;
use crate::petri::goal::Decision;
use crate::petri::net::{Actions, Net, Step, TransitionId};

/// Whether the target can be reached.
pub(super) fn pursue(net: &Net, target: Target, context: &Context) -> Result<Decision, Stop> {
    let quest = Quest::new(net, target);
    // A search gives the shortest run, and settles a small net before anything else has begun.
    let glance =
        |context: &Context| take_turns(&quest, vec![Box::new(Search::new(&quest))], context);
    if let Some(decision) = context.attempt(GLANCE, glance)? {
        return Ok(decision);
    }
    if !quest.target.is_about_all_of(net) {
        return take_turns(&quest, contenders(&quest), context);
    }
    let reduction = Reduction::of(net, &context.budget.portion(10 * GLANCE));
    pursue_reduced(&quest, &reduction, context)
}

/// The bounds of a net that is known to have some.
pub(super) fn measure(net: &Net, context: &Context) -> Result<Decision, Stop> {
    let quest = &Quest::new(net, Target::Pump);
    let [one, other] = Diagrams::pair(quest);
    take_turns(quest, vec![Box::new(Search::new(quest)), Box::new(one), Box::new(other)], context)
}

/// Those that give the best evidence come first.
fn contenders<'a>(quest: &'a Quest<'a>) -> Vec<Box<dyn Contender<'a> + 'a>> {
    let [one, other] = Diagrams::pair(quest);
    vec![
        Box::new(Search::new(quest)),
        Box::new(Walks::new(quest)),
        Box::new(Invariants::new(quest)),
        Box::new(one),
        Box::new(Equation::new(quest)),
        Box::new(other),
        Box::new(Weights(quest)),
        Box::new(Siphons(quest)),
    ]
}

fn pursue_reduced(
    quest: &Quest<'_>,
    reduction: &Reduction,
    context: &Context,
) -> Result<Decision, Stop> {
    let smaller = &reduction.net;
    let target = match quest.target {
        Target::Lost(_) => {
            let mut each = Actions::default();
            smaller.transitions().for_each(|own| _ = each.push([own]));
            Target::Lost(each)
        }
        _ => Target::Stuck { of: smaller.transitions().collect(), with_token: false },
    };
    let reduced = Quest::new(smaller, target);
    let found = take_turns(&reduced, contenders(&reduced), context)?;
    let run = found.proof.run().and_then(|run| reduction.lift(run).ok());
    let run = run.and_then(|run| match quest.target {
        Target::Lost(_) => Some(run),
        _ => to_the_end(quest.net, run),
    });
    let decision = Decision { holds: found.holds, ..Decision::by_run(found.method, run) };
    let (Target::Lost(actions), Some(&subject)) = (&quest.target, found.proof.subject()) else {
        return Ok(decision);
    };
    let lost = reduction.origins[TransitionId::from_index(subject)].principal;
    let subject = actions.ids().position(|action| actions[action] == [lost]);
    Ok(decision.about(subject.expect("each transition is an action")))
}

/// Adds the steps that the reduction has put off.
fn to_the_end(net: &Net, mut run: Vec<Step>) -> Option<Vec<Step>> {
    let rest = net.after(&run)?;
    run.extend(run_to_end(&rest, rest.transitions().collect())?);
    Some(run)
}
