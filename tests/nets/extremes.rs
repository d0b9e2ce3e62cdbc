//! What small random nets do not reach: nothing at all, huge numbers, and thousands of nodes.

use cfpn::{Document, NetBuilder, Verdict};

use crate::info::info;
use crate::judge::{Judge, ask, assert_proves, tina, verify};
use crate::karp_miller::coverability_set;
use crate::net::{Net, Transition};
use crate::query::Query;
use crate::random;

const MOST: u64 = u64::MAX;

fn lines(count: usize, line: impl Fn(usize, usize) -> String) -> String {
    (0..count).map(|at| line(at, at + 1) + "\n").collect()
}

#[test]
fn a_net_with_no_nodes() {
    let net = NetBuilder::new().build().unwrap();
    for question in
        ["deadlock", "terminates", "bounded", "safe", "persistent", "reach 0", "cover 0"]
    {
        assert_proves(&net, question, "yes");
    }
    assert_proves(&net, "live --level 5", "yes");
    assert_proves(&net, "fireable 0", "yes");
    assert_proves(&net, "deadlock --stuck", "no");
}

#[test]
fn a_net_with_no_transitions() {
    let net = tina("pl a (2)\npl b");
    assert_proves(&net, "deadlock --stuck", "yes");
    assert_proves(&net, "reach a^2", "yes");
    assert_proves(&net, "safe", "no");
    assert_proves(&net, "unbounded a --how persistently", "no");
    assert_eq!(ask(&net, "reach a")["answer"], "no");
}

#[test]
fn a_transition_with_no_arcs_is_always_enabled() {
    let idle = Transition { takes: vec![0], gives: vec![0] };
    let (net, mut judge) = (Net { start: vec![0], transitions: vec![idle] }, Judge::default());
    random::seeds(1).for_each(|mut rng| judge.examine(&net, &random::queries(&mut rng, &net)));
    judge.assert_seen("", "live --level 5", true);
    judge.assert_seen("", "deadlock", false);
}

#[test]
fn counts_pass_64_bits_exactly_in_a_communication_free_net() {
    let net = tina(&format!("pl a ({MOST})\ntr t a -> b*{MOST} c*{MOST}\ntr u c -> b"));
    // 2 (2^64 - 1)^2
    let bound = "680564733841876926852962238568698216450";
    assert_eq!(assert_proves(&net, "bounded b", "yes")["bounds"]["b"], bound);
    assert_proves(&net, &format!("reach b^{bound}"), "yes");
    assert_proves(&net, &format!("cover b^{bound}"), "yes");
    assert_proves(&net, "cover b^680564733841876926852962238568698216451", "no");
    assert_proves(&net, "fireable t^18446744073709551616", "no");
    assert_eq!(assert_proves(&net, "deadlock", "yes")["evidence"]["state"]["b"], bound);
}

#[test]
fn counts_never_wrap_in_a_general_net() {
    let net =
        tina(&format!("pl a ({MOST})\npl b (1)\npl c (1)\ntr t b c -> a\ntr u b a*2 -> b a*2"));
    for (question, truth) in [
        ("reach 0", "no"),
        ("cover a^18446744073709551616", "yes"),
        ("bounded a", "yes"),
        ("unbounded a", "no"),
        ("deadlock", "yes"),
        ("safe", "no"),
        ("live u", "no"),
    ] {
        let answer = ask(&net, question);
        assert!(answer["answer"] == truth || answer["answer"] == "unknown", "{answer}");
        assert_ne!(verify(&net, &answer), Verdict::No, "{answer}");
    }
    let heavy =
        tina(&format!("pl a ({MOST})\ntr t a*{MOST} -> b*{MOST}\ntr u b*{MOST} -> a*{MOST}"));
    assert_eq!(ask(&heavy, "bounded b")["bounds"]["b"], MOST.to_string());
    assert_eq!(ask(&heavy, "live --level 5")["answer"], "yes");
}

#[test]
fn a_place_with_a_huge_bound_is_covered_with_no_solver() {
    let chain = lines(70, |at, next| format!("tr t{at} p{at} -> p{next}*{MOST}"));
    let net = tina(&format!("pl p0 (1)\n{chain}"));
    assert_eq!(assert_proves(&net, "bounded p70", "yes")["bounds"]["p70"], "huge");
    assert_eq!(assert_proves(&net, "cover p70^1000", "yes")["method"], "communication-free");
}

#[test]
fn a_pump_is_found_though_the_fullest_states_are_dead_ends() {
    let net = tina("pl a (1)\npl b (1)\ntr go a b -> c\ntr back c -> a b p\ntr burst a -> q*50");
    assert_proves(&net, "bounded", "no");
    assert_eq!(ask(&net, "unbounded p")["answer"], "yes");
}

