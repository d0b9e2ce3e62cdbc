//! What a question comes to, whichever way it is decided.

use std::sync::Arc;

use super::narrate::Narration;
use super::verdict::Verdict;
use crate::base::budget::Stop;
use crate::petri::goal::{Decision, Method};
use crate::petri::solver::Solver;
use crate::source::Sources;

pub(crate) struct Outcome {
    pub(super) verdict: Verdict,
    pub(super) method: Option<Method>,
    pub(super) narration: Narration,
    pub(super) assumptions: Vec<String>,
    /// The files that the labels are on, where those are not the input's.
    pub(super) other_sources: Option<Arc<Sources>>,
}

impl Outcome {
    pub(super) fn decided(
        decision: Decision,
        mut narration: Narration,
        assumptions: Vec<String>,
    ) -> Self {
        narration.claims.evidence.certificate = decision.certified.then_some(decision.proof);
        Self {
            verdict: Verdict::of(decision.holds),
            method: Some(decision.method),
            narration,
            assumptions,
            other_sources: None,
        }
    }

    /// As [`Self::unknown`], for a question that no solver has a part in.
    pub(super) fn stopped(stop: &Stop, assumptions: Vec<String>) -> Self {
        let mut this = Self::unknown(stop, Solver::default(), assumptions);
        if matches!(stop, Stop::Time | Stop::Work) {
            this.narration.notes = vec!["help: allow more with `--timeout SECONDS`".into()];
        }
        this
    }

    /// Says what was `tried` before the advice.
    pub(super) fn after(mut self, tried: Vec<String>) -> Self {
        self.narration.notes.splice(..0, tried.iter().map(|method| format!("tried: {method}")));
        self.narration.claims.evidence.tried = tried;
        self
    }

    pub(super) fn unknown(stop: &Stop, solver: Solver, assumptions: Vec<String>) -> Self {
        let advice = match (stop, solver) {
            (Stop::Time | Stop::Work, Solver::BuiltIn) => {
                "allow more with `--timeout SECONDS`, or for a question about counts try `--solver z3`"
            }
            (Stop::Time | Stop::Work, Solver::Z3) => {
                "allow more with `--timeout SECONDS`, or try the built-in solver"
            }
            (Stop::Memory, _) => "ask about a smaller instance, or a part of it",
            (Stop::Beyond(_), _) => "docs/questions.md tells on which input each question is exact",
        };
        let notes = vec![format!("help: {advice}")];
        let narration = Narration { summary: stop.to_string(), notes, ..Narration::default() };
        Self {
            verdict: Verdict::Unknown,
            method: None,
            narration,
            assumptions,
            other_sources: None,
        }
    }
}
