//! Checks a saved answer against its file. Each field is either checked, or named as unchecked.

mod fields;

use serde::Deserialize;
use serde_json::{Value, json};

use super::answer::Answer;
use super::ask::Doubt;
use super::evidence::{Claims, VERSION};
use super::inquiry::Inquiry;
use super::kinds::Query;
use super::verdict::Verdict;
use crate::base::text::{code, escaped, listed};
use crate::read::{EngineName, Format};
use crate::source::error::Error;
use crate::translate::System;

/// What [`Document::verification`](crate::Document::verification) finds. It displays as the `cfpn`
/// command shows it.
#[derive(Clone, Debug)]
pub struct Verification {
    verdict: Verdict,
    reason: Option<String>,
    unchecked: Vec<String>,
    assumptions: Vec<String>,
}

impl Verification {
    /// Whether the evidence proves the answer. It is unknown if there is no certificate, or if
    /// checking it was cut short.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// Why the verdict is not yes, in words that may change between releases.
    pub fn reason(&self) -> Option<&str> {
        self.reason.as_deref()
    }

    /// The fields that were not checked, such as `method`, of an answer that is not rejected.
    pub fn unchecked(&self) -> &[String] {
        &self.unchecked
    }

    /// What the proof rests on, whatever the saved answer owns up to.
    pub fn assumptions(&self) -> &[String] {
        &self.assumptions
    }

    fn unproved(verdict: Verdict, reason: String, unchecked: Vec<String>) -> Self {
        Self { verdict, reason: Some(reason), unchecked, assumptions: Vec::new() }
    }
}

/// What is needed to put the question again.
#[derive(Deserialize)]
struct Heading {
    version: u32,
    question: String,
    arguments: Option<Value>,
    answer: Verdict,
    from: Option<String>,
    engine: Option<String>,
    #[serde(default)]
    start: Vec<String>,
}

/// An answer in JSON, of which the question has been understood.
pub(crate) struct Saved<'a> {
    json: &'a str,
    fields: Value,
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
        let query = json!({ "question": heading.question, "arguments": heading.arguments });
        let query = Query::deserialize(query).map_err(not_an_answer)?;
        Ok(Self {
            json,
            fields: serde_json::from_str(json).map_err(not_an_answer)?,
            heading,
            query,
        })
    }

    /// The format that the file was read as.
    pub(crate) fn format(&self) -> Option<Format> {
        self.heading.from.as_deref().and_then(Format::named)
    }

    /// The engine that the file was read for.
    pub(crate) fn engine(&self) -> Option<EngineName> {
        EngineName::named(self.heading.engine.as_deref()?).ok()
    }

    pub(crate) fn verify(&self, inquiry: Inquiry<'_>) -> Result<Verification, Error> {
        let input = inquiry.input;
        if let Some(engine) = &self.heading.engine
            && input.engine_name.is_none_or(|own| own.name() != engine)
        {
            let engine = code(engine);
            return Err(
                input.error(format!("the answer is for the engine {engine}; name that one"))
            );
        }
        let refuted = |flaw| Verification::unproved(Verdict::No, flaw, Vec::new());
        Ok(match self.confirm(inquiry) {
            Ok(Answer { record, .. }) => Verification {
                verdict: Verdict::Yes,
                reason: None,
                unchecked: fields::beyond(&self.fields, &json!(record)),
                assumptions: record.assumptions,
            },
            Err(Doubt::Open(reason)) => {
                let unchecked = fields::beyond(&self.fields, &json!({ "version": VERSION }));
                Verification::unproved(Verdict::Unknown, reason, unchecked)
            }
            Err(Doubt::Refuted(flaw)) => refuted(flaw),
            // If the file is sound by itself, the answer is about another one.
            Err(Doubt::Misfit(error)) => {
                System::of(input, Vec::new()).map(|_| refuted(error.cause()))?
            }
        })
    }

    /// The answer that the certificate proves, if that has the evidence of the saved one.
    fn confirm(&self, mut inquiry: Inquiry<'_>) -> Result<Answer, Doubt> {
        let Self { json, heading, query, .. } = self;
        let mut claimed: Claims = fields::refuse_repeated_keys(json)
            .and_then(|()| serde_json::from_str(json))
            .map_err(|error| Doubt::Refuted(format!("the evidence is malformed: {error}")))?;
        if !claimed.evidence.has_proof() || heading.answer == Verdict::Unknown {
            return Err(Doubt::Open("that answer carries no certificate".into()));
        }
        adopt_start(&mut inquiry, &heading.start)?;
        let holds = heading.answer == Verdict::Yes;
        let mut confirm = |claims: &Claims| query.kind().confirm(&mut inquiry, holds, claims);
        let (mut outcome, has_figures) = match confirm(&claimed) {
            // The exact bounds can take a search where the answer itself does not.
            Err(doubt @ Doubt::Open(_)) if claimed.bounds.is_some() => {
                claimed.bounds.iter_mut().flatten().for_each(|(_, bound)| *bound = None);
                claimed.evidence.total = None;
                (confirm(&claimed).map_err(|_| doubt)?, false)
            }
            outcome => (outcome?, true),
        };
        outcome.narration.claims.drop_channels_beyond(&claimed);
        outcome.narration.claims.drop_respelt_classes(&mut claimed);
        if outcome.narration.claims != claimed {
            let flaw = "the certificate does not say what the rest of the evidence says";
            return Err(Doubt::Refuted(flaw.into()));
        }
        outcome.narration.claims.bounds.take_if(|_| !has_figures);
        Ok(Answer::new(query, &inquiry, outcome))
    }
}

/// Moves to the start of a saved answer, unless the inquiry is about a different one.
fn adopt_start(inquiry: &mut Inquiry<'_>, saved: &[String]) -> Result<(), Doubt> {
    let sorted = |names: &[String]| {
        let mut names = names.to_vec();
        names.sort();
        names
    };
    let agrees = inquiry.start.is_empty() || sorted(&inquiry.start) == sorted(saved);
    let asked = if agrees { None } else { Some(inquiry.translation(Vec::new())?) };
    inquiry.start = saved.to_vec();
    // Other words may name the same start: the file's own, or a name in quotes.
    if let Some(asked) = asked
        && !starts_alike(&asked.system, &inquiry.translation(Vec::new())?.system)
    {
        let start = match saved {
            [] => "the file's own start".into(),
            names => format!("the start {}", listed(names.iter().map(|name| code(name)), "and")),
        };
        return Err(Doubt::Refuted(format!("it is about {start}, and another was asked for")));
    }
    Ok(())
}

/// Whether two translations of one file are the same net, with the same names marked.
fn starts_alike(one: &System<'_>, other: &System<'_>) -> bool {
    let (first, second) = (&one.net, &other.net);
    let same_arcs =
        |t| first.inputs(t) == second.inputs(t) && first.outputs(t) == second.outputs(t);
    let same_name = |place| one.naming().place_name(place) == other.naming().place_name(place);
    first.transition_count() == second.transition_count()
        && first.marking_arcs() == second.marking_arcs()
        && first.marked().all(same_name)
        && first.transitions().all(same_arcs)
}
