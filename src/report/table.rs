//! `info` for people: the verdicts, and then a row for each rule, action or place.

use std::borrow::Cow;
use std::io::{self, Write};

use codespan_reporting::term::termcolor::Color;
use unicode_width::UnicodeWidthStr;

use super::human::Block;
use crate::answer::info::{Action, Behaviour, Facts, Info};
use crate::count::Count;
use crate::diagnostic::Severity;
use crate::finding::Label;
use crate::source::Sources;
use crate::text::{clipped, code, counted, escaped, listed};

const LEVELS: [&str; 6] =
    ["0 dead", "1 can happen", "2 can repeat", "3 can repeat for ever", "4 live", "5 on every run"];

pub(crate) fn verdict(holds: Option<bool>) -> &'static str {
    holds.map_or("unknown", |holds| if holds { "yes" } else { "no" })
}

pub(crate) fn level(level: Option<u8>) -> &'static str {
    level.map_or("unknown", |level| LEVELS[usize::from(level)])
}

fn count(count: Option<&Count>) -> Cow<'static, str> {
    count.map_or("-".into(), |count| count.brief().into())
}

/// Goes through the rows twice, so that a million of them are never held as text.
fn table<'a, T, const N: usize>(
    out: &mut dyn Write,
    heads: [&'static str; N],
    rows: &'a [T],
    cells: impl Fn(&'a T) -> [Cow<'a, str>; N],
) -> io::Result<()> {
    let all = || [heads.map(Cow::from)].into_iter().chain(rows.iter().map(&cells));
    let widths =
        all().fold([0; N], |widths, row| std::array::from_fn(|at| widths[at].max(row[at].width())));
    let mut line = String::from("\n");
    for row in all() {
        for (cell, width) in row.iter().zip(widths) {
            line.push_str(cell);
            line.extend(std::iter::repeat_n(' ', width + 2 - cell.width()));
        }
        line.truncate(line.trim_end_matches(' ').len());
        line.push('\n');
        out.write_all(line.as_bytes())?;
        line.clear();
    }
    Ok(())
}

fn actions(out: &mut dyn Write, head: &'static str, rows: &[Action<'_>]) -> io::Result<()> {
    table(out, [head, "line", "liveness"], rows, |row| {
        [clipped(&row.name), row.line.to_string().into(), level(row.liveness).into()]
    })
}

fn behaviour(of: &Behaviour) -> String {
    let verdicts = [
        ("deadlock", of.deadlock),
        ("terminates", of.terminates),
        ("bounded", of.bounded),
        ("live", of.live),
    ];
    verdicts.map(|(name, holds)| format!("{name}: {}", verdict(holds))).join(", ")
}

pub(crate) fn info(
    out: &mut dyn Write,
    info: &Info<'_>,
    sources: &Sources,
    colour: bool,
) -> io::Result<()> {
    let size = |count: usize, noun| counted(&(count as u64).into(), noun);
    let names =
        |names: &[&str], conjunction| listed(names.iter().map(|name| code(name)), conjunction);
    let flag = |holds: bool| Cow::from(verdict(Some(holds)));
    match &info.facts {
        Facts::Grammar { start, empty, finite, variables } => {
            writeln!(
                out,
                "a grammar of {}, starting at {}",
                size(variables.len(), "rule"),
                names(start, "or")
            )?;
            writeln!(out, "empty: {}, finite: {}", flag(*empty), flag(*finite))?;
            table(
                out,
                [
                    "rule",
                    "line",
                    "productive",
                    "reachable",
                    "useful",
                    "nullable",
                    "shortest",
                    "longest",
                ],
                variables,
                |row| {
                    let [productive, reachable, useful, nullable] =
                        [row.productive, row.reachable, row.useful, row.nullable].map(flag);
                    [
                        clipped(row.name),
                        row.line.to_string().into(),
                        productive,
                        reachable,
                        useful,
                        nullable,
                        count(row.shortest.as_ref()),
                        count(row.longest.as_ref()),
                    ]
                },
            )?;
        }
        Facts::Process { start, behaviour: verdicts, actions: rows, processes } => {
            let start = if start.is_empty() { "`init`".into() } else { names(start, "and") };
            writeln!(
                out,
                "a system of {}, starting at {start}\n{}",
                size(processes.len(), "definition"),
                behaviour(verdicts)
            )?;
            actions(out, "action", rows)?;
            table(out, ["process", "line", "reachable", "bounded", "norm"], processes, |row| {
                [
                    clipped(row.name),
                    row.line.to_string().into(),
                    flag(row.reachable),
                    verdict(row.bounded).into(),
                    count(row.norm.as_ref()),
                ]
            })?;
        }
        Facts::Net { classes, communicating, behaviour: verdicts, safe, places, transitions } => {
            writeln!(
                out,
                "a net of {} and {}",
                size(places.len(), "place"),
                size(transitions.len(), "transition")
            )?;
            writeln!(
                out,
                "classes: {}",
                if classes.is_empty() { "none".into() } else { classes.join(", ") }
            )?;
            writeln!(out, "{}, safe: {}", behaviour(verdicts), verdict(*safe))?;
            if let Some(cause) = communicating {
                writeln!(out)?;
                let label = Label::new(
                    cause.span,
                    format!(
                        "{} takes {}, not one",
                        code(&cause.transition),
                        counted(&cause.takes, "token")
                    ),
                );
                let (heading, message) =
                    (("note".into(), Color::Green), "the net is not communication-free");
                Block {
                    heading,
                    message,
                    severity: Severity::Note,
                    labels: vec![&label],
                    notes: &[],
                    sources,
                }
                .write(out, colour)?;
            }
            table(out, ["place", "line", "tokens", "bounded"], places, |row| {
                [
                    clipped(row.name),
                    row.line.to_string().into(),
                    count(Some(&row.tokens)),
                    verdict(row.bounded).into(),
                ]
            })?;
            actions(out, "transition", transitions)?;
        }
    }
    out.write_all(if info.assumptions.is_empty() { b"" } else { b"\n" })?;
    assumptions(out, &info.assumptions)
}

pub(crate) fn assumptions(out: &mut dyn Write, all: &[String]) -> io::Result<()> {
    all.iter().try_for_each(|text| writeln!(out, "assuming: {}", escaped(text)))
}
