//! `cfpn.toml`: what a project says once, for the command and the editor alike.

mod globs;
mod parse;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub(crate) use self::globs::{Globs, glob};
use self::parse::{Section, Table};
use crate::lint::Levels;
use crate::read::{Fallback, Format, ReadOptions};
use crate::source::error::Error;
use crate::source::{Disk, Files};

pub(crate) const FILE_NAME: &str = "cfpn.toml";

/// The configurations that were looked for. It does not see one change afterwards.
#[derive(Default)]
pub(crate) struct Configs {
    /// The folder from which paths are shown. Without one they are absolute.
    viewpoint: Option<PathBuf>,
    by_folder: FxHashMap<PathBuf, Result<Arc<Config>, Error>>,
}

impl Configs {
    pub(crate) fn seen_from_current_folder() -> Self {
        Self { viewpoint: Some(Disk.identity(Path::new("."))), ..Self::default() }
    }

    /// The nearest in an absolute `folder` or above it, or else one that says nothing.
    pub(crate) fn of_folder(&mut self, folder: &Path) -> Result<Arc<Config>, Error> {
        let is_known = |above: &&Path| {
            self.by_folder.contains_key(*above) || Disk.is_file(&above.join(FILE_NAME))
        };
        let config = match folder.ancestors().find(is_known) {
            Some(home) => self.by_folder.get(home).cloned().unwrap_or_else(|| self.load(home)),
            None => Ok(Arc::default()),
        };
        self.by_folder.insert(folder.into(), config.clone());
        config
    }

    fn load(&mut self, folder: &Path) -> Result<Arc<Config>, Error> {
        let shown = self.viewpoint.as_deref().and_then(|viewpoint| way(viewpoint, folder));
        let table = parse::file(&shown.as_deref().unwrap_or(folder).join(FILE_NAME));
        let config = table.map(|table| Arc::new(Config { folder: folder.into(), table }));
        self.by_folder.insert(folder.into(), config.clone());
        config
    }

    /// What the nearest configuration says of a file, which need not exist.
    pub(crate) fn of_file(&mut self, path: &Path) -> Result<Settings, Error> {
        // A link goes by its own name and place.
        let folder = Disk.identity(&path.with_file_name("."));
        let config = self.of_folder(&folder)?;
        Ok(config.settings(&folder.join(path.file_name().unwrap_or_default())))
    }
}

/// The path from one folder to another, if that leads only down or only up.
fn way(from: &Path, to: &Path) -> Option<PathBuf> {
    let up = || Some(from.strip_prefix(to).ok()?.iter().map(|_| "..").collect());
    to.strip_prefix(from).ok().map(Path::to_owned).or_else(up)
}

/// One `cfpn.toml`. Its methods take absolute paths.
#[derive(Default)]
pub(crate) struct Config {
    folder: PathBuf,
    table: Table,
}

impl Config {
    /// Whether a folder above the path is excluded is not asked.
    pub(crate) fn excludes(&self, path: &Path) -> bool {
        path.strip_prefix(&self.folder).is_ok_and(|inner| self.table.exclude.cover(inner))
    }

    pub(crate) fn format_of(&self, file: &Path) -> Option<Format> {
        self.sections(file).rev().find_map(|section| section.format)
    }

    pub(crate) fn settings(&self, file: &Path) -> Settings {
        let mut settings = Settings {
            is_excluded: file.ancestors().any(|step| self.excludes(step)),
            levels: self.table.levels.clone(),
            ..Settings::default()
        };
        for section in self.sections(file) {
            settings.format = section.format.or(settings.format);
            settings.fallback.engine = section.engine.or(settings.fallback.engine);
            if let Some(start) = &section.start {
                settings.fallback.start.clone_from(start);
            }
            if let Some(with) = &section.with {
                // A glob may well cover the file of shared rules too.
                let own = Disk.identity(file);
                settings.with =
                    with.iter().filter(|path| Disk.identity(path) != own).cloned().collect();
            }
            settings.levels.append(&section.levels);
        }
        settings
    }

    fn sections(&self, file: &Path) -> impl DoubleEndedIterator<Item = &Section> {
        let inner = file.strip_prefix(&self.folder).unwrap_or(file);
        let is_for =
            move |section: &&Section| inner.ancestors().any(|step| section.globs.cover(step));
        self.table.sections.iter().filter(is_for)
    }
}

/// What a configuration says of one file.
#[derive(Default)]
pub(crate) struct Settings {
    pub(crate) is_excluded: bool,
    pub(crate) format: Option<Format>,
    fallback: Fallback,
    with: Vec<PathBuf>,
    levels: Levels,
}

impl Settings {
    /// The `flags`, with what they leave open filled in.
    pub(crate) fn options(&self, flags: &ReadOptions) -> ReadOptions {
        ReadOptions {
            format: flags.format.or(self.format),
            with: if flags.with.is_empty() { &self.with } else { &flags.with }.clone(),
            fallback: self.fallback.clone(),
            ..flags.clone()
        }
    }

    pub(crate) fn levels(&self, flags: &Levels) -> Levels {
        self.levels.clone().overruled_by(flags)
    }
}
