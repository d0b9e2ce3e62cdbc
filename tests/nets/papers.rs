//! The examples of the papers, and the places where they are misprinted.
//!
//! - MW: Mayr and Weihmann, "Complexity Results for Problems of Communication-Free Petri Nets and
//!   Related Formalisms", and their earlier report on basic parallel processes.
//! - AFN: Alimonti, Feuerstein and Nanni, "Linear Time Algorithms for Liveness and Boundedness in
//!   Conflict-free Petri Nets".
//! - CEP: Cheng, Esparza and Palsberg, "Complexity Results for 1-safe Nets".

use cfpn::Document;
use serde_json::json;

use crate::info::info;
use crate::judge::{ask, assert_proves, tina};

#[track_caller]
fn assert_decides(document: &Document, question: &str, expected: &str, method: &str) {
    let answer = ask(document, question);
    assert_eq!([&answer["answer"], &answer["method"]], [expected, method], "{question}");
}

/// The proof of MW 4.3 lets the component of any forking transition pump.
#[test]
fn a_fork_off_every_cycle_pumps_nothing() {
    let answer = assert_proves(&tina("pl p (1)\ntr t p -> q r"), "bounded", "yes");
    assert_eq!(answer["bounds"], json!({ "p": "1", "q": "1", "r": "1" }));
}

/// MW 4.5 does not exclude the places that must be empty.
#[test]
fn a_place_is_not_unbounded_while_it_is_empty() {
    let net = tina("pl s (1)\ntr grow s -> s p\ntr shrink p ->");
    assert_proves(&net, "unbounded p", "yes");
    assert_proves(&net, "unbounded p --while-empty p", "no");
}

/// The algorithm of AFN deletes `t0` once for each exhausted input, and so counts `p2` down twice.
#[test]
fn a_transition_with_two_exhausted_inputs_is_deleted_once() {
    for first in ["tr t0 p0 p1 -> p0 p2", "tr t0 p0 p1 -> p2"] {
        let net = tina(&format!("pl p0 (1)\npl p1 (1)\npl p2 (1)\n{first}\ntr t1 p2 -> p2"));
        assert_decides(&net, "live t1", "yes", "conflict-free");
        assert_decides(&net, "live t0", "no", "conflict-free");
        assert_decides(&net, "deadlock", "no", "conflict-free");
    }
}

/// Howell, Rosier and Yen, in the proof of their 4.18, take any component with no exit for a run.
#[test]
fn a_dead_state_is_no_infinite_run() {
    let net = tina("pl a (1)\npl b (1)\ntr t a b -> c\ntr u a*2 -> a*2");
    assert_eq!(ask(&net, "fair --notion state")["answer"], "no");
    assert_eq!(ask(&net, "terminates")["answer"], "yes");
}

#[test]
fn places_can_be_unbounded_together_but_not_on_one_run() {
    let net = tina("pl s (1)\ntr a s -> s p\ntr b s -> t\ntr c t -> t q");
    assert_proves(&net, "unbounded p q --how together", "yes");
    assert_proves(&net, "cover 'p^1000000 q^1000000'", "yes");
    assert_eq!(ask(&net, "unbounded p q --how on-one-run")["answer"], "no");
    assert_proves(&net, "unbounded p --how persistently", "no");
    assert_proves(&net, "unbounded q --how persistently", "yes");
    assert_proves(&net, "unbounded q --how universally", "no");
}

/// Section 3 of the report: each of the two ways to `d` passes one of the pumps only.
#[test]
fn pumps_of_different_runs_do_not_combine() {
    let net = tina(
        "pl a (1)\ntr t1 a -> b\ntr t2 b -> d\ntr t3 a -> c\ntr t4 c -> d\n\
         tr t5 b -> b*2\ntr t6 c -> c*2",
    );
    assert_proves(&net, "reach 'b d'", "yes");
    assert_proves(&net, "reach 'c d'", "yes");
    assert_eq!(ask(&net, "reach 'b c d'")["answer"], "no");
}

#[test]
fn a_consumer_is_live_though_neither_loop_that_feeds_it_is() {
    let report = info(
        "pl q (1)\ntr left q -> a\ntr right q -> b\ntr ta a -> a x\ntr tb b -> b x\ntr eat x ->",
        "60",
    );
    let levels: Vec<_> = (0..5).map(|t| report["transitions"][t]["liveness"].clone()).collect();
    assert_eq!(levels, [1, 1, 3, 3, 4]);
}

