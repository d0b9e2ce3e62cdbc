//! A system that can stop.

use super::behaviour::Behaviour;
use super::{Lint, Subject};
use crate::petri::goal::{Decision, Goal, State};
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
    let decision = match &behaviour.finals {
        None => behaviour.deadlock.clone().filter(|decision| decision.holds),
        // A workflow net is meant to stop, and `unsound` tells of a case that stops too early.
        Some(Ok(finals)) if subject.is_requested(LINT.code) => stuck_case(behaviour, finals),
        Some(_) => None,
    };
    let Some(decision) = &decision else { return };
    let naming = behaviour.system.naming();
    let start = behaviour.net.marked().next();
    let narration = behaviour.tell(decision, |narrator| retell_deadlock(narrator, &[], false));
    let mut finding = narration
        .into_finding(LINT.code, start.map_or(Span::default(), |place| naming.place_span(place)));
    finding.subject = start.map(|place| naming.place_name(place).into());
    findings.push(finding);
}

/// The fault of a workflow net, if that is a run after which nothing can happen.
fn stuck_case(behaviour: &Behaviour<'_>, finals: &[State]) -> Option<Decision> {
    let net = &behaviour.net;
    let fault = behaviour.decide(&Goal::Sound { finals: finals.into() }, &behaviour.context())?;
    let end = net.replay(net.initial(), fault.proof.run()?)?;
    net.transitions().all(|transition| !net.enables(&end, transition)).then(|| fault.negated())
}
