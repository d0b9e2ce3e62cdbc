//! A grammar that is prepared once, and retells what its recogniser finds in each text.

use std::borrow::Cow;
use std::fmt;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use super::bytes::Bytes;
use super::coverage::{Coverage, Usage};
use super::explain::Explainer;
use super::inputs::Origin;
use super::outline::outline;
use super::parsed::{Lexeme, Parsed};
use super::reading::{Detail, Fate, Reading, Token};
use super::vocabulary::Vocabulary;
use super::{Recogniser, prepare};
use crate::base::budget::Stop;
use crate::base::text::{code, listed, quoted};
use crate::base::{limits, parallel};
use crate::model::SymbolId;
use crate::question::effort::Effort;
use crate::question::verdict::Verdict;
use crate::read::Input;
use crate::source::diagnostic::{Diagnostic, Remark, Severity};
use crate::source::error::Error;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;
use crate::source::{SourceError, SourceFile, Sources, Span};
use crate::translate::{SourceMap, System};

/// Steps for each byte of a text, or node of a grammar, that the timeout never cuts short.
const FREE_STEPS: usize = 32;

/// A grammar that reads texts as its own engine would. [`Document::parser`](crate::Document::parser)
/// makes one, which threads can share.
///
/// ```
/// # use cfpn::{Document, Format, Verdict};
/// let grammar = Document::parse("date = 4DIGIT \"-\" 2DIGIT\n", Format::Abnf)?;
/// let parser = grammar.parser()?;
/// assert_eq!(parser.parse("2026-12").verdict(), Verdict::Yes);
/// assert_eq!(parser.parse("26-12").rejection().unwrap().expected(), ["DIGIT"]);
/// # Ok::<(), cfpn::Error>(())
/// ```
pub struct Parser<'a> {
    input: &'a Input,
    starts: Vec<SymbolId>,
    /// If preparing it was cut short, every verdict is unknown.
    recogniser: Result<Box<dyn Recogniser + 'a>, Stop>,
    vocabulary: Vocabulary<'a>,
    assumptions: Vec<String>,
    effort: Effort,
    detail: Detail,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(input: &'a Input, start: &[String], effort: Effort) -> Result<Self, Error> {
        let system = System::starting_at(input, start, Vec::new())?;
        let map = match &system.map {
            _ if input.engine().commutative => {
                return Err(input.error("its sentences have no order to parse; try `member`"));
            }
            SourceMap::Grammar(map) => map,
            SourceMap::Process(_) | SourceMap::Net(_) => {
                return Err(input.error("`parse` is for grammars; try `fireable` or `reach`"));
            }
        };
        let budget = effort.budget(map.grammar.expr_count().saturating_mul(FREE_STEPS));
        Ok(Self {
            input,
            starts: map.start.clone(),
            recogniser: prepare(map.grammar, input.engine(), &map.start, &budget),
            vocabulary: Vocabulary::new(map.grammar, &input.sources, map.counts_characters()),
            assumptions: system.assumptions_about_parsing(),
            effort,
            detail: Detail::default(),
        })
    }

    /// Keeps the [tokens](Parsed::tokens) of each text. [`Lexeme`] has an example.
    #[must_use]
    pub fn with_tokens(mut self) -> Self {
        self.detail.tokens = true;
        self
    }

    /// Keeps the [tree](Parsed::tree) of each accepted text. [`Node`](super::Node) has an example.
    #[must_use]
    pub fn with_tree(mut self) -> Self {
        self.detail.tree = true;
        self
    }

    /// Whether the text, as a whole, is accepted.
    pub fn parse(&self, text: &str) -> Parsed {
        self.parse_one(Path::new("text"), text.into(), self.detail, None)
    }

    /// What those of the texts that are accepted use of the grammar.
    pub fn coverage(&self, texts: impl IntoIterator<Item = impl AsRef<str>>) -> Coverage {
        let mut usage = Usage::new(self.vocabulary.grammar);
        for text in texts {
            let reading = self.read(text.as_ref(), Detail { tokens: false, tree: true });
            if let Ok(Reading { fate: Fate::Accepted(Some(tree)), .. }) = reading {
                usage.add(&tree);
            }
        }
        usage.coverage(&self.starts, &self.input.sources)
    }

    /// What was guessed about the grammar, such as its start.
    pub fn assumptions(&self) -> &[String] {
        &self.assumptions
    }

    /// For a caller with a budget of its own.
    pub(crate) fn recogniser(&self) -> Result<&dyn Recogniser, Stop> {
        self.recogniser.as_deref().map(|own| own as _).map_err(Stop::clone)
    }

    /// Reads and parses the inputs, on all cores.
    pub(crate) fn parse_all(
        &self,
        origins: Vec<Origin>,
        detail: Detail,
        wants_coverage: bool,
    ) -> (Vec<Parsed>, Option<Coverage>) {
        let usage = wants_coverage.then(|| Mutex::new(Usage::new(self.vocabulary.grammar)));
        let parse = |origin: Origin| match origin.read(&*self.input.sources.store) {
            (name, Ok(text)) => self.parse_one(&name, text.into(), detail, usage.as_ref()),
            (name, Err(cause)) => self.unreadable(&name, cause),
        };
        let (total, done) = (origins.len(), AtomicUsize::new(0));
        let parse_and_count = |origin| {
            let parsed = parse(origin);
            if let Some(progress) = &self.effort.progress {
                let done = done.fetch_add(1, Ordering::Relaxed) + 1;
                progress(Some(format!("({done} of {total} inputs)")));
            }
            parsed
        };
        let inputs = match total {
            1 => origins.into_iter().map(parse).collect(),
            _ => parallel::map(origins.into_iter(), parse_and_count),
        };
        let usage = usage.and_then(|usage| usage.into_inner().ok());
        (inputs, usage.map(|usage| usage.coverage(&self.starts, &self.input.sources)))
    }

    fn read(&self, text: &str, detail: Detail) -> Result<Reading, Stop> {
        if text.len() > limits::FILE_BYTES {
            return Err(Stop::Beyond(SourceError::TooLarge.to_string()));
        }
        let budget = self.effort.budget((text.len() + 1).saturating_mul(FREE_STEPS));
        self.recogniser()?.read(text, detail, &budget)
    }

    fn parse_one(
        &self,
        name: &Path,
        text: Cow<'_, str>,
        detail: Detail,
        usage: Option<&Mutex<Usage<'_>>>,
    ) -> Parsed {
        let needed = Detail { tree: detail.tree || usage.is_some(), ..detail };
        let Reading { fate, tokens } = match self.read(&text, needed) {
            Ok(reading) => reading,
            Err(stop) => return self.stopped(name, &stop),
        };
        let mut sources = Sources::clone(&self.input.sources);
        let text = match sources.add_verbatim(name, text.into_owned()) {
            Ok(text) => text,
            Err(error) => return self.unreadable(name, error.to_string()),
        };
        let explainer = Explainer { vocabulary: &self.vocabulary, text: &text };
        let mut parsed = match fate {
            Fate::Accepted(tree) => {
                if let (Some(tree), Some(Ok(mut usage))) = (&tree, usage.map(Mutex::lock)) {
                    usage.add(tree);
                }
                let tree = tree.filter(|_| detail.tree);
                let tree = tree.map(|tree| outline(&tree, &text.text, &self.vocabulary));
                Parsed { tree, ..self.unlocated(name, Verdict::Yes, self.acceptance()) }
            }
            Fate::Rejected(rejection) => {
                let (finding, mismatch) = explainer.rejection(&rejection);
                Parsed { rejection: Some(mismatch), ..located(name, Verdict::No, finding, sources) }
            }
            Fate::Open(obstacle) => {
                located(name, Verdict::Unknown, explainer.obstacle(obstacle), sources)
            }
        };
        parsed.tokens =
            detail.tokens.then(|| tokens.iter().map(|token| self.lexeme(token, &text)).collect());
        parsed
    }

    fn lexeme(&self, token: &Token, file: &SourceFile) -> Lexeme {
        let bytes = Bytes::of(&token.range);
        let text = &file.text[bytes.range()];
        let (line, column) = file.position(bytes.range().start);
        let name = token.symbol.map_or_else(|| quoted(text), |own| self.vocabulary.name(own));
        Lexeme { name, text: text.into(), bytes, line, column, hidden: token.is_hidden }
    }

    fn acceptance(&self) -> String {
        let names = self.starts.iter().map(|&start| code(self.vocabulary.grammar.name(start)));
        format!("the text matches {}", listed(names, "or"))
    }

    fn stopped(&self, name: &Path, stop: &Stop) -> Parsed {
        let mut parsed = self.unlocated(name, Verdict::Unknown, stop.to_string());
        if *stop == Stop::Time {
            parsed
                .diagnostic
                .finding
                .notes
                .push("help: allow more with `--timeout SECONDS`".into());
        }
        parsed
    }

    fn unreadable(&self, name: &Path, cause: String) -> Parsed {
        Parsed { error: Some(cause.clone()), ..self.unlocated(name, Verdict::Unknown, cause) }
    }

    /// A verdict that points at nothing, so that the text need not be kept.
    fn unlocated(&self, name: &Path, verdict: Verdict, summary: String) -> Parsed {
        let finding = Finding::new(LintCode::ANSWER, Span::default(), summary);
        parsed(name, verdict, finding, self.input.sources.clone())
    }
}

/// A verdict whose labels are on the text and the grammar, both of which are among the `sources`.
fn located(name: &Path, verdict: Verdict, finding: Finding, sources: Sources) -> Parsed {
    let labels = [&finding.primary].into_iter().chain(&finding.related);
    let locations = labels.map(|label| Remark::of(&sources, label)).collect();
    Parsed { locations, ..parsed(name, verdict, finding, sources.into()) }
}

fn parsed(name: &Path, verdict: Verdict, finding: Finding, sources: Arc<Sources>) -> Parsed {
    let severity = if verdict == Verdict::Unknown { Severity::Warning } else { Severity::Note };
    Parsed {
        input: name.into(),
        answer: verdict,
        summary: finding.message.clone(),
        error: None,
        rejection: None,
        locations: Vec::new(),
        tokens: None,
        tree: None,
        diagnostic: Diagnostic { finding, severity, sources },
    }
}

impl fmt::Debug for Parser<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser").field("path", &self.input.main_file().path).finish_non_exhaustive()
    }
}
