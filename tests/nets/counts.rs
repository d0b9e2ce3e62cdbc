//! Exact counts on unbounded nets, held against a search of all the states with few tokens.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::judge::{HORIZON, ask, assert_proves, tina, verify};
use crate::net::{Net, State, Transition};
use crate::oracle::Oracle;
use crate::query::Query;
use crate::random;

const GROWING: &str = "pl a (1)\npl b (1)\ntr t a b -> c x\ntr u c -> a b\n";

fn total(state: &State) -> u64 {
    state.iter().sum()
}

/// What `next` leads to from the start, without ever passing so many tokens.
fn closure(start: State, most: u64, next: impl Fn(&State) -> Vec<State>) -> BTreeSet<State> {
    let (mut seen, mut open) = (BTreeSet::new(), vec![start]);
    while let Some(state) = open.pop() {
        if total(&state) <= most && seen.insert(state.clone()) {
            open.extend(next(&state));
        }
    }
    seen
}

fn states(net: &Net, most: u64) -> BTreeSet<State> {
    let next = |state: &State| net.successors(state).into_iter().map(|step| step.1).collect();
    closure(net.start.clone(), most, next)
}

/// The members of what `semilinear` gives, with at most so many tokens.
fn members(net: &Net, most: u64) -> BTreeSet<State> {
    let answer = serde_json::to_value(net.document().semilinear().unwrap()).unwrap();
    let vector = |counts: &serde_json::Value| -> State {
        let count = |place| counts[format!("p{place}")].as_str().map_or(0, |n| n.parse().unwrap());
        (0..net.place_count()).map(count).collect()
    };
    let sets = answer["sets"].as_array().unwrap_or_else(|| panic!("{answer}\n{net}"));
    let of_set = |set: &serde_json::Value| {
        let periods = Vec::from_iter(set["periods"].as_array().unwrap().iter().map(vector));
        closure(vector(&set["base"]), most, |state| {
            let plus = |period: &State| state.iter().zip(period).map(|(a, b)| a + b).collect();
            periods.iter().map(plus).collect()
        })
    };
    sets.iter().flat_map(of_set).collect()
}

fn unbounded_conflict_free(rng: &mut Rng) -> Net {
    let mut drawn = std::iter::repeat_with(|| random::conflict_free(rng));
    drawn.find(|net| !Oracle::new(net, 1).is_bounded()).unwrap()
}

#[test]
fn the_states_of_conflict_free_nets_are_semilinear() {
    for mut rng in random::seeds(60) {
        let net = unbounded_conflict_free(&mut rng);
        let mut searched = states(&net, 10);
        searched.retain(|state| total(state) <= 5);
        assert_eq!(members(&net, 5), searched, "\n{net}");
    }
}

/// No step loses a token, so a search up to some number of them is complete.
#[test]
fn heavy_arcs_do_not_defeat_semilinear() {
    for mut rng in random::seeds(12) {
        let transition = |t: usize| Transition {
            takes: on(t % 2, 1),
            gives: on(rng.usize(..2), rng.u64(1..=9)),
        };
        let net = Net { start: on(0, 1), transitions: (0..5).map(transition).collect() };
        assert_eq!(members(&net, 40), states(&net, 40), "\n{net}");
    }
}

/// So many tokens on one of three places.
fn on(place: usize, count: u64) -> State {
    (0..3).map(|own| u64::from(own == place) * count).collect()
}

#[test]
fn semilinear_lists_hundreds_of_periods() {
    let transitions = [(0, 2, 7), (1, 1, 4), (2, 2, 4), (0, 1, 2), (2, 0, 6)]
        .map(|(from, to, weight)| Transition { takes: on(from, 1), gives: on(to, weight) });
    let net = Net { start: on(0, 1), transitions: transitions.into() };
    assert_eq!(members(&net, 45), states(&net, 45));
}

