//! `reach`: some run ends in exactly this state.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Query, Question};
use crate::petri::goal::{Goal, State};
use crate::question::arguments::{BadArgument, Resolver};
use crate::question::ask::{NetProblem, NetQuestion};
use crate::question::narrate::{Narrator, counts_of};

#[derive(Clone, Debug, PartialEq, Eq, clap::Args, Serialize, Deserialize, JsonSchema)]
#[schemars(inline)]
pub(crate) struct Reach {
    /// A state, such as 'Worker^3 Server'; 0 is the empty one
    counts: String,
}

impl Question {
    /// Can this state, such as `"Worker^3 Server"`, be reached?
    pub fn reach(counts: impl Into<String>) -> Self {
        Self(Query::Reach(Reach { counts: counts.into() }))
    }
}

impl NetQuestion for Reach {
    fn terminal_words(&self) -> Vec<&String> {
        vec![&self.counts]
    }

    fn pose<'a>(&'a self, resolver: Resolver<'a>) -> Result<NetProblem<'a>, BadArgument> {
        let state = resolver.counts(&self.counts)?;
        let goal = Goal::Reach(state.clone());
        Ok(NetProblem::new(resolver.state_net(), goal, move |narrator| {
            retell(narrator, &state, "reached")
        }))
    }
}

pub(super) fn retell(narrator: &mut Narrator<'_>, state: &State, participle: &str) -> String {
    let text = narrator.state_text(&counts_of(state));
    if narrator.decision.holds {
        narrator.show_arrival();
        return format!("{text} can be {participle}");
    }
    if let Some(trap) = narrator.decision.proof.trap() {
        narrator.keep_going(trap);
    } else if narrator.decision.certified
        && narrator.decision.proof.invariant().is_none()
        && let [(place, _)] = &state[..]
    {
        narrator.label_place(*place, "its bound is lower");
    }
    format!("{text} cannot be {participle}")
}
