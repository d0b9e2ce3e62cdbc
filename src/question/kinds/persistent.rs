//! `persistent`: no step ever disables another.

use super::{Query, Question};
use crate::base::text::code;
use crate::petri::goal::{Goal, Part};
use crate::question::arguments::{BadArgument, Resolver};
use crate::question::ask::{NetProblem, NetQuestion};
use crate::question::narrate::Narrator;

pub(super) struct Persistent;

impl Question {
    /// Does no step ever disable another?
    ///
    /// ```
    /// # use cfpn::{Document, Format, Question, Verdict};
    /// let coin = Document::parse("Coin = heads.0 + tails.0;", Format::Bpp)?;
    /// assert_eq!(coin.ask(&Question::persistent())?.verdict(), Verdict::No);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn persistent() -> Self {
        Self(Query::Persistent)
    }
}

impl NetQuestion for Persistent {
    fn terminal_words(&self) -> Vec<&String> {
        Vec::new()
    }

    fn pose<'a>(&'a self, resolver: Resolver<'a>) -> Result<NetProblem<'a>, BadArgument> {
        Ok(NetProblem::new(&resolver.system.net, Goal::Persistent, retell))
    }
}

fn retell(narrator: &mut Narrator<'_>) -> String {
    let Some(&Part::Conflict(taker, victim)) = narrator.decision.proof.parts.last() else {
        return "no step ever disables another".into();
    };
    narrator.label_step(taker, "this step");
    narrator.label_step(victim, "disables this one");
    narrator.show(&narrator.journey());
    format!(
        "{} can disable {}",
        code(&narrator.step_text(taker)),
        code(&narrator.step_text(victim))
    )
}
