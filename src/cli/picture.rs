//! `--picture`: the one place where the command writes a file.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use same_file::{Handle, is_same_file};

use super::terminal::Terminal;
use crate::base::text::code;
use crate::question::parse::Parsed;
use crate::question::{Answer, Inquiry, Query};
use crate::report::export::{Scene, tree};
use crate::source::error::Error;

#[derive(Clone, Copy)]
enum PictureFormat {
    Svg,
    Dot,
}

pub(super) struct Picture<'a> {
    path: &'a Path,
    /// The file that is written: where the path leads, through any links.
    target: PathBuf,
    format: PictureFormat,
}

impl<'a> Picture<'a> {
    /// Insisting on the extension, at both ends of a link, keeps a slip from overwriting a source.
    pub(super) fn new(path: &'a Path, query: &Query) -> Result<Self, Error> {
        if matches!(query, Query::Conflicts(_)) {
            return Err(Error::new("conflicts have no picture; `ambiguous` draws two trees"));
        }
        if matches!(query, Query::Satisfies(_)) {
            return Err(Error::new("a modal formula has no picture; `export` draws the net"));
        }
        if query.kind().as_net_question().is_none()
            && !matches!(query, Query::Parse(_) | Query::Ambiguous)
        {
            return Err(Error::new("a comparison has no picture; `export` draws each file"));
        }
        let Some(format) = format_of(path) else {
            return Err(Error::about(path, "a picture must be named .svg, .dot or .gv"));
        };
        let target = match path.canonicalize() {
            Ok(target) if target.is_file() && format_of(&target).is_some() => target,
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
        Ok(Self { path, target, format })
    }

    pub(super) fn draw(
        &self,
        inquiry: &mut Inquiry<'_>,
        answer: &Answer,
        terminal: &Terminal,
    ) -> Result<(), Error> {
        let grammars = inquiry.input.sources.files().iter().map(|file| &*file.path);
        if self.is_among(grammars.chain(answer.inputs().iter().map(Parsed::input))) {
            return Err(Error::about(self.path, "the picture would overwrite the input"));
        }
        let mut bytes = Vec::new();
        let drawn = match (answer.record.query.kind().as_net_question(), answer.inputs()) {
            (Some(question), _) => {
                let translation = question.translation(inquiry)?;
                let proof = answer.record.claims.evidence.certificate.clone().unwrap_or_default();
                let caption = format!("{}: {}", answer.verdict(), answer.summary());
                let journey = answer.journey.as_ref();
                let scene = Scene::of_evidence(&translation.system, &proof, journey, caption);
                match self.format {
                    PictureFormat::Svg => scene.write_svg(&mut bytes),
                    PictureFormat::Dot => scene.write_dot(&mut bytes),
                }
            }
            (None, inputs @ ([] | [_])) => {
                let (trees, remark) = match inputs {
                    [only] => {
                        (only.tree().map(|own| vec![own]), "only an accepted text has a tree")
                    }
                    _ => (answer.trees().map(Vec::from), "only an ambiguous sentence has trees"),
                };
                match (trees, self.format) {
                    (Some(trees), PictureFormat::Svg) => tree::svg(&mut bytes, &trees),
                    (Some(trees), PictureFormat::Dot) => tree::dot(&mut bytes, &trees),
                    (None, _) => {
                        terminal.remark(&format!("note: {remark} to draw"));
                        return Ok(());
                    }
                }
            }
            (None, _) => return Err(Error::about(self.path, "a picture is of one input only")),
        };
        drawn
            .and_then(|()| replace(&self.target, &bytes))
            .map_err(|error| Error::about(self.path, error))
    }

    /// Whether the target is one of the inputs under any name, or is standard input.
    fn is_among<'p>(&self, inputs: impl Iterator<Item = &'p Path>) -> bool {
        // Opening a pipe a second time would wait for ever.
        let mut paths = inputs.filter(|path| path.is_file());
        paths.any(|path| is_same_file(path, &self.target).unwrap_or(false))
            || Handle::from_path(&self.target).is_ok_and(|own| Handle::stdin().ok() == Some(own))
    }
}

fn format_of(path: &Path) -> Option<PictureFormat> {
    match path.extension()?.to_ascii_lowercase().to_str()? {
        "svg" => Some(PictureFormat::Svg),
        "dot" | "gv" => Some(PictureFormat::Dot),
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
