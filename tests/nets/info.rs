//! The verdicts and levels of `cfpn info`, which shares work between the questions.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::judge::{HORIZON, agrees};
use crate::net::Net;
use crate::oracle::Oracle;
use crate::query::Query;
use crate::random;
use crate::support::Folder;

pub(crate) fn info(tina: &str, timeout: &str) -> Value {
    let words = format!("info n.tina --format json --timeout {timeout}");
    let outcome = Folder::with(&[("n.tina", tina)]).run(&words);
    assert_eq!(outcome.code, 0, "{}", outcome.err);
    serde_json::from_str(&outcome.out).unwrap()
}

/// What the report claims, as answers to questions.
fn claims(net: &Net, report: &Value) -> Vec<(Query, Option<bool>)> {
    let whole = [
        ("deadlock", Query::Deadlock { of: Vec::new(), stuck: false }),
        ("terminates", Query::Terminates),
        ("bounded", Query::Bounded(Vec::new())),
        ("safe", Query::Safe),
        ("live", Query::Live { of: Vec::new(), level: 4 }),
    ];
    let mut claims = Vec::from(whole.map(|(field, query)| (query, report[field].as_bool())));
    for place in 0..net.place_count() {
        claims.push((Query::Bounded(vec![place]), report["places"][place]["bounded"].as_bool()));
    }
    for transition in net.all_transitions() {
        let highest = report["transitions"][transition]["liveness"].as_u64();
        claims.extend((1..=5).map(|level| {
            (Query::Live { of: vec![transition], level }, highest.map(|h| h >= level.into()))
        }));
    }
    claims
}

#[test]
fn reports_agree_with_the_oracle() {
    let makers = [
        random::communication_free,
        random::ring,
        random::communication_free,
        random::conflict_free,
        random::free_choice,
        random::extended_free_choice,
        random::acyclic,
        random::bounded,
        random::weighted,
    ];
    let mut seen = BTreeSet::new();
    for (mut rng, make) in random::seeds(36).zip(makers.iter().cycle()) {
        let net = make(&mut rng);
        let oracle = Oracle::new(&net, HORIZON);
        let decidable = oracle.is_bounded() || net.is_communication_free();
        let report = info(&net.to_string(), "600");
        for (query, claim) in claims(&net, &report) {
            let right = claim.map_or(!decidable, |holds| agrees(&oracle, &query, holds));
            assert!(right, "{query}\n{net}{report}");
            seen.extend(claim.map(|holds| (query.kind(), holds)));
        }
        for (class, member) in [
            ("communication-free", net.is_communication_free()),
            ("conflict-free", net.is_conflict_free()),
            ("free-choice", net.is_free_choice()),
            ("extended-free-choice", net.is_extended_free_choice()),
            ("acyclic", net.is_acyclic()),
        ] {
            let listed = report["classes"].as_array().unwrap().contains(&json!(class));
            assert_eq!(listed, member, "{class}\n{net}");
        }
    }
    assert_eq!(seen.len(), 2 * 9, "some claim was never both true and false: {seen:?}");
}