/// The wide net makes each state costly, so that the search soon gives way to the tree.
fn with_idle_places(net: &Net) -> Net {
    let pad = |counts: &[u64]| [counts, &[0; 3000]].concat();
    let padded = |t: &Transition| Transition { takes: pad(&t.takes), gives: pad(&t.gives) };
    Net { start: pad(&net.start), transitions: net.transitions.iter().map(padded).collect() }
}

#[test]
fn a_state_too_far_for_a_search_is_covered_by_a_run_from_the_karp_miller_tree() {
    let mut methods = Vec::new();
    for mut rng in random::seeds(2) {
        let net = random::doubly_unbounded(&mut rng);
        let limits = coverability_set(&net, &net.start);
        let far = Query::Cover(limits[0].iter().map(|&tokens| tokens.min(200)).collect());
        let answer = assert_proves(&with_idle_places(&net).document(), &far.to_string(), "yes");
        methods.push(answer["method"].clone());
    }
    assert!(methods.contains(&"karp-miller".into()));
}

/// A chain with two ways between neighbours.
fn diamonds(length: usize) -> String {
    let step = |at, next| format!("tr a{at} p{at} -> p{next}\ntr b{at} p{at} -> p{next}");
    format!("pl p0 (1)\n{}", lines(length, step))
}

#[test]
fn level_five_is_ruled_out_for_a_whole_ring_within_the_passes_that_need_no_time() {
    let ring = diamonds(1000) + "tr a p1000 -> p0\ntr b p1000 -> p0";
    let report = info(&ring, "0");
    assert!(report["transitions"].as_array().unwrap().iter().all(|t| t["liveness"] == 4));
}

#[test]
fn a_ring_of_thousands_of_nodes() {
    let net = tina(&(diamonds(2000) + "tr close p2000 -> p0 x"));
    for (question, expected) in [
        ("deadlock", "no"),
        ("live", "yes"),
        ("live close --level 5", "yes"),
        ("live a7 --level 5", "no"),
        ("bounded", "no"),
        ("unbounded x --how universally", "yes"),
        ("cover x^1000000000000", "yes"),
    ] {
        assert_eq!(assert_proves(&net, question, expected)["method"], "communication-free");
    }
}

fn large_random_net(rng: &mut fastrand::Rng, count: usize, reach_back: usize) -> Document {
    let mut builder = NetBuilder::new();
    let places: Vec<_> =
        (0..count).map(|p| builder.place(&format!("p{p}"), (p % 500 == 0).into())).collect();
    for t in 0..2 * (count - 1) {
        let (from, outputs) = (t / 2, rng.usize(1..3));
        let near = (from + 1).saturating_sub(reach_back)..count.min(from + 20);
        let outputs: Vec<_> = (0..outputs).map(|_| (places[rng.usize(near.clone())], 1)).collect();
        builder.transition(&format!("t{t}"), &[(places[from], 1)], &outputs);
    }
    builder.build().unwrap()
}

#[test]
fn every_linear_answer_on_a_large_random_net_is_proved() {
    let mut verdicts = Vec::new();
    for (mut rng, reach_back) in random::seeds(2).zip([0, 8].into_iter().cycle()) {
        let net = large_random_net(&mut rng, 1200, reach_back);
        for question in [
            "deadlock --stuck",
            "livelock t2001",
            "live --level 1",
            "live t2000 t2001 --level 3",
            "live t2000 --level 4",
            "terminates",
            "bounded p1199",
            "unbounded p1199 --while-empty p600",
            "unbounded p1199 --how persistently",
            "safe",
            "persistent",
            "cover p1199^5",
        ] {
            let answer = ask(&net, question);
            assert_eq!(verify(&net, &answer), Verdict::Yes, "{question}");
            verdicts.push(answer["answer"].clone());
        }
    }
    assert!(verdicts.contains(&"yes".into()) && verdicts.contains(&"no".into()));
}

#[test]
fn a_barrier_of_thousands_of_places() {
    let all = |name: &str| (0..3000).map(|at| format!(" {name}{at}")).collect::<String>();
    let marking = lines(3000, |at, _| format!("pl a{at} (1)"));
    let (a, b) = (all("a"), all("b"));
    let net = tina(&format!("{marking}tr go{a} ->{b}\ntr skip{a} ->{b}\ntr back{b} ->{b}"));
    assert_proves(&net, "live", "no");
    assert_proves(&net, "persistent", "no");
}

#[test]
fn a_tour_of_a_long_ring_is_predicate_fair() {
    let ring = lines(1000, |at, next| format!("tr t{at} p{at} -> p{}", next % 1000));
    assert_proves(&tina(&format!("pl p0 (1)\n{ring}")), "fair --notion predicate", "yes");
}
