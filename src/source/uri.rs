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
    let local =
        ["file://localhost", "file://", "file:"].iter().find_map(|scheme| uri.strip_prefix(scheme));
    let path =
        local.map_or(uri, |path| if cfg!(windows) { path.trim_start_matches('/') } else { path });
    percent_decode_str(path).decode_utf8_lossy().into_owned().into()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_local_file_gives_its_path() {
        let file = Path::new("/a b/é#.y");
        assert_eq!(of(file), "file:///a%20b/%C3%A9%23.y");
        for start in ["file://", "file://localhost", "file:"] {
            assert_eq!(path(&format!("{start}/a%20b/%c3%a9%23.y")), file);
        }
    }
}
