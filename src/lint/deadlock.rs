//! A system that can stop.

use super::{Lint, Subject};
use crate::question::retell_deadlock;
use crate::source::Span;
use crate::source::diagnostic::Severity;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

pub(super) const LINT: Lint = Lint {
    code: LintCode::declare("deadlock"),
    page: include_str!("../../docs/lints/deadlock.md"),
    default: Some(Severity::Note),
    check: Some(check),
};

fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    let Some(behaviour) = subject.behaviour() else { return };
    let Some(decision) = behaviour.deadlock.as_ref().filter(|decision| decision.holds) else {
        return;
    };
    let naming = behaviour.system.naming();
    let start = behaviour.net.marked().next();
    let narration = behaviour.tell(decision, |narrator| retell_deadlock(narrator, &[], false));
    let mut finding = narration
        .into_finding(LINT.code, start.map_or(Span::default(), |place| naming.place_span(place)));
    finding.subject = start.map(|place| naming.place_name(place).into());
    findings.push(finding);
}
