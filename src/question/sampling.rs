//! Which sentences to sample, and those that were found.

use schemars::JsonSchema;
use serde::Serialize;

use crate::source::error::Error;

/// Which sentences [`Document::sample`](crate::Document::sample) is to find.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sampling {
    pub(super) count: usize,
    pub(super) max_length: u64,
    pub(super) choice: Choice,
    pub(super) as_text: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Choice {
    Shortest,
    /// With its seed.
    Random(u64),
    Covering,
}

impl Sampling {
    pub(crate) const MOST_SENTENCES: u32 = 1_000_000;
    pub(crate) const MOST_TERMINALS: u64 = 10_000_000;

    /// The first so many sentences, by length and then by the alphabet, of up to 1,000 terminals.
    pub fn shortest(count: usize) -> Self {
        Self { count, max_length: 1000, choice: Choice::Shortest, as_text: false }
    }

    /// So many random sentences of up to 60 terminals. One seed always gives the same.
    pub fn random(count: usize, seed: u64) -> Self {
        Self { count, max_length: 60, choice: Choice::Random(seed), as_text: false }
    }

    /// A few sentences that use every alternative between them, but no more than `most`.
    pub fn covering(most: usize) -> Self {
        Self { choice: Choice::Covering, ..Self::shortest(most) }
    }

    /// Gives texts that the grammar's engine accepts, with their tokens spelt out and separated.
    ///
    /// ```
    /// # use cfpn::{Document, Format, Sampling};
    /// let grammar = "grammar G; s : 'go' N+ EOF ; N : [1-9] ; GAP : ' ' -> skip ;";
    /// let samples = Document::parse(grammar, Format::Antlr)?.sample(&Sampling::shortest(2).text())?;
    /// assert_eq!(samples.sentences(), ["go 1", "go 1 1"]);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    #[must_use]
    pub fn text(self) -> Self {
        Self { as_text: true, ..self }
    }

    /// Allows up to so many terminals in a sentence.
    #[must_use]
    pub fn max_length(self, max_length: u64) -> Self {
        Self { max_length, ..self }
    }

    pub(super) fn within_limits(&self) -> Result<Self, Error> {
        let (sentences, terminals) = (Self::MOST_SENTENCES, Self::MOST_TERMINALS);
        if self.count > sentences as usize || self.max_length > terminals {
            let message =
                format!("a sample has at most {sentences} sentences of {terminals} terminals");
            return Err(Error::new(message));
        }
        Ok(self.clone())
    }
}

/// Sentences of a grammar.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Samples {
    pub(super) version: u32,
    /// Each as its characters, or as its tokens with a space between two.
    pub(crate) sentences: Vec<String>,
    /// Why there are fewer than were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) reason: Option<String>,
    /// Whether that is because the search was cut short.
    pub(crate) stopped: bool,
    pub(crate) assumptions: Vec<String>,
}

impl Samples {
    /// Each sentence as its characters, or as its tokens with a space between two.
    pub fn sentences(&self) -> &[String] {
        &self.sentences
    }

    /// Why there are fewer than were asked for, in words that may change between releases.
    pub fn reason(&self) -> Option<&str> {
        self.reason.as_deref()
    }

    /// Whether the search ran out of time or memory.
    pub fn was_cut_short(&self) -> bool {
        self.stopped
    }

    /// What was guessed or read approximately on the way to these.
    pub fn assumptions(&self) -> &[String] {
        &self.assumptions
    }
}