/// The reduction from 3-SAT of MW section 4, on the formula of its figure 4 and on a contradiction.
#[test]
fn clauses_are_unbounded_together_when_they_can_be_satisfied() {
    let net_of = |clauses: &[&[i32]]| {
        let mut text = String::from("pl x1 (1)\npl x2 (1)\npl x3 (1)\n");
        for literal in [1, -1, 2, -2, 3, -3_i32] {
            let (variable, value) = (literal.abs(), format!("v{}", literal + 3));
            let satisfied = (0..clauses.len()).filter(|&c| clauses[c].contains(&literal));
            let satisfied: String = satisfied.map(|c| format!(" c{c}")).collect();
            text += &format!("tr set{value} x{variable} -> {value}\n");
            text += &format!("tr use{value} {value} -> {value}{satisfied}\n");
        }
        tina(&text)
    };
    for how in ["together", "on-one-run"] {
        let satisfiable = net_of(&[&[1, 2, 3], &[-1, 2, -3]]);
        assert_proves(&satisfiable, &format!("unbounded c0 c1 --how {how}"), "yes");
        let contradiction = net_of(&[&[1, 2], &[-1, 2], &[-2, 3], &[-2, -3]]);
        let answer = ask(&contradiction, &format!("unbounded c0 c1 c2 c3 --how {how}"));
        assert_eq!(answer["answer"], "no");
    }
}

/// As in figure 2 (b) of MW: `p` is paid from a store that stops growing, so no loop raises it.
#[test]
fn in_a_general_net_a_place_can_be_unbounded_with_no_loop_that_raises_it() {
    let net = tina("pl a (1)\ntr save a -> a store\ntr stop a -> b\ntr pay b store -> b p");
    assert_decides(&net, "unbounded p", "yes", "karp-miller");
    assert_decides(&net, "live pay --level 2", "yes", "karp-miller");
    assert_decides(&net, "live stop --level 2", "no", "karp-miller");
    assert_proves(&net, "live save --level 3", "yes");
}

/// AFN 5.5: the arcs balance in both nets, but only in the second does the buffer lie on a cycle.
#[test]
fn a_conflict_free_net_is_bounded_when_each_place_lies_on_a_cycle() {
    let ends = "pl a (1)\npl b (1)\npl room (3)\n";
    let open = tina(&format!("{ends}tr put a -> a full\ntr get b full -> b"));
    assert_decides(&open, "bounded", "no", "conflict-free");
    let closed = tina(&format!("{ends}tr put a room -> a full\ntr get b full -> b room"));
    assert_decides(&closed, "bounded", "yes", "conflict-free");
    assert_decides(&closed, "live --level 5", "yes", "conflict-free");
    assert_decides(&open, "live put --level 5", "yes", "conflict-free");
    assert_proves(&open, "live get --level 5", "no");
}

/// CEP 13 and Commoner's theorem: two free choices that must agree.
#[test]
fn a_free_choice_net_deadlocks_when_its_choices_can_differ() {
    let choices = "pl a (1)\npl b (1)\ntr a1 a -> x1\ntr a2 a -> x2\n";
    let apart = tina(&format!(
        "{choices}tr b1 b -> y1\ntr b2 b -> y2\ntr j1 x1 y1 -> a b\ntr j2 x2 y2 -> a b"
    ));
    assert_decides(&apart, "deadlock", "yes", "free-choice");
    assert_proves(&apart, "live", "no");
    let merged = tina(&format!("{choices}tr m1 x1 -> x\ntr m2 x2 -> x\ntr j x b -> a b"));
    assert_decides(&merged, "deadlock", "no", "free-choice");
    assert_decides(&merged, "live", "yes", "free-choice");
}

/// CEP section 5.
#[test]
fn an_acyclic_net_is_live_when_every_consumed_place_has_a_producer() {
    let consumers = "pl b (5)\ntr make -> a\ntr one a b ->\ntr other a ->\n";
    assert_decides(&tina(consumers), "deadlock", "no", "acyclic");
    assert_decides(&tina(consumers), "live", "no", "acyclic");
    assert_decides(&tina(&format!("{consumers}tr refill -> b")), "live", "yes", "acyclic");
}
