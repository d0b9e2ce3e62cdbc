//! Puts questions to cfpn, and holds each answer and its evidence to the oracle.

use std::collections::BTreeMap;

use cfpn::{Document, Format, Verdict};
use serde_json::Value;

use crate::net::{Net, State};
use crate::oracle::Oracle;
use crate::query::Query;
use crate::support::AMPLE_STEPS;

/// Enough states for nearly every witness. A disagreement is looked at again with more.
pub(crate) const HORIZON: usize = 150;
const FARTHER: [usize; 3] = [600, 3000, 30_000];

/// A search of an unbounded net may never end.
const PATIENCE: u64 = 30_000;

pub(crate) fn tina(text: &str) -> Document {
    Document::parse(text, Format::Tina).unwrap()
}

pub(crate) fn ask(document: &Document, question: &str) -> Value {
    let answer = document.ask_within_steps(&question.parse().unwrap(), AMPLE_STEPS).unwrap();
    serde_json::from_str(&answer.to_json()).unwrap()
}

pub(crate) fn verify(document: &Document, answer: &Value) -> Verdict {
    document.verify(&answer.to_string()).unwrap()
}

pub(crate) fn has_certificate(answer: &Value) -> bool {
    answer["evidence"]["certificate"].is_array()
}

/// Asserts an answer, and that it has a certificate which passes.
#[track_caller]
pub(crate) fn assert_proves(document: &Document, question: &str, expected: &str) -> Value {
    let answer = ask(document, question);
    assert_eq!(answer["answer"], expected, "{question}");
    assert_eq!(verify(document, &answer), Verdict::Yes, "{question}");
    answer
}

/// Whether the oracle agrees, or has no opinion.
pub(crate) fn agrees(oracle: &Oracle<'_>, query: &Query, holds: bool) -> bool {
    oracle.holds(query) != Some(!holds)
        || FARTHER.iter().any(|&far| Oracle::new(oracle.net, far).holds(query) == Some(holds))
}

pub(crate) fn answer(oracle: &Oracle<'_>, document: &Document, query: &Query) -> Value {
    if oracle.is_bounded() || oracle.net.is_communication_free() {
        let answer = ask(document, &query.to_string());
        assert_ne!(answer["answer"], "unknown", "{query}\n{}", oracle.net);
        return answer;
    }
    let answer = document.ask_within_steps(&query.to_string().parse().unwrap(), PATIENCE).unwrap();
    serde_json::from_str(&answer.to_json()).unwrap()
}

/// Whether each figure that an answer gives is the true one.
pub(crate) fn has_true_bounds(oracle: &Oracle<'_>, answer: &Value) -> bool {
    let is = |claimed: &Value, bound: Option<u64>| {
        claimed.is_null() || *claimed == bound.map_or("unbounded".into(), |most| most.to_string())
    };
    (0..oracle.net.place_count()).all(|p| is(&answer["bounds"][format!("p{p}")], oracle.bound(p)))
        && is(&answer["evidence"]["total"], oracle.total_bound())
}

/// The run that an answer shows, step by step, and where it ends. `None` if it cannot fire.
pub(crate) fn replay(net: &Net, answer: &Value) -> Option<(Vec<usize>, State)> {
    let mut run = Vec::new();
    for step in answer["evidence"]["run"].as_array().into_iter().flatten() {
        let transition: usize = step["name"].as_str()?[1..].parse().ok()?;
        run.extend(std::iter::repeat_n(transition, step["times"].as_str()?.parse().ok()?));
    }
    let end = run.iter().try_fold(net.start.clone(), |state, &t| net.fire(&state, t))?;
    Some((run, end))
}

/// Whether the answer is one that a run to a single state shows.
pub(crate) fn shows_a_state(query: &Query, holds: bool) -> bool {
    match query {
        Query::Deadlock { .. } | Query::Livelock(_) | Query::Reach(_) | Query::Cover(_) => holds,
        Query::Safe | Query::Persistent => !holds,
        _ => false,
    }
}

/// How often each kind of question got each answer by each method.
#[derive(Debug, Default)]
pub(crate) struct Judge {
    tally: BTreeMap<(String, bool, String), usize>,
}

impl Judge {
    pub(crate) fn examine(&mut self, net: &Net, queries: &[Query]) {
        let (oracle, document) = (Oracle::new(net, HORIZON), net.document());
        for query in queries {
            let answer = answer(&oracle, &document, query);
            let Some(method) = answer["method"].as_str() else { continue };
            let holds = answer["answer"] == "yes";
            if let Some(fault) = fault(&oracle, &document, query, &answer) {
                panic!("{fault}\n{query}\n{net}{answer}");
            }
            *self.tally.entry((query.kind(), holds, method.into())).or_default() += 1;
        }
    }

    /// Asserts that questions of these kinds got both answers, by a method that starts so.
    #[track_caller]
    pub(crate) fn assert_mixed(&self, method: &str, kinds: &[&str]) {
        for kind in kinds {
            self.assert_seen(method, kind, true);
            self.assert_seen(method, kind, false);
        }
    }

    #[track_caller]
    pub(crate) fn assert_seen(&self, method: &str, kind: &str, holds: bool) {
        let seen = |key: &(String, bool, String)| {
            key.0 == kind && key.1 == holds && key.2.starts_with(method)
        };
        assert!(self.tally.keys().any(seen), "no `{kind}` was {holds} by `{method}`: {self:?}");
    }
}

fn fault(
    oracle: &Oracle<'_>,
    document: &Document,
    query: &Query,
    answer: &Value,
) -> Option<&'static str> {
    let holds = answer["answer"] == "yes";
    if !agrees(oracle, query, holds) {
        return Some("the answer is wrong");
    }
    if !has_true_bounds(oracle, answer) {
        return Some("a bound is wrong");
    }
    if let Query::Bounded(places) = query
        && places.iter().any(|p| answer["bounds"][format!("p{p}")].is_null())
    {
        return Some("a bound is missing");
    }
    if !has_certificate(answer) {
        let is_witness =
            holds && matches!(query, Query::Reach(_) | Query::Cover(_) | Query::Fireable(_));
        return (is_witness || answer["method"] == "communication-free")
            .then_some("the certificate is missing");
    }
    if verify(document, answer) != Verdict::Yes {
        return Some("the certificate is refused");
    }
    let mut flipped = answer.clone();
    flipped["answer"] = if holds { "no" } else { "yes" }.into();
    if verify(document, &flipped) != Verdict::No {
        return Some("the opposite answer is accepted");
    }
    fault_in_run(oracle, query, answer)
}

fn fault_in_run(oracle: &Oracle<'_>, query: &Query, answer: &Value) -> Option<&'static str> {
    let Some((run, end)) = replay(oracle.net, answer) else {
        return Some("the run cannot fire");
    };
    if !shows_a_state(query, answer["answer"] == "yes") {
        return None;
    }
    if !oracle.is_witness(query, &end) {
        return Some("the run ends in the wrong state");
    }
    let shortest = match query {
        Query::Livelock(_) => oracle.distance_to_witness(&Query::Reach(end)),
        _ => oracle.distance_to_witness(query),
    };
    let searched = answer["method"] == "state-search" || answer["method"] == "stubborn-sets";
    (searched && shortest.is_some_and(|steps| steps < run.len())).then_some("a shorter run exists")
}
