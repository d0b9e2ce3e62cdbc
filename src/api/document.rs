//! A file that has been read, and all that a program can do with it.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::Options;
use crate::lint::{self, Levels};
use crate::question::info::Info;
use crate::question::parse::Parser;
use crate::question::{
    self, Answer, Comparison, Effort, Inquiry, Question, Samples, Sampling, Saved, Semilinear,
    Simulator, Symbol, Verdict, Verification,
};
use crate::read::{EngineName, Format, Input};
use crate::report::description::Description;
use crate::report::export::{self, ExportFormat};
use crate::source::diagnostic::Diagnostic;
use crate::source::error::Error;
use crate::translate::System;

/// A grammar, a process system or a net.
///
/// A file with syntax errors still opens, so that [`check`](Self::check) can list them.
/// [`ask`](Self::ask) refuses it.
pub struct Document {
    input: Arc<Input>,
    timeout: Duration,
}

impl Document {
    pub(super) fn new(input: Input) -> Self {
        Self { input: input.into(), timeout: Effort::default().timeout }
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

    /// Gives each search on this document another limit than 20 seconds. Linear algorithms are
    /// never cut short.
    ///
    /// ```
    /// # use cfpn::{Document, Format, Question, Verdict};
    /// let grammar = Document::parse("S -> a S | b", Format::Cfg)?.with_timeout(std::time::Duration::ZERO);
    /// assert_eq!(grammar.ask(&Question::finite())?.verdict(), Verdict::No);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    #[must_use]
    pub fn with_timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// The format that it was read as.
    pub fn format(&self) -> Format {
        self.input.format
    }

    /// The engine that was named for it, or that its text calls for.
    pub fn engine(&self) -> Option<EngineName> {
        self.input.engine_name
    }

    /// Runs every lint at its default severity. The diagnostics are in the order of the source.
    ///
    /// # Errors
    ///
    /// If the document was opened with a start that it does not have.
    pub fn check(&self) -> Result<Vec<Diagnostic>, Error> {
        lint::check(&self.input, &Levels::default(), &self.effort())
    }

    /// Answers a question. A search that outlasts the [timeout](Self::with_timeout) ends
    /// in [`Verdict::Unknown`].
    ///
    /// # Errors
    ///
    /// If the document has syntax errors, lacks a name that the question uses, or is not of a kind
    /// that the question fits.
    pub fn ask(&self, question: &Question) -> Result<Answer, Error> {
        self.ask_within(question, self.timeout)
    }

    /// As [`Self::ask`], with another timeout for this one question.
    ///
    /// # Errors
    ///
    /// As for [`Self::ask`].
    pub fn ask_within(&self, question: &Question, timeout: Duration) -> Result<Answer, Error> {
        let effort = Effort { timeout, ..self.effort() };
        Answer::to(&question.0, &mut Inquiry::new(&self.input, &effort))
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

    /// [Compares](Question::compare) this document with another, each from its own start.
    ///
    /// ```
    /// # use cfpn::{Comparison, Document, Format, Side};
    /// let nested = Document::parse("S -> a S b | ε", Format::Cfg)?;
    /// let paired = Document::parse("S -> a b S | ε", Format::Cfg)?;
    /// let answer = nested.compare_with(&paired, Comparison::new().within())?;
    /// assert_eq!((answer.sentence(), answer.side()), (Some("a a b b"), Some(Side::Left)));
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If either has syntax errors, or the relation does not fit them.
    pub fn compare_with(&self, other: &Document, comparison: Comparison) -> Result<Answer, Error> {
        let question = Question::compare(comparison.between(&self.input, &other.input));
        let effort = self.effort();
        let mut inquiry = self.inquiry_beside(other, &effort);
        inquiry.start.clear();
        Answer::to(&question.0, &mut inquiry)
    }

    /// Do the two allow the same counts of terminals, or the same states?
    ///
    /// ```
    /// # use cfpn::{Document, Format, Verdict};
    /// let nested = Document::parse("S -> a S b | ε", Format::Cfg)?;
    /// let paired = Document::parse("S -> a b S | ε", Format::Cfg)?;
    /// assert_eq!(nested.equivalent_to(&paired)?.verdict(), Verdict::Yes);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If either has syntax errors.
    pub fn equivalent_to(&self, other: &Document) -> Result<Answer, Error> {
        self.ask_beside(other, &Question::equivalent(&other.input.main_file().path))
    }

    /// Does the other allow all the counts of terminals, or all the states, that this one does?
    ///
    /// ```
    /// # use cfpn::{Document, Format, Verdict};
    /// let few = Document::parse("S -> a | a a", Format::Cfg)?;
    /// let answer = few.included_in(&Document::parse("S -> a a S | a a", Format::Cfg)?)?;
    /// assert_eq!(answer.verdict(), Verdict::No);
    /// assert_eq!(answer.state().unwrap()["a"], 1);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If either has syntax errors.
    pub fn included_in(&self, other: &Document) -> Result<Answer, Error> {
        self.ask_beside(other, &Question::included(&other.input.main_file().path))
    }

    /// The grammar, prepared for any number of texts on any number of threads. The
    /// [timeout](Self::with_timeout) is for each text.
    ///
    /// ```
    /// # use cfpn::{Document, Format, Verdict};
    /// let grammar = Document::parse("S -> a S b | c", Format::Cfg)?;
    /// let parser = grammar.parser()?;
    /// std::thread::scope(|scope| {
    ///     scope.spawn(|| assert_eq!(parser.parse("a c b").verdict(), Verdict::Yes));
    ///     scope.spawn(|| assert_eq!(parser.parse("a b c").verdict(), Verdict::No));
    /// });
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the document has syntax errors, or is no grammar whose sentences have an order.
    pub fn parser(&self) -> Result<Parser<'_>, Error> {
        Parser::new(&self.input, &self.input.start, self.effort())
    }

    /// One row for each rule, action or place.
    ///
    /// ```
    /// # use cfpn::{Document, Format};
    /// let info = Document::parse("S -> A A b\nA -> a | ε", Format::Cfg)?.info()?;
    /// let rule = &info.variables()[0];
    /// assert_eq!((rule.name(), rule.is_nullable()), ("S", false));
    /// assert_eq!(rule.longest().unwrap(), 3);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the document has syntax errors.
    pub fn info(&self) -> Result<Info, Error> {
        Ok(Info::of(&self.system()?, &self.effort()))
    }

    /// As [`Self::info`], with [FIRST](crate::info::Variable::first) and
    /// [FOLLOW](crate::info::Variable::follow) in the row of each rule.
    ///
    /// ```
    /// # use cfpn::{Document, Format};
    /// let info = Document::parse("S -> A b\nA -> a | ε", Format::Cfg)?.first_and_follow()?;
    /// let rule = &info.variables()[1];
    /// assert_eq!(rule.first().unwrap(), ["a", "ε"]);
    /// assert_eq!(rule.follow().unwrap(), ["b"]);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the document has syntax errors, or is no grammar whose sentences have an order.
    pub fn first_and_follow(&self) -> Result<Info, Error> {
        Info::with_first_and_follow(&self.system()?, &self.effort())
    }

    /// As [`Self::first_and_follow`], with the row of one rule or token alone, which also has the
    /// [rules that use it](crate::info::Variable::used_by) and its
    /// [shortest text](crate::info::Variable::text).
    ///
    /// ```
    /// # use cfpn::{Document, Format};
    /// let info = Document::parse("S -> A b\nA -> a A | c", Format::Cfg)?.rule_info("A")?;
    /// let rule = &info.variables()[0];
    /// assert_eq!(rule.used_by().unwrap()[0].name(), "S");
    /// assert_eq!(rule.text(), Some("c"));
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Self::first_and_follow`], and if there is no such rule.
    pub fn rule_info(&self, rule: &str) -> Result<Info, Error> {
        Info::of_rule(&self.system()?, rule, &self.effort())
    }

    /// What an editor shows for the name at a line and a column, both counted from 1. There is
    /// nothing while the document has syntax errors.
    ///
    /// ```
    /// # use cfpn::{Document, Format};
    /// let rule = Document::parse("S -> A b\nA -> a | ε", Format::Cfg)?.describe(1, 6).unwrap();
    /// assert_eq!((rule.name(), rule.facts()[0].as_str()), ("A", "nullable: yes"));
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn describe(&self, line: usize, column: usize) -> Option<Description> {
        let symbol = Symbol::at_column(&self.input, line, column)?;
        Description::of(&self.input, symbol.meaning, &self.effort())
    }

    /// The net at its start, to be taken through its states one step at a time.
    ///
    /// # Errors
    ///
    /// If the document has syntax errors.
    pub fn simulator(&self) -> Result<Simulator<'_>, Error> {
        self.system().map(Simulator::new)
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
        question::sample(&self.input, sampling, &self.effort())
    }

