//! `satisfies`: the start satisfies a Hennessy-Milner formula with recursion.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Query, Question};
use crate::question::ask::{Ask, Doubt, NetQuestion};
use crate::question::evidence::Claims;
use crate::question::inquiry::{Inquiry, Translation};
use crate::question::modal::{Claim, Vocabulary, caal};
use crate::question::outcome::Outcome;
use crate::source::error::Error;

#[derive(Clone, Debug, PartialEq, Eq, clap::Args, Serialize, Deserialize, JsonSchema)]
#[schemars(inline)]
pub(crate) struct Satisfies {
    /// In CAAL's syntax, such as `[coin]<tea>tt` or `X max= <->tt and [-]X; X`
    formula: String,
}

impl Question {
    /// Does the start satisfy a Hennessy-Milner formula with recursion, in CAAL's syntax?
    ///
    /// ```
    /// # use cfpn::{Document, Format, Question, Verdict};
    /// let machine = Document::parse("Early = coin.tea.Early + coin.coffee.Early;", Format::Ccs)?;
    /// let answer = machine.ask(&Question::satisfies("[coin]<tea>tt"))?;
    /// assert_eq!(answer.verdict(), Verdict::No);
    /// assert_eq!(answer.run().unwrap()[0].name(), "coin");
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn satisfies(formula: impl Into<String>) -> Self {
        Self(Query::Satisfies(Satisfies { formula: formula.into() }))
    }
}

impl Satisfies {
    fn claim<'a>(&self, translation: &'a Translation<'a>) -> Result<Claim<'a>, Error> {
        let mut vocabulary = Vocabulary::of(translation)?;
        let parsed = caal::parse(&self.formula, &mut |name| vocabulary.find(name));
        Ok(vocabulary.claim(parsed.map_err(|fault| fault.into_error(&self.formula))?))
    }
}

impl Ask for Satisfies {
    fn answer(&self, inquiry: &mut Inquiry<'_>) -> Result<Outcome, Error> {
        let translation = inquiry.translation(Vec::new())?;
        Ok(self.claim(&translation)?.decide(inquiry.effort))
    }

    fn confirm(
        &self,
        inquiry: &mut Inquiry<'_>,
        holds: bool,
        claims: &Claims,
    ) -> Result<Outcome, Doubt> {
        let translation = inquiry.translation(Vec::new())?;
        let choices = claims.evidence.certificate.as_ref().and_then(|proof| proof.choices());
        let choices = choices.ok_or_else(|| Doubt::Refuted("it has no choices".into()))?;
        let budget = inquiry.effort.context(&translation.system.net).budget;
        let outcome = self.claim(&translation)?.confirm(holds, choices, &budget)?;
        Ok(Outcome { method: None, ..outcome })
    }

    fn as_net_question(&self) -> Option<&dyn NetQuestion> {
        None
    }
}
