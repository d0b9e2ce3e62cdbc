//! Patterns for paths, which are anchored as those of `.gitignore` are.

use std::path::Path;

use globset::{Glob, GlobBuilder, GlobSet};

use crate::base::limits::GLOB_BYTES;

/// One with no `/` but at its end matches a name in any folder. `*` stays within a name.
pub(crate) fn glob(pattern: &str) -> Result<Glob, String> {
    let whole = pattern.trim_end_matches('/');
    let relative = whole.trim_start_matches("./").trim_start_matches('/');
    if relative.is_empty() || relative.len() > GLOB_BYTES {
        return Err(format!("a glob has from 1 to {GLOB_BYTES} bytes"));
    }
    if whole.starts_with('!') {
        return Err("a glob cannot be negated with `!`".into());
    }
    let folders = if whole.contains('/') { "" } else { "**/" };
    let built = GlobBuilder::new(&format!("{folders}{relative}")).literal_separator(true).build();
    built.map_err(|error| format!("this is no glob: {}", error.kind()))
}

#[derive(Default)]
pub(crate) struct Globs(GlobSet);

impl Globs {
    pub(crate) fn new(globs: &[Glob]) -> Result<Self, String> {
        GlobSet::new(globs).map(Self).map_err(|_| "these globs are too complex".into())
    }

    /// Whether one matches the whole of a path, which may begin with `.` or `/`.
    pub(crate) fn cover(&self, path: &Path) -> bool {
        let bare = path.strip_prefix(".").or(path.strip_prefix("/")).unwrap_or(path);
        !bare.as_os_str().is_empty() && self.0.is_match(bare)
    }
}
