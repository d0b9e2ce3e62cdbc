//! Paths as URIs, for SARIF and for editors.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const RESERVED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// A `file:` URI for an absolute path, and a relative reference for any other.
pub(crate) fn of(path: &Path) -> String {
    let text = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    let encoded =
        utf8_percent_encode(text.trim_start_matches("./").trim_start_matches('/'), RESERVED);
    format!("{}{encoded}", if path.is_absolute() { "file:///" } else { "" })
}

/// The path of a `file:` URI. Any other is taken as a name, of which the extension still counts.
pub(crate) fn path(uri: &str) -> PathBuf {
    let path = uri.strip_prefix(if cfg!(windows) { "file:///" } else { "file://" }).unwrap_or(uri);
    percent_decode_str(path).decode_utf8_lossy().into_owned().into()
}
