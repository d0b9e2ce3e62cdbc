//! `fireable`: some run has exactly these steps.

use dashu_int::IBig;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Query, Question};
use crate::base::id::IdVec;
use crate::petri::goal::Goal;
use crate::petri::net::Step;
use crate::question::arguments::{BadArgument, Resolver};
use crate::question::ask::{NetProblem, NetQuestion};
use crate::question::narrate::Narrator;

#[derive(Clone, Debug, PartialEq, Eq, clap::Args, Serialize, Deserialize, JsonSchema)]
#[schemars(inline)]
pub(crate) struct Fireable {
    /// Actions, such as 'request^2 halt'; the others do not happen
    counts: String,
}

impl Question {
    /// Can the actions happen exactly this often, in some order, and no others?
    ///
    /// ```
    /// # use cfpn::{Document, Format, Question, Verdict};
    /// let clock = Document::parse("Clock = tick.Clock + stop.0;", Format::Bpp)?;
    /// assert_eq!(clock.ask(&Question::fireable("tick^9 stop"))?.verdict(), Verdict::Yes);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn fireable(counts: impl Into<String>) -> Self {
        Self(Query::Fireable(Fireable { counts: counts.into() }))
    }
}

impl NetQuestion for Fireable {
    fn terminal_words(&self) -> Vec<&String> {
        Vec::new()
    }

    fn pose<'a>(&'a self, resolver: Resolver<'a>) -> Result<NetProblem<'a>, BadArgument> {
        let goal = Goal::Fireable(resolver.firings(&self.counts)?);
        Ok(NetProblem::new(&resolver.system.net, goal, retell))
    }
}

fn retell(narrator: &mut Narrator<'_>) -> String {
    if narrator.decision.holds {
        narrator.show(&narrator.journey());
        return "some run has exactly these steps".into();
    }
    if narrator.decision.proof.closed().is_some() {
        narrator.note("one of them needs something that only other steps bring about");
    } else if let Some(steps) = narrator.decision.proof.counts() {
        show_shortage(narrator, steps);
    }
    "no run has exactly these steps".into()
}

/// Points to a place from which the steps take more than it gets.
fn show_shortage(narrator: &mut Narrator<'_>, steps: &[Step]) {
    let net = narrator.net;
    let mut balance: IdVec<_, IBig> = net.places().map(|place| net.tokens(place).into()).collect();
    for step in steps {
        for (place, change) in net.effect(step.transition) {
            balance[place] += IBig::from(change) * &step.times;
        }
    }
    if let Some((place, left)) = balance.iter().find(|(_, left)| **left < IBig::ZERO) {
        narrator.label_place(place, "too few of these");
        narrator.note(format!(
            "they take {} more of {} than there can be",
            -left,
            narrator.name(place)
        ));
    }
}
