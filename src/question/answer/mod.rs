//! Puts a question to a document, and retells the evidence in the terms of its source.
//! Knows nothing of output formats.

mod compare;
mod derivation;
pub(crate) mod info;
mod record;
pub(crate) mod sample;
mod sentence;
pub(crate) mod sets;
mod tell;
mod verify;

use std::sync::Arc;
use std::time::Duration;

pub use record::Verdict;
pub(crate) use record::{Record, Remark, VERSION};
pub(crate) use sentence::Speller;
pub(crate) use tell::{Teller, Telling};
pub(crate) use verify::{Saved, Verification};

use crate::base::budget::{Budget, Progress, Stop};
use crate::base::limits;
use crate::petri::analysis::{Context, decide};
use crate::petri::goal::{Decision, Method};
use crate::petri::net::Net;
use crate::petri::solver::Solver;
use crate::question::{Posed, Query};
use crate::read::{Input, ReadOptions};
use crate::source::Sources;
use crate::source::error::Error;
use crate::source::finding::Label;

/// A verdict with its evidence. It displays as the `cfpn` command shows it.
#[derive(Clone)]
pub struct Answer {
    pub(crate) record: Record,
    pub(crate) labels: Vec<Label>,
    pub(crate) notes: Vec<String>,
    pub(crate) sources: Arc<Sources>,
}

impl Answer {
    /// Yes, no or unknown.
    pub fn verdict(&self) -> Verdict {
        self.record.answer
    }

    /// The answer in one line, in words that may change between releases.
    pub fn summary(&self) -> &str {
        &self.record.summary
    }

    /// What was guessed or read approximately on the way to this answer.
    pub fn assumptions(&self) -> &[String] {
        &self.record.assumptions
    }

    /// After a question about bounds, that of one name: a decimal number, `huge` or `unbounded`.
    pub fn bound(&self, name: &str) -> Option<String> {
        self.record.claims.bounds.as_ref()?.get(name)?.as_ref().map(ToString::to_string)
    }

    /// The whole answer with its certificate, as `--format json` prints it and `cfpn verify` takes it.
    pub fn to_json(&self) -> String {
        serde_json::to_string(&self.record).expect("a record has only strings for keys")
    }
}

impl std::fmt::Debug for Answer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Answer({}: {})", self.verdict(), self.summary())
    }
}

/// What a question may spend, and use.
#[derive(Clone)]
pub(crate) struct Effort {
    pub(crate) timeout: Duration,
    pub(crate) solver: Solver,
    pub(crate) progress: Option<Progress>,
}

impl Default for Effort {
    fn default() -> Self {
        Self {
            timeout: Duration::from_secs(limits::TIMEOUT_SECONDS),
            solver: Solver::default(),
            progress: None,
        }
    }
}

impl Effort {
    /// Starts the clock. A few passes over the net are never cut short.
    pub(crate) fn context(&self, net: &Net) -> Context {
        Context {
            budget: Budget::timed(self.timeout, 8 * net.size(), self.progress.clone()),
            solver: self.solver,
        }
    }
}

impl Input {
    pub(crate) fn answer(
        &self,
        query: &Query,
        start: &[String],
        effort: &Effort,
    ) -> Result<Answer, Error> {
        match query.other_file() {
            Some(other) => self.compare(&ReadOptions::default().open(other)?, query, start, effort),
            None => Ok(self.answer_posed(&Posed::new(self, query, start)?, start, effort)),
        }
    }

    /// `start` is the one that the question was posed from.
    pub(crate) fn answer_posed(
        &self,
        posed: &Posed<'_>,
        start: &[String],
        effort: &Effort,
    ) -> Answer {
        let decided = decide(posed.net(), &posed.goal, &effort.context(posed.net()));
        let telling = match &decided {
            Ok(decision) => Telling::of(posed, decision),
            Err(stop) => Telling::unknown(stop, effort.solver),
        };
        self.assemble(posed.query, start, decided, telling, posed.system.assumptions())
    }

    fn assemble(
        &self,
        query: &Query,
        start: &[String],
        decided: Result<Decision, Stop>,
        telling: Telling,
        assumptions: Vec<String>,
    ) -> Answer {
        let Telling { summary, labels, mut notes, mut claims } = telling;
        let method = decided.as_ref().ok().map(|decision| decision.method);
        if let Some(method) = method.filter(|&method| method != Method::CommunicationFree) {
            notes.push(format!("method: {}", method.words()));
        }
        let answer = match &decided {
            Ok(decision) if decision.holds => Verdict::Yes,
            Ok(_) => Verdict::No,
            Err(_) => Verdict::Unknown,
        };
        let reason = decided.as_ref().err().map(ToString::to_string);
        claims.evidence.certificate =
            decided.ok().filter(|decision| decision.certified).map(|decision| decision.proof);
        let record = Record {
            version: VERSION,
            query: query.clone(),
            file: self.main_file().path.to_string_lossy().into(),
            from: self.format.name().into(),
            start: start.to_vec(),
            answer,
            method,
            summary,
            reason,
            assumptions,
            locations: labels.iter().map(|label| Remark::of(&self.sources, label)).collect(),
            claims,
        };
        Answer { record, labels, notes, sources: self.sources.clone() }
    }
}
