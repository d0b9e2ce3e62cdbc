//! Diagnostics and verdicts, drawn on the lines of the source.

use std::cmp::Reverse;
use std::fmt;
use std::io::{self, Write};
use std::sync::Arc;

use codespan_reporting::diagnostic as drawn;
use codespan_reporting::term::termcolor::{Buffer, Color, ColorSpec, WriteColor};
use codespan_reporting::term::{Config, emit_to_write_style};

use super::excerpt::Excerpts;
use crate::base::count::so_many;
use crate::base::limits;
use crate::base::text::{code, escaped};
use crate::question::{Verdict, Verification};
use crate::source::diagnostic::{Diagnostic, Severity};
use crate::source::finding::Label;
use crate::source::{Sources, Span};

/// A heading with labels and notes under it.
pub(super) struct Block<'a> {
    /// What stands before the message, in colour.
    pub(super) heading: String,
    pub(super) tint: Color,
    pub(super) message: &'a str,
    /// Gives the labels their colour.
    pub(super) severity: Severity,
    /// The first is the main one.
    pub(super) labels: Vec<&'a Label>,
    pub(super) notes: &'a [String],
    pub(super) sources: &'a Sources,
}

impl<'a> Block<'a> {
    pub(super) fn of_verdict(
        verdict: Verdict,
        message: &'a str,
        labels: Vec<&'a Label>,
        notes: &'a [String],
        sources: &'a Sources,
    ) -> Self {
        let (tint, severity) = match verdict {
            Verdict::Yes => (Color::Green, Severity::Note),
            Verdict::No => (Color::Red, Severity::Error),
            Verdict::Unknown => (Color::Yellow, Severity::Warning),
        };
        Self { heading: verdict.to_string(), tint, message, severity, labels, notes, sources }
    }

    pub(super) fn write(&self, out: &mut dyn Write, colour: bool) -> io::Result<()> {
        let new_buffer = if colour { Buffer::ansi } else { Buffer::no_color };
        let mut heading = new_buffer();
        heading.set_color(ColorSpec::new().set_bold(true).set_fg(Some(self.tint)))?;
        write!(heading, "{}", self.heading)?;
        heading.set_color(ColorSpec::new().set_bold(true))?;
        write!(heading, ": {}", escaped(self.message))?;
        heading.reset()?;
        out.write_all(heading.as_slice())?;

        let mut body = new_buffer();
        self.draw(&mut body)?;
        // codespan has no heading but a severity, so its first line gives way to ours.
        let body = String::from_utf8_lossy(body.as_slice());
        writeln!(out, "{}", body[body.find('\n').unwrap_or(0)..].trim_end_matches('\n'))
    }

    fn draw(&self, out: &mut Buffer) -> io::Result<()> {
        let spans: Vec<Span> = self.labels.iter().map(|label| label.span).collect();
        let (excerpts, ranges) = Excerpts::new(self.sources, &spans);
        let mut diagnostic = drawn::Diagnostic::new(match self.severity {
            Severity::Error => drawn::Severity::Error,
            Severity::Warning => drawn::Severity::Warning,
            Severity::Note => drawn::Severity::Note,
        });
        let mut style = drawn::LabelStyle::Primary;
        for (label, (file, range)) in self.labels.iter().zip(ranges) {
            diagnostic
                .labels
                .push(drawn::Label::new(style, file, range).with_message(escaped(&label.text)));
            style = drawn::LabelStyle::Secondary;
        }
        diagnostic.notes = self.notes.iter().map(|note| escaped(note).into()).collect();
        emit_to_write_style(out, &Config::default(), &excerpts, &diagnostic)
            .map_err(io::Error::other)
    }
}

/// What `write` prints, without its last line break.
pub(super) fn display(
    f: &mut fmt::Formatter<'_>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> fmt::Result {
    let mut text = Vec::new();
    write(&mut text).map_err(|_| fmt::Error)?;
    f.write_str(String::from_utf8_lossy(&text).trim_end())
}

impl fmt::Display for Verification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let reason = escaped(self.reason().unwrap_or_default());
        match self.verdict() {
            Verdict::Yes => write!(f, "verified: the evidence proves the answer"),
            Verdict::No => write!(f, "rejected: the evidence does not prove the answer: {reason}"),
            Verdict::Unknown => write!(f, "unchecked: {reason}"),
        }?;
        if !self.unchecked().is_empty() {
            let fields: Vec<String> = self.unchecked().iter().map(|path| code(path)).collect();
            write!(f, "\n = not checked: {}", fields.join(", "))?;
        }
        self.assumptions().iter().try_for_each(|text| write!(f, "\n = assuming: {}", escaped(text)))
    }
}

/// Draws the diagnostics, but of one file's only so many, preferring the gravest.
pub(crate) fn diagnostics(out: &mut dyn Write, all: &[Diagnostic], colour: bool) -> io::Result<()> {
    let mut separator = "";
    for own in all.chunk_by(|one, other| Arc::ptr_eq(&one.sources, &other.sources)) {
        let drawn = gravest(own);
        for &one in &drawn {
            write!(out, "{separator}")?;
            diagnostic(out, one, colour)?;
            separator = "\n";
        }
        if own.len() > drawn.len() {
            let rest = own.len() - drawn.len();
            writeln!(
                out,
                "\n{rest} more in this file are left out; `--format short` lists them all"
            )?;
        }
    }
    Ok(())
}

/// As many as are drawn, in their own order.
fn gravest(all: &[Diagnostic]) -> Vec<&Diagnostic> {
    let mut chosen: Vec<usize> = (0..all.len()).collect();
    chosen.sort_by_key(|&at| Reverse(all[at].severity));
    chosen.truncate(limits::DRAWN_DIAGNOSTICS);
    chosen.sort_unstable();
    chosen.into_iter().map(|at| &all[at]).collect()
}

fn diagnostic(out: &mut dyn Write, diagnostic: &Diagnostic, colour: bool) -> io::Result<()> {
    let Diagnostic { finding, severity, sources } = diagnostic;
    let block = Block {
        heading: format!("{severity}[{}]", finding.code),
        tint: match severity {
            Severity::Error => Color::Red,
            Severity::Warning => Color::Yellow,
            Severity::Note => Color::Green,
        },
        message: &finding.message,
        severity: *severity,
        labels: [&finding.primary].into_iter().chain(&finding.related).collect(),
        notes: &finding.notes,
        sources,
    };
    block.write(out, colour)
}

/// "checked 3 files: 2 errors, 1 warning". Notes and unreadable files are counted if there are any.
pub(crate) fn tally(all: &[Diagnostic], files: usize, unread: usize) -> String {
    let mut parts = Vec::new();
    for severity in [Severity::Error, Severity::Warning, Severity::Note] {
        let count = all.iter().filter(|own| own.severity == severity).count();
        if count > 0 || severity != Severity::Note {
            parts.push(so_many(count, &severity.to_string()));
        }
    }
    parts.extend((unread > 0).then(|| format!("{unread} more could not be read")));
    format!("checked {}: {}", so_many(files, "file"), parts.join(", "))
}
