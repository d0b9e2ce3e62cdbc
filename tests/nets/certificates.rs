//! The checker accepts nothing that is false, whatever it is given.

use cfpn::{Document, Verdict};
use serde_json::{Value, json};

use crate::forgery::{alter, changed};
use crate::judge::{
    HORIZON, agrees, answer, ask, assert_proves, has_certificate, has_true_bounds, replay,
    shows_a_state, tina, verify,
};
use crate::oracle::Oracle;
use crate::query::Query;
use crate::random;

/// Whether the answer is accepted. If it is, all that it claims must be true.
fn is_accepted(oracle: &Oracle<'_>, document: &Document, query: &Query, answer: &Value) -> bool {
    if verify(document, answer) != Verdict::Yes {
        return false;
    }
    let holds = answer["answer"] == "yes";
    let case = format!("{query}\n{}{answer}", oracle.net);
    assert!(agrees(oracle, query, holds), "a wrong answer is accepted\n{case}");
    assert!(has_true_bounds(oracle, answer), "a wrong bound is accepted\n{case}");
    let (_, end) = replay(oracle.net, answer).unwrap_or_else(|| panic!("it is no run\n{case}"));
    assert!(!shows_a_state(query, holds) || oracle.is_witness(query, &end), "wrong state\n{case}");
    true
}

#[test]
fn forgeries_pass_only_where_they_are_true() {
    let makers = [
        random::communication_free,
        random::ring,
        random::communication_free,
        random::bounded,
        random::communication_free,
        random::conflict_free,
        random::extended_free_choice,
        random::weighted,
    ];
    let (mut tried, mut accepted) = (0, 0);
    for (mut rng, make) in random::seeds(16).zip(makers.iter().cycle()) {
        let net = make(&mut rng);
        let (oracle, document) = (Oracle::new(&net, HORIZON), net.document());
        let mut cases: Vec<(Query, Value)> = random::queries(&mut rng, &net)
            .into_iter()
            .map(|query| (query.clone(), answer(&oracle, &document, &query)))
            .collect();
        cases.retain(|(_, answer)| has_certificate(answer));
        let parts = |case: &(Query, Value)| case.1["evidence"]["certificate"].as_array().cloned();
        let spares: Vec<Value> = cases.iter().filter_map(parts).flatten().collect();
        let mut count =
            |passed: bool| (tried, accepted) = (tried + 1, accepted + usize::from(passed));
        for (query, honest) in &cases {
            for changes in [1, 1, 2] {
                let mut forged = honest.clone();
                (0..changes).for_each(|_| alter(&mut rng, &mut forged, &spares));
                count(is_accepted(&oracle, &document, query, &forged));
            }
            let mut borrowed = honest.clone();
            borrowed["answer"] = rng.choice(["yes", "no"]).into();
            borrowed["evidence"] = rng.choice(&cases).unwrap().1["evidence"].clone();
            count(is_accepted(&oracle, &document, query, &borrowed));
        }
        for _ in 0..2 {
            let other = changed(&mut rng, &net);
            let (oracle, document) = (Oracle::new(&other, HORIZON), other.document());
            for (query, honest) in &cases {
                count(is_accepted(&oracle, &document, query, honest));
            }
        }
    }
    assert!(tried / 20 < accepted && accepted < tried / 2, "{accepted} of {tried}");
}

#[test]
fn a_siphon_does_not_show_that_every_transition_is_lost() {
    let net = tina("pl a (1)\ntr spin a -> a\ntr dead b c -> b");
    let mut forged = ask(&net, "livelock spin dead");
    assert_eq!(forged["answer"], "no");
    forged["answer"] = "yes".into();
    forged["evidence"] = json!({ "certificate": [{ "siphon": [1] }, { "drain": [] }] });
    assert_eq!(verify(&net, &forged), Verdict::No);
}

#[test]
fn the_bounds_beside_a_pump_are_checked_in_any_net() {
    let net = tina("pl a (1)\npl b (2)\ntr t a b -> a b c\ntr u c*2 -> d");
    let honest = assert_proves(&net, "bounded", "no");
    assert_eq!(honest["bounds"], json!({ "a": "1", "b": "2", "c": "unbounded", "d": "unbounded" }));
    for (place, bound) in [("a", "2"), ("b", "1"), ("b", "unbounded"), ("c", "7"), ("d", "7")] {
        let mut forged = honest.clone();
        forged["bounds"][place] = bound.into();
        assert_eq!(verify(&net, &forged), Verdict::No, "{place} {bound}");
    }
}

#[test]
fn a_drain_is_refused_where_it_attains_no_bound() {
    let net = tina("pl a (1)\ntr t a -> b");
    let mut forged = assert_proves(&net, "bounded a b", "yes");
    forged["evidence"]["certificate"].as_array_mut().unwrap().push(json!({ "drain": [] }));
    assert_eq!(verify(&net, &forged), Verdict::No);
}

#[test]
fn a_claim_that_an_action_is_lost_is_settled_in_an_unbounded_net() {
    let net_with =
        |extra: &str| tina(&format!("pl a (1)\ntr pair a*2 -> a\ntr grow b -> b c{extra}"));
    let mut claim = assert_proves(&net_with(""), "livelock pair", "yes");
    claim["evidence"]["state"]["b"] = "1".into();
    assert_eq!(verify(&net_with("\npl b (1)"), &claim), Verdict::Yes);
    assert_eq!(verify(&net_with(" a\npl b (1)"), &claim), Verdict::No);
}
