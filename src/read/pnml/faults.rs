//! Keeps the findings of a file few: an editor that writes a construct once writes it everywhere.

use crate::base::limits;
use crate::source::Span;
use crate::source::finding::Finding;

#[derive(Default)]
pub(super) struct Faults {
    findings: Vec<Finding>,
}

impl Faults {
    pub(super) fn report(&mut self, finding: Finding) {
        if self.findings.len() >= limits::SYNTAX_ERRORS {
            return;
        }
        let span = finding.primary.span;
        self.findings.push(finding);
        if self.findings.len() == limits::SYNTAX_ERRORS {
            let message = format!("stopped after {} errors", limits::SYNTAX_ERRORS);
            self.findings.push(Finding::limit(span, message));
        }
    }

    /// Refuses `constructs`, a noun in the plural, at the first one only.
    pub(super) fn refuse(&mut self, span: Span, constructs: &str) {
        self.report_once(Finding::unsupported(span, format!("{constructs} are not supported")));
    }

    pub(super) fn report_once(&mut self, finding: Finding) {
        if !self.findings.iter().any(|known| known.message == finding.message) {
            self.report(finding);
        }
    }

    pub(super) fn into_findings(self) -> Vec<Finding> {
        self.findings
    }
}
