//! Actions and transitions that can never happen. Those that only wait for a dead one are notes under it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::behaviour::Behaviour;
use super::{Lint, Subject};
use crate::base::graph::{ComponentId, Components, extend_closure};
use crate::base::id::{Id, IdSet, id_type};
use crate::base::text::{code, listed};
use crate::petri::analysis::occurring;
use crate::petri::net::{Net, PlaceId, Subnet, TransitionId};
use crate::source::Span;
use crate::source::diagnostic::Severity;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;
use crate::translate::{Naming, NetMap, ProcessMap, SourceMap};

pub(super) const LINT: Lint = Lint {
    code: LintCode::declare("dead-action"),
    page: include_str!("../../docs/lints/dead-action.md"),
    default: Some(Severity::Warning),
    check: Some(check),
};

id_type!(
    /// A transition, or after all of those a place.
    NodeId
);

fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    let Some(behaviour @ Behaviour { system, net, .. }) = subject.behaviour() else { return };
    let alive = Subnet::of(net, occurring(net, &behaviour.context()).iter());
    match &system.map {
        SourceMap::Process(map) if map.model().synchronises => {
            findings.extend(unanswered(map, &alive))
        }
        SourceMap::Process(map) => findings.extend(never_started(map, &alive)),
        SourceMap::Net(map) => findings.extend(in_net(map, &alive)),
        SourceMap::Grammar(_) => {}
    }
}

fn dead(name: &str, span: Span, reason: &str) -> Finding {
    Finding::new(LINT.code, span, format!("{} can never happen", code(name)))
        .subject(name)
        .label(reason)
}

fn empty_inputs(
    net: &Net,
    transition: TransitionId,
    markable: &IdSet<PlaceId>,
) -> impl Iterator<Item = PlaceId> + Clone {
    net.inputs(transition).iter().map(|arc| arc.place).filter(|&place| !markable.contains(place))
}

fn in_net(naming: &NetMap<'_>, alive: &Subnet<'_>) -> Vec<Finding> {
    let net = alive.net;
    let markable = alive.touched();
    let mut findings = Vec::new();
    let mut told = net.transition_set([]);
    let mut passed = markable.clone();
    for cause in causes_first(alive, &markable) {
        let mut waiting = Vec::new();
        extend_closure(&mut told, [cause], |transition| {
            waiting.push(transition);
            let starved: Vec<PlaceId> =
                net.output_places(transition).filter(|&place| passed.insert(place)).collect();
            starved.into_iter().flat_map(|place| net.consumers(place).iter().copied())
        });
        let Some((_, others)) = waiting.split_first() else { continue };
        let reason = match empty_inputs(net, cause, &markable).next() {
            Some(place) => format!("{} never gets a token", code(&naming.place_title(place))),
            None => "its inputs never hold enough at once".into(),
        };
        let mut finding = dead(&naming.step_label(cause), naming.step_span(net, cause), &reason)
            .subject(naming.step_name(net, cause));
        if !others.is_empty() {
            let names = others.iter().map(|&transition| code(&naming.step_label(transition)));
            finding =
                finding.note(format!("because of this, neither can {}", listed(names, "and")));
        }
        findings.push(finding);
    }
    findings
}

/// The dead transitions. Those that are dead by themselves come first. The rest only wait for
/// others, and of those a ring that waits for itself comes before whatever waits for it.
fn causes_first(alive: &Subnet<'_>, markable: &IdSet<PlaceId>) -> Vec<TransitionId> {
    let net = alive.net;
    let mut dead: Vec<_> = net.transitions().filter(|&t| !alive.keeps(t)).collect();
    if dead.len() < 2 {
        return dead;
    }
    let of_transition = |transition: TransitionId| NodeId::from_index(transition.index());
    let of_place = |place: PlaceId| NodeId::from_index(net.transition_count() + place.index());
    let mut edges = Vec::new();
    for &transition in &dead {
        let node = of_transition(transition);
        edges.extend(empty_inputs(net, transition, markable).map(|place| (of_place(place), node)));
        edges.extend(net.output_places(transition).map(|place| (node, of_place(place))));
    }
    let components = Components::new(net.transition_count() + net.place_count(), edges.into_iter());
    dead.sort_by_cached_key(|&transition| {
        let fed =
            empty_inputs(net, transition, markable).map(|place| !net.producers(place).is_empty());
        match fed.min() {
            None => Plight::TooFewTokens,
            Some(false) => Plight::NeverFed,
            Some(true) => Plight::Waiting(components.of[of_transition(transition)]),
        }
    });
    dead
}

/// Why a transition is dead.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Plight {
    /// Each of its inputs can get a token, but not enough at once.
    TooFewTokens,
    /// No transition puts on one of its inputs.
    NeverFed,
    /// Only dead ones do.
    Waiting(ComponentId),
}

/// A component that runs can take any of its public actions, so the cause is always a private one.
/// What no name leads to is left to `unreachable`.
fn unanswered(map: &ProcessMap<'_>, alive: &Subnet<'_>) -> Vec<Finding> {
    #[derive(Default)]
    struct Uses {
        /// The first place where a component that runs offers it.
        offered: Option<Span>,
        happens: bool,
    }
    let running = alive.touched();
    // A prefix may be blocked under one restriction, and free elsewhere.
    let lone = alive.transitions().filter(|&step| map.handshake(step).is_none());
    let free = FxHashSet::from_iter(lone.map(|step| map.step_span(alive.net, step)));
    let mut by_name: FxHashMap<String, Uses> = FxHashMap::default();
    for (component, name, span, handshakes) in map.private_actions() {
        let uses = by_name.entry(name.into()).or_default();
        uses.happens |= handshakes.iter().any(|&transition| alive.keeps(transition));
        if running.contains(component) && !free.contains(&span) {
            uses.offered.get_or_insert(span);
        }
    }
    let reason = "it is restricted, and no partner ever offers the other side";
    let never = by_name.iter().filter(|(_, uses)| !uses.happens);
    never.filter_map(|(name, uses)| Some(dead(name, uses.offered?, reason))).collect()
}

/// In BPP, only `P^0` names a process without starting it.
fn never_started(map: &ProcessMap<'_>, alive: &Subnet<'_>) -> Vec<Finding> {
    let net = alive.net;
    let running = alive.touched();
    let named = map.model().reachable_from(&map.start);
    let components = named.iter().flat_map(|process| map.instances(process).flatten());
    let skipped =
        net.place_set(components.map(|arc| arc.place).filter(|&place| !running.contains(place)));
    if skipped.is_empty() {
        return Vec::new();
    }
    let table = map.actions(net);
    let is_dead = |own: &[TransitionId]| {
        !own.iter().any(|&transition| alive.keeps(transition))
            && own.iter().any(|&transition| skipped.contains(net.input(transition)))
    };
    let actions = table.names.iter().filter(|&(action, _)| is_dead(&table.transitions[action]));
    actions.map(|(_, (name, span))| dead(name, *span, "its process is never started")).collect()
}
