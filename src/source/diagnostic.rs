//! A finding with its severity and its place in a file.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::base::text::escaped;
use crate::source::finding::{Finding, Label};
pub use crate::source::severity::Severity;
use crate::source::{Sources, Span};

/// A stretch of a file. Lines and columns start at 1, columns count characters, and the end is
/// just past the stretch.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Location {
    pub(crate) file: String,
    pub(crate) line: usize,
    pub(crate) column: usize,
    pub(crate) end_line: usize,
    pub(crate) end_column: usize,
}

impl Location {
    pub(crate) fn of(sources: &Sources, span: Span) -> Self {
        let span = sources.as_saved(span);
        let file = sources.file_of(span);
        let range = file.range(span);
        let (line, column) = file.position(range.start);
        let (end_line, end_column) = file.position(range.end.min(file.text.len()));
        Self { file: file.path.to_string_lossy().into(), line, column, end_line, end_column }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", escaped(&self.file), self.line, self.column)
    }
}

/// A remark on a piece of the source.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
pub(crate) struct Remark {
    pub(crate) message: String,
    #[serde(flatten)]
    pub(crate) location: Location,
}

impl Remark {
    pub(crate) fn of(sources: &Sources, label: &Label) -> Self {
        Self { message: label.text.clone(), location: Location::of(sources, label.span) }
    }
}

/// Something that [`Document::check`](crate::Document::check) found. It displays as one line.
#[derive(Clone)]
pub struct Diagnostic {
    pub(crate) finding: Finding,
    pub(crate) severity: Severity,
    pub(crate) sources: Arc<Sources>,
}

impl Diagnostic {
    pub(crate) fn error(finding: Finding, sources: Arc<Sources>) -> Self {
        Self { finding, severity: Severity::Error, sources }
    }

    /// The name of the lint, such as `unproductive`.
    pub fn code(&self) -> &str {
        self.finding.code.name()
    }

    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The rule, process or action concerned.
    pub fn subject(&self) -> Option<&str> {
        self.finding.subject.as_deref()
    }

    /// What is wrong, in words that may change between releases.
    pub fn message(&self) -> &str {
        &self.finding.message
    }

    /// The file that it is in, which may be one that the document imports.
    pub fn file(&self) -> &Path {
        &self.sources.file_of(self.sources.as_saved(self.finding.primary.span)).path
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.location().line
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> usize {
        self.location().column
    }

    pub(crate) fn location(&self) -> Location {
        Location::of(&self.sources, self.finding.primary.span)
    }
}

impl PartialEq for Diagnostic {
    fn eq(&self, other: &Self) -> bool {
        (&self.finding, self.severity, self.location())
            == (&other.finding, other.severity, other.location())
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let message = escaped(self.message());
        write!(f, "{}: {}[{}]: {message}", self.location(), self.severity, self.code())
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Diagnostic({self})")
    }
}
