//! How a document is read.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::Document;
use crate::base::text::code;
use crate::read::{EngineName, Format, ReadOptions};
use crate::source::error::Error;

/// How to read a [`Document`], where the defaults will not do.
///
/// ```
/// let document = cfpn::Options::new().format(cfpn::Format::Cfg).start("B").parse("two.cfg", "A -> a A\nB -> b")?;
/// assert_eq!(document.ask(&cfpn::Question::empty())?.verdict(), cfpn::Verdict::No);
/// # Ok::<(), cfpn::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Options(ReadOptions);

impl Options {
    /// The format by the extension and then the content, and the file's own start.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the file as this format.
    #[must_use]
    pub fn format(mut self, format: Format) -> Self {
        self.0.format = Some(format);
        self
    }

    /// Reads and judges the file as this engine would, whatever a `cfpn: engine` comment says.
    /// A file in a format that the engine does not run will not open.
    ///
    /// ```
    /// use cfpn::{EngineName, Options};
    ///
    /// let text = r#"root ::= root "," "x" | "x""#;
    /// let check = |engine| Options::new().engine(engine).parse("list.gbnf", text)?.check();
    /// assert_eq!(check(EngineName::LlamaCpp)?[0].code(), "left-recursion");
    /// assert!(check(EngineName::Xgrammar)?.is_empty());
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    #[must_use]
    pub fn engine(mut self, engine: EngineName) -> Self {
        self.0.engine = Some(engine);
        self
    }

    /// Starts at this rule or process. Several rules are alternatives, and several processes run in parallel.
    #[must_use]
    pub fn start(mut self, name: impl Into<String>) -> Self {
        self.0.start.push(name.into());
        self
    }

    /// Adds a file of more rules, or a folder in which to look for imports.
    #[must_use]
    pub fn with(mut self, path: impl Into<PathBuf>) -> Self {
        self.0.with.push(path.into());
        self
    }

    /// Reads a file.
    ///
    /// # Errors
    ///
    /// If it is missing, too large or not text, or if its format cannot be told.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Document, Error> {
        self.0.open(path).map(Document::new)
    }

    /// Reads text as if it were the file at `path`.
    ///
    /// # Errors
    ///
    /// As for [`Self::open`].
    pub fn parse(
        &self,
        path: impl AsRef<Path>,
        text: impl Into<Vec<u8>>,
    ) -> Result<Document, Error> {
        self.0.parse(path, text).map(Document::new)
    }
}

/// Takes a [name](Format::name).
///
/// ```
/// assert_eq!("tree-sitter".parse::<cfpn::Format>()?, cfpn::Format::TreeSitter);
/// # Ok::<(), cfpn::Error>(())
/// ```
impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::named(name).ok_or_else(|| Error::new(format!("there is no format {}", code(name))))
    }
}

/// Takes a [name](EngineName::name).
impl FromStr for EngineName {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::named(name).map_err(Error::new)
    }
}
