//! Every question on random nets of each class, with the method that the class should bring in.

use fastrand::Rng;

use crate::judge::Judge;
use crate::net::Net;
use crate::random;

const LIVE: [&str; 5] =
    ["live --level 1", "live --level 2", "live --level 3", "live --level 4", "live --level 5"];
const STOPPING: [&str; 4] = ["deadlock", "deadlock --stuck", "livelock", "terminates"];
const STATES: [&str; 5] = ["safe", "persistent", "reach", "cover", "fireable"];

fn judged(count: usize, make: fn(&mut Rng) -> Net) -> Judge {
    let mut judge = Judge::default();
    for mut rng in random::seeds(count) {
        let net = make(&mut rng);
        judge.examine(&net, &random::queries(&mut rng, &net));
    }
    judge
}

#[test]
fn communication_free_nets() {
    let judge = judged(60, random::communication_free);
    let growth = [
        "bounded",
        "unbounded",
        "unbounded --how plainly",
        "unbounded --how persistently",
        "unbounded --how universally",
        "unbounded --how together",
        "unbounded --how on-one-run",
    ];
    for kinds in [&LIVE[..], &STOPPING, &STATES, &growth] {
        judge.assert_mixed("communication-free", kinds);
    }
    judge.assert_mixed("communication-free", &["live --level 0"]);
    judge.assert_mixed("integer-solver", &["reach", "cover"]);
}

#[test]
fn rings() {
    judged(15, random::ring).assert_mixed("communication-free", &["live --level 5", "safe"]);
}

#[test]
fn conflict_free_nets() {
    let judge = judged(15, random::conflict_free);
    judge.assert_mixed("conflict-free", &["deadlock", "terminates", "bounded"]);
    judge.assert_mixed("conflict-free", &LIVE[1..]);
    judge.assert_seen("conflict-free", "persistent", true);
    judge.assert_seen("conflict-free", "live --level 1", true);
    judge.assert_seen("dead-transitions", "live --level 1", false);
}

#[test]
fn free_choice_nets() {
    let judge = judged(12, random::free_choice);
    judge.assert_mixed("free-choice", &["deadlock", "live --level 4"]);
}

#[test]
fn extended_free_choice_nets() {
    let judge = judged(12, random::extended_free_choice);
    judge.assert_mixed("free-choice", &["deadlock", "live --level 4"]);
}

#[test]
fn acyclic_nets() {
    let judge = judged(15, random::acyclic);
    judge.assert_mixed("acyclic", &["deadlock", "terminates", "live --level 4"]);
    judge.assert_seen("acyclic", "bounded", true);
}

#[test]
fn bounded_nets() {
    let judge = judged(30, random::bounded);
    for kinds in [&LIVE[..4], &STOPPING[2..], &STATES] {
        judge.assert_mixed("state-search", kinds);
    }
    judge.assert_mixed("stubborn-sets", &STOPPING[..2]);
}

#[test]
fn weighted_nets() {
    let judge = judged(20, random::weighted);
    judge.assert_mixed("state-search", &["bounded", "terminates", "cover"]);
    judge.assert_mixed("karp-miller", &["unbounded --how plainly"]);
}
