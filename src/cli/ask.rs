//! The questions, and `verify`.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::Arc;

use super::Status;
use super::arguments::{Asking, Shared, Style, is_standard_input, open};
use super::terminal::Terminal;
use crate::base::text::escaped;
use crate::question::{Answer, Inquiry, NetQuestion, Query, Saved, VERSION, Verdict, Verification};
use crate::read::{Format, ReadOptions};
use crate::report::export::Scene;
use crate::report::{human, json, lines, sarif};
use crate::source::error::Error;
use crate::source::{SourceFile, Sources};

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
    let status = match answer.verdict() {
        Verdict::Unknown => Status::Unknown,
        verdict if (verdict == Verdict::Yes) == asking.expect.unwrap_or(true) => Status::Yes,
        _ => Status::No,
    };
    super::leave((input, answer));
    Ok(status)
}

/// The file that `--picture` names.
struct Picture<'a> {
    path: &'a Path,
    question: &'a dyn NetQuestion,
    write: fn(&Scene, &mut dyn Write) -> io::Result<()>,
}

impl<'a> Picture<'a> {
    /// Insisting on the extension also keeps a slip from overwriting a source file.
    fn new(path: &'a Path, query: &'a Query) -> Result<Self, Error> {
        let Some(question) = query.kind().as_net_question() else {
            return Err(Error::new("a comparison has no picture; `export` draws each file"));
        };
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("svg") => Ok(Self { path, question, write: Scene::write_svg }),
            Some("dot" | "gv") => Ok(Self { path, question, write: Scene::write_dot }),
            _ => Err(Error::about(path, "a picture must be named .svg, .dot or .gv")),
        }
    }

    fn draw(&self, inquiry: &mut Inquiry<'_>, answer: &Answer) -> Result<(), Error> {
        let target = self.path.canonicalize().unwrap_or_else(|_| self.path.into());
        let is_target = |file: &SourceFile| file.path.canonicalize().is_ok_and(|own| own == target);
        if inquiry.input.sources.files().iter().any(|file| is_target(file)) {
            return Err(Error::about(self.path, "the picture would overwrite the input"));
        }
        let system = self.question.system(inquiry)?;
        let proof = answer.record.claims.evidence.certificate.clone().unwrap_or_default();
        let caption = format!("{}: {}", answer.verdict(), answer.summary());
        let mut bytes = Vec::new();
        (self.write)(&Scene::of_evidence(&system, &proof, caption), &mut bytes)
            .and_then(|()| replace(&target, &bytes))
            .map_err(|error| Error::about(self.path, error))
    }
}

/// Puts the file in place whole, or not at all.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let folder =
        path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Created as any new file is, and not with the private mode of a temporary one.
    let mut file = tempfile::Builder::new().make_in(folder, |name| File::create_new(name))?;
    file.write_all(bytes)?;
    file.persist(path)?;
    Ok(())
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
    let outcome = saved.verify(&input, &terminal.effort)?;
    let (status, verified, reason) = match &outcome {
        Verification::Proved => (Status::Yes, Some(true), None),
        Verification::Refuted(flaw) => (Status::No, Some(false), Some(flaw.as_str())),
        Verification::Open(reason) => (Status::Unknown, None, Some(reason.as_str())),
    };
    terminal.print(|out| match &outcome {
        _ if shared.format == Style::Json => {
            json::write(out, &json::Verify { version: VERSION, verified, reason })
        }
        Verification::Proved => writeln!(out, "verified: the evidence proves the answer"),
        Verification::Refuted(flaw) => {
            writeln!(out, "rejected: the evidence does not prove the answer: {}", escaped(flaw))
        }
        Verification::Open(reason) => writeln!(out, "unchecked: {}", escaped(reason)),
    })?;
    Ok(status)
}
