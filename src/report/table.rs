//! `info` for people: the verdicts, and then a row for each rule, action or place.

use std::borrow::Cow;
use std::fmt;
use std::io::{self, Write};

use codespan_reporting::term::termcolor::Color;
use unicode_width::UnicodeWidthStr;

use super::human::{Block, display};
use crate::base::count::{Count, counted, so_many};
use crate::base::text::{clipped, code, escaped, listed, quoted};
use crate::question::info::{
    Action, Behaviour, Communicating, Facts, Info, Place, Process, User, Variable,
};
use crate::source::Sources;
use crate::source::diagnostic::Severity;
use crate::source::finding::Label;

const LEVELS: [&str; 6] =
    ["0 dead", "1 can happen", "2 can repeat", "3 can repeat for ever", "4 live", "5 on every run"];

const WIDEST_SET: usize = 48;

fn verdict(holds: Option<bool>) -> &'static str {
    holds.map_or("unknown", |holds| if holds { "yes" } else { "no" })
}

pub(crate) fn level(level: Option<u8>) -> &'static str {
    level.map_or("unknown", |level| LEVELS[usize::from(level)])
}

/// One entry of a table.
type Cell<'a> = Cow<'a, str>;

fn flag(holds: bool) -> Cell<'static> {
    verdict(Some(holds)).into()
}

fn count(count: Option<&Count>) -> Cell<'static> {
    count.map_or("-".into(), |count| count.brief().into())
}

fn size<T>(rows: &[T], noun: &str) -> String {
    so_many(rows.len(), noun)
}

fn names(names: &[String], conjunction: &str) -> String {
    listed(names.iter().map(|name| code(name)), conjunction)
}

