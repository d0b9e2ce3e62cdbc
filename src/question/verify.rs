//! Checks a saved answer against its file.

use serde::Deserialize;

use super::ask::Doubt;
use super::effort::Effort;
use super::evidence::{Claims, VERSION, Verdict};
use super::inquiry::Inquiry;
use super::kinds::Query;
use crate::base::text::{code, escaped};
use crate::read::{EngineName, Format, Input};
use crate::source::error::Error;
use crate::translate::System;

pub(crate) enum Verification {
    Proved,
    Refuted(String),
    /// There is nothing to check, or checking it was cut short.
    Open(String),
}

/// What is needed to put the question again.
#[derive(Deserialize)]
struct Heading {
    version: u32,
    question: String,
    arguments: Option<serde_json::Value>,
    answer: Verdict,
    from: Option<String>,
    engine: Option<String>,
    #[serde(default)]
    start: Vec<String>,
}

/// An answer in JSON, of which the question has been understood.
pub(crate) struct Saved<'a> {
    json: &'a str,
    heading: Heading,
    query: Query,
}

impl<'a> Saved<'a> {
    pub(crate) fn new(json: &'a str) -> Result<Self, String> {
        let not_an_answer = |error: serde_json::Error| {
            format!("this is no answer of cfpn: {}", escaped(&error.to_string()))
        };
        let heading: Heading = serde_json::from_str(json).map_err(not_an_answer)?;
        if heading.version != VERSION {
            return Err(format!(
                "this answer has version {}, and this cfpn reads version {VERSION}",
                heading.version
            ));
        }
        let query =
            serde_json::json!({ "question": heading.question, "arguments": heading.arguments });
        Ok(Self { json, heading, query: Query::deserialize(query).map_err(not_an_answer)? })
    }

    /// The format that the file was read as.
    pub(crate) fn format(&self) -> Option<Format> {
        self.heading.from.as_deref().and_then(Format::named)
    }

    /// The engine that the file was read for.
    pub(crate) fn engine(&self) -> Option<EngineName> {
        EngineName::named(self.heading.engine.as_deref()?).ok()
    }

    pub(crate) fn verify(&self, input: &Input, effort: &Effort) -> Result<Verification, Error> {
        if let Some(engine) = &self.heading.engine
            && input.engine_name.is_none_or(|own| own.name() != engine)
        {
            let engine = code(engine);
            return Err(
                input.error(format!("the answer is for the engine {engine}; name that one"))
            );
        }
        Ok(match self.confirm(Inquiry::new(input, effort)) {
            Ok(()) => Verification::Proved,
            Err(Doubt::Refuted(flaw)) => Verification::Refuted(flaw),
            Err(Doubt::Open(reason)) => Verification::Open(reason),
            // If the file is sound by itself, the answer is about another one.
            Err(Doubt::Misfit(error)) => {
                System::of(input, Vec::new()).map(|_| Verification::Refuted(error.cause()))?
            }
        })
    }

    fn confirm(&self, mut inquiry: Inquiry<'_>) -> Result<(), Doubt> {
        let Self { json, heading, query } = self;
        let claimed: Claims = serde_json::from_str(json)
            .map_err(|error| Doubt::Refuted(format!("the evidence is malformed: {error}")))?;
        if claimed.evidence.certificate.is_none() || heading.answer == Verdict::Unknown {
            return Err(Doubt::Open("that answer carries no certificate".into()));
        }
        if inquiry.start.is_empty() {
            inquiry.start.clone_from(&heading.start);
        }
        let outcome =
            query.kind().confirm(&mut inquiry, heading.answer == Verdict::Yes, &claimed)?;
        if outcome.narration.claims != claimed {
            let flaw = "the certificate does not say what the rest of the evidence says";
            return Err(Doubt::Refuted(flaw.into()));
        }
        Ok(())
    }
}
