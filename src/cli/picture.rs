//! `--picture`: the one place where the command writes a file.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use same_file::{Handle, is_same_file};

use crate::base::text::code;
use crate::question::{Answer, Inquiry, NetQuestion, Query};
use crate::report::export::Scene;
use crate::source::Sources;
use crate::source::error::Error;

type Writer = fn(&Scene, &mut dyn Write) -> io::Result<()>;

pub(super) struct Picture<'a> {
    path: &'a Path,
    /// The file that is written: where the path leads, through any links.
    target: PathBuf,
    write: Writer,
    question: &'a dyn NetQuestion,
}

impl<'a> Picture<'a> {
    /// Insisting on the extension, at both ends of a link, keeps a slip from overwriting a source.
    pub(super) fn new(path: &'a Path, query: &'a Query) -> Result<Self, Error> {
        let Some(question) = query.kind().as_net_question() else {
            return Err(Error::new("a comparison has no picture; `export` draws each file"));
        };
        let Some(write) = writer_for(path) else {
            return Err(Error::about(path, "a picture must be named .svg, .dot or .gv"));
        };
        let target = match path.canonicalize() {
            Ok(target) if target.is_file() && writer_for(&target).is_some() => target,
            Ok(target) => {
                let target = code(&target.file_name().unwrap_or_default().to_string_lossy());
                return Err(Error::about(
                    path,
                    format!("this leads to {target}, which is no picture"),
                ));
            }
            Err(_) if path.is_symlink() => {
                return Err(Error::about(path, "this link leads nowhere"));
            }
            Err(_) => path.into(),
        };
        Ok(Self { path, target, write, question })
    }

    pub(super) fn draw(&self, inquiry: &mut Inquiry<'_>, answer: &Answer) -> Result<(), Error> {
        if self.is_among(&inquiry.input.sources) {
            return Err(Error::about(self.path, "the picture would overwrite the input"));
        }
        let translation = self.question.translation(inquiry)?;
        let proof = answer.record.claims.evidence.certificate.clone().unwrap_or_default();
        let caption = format!("{}: {}", answer.verdict(), answer.summary());
        let mut bytes = Vec::new();
        (self.write)(&Scene::of_evidence(&translation.system, &proof, caption), &mut bytes)
            .and_then(|()| replace(&self.target, &bytes))
            .map_err(|error| Error::about(self.path, error))
    }

    /// Whether the target is one of the inputs under any name, or is standard input.
    fn is_among(&self, sources: &Sources) -> bool {
        // Opening a pipe a second time would wait for ever.
        let mut paths = sources.files().iter().map(|file| &file.path).filter(|path| path.is_file());
        paths.any(|path| is_same_file(path, &self.target).unwrap_or(false))
            || Handle::from_path(&self.target).is_ok_and(|own| Handle::stdin().ok() == Some(own))
    }
}

fn writer_for(path: &Path) -> Option<Writer> {
    match path.extension()?.to_ascii_lowercase().to_str()? {
        "svg" => Some(Scene::write_svg),
        "dot" | "gv" => Some(Scene::write_dot),
        _ => None,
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
