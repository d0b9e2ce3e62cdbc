//! The questions, and `verify`.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use super::Status;
use super::arguments::{Asking, Shared, Style, is_standard_input, open};
use super::picture::Picture;
use super::terminal::Terminal;
use crate::base::text::escaped;
use crate::question::{Answer, Inquiry, Query, Saved, Verdict};
use crate::read::{Format, ReadOptions};
use crate::report::{human, json, lines, sarif};
use crate::source::Sources;
use crate::source::error::Error;

pub(super) fn question(
    query: &Query,
    asking: &Asking,
    shared: &Shared,
    terminal: &Terminal,
) -> Result<Status, Error> {
    let picture = asking.picture.as_deref().map(|path| Picture::new(path, query)).transpose()?;
    let input = open(&asking.file, &shared.options())?;
    let mut inquiry = Inquiry::new(&input, &terminal.effort);
    inquiry.open_other = Box::new(|other| {
        // `--from` is for a second file only if that has no extension to go by.
        let format = shared.from.filter(|_| Format::by_extension(other).next().is_none());
        open(other, &ReadOptions { format, ..shared.options().mixing_formats() }).map(Arc::new)
    });
    let answer = Answer::to(query, &mut inquiry)?;
    if let Some(picture) = picture {
        picture.draw(&mut inquiry, &answer)?;
    }
    super::leave(inquiry);
    terminal.print(|out| match shared.format {
        Style::Human => human::answer(out, &answer, terminal.colour),
        Style::Short => writeln!(out, "{}: {}", answer.verdict(), escaped(answer.summary())),
        Style::Json => json::write(out, &answer.record),
        Style::Sarif => json::write(out, &sarif::log(&[answer.as_diagnostic()])),
        Style::Github => lines::github(out, &[answer.as_diagnostic()]),
    })?;
    let status = status(answer.verdict(), asking.expect.unwrap_or(true));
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
    let input = open(file, &ReadOptions { format, engine, ..shared.options() })?;
    let found = saved.verify(&input, &terminal.effort)?;
    terminal.print(|out| match shared.format {
        Style::Json => json::write(out, &json::Verify::new(&found)),
        Style::Human | Style::Short | Style::Sarif | Style::Github => writeln!(out, "{found}"),
    })?;
    Ok(status(found.verdict(), true))
}

fn status(verdict: Verdict, expected: bool) -> Status {
    match (verdict, expected) {
        (Verdict::Unknown, _) => Status::Unknown,
        (Verdict::Yes, true) | (Verdict::No, false) => Status::Yes,
        (Verdict::Yes, false) | (Verdict::No, true) => Status::No,
    }
}
