//! A file that has been read, and all that a program can do with it.

use std::path::Path;
use std::time::Duration;

use super::Options;
use crate::lint::{self, Levels};
use crate::question::{
    self, Answer, Effort, Inquiry, Question, Samples, Sampling, Saved, Verdict, Verification,
};
use crate::read::{Format, Input};
use crate::source::diagnostic::Diagnostic;
use crate::source::error::Error;

/// A grammar, a process system or a net.
///
/// A file with syntax errors still opens, so that [`check`](Self::check) can list them.
/// [`ask`](Self::ask) refuses it.
pub struct Document {
    input: Input,
}

impl Document {
    pub(super) fn new(input: Input) -> Self {
        Self { input }
    }

    /// Reads a file, in the format that its extension and content show.
    ///
    /// # Errors
    ///
    /// As for [`Options::open`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Options::new().open(path)
    }

    /// Reads text.
    ///
    /// # Errors
    ///
    /// If it is too large, or holds a zero byte.
    pub fn parse(text: &str, format: Format) -> Result<Self, Error> {
        Options::new().format(format).parse("input", text)
    }

    /// Runs every lint at its default severity. The diagnostics are in the order of the source.
    ///
    /// # Errors
    ///
    /// If the document was opened with a start that it does not have.
    pub fn check(&self) -> Result<Vec<Diagnostic>, Error> {
        lint::check(&self.input, &Levels::default(), &Effort::default())
    }

    /// Answers a question. A search that takes more than 20 seconds ends in [`Verdict::Unknown`].
    ///
    /// # Errors
    ///
    /// If the document has syntax errors, lacks a name that the question uses, or is not of a kind
    /// that the question fits.
    pub fn ask(&self, question: &Question) -> Result<Answer, Error> {
        self.ask_within(question, Effort::default().timeout)
    }

    /// As [`Self::ask`], with another limit on searches. Linear algorithms are never cut short.
    ///
    /// # Errors
    ///
    /// As for [`Self::ask`].
    pub fn ask_within(&self, question: &Question, timeout: Duration) -> Result<Answer, Error> {
        let effort = Effort { timeout, ..Effort::default() };
        Answer::to(&question.0, &mut Inquiry::new(&self.input, &effort))
    }

    /// Sentences of a grammar.
    ///
    /// ```
    /// # use cfpn::{Document, Format, Sampling};
    /// let grammar = Document::parse("S -> a S b | c", Format::Cfg)?;
    /// assert_eq!(grammar.sample(&Sampling::shortest(2))?.sentences(), ["c", "a c b"]);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the document has syntax errors or is no grammar, or if the sample would have more than a
    /// million sentences, or ten million terminals in one.
    pub fn sample(&self, sampling: &Sampling) -> Result<Samples, Error> {
        question::sample(&self.input, sampling, &Effort::default())
    }

    /// As [`Self::ask`], with a limit on work in place of that on time, so that the answer does not
    /// depend on how fast or busy the machine is.
    ///
    /// A step is about one arc or one word of memory, and a second has some tens of millions. What
    /// a question takes may change between releases. Linear algorithms are never cut short.
    ///
    /// ```
    /// use cfpn::{Document, Format, Question, Verdict};
    ///
    /// let net = Document::parse("pl full (100000) tr pour full*2 -> empty", Format::Tina)?;
    /// let question = Question::reach("empty^50000");
    /// assert_eq!(net.ask_within_steps(&question, 1_000)?.verdict(), Verdict::Unknown);
    /// assert_eq!(net.ask_within_steps(&question, 10_000_000)?.verdict(), Verdict::Yes);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Self::ask`].
    pub fn ask_within_steps(&self, question: &Question, steps: u64) -> Result<Answer, Error> {
        let effort = Effort { timeout: Duration::MAX, steps, ..Effort::default() };
        Answer::to(&question.0, &mut Inquiry::new(&self.input, &effort))
    }

    /// Whether the evidence in an answer, as [`Answer::to_json`] gives it,
    /// proves that answer of this document. It is [`Verdict::Unknown`] if there is no certificate.
    ///
    /// # Errors
    ///
    /// If the text is no answer, or the document has syntax errors.
    pub fn verify(&self, json: &str) -> Result<Verdict, Error> {
        Ok(match Saved::new(json).map_err(Error::new)?.verify(&self.input, &Effort::default())? {
            Verification::Proved => Verdict::Yes,
            Verification::Refuted(_) => Verdict::No,
            Verification::Open(_) => Verdict::Unknown,
        })
    }
}

impl std::fmt::Debug for Document {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Document")
            .field("path", &self.input.main_file().path)
            .field("format", &self.input.format)
            .finish_non_exhaustive()
    }
}
