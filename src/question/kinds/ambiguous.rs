//! `ambiguous`: some sentence has two derivations that precedence does not rank.

use super::{Query, Question};
use crate::question::ambiguity::Ambiguity;
use crate::question::ask::{Ask, Doubt, NetQuestion};
use crate::question::evidence::Claims;
use crate::question::inquiry::Inquiry;
use crate::question::outcome::Outcome;
use crate::source::error::Error;

pub(crate) struct Ambiguous;

impl Question {
    /// Does some sentence have two derivations that precedence does not rank? A yes has that
    /// [sentence](crate::Answer::sentence) and both [trees](crate::Answer::trees).
    ///
    /// ```
    /// # use cfpn::{Document, Format, Question, Verdict};
    /// let sums = Document::parse("E -> E + E | id", Format::Cfg)?;
    /// assert_eq!(sums.ask(&Question::ambiguous())?.sentence(), Some("id + id + id"));
    /// let palindromes = Document::parse("S -> a S a | b S b | a | b", Format::Cfg)?;
    /// assert_eq!(palindromes.ask(&Question::ambiguous())?.verdict(), Verdict::No);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn ambiguous() -> Self {
        Self(Query::Ambiguous)
    }
}

impl Ask for Ambiguous {
    fn answer(&self, inquiry: &mut Inquiry<'_>) -> Result<Outcome, Error> {
        let translation = inquiry.translation(Vec::new())?;
        let ambiguity = Ambiguity::of(&translation.system)?;
        Ok(ambiguity.answer(&inquiry.effort.budget(ambiguity.linear_steps())))
    }

    fn confirm(
        &self,
        inquiry: &mut Inquiry<'_>,
        holds: bool,
        claims: &Claims,
    ) -> Result<Outcome, Doubt> {
        if !holds {
            return Err(Doubt::Refuted("no sentence shows that a grammar is unambiguous".into()));
        }
        let translation = inquiry.translation(Vec::new())?;
        let ambiguity = Ambiguity::of(&translation.system)?;
        ambiguity.confirm(claims, &inquiry.effort.budget(ambiguity.linear_steps()))
    }

    fn as_net_question(&self) -> Option<&dyn NetQuestion> {
        None
    }
}