#[test]
fn reach_is_exact_on_conflict_free_nets() {
    let mut seen = [0, 0];
    for mut rng in random::seeds(60) {
        let net = unbounded_conflict_free(&mut rng);
        let (document, searched) = (net.document(), states(&net, 10));
        let small = Vec::from_iter(searched.iter().filter(|state| total(state) <= 4));
        for _ in 0..4 {
            let mut state = small[rng.usize(..small.len())].clone();
            state[rng.usize(..net.place_count())] = rng.u64(..2);
            let holds = searched.contains(&state);
            let answer = ask(&document, &Query::Reach(state).to_string());
            assert_eq!(answer["answer"], if holds { "yes" } else { "no" }, "{answer}\n{net}");
            assert_eq!(answer["method"], "integer-solver");
            assert!(!holds || verify(&document, &answer) == cfpn::Verdict::Yes, "{answer}\n{net}");
            seen[usize::from(holds)] += 1;
        }
    }
    assert!(seen.iter().all(|&count| count > 40), "{seen:?}");
}

fn fires(net: &Net, state: &State, times: &[u64]) -> bool {
    times.iter().all(|&left| left == 0)
        || net.successors(state).into_iter().any(|(transition, next)| {
            let mut left = times.to_vec();
            times[transition] > 0 && {
                left[transition] -= 1;
                fires(net, &next, &left)
            }
        })
}

#[test]
fn fireable_and_impartial_are_proved_on_conflict_free_nets() {
    let word = |holds| if holds { "yes" } else { "no" };
    let mut seen = BTreeSet::new();
    for mut rng in random::seeds(60) {
        let net = unbounded_conflict_free(&mut rng);
        let (document, oracle) = (net.document(), Oracle::new(&net, HORIZON));
        let times = Vec::from_iter(net.transitions.iter().map(|_| rng.u64(..3)));
        let fireable = fires(&net, &net.start, &times);
        assert_proves(&document, &Query::Fireable(times).to_string(), word(fireable));
        // An action that can always happen again does so, on a run that serves each in turn.
        let impartial = net.all_transitions().into_iter().all(|own| oracle.is_live(own, 4));
        assert_proves(&document, "fair --notion impartial", word(impartial));
        seen.insert((fireable, impartial));
    }
    assert_eq!(seen.len(), 4);
}

#[test]
fn conflict_free_counts_have_any_size() {
    let (document, many) = (tina(GROWING), "9".repeat(40));
    assert_proves(&document, &format!("reach 'a b x^{many}'"), "yes");
    assert_proves(&document, &format!("reach 'a c x^{many}'"), "no");
    assert_proves(&document, &format!("fireable 't^{many} u^{many}'"), "yes");
    assert_proves(&document, &format!("fireable 't^{many} u'"), "no");
}

/// The ring of `t` and `u` balances by itself, but only `start` gives it a token.
#[test]
fn counts_that_balance_are_no_run_if_a_ring_is_empty() {
    let document = tina("pl s (1)\npl r (1)\ntr start s -> a\ntr t a r -> b r x\ntr u b -> a\n");
    assert_eq!(ask(&document, "reach 's r x^5'")["answer"], "no");
    let mut forged = assert_proves(&document, "fireable 'start t^5 u^5'", "yes");
    forged["arguments"]["counts"] = "t^5 u^5".into();
    forged["evidence"] = serde_json::json!({ "certificate": [{ "counts": [[1, "5"], [2, "5"]] }] });
    assert_eq!(verify(&document, &forged), cfpn::Verdict::No);
}

/// Only a third of a token on `q` would fit, and that after any number of firings.
#[test]
fn linear_conditions_count_whole_tokens() {
    let document = tina("pl p (1)\npl q (1)\ntr t p -> q\ntr u q -> p q\ntr v p ->\ntr w q ->");
    let question = "run 'GF (2*p - 2 < q & 3*q - 1 = p)'".parse().unwrap();
    let answer = document.ask_within_steps(&question, 3_000_000).unwrap();
    assert_eq!(answer.verdict(), cfpn::Verdict::No, "{answer}");
}
