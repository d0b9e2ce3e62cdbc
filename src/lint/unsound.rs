//! A workflow net that is not sound.

use super::{Lint, Subject};
use crate::base::budget::Budget;
use crate::base::limits;
use crate::petri::analysis::Context;
use crate::petri::goal::Goal;
use crate::question::retell_soundness;
use crate::source::Span;
use crate::source::diagnostic::Severity;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

pub(super) const LINT: Lint = Lint {
    code: LintCode::declare("unsound"),
    page: include_str!("../../docs/lints/unsound.md"),
    default: Some(Severity::Warning),
    check: Some(check),
};

fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    let Some(behaviour) = subject.behaviour() else { return };
    let unchecked =
        |span, cause| Finding::new(LINT.code, span, format!("soundness was not checked: {cause}"));
    let finals = match &behaviour.finals {
        None => return,
        Some(Err(span)) => {
            let finding = unchecked(*span, "this final marking cannot be read");
            return findings.push(finding.label("this names no place, or has no count"));
        }
        Some(Ok(finals)) => finals,
    };
    let naming = behaviour.system.naming();
    let start = behaviour.net.marked().next();
    let start = start.map_or(Span::default(), |place| naming.place_span(place));
    let context = Context { budget: Budget::steps(limits::SOUNDNESS_STEPS), ..behaviour.context() };
    match behaviour.decide(&Goal::Sound { finals: finals.clone() }, &context) {
        Some(decision) if decision.holds => {}
        Some(decision) => {
            let narration =
                behaviour.tell(&decision, |narrator| retell_soundness(narrator, finals));
            findings.push(narration.into_finding(LINT.code, start));
        }
        None => {
            let finding = unchecked(start, "the net has too many states for `check`");
            findings.push(finding.help("`cfpn sound` searches for longer").at_most(Severity::Note));
        }
    }
}
