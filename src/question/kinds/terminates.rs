//! `terminates`: every run ends, or every fair one.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::fair;
use super::{Query, Question};
use crate::petri::goal::Goal;
use crate::question::arguments::{BadArgument, Resolver};
use crate::question::ask::{NetProblem, NetQuestion};
use crate::question::narrate::Narrator;

#[derive(Clone, Debug, PartialEq, Eq, clap::Args, Serialize, Deserialize, JsonSchema)]
#[schemars(inline)]
pub(crate) struct Terminates {
    /// Ask only about runs that are fair in this sense (see `fair`)
    #[arg(long, value_name = "NOTION")]
    assuming: Option<String>,
    /// A set that the notion takes
    #[arg(long = "set", value_name = "SET", requires = "assuming")]
    sets: Vec<String>,
    /// Be fair to the handshakes on each channel, where otherwise all are one `tau`
    #[arg(long, requires = "assuming")]
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    by_channel: bool,
}

impl Question {
    /// Does every run end?
    pub fn terminates() -> Self {
        Self(Query::Terminates(Terminates { assuming: None, sets: Vec::new(), by_channel: false }))
    }
}

impl NetQuestion for Terminates {
    fn terminal_words(&self) -> Vec<&String> {
        self.sets.iter().collect()
    }

    fn pose<'a>(&'a self, resolver: Resolver<'a>) -> Result<NetProblem<'a>, BadArgument> {
        let Some(notion) = &self.assuming else {
            if !self.sets.is_empty() {
                return Err("`--set` needs `--assuming`".into());
            }
            let goal = Goal::Terminates { assuming: None };
            return Ok(NetProblem::new(resolver.state_net(), goal, retell));
        };
        let fairness = resolver.fairness(notion, &self.sets, self.by_channel)?;
        let actions = fairness.actions.clone();
        let goal = Goal::Terminates { assuming: Some(fairness) };
        Ok(NetProblem::new(&resolver.system.net, goal, move |narrator| {
            fair::retell(narrator, notion, &actions, !narrator.decision.holds)
        }))
    }
}

fn retell(narrator: &mut Narrator<'_>) -> String {
    let run = narrator.word(["derivation", "run", "run"]);
    if !narrator.decision.holds {
        narrator.show_lasso("can repeat for ever");
        return format!("a {run} can go on for ever");
    }
    if narrator.decision.proof.invariant().is_some() {
        narrator.note("every step lowers a weighted sum of the tokens");
    } else if narrator.decision.certified {
        narrator.note("nothing that can be reached leads back to itself");
    }
    format!("every {run} ends")
}
