//! `member`: some sentence has these terminals.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Query, Question};
use crate::petri::goal::{Goal, State};
use crate::question::arguments::{BadArgument, Resolver};
use crate::question::ask::{NetProblem, NetQuestion};
use crate::question::narrate::{Narrator, counts_of};

#[derive(Clone, Debug, PartialEq, Eq, clap::Args, Serialize, Deserialize, JsonSchema)]
#[schemars(inline)]
pub(crate) struct Member {
    /// Terminals, such as 'a^2 b'; 0 is none
    counts: String,
}

impl Question {
    /// Does some sentence have exactly these terminals, in any order?
    ///
    /// ```
    /// # use cfpn::{Document, Format, Question, Verdict};
    /// let grammar = Document::parse("S -> a S b | c", Format::Cfg)?;
    /// assert_eq!(grammar.ask(&Question::member("a^2 b^2 c"))?.verdict(), Verdict::Yes);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn member(counts: impl Into<String>) -> Self {
        Self(Query::Member(Member { counts: counts.into() }))
    }
}

impl NetQuestion for Member {
    fn terminal_words(&self) -> Vec<&String> {
        vec![&self.counts]
    }

    fn pose<'a>(&'a self, resolver: Resolver<'a>) -> Result<NetProblem<'a>, BadArgument> {
        let variables = resolver.variables("`reach` or `fireable`")?;
        let state = resolver.counts(&self.counts)?;
        resolver.require_terminals(&variables, state.iter().map(|&(place, _)| place))?;
        let goal = Goal::Reach(state.clone());
        Ok(NetProblem::new(resolver.state_net(), goal, move |narrator| retell(narrator, &state)))
    }
}

fn retell(narrator: &mut Narrator<'_>, state: &State) -> String {
    let counts = match state[..] {
        [] => "no terminals".into(),
        _ => format!("exactly {}", narrator.state_text(&counts_of(state))),
    };
    if !narrator.decision.holds {
        if let Some(trap) = narrator.decision.proof.trap() {
            narrator.show_blocked(narrator.net.marked(), trap);
            narrator.note("every sentence has some other terminal");
        }
        return format!("no sentence has {counts}");
    }
    narrator.show_derivation();
    format!("a sentence has {counts}")
}
