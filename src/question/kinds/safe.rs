//! `safe`: no place ever holds two tokens.

use super::{Query, Question};
use crate::petri::goal::Goal;
use crate::question::arguments::{BadArgument, Resolver};
use crate::question::ask::{NetProblem, NetQuestion};
use crate::question::narrate::Narrator;

pub(super) struct Safe;

impl Question {
    /// Does no place ever hold two tokens?
    pub fn safe() -> Self {
        Self(Query::Safe)
    }
}

impl NetQuestion for Safe {
    fn terminal_words(&self) -> Vec<&String> {
        Vec::new()
    }

    fn pose<'a>(&'a self, resolver: Resolver<'a>) -> Result<NetProblem<'a>, BadArgument> {
        Ok(NetProblem::new(resolver.state_net(), Goal::Safe, retell))
    }
}

fn retell(narrator: &mut Narrator<'_>) -> String {
    if narrator.decision.holds {
        let summaries = [
            "no symbol ever stands twice",
            "no component ever runs twice at once",
            "no place ever holds two tokens",
        ];
        return narrator.word(summaries).into();
    }
    let journey = narrator.show_run("this brings the second");
    let crowded =
        journey.iter().flat_map(|journey| &journey.end).find(|(_, count)| *count > 1.into());
    let name = crowded.map_or("a place".into(), |(place, _)| narrator.name(*place));
    format!("{name} can {}", narrator.word(["stand twice", "run twice at once", "hold two tokens"]))
}
