//! `check`, over files and folders.

use std::io::{self, Write};

use rustc_hash::FxHashSet;

use super::Status;
use super::arguments::{Checking, Shared, Style, open};
use super::terminal::Terminal;
use super::walk::{Job, Walk, open_if_known};
use crate::base::parallel;
use crate::lint::{self, Levels};
use crate::question::Effort;
use crate::read::{Input, Neighbours, ReadOptions};
use crate::report::{human, json, lines, sarif};
use crate::source::diagnostic::{Diagnostic, Severity};
use crate::source::error::Error;

/// What came of one path. `None` for a file in a folder that turned out to be something else.
type Outcome = Result<Option<Vec<Diagnostic>>, Error>;

pub(super) fn paths(
    checking: &Checking,
    shared: &Shared,
    terminal: &Terminal,
) -> Result<Status, Error> {
    let outcomes = check_each(checking, shared, &terminal.effort)?;
    if outcomes.iter().all(|outcome| matches!(outcome, Ok(None))) {
        terminal.remark("note: there is no grammar, process or net to check");
    }
    let has_several = outcomes.len() > 1;
    let mut all = Vec::new();
    let mut failures = Vec::new();
    for outcome in outcomes {
        match outcome {
            Ok(Some(own)) if all.is_empty() => all = own,
            Ok(own) => all.extend(own.into_iter().flatten()),
            Err(error) => failures.push(error),
        }
    }
    if has_several {
        drop_repeats(&mut all);
    }
    terminal.print(|out| write(out, &all, shared.format, terminal.colour))?;
    failures.iter().for_each(|error| terminal.complain(error));
    let has_errors = all.iter().any(|diagnostic| diagnostic.severity == Severity::Error);
    super::leave(all);
    Ok(match has_errors {
        _ if !failures.is_empty() => Status::BadInput,
        true => Status::No,
        false => Status::Yes,
    })
}

/// An imported file is checked by itself, and again with each file that imports it.
fn drop_repeats(all: &mut Vec<Diagnostic>) {
    let to_lines = |some: &[Diagnostic]| Vec::from_iter(some.iter().map(ToString::to_string));
    let mut lines = parallel::map(all.chunks(64), to_lines).into_iter().flatten();
    let mut seen = FxHashSet::default();
    all.retain(|_| seen.insert(lines.next()));
}

fn check_each(
    checking: &Checking,
    shared: &Shared,
    effort: &Effort,
) -> Result<Vec<Outcome>, Error> {
    let levels = levels(checking)?;
    let options = ReadOptions { neighbours: Some(Neighbours::default()), ..shared.options() };
    let check = |input: &Input| lint::check(input, &levels, effort);
    if let [file] = &checking.paths[..]
        && !file.is_dir()
        && !checking.as_found
    {
        let outcome = open(file, &options).and_then(|input| {
            let diagnostics = check(&input);
            super::leave(input);
            diagnostics
        });
        return Ok(vec![outcome.map(Some)]);
    }
    let in_folders = options.clone().mixing_formats();
    let jobs = Walk::new(&checking.paths, shared.from, checking.as_found);
    Ok(parallel::map(jobs, |job| {
        let input = match job? {
            Job::Named(path) => Some(open(&path, &options)?),
            Job::Found(path) => open_if_known(&path, &in_folders)?,
        };
        input.as_ref().map(check).transpose()
    }))
}

fn levels(checking: &Checking) -> Result<Levels, Error> {
    let mut levels = Levels::default();
    for (name, level) in &checking.levels.0 {
        match name.as_str() {
            "warnings" => levels.warnings = Some(*level),
            _ => levels.chosen.push((lint::find(name).map_err(Error::new)?.code, *level)),
        }
    }
    Ok(levels)
}

fn write(out: &mut dyn Write, all: &[Diagnostic], style: Style, colour: bool) -> io::Result<()> {
    match style {
        Style::Human if all.len() > 1 => {
            human::diagnostics(out, all, colour)?;
            writeln!(out, "\n{}", human::tally(all))
        }
        Style::Human => human::diagnostics(out, all, colour),
        Style::Short => lines::short(out, all),
        Style::Json => json::write(out, &json::Check::new(all)),
        Style::Sarif => json::write(out, &sarif::log(all)),
        Style::Github => lines::github(out, all),
    }
}
