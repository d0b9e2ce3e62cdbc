//! The commands that print something about one file: `info`, `semilinear`, `sample` and `export`.

use std::path::Path;

use super::Status;
use super::arguments::{InfoFlags, SampleFlags, Shared, Style};
use super::input::open;
use super::terminal::Terminal;
use crate::base::text::escaped;
use crate::question::info::Info;
use crate::question::{self, Sampling, Semilinear};
use crate::report::export::{self, ExportFormat};
use crate::report::{json, table};
use crate::source::error::Error;
use crate::translate::System;

fn wants_json(shared: &Shared) -> Result<bool, Error> {
    match shared.format {
        Style::Sarif | Style::Github => Err(Error::new(
            "`--format sarif` and `--format github` are for `check` and for questions",
        )),
        style => Ok(style == Style::Json),
    }
}

/// Keeps standard output to the result, for a program that reads it.
fn own_up(terminal: &Terminal, assumptions: &[String]) {
    assumptions.iter().for_each(|text| terminal.remark(&format!("assuming: {text}")));
}

pub(super) fn info(
    flags: &InfoFlags,
    shared: &Shared,
    terminal: &Terminal,
) -> Result<Status, Error> {
    let json = wants_json(shared)?;
    let input = open(&flags.file, &shared.options())?;
    let system = System::of(&input, Vec::new())?;
    let info = match &flags.rule {
        Some(rule) => Info::of_rule(&system, rule, &terminal.effort)?,
        None if flags.first_follow => Info::with_first_and_follow(&system, &terminal.effort)?,
        None => Info::of(&system, &terminal.effort),
    };
    terminal.print(|out| {
        if json { json::write(out, &info) } else { table::info(out, &info, terminal.colour) }
    })?;
    super::leave(info);
    super::leave(system);
    super::leave(input);
    Ok(Status::Yes)
}

pub(super) fn semilinear(
    file: &Path,
    shared: &Shared,
    terminal: &Terminal,
) -> Result<Status, Error> {
    let json = wants_json(shared)?;
    let found = Semilinear::of(&open(file, &shared.options())?, &terminal.effort)?;
    terminal.print(|out| {
        match &found.sets {
            _ if json => return json::write(out, &found),
            None => {
                writeln!(out, "unknown: {}", found.reason.as_deref().unwrap_or_default())?;
                found.tried.iter().try_for_each(|method| writeln!(out, " = tried: {method}"))?;
                found.advice.iter().try_for_each(|advice| writeln!(out, " = help: {advice}"))?;
            }
            Some(sets) if sets.is_empty() => writeln!(out, "∅")?,
            Some(sets) => sets.iter().try_for_each(|set| writeln!(out, "{}", set.shown))?,
        }
        table::assumptions(out, &found.assumptions)
    })?;
    Ok(if found.sets.is_some() { Status::Yes } else { Status::Unknown })
}

pub(super) fn sample(
    flags: &SampleFlags,
    shared: &Shared,
    terminal: &Terminal,
) -> Result<Status, Error> {
    let json = wants_json(shared)?;
    let input = open(&flags.file, &shared.options())?;
    let count =
        flags.count.unwrap_or(if flags.cover { Sampling::MOST_SENTENCES } else { 10 }) as usize;
    let mut sampling = match flags.seed.or(flags.random.then(|| fastrand::u64(..))) {
        Some(seed) => Sampling::random(count, seed),
        None if flags.cover => Sampling::covering(count),
        None => Sampling::shortest(count),
    };
    if flags.text {
        sampling = sampling.text();
    }
    if let Some(max_length) = flags.max_length {
        sampling = sampling.max_length(max_length);
    }
    let found = question::sample(&input, &sampling, &terminal.effort)?;
    if json {
        terminal.print(|out| json::write(out, &found))?;
    } else {
        let mut lines = found.sentences.iter().map(|text| match text.as_str() {
            "" => "ε".into(),
            text => escaped(text),
        });
        terminal.print(|out| lines.try_for_each(|line| writeln!(out, "{line}")))?;
        found.reason.iter().for_each(|reason| terminal.remark(&format!("note: {reason}")));
        own_up(terminal, &found.assumptions);
    }
    Ok(if found.stopped { Status::Unknown } else { Status::Yes })
}

pub(super) fn export(
    file: &Path,
    target: ExportFormat,
    shared: &Shared,
    terminal: &Terminal,
) -> Result<Status, Error> {
    let input = open(file, &shared.options())?;
    let system = System::of(&input, Vec::new())?;
    match export::prepare(&system, target, &terminal.effort)? {
        Ok(write) => terminal.print(write)?,
        Err(stop) => {
            terminal.remark(&format!("unknown: not all the states were listed: {stop}"));
            return Ok(Status::Unknown);
        }
    }
    own_up(terminal, &system.assumptions_about_rules());
    if target == ExportFormat::Aut {
        own_up(terminal, &system.assumptions_about_steps());
    }
    Ok(Status::Yes)
}
