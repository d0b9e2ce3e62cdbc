//! `fair`: some infinite run is fair.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Query, Question};
use crate::base::id::Id;
use crate::base::text::code;
use crate::petri::goal::Goal;
use crate::petri::net::{ActionId, Actions};
use crate::question::arguments::{BadArgument, Resolver};
use crate::question::ask::{NetProblem, NetQuestion};
use crate::question::narrate::Narrator;

#[derive(Clone, Debug, PartialEq, Eq, clap::Args, Serialize, Deserialize, JsonSchema)]
#[schemars(inline)]
pub(crate) struct Fair {
    /// impartial, weak, strong, weak-sets, strong-sets, bounded-strong, lookahead:K, lookahead:any,
    /// state, predicate, equal, or m1 to m3 and t1 to t3, each also with -prime
    #[arg(long)]
    notion: String,
    /// A set that the notion takes: actions, or states parted by `;`
    #[arg(long = "set", value_name = "SET")]
    sets: Vec<String>,
    /// Be fair to the handshakes on each channel, where otherwise all are one `tau`
    #[arg(long)]
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    by_channel: bool,
}

impl Question {
    /// Is there an infinite run that is fair, by a notion that takes no sets?
    ///
    /// ```
    /// # use cfpn::{Document, Format, Question, Verdict};
    /// let clock = Document::parse("Clock = tick.Clock + stop.0;", Format::Bpp)?;
    /// assert_eq!(clock.ask(&Question::fair("weak"))?.verdict(), Verdict::No);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn fair(notion: impl Into<String>) -> Self {
        Self(Query::Fair(Fair { notion: notion.into(), sets: Vec::new(), by_channel: false }))
    }

    /// As [`Question::fair`], where the handshakes on each channel are an action of their own.
    ///
    /// ```
    /// # use cfpn::{Document, Format, Question, Verdict};
    /// let text = "Job = poll.Job + stop.0; Boss = 'poll.Boss + 'stop.0; init (Job | Boss) \\ {poll, stop};";
    /// let job = Document::parse(text, Format::Ccs)?;
    /// assert_eq!(job.ask(&Question::fair("weak"))?.cycle().unwrap()[0].channel(), Some("poll"));
    /// assert_eq!(job.ask(&Question::fair_by_channel("weak"))?.verdict(), Verdict::No);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn fair_by_channel(notion: impl Into<String>) -> Self {
        Self(Query::Fair(Fair { notion: notion.into(), sets: Vec::new(), by_channel: true }))
    }
}

impl NetQuestion for Fair {
    fn terminal_words(&self) -> Vec<&String> {
        self.sets.iter().collect()
    }

    fn pose<'a>(&'a self, resolver: Resolver<'a>) -> Result<NetProblem<'a>, BadArgument> {
        let fairness = resolver.fairness(&self.notion, &self.sets, self.by_channel)?;
        let actions = fairness.actions.clone();
        Ok(NetProblem::new(&resolver.system.net, Goal::Fair(fairness), move |narrator| {
            retell(narrator, &self.notion, &actions, narrator.decision.holds)
        }))
    }
}

/// `exists` is whether some infinite run is fair.
pub(super) fn retell(
    narrator: &mut Narrator<'_>,
    notion: &str,
    actions: &Actions,
    exists: bool,
) -> String {
    let notion = code(notion);
    if exists {
        narrator.show_lasso("this loop can repeat for ever");
        if narrator.decision.proof.drain().is_some() {
            narrator.note(
                "between rounds, more steps of the loop use up whatever enables an action that it neglects",
            );
        }
        return format!("an infinite run is fair in the sense {notion}");
    }
    if narrator.show_lasso("each round adds to the state") {
        narrator.note("this notion counts only the runs of a bounded system");
    } else if let Some(&finite) = narrator.decision.proof.subject() {
        let mut name = "some action".to_owned();
        if let Some(&step) = actions[ActionId::from_index(finite)].first() {
            narrator.label_step(step, "nothing keeps this supplied");
            name = code(&narrator.step_text(step));
        }
        narrator.note(format!("{name} cannot happen again and again"));
    } else if narrator.decision.certified {
        narrator.note("every run ends, fair or not");
    }
    format!("no infinite run is fair in the sense {notion}")
}
