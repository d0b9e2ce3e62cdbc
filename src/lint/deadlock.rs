//! A system that can stop.

use super::Subject;
use crate::finding::Finding;
use crate::source::Span;

pub(super) fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    let Some(behaviour) = subject.behaviour() else { return };
    let Some(decision) = behaviour.deadlock.as_ref().filter(|decision| decision.holds) else {
        return;
    };
    let back = behaviour.system.back();
    let start = behaviour.net.marked().next();
    let telling = behaviour.tell(decision, |teller| teller.deadlock(&[], false));
    let mut finding = telling
        .into_finding("deadlock", start.map_or(Span::default(), |place| back.place_span(place)));
    finding.subject = start.map(|place| back.place_name(place).into());
    findings.push(finding);
}
