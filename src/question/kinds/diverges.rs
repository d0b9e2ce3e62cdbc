//! `diverges`: silent steps can go on for ever.

use std::borrow::Cow;

use super::{Query, Question};
use crate::petri::goal::Goal;
use crate::question::arguments::{BadArgument, Resolver};
use crate::question::ask::{NetProblem, NetQuestion};
use crate::question::narrate::Narrator;
use crate::translate::Labels;

pub(super) struct Diverges;

impl Question {
    /// Can a state be reached from which silent steps go on for ever?
    ///
    /// ```
    /// # use cfpn::{Document, Format, Question, Verdict};
    /// let sender = Document::parse("Send = put.Try; Try = tau.Try + done.Send;", Format::Bpp)?;
    /// let answer = sender.ask(&Question::diverges())?;
    /// assert_eq!(answer.verdict(), Verdict::Yes);
    /// assert_eq!(answer.cycle().unwrap()[0].name(), "tau");
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn diverges() -> Self {
        Self(Query::Diverges)
    }
}

impl NetQuestion for Diverges {
    fn terminal_words(&self) -> Vec<&String> {
        Vec::new()
    }

    fn pose<'a>(&'a self, resolver: Resolver<'a>) -> Result<NetProblem<'a>, BadArgument> {
        let labelled = resolver.labelled(&mut Labels::default())?;
        let silent = labelled.labels.iter().filter(|(_, label)| label.is_silent());
        let silent = Vec::from_iter(silent.map(|(transition, _)| transition));
        let has_silent = !silent.is_empty();
        let goal = Goal::Diverges { silent };
        let assumptions = resolver.system.assumptions_about_steps();
        Ok(NetProblem::assuming(Cow::Borrowed(labelled.net), assumptions, goal, move |narrator| {
            retell(narrator, has_silent)
        }))
    }
}

fn retell(narrator: &mut Narrator<'_>, has_silent: bool) -> String {
    if narrator.decision.holds {
        narrator.show_lasso("this can repeat for ever, and shows nothing");
        return "silent steps can go on for ever".into();
    }
    if !has_silent {
        narrator.note("no step is silent");
    } else if narrator.decision.certified {
        narrator.note("nothing that can be reached leads back to itself by silent steps");
    }
    "every run of silent steps ends".into()
}