    /// The counts of terminals that a grammar allows, or the reachable states of anything else.
    ///
    /// ```
    /// # use cfpn::{Document, Format};
    /// let counts = Document::parse("S -> a S b | c", Format::Cfg)?.semilinear()?;
    /// let [set] = counts.sets().unwrap() else { panic!("one linear set") };
    /// assert_eq!(set.to_string(), "c + (a b)*");
    /// assert_eq!(set.base()["c"], 1);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the document has syntax errors.
    pub fn semilinear(&self) -> Result<Semilinear, Error> {
        Semilinear::of(&self.input, &self.effort())
    }

    /// The net of the document, in another format or as a picture.
    ///
    /// ```
    /// # use cfpn::{Document, ExportFormat, Format};
    /// let clock = Document::parse("Clock = tick.Clock; init Clock;", Format::Bpp)?;
    /// assert!(clock.export(ExportFormat::Tina)?.contains("tr tick Clock -> Clock"));
    /// assert!(clock.assumptions()?.is_empty());
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the document has syntax errors. For [`ExportFormat::Aut`], also if it is a grammar, or has
    /// more states than can be listed within the timeout.
    pub fn export(&self, format: ExportFormat) -> Result<String, Error> {
        let (system, mut text) = (self.system()?, Vec::new());
        let write = export::prepare(&system, format, &self.effort())?;
        let write = write.map_err(|stop| self.input.error(stop))?;
        write(&mut text).map_err(|error| self.input.error(error))?;
        Ok(String::from_utf8_lossy(&text).into())
    }

