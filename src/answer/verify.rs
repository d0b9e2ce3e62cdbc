//! Checks a saved answer against its file.

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::record::{Findings, VERSION, Verdict};
use super::{Effort, Teller};
use crate::certify::{self, Rejection};
use crate::document::Document;
use crate::error::Error;
use crate::goal::{Bounds, Decision, Goal, Method};
use crate::question::{Posed, Query};
use crate::read::Format;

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
    #[expect(dead_code, reason = "an answer must have it, and it is read later")]
    evidence: IgnoredAny,
}

/// `open` reads the file, given the format that the answer names. `complain` words a fault in the JSON.
pub(crate) fn verify(
    json: &str,
    open: impl FnOnce(Option<Format>) -> Result<Document, Error>,
    complain: impl Fn(String) -> Error,
    effort: &Effort,
) -> Result<Verification, Error> {
    let not_an_answer = |error: serde_json::Error| {
        complain(format!("it is no answer of cfpn: {}", crate::text::escaped(&error.to_string())))
    };
    let heading: Heading = serde_json::from_str(json).map_err(not_an_answer)?;
    if heading.version != VERSION {
        return Err(complain(format!(
            "it has version {}, and this cfpn reads version {VERSION}",
            heading.version
        )));
    }
    let query = serde_json::json!({ "question": heading.question, "arguments": heading.arguments });
    let query = Query::deserialize(query).map_err(not_an_answer)?;
    let document = open(heading.from.as_deref().and_then(Format::named))?;
    let start = if document.start.is_empty() { &heading.start } else { &document.start };

    let mut claimed: Findings = match serde_json::from_str(json) {
        Ok(claimed) => claimed,
        Err(error) => {
            return Ok(Verification::Refuted(format!("the evidence is malformed: {error}")));
        }
    };
    let Some(proof) =
        claimed.evidence.certificate.take().filter(|_| heading.answer != Verdict::Unknown)
    else {
        return Ok(Verification::Open("that answer carries no certificate".into()));
    };
    let posed = match Posed::new(&document, &query, start) {
        Ok(posed) => posed,
        Err(error) => {
            return document.system(Vec::new()).map(|_| Verification::Refuted(error.to_string()));
        }
    };
    let bounds = claimed_bounds(&posed, &claimed);
    let decision = Decision {
        holds: heading.answer == Verdict::Yes,
        method: Method::CommunicationFree,
        proof,
        certified: true,
        bounds,
    };
    Ok(
        match certify::check(
            posed.net(),
            &posed.goal,
            &decision,
            &effort.context(posed.net()).budget,
        ) {
            Err(Rejection::Flawed(flaw)) => Verification::Refuted(flaw.into()),
            Err(Rejection::Stopped(stop)) => {
                Verification::Open(format!("checking it takes a search, and {stop}"))
            }
            Ok(())
                if Teller::new(&posed.system, posed.net(), &decision)
                    .tell(&posed, &query)
                    .findings
                    == claimed =>
            {
                Verification::Proved
            }
            Ok(()) => Verification::Refuted(
                "the certificate does not say what the rest of the evidence says".into(),
            ),
        },
    )
}

fn claimed_bounds(posed: &Posed<'_>, claimed: &Findings) -> Bounds {
    match (&posed.goal, &claimed.bounds) {
        (Goal::Bounded { places, .. }, Some(bounds)) => {
            let bound =
                |&place| bounds.get(&*posed.system.back().place_name(place)).cloned().flatten();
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
