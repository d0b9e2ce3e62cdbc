//! `sound`, against the three conditions on all the states.

use std::collections::BTreeSet;

use cfpn::Verdict;
use fastrand::Rng;

use crate::judge::{ask, has_certificate, tina, verify};
use crate::net::{Net, State, Transition, covers};
use crate::oracle::reachable_states;
use crate::random::seeds;

const HORIZON: usize = 300;

/// Each transition by its inputs and its outputs. The source is place 0, and the sink place 1.
type Arcs = Vec<[Vec<usize>; 2]>;

/// Sequences, choices, loops and parallel branches, which are sound, and then perhaps some stray arcs.
fn workflow(rng: &mut Rng) -> (usize, Arcs) {
    let (mut places, mut arcs) = (2, vec![[vec![0], vec![1]]]);
    for _ in 0..rng.usize(1..5) {
        let [takes, gives] = arcs.swap_remove(rng.usize(..arcs.len()));
        let new = |offsets: &[usize]| Vec::from_iter(offsets.iter().map(|offset| places + offset));
        let (added, count) = match rng.usize(..4) {
            0 => (vec![[takes, new(&[0])], [new(&[0]), gives]], 1),
            1 => (vec![[takes.clone(), gives.clone()], [takes, gives]], 0),
            2 => {
                let round = [[new(&[0]), new(&[1])], [new(&[1]), new(&[0])]];
                ([[takes, new(&[0])], [new(&[1]), gives]].into_iter().chain(round).collect(), 2)
            }
            _ => {
                let branches = [[new(&[0]), new(&[2])], [new(&[1]), new(&[3])]];
                let ends = [[takes, new(&[0, 1])], [new(&[2, 3]), gives]];
                (ends.into_iter().chain(branches).collect(), 4)
            }
        };
        arcs.extend(added);
        places += count;
    }
    for _ in 0..if places > 2 { rng.usize(..3) } else { 0 } {
        let (at, place) = (rng.usize(..arcs.len()), rng.usize(2..places));
        if rng.usize(..3) == 0 {
            arcs.push(arcs[at].clone());
        }
        let side = &mut arcs[at][rng.usize(..2)];
        if rng.usize(..3) == 0 && side[0] > 1 { side[0] = place } else { side.push(place) }
    }
    (places, arcs)
}

/// The conditions that fail, unless there are too many states.
fn failures(places: usize, arcs: &Arcs) -> Option<BTreeSet<&'static str>> {
    let counted = |own: &[usize]| -> State {
        (0..places)
            .map(|place| own.iter().filter(|&&other| other == place).count() as u64)
            .collect()
    };
    let transition =
        |[takes, gives]: &[Vec<_>; 2]| Transition { takes: counted(takes), gives: counted(gives) };
    let net = Net { start: counted(&[0]), transitions: arcs.iter().map(transition).collect() };
    let from = |start: &State| {
        let found = reachable_states(&Net { start: start.clone(), ..net.clone() }, HORIZON);
        Vec::from_iter(found.into_iter().map(|(state, _)| state))
    };
    let (states, end) = (from(&net.start), counted(&[1]));
    let is_dead = |own| !states.iter().any(|state| net.enables(state, own));
    let conditions = || {
        [
            ("option-to-complete", states.iter().any(|state| !from(state).contains(&end))),
            ("proper-completion", states.iter().any(|state| covers(state, &end) && *state != end)),
            ("no-dead-transitions", net.all_transitions().into_iter().any(is_dead)),
        ]
    };
    (states.len() < HORIZON)
        .then(|| conditions().into_iter().filter(|own| own.1).map(|own| own.0).collect())
}

/// The net as one of several branches that run side by side, from `start` to `end`.
fn among_branches(arcs: &Arcs, branches: usize) -> String {
    let list = |own: &[usize]| String::from_iter(own.iter().map(|place| format!(" p{place}")));
    let all = |prefix| String::from_iter((0..branches).map(|at| format!(" {prefix}{at}")));
    let own = arcs.iter().enumerate();
    let own =
        own.map(|(at, [takes, gives])| format!("tr t{at}{} ->{}\n", list(takes), list(gives)));
    let others = (0..branches).map(|at| format!("tr b{at} open{at} -> done{at}\n"));
    let ends = format!("tr fork start -> p0{}\ntr join p1{} -> end\n", all("open"), all("done"));
    own.chain(others).chain([ends, "pl start (1)\n".into()]).collect()
}

#[test]
fn soundness_is_its_three_conditions_however_many_branches_run_beside() {
    let mut seen = BTreeSet::new();
    for (index, mut rng) in seeds(250).enumerate() {
        let (places, arcs) = workflow(&mut rng);
        let expected = failures(places, &arcs);
        let branches = if index % 5 == 0 { 30 } else { 0 };
        let text = among_branches(&arcs, branches);
        let document = tina(&text);
        let answer = ask(&document, "sound --final end");
        let is_sound = expected.as_ref().is_some_and(BTreeSet::is_empty);
        assert_eq!(answer["answer"], if is_sound { "yes" } else { "no" }, "{text}");
        assert_eq!(has_certificate(&answer), !is_sound, "{text}");
        let condition = answer["evidence"]["condition"].as_str().unwrap_or("none");
        if !is_sound && branches == 0 {
            assert_eq!(verify(&document, &answer), Verdict::Yes, "{text}");
            // One run can break both of the first two, and `join` is a step more before the end.
            let is_about_runs = |own: &&str| *own != "no-dead-transitions";
            let agrees =
                |all: BTreeSet<_>| all.iter().any(is_about_runs) == is_about_runs(&condition);
            assert!(expected.is_none_or(agrees), "{condition}\n{text}");
        }
        seen.extend([condition.to_owned(), format!("{} {is_sound}", answer["method"])]);
    }
    let wanted = ["option-to-complete", "proper-completion", "no-dead-transitions"];
    let methods = ["\"stubborn-sets\" true", "\"stubborn-sets\" false"];
    assert!(wanted.iter().chain(&methods).all(|own| seen.contains(*own)), "{seen:?}");
}

#[test]
fn no_run_or_transition_of_a_sound_net_passes_for_evidence() {
    let text = "tr a start -> p\ntr b p -> p\ntr c p -> end";
    let mut answer = ask(&tina(&format!("{text}\ntr d p -> lost")), "sound --final end");
    let sound = tina(text);
    for parts in [
        "[]",
        r#"[{"run": [[0, "1"]]}]"#,
        r#"[{"run": [[0, "1"], [2, "1"]]}]"#,
        r#"[{"run": [[0, "1"]]}, {"loop": [[1, "1"]]}]"#,
        r#"[{"subject": 1}]"#,
        r#"[{"subject": 0}, {"run": [[0, "1"]]}]"#,
    ] {
        answer["evidence"]["certificate"] = serde_json::from_str(parts).unwrap();
        let found = sound.verification(&answer.to_string()).unwrap();
        assert_eq!(found.verdict(), Verdict::No, "{parts}");
        assert!(!found.reason().unwrap().contains("the rest of the evidence"), "{parts}");
    }
}
