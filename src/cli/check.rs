//! `check`, over files and folders.

use std::io::{self, Write};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Status;
use super::arguments::{Checking, Shared, Style};
use super::input::open_with;
use super::terminal::Terminal;
use super::walk::{Job, Origin, Walk, open_if_known};
use crate::base::parallel;
use crate::lint::{self, Levels};
use crate::question::Effort;
use crate::read::{Neighbours, ReadOptions};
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
    let files = outcomes.iter().filter(|outcome| matches!(outcome, Ok(Some(_)))).count();
    let mut all = Vec::new();
    let mut failures = Vec::new();
    for outcome in outcomes {
        match outcome {
            Ok(Some(own)) if all.is_empty() => all = own,
            Ok(own) => all.extend(own.into_iter().flatten()),
            Err(error) => failures.push(error),
        }
    }
    if files > 1 {
        drop_repeats(&mut all);
    }
    let tally = (files > 0).then(|| human::tally(&all, files, failures.len()));
    terminal.print(|out| write(out, &all, tally, shared.format, terminal.colour))?;
    // A faulty configuration fails for each file that it covers.
    let mut told = FxHashSet::default();
    failures.retain(|error| told.insert(error.to_string()));
    failures.iter().for_each(|error| terminal.complain(error));
    let has_errors = all.iter().any(|diagnostic| diagnostic.severity == Severity::Error);
    super::leave(all);
    Ok(match has_errors {
        _ if !failures.is_empty() => Status::BadInput,
        true => Status::No,
        false => Status::Yes,
    })
}

/// An imported file is checked by itself, and again with each file that imports it. Its fault may
/// be graver in one of those.
fn drop_repeats(all: &mut Vec<Diagnostic>) {
    let key = |own: &Diagnostic| format!("{} {} {}", own.location(), own.code(), own.message());
    let keys = parallel::map(all.chunks(64), |some| Vec::from_iter(some.iter().map(key)));
    let mut gravest = FxHashMap::default();
    for (key, own) in keys.iter().flatten().zip(all.iter()) {
        let known = gravest.entry(key).or_insert(own.severity);
        *known = own.severity.max(*known);
    }
    let mut keys = keys.iter().flatten();
    all.retain(|own| {
        let key = keys.next().filter(|key| gravest.get(key) == Some(&own.severity));
        key.and_then(|key| gravest.remove(key)).is_some()
    });
}

fn check_each(
    checking: &Checking,
    shared: &Shared,
    effort: &Effort,
) -> Result<Vec<Outcome>, Error> {
    let mut levels = Levels::default();
    for (name, level) in &checking.levels.0 {
        levels.set(name, *level).map_err(Error::new)?;
    }
    let flags = ReadOptions { neighbours: Some(Neighbours::default()), ..shared.options() };
    let is_alone = matches!(&checking.paths[..], [file] if !file.is_dir());
    let check = |job: Result<Job, Error>| -> Outcome {
        let Job { path, origin, settings } = job?;
        let options = settings.options(&flags);
        let input = match origin {
            Origin::Named => Some(open_with(&path, &options)?),
            Origin::Configured => {
                Some(options.mixing_formats().open(&path)?).filter(|input| !input.is_only_prose())
            }
            Origin::Found => open_if_known(&path, &options.mixing_formats())?,
        };
        let levels = settings.levels(&levels);
        let diagnostics = input.as_ref().map(|input| lint::check(input, &levels, effort));
        if is_alone {
            super::leave(input);
        }
        diagnostics.transpose()
    };
    let jobs = Walk::new(checking, shared.from)?;
    Ok(if is_alone { jobs.map(check).collect() } else { parallel::map(jobs, check) })
}

fn write(
    out: &mut dyn Write,
    all: &[Diagnostic],
    tally: Option<String>,
    style: Style,
    colour: bool,
) -> io::Result<()> {
    match style {
        Style::Human => {
            human::diagnostics(out, all, colour)?;
            let gap = if all.is_empty() { "" } else { "\n" };
            tally.iter().try_for_each(|tally| writeln!(out, "{gap}{tally}"))
        }
        Style::Short => lines::short(out, all),
        Style::Json => json::write(out, &json::Check::new(all)),
        Style::Sarif => json::write(out, &sarif::log(all)),
        Style::Github => lines::github(out, all),
    }
}
