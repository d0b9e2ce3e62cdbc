//! What a walk passes over: hidden files, and those that an ignore file names.
//!
//! The walker of the `ignore` crate opens whatever bears the name of an ignore file, and so waits
//! for ever on a pipe. Here its matchers are given ordinary files only.

use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use rustc_hash::FxHashMap;

/// A file of an earlier kind overrules one of a later kind, in whichever folders they lie.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Ignore,
    GitIgnore,
    GitExclude,
    Global,
}

pub(super) struct Ignores {
    global: Gitignore,
    /// The ignore files of each folder that was asked about.
    folders: FxHashMap<PathBuf, Vec<(Kind, Gitignore)>>,
}

impl Ignores {
    pub(super) fn new() -> Self {
        Self { global: Gitignore::global().0, folders: FxHashMap::default() }
    }

    /// `path` must be absolute. Whether a folder above it is passed over is not asked.
    pub(super) fn pass_over(&mut self, path: &Path, is_folder: bool) -> bool {
        let folders = path.ancestors().skip(1);
        for folder in folders.clone() {
            if !self.folders.contains_key(folder) {
                self.folders.insert(folder.into(), files_of(folder));
            }
        }
        let local = folders.flat_map(|folder| &self.folders[folder]);
        let files = local.map(|(kind, file)| (*kind, file)).chain([(Kind::Global, &self.global)]);
        let verdicts = files.map(|(kind, file)| (kind, file.matched(path, is_folder)));
        // Of several of one kind this takes the first, which is the nearest.
        match verdicts.filter(|(_, verdict)| !verdict.is_none()).min_by_key(|&(kind, _)| kind) {
            Some((_, verdict)) => verdict.is_ignore(),
            None => path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")),
        }
    }
}

fn files_of(folder: &Path) -> Vec<(Kind, Gitignore)> {
    let paths = [
        (Kind::Ignore, folder.join(".ignore")),
        (Kind::GitIgnore, folder.join(".gitignore")),
        (Kind::GitExclude, repository(folder).join("info/exclude")),
    ];
    let read = |(kind, path)| {
        let mut builder = GitignoreBuilder::new(folder);
        // As in git, a line that is no pattern matches nothing.
        builder.add(path);
        Some((kind, builder.build().ok()?))
    };
    paths.into_iter().filter(|(_, path)| path.is_file()).filter_map(read).collect()
}

/// Where git would keep the repository of a folder. In a worktree or submodule, `.git` only names it.
fn repository(folder: &Path) -> PathBuf {
    let text = |path: &Path| path.is_file().then(|| std::fs::read_to_string(path).ok()).flatten();
    let git = folder.join(".git");
    let Some(link) = text(&git) else { return git };
    let own = folder.join(link.trim_start_matches("gitdir:").trim());
    own.join(text(&own.join("commondir")).unwrap_or_default().trim())
}
