//! `empty`: no derivation ends in terminals alone.

use super::{Query, Question};
use crate::petri::goal::Goal;
use crate::petri::net::PlaceId;
use crate::question::arguments::{BadArgument, Resolver};
use crate::question::ask::{NetProblem, NetQuestion};
use crate::question::evidence::Claims;
use crate::question::narrate::{Narrator, Speller};

pub(super) struct Empty;

impl Question {
    /// Does the grammar have no sentence?
    pub fn empty() -> Self {
        Self(Query::Empty)
    }
}

impl NetQuestion for Empty {
    fn terminal_words(&self) -> Vec<&String> {
        Vec::new()
    }

    fn pose<'a>(&'a self, resolver: Resolver<'a>) -> Result<NetProblem<'a>, BadArgument> {
        let variables = resolver.variables("`reach FILE 0` or `deadlock`")?;
        let goal = Goal::Empty { variables: variables.clone() };
        Ok(NetProblem::new(resolver.state_net(), goal, move |narrator| {
            retell(narrator, &variables)
        })
        .with_bounds(Claims::length_as_total))
    }
}

fn retell(narrator: &mut Narrator<'_>, variables: &[PlaceId]) -> String {
    if narrator.decision.holds {
        if let Some(trap) = narrator.decision.proof.trap() {
            let mut rules = narrator.show_blocked(narrator.net.marked(), trap);
            rules.retain(|&place| {
                narrator.naming.is_listed(place) && variables.binary_search(&place).is_ok()
            });
            narrator.note(format!("{} can never finish", narrator.names(&rules, "and")));
        }
        return "the language is empty".into();
    }
    if let Some(speller) = narrator.speller() {
        show_shortest(narrator, &speller);
    } else {
        narrator.show_run("after this, only terminals are left");
    }
    "the language has a sentence".into()
}

fn show_shortest(narrator: &mut Narrator<'_>, speller: &Speller<'_>) {
    let journey = narrator.drained_journey();
    if let Some(&(first, _)) = journey.stem.first() {
        narrator.label_step(first, "a shortest sentence begins with this alternative");
    }
    narrator.record(&journey);
    let start = narrator.net.marking_arcs();
    let sentence = speller.spell(&start);
    let length = speller.length_of(&start);
    narrator.note(format!("a shortest sentence, of {}: {sentence}", narrator.length_text(&length)));
    narrator.evidence().sentence = Some(sentence);
    narrator.evidence().length = Some(length);
}
