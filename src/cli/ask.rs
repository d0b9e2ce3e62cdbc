//! The questions, and `verify`.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use super::Status;
use super::arguments::{Asking, Shared, Style};
use super::input::{configured, is_standard_input, open, open_with};
use super::picture::Picture;
use super::terminal::Terminal;
use crate::question::parse::Parsed;
use crate::question::{Answer, Inquiry, Query, Saved, Verdict};
use crate::read::{EngineName, Format, Input, ReadOptions};
use crate::report::{self, json, lines, sarif};
use crate::source::Sources;
use crate::source::error::Error;

pub(super) fn question(
    mut query: Query,
    asking: &Asking,
    shared: &Shared,
    terminal: &Terminal,
) -> Result<Status, Error> {
    let picture = asking.picture.as_deref().map(|path| Picture::new(path, &query)).transpose()?;
    if let Query::Parse(parse) = &mut query {
        parse.tree |= picture.is_some();
    }
    let input = open(&asking.file, &shared.options())?;
    let mut inquiry = inquiry(&input, shared, terminal, || None);
    inquiry.access.takes_pipes = true;
    if !is_standard_input(&asking.file) {
        inquiry.access.standard_input = Some(Box::new(io::stdin()));
    }
    let answer = Answer::to(&query, &mut inquiry)?;
    if let Some(picture) = picture {
        picture.draw(&mut inquiry, &answer, terminal)?;
    }
    super::leave(inquiry);
    let expected = asking.expect.unwrap_or(true);
    terminal.print(|out| match shared.format {
        Style::Human => report::answer::human(out, &answer, expected, terminal.colour),
        Style::Short => report::answer::short(out, &answer),
        Style::Json => json::write(out, &answer.record),
        Style::Sarif => json::write(out, &sarif::log(&answer.as_diagnostics(expected))),
        Style::Github => lines::github(out, &answer.as_diagnostics(expected)),
    })?;
    let failures = Vec::from_iter(answer.inputs().iter().filter_map(Parsed::failure));
    failures.iter().for_each(|error| terminal.complain(error));
    let status =
        if failures.is_empty() { status(answer.meets(expected)) } else { Status::BadInput };
    super::leave((input, answer));
    Ok(status)
}

pub(super) fn verify(
    file: &Path,
    saved: &Path,
    shared: &Shared,
    terminal: &Terminal,
) -> Result<Status, Error> {
    let stream: Box<dyn Read> = if is_standard_input(saved) {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(saved).map_err(|error| Error::about(saved, error))?)
    };
    let text =
        Sources::default().read(saved, stream, 0).map_err(|error| Error::about(saved, error))?;
    let saved = Saved::new(&text.text).map_err(|fault| Error::about(saved, fault))?;
    let (format, engine) = (shared.from.or(saved.format()), shared.engine.or(saved.engine()));
    let mut options = configured(file, &ReadOptions { format, engine, ..shared.options() })?;
    // The answer says where it starts.
    options.fallback.start.clear();
    let input = open_with(file, &options)?;
    // An engine that the file does not choose by itself was named by the flag, which is for both files.
    let flagged = || {
        let alone = file.is_file().then(|| open(file, &ReadOptions { format, ..shared.options() }));
        engine.filter(|_| alone.and_then(|own| own.ok()?.engine_name) != engine)
    };
    let found = saved.verify(inquiry(&input, shared, terminal, flagged))?;
    terminal.print(|out| match shared.format {
        Style::Json => json::write(out, &json::Verify::new(&found)),
        Style::Human | Style::Short | Style::Sarif | Style::Github => writeln!(out, "{found}"),
    })?;
    Ok(status(found.verdict()))
}

/// `engine` gives that of a second file, if no flag does.
fn inquiry<'a>(
    input: &'a Input,
    shared: &'a Shared,
    terminal: &'a Terminal,
    engine: impl Fn() -> Option<EngineName> + 'a,
) -> Inquiry<'a> {
    let mut inquiry = Inquiry::new(input, &terminal.effort);
    inquiry.open_other = Box::new(move |other| {
        let engine = shared.engine.or_else(&engine);
        let flags = ReadOptions { format: None, engine, ..shared.options().mixing_formats() };
        let mut options = configured(other, &flags)?;
        // `--from` is for a second file only if that has nothing else to go by.
        let from = shared.from.filter(|_| Format::by_extension(other).next().is_none());
        options.format = options.format.or(from);
        open_with(other, &options).map(Arc::new)
    });
    inquiry
}

fn status(verdict: Verdict) -> Status {
    match verdict {
        Verdict::Yes => Status::Yes,
        Verdict::No => Status::No,
        Verdict::Unknown => Status::Unknown,
    }
}
