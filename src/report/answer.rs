//! An answer, in each format but JSON.

use std::fmt;
use std::io::{self, Write};

use super::human::{Block, diagnostics, display};
use super::{lines, parse, trees};
use crate::base::text::escaped;
use crate::question::{Answer, Verdict};
use crate::source::Span;
use crate::source::diagnostic::{Diagnostic, Severity};
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

/// Of several inputs, those whose verdict is the `expected` one are only counted.
pub(crate) fn human(
    out: &mut dyn Write,
    answer: &Answer,
    expected: bool,
    colour: bool,
) -> io::Result<()> {
    parse::before(out, answer, expected, colour)?;
    let (conflicts, notes) = (answer.conflict_diagnostics(), answer.all_notes());
    // The labels of an answer with conflicts are those of the first.
    let labels = answer.labels.iter().filter(|_| conflicts.is_empty()).collect();
    Block::of_verdict(answer.verdict(), answer.summary(), labels, &notes, &answer.sources)
        .write(out, colour)?;
    answer.trees().into_iter().try_for_each(|both| trees::side_by_side(out, both))?;
    if !conflicts.is_empty() {
        writeln!(out)?;
        diagnostics(out, &conflicts, colour)?;
    }
    match answer.inputs() {
        [only] => parse::details(out, only),
        _ => Ok(()),
    }
}

pub(crate) fn short(out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
    parse::short(out, answer)?;
    lines::short(out, answer.unused())?;
    lines::short(out, &answer.conflict_diagnostics())?;
    answer.coverage().iter().try_for_each(|coverage| writeln!(out, "coverage: {coverage}"))?;
    let place = match answer.inputs() {
        [only] if only.rejection().is_some() => format!("{}: ", only.place()),
        _ => String::new(),
    };
    writeln!(out, "{}: {}", answer.verdict(), escaped(&(place + answer.summary())))
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        display(f, |out| human(out, self, true, false))
    }
}

impl Answer {
    /// What [`human`] draws, for a format that has only diagnostics.
    pub(crate) fn as_diagnostics(&self, expected: bool) -> Vec<Diagnostic> {
        let surprises = self.several_inputs().filter(|own| own.verdict() != Verdict::of(expected));
        let inputs = surprises.map(|input| {
            let mut own = input.diagnostic.clone();
            own.finding.message = format!("{}: {}", input.verdict(), input.summary_among_many());
            own
        });
        let details =
            inputs.chain(self.unused().iter().cloned()).chain(self.conflict_diagnostics());
        details.chain([self.as_diagnostic()]).collect()
    }

    fn conflict_diagnostics(&self) -> Vec<Diagnostic> {
        self.conflicts().iter().map(|conflict| conflict.diagnostic().clone()).collect()
    }

    fn as_diagnostic(&self) -> Diagnostic {
        let message = format!("{}: {}", self.verdict(), self.summary());
        let mut finding = Finding::new(LintCode::ANSWER, Span::default(), message);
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
        let coverage = self.coverage().map(|coverage| format!("coverage: {coverage}"));
        let assumptions = self.assumptions().iter().map(|text| format!("assuming: {text}"));
        self.notes.iter().cloned().chain(coverage).chain(assumptions).collect()
    }
}
