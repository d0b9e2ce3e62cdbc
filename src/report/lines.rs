//! The formats that have one line for each diagnostic.

use std::io::{self, Write};

use crate::base::text::escaped;
use crate::source::diagnostic::{Diagnostic, Location, Severity};

pub(crate) fn short(out: &mut dyn Write, all: &[Diagnostic]) -> io::Result<()> {
    all.iter().try_for_each(|diagnostic| writeln!(out, "{diagnostic}"))
}

/// The message with its label and its notes, for a format that has no other place for them.
pub(crate) fn full_message(diagnostic: &Diagnostic) -> String {
    let finding = &diagnostic.finding;
    let lines = [&finding.message, &finding.primary.text]
        .into_iter()
        .chain(&finding.notes)
        .filter(|line| !line.is_empty());
    lines.map(|line| escaped(line)).collect::<Vec<_>>().join("\n")
}

/// Workflow commands, which GitHub Actions shows as annotations.
pub(crate) fn github(out: &mut dyn Write, all: &[Diagnostic]) -> io::Result<()> {
    let data = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    let property = |text: &str| escaped(&data(text)).replace(':', "%3A").replace(',', "%2C");
    for diagnostic in all {
        let command = match diagnostic.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "notice",
        };
        let Location { file, line, column, end_line, end_column } = diagnostic.location();
        // GitHub takes columns only within one line.
        let columns = if line == end_line {
            format!(",col={column},endColumn={end_column}")
        } else {
            String::new()
        };
        let place = format!("file={},line={line}{columns},endLine={end_line}", property(&file));
        let message = data(&full_message(diagnostic));
        writeln!(out, "::{command} {place},title={}::{message}", property(diagnostic.code()))?;
    }
    Ok(())
}
