//! Results as text for people and as formats for programs. Knows nothing of algorithms.

mod excerpt;
pub(crate) mod export;
pub(crate) mod human;
pub(crate) mod json;
pub(crate) mod lines;
pub(crate) mod sarif;
pub(crate) mod table;

use crate::question::{Answer, Verdict};
use crate::source::Span;
use crate::source::diagnostic::{Diagnostic, Severity};
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

/// No lint: the code of an answer in a format that has only diagnostics.
const ANSWER: LintCode = LintCode::declare("answer");

impl Answer {
    /// The answer for a format that has only diagnostics.
    pub(crate) fn as_diagnostic(&self) -> Diagnostic {
        let message = format!("{}: {}", self.verdict(), self.summary());
        let mut finding = Finding::new(ANSWER, Span::default(), message);
        if let Some((primary, related)) = self.labels.split_first() {
            finding.primary = primary.clone();
            finding.related = related.to_vec();
        }
        finding.notes = self.all_notes();
        let severity =
            if self.verdict() == Verdict::Unknown { Severity::Warning } else { Severity::Note };
        Diagnostic { finding, severity, sources: self.sources.clone() }
    }

    fn all_notes(&self) -> Vec<String> {
        let assumptions = self.assumptions().iter().map(|text| format!("assuming: {text}"));
        self.notes.iter().cloned().chain(assumptions).collect()
    }
}
