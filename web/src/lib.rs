//! The playground's way into the library: one function, from a request in JSON to its reply.
//!
//! It keeps nothing between requests, so the page can end a worker at any time and lose nothing.
//! `page/library/protocol.ts` has the same requests, and the shapes of their replies.

mod replies;
mod source;

use std::time::Duration;

use cfpn::{Comparison, Question, Relation, Sampling, Side};
use serde::Deserialize;
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

use source::Source;

#[derive(Deserialize)]
struct Request {
    source: Source,
    /// The limit on searches. There is no clock here, so the library counts it in steps.
    seconds: u64,
    #[serde(flatten)]
    task: Task,
}

#[derive(Deserialize)]
#[serde(tag = "task", rename_all = "lowercase")]
enum Task {
    Check,
    Describe { line: usize, column: usize },
    Facts,
    Sample { order: Order, seed: u64, spelt: bool },
    Ask { words: String },
    Compare { other: Source, by: Sense, within: bool },
    Simulate { steps: Vec<usize>, position: usize },
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Order {
    Shortest,
    Random,
    Covering,
}

/// What a comparison is about.
#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Sense {
    /// The counts of terminals, or the states.
    Counts,
    #[serde(untagged)]
    Related(Relation),
}

const SAMPLES: usize = 20;
const COVERING_SAMPLES: usize = 200;

/// Gives `{"reply": …}`, or `{"failure": …}` with a message and the diagnostics behind it.
#[wasm_bindgen]
pub fn respond(request: &str) -> String {
    let outcome = match serde_json::from_str::<Request>(request) {
        Ok(request) => request.reply().map_err(|error| replies::failure(&error)),
        Err(error) => Err(json!({ "message": error.to_string(), "diagnostics": [] })),
    };
    match outcome {
        Ok(reply) => json!({ "reply": reply }).to_string(),
        Err(failure) => json!({ "failure": failure }).to_string(),
    }
}

impl Request {
    fn reply(self) -> Result<Value, cfpn::Error> {
        let open = |source: &Source| source.open(Duration::from_secs(self.seconds));
        let document = open(&self.source)?;
        Ok(match self.task {
            Task::Check => replies::checked(&document),
            Task::Describe { line, column } => {
                let found = document.describe(line, column);
                json!(found.map(|found| json!({ "name": found.name(), "facts": found.facts() })))
            }
            // Only a grammar whose sentences have an order has FIRST and FOLLOW.
            Task::Facts => json!(document.first_and_follow().or_else(|_| document.info())?),
            Task::Sample { order, seed, spelt } => {
                let sampling = match order {
                    Order::Shortest => Sampling::shortest(SAMPLES),
                    Order::Random => Sampling::random(SAMPLES, seed),
                    Order::Covering => Sampling::covering(COVERING_SAMPLES),
                };
                json!(document.sample(&if spelt { sampling.text() } else { sampling })?)
            }
            Task::Ask { words } => {
                replies::answered(&document.ask(&words.parse::<Question>()?)?, &document)
            }
            Task::Compare { other, by, within } => {
                let second = open(&other)?;
                let answer = match by {
                    Sense::Counts if within => document.included_in(&second)?,
                    Sense::Counts => document.equivalent_to(&second)?,
                    // Within one document, the answer calls each side by its start alone.
                    Sense::Related(relation) if other.name == self.source.name => {
                        let by = self
                            .source
                            .starts()
                            .fold(comparison(relation, within), Comparison::left);
                        document
                            .ask(&Question::compare(other.starts().fold(by, Comparison::right)))?
                    }
                    Sense::Related(relation) => {
                        document.compare_with(&second, comparison(relation, within))?
                    }
                };
                let is_of_second = answer.side() == Some(Side::Right);
                replies::answered(&answer, if is_of_second { &second } else { &document })
            }
            Task::Simulate { steps, position } => replies::simulated(&document, &steps, position)?,
        })
    }
}

fn comparison(relation: Relation, within: bool) -> Comparison {
    let by = Comparison::new().by(relation);
    if within { by.within() } else { by }
}
