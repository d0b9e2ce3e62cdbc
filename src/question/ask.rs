//! What a question must be able to do. No method has a default, so that none is forgotten.

use std::borrow::Cow;
use std::rc::Rc;

use super::arguments::{BadArgument, Resolver, named_characters};
use super::evidence::Claims;
use super::inquiry::{Inquiry, Translation};
use super::narrate::{Narration, Narrator};
use super::outcome::Outcome;
use crate::petri::analysis::{back_up, decide};
use crate::petri::certify::{self, Rejection};
use crate::petri::goal::{Bounds, Decision, Goal, Method};
use crate::petri::net::Net;
use crate::source::error::Error;
use crate::translate::System;

/// Any question.
pub(crate) trait Ask {
    fn answer(&self, inquiry: &mut Inquiry<'_>) -> Result<Outcome, Error>;

    /// Checks the certificate among saved `claims`, without deciding the question, and retells it.
    /// The outcome must claim only what has been checked.
    fn confirm(
        &self,
        inquiry: &mut Inquiry<'_>,
        holds: bool,
        claims: &Claims,
    ) -> Result<Outcome, Doubt>;

    /// The question as one whose evidence can be drawn on a net, if it is such.
    fn as_net_question(&self) -> Option<&dyn NetQuestion>;
}

/// Why a saved answer is not confirmed.
pub(crate) enum Doubt {
    Refuted(String),
    /// There is nothing to check, or checking it was cut short.
    Open(String),
    /// Its question cannot be put to this input.
    Misfit(Error),
}

impl From<Error> for Doubt {
    fn from(error: Error) -> Self {
        Self::Misfit(error)
    }
}

impl From<Rejection> for Doubt {
    fn from(rejection: Rejection) -> Self {
        match rejection {
            Rejection::Flawed(flaw) => Self::Refuted(flaw.into()),
            Rejection::Stopped(stop) => {
                Self::Open(format!("checking it takes a search, and {stop}"))
            }
        }
    }
}

/// A question that comes to one goal on the net of one file.
pub(crate) trait NetQuestion {
    /// The arguments that may name terminals.
    fn terminal_words(&self) -> Vec<&String>;

    fn pose<'a>(&'a self, resolver: Resolver<'a>) -> Result<NetProblem<'a>, BadArgument>;
}

impl dyn NetQuestion + '_ {
    /// The translation in which each terminal that the question names has a place.
    pub(crate) fn translation<'a>(
        &self,
        inquiry: &mut Inquiry<'a>,
    ) -> Result<Rc<Translation<'a>>, Error> {
        inquiry.translation(named_characters(self.terminal_words()))
    }

    fn problem<'a>(&'a self, system: &'a System<'a>) -> Result<NetProblem<'a>, Error> {
        self.pose(Resolver { system }).map_err(|fault| fault.into_error(system.input))
    }
}

/// A goal, the net to decide it on, and the way from its proof back to the source.
pub(crate) struct NetProblem<'a> {
    net: Cow<'a, Net>,
    goal: Goal,
    /// Beside those of the translation.
    assumptions: Vec<String>,
    retell: Box<dyn Fn(&mut Narrator<'_>) -> String + 'a>,
    claimed_bounds: Box<dyn Fn(&Claims) -> Bounds + 'a>,
}

impl<'a> NetProblem<'a> {
    /// `net` is the whole net, or the one without free handshakes if the goal has the same answer
    /// there. `retell` shows the evidence, and returns the summary.
    pub(super) fn new(
        net: &'a Net,
        goal: Goal,
        retell: impl Fn(&mut Narrator<'_>) -> String + 'a,
    ) -> Self {
        Self::assuming(Cow::Borrowed(net), Vec::new(), goal, retell)
    }

    /// For a question that guesses at something, and may start the net from another marking.
    pub(super) fn assuming(
        net: Cow<'a, Net>,
        assumptions: Vec<String>,
        goal: Goal,
        retell: impl Fn(&mut Narrator<'_>) -> String + 'a,
    ) -> Self {
        Self {
            net,
            goal,
            assumptions,
            retell: Box::new(retell),
            claimed_bounds: Box::new(|_| Bounds::default()),
        }
    }

    /// For an answer with figures that its proof lacks: finds them in a saved one, for the checker.
    pub(super) fn with_bounds(self, claimed: impl Fn(&Claims) -> Bounds + 'a) -> Self {
        Self { claimed_bounds: Box::new(claimed), ..self }
    }

    fn outcome(&self, translation: &Translation<'_>, decision: Decision) -> Outcome {
        let narration = Narration::of(&translation.system, &self.net, &decision, &self.retell);
        Outcome::decided(decision, narration, self.all_assumptions(translation))
    }

    fn all_assumptions(&self, translation: &Translation<'_>) -> Vec<String> {
        [&translation.assumptions[..], &self.assumptions].concat()
    }
}

impl<Q: NetQuestion> Ask for Q {
    fn answer(&self, inquiry: &mut Inquiry<'_>) -> Result<Outcome, Error> {
        let question: &dyn NetQuestion = self;
        let translation = question.translation(inquiry)?;
        let problem = question.problem(&translation.system)?;
        let context = &inquiry.effort.context(&problem.net);
        Ok(match decide(&problem.net, &problem.goal, context) {
            Ok(mut decision) => {
                back_up(&problem.net, &problem.goal, &mut decision, context);
                problem.outcome(&translation, decision)
            }
            Err(stop) => {
                Outcome::unknown(&stop, context.solver, problem.all_assumptions(&translation))
                    .after(context.budget.account())
            }
        })
    }

    fn confirm(
        &self,
        inquiry: &mut Inquiry<'_>,
        holds: bool,
        claims: &Claims,
    ) -> Result<Outcome, Doubt> {
        let question: &dyn NetQuestion = self;
        let translation = question.translation(inquiry)?;
        let problem = question.problem(&translation.system)?;
        let decision = Decision {
            holds,
            // The retelling of a certified decision does not depend on its method.
            method: Method::CommunicationFree,
            proof: claims.evidence.certificate.clone().unwrap_or_default(),
            certified: true,
            bounds: (problem.claimed_bounds)(claims),
        };
        let budget = inquiry.effort.context(&problem.net).budget;
        certify::check(&problem.net, &problem.goal, &decision, &budget)?;
        Ok(Outcome { method: None, ..problem.outcome(&translation, decision) })
    }

    fn as_net_question(&self) -> Option<&dyn NetQuestion> {
        Some(self)
    }
}
