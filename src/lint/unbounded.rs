//! Populations that can grow without limit, with one note for each loop that is the first to feed some.

use super::Subject;
use super::behaviour::Behaviour;
use crate::analysis::linear::Growth;
use crate::finding::Finding;
use crate::goal::Goal;
use crate::graph::extend_closure;
use crate::net::PlaceId;
use crate::text::{code, listed};

pub(super) fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    let Some(behaviour @ Behaviour { system, net, .. }) = subject.behaviour() else { return };
    let back = system.back();
    let message = |place| format!("{} can grow without limit", code(&back.place_name(place)));
    if !behaviour.communication_free {
        let decision = behaviour
            .decide(&Goal::Bounded { places: Vec::new(), whole: true }, &behaviour.context());
        let Some(decision) = decision.filter(|decision| !decision.holds) else { return };
        let mut grown = None;
        let telling = behaviour.tell(&decision, |teller| {
            grown = teller.pumped(&net.places().collect::<Vec<_>>());
            grown.map_or("the state can grow without limit".into(), message)
        });
        findings.push(Finding {
            subject: grown.map(|place| back.place_name(place).into()),
            ..telling.into_finding("unbounded", Default::default())
        });
        return;
    }
    let (growth, mut told) = (Growth::of(net), net.place_set([]));
    let members = &growth.components.members;
    for transition in members
        .ids()
        .flat_map(|component| &members[component])
        .flat_map(|&place| growth.subnet.consumers(place))
    {
        let mut grown: Vec<PlaceId> = Vec::new();
        extend_closure(&mut told, growth.pumped_by(transition), |place| {
            grown.push(place);
            growth.subnet.successors(place)
        });
        let Some((&first, others)) = grown.split_first() else { continue };
        let finding = Finding::new("unbounded", back.step_span(net, transition), message(first))
            .subject(back.place_name(first));
        let mut finding = finding.label(format!(
            "this can repeat, and each time adds {}",
            code(&back.place_name(first))
        ));
        let names = listed(others.iter().map(|&place| code(&back.place_name(place))), "and");
        finding.notes.extend((!others.is_empty()).then(|| format!("so can {names}")));
        findings.push(finding);
    }
}
