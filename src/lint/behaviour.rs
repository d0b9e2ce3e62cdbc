//! What the lints on processes and nets share: one net, and a small budget for searching it.

use std::borrow::Cow;

use super::Subject;
use crate::base::budget::Budget;
use crate::base::limits;
use crate::petri::analysis::{Context, decide};
use crate::petri::goal::{Decision, Goal, State};
use crate::petri::net::Net;
use crate::petri::solver::Solver;
use crate::question::{Narration, Narrator};
use crate::source::Span;
use crate::translate::{NoWorkflow, SourceMap, System, Workflow};

pub(super) struct Behaviour<'a> {
    pub(super) system: &'a System<'a>,
    /// A workflow net starts as a case does.
    pub(super) net: Cow<'a, Net>,
    /// For a workflow net, the states in which a case is over, or where one cannot be read.
    pub(super) finals: Option<Result<Vec<State>, Span>>,
    /// `None` if that is undecided.
    pub(super) deadlock: Option<Decision>,
}

impl<'a> Subject<'a> {
    /// `None` for a grammar, and where an undefined name would be the cause of whatever is found.
    pub(super) fn behaviour(&self) -> Option<&Behaviour<'a>> {
        let gather = || {
            let system = self.system.filter(|system| {
                !matches!(system.map, SourceMap::Grammar(_)) && self.missing().is_empty()
            })?;
            let own = Cow::Borrowed(system.state_net());
            let (net, finals) = match system.workflow(None) {
                Ok(Workflow { net, finals, is_evident: true, .. }) => (net, Some(Ok(finals))),
                Err(NoWorkflow::Unreadable(span)) => (own, Some(Err(span))),
                Ok(_) | Err(NoWorkflow::Because(_)) => (own, None),
            };
            let goal = Goal::Deadlock { of: net.transitions().collect(), stuck: false };
            let mut this = Behaviour { system, net, finals, deadlock: None };
            this.deadlock = this.decide(&goal, &this.context());
            Some(this)
        };
        self.behaviour.get_or_init(gather).as_ref()
    }
}

impl Behaviour<'_> {
    /// The budget of one lint. It is counted in steps, so that every machine reports the same.
    pub(super) fn context(&self) -> Context {
        Context {
            budget: Budget::steps(limits::CHECK_STEPS + 8 * self.net.size() as u64),
            solver: Solver::BuiltIn,
        }
    }

    pub(super) fn decide(&self, goal: &Goal, context: &Context) -> Option<Decision> {
        decide(&self.net, goal, context).ok()
    }

    pub(super) fn tell(
        &self,
        decision: &Decision,
        how: impl FnOnce(&mut Narrator<'_>) -> String,
    ) -> Narration {
        Narration::of(self.system, &self.net, decision, how)
    }
}
