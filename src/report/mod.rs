//! Results as text for people and as formats for programs. Knows nothing of algorithms.

mod excerpt;
pub(crate) mod human;
pub(crate) mod json;
pub(crate) mod lines;
pub(crate) mod sarif;
pub(crate) mod table;

use crate::answer::{Answer, Verdict};
use crate::diagnostic::{Diagnostic, Severity};
use crate::finding::{Finding, Label};

impl Answer {
    /// The answer for a format that has only diagnostics.
    pub(crate) fn as_diagnostic(&self) -> Diagnostic {
        let primary = self.labels.first().cloned().unwrap_or(Label::new(Default::default(), ""));
        let finding =
            Finding::new("answer", primary.span, format!("{}: {}", self.verdict(), self.summary()));
        let related = self.labels.iter().skip(1).cloned().collect();
        let severity =
            if self.verdict() == Verdict::Unknown { Severity::Warning } else { Severity::Note };
        Diagnostic {
            finding: Finding { primary, related, notes: self.all_notes(), ..finding },
            severity,
            sources: self.sources.clone(),
        }
    }

    fn all_notes(&self) -> Vec<String> {
        self.notes
            .iter()
            .cloned()
            .chain(self.assumptions().iter().map(|text| format!("assuming: {text}")))
            .collect()
    }
}
