//! Which files `check` reads, of those that are named and those in folders.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::ignores::Ignores;
use crate::read::{Format, Input, ReadOptions};
use crate::source::error::Error;
use crate::source::{SourceError, Sources};

/// How much is looked at of a file that cannot be read whole, to tell what it was meant to be.
const HEAD_BYTES: u64 = 1 << 16;

pub(super) enum Job {
    /// The user asked for it, so that anything wrong with it is reported.
    Named(PathBuf),
    /// It has a known extension, and may still be something else.
    Found(PathBuf),
}

/// The jobs for some paths, and for each folder in the order of its entries' names.
pub(super) struct Walk<'a> {
    named: std::slice::Iter<'a, PathBuf>,
    only: Option<Format>,
    /// A named file counts only if a walk of the current folder would find it.
    as_found: bool,
    ignores: Ignores,
    /// What was found and not yet dealt with, the next one last.
    pending: Vec<Entry>,
}

struct Entry {
    /// As it is shown.
    path: PathBuf,
    /// As ignore files are matched against it.
    absolute: PathBuf,
    is_folder: bool,
}

impl<'a> Walk<'a> {
    pub(super) fn new(paths: &'a [PathBuf], only: Option<Format>, as_found: bool) -> Self {
        let ignores = Ignores::new();
        Self { named: paths.iter(), only, as_found, ignores, pending: Vec::new() }
    }

    fn has_known_extension(&self, file: &Path) -> bool {
        Format::by_extension(file).any(|format| self.only.is_none_or(|only| only == format))
    }

    fn enter(&mut self, folder: &Entry) -> io::Result<()> {
        let mut found = Vec::new();
        for entry in folder.path.read_dir()? {
            let entry = entry?;
            let path = entry.path();
            // A link to a folder is not followed, and a link to a file is.
            let is_folder = entry.file_type()?.is_dir();
            let absolute = folder.absolute.join(entry.file_name());
            if (is_folder || self.has_known_extension(&path) && path.is_file())
                && !self.ignores.pass_over(&absolute, is_folder)
            {
                found.push(Entry { path, absolute, is_folder });
            }
        }
        found.sort_unstable_by(|one, other| other.path.file_name().cmp(&one.path.file_name()));
        self.pending.append(&mut found);
        Ok(())
    }

    /// Takes up a named path as a walk would have come upon it.
    fn begin(&mut self, path: &Path) -> io::Result<()> {
        let is_folder = path.is_dir();
        let absolute = match path.file_name() {
            // A link to a file goes by its own name.
            Some(name) if !is_folder => path.with_file_name(".").canonicalize()?.join(name),
            _ => path.canonicalize()?,
        };
        if is_folder || self.has_known_extension(path) && !self.is_passed_over(&absolute)? {
            self.pending.push(Entry { path: path.into(), absolute, is_folder });
        }
        Ok(())
    }

    /// Whether a walk of the current folder would pass over a file, or over a folder on the way.
    fn is_passed_over(&mut self, file: &Path) -> io::Result<bool> {
        let top = Path::new(".").canonicalize()?;
        let mut way = file.ancestors().take_while(|&step| step != top);
        Ok(file.starts_with(&top) && way.any(|step| self.ignores.pass_over(step, step != file)))
    }
}

impl Iterator for Walk<'_> {
    type Item = Result<Job, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let step = match self.pending.pop() {
                Some(Entry { path, is_folder: false, .. }) => {
                    return Some(Ok(Job::Found(path.strip_prefix(".").unwrap_or(&path).into())));
                }
                Some(folder) => {
                    self.enter(&folder).map_err(|error| Error::about(&folder.path, error))
                }
                None => match self.named.next()? {
                    path if path.is_dir() || self.as_found && path.is_file() => {
                        self.begin(path).map_err(|error| Error::about(path, error))
                    }
                    path => return Some(Ok(Job::Named(path.clone()))),
                },
            };
            if let Err(error) = step {
                return Some(Err(error));
            }
        }
    }
}

/// `None` for a file that only shares an extension with a format, as most `.xml` and `.cfg` files do.
pub(super) fn open_if_known(path: &Path, options: &ReadOptions) -> Result<Option<Input>, Error> {
    let mut sources = Sources::default();
    match sources.load(path) {
        Ok(file) if Format::claims(&file) => options.read(sources, &file).map(Some),
        Ok(_) => Ok(None),
        Err(SourceError::Binary { .. } | SourceError::TooLarge) if is_stranger(path) => Ok(None),
        Err(error) => Err(Error::about(path, error)),
    }
}

/// Whether a file, its zeros aside, opens as no text of a format would. A `.g4` may be a fax.
fn is_stranger(path: &Path) -> bool {
    let mut head = Vec::new();
    if File::open(path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head)).is_err() {
        return false;
    }
    head.retain(|&byte| byte != 0);
    let text = String::from_utf8_lossy(&head);
    // About half of all bytes are odd in compressed data, and a few in text that is not UTF-8.
    let is_odd =
        |&c: &char| c == char::REPLACEMENT_CHARACTER || c.is_control() && !c.is_whitespace();
    text.chars().filter(is_odd).count() * 10 > head.len()
        || !Sources::default()
            .add(path, text.as_bytes().into())
            .is_ok_and(|file| Format::claims(&file))
}
