//! An answer, as a program sees it.

use std::sync::Arc;

use super::evidence::{VERSION, Verdict};
use super::inquiry::Inquiry;
use super::kinds::Query;
use super::narrate::Narration;
use super::outcome::Outcome;
use super::record::{Record, Remark};
use crate::petri::goal::Method;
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
    /// Decides a question.
    pub(crate) fn to(query: &Query, inquiry: &mut Inquiry<'_>) -> Result<Self, Error> {
        let outcome = query.kind().answer(inquiry)?;
        Ok(Self::new(query, inquiry, outcome))
    }

    pub(super) fn new(query: &Query, inquiry: &Inquiry<'_>, outcome: Outcome) -> Self {
        let Outcome { verdict, method, narration, assumptions, other_sources } = outcome;
        let Narration { summary, labels, mut notes, claims } = narration;
        if let Some(method) = method.filter(|&method| method != Method::CommunicationFree) {
            notes.push(format!("method: {}", method.words()));
        }
        let input = inquiry.input;
        let sources = other_sources.unwrap_or_else(|| input.sources.clone());
        let record = Record {
            version: VERSION,
            query: query.clone(),
            file: input.main_file().path.to_string_lossy().into(),
            from: input.format.name().into(),
            engine: input.engine_name.map(|engine| engine.name().into()),
            start: inquiry.start.clone(),
            answer: verdict,
            method,
            reason: (verdict == Verdict::Unknown).then(|| summary.clone()),
            summary,
            assumptions,
            locations: labels.iter().map(|label| Remark::of(&sources, label)).collect(),
            claims,
        };
        Self { record, labels, notes, sources }
    }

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
