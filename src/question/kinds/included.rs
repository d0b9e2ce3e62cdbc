//! `included`: the second file allows all that the first does.

use std::path::PathBuf;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Query, Question};
use crate::question::ask::{Ask, Doubt, NetQuestion};
use crate::question::counts::{Relation, compare};
use crate::question::evidence::Claims;
use crate::question::inquiry::Inquiry;
use crate::question::outcome::Outcome;
use crate::source::error::Error;

#[derive(Clone, Debug, PartialEq, Eq, clap::Args, Serialize, Deserialize, JsonSchema)]
#[schemars(inline)]
pub(crate) struct Included {
    /// The file that should allow at least as much
    other: PathBuf,
}

impl Question {
    /// Does the file at this path allow all that the document does?
    /// For a second document that is open, see
    /// [`Document::included_in`](crate::Document::included_in).
    ///
    /// ```
    /// # use cfpn::{Document, Question, Verdict};
    /// let nested = Document::open("examples/nested.cfg")?;
    /// let answer = nested.ask(&Question::included("examples/paired.cfg"))?;
    /// assert_eq!(answer.verdict(), Verdict::Yes);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn included(other: impl Into<PathBuf>) -> Self {
        Self(Query::Included(Included { other: other.into() }))
    }
}

impl Ask for Included {
    fn answer(&self, inquiry: &mut Inquiry<'_>) -> Result<Outcome, Error> {
        compare(inquiry, &self.other, Relation::Included)
    }

    fn confirm(&self, _: &mut Inquiry<'_>, _: bool, _: &Claims) -> Result<Outcome, Doubt> {
        Err(Doubt::Refuted("no certificate settles a comparison".into()))
    }

    fn as_net_question(&self) -> Option<&dyn NetQuestion> {
        None
    }
}
