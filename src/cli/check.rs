//! `check`, over files and folders.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use super::Status;
use super::arguments::{Checking, Shared, Style, open};
use super::terminal::Terminal;
use crate::diagnostic::{Diagnostic, Severity};
use crate::document::Options;
use crate::error::Error;
use crate::limits;
use crate::lint::{self, Levels};
use crate::read::Format;
use crate::report::{human, json, lines, sarif};
use crate::source::{SourceError, Sources};

struct Job {
    path: PathBuf,
    /// Found in a folder, and so to be passed over if it turns out to be something else.
    found: bool,
}

pub(super) fn paths(
    checking: &Checking,
    shared: &Shared,
    terminal: &Terminal,
) -> Result<Status, Error> {
    let mut levels = Levels::default();
    for (name, level) in &checking.levels.0 {
        match name.as_str() {
            "warnings" => levels.warnings = Some(*level),
            _ => levels.chosen.push((lint::find(name).map_err(Error::new)?.name, *level)),
        }
    }
    let (mut jobs, mut failures) = (Vec::new(), Vec::new());
    for path in &checking.paths {
        match path.is_dir() {
            true => walk(path, shared.from, &mut jobs, &mut failures),
            false => jobs.push(Job { path: path.clone(), found: false }),
        }
    }
    let options = shared.options();
    let outcomes = in_parallel(&jobs, |job| {
        let document = if job.found {
            open_if_known(&job.path, &options)
        } else {
            open(&job.path, &options).map(Some)
        }?;
        let diagnostics = document
            .as_ref()
            .map(|document| document.check_with(&levels, &terminal.effort))
            .transpose();
        if jobs.len() == 1 {
            super::leave(document);
        }
        diagnostics
    });
    if outcomes.iter().all(|outcome| matches!(outcome, Ok(None))) {
        terminal.remark("note: there is no grammar, process or net to check");
    }
    let mut all: Vec<Diagnostic> = Vec::new();
    outcomes.into_iter().for_each(|outcome| {
        outcome
            .map_or_else(|error| failures.push(error), |own| all.extend(own.into_iter().flatten()))
    });
    if jobs.len() > 1 {
        // An imported file is checked by itself, and again with each file that imports it.
        let mut seen = rustc_hash::FxHashSet::default();
        all.retain(|diagnostic| seen.insert(diagnostic.to_string()));
    }
    terminal.print(|out| match shared.format {
        Style::Human if all.len() > 1 => human::diagnostics(out, &all, terminal.colour)
            .and_then(|()| writeln!(out, "\n{}", human::tally(&all))),
        Style::Human => human::diagnostics(out, &all, terminal.colour),
        Style::Short => lines::short(out, &all),
        Style::Json => json::write(out, &json::Check::new(&all)),
        Style::Sarif => json::write(out, &sarif::log(&all)),
        Style::Github => lines::github(out, &all),
    })?;
    failures.iter().for_each(|error| terminal.complain(error));
    let has_errors = all.iter().any(|diagnostic| diagnostic.severity == Severity::Error);
    super::leave(all);
    Ok(if !failures.is_empty() {
        Status::BadInput
    } else if has_errors {
        Status::No
    } else {
        Status::Yes
    })
}

/// The files of a folder that have a known extension, in the order of their paths.
fn walk(folder: &Path, only: Option<Format>, jobs: &mut Vec<Job>, failures: &mut Vec<Error>) {
    for entry in
        ignore::WalkBuilder::new(folder).require_git(false).sort_by_file_name(Ord::cmp).build()
    {
        match entry {
            Ok(entry)
                if Format::by_extension(entry.path())
                    .any(|format| only.is_none_or(|only| only == format))
                    && entry.path().is_file() =>
            {
                jobs.push(Job {
                    path: entry.path().strip_prefix("./").unwrap_or(entry.path()).into(),
                    found: true,
                });
            }
            Ok(_) => {}
            Err(error) => failures.push(Error::about(folder, error)),
        }
    }
}

/// `None` for a file that only shares an extension with a format, as most `.xml` and `.cfg` files do.
fn open_if_known(path: &Path, options: &Options) -> Result<Option<crate::Document>, Error> {
    let mut sources = Sources::default();
    match sources.load(path) {
        Ok(file) if Format::claims(&file) => options.read(sources, &file).map(Some),
        Ok(_) | Err(SourceError::Binary { .. }) => Ok(None),
        Err(SourceError::TooLarge)
            if !Format::by_extension(path).any(|format| format.owns_extension(path)) =>
        {
            Ok(None)
        }
        Err(error) => Err(Error::about(path, error)),
    }
}

/// The results are in the order of the jobs.
fn in_parallel<T: Send>(jobs: &[Job], work: impl Fn(&Job) -> T + Sync) -> Vec<T> {
    let next = AtomicUsize::new(0);
    let drain = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        let results = indices.map_while(|index| Some((index, work(jobs.get(index)?))));
        // With one large stack for all its files, a thread's readers need none of their own.
        stacker::grow(2 * limits::READER_STACK_BYTES, || results.collect::<Vec<_>>())
    };
    let cores = if jobs.len() > 1 {
        std::thread::available_parallelism().map_or(1, usize::from)
    } else {
        1
    };
    let mut results = std::thread::scope(|scope| {
        let helpers: Vec<_> = (1..cores.min(jobs.len())).map(|_| scope.spawn(drain)).collect();
        let mut results = drain();
        results.extend(helpers.into_iter().flat_map(|helper| {
            helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        }));
        results
    });
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
