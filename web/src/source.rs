//! The text of an editor, with how it is to be read.

use std::time::Duration;

use cfpn::{Document, Error, Format, Options};
use serde::Deserialize;

/// An empty `format`, `engine` or `start` leaves the choice to the library.
#[derive(Deserialize)]
pub(crate) struct Source {
    pub(crate) name: String,
    text: String,
    format: String,
    engine: String,
    /// Names, with a comma between two.
    start: String,
}

/// The library claims a file for these only on strong evidence, since it may meet any file in a
/// folder. A text in the editor is surely meant, so it is enough that it has no syntax error.
const HARD_TO_TELL: [Format; 4] = [Format::Pest, Format::Lark, Format::Abnf, Format::Ebnf];

impl Source {
    pub(crate) fn starts(&self) -> impl Iterator<Item = &str> {
        self.start.split(',').map(str::trim).filter(|name| !name.is_empty())
    }

    pub(crate) fn open(&self, timeout: Duration) -> Result<Document, Error> {
        let mut options = Options::new();
        if !self.format.is_empty() {
            options = options.format(self.format.parse()?);
        }
        if !self.engine.is_empty() {
            options = options.engine(self.engine.parse()?);
        }
        let read =
            |options| self.starts().fold(options, Options::start).parse(&self.name, &*self.text);
        let document = read(options.clone()).or_else(|error| {
            // An engine tells the format where nothing else does, so the error is another then.
            let is_open = self.format.is_empty() && self.engine.is_empty();
            let mut candidates = HARD_TO_TELL.into_iter().filter(|_| is_open);
            let format = candidates.find(|&format| self.is_faultless_as(format));
            format.map_or(Err(error), |format| read(options.format(format)))
        })?;
        Ok(document.with_timeout(timeout))
    }

    fn is_faultless_as(&self, format: Format) -> bool {
        Document::parse(&self.text, format).is_ok_and(|document| document.assumptions().is_ok())
    }
}
