//! A sentence with two derivations.

use super::{Lint, Subject};
use crate::base::budget::Budget;
use crate::base::limits;
use crate::question::{Ambiguity, Examination, Verdict};
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

pub(super) const LINT: Lint = Lint {
    code: LintCode::declare("ambiguity"),
    page: include_str!("../../docs/lints/ambiguity.md"),
    default: None,
    check: Some(check),
};

fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    let system = subject.system.filter(|_| subject.is_requested(LINT.code));
    let Some(Ok(ambiguity)) = system.map(Ambiguity::of) else { return };
    let budget = Budget::steps(limits::AMBIGUITY_STEPS + ambiguity.linear_steps() as u64);
    let Examination { verdict, narration, assumption, stop } = ambiguity.examine(&budget);
    let top = subject.input.main_file().span(0..0);
    if verdict == Verdict::Yes {
        let mut finding = narration.into_finding(LINT.code, top);
        finding.subject = ambiguity.rule_at(finding.primary.span);
        finding.notes.extend(assumption.map(|text| format!("assuming: {text}")));
        findings.push(finding.help("`cfpn ambiguous` shows both trees"));
    } else if let Some(stop) = stop.filter(|_| subject.missing().is_empty()) {
        let finding = Finding::stopped(LINT.code, top, &stop).note(narration.summary);
        findings.push(finding.help("`cfpn ambiguous` tells more, and can be given more time"));
    }
}
