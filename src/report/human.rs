//! Diagnostics and answers, drawn on the lines of the source.

use std::fmt;
use std::io::{self, Write};

use codespan_reporting::diagnostic as drawn;
use codespan_reporting::term::termcolor::{Buffer, Color, ColorSpec, WriteColor};
use codespan_reporting::term::{Config, emit_to_write_style};

use super::excerpt::Excerpts;
use crate::answer::{Answer, Verdict};
use crate::diagnostic::{Diagnostic, Severity};
use crate::finding::Label;
use crate::limits;
use crate::source::{Sources, Span};
use crate::text::{counted, escaped, listed};

/// A heading with labels and notes under it.
pub(crate) struct Block<'a> {
    pub(crate) heading: (String, Color),
    pub(crate) message: &'a str,
    pub(crate) severity: Severity,
    /// The first is the main one.
    pub(crate) labels: Vec<&'a Label>,
    pub(crate) notes: &'a [String],
    pub(crate) sources: &'a Sources,
}

impl Block<'_> {
    pub(crate) fn write(&self, out: &mut dyn Write, colour: bool) -> io::Result<()> {
        let new_buffer = if colour { Buffer::ansi } else { Buffer::no_color };
        let mut heading = new_buffer();
        heading.set_color(ColorSpec::new().set_bold(true).set_fg(Some(self.heading.1)))?;
        write!(heading, "{}", self.heading.0)?;
        heading.set_color(ColorSpec::new().set_bold(true))?;
        write!(heading, ": {}", escaped(self.message))?;
        heading.reset()?;
        out.write_all(heading.as_slice())?;

        // A net that a program built has no source to draw on.
        let labels = if self.sources.files()[0].text.is_empty() {
            &self.labels[..self.labels.len().min(1)]
        } else {
            &self.labels[..]
        };
        let (excerpts, places) = Excerpts::new(
            self.sources,
            &labels.iter().map(|label| label.span).collect::<Vec<Span>>(),
        );
        let labels =
            labels.iter().zip(places).enumerate().map(|(index, (label, (file, range)))| {
                let style = if index == 0 {
                    drawn::LabelStyle::Primary
                } else {
                    drawn::LabelStyle::Secondary
                };
                drawn::Label::new(style, file, range).with_message(escaped(&label.text))
            });
        let severity = match self.severity {
            Severity::Error => drawn::Severity::Error,
            Severity::Warning => drawn::Severity::Warning,
            Severity::Note => drawn::Severity::Note,
        };
        let notes = self.notes.iter().map(|note| escaped(note).into()).collect();
        let diagnostic =
            drawn::Diagnostic::new(severity).with_labels(labels.collect()).with_notes(notes);
        let mut body = new_buffer();
        emit_to_write_style(&mut body, &Config::default(), &excerpts, &diagnostic)
            .map_err(io::Error::other)?;
        // codespan has no heading but a severity, so its first line gives way to ours.
        let body = String::from_utf8_lossy(body.as_slice());
        writeln!(out, "{}", body[body.find('\n').unwrap_or(0)..].trim_end_matches('\n'))
    }
}

pub(crate) fn answer(out: &mut dyn Write, answer: &Answer, colour: bool) -> io::Result<()> {
    let (tint, severity) = match answer.verdict() {
        Verdict::Yes => (Color::Green, Severity::Note),
        Verdict::No => (Color::Red, Severity::Error),
        Verdict::Unknown => (Color::Yellow, Severity::Warning),
    };
    let (heading, labels) = ((answer.verdict().to_string(), tint), answer.labels.iter().collect());
    Block {
        heading,
        message: answer.summary(),
        severity,
        labels,
        notes: &answer.all_notes(),
        sources: &answer.sources,
    }
    .write(out, colour)
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        answer(&mut text, self, false).map_err(|_| fmt::Error)?;
        f.write_str(String::from_utf8_lossy(&text).trim_end())
    }
}

/// Draws the diagnostics, but of one file's only so many, the gravest first.
pub(crate) fn diagnostics(out: &mut dyn Write, all: &[Diagnostic], colour: bool) -> io::Result<()> {
    let mut is_first = true;
    for own in all.chunk_by(|one, other| std::sync::Arc::ptr_eq(&one.sources, &other.sources)) {
        let mut drawn: Vec<usize> = (0..own.len()).collect();
        drawn.sort_by_key(|&at| std::cmp::Reverse(own[at].severity));
        drawn.truncate(limits::DRAWN_DIAGNOSTICS);
        drawn.sort_unstable();
        for Diagnostic { finding, severity, sources } in drawn.iter().map(|&at| &own[at]) {
            let tint = match severity {
                Severity::Error => Color::Red,
                Severity::Warning => Color::Yellow,
                Severity::Note => Color::Green,
            };
            out.write_all(if std::mem::take(&mut is_first) { b"" } else { b"\n" })?;
            let (heading, labels) = (
                (format!("{severity}[{}]", finding.code), tint),
                [&finding.primary].into_iter().chain(&finding.related).collect(),
            );
            Block {
                heading,
                message: &finding.message,
                severity: *severity,
                labels,
                notes: &finding.notes,
                sources,
            }
            .write(out, colour)?;
        }
        if own.len() > drawn.len() {
            writeln!(
                out,
                "\n{} more in this file are left out; `--format short` lists them all",
                own.len() - drawn.len()
            )?;
        }
    }
    Ok(())
}

/// "2 errors and 1 warning".
pub(crate) fn tally(all: &[Diagnostic]) -> String {
    let counts = [Severity::Error, Severity::Warning, Severity::Note].map(|severity| {
        (all.iter().filter(|own| own.severity == severity).count() as u64, severity)
    });
    let counts = counts.into_iter().filter(|(count, _)| *count > 0);
    listed(counts.map(|(count, severity)| counted(&count.into(), &severity.to_string())), "and")
}
