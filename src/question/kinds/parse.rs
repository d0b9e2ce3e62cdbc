//! `parse`: each text matches the grammar.

use std::path::PathBuf;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize, Serializer};

use super::{Query, Question, strings};
use crate::base::count::so_many;
use crate::base::text::listed;
use crate::question::ask::{Ask, Doubt, NetQuestion};
use crate::question::evidence::Claims;
use crate::question::inquiry::Inquiry;
use crate::question::narrate::Narration;
use crate::question::outcome::Outcome;
use crate::question::parse::{Detail, Parsed};
use crate::question::verdict::Verdict;
use crate::source::error::Error;

#[derive(Clone, Debug, Default, PartialEq, Eq, clap::Args, Serialize, Deserialize, JsonSchema)]
#[schemars(inline)]
pub(crate) struct Parse {
    /// Files, folders, or - for standard input
    #[arg(value_name = "INPUT", required_unless_present = "texts")]
    #[serde(serialize_with = "as_shown")]
    inputs: Vec<PathBuf>,
    /// A text, in place of a file
    #[arg(long = "text", value_name = "TEXT", allow_hyphen_values = true)]
    texts: Vec<String>,
    /// List the tokens of each input
    #[arg(long)]
    tokens: bool,
    /// Show the tree of each accepted input
    #[arg(long)]
    pub(crate) tree: bool,
    /// Report the rules and alternatives that no accepted input uses
    #[arg(long)]
    coverage: bool,
}

/// The name of a file need not be UTF-8.
fn as_shown<S: Serializer>(paths: &[PathBuf], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(paths.iter().map(|path| path.to_string_lossy()))
}

impl Question {
    /// Does each of these texts match the grammar? For more control, see
    /// [`Document::parser`](crate::Document::parser).
    ///
    /// ```
    /// # use cfpn::{Document, Format, Question, Verdict};
    /// let grammar = Document::parse("S -> a S b | c", Format::Cfg)?;
    /// assert_eq!(grammar.ask(&Question::parse_texts(["c", "a c b"]))?.verdict(), Verdict::Yes);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn parse_texts(texts: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self(Query::Parse(Parse { texts: strings(texts), ..Parse::default() }))
    }

    /// Does each of these files, and each file in these folders, match the grammar? They are
    /// parsed on all cores. Of several, one that cannot be read has an
    /// [error](crate::parse::Parsed::error).
    ///
    /// ```
    /// # use cfpn::{Document, Question, Verdict};
    /// let grammar = Document::open("examples/Query.g4")?;
    /// assert_eq!(grammar.ask(&Question::parse_files(["examples/queries"]))?.inputs().len(), 3);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn parse_files(paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        let inputs = paths.into_iter().map(Into::into).collect();
        Self(Query::Parse(Parse { inputs, ..Parse::default() }))
    }
}

impl Ask for Parse {
    fn answer(&self, inquiry: &mut Inquiry<'_>) -> Result<Outcome, Error> {
        let parser = inquiry.parser()?;
        let origins = inquiry.access.origins(&inquiry.input.sources, &self.inputs, &self.texts);
        let detail = Detail { tokens: self.tokens, tree: self.tree };
        let (inputs, coverage) = parser.parse_all(origins, detail, self.coverage);
        let mut narration = Narration::default();
        let mut other_sources = None;
        match &inputs[..] {
            [] => return Err(Error::new("there is no input to parse")),
            [only] => {
                if let Some(error) = only.failure() {
                    return Err(error);
                }
                narration.summary = only.summary().into();
                narration.labels = only.labels().cloned().collect();
                narration.notes.clone_from(&only.diagnostic.finding.notes);
                other_sources = Some(only.diagnostic.sources.clone());
            }
            several => narration.summary = tally(several),
        }
        let verdict = Verdict::of_all(inputs.iter().map(Parsed::verdict), true);
        narration.claims.evidence.inputs = inputs;
        narration.claims.evidence.coverage = coverage;
        let assumptions = parser.assumptions().to_vec();
        Ok(Outcome { verdict, method: None, narration, assumptions, other_sources })
    }

    fn confirm(&self, _: &mut Inquiry<'_>, _: bool, _: &Claims) -> Result<Outcome, Doubt> {
        Err(Doubt::Refuted("no certificate settles a parse".into()))
    }

    fn as_net_question(&self) -> Option<&dyn NetQuestion> {
        None
    }
}

/// "of 5 inputs, 3 are accepted and 2 are rejected".
fn tally(inputs: &[Parsed]) -> String {
    let state = |input: &Parsed| match input.verdict() {
        Verdict::Yes => "accepted",
        Verdict::No => "rejected",
        Verdict::Unknown if input.error().is_some() => "unreadable",
        Verdict::Unknown => "undecided",
    };
    let phrase = |word| match inputs.iter().filter(|input| state(input) == word).count() {
        0 => None,
        1 => Some(format!("1 is {word}")),
        all if all == inputs.len() => Some(format!("all are {word}")),
        some => Some(format!("{some} are {word}")),
    };
    let phrases = ["accepted", "rejected", "undecided", "unreadable"].map(phrase);
    let total = so_many(inputs.len(), "input");
    format!("of {total}, {}", listed(phrases.into_iter().flatten(), "and"))
}
