//! Liveness in any net.

use super::stopping::deadlock;
use crate::base::budget::Stop;
use crate::base::id::Id;
use crate::petri::analysis::portfolio::{Target, pursue};
use crate::petri::analysis::search::{Levels, Space};
use crate::petri::analysis::structural::{
    impartial, lasso_avoiding, run_to_end, supplied, unprotected_siphon,
};
use crate::petri::analysis::{Context, GLANCE};
use crate::petri::goal::{Decision, Method, Part};
use crate::petri::net::{ActionId, Actions, Class, Net, Step, Subnet, TransitionId};

pub(in crate::petri::analysis) fn livelock(
    net: &Net,
    of: &[TransitionId],
    context: &Context,
) -> Result<Decision, Stop> {
    let mut actions = Actions::default();
    actions.push(of.iter().copied());
    Ok(live(net, &actions, 4, context)?.negated().about_all())
}

/// Liveness at a level, where the net's structure tells.
pub(in crate::petri::analysis) fn by_structure(
    net: &Net,
    actions: &Actions,
    level: u8,
    context: &Context,
) -> Result<Option<Decision>, Stop> {
    let firable = Subnet::whole(net).firable();
    if let Some(dead) = firable.first_lacking(actions) {
        let closed = Part::Closed(firable.touched().iter().collect());
        return Ok(Some(Decision::new(false, Method::DeadTransitions, [closed]).about(dead)));
    }
    let conflict_free = net.is(Class::ConflictFree);
    if conflict_free && level == 1 {
        let spread = Part::Spread(firable.spread());
        return Ok(Some(Decision::new(true, Method::ConflictFree, [spread])));
    }
    if level > 1 && (conflict_free || net.is(Class::Acyclic)) {
        let method = if conflict_free { Method::ConflictFree } else { Method::Acyclic };
        let live = supplied(firable);
        if let Some(finite) = live.first_lacking(actions) {
            let action = &actions[ActionId::from_index(finite)];
            let run = (level >= 4).then(|| run_that_exhausts(&live, action)).flatten();
            let decision = match run {
                Some(run) => Decision::new(false, method, [Part::Run(run)]),
                None => Decision::bare(false, method),
            };
            return Ok(Some(decision.about(finite)));
        }
        if conflict_free && level <= 3 && actions.len() > 0 {
            return Ok(impartial(net, actions));
        }
        for action in actions.ids().filter(|_| level == 5) {
            if let Some(lasso) = lasso_avoiding(&live, &actions[action], &context.budget)? {
                return Ok(Some(Decision::new(false, method, lasso).about(action.index())));
            }
        }
        return Ok(Some(Decision::bare(true, method)));
    }
    if level < 4 || !net.is(Class::ExtendedFreeChoice) {
        return Ok(None);
    }
    let Some((siphon, split)) = unprotected_siphon(net, &context.budget)? else {
        return Ok((level == 4).then(|| Decision::bare(true, Method::FreeChoice)));
    };
    // Some transition is not live. That settles the question if each is an action by itself.
    let parts = [Part::Siphon(siphon), Part::Drain(split.drain)];
    Ok(net.is_spelt_out_by(actions).then(|| Decision::new(false, Method::FreeChoice, parts)))
}

/// Fires all that is not `live` as often as it can, if no token can get to the action after that.
fn run_that_exhausts(live: &Subnet<'_>, action: &[TransitionId]) -> Option<Vec<Step>> {
    let net = live.net;
    let run = run_to_end(net, net.transitions().filter(|&own| !live.keeps(own)).collect())?;
    let rest = net.after(&run)?;
    let firable = Subnet::whole(&rest).firable();
    (!action.iter().any(|&own| firable.keeps(own))).then_some(run)
}

pub(in crate::petri::analysis) fn live(
    net: &Net,
    actions: &Actions,
    level: u8,
    context: &Context,
) -> Result<Decision, Stop> {
    let by_class = |context: &Context| by_structure(net, actions, level, context);
    // The structure of a free-choice net may be hard, and takes its turn with the others then.
    let structural = context.attempt(10 * GLANCE + 8 * net.size() as u64, by_class)?.flatten();
    // A run to a deadlock is plainer evidence than a siphon or none, and is often near.
    let is_poor = |own: &Decision| own.proof.siphon().is_some() || !own.holds && !own.certified;
    let improvable = structural.as_ref().is_none_or(is_poor);
    if level >= 4 && improvable && actions.len() > 0 {
        let all: Vec<_> = net.transitions().collect();
        let stops = context.attempt(4 * GLANCE, |context| deadlock(net, &all, false, context))?;
        if let Some(deadlock) = stops.filter(|own| own.holds && own.proof.run().is_some()) {
            let subject = structural.and_then(|own| own.proof.subject().copied());
            return Ok(deadlock.negated().about(subject.unwrap_or(0)));
        }
    }
    match (structural, level) {
        (Some(decision), _) => Ok(decision),
        (None, 1) => pursue(net, Target::enabling(net, actions), context),
        (None, 4) => pursue(net, Target::Lost(actions.clone()), context).map(Decision::negated),
        (None, _) => Levels::default().decide(&mut Space::with_edges(net), actions, level, context),
    }
}
