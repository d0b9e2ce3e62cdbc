//! The questions, and `verify`.

use std::io::{Read, Write};
use std::path::Path;

use super::Status;
use super::arguments::{Asking, Shared, Style, is_standard_input, open};
use super::terminal::Terminal;
use crate::answer::{self, Answer, Saved, VERSION, Verdict, Verification};
use crate::document::{Document, Options};
use crate::error::Error;
use crate::export::Scene;
use crate::question::{Posed, Query};
use crate::report::{human, json, lines, sarif};
use crate::source::Sources;
use crate::text::escaped;

pub(super) fn question(
    query: &Query,
    asking: &Asking,
    shared: &Shared,
    terminal: &Terminal,
) -> Result<Status, Error> {
    let picture = asking
        .picture
        .as_deref()
        .map(|path| is_svg(path, query).map(|svg| (path, svg)))
        .transpose()?;
    let document = open(&asking.file, &shared.options())?;
    let answer = match query {
        Query::Equivalent { other } | Query::Included { other } => {
            // `--from` is for a second file only if that has no extension to go by.
            let format =
                shared.from.filter(|_| crate::read::Format::by_extension(other).next().is_none());
            let second = open(other, &Options { format, ..shared.options() })?;
            answer::compare(&document, &document.start, &second, query, &terminal.effort)?
        }
        _ => document.answer(query, &document.start, &terminal.effort)?,
    };
    if let Some((path, svg)) = picture {
        draw(&document, query, &answer, path, svg)?;
    }
    terminal.print(|out| match shared.format {
        Style::Human => human::answer(out, &answer, terminal.colour),
        Style::Short => writeln!(out, "{}: {}", answer.verdict(), escaped(answer.summary())),
        Style::Json => json::write(out, &answer.record),
        Style::Sarif => json::write(out, &sarif::log(&[answer.as_diagnostic()])),
        Style::Github => lines::github(out, &[answer.as_diagnostic()]),
    })?;
    let status = match answer.verdict() {
        Verdict::Unknown => Status::Unknown,
        verdict if (verdict == Verdict::Yes) == asking.expect.unwrap_or(true) => Status::Yes,
        _ => Status::No,
    };
    super::leave((document, answer));
    Ok(status)
}

/// Insisting on the extension also keeps a slip from overwriting a source file.
fn is_svg(path: &Path, query: &Query) -> Result<bool, Error> {
    match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        _ if matches!(query, Query::Equivalent { .. } | Query::Included { .. }) => {
            Err(Error::new("a comparison has no picture; `export` draws each file"))
        }
        Some("svg") => Ok(true),
        Some("dot" | "gv") => Ok(false),
        _ => Err(Error::about(path, "a picture must be named .svg, .dot or .gv")),
    }
}

fn draw(
    document: &Document,
    query: &Query,
    answer: &Answer,
    path: &Path,
    svg: bool,
) -> Result<(), Error> {
    let target = path.canonicalize().unwrap_or_else(|_| path.into());
    if document
        .sources
        .files()
        .iter()
        .any(|file| file.path.canonicalize().is_ok_and(|source| source == target))
    {
        return Err(Error::about(path, "the picture would overwrite the input"));
    }
    let posed = Posed::new(document, query, &document.start)?;
    let proof = answer.record.findings.evidence.certificate.clone().unwrap_or_default();
    let scene = Scene::of_evidence(
        &posed.system,
        &proof,
        format!("{}: {}", answer.verdict(), answer.summary()),
    );
    let mut bytes = Vec::new();
    let drawn = if svg { scene.write_svg(&mut bytes) } else { scene.write_dot(&mut bytes) };
    drawn.and_then(|()| replace(&target, &bytes)).map_err(|error| Error::about(path, error))
}

/// Puts the file in place whole, or not at all.
fn replace(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    let folder =
        path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Created as any new file is, and not with the private mode of a temporary one.
    let mut file =
        tempfile::Builder::new().make_in(folder, |name| std::fs::File::create_new(name))?;
    file.write_all(bytes)?;
    Ok(file.persist(path).map(drop)?)
}

pub(super) fn verify(
    file: &Path,
    saved: &Path,
    shared: &Shared,
    terminal: &Terminal,
) -> Result<Status, Error> {
    let stream: Box<dyn Read> = match is_standard_input(saved) {
        true => Box::new(std::io::stdin()),
        false => Box::new(std::fs::File::open(saved).map_err(|error| Error::about(saved, error))?),
    };
    let text =
        Sources::default().read(saved, stream, 0).map_err(|error| Error::about(saved, error))?;
    let saved = Saved::new(&text.text).map_err(|fault| Error::about(saved, fault))?;
    let document =
        open(file, &Options { format: shared.from.or(saved.format()), ..shared.options() })?;
    let outcome = saved.verify(&document, &terminal.effort)?;
    let (status, verified, line, reason) = match &outcome {
        Verification::Proved => {
            (Status::Yes, Some(true), "verified: the evidence proves the answer", None)
        }
        Verification::Refuted(flaw) => (
            Status::No,
            Some(false),
            "rejected: the evidence does not prove the answer: ",
            Some(flaw.as_str()),
        ),
        Verification::Open(reason) => (Status::Unknown, None, "unchecked: ", Some(reason.as_str())),
    };
    terminal.print(|out| match shared.format {
        Style::Json => json::write(out, &json::Verify { version: VERSION, verified, reason }),
        _ => writeln!(out, "{line}{}", escaped(reason.unwrap_or_default())),
    })?;
    Ok(status)
}
