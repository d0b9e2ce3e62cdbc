//! `cover`: some run ends in this state, or a larger one.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::reach;
use super::{Query, Question};
use crate::petri::goal::Goal;
use crate::question::arguments::{BadArgument, Resolver};
use crate::question::ask::{NetProblem, NetQuestion};

#[derive(Clone, Debug, PartialEq, Eq, clap::Args, Serialize, Deserialize, JsonSchema)]
#[schemars(inline)]
pub(crate) struct Cover {
    /// A state, such as 'Worker^3'
    counts: String,
}

impl Question {
    /// Can this state, or a larger one, be reached?
    pub fn cover(counts: impl Into<String>) -> Self {
        Self(Query::Cover(Cover { counts: counts.into() }))
    }
}

impl NetQuestion for Cover {
    fn terminal_words(&self) -> Vec<&String> {
        vec![&self.counts]
    }

    fn pose<'a>(&'a self, resolver: Resolver<'a>) -> Result<NetProblem<'a>, BadArgument> {
        let state = resolver.counts(&self.counts)?;
        let goal = Goal::Cover(state.clone());
        Ok(NetProblem::new(resolver.state_net(), goal, move |narrator| {
            reach::retell(narrator, &state, "covered")
        }))
    }
}
