//! `livelock`: actions can be lost for good.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Query, Question, strings};
use crate::petri::goal::Goal;
use crate::question::arguments::{BadArgument, NamedAction, Resolver};
use crate::question::ask::{NetProblem, NetQuestion};
use crate::question::narrate::{Narrator, any_of};

#[derive(Clone, Debug, PartialEq, Eq, clap::Args, Serialize, Deserialize, JsonSchema)]
#[schemars(inline)]
pub(crate) struct Livelock {
    /// The actions that would all be lost
    #[arg(value_name = "ACTION", required = true)]
    actions: Vec<String>,
}

impl Question {
    /// Can a state be reached from which none of these actions ever happens again?
    ///
    /// ```
    /// # use cfpn::{Document, Format, Question, Verdict};
    /// let clock = Document::parse("Clock = tick.Clock + stop.0;", Format::Bpp)?;
    /// assert_eq!(clock.ask(&Question::livelock(["tick"]))?.verdict(), Verdict::Yes);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn livelock(actions: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self(Query::Livelock(Livelock { actions: strings(actions) }))
    }
}

impl NetQuestion for Livelock {
    fn terminal_words(&self) -> Vec<&String> {
        Vec::new()
    }

    fn pose<'a>(&'a self, resolver: Resolver<'a>) -> Result<NetProblem<'a>, BadArgument> {
        if self.actions.is_empty() {
            return Err("`livelock` needs at least one action".into());
        }
        let (named, of) = resolver.steps_of(&self.actions)?;
        let net = resolver.simplest_net_with(&of);
        Ok(NetProblem::new(net, Goal::Livelock { of }, move |narrator| retell(narrator, &named)))
    }
}

fn retell(narrator: &mut Narrator<'_>, actions: &[NamedAction]) -> String {
    if narrator.decision.holds {
        return narrator.lost(actions);
    }
    narrator.show_trap();
    format!("{} can always happen again", any_of(actions))
}
