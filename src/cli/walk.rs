//! Which files `check` reads, of those that are named and those in folders.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::arguments::Checking;
use super::ignores::Ignores;
use crate::config::{Config, Configs, Globs, Settings};
use crate::read::{Format, Input, ReadOptions};
use crate::source::error::Error;
use crate::source::{SourceError, Sources};

/// How much is looked at of a file that cannot be read whole, to tell what it was meant to be.
const HEAD_BYTES: u64 = 1 << 16;

pub(super) struct Job {
    pub(super) path: PathBuf,
    pub(super) origin: Origin,
    pub(super) settings: Settings,
}

pub(super) enum Origin {
    /// The user asked for it, so that anything wrong with it is reported.
    Named,
    /// The configuration gives it a format.
    Configured,
    /// It has a known extension, and may still be something else.
    Found,
}

/// The jobs for some paths, and for each folder in the order of its entries' names.
pub(super) struct Walk<'a> {
    named: std::slice::Iter<'a, PathBuf>,
    /// The named path that is being walked.
    top: &'a Path,
    current_folder: PathBuf,
    only: Option<Format>,
    /// A named file counts only if a walk of the current folder would find it.
    as_found: bool,
    excluded: Globs,
    ignores: Ignores,
    configs: Configs,
    /// What was found and not yet dealt with, the next one last.
    pending: Vec<Entry>,
}

struct Entry {
    /// As it is shown.
    path: PathBuf,
    /// As ignore files and configurations are matched against it.
    absolute: PathBuf,
    is_folder: bool,
}

impl Entry {
    fn of(path: &Path) -> io::Result<Self> {
        let is_folder = path.is_dir();
        let absolute = match path.file_name() {
            // A link to a file goes by its own name.
            Some(name) if !is_folder => path.with_file_name(".").canonicalize()?.join(name),
            _ => path.canonicalize()?,
        };
        Ok(Self { path: path.into(), absolute, is_folder })
    }

    fn within(&self, found: io::Result<std::fs::DirEntry>) -> io::Result<Self> {
        let found = found?;
        // A link to a folder is not followed, and a link to a file is.
        let is_folder = found.file_type()?.is_dir();
        Ok(Self { path: found.path(), absolute: self.absolute.join(found.file_name()), is_folder })
    }
}

impl<'a> Walk<'a> {
    pub(super) fn new(checking: &'a Checking, only: Option<Format>) -> Result<Self, Error> {
        Ok(Self {
            named: checking.paths.iter(),
            top: Path::new(""),
            current_folder: Path::new(".").canonicalize().unwrap_or_default(),
            only,
            as_found: checking.as_found,
            excluded: Globs::new(&checking.exclude).map_err(Error::new)?,
            ignores: Ignores::new(),
            configs: Configs::seen_from_current_folder(),
            pending: Vec::new(),
        })
    }

    /// Whether the configuration or else its extension gives a file a format that is wanted.
    fn has_format(&self, file: &Entry, config: &Config) -> bool {
        let is_wanted = |format| self.only.is_none_or(|only| only == format);
        let by_extension = || Format::by_extension(&file.path).any(is_wanted);
        config.format_of(&file.absolute).map_or_else(by_extension, is_wanted)
    }

    /// `--exclude` takes a path as it is shown, from the named folder, or from the current one.
    fn is_excluded(&self, entry: &Entry) -> bool {
        let inner =
            [entry.path.strip_prefix(self.top), entry.absolute.strip_prefix(&self.current_folder)];
        inner.into_iter().flatten().chain([&*entry.path]).any(|path| self.excluded.cover(path))
    }

    fn enter(&mut self, folder: &Entry) -> Result<(), Error> {
        let config = self.configs.of_folder(&folder.absolute)?;
        let failure = |error: io::Error| Error::about(&folder.path, error);
        let mut found = Vec::new();
        for entry in folder.path.read_dir().map_err(failure)? {
            let entry = folder.within(entry).map_err(failure)?;
            if (entry.is_folder || self.has_format(&entry, &config) && entry.path.is_file())
                && !self.ignores.pass_over(&entry.absolute, entry.is_folder)
                && !config.excludes(&entry.absolute)
                && !self.is_excluded(&entry)
            {
                found.push(entry);
            }
        }
        found.sort_unstable_by(|one, other| other.path.file_name().cmp(&one.path.file_name()));
        self.pending.append(&mut found);
        Ok(())
    }

    /// Takes up a named path. It gives a job at once, unless it is to be found as by a walk.
    fn begin(&mut self, path: &'a Path) -> Result<Option<Job>, Error> {
        self.top = path;
        let entry = Entry::of(path);
        let inner =
            entry.iter().flat_map(|entry| entry.absolute.strip_prefix(&self.current_folder));
        if inner.chain([path]).flat_map(Path::ancestors).any(|step| self.excluded.cover(step)) {
            return Ok(None);
        }
        if !(path.is_dir() || self.as_found && path.is_file()) {
            let settings = self.configs.of_file(path)?;
            return Ok(Some(Job { path: path.into(), origin: Origin::Named, settings }));
        }
        let entry = entry.map_err(|error| Error::about(path, error))?;
        if entry.is_folder || self.would_find(&entry)? {
            self.pending.push(entry);
        }
        Ok(None)
    }

    /// Whether a walk of the current folder would come to a file, and take it.
    fn would_find(&mut self, file: &Entry) -> Result<bool, Error> {
        let is_below = file.absolute.starts_with(&self.current_folder);
        let mut way = file.absolute.ancestors().zip(file.absolute.ancestors().skip(1));
        while let Some((step, above)) = way.next().filter(|&(step, _)| step != self.current_folder)
        {
            if self.configs.of_folder(above)?.excludes(step)
                || is_below && self.ignores.pass_over(step, step != file.absolute)
            {
                return Ok(false);
            }
        }
        let config = self.configs.of_folder(&file.absolute.with_file_name(""))?;
        Ok(self.has_format(file, &config))
    }

    fn found(&mut self, Entry { path, absolute, .. }: Entry) -> Result<Job, Error> {
        let settings = self.configs.of_folder(&absolute.with_file_name(""))?.settings(&absolute);
        let origin = if settings.format.is_some() { Origin::Configured } else { Origin::Found };
        Ok(Job { path: path.strip_prefix(".").unwrap_or(&path).into(), origin, settings })
    }
}

impl Iterator for Walk<'_> {
    type Item = Result<Job, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let step = match self.pending.pop() {
                Some(folder) if folder.is_folder => self.enter(&folder).map(|()| None),
                Some(file) => self.found(file).map(Some),
                None => {
                    let path = self.named.next()?;
                    self.begin(path)
                }
            };
            if let Some(outcome) = step.transpose() {
                return Some(outcome);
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
