//! Actions and transitions that can never happen. Those that only wait for a dead one are notes under it.

use rustc_hash::FxHashMap;

use super::Subject;
use super::behaviour::Behaviour;
use crate::analysis::occurring;
use crate::finding::Finding;
use crate::graph::extend_closure;
use crate::id::IdSet;
use crate::net::{Net, PlaceId, Subnet, TransitionId};
use crate::source::Span;
use crate::text::{code, listed};
use crate::translate::{ProcessWay, Way, WayBack};

pub(super) fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    let Some(behaviour @ Behaviour { system, net, .. }) = subject.behaviour() else { return };
    let alive = Subnet::of(net, occurring(net, &behaviour.context()).iter());
    match &system.way {
        Way::Process(way) => in_process(way, &alive, findings),
        _ => in_net(system.back(), net, &alive, findings),
    }
}

fn dead(name: &str, span: Span, reason: String) -> Finding {
    Finding::new("dead-action", span, format!("{} can never happen", code(name)))
        .subject(name)
        .label(reason)
}

fn in_net(back: &dyn WayBack, net: &Net, alive: &Subnet<'_>, findings: &mut Vec<Finding>) {
    let markable = alive.touched();
    let empty_inputs = |transition| {
        net.inputs(transition)
            .iter()
            .map(|arc| arc.place)
            .filter(|&place| !markable.contains(place))
    };
    let mut causes: Vec<TransitionId> =
        net.transitions().filter(|&transition| !alive.keeps(transition)).collect();
    causes.sort_by_key(|&transition| {
        empty_inputs(transition).map(|place| !net.producers(place).is_empty()).min()
    });
    let (mut told, mut passed) = (net.transition_set([]), markable.clone());
    for cause in causes {
        let mut waiting = Vec::new();
        extend_closure(&mut told, [cause], |transition| {
            waiting.push(transition);
            let starved: Vec<PlaceId> =
                net.output_places(transition).filter(|&place| passed.insert(place)).collect();
            starved.into_iter().flat_map(|place| net.consumers(place).iter().copied())
        });
        let Some((_, others)) = waiting.split_first() else { continue };
        let reason = empty_inputs(cause)
            .next()
            .map_or("its inputs never hold enough at once".into(), |place| {
                format!("{} never gets a token", code(&back.place_name(place)))
            });
        let mut finding = dead(&back.step_name(net, cause), back.step_span(net, cause), reason);
        let names =
            listed(others.iter().map(|&transition| code(&back.step_name(net, transition))), "and");
        finding
            .notes
            .extend((!others.is_empty()).then(|| format!("because of this, neither can {names}")));
        findings.push(finding);
    }
}

/// A component that runs can take any of its public actions, so the cause is always a private one.
/// What no name leads to is left to `unreachable`.
fn in_process(way: &ProcessWay<'_>, alive: &Subnet<'_>, findings: &mut Vec<Finding>) {
    let (net, running): (_, IdSet<PlaceId>) = (alive.net, alive.touched());
    let mut by_name: FxHashMap<String, (Option<Span>, bool)> = FxHashMap::default();
    for (component, name, span, handshakes) in way.private_actions() {
        let (first, happens) = by_name.entry(name.into()).or_default();
        *happens |= handshakes.iter().any(|&transition| alive.keeps(transition));
        *first = first.or(running.contains(component).then_some(span));
    }
    let unanswered = by_name
        .iter()
        .filter_map(|(name, &(span, happens))| Some((name, span.filter(|_| !happens)?)));
    let before = findings.len();
    findings.extend(unanswered.map(|(name, span)| {
        dead(name, span, "it is restricted, and no partner ever offers the other side".into())
    }));
    if findings.len() > before || way.model().synchronises {
        return;
    }
    // In BPP, only `P^0` names a process without starting it.
    let named = way.model().reachable_from(&way.start);
    let skipped = net.place_set(
        named
            .iter()
            .flat_map(|process| way.instances(process).flatten())
            .map(|arc| arc.place)
            .filter(|&place| !running.contains(place)),
    );
    let table = if !skipped.is_empty() { way.actions(net) } else { Default::default() };
    for (action, (name, span)) in table.names.iter() {
        let own = &table.transitions[action];
        if !own.iter().any(|&transition| alive.keeps(transition))
            && own.iter().any(|&transition| skipped.contains(net.input(transition)))
        {
            findings.push(dead(name, *span, "its process is never started".into()));
        }
    }
}
