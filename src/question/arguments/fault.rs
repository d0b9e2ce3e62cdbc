//! A fault in the text of a formula.

use std::ops::Range;
use std::path::Path;

use crate::source::Sources;
use crate::source::diagnostic::Diagnostic;
use crate::source::error::Error;
use crate::source::finding::Finding;

pub(crate) struct Fault {
    pub(crate) message: String,
    /// The bytes of the formula that it is about.
    range: Range<usize>,
}

impl Fault {
    pub(crate) fn new(range: Range<usize>, message: impl Into<String>) -> Self {
        Self { message: message.into(), range }
    }

    /// Draws the fault on the formula, as if that were a file.
    pub(crate) fn into_error(self, text: &str) -> Error {
        let mut sources = Sources::default();
        match sources.add(Path::new("formula"), text.into()) {
            // Decoding may change the text, and then the range does not fit it.
            Ok(file) if file.text == text => {
                let finding = Finding::syntax(file.span(self.range), self.message);
                Diagnostic::error(finding, sources.into()).into()
            }
            _ => Error::new(self.message),
        }
    }
}
