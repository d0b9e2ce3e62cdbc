//! A system that can stop.

use super::behaviour::Behaviour;
use super::{Lint, Subject};
use crate::petri::goal::{Decision, State, tokens_of};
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
    if let Some(finals) = &behaviour.finals {
        // A workflow net is meant to stop, and `unsound` tells of a case that stops elsewhere.
        let is_wanted = subject.is_requested(LINT.code);
        if !is_wanted
            || !finals.as_ref().is_ok_and(|finals| ends_elsewhere(behaviour, decision, finals))
        {
            return;
        }
    }
    let naming = behaviour.system.naming();
    let start = behaviour.net.marked().next();
    let narration = behaviour.tell(decision, |narrator| retell_deadlock(narrator, &[], false));
    let mut finding = narration
        .into_finding(LINT.code, start.map_or(Span::default(), |place| naming.place_span(place)));
    finding.subject = start.map(|place| naming.place_name(place).into());
    findings.push(finding);
}

fn ends_elsewhere(
    Behaviour { net, .. }: &Behaviour<'_>,
    stop: &Decision,
    finals: &[State],
) -> bool {
    let end = stop.proof.run().and_then(|run| net.replay(net.initial(), run));
    end.is_some_and(|end| finals.iter().all(|state| tokens_of(net, state) != end))
}
