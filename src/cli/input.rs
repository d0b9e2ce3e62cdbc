//! Opens a file that the command is given, or standard input.

use std::path::Path;

use crate::config::Configs;
use crate::read::{Input, ReadOptions};
use crate::source::Sources;
use crate::source::error::Error;

pub(super) fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// The `flags`, completed by the `cfpn.toml` of a file.
pub(super) fn configured(path: &Path, flags: &ReadOptions) -> Result<ReadOptions, Error> {
    Ok(Configs::seen_from_current_folder().of_file(path)?.options(flags))
}

/// Reads a file as the flags and its `cfpn.toml` say.
pub(super) fn open(path: &Path, flags: &ReadOptions) -> Result<Input, Error> {
    open_with(path, &configured(path, flags)?)
}

/// Reads a file, or standard input for `-`.
pub(super) fn open_with(path: &Path, options: &ReadOptions) -> Result<Input, Error> {
    if !is_standard_input(path) {
        return options.open(path);
    }
    if options.format.is_none() {
        return Err(Error::new("standard input needs `--from FORMAT`"));
    }
    let name = Path::new("<stdin>");
    let mut sources = Sources::default();
    let file =
        sources.read(name, std::io::stdin(), 0).map_err(|error| Error::about(name, error))?;
    options.read(sources, &file)
}