/// Goes through the rows twice, so that a million of them are never held as text.
fn table<Row, const N: usize>(
    out: &mut dyn Write,
    heads: [&'static str; N],
    rows: &[Row],
    cells: impl Fn(&Row) -> [Cell<'_>; N],
) -> io::Result<()> {
    let lines = || [heads.map(Cell::from)].into_iter().chain(rows.iter().map(&cells));
    let widths = lines()
        .fold([0; N], |widths, cells| std::array::from_fn(|at| cells[at].width().max(widths[at])));
    writeln!(out)?;
    let mut line = String::new();
    for cells in lines() {
        line.clear();
        let mut gap = 0;
        for (cell, width) in cells.iter().zip(widths) {
            line.extend(std::iter::repeat_n(' ', gap));
            line += cell;
            gap = width + 2 - cell.width();
        }
        writeln!(out, "{line}")?;
    }
    Ok(())
}

fn rule_table(out: &mut dyn Write, rows: &[Variable]) -> io::Result<()> {
    let heads =
        ["rule", "line", "productive", "reachable", "useful", "nullable", "shortest", "longest"];
    table(out, heads, rows, |row| {
        [
            clipped(&row.name),
            row.line.to_string().into(),
            flag(row.productive),
            flag(row.reachable),
            flag(row.useful),
            flag(row.nullable),
            count(row.shortest.as_ref()),
            count(row.longest.as_ref()),
        ]
    })
}

fn terminals(set: Option<&[String]>) -> Cell<'static> {
    match set {
        None => "unknown".into(),
        Some([]) => "-".into(),
        Some(names) => Vec::from_iter(names.iter().map(|name| escaped(name))).join(" ").into(),
    }
}

/// Sets that are too wide for a column get a line each.
fn set_table(out: &mut dyn Write, rows: &[Variable]) -> io::Result<()> {
    if rows.iter().all(|row| terminals(row.first()).width() <= WIDEST_SET) {
        return table(out, ["rule", "FIRST", "FOLLOW"], rows, |row| {
            [clipped(&row.name), terminals(row.first()), terminals(row.follow())]
        });
    }
    rows.iter().try_for_each(|row| {
        let [first, follow] = [row.first(), row.follow()].map(terminals);
        writeln!(out, "\n{}\n  FIRST   {first}\n  FOLLOW  {follow}", clipped(&row.name))
    })
}

fn one_rule(out: &mut dyn Write, row: &Variable, users: &[User]) -> io::Result<()> {
    writeln!(out, "{}, on line {}", code(&row.name), row.line)?;
    let facts = [
        ("productive", row.productive),
        ("reachable", row.reachable),
        ("nullable", row.nullable),
        ("finite", row.finite),
    ];
    let facts = facts.map(|(name, holds)| format!("{name}: {}", flag(holds)));
    writeln!(out, "{}\n", facts.join(", "))?;
    let users = users.iter().map(|user| format!("{} (line {})", clipped(&user.name), user.line));
    let users = Some(Vec::from_iter(users).join(", ")).filter(|all| !all.is_empty());
    writeln!(out, "used by        {}", users.as_deref().unwrap_or("-"))?;
    writeln!(out, "starts with    {}", terminals(row.first()))?;
    writeln!(out, "followed by    {}", terminals(row.follow()))?;
    let text = match row.text() {
        Some("") => "ε".into(),
        Some(text) if text.trim() != text => quoted(text).into(),
        Some(text) => escaped(text),
        None if row.productive => "unknown".into(),
        None => "-".into(),
    };
    writeln!(out, "shortest text  {text}")
}

fn action_table(out: &mut dyn Write, head: &'static str, rows: &[Action]) -> io::Result<()> {
    table(out, [head, "line", "liveness"], rows, |row| {
        [clipped(&row.label), row.line.to_string().into(), level(row.liveness).into()]
    })
}

fn process_table(out: &mut dyn Write, rows: &[Process]) -> io::Result<()> {
    table(out, ["process", "line", "reachable", "bounded", "norm"], rows, |row| {
        [
            clipped(&row.name),
            row.line.to_string().into(),
            flag(row.reachable),
            verdict(row.bounded).into(),
            count(row.norm.as_ref()),
        ]
    })
}

fn place_table(out: &mut dyn Write, rows: &[Place]) -> io::Result<()> {
    table(out, ["place", "line", "tokens", "bounded"], rows, |row| {
        [
            clipped(&row.label),
            row.line.to_string().into(),
            count(Some(&row.tokens)),
            verdict(row.bounded).into(),
        ]
    })
}

/// Shows the transition that keeps a net from being communication-free.
fn communication(
    out: &mut dyn Write,
    cause: &Communicating,
    sources: &Sources,
    colour: bool,
) -> io::Result<()> {
    let takes = counted(&cause.takes, "token");
    let label = Label::new(cause.span, format!("{} takes {takes}, not one", code(&cause.label)));
    let block = Block {
        heading: "note".into(),
        tint: Color::Green,
        message: "the net is not communication-free",
        severity: Severity::Note,
        labels: vec![&label],
        notes: &[],
        sources,
    };
    writeln!(out)?;
    block.write(out, colour)
}

fn verdicts(of: &Behaviour) -> String {
    let verdicts = [
        ("deadlock", of.deadlock),
        ("terminates", of.terminates),
        ("bounded", of.bounded),
        ("live", of.live),
    ];
    verdicts.map(|(name, holds)| format!("{name}: {}", verdict(holds))).join(", ")
}

pub(crate) fn info(out: &mut dyn Write, info: &Info, colour: bool) -> io::Result<()> {
    match &info.facts {
        Facts::Grammar { start, empty, finite, variables } => {
            let first_row = variables.first();
            if let Some((row, users)) = first_row.and_then(|row| Some((row, row.used_by()?))) {
                one_rule(out, row, users)?;
            } else {
                let start = names(start, "or");
                writeln!(out, "a grammar of {}, starting at {start}", size(variables, "rule"))?;
                writeln!(out, "empty: {}, finite: {}", flag(*empty), flag(*finite))?;
                match first_row.is_some_and(|row| row.detail.is_some()) {
                    true => set_table(out, variables)?,
                    false => rule_table(out, variables)?,
                }
            }
        }
        Facts::Process { start, behaviour, actions, processes } => {
            let start = if start.is_empty() { "`init`".into() } else { names(start, "and") };
            writeln!(out, "a system of {}, starting at {start}", size(processes, "definition"))?;
            writeln!(out, "{}", verdicts(behaviour))?;
            action_table(out, "action", actions)?;
            process_table(out, processes)?;
        }
        Facts::Net { classes, communicating, behaviour, safe, places, transitions } => {
            let classes = if classes.is_empty() { "none".into() } else { classes.join(", ") };
            let place_count = size(places, "place");
            writeln!(out, "a net of {place_count} and {}", size(transitions, "transition"))?;
            writeln!(out, "classes: {classes}")?;
            writeln!(out, "{}, safe: {}", verdicts(behaviour), verdict(*safe))?;
            if let Some(cause) = communicating {
                communication(out, cause, &info.sources, colour)?;
            }
            place_table(out, places)?;
            action_table(out, "transition", transitions)?;
        }
    }
    if !info.assumptions.is_empty() {
        writeln!(out)?;
    }
    assumptions(out, &info.assumptions)
}

impl fmt::Display for Info {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        display(f, |out| info(out, self, false))
    }
}

pub(crate) fn assumptions(out: &mut dyn Write, all: &[String]) -> io::Result<()> {
    all.iter().try_for_each(|text| writeln!(out, "assuming: {}", escaped(text)))
}
