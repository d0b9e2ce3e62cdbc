//! `deadlock`: a state can be reached in which nothing is enabled.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Query, Question};
use crate::base::count::Count;
use crate::base::text::{code, listed};
use crate::petri::goal::Goal;
use crate::petri::net::PlaceId;
use crate::question::arguments::{BadArgument, NamedAction, Resolver};
use crate::question::ask::{NetProblem, NetQuestion};
use crate::question::narrate::{LABELS, Narrator, any_of};
use crate::translate::{ProcessMap, SourceMap};

#[derive(Clone, Debug, PartialEq, Eq, clap::Args, Serialize, Deserialize, JsonSchema)]
#[schemars(inline)]
pub(crate) struct Deadlock {
    /// Ask only that none of these is enabled
    #[arg(value_name = "ACTION")]
    actions: Vec<String>,
    /// Do not count ending as 0
    #[arg(long)]
    stuck: bool,
}

impl Question {
    /// Can a state be reached in which nothing is enabled?
    pub fn deadlock() -> Self {
        Self(Query::Deadlock(Deadlock { actions: Vec::new(), stuck: false }))
    }

    /// Can a state other than 0 be reached in which nothing is enabled?
    ///
    /// ```
    /// # use cfpn::{Document, Format, Question, Verdict};
    /// let job = Document::parse("Job = work.0;", Format::Bpp)?;
    /// assert_eq!(job.ask(&Question::stuck())?.verdict(), Verdict::No);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn stuck() -> Self {
        Self(Query::Deadlock(Deadlock { actions: Vec::new(), stuck: true }))
    }
}

impl NetQuestion for Deadlock {
    fn terminal_words(&self) -> Vec<&String> {
        Vec::new()
    }

    fn pose<'a>(&'a self, resolver: Resolver<'a>) -> Result<NetProblem<'a>, BadArgument> {
        let whole = &resolver.system.net;
        let (named, of) = match self.actions[..] {
            [] => (Vec::new(), whole.transitions().collect()),
            _ => resolver.steps_of(&self.actions)?,
        };
        // A free handshake is enabled only where its two halves are.
        let (net, of) = if of.len() == whole.transition_count() {
            (resolver.state_net(), resolver.state_net().transitions().collect())
        } else {
            (resolver.simplest_net_with(&of), of)
        };
        let goal = Goal::Deadlock { of, stuck: self.stuck };
        Ok(NetProblem::new(net, goal, move |narrator| retell(narrator, &named, self.stuck)))
    }
}

pub(crate) fn retell(narrator: &mut Narrator<'_>, actions: &[NamedAction], stuck: bool) -> String {
    if !narrator.decision.holds {
        return no_deadlock(narrator, actions, stuck);
    }
    let label = match actions {
        [] => "after this, nothing can happen".into(),
        _ => format!("after this, no {} is enabled", any_of(actions)),
    };
    let Some(journey) = narrator.show_drained_run(&label) else {
        narrator.claims().stuck = stuck.then_some(true);
        if narrator.decision.proof.invariant().is_some() {
            narrator.note("every run ends, since every step lowers a weighted sum of the tokens");
        }
        return "it can deadlock".into();
    };
    narrator.claims().stuck = Some(!journey.end.is_empty());
    if !actions.is_empty() {
        return format!("a state can be reached in which no {} is enabled", any_of(actions));
    }
    if let SourceMap::Process(map) = &narrator.system.map {
        show_waiting(narrator, map, &journey.end);
    }
    let summaries = if journey.end.is_empty() {
        [
            "a derivation can end with nothing left",
            "it can stop, by ending as 0",
            "it can stop, with no token left",
        ]
    } else {
        ["a derivation can end", "it can get stuck", "it can deadlock"]
    };
    narrator.word(summaries).into()
}

fn no_deadlock(narrator: &mut Narrator<'_>, actions: &[NamedAction], stuck: bool) -> String {
    narrator.claims().stuck = Some(false);
    if narrator.decision.proof.closed().is_some() {
        narrator.note("in every state but 0, something that is running can take a step");
        return "it can stop only by ending as 0".into();
    }
    narrator.show_trap();
    match (actions, stuck) {
        ([], true) => "it never gets stuck".into(),
        ([], false) => "some step is always enabled".into(),
        (_, true) => format!("{} is enabled in every state but 0", any_of(actions)),
        (_, false) => format!("{} is always enabled", any_of(actions)),
    }
}

/// Says what each component of a stuck state waits for.
fn show_waiting(narrator: &mut Narrator<'_>, map: &ProcessMap<'_>, state: &[(PlaceId, Count)]) {
    for &(place, _) in state.iter().take(2 * LABELS) {
        if let Some((name, span)) = map.awaited(place).next() {
            narrator.label(span, format!("no partner offers the other side of {}", code(&name)));
        }
        let awaited = listed(map.awaited(place).map(|(name, _)| code(&name)), "or");
        narrator.note(format!("{} waits for {awaited}", narrator.name(place)));
    }
}
