//! Repetitions and tokens that swallow what must follow them.

mod ordered;
mod tokens;

use super::{Lint, Subject, lexing, trials};
use crate::source::diagnostic::Severity;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

pub(super) const LINT: Lint = Lint {
    code: LintCode::declare("greedy"),
    page: include_str!("../../docs/lints/greedy.md"),
    default: Some(Severity::Warning),
    check: Some(check),
};

fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    lexing::run(subject, LINT.code, findings, tokens::check);
    trials::run(subject, LINT.code, findings, ordered::check);
}
