//! Why a file could not be read, or a question not be put.

use std::fmt;
use std::path::Path;

use crate::base::limits;
use crate::base::text::escaped;
use crate::source::diagnostic::Diagnostic;

/// Bad input or a bad question. It displays as a message that names the file, the place and the cause.
#[derive(Clone, Debug)]
pub struct Error {
    /// The file that it is about, where no diagnostic tells.
    file: Option<String>,
    message: String,
    diagnostics: Vec<Diagnostic>,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { file: None, message: message.into(), diagnostics: Vec::new() }
    }

    /// An error that is told by its diagnostics, of which there must be at least one.
    pub(crate) fn of(diagnostics: Vec<Diagnostic>) -> Self {
        let lines: Vec<String> =
            diagnostics.iter().take(limits::DRAWN_DIAGNOSTICS).map(ToString::to_string).collect();
        Self { file: None, message: lines.join("\n"), diagnostics }
    }

    pub(crate) fn about(path: &Path, message: impl fmt::Display) -> Self {
        Self {
            file: Some(escaped(&path.to_string_lossy()).into()),
            ..Self::new(message.to_string())
        }
    }

    /// What went wrong, without where.
    pub(crate) fn cause(&self) -> String {
        self.diagnostics.first().map_or(&*self.message, Diagnostic::message).into()
    }

    /// The faults in the source that caused it, if it is of that kind.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::of(vec![diagnostic])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(f, "{file}: ")?;
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
