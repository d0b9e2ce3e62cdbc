//! Checks a saved answer against its file.

use serde::Deserialize;

use super::record::{Claims, VERSION, Verdict};
use super::{Effort, Telling};
use crate::base::text::escaped;
use crate::petri::certify::{self, Rejection};
use crate::petri::goal::{Bounds, Decision, Goal, Method};
use crate::question::{Posed, Query};
use crate::read::Format;
use crate::read::Input;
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

    pub(crate) fn verify(&self, input: &Input, effort: &Effort) -> Result<Verification, Error> {
        let Self { json, heading, query } = self;
        let mut claimed: Claims = match serde_json::from_str(json) {
            Ok(claimed) => claimed,
            Err(error) => {
                return Ok(Verification::Refuted(format!("the evidence is malformed: {error}")));
            }
        };
        let certificate = claimed.evidence.certificate.take();
        let Some(proof) = certificate.filter(|_| heading.answer != Verdict::Unknown) else {
            return Ok(Verification::Open("that answer carries no certificate".into()));
        };
        let start = if input.start.is_empty() { &heading.start } else { &input.start };
        let posed = match Posed::new(input, query, start) {
            Ok(posed) => posed,
            // If the file is sound by itself, the answer is about another one.
            Err(error) => {
                return System::of(input, Vec::new()).map(|_| Verification::Refuted(error.cause()));
            }
        };
        let decision = Decision {
            holds: heading.answer == Verdict::Yes,
            // The telling of a certified decision does not depend on its method.
            method: Method::CommunicationFree,
            proof,
            certified: true,
            bounds: claimed_bounds(&posed, &claimed),
        };
        let budget = effort.context(posed.net()).budget;
        Ok(match certify::check(posed.net(), &posed.goal, &decision, &budget) {
            Err(Rejection::Flawed(flaw)) => Verification::Refuted(flaw.into()),
            Err(Rejection::Stopped(stop)) => {
                Verification::Open(format!("checking it takes a search, and {stop}"))
            }
            Ok(()) if Telling::of(&posed, &decision).claims == claimed => Verification::Proved,
            Ok(()) => Verification::Refuted(
                "the certificate does not say what the rest of the evidence says".into(),
            ),
        })
    }
}

fn claimed_bounds(posed: &Posed<'_>, claimed: &Claims) -> Bounds {
    match (&posed.goal, &claimed.bounds) {
        (Goal::Bounded { places, .. }, Some(bounds)) => {
            let bound =
                |&place| bounds.get(&*posed.system.naming().place_name(place)).cloned().flatten();
            Bounds {
                each: places.iter().map(bound).collect(),
                total: claimed.evidence.total.clone(),
            }
        }
        (Goal::Finite { .. }, _) => {
            Bounds { each: Vec::new(), total: claimed.evidence.length.clone() }
        }
        _ => Bounds::default(),
    }
}
