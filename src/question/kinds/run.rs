//! `run`: some run satisfies a formula.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Query, Question};
use crate::petri::goal::Goal;
use crate::question::arguments::{BadArgument, Resolver};
use crate::question::ask::{NetProblem, NetQuestion};
use crate::question::narrate::Narrator;

#[derive(Clone, Debug, PartialEq, Eq, clap::Args, Serialize, Deserialize, JsonSchema)]
#[schemars(inline)]
pub(crate) struct Run {
    /// Built from conditions such as P + 2*Q >= 3, fires(A), enabled(A), !, &, |, X and F; or GF of one with no X or F
    formula: String,
    /// Ask for a finite run, which allows keeps(NAME), returns(NAME) and coverable(COUNTS)
    #[arg(long)]
    finite: bool,
}

impl Question {
    /// Is there an infinite run that satisfies a formula?
    ///
    /// ```
    /// # use cfpn::{Document, Format, Question, Verdict};
    /// let clock = Document::parse("Clock = tick.Clock + stop.0;", Format::Bpp)?;
    /// assert_eq!(clock.ask(&Question::run("F fires(stop)"))?.verdict(), Verdict::No);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn run(formula: impl Into<String>) -> Self {
        Self(Query::Run(Run { formula: formula.into(), finite: false }))
    }

    /// Is there a finite run that satisfies a formula?
    ///
    /// ```
    /// # use cfpn::{Document, Format, Question, Verdict};
    /// let clock = Document::parse("Clock = tick.Clock + stop.0;", Format::Bpp)?;
    /// assert_eq!(clock.ask(&Question::finite_run("F fires(stop)"))?.verdict(), Verdict::Yes);
    /// assert_eq!(clock.ask(&Question::finite_run("F 2*Clock > 2"))?.verdict(), Verdict::No);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn finite_run(formula: impl Into<String>) -> Self {
        Self(Query::Run(Run { formula: formula.into(), finite: true }))
    }
}

impl NetQuestion for Run {
    fn terminal_words(&self) -> Vec<&String> {
        vec![&self.formula]
    }

    fn pose<'a>(&'a self, resolver: Resolver<'a>) -> Result<NetProblem<'a>, BadArgument> {
        let finite = self.finite;
        let goal = Goal::Run { formula: resolver.formula(&self.formula, finite)?, finite };
        Ok(NetProblem::new(&resolver.system.net, goal, move |narrator| retell(narrator, finite)))
    }
}

fn retell(narrator: &mut Narrator<'_>, finite: bool) -> String {
    let (article, kind) = if finite { ("a", "finite") } else { ("an", "infinite") };
    if !narrator.decision.holds {
        if narrator.decision.certified {
            narrator.note("every run ends; `--finite` asks about those");
        }
        return format!("no {kind} run satisfies the formula");
    }
    if !narrator.show_lasso("this loop can repeat for ever") {
        narrator.show(&narrator.journey());
    }
    format!("{article} {kind} run satisfies the formula")
}
