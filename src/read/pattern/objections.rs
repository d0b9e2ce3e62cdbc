//! What an engine has against a pattern whose meaning is clear.

use crate::source::Span;
use crate::source::finding::Finding;

#[derive(Default)]
pub(super) struct Objections {
    /// The first reason to refuse it.
    fault: Option<(Span, String)>,
    /// The first use of syntax that Python has only in its `regex` package.
    extension: Option<Span>,
}

impl Objections {
    pub(super) fn refuse(&mut self, span: Span, reason: impl Into<String>) {
        self.fault.get_or_insert_with(|| (span, reason.into()));
    }

    pub(super) fn note_extension(&mut self, span: Span) {
        self.extension.get_or_insert(span);
    }

    /// A pattern that was written for `regex` is not held to the stricter rules of `re`.
    pub(super) fn into_finding(self) -> Option<Finding> {
        let for_regex = |span| {
            let finding = Finding::refused(span, "Python's `re` does not have this syntax");
            finding.fatal(false).help("load the grammar with `regex=True`")
        };
        let refusal =
            |(span, reason)| Finding::refused(span, format!("this pattern is refused: {reason}"));
        self.extension.map(for_regex).or(self.fault.map(refusal))
    }
}
