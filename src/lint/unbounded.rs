//! Populations that can grow without limit, with one note for each loop that is the first to feed some.

use super::behaviour::Behaviour;
use super::{Lint, Subject};
use crate::base::graph::extend_closure;
use crate::base::text::{code, listed};
use crate::petri::analysis::linear::Growth;
use crate::petri::goal::Goal;
use crate::petri::net::{Class, PlaceId};
use crate::source::Span;
use crate::source::diagnostic::Severity;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

pub(super) const LINT: Lint = Lint {
    code: LintCode::declare("unbounded"),
    page: include_str!("../../docs/lints/unbounded.md"),
    default: Some(Severity::Note),
    check: Some(check),
};

fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    let Some(behaviour) = subject.behaviour() else { return };
    if behaviour.net.is(Class::CommunicationFree) {
        findings.extend(each_pump(behaviour));
    } else {
        findings.extend(one_pump(behaviour));
    }
}

fn each_pump(Behaviour { system, net, .. }: &Behaviour<'_>) -> Vec<Finding> {
    let naming = system.naming();
    let name = |&place: &PlaceId| code(&naming.place_title(place));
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
        let mut finding = Finding::new(LINT.code, naming.step_span(net, transition), message)
            .subject(naming.place_name(*first))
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
    let narration = behaviour.tell(&decision, |narrator| {
        let grown = narrator.pumped(&places);
        subject = grown.map(|place| behaviour.system.naming().place_name(place).into_owned());
        format!("{} can grow without limit", subject.as_deref().map_or("the state".into(), code))
    });
    Some(Finding { subject, ..narration.into_finding(LINT.code, Span::default()) })
}
