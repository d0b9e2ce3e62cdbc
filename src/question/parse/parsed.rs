//! What came of one text, as a program sees it. These types are part of the JSON format.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

use schemars::JsonSchema;
use serde::{Serialize, Serializer};

use super::bytes::Bytes;
use super::outline::Node;
use crate::question::verdict::Verdict;
use crate::source::diagnostic::{Diagnostic, Remark};
use crate::source::error::Error;
use crate::source::finding::Label;

/// The verdict on one text. It displays as the `cfpn` command shows it.
///
/// ```
/// # use cfpn::{Document, Format, Verdict};
/// let grammar = Document::parse("S -> a S b | c", Format::Cfg)?;
/// let parsed = grammar.parser()?.parse("a c");
/// assert_eq!(parsed.verdict(), Verdict::No);
/// assert_eq!(parsed.summary(), "the text ends, where b is needed");
/// # Ok::<(), cfpn::Error>(())
/// ```
#[derive(Clone, PartialEq, Serialize, JsonSchema)]
#[schemars(description = "The verdict on one text.")]
pub struct Parsed {
    /// The path of the file, or `text`, `text#2` or `<stdin>`.
    #[serde(serialize_with = "as_shown")]
    pub(super) input: PathBuf,
    pub(super) answer: Verdict,
    /// The verdict in one line, for people.
    pub(super) summary: String,
    /// Why the input could not be read.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) error: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) rejection: Option<Mismatch>,
    /// The pieces of the text and of the grammar that the verdict is about.
    pub(super) locations: Vec<Remark>,
    /// With `--tokens`, as far as the text was read.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) tokens: Option<Vec<Lexeme>>,
    /// With `--tree`, the nodes of an accepted text, each before its children.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) tree: Option<Vec<Node>>,
    /// The summary, with its labels and notes.
    #[serde(skip)]
    pub(crate) diagnostic: Diagnostic,
}

/// The name of a file need not be UTF-8.
fn as_shown<S: Serializer>(path: &Path, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&path.display())
}

impl Parsed {
    /// The path of the file, or a name such as `text`.
    pub fn input(&self) -> &Path {
        &self.input
    }

    /// Yes if the whole text is accepted. It is unknown if that rests on code, or a limit was reached.
    pub fn verdict(&self) -> Verdict {
        self.answer
    }

    /// The verdict in one line, in words that may change between releases.
    pub fn summary(&self) -> &str {
        &self.summary
    }

    /// Why a file could not be read. Its verdict is then unknown.
    pub fn error(&self) -> Option<&str> {
        self.error.as_deref()
    }

    /// Where and why the text is rejected.
    pub fn rejection(&self) -> Option<&Mismatch> {
        self.rejection.as_ref()
    }

    /// The tokens as far as the text was read, if they were [asked for](super::Parser::with_tokens).
    /// A grammar over characters has none.
    pub fn tokens(&self) -> Option<&[Lexeme]> {
        self.tokens.as_deref()
    }

    /// The nodes of an accepted text, each before its children, if they were
    /// [asked for](super::Parser::with_tree).
    pub fn tree(&self) -> Option<&[Node]> {
        self.tree.as_deref()
    }

    /// The [error](Self::error), with the name of the input.
    pub(crate) fn failure(&self) -> Option<Error> {
        Some(Error::about(&self.input, self.error()?))
    }

    /// The name of the input, with the line and the column of its rejection.
    pub(crate) fn place(&self) -> String {
        let name = self.input.display();
        match &self.rejection {
            Some(Mismatch { line, column, .. }) => format!("{name}:{line}:{column}"),
            None => name.to_string(),
        }
    }

    /// The first is the main one.
    pub(crate) fn labels(&self) -> impl Iterator<Item = &Label> {
        let finding = &self.diagnostic.finding;
        [&finding.primary].into_iter().chain(&finding.related).take(self.locations.len())
    }
}

impl fmt::Debug for Parsed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Parsed({}: {})", self.answer, self.summary)
    }
}

/// The furthest point that a rejected text gets to.
///
/// ```
/// # use cfpn::{Document, Format, parse::Blame};
/// let grammar = Document::parse("S -> a S b | c", Format::Cfg)?;
/// let parsed = grammar.parser()?.parse("a\na b");
/// let mismatch = parsed.rejection().unwrap();
/// assert_eq!((mismatch.range(), mismatch.line(), mismatch.column()), (4..5, 2, 3));
/// assert_eq!(mismatch.expected(), ["a", "c"]);
/// assert_eq!(mismatch.cause(), Blame::Syntax);
/// # Ok::<(), cfpn::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[schemars(description = "The furthest point that a rejected text gets to.")]
pub struct Mismatch {
    #[serde(flatten)]
    pub(super) bytes: Bytes,
    pub(super) line: usize,
    pub(super) column: usize,
    /// What could stand there, in the words of the grammar.
    pub(super) expected: Vec<String>,
    pub(super) cause: Blame,
}

impl Mismatch {
    /// The bytes of the token or character that does not fit. It is empty at the end of the text.
    pub fn range(&self) -> Range<usize> {
        self.bytes.range()
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// What could stand there, in the words of the grammar. They may change between releases.
    pub fn expected(&self) -> &[String] {
        &self.expected
    }

    /// What is to blame.
    pub fn cause(&self) -> Blame {
        self.cause
    }
}

/// What a text is rejected by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Blame {
    /// The rules have no sentence that goes on so.
    Syntax,
    /// The lexer makes no token there, or not the one that is needed.
    Lexer,
    /// An exception `A - B` rules it out.
    Exception,
    /// An ordered choice or a repetition has taken something else for good.
    Order,
    /// The rules derive it, and the parser loses it to a conflict.
    Conflict,
}

/// A token of a text.
///
/// ```
/// # use cfpn::{Document, Format};
/// let grammar = Document::parse("grammar G; s : WORD+ ; WORD : [a-z]+ ; GAP : ' ' -> skip ;", Format::Antlr)?;
/// let parsed = grammar.parser()?.with_tokens().parse("to be");
/// let [_, gap, be] = parsed.tokens().unwrap() else { panic!("three tokens") };
/// assert_eq!((be.name(), be.text(), be.range()), ("WORD", "be", 3..5));
/// assert!(gap.is_hidden());
/// # Ok::<(), cfpn::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[schemars(description = "A token of a text.")]
pub struct Lexeme {
    /// Its name in the grammar, or its text in quotes if it has none.
    pub(super) name: String,
    pub(super) text: String,
    #[serde(flatten)]
    pub(super) bytes: Bytes,
    pub(super) line: usize,
    pub(super) column: usize,
    /// Whether it is skipped, or on a channel that the parser does not see.
    pub(super) hidden: bool,
}

impl Lexeme {
    /// Its name in the grammar, or its text in quotes if it has none.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it matches.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Its bytes in the text.
    pub fn range(&self) -> Range<usize> {
        self.bytes.range()
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// Whether it is skipped, or on a channel that the parser does not see.
    pub fn is_hidden(&self) -> bool {
        self.hidden
    }
}
