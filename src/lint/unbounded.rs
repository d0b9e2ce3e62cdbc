//! Populations that can grow without limit, with one note for each loop that is the first to feed some.

use super::Subject;
use super::behaviour::Behaviour;
use crate::analysis::linear::Growth;
use crate::finding::Finding;
use crate::goal::Goal;
use crate::graph::extend_closure;
use crate::net::{Class, PlaceId};
use crate::source::Span;
use crate::text::{code, listed};

pub(super) fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    let Some(behaviour) = subject.behaviour() else { return };
    if behaviour.net.is(Class::CommunicationFree) {
        findings.extend(each_pump(behaviour));
    } else {
        findings.extend(one_pump(behaviour));
    }
}

fn each_pump(&Behaviour { system, net, .. }: &Behaviour<'_>) -> Vec<Finding> {
    let back = system.back();
    let name = |&place: &PlaceId| code(&back.place_name(place));
    let growth = Growth::of(net);
    let members = &growth.components.members;
    let upstream_first = members.ids().flat_map(|component| &members[component]);
    let mut told = net.place_set([]);
    let mut findings = Vec::new();
    for transition in upstream_first.flat_map(|&place| growth.subnet.consumers(place)) {
        let mut grown = Vec::new();
        extend_closure(&mut told, growth.pumped_by(transition), |place| {
            grown.push(place);
            growth.subnet.successors(place)
        });
        let Some((first, others)) = grown.split_first() else { continue };
        let message = format!("{} can grow without limit", name(first));
        let mut finding = Finding::new("unbounded", back.step_span(net, transition), message)
            .subject(back.place_name(*first))
            .label(format!("this can repeat, and each time adds {}", name(first)));
        if !others.is_empty() {
            finding = finding.note(format!("so can {}", listed(others.iter().map(name), "and")));
        }
        findings.push(finding);
    }
    findings
}

/// A search stops at the first loop that it finds.
fn one_pump(behaviour: &Behaviour<'_>) -> Option<Finding> {
    let goal = Goal::Bounded { places: Vec::new(), whole: true };
    let decision =
        behaviour.decide(&goal, &behaviour.context()).filter(|bounded| !bounded.holds)?;
    let places: Vec<PlaceId> = behaviour.net.places().collect();
    let mut subject = None;
    let telling = behaviour.tell(&decision, |teller| {
        let grown = teller.pumped(&places);
        subject = grown.map(|place| behaviour.system.back().place_name(place).into_owned());
        format!("{} can grow without limit", subject.as_deref().map_or("the state".into(), code))
    });
    Some(Finding { subject, ..telling.into_finding("unbounded", Span::default()) })
}