    /// What is guessed or read approximately on the way to that net.
    ///
    /// # Errors
    ///
    /// If the document has syntax errors.
    pub fn assumptions(&self) -> Result<Vec<String>, Error> {
        Ok(self.system()?.assumptions_about_rules())
    }

    /// Whether the evidence in an answer, as [`Answer::to_json`] gives it,
    /// proves that answer of this document. It is [`Verdict::Unknown`] if there is no certificate.
    ///
    /// # Errors
    ///
    /// If the text is no answer, or the document has syntax errors.
    pub fn verify(&self, json: &str) -> Result<Verdict, Error> {
        Ok(self.verification(json)?.verdict())
    }

    /// As [`Self::verify`], with the reason, and the fields of the answer that were not checked.
    ///
    /// ```
    /// # use cfpn::{Document, Format, Question, Verdict};
    /// let grammar = Document::parse("S -> a a", Format::Cfg)?;
    /// let json = grammar.ask(&Question::empty())?.to_json();
    /// assert_eq!(grammar.verification(&json)?.unchecked(), ["method"]);
    /// let changed = Document::parse("S -> a a | a", Format::Cfg)?.verification(&json)?;
    /// assert_eq!(changed.verdict(), Verdict::No);
    /// assert!(changed.reason().unwrap().contains("shortest"));
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Self::verify`].
    pub fn verification(&self, json: &str) -> Result<Verification, Error> {
        Saved::new(json).map_err(Error::new)?.verify(Inquiry::new(&self.input, &self.effort()))
    }

    /// Asks with `other` as the second file, whatever path the question gives.
    fn ask_beside(&self, other: &Document, question: &Question) -> Result<Answer, Error> {
        Answer::to(&question.0, &mut self.inquiry_beside(other, &self.effort()))
    }

    fn inquiry_beside<'a>(&'a self, other: &'a Document, effort: &'a Effort) -> Inquiry<'a> {
        let mut inquiry = Inquiry::new(&self.input, effort);
        inquiry.open_other = Box::new(|_| Ok(other.input.clone()));
        inquiry
    }

    fn system(&self) -> Result<System<'_>, Error> {
        System::of(&self.input, Vec::new())
    }

    fn effort(&self) -> Effort {
        Effort { timeout: self.timeout, ..Effort::default() }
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
