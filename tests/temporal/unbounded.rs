//! The notions that lassos of counts do not decide, on unbounded communication-free nets.

use std::collections::BTreeSet;

use cfpn::{Document, Format, Verdict};
use serde_json::json;

use crate::net::{Kind, Net, State};
use crate::notion::{Lassos, Notion};
use crate::{KINDS, Tally, ask, can_stop_growing, is_cyclic, nets, passes_for, saved};

/// The states that one step or more lead to, among those that are `allowed`.
fn after(net: &Net, from: &State, allowed: &dyn Fn(&State) -> bool) -> BTreeSet<State> {
    let (mut seen, mut open) = (BTreeSet::new(), vec![from.clone()]);
    while let Some(state) = open.pop() {
        let next = net.steps(&state).into_iter().map(|step| step.1);
        open.extend(next.filter(|next| allowed(next) && seen.insert(next.clone())));
    }
    seen
}

/// Whether a run relates to the set as the notion asks, by a search of the states with few tokens.
fn has_run(net: &Net, name: &str, set: &BTreeSet<State>) -> bool {
    let small = |state: &State| state.iter().sum::<u32>() <= 9;
    let inside = |state: &State| set.contains(state);
    let reachable = after(net, &net.start, &small);
    let mut reached = set.iter().filter(|&own| *own == net.start || reachable.contains(own));
    let goes_on = |state: &State| {
        let mut steps = net.transitions.iter();
        steps.any(|t| net.can_cover(state, &t.takes) && net.can_cover(&t.puts, &t.takes))
    };
    let settles = |state: &State| after(net, state, &inside).contains(state);
    match name {
        "m1" => reached.any(goes_on),
        "m1-prime" => inside(&net.start) && after(net, &net.start, &inside).iter().any(settles),
        "m2" => reached.any(|state| after(net, state, &small).contains(state)),
        "m2-prime" => reached.any(settles),
        "m3" => reached.next().is_some() && set.iter().all(|s| after(net, s, &inside) == *set),
        _ => reached.next().is_some() && set.iter().all(|s| after(net, s, &small).is_superset(set)),
    }
}

#[test]
fn the_notions_on_states_are_exact() {
    let mut tally = Tally::default();
    for (net, mut rng) in nets(80, &KINDS[1..], can_stop_growing) {
        let document = net.document();
        for name in ["m1", "m1-prime", "m2", "m2-prime", "m3", "m3-prime"] {
            let notion = Notion::random(&mut rng, &net, name);
            let question = format!("fair --notion {}", notion.words());
            let holds = notion.state_sets.iter().any(|set| has_run(&net, name, set));
            tally.expect(&net, &question, &ask(&document, &question), name, holds);
        }
    }
    tally.assert_mixed(6);
}

#[test]
fn the_solver_agrees_with_the_search_on_weak_fairness() {
    let mut tally = Tally::default();
    for (net, mut rng) in nets(150, &[Kind::CommunicationFree], is_cyclic) {
        let (plain, padded) = (net.document(), net.padded_document());
        for name in ["weak", "weak-sets"] {
            let question =
                format!("fair --notion {}", Notion::random(&mut rng, &net, name).words());
            let holds = ask(&plain, &question).verdict() == Verdict::Yes;
            tally.expect(&net, &question, &ask(&padded, &question), name, holds);
        }
    }
    tally.assert_mixed(2);
}

#[test]
fn weak_fairness_is_decided_and_misses_no_lasso() {
    let mut tally = Tally::default();
    for (net, mut rng) in nets(80, &KINDS[1..], can_stop_growing) {
        let (document, lassos) = (net.document(), Lassos::small(&net, 3));
        for name in ["weak", "weak-sets"] {
            let notion = Notion::random(&mut rng, &net, name);
            let question = format!("fair --notion {}", notion.words());
            let answer = ask(&document, &question);
            let holds = lassos.has_fair(&notion) || answer.verdict() == Verdict::Yes;
            tally.expect(&net, &question, &answer, name, holds);
        }
    }
    tally.assert_mixed(2);
}

/// Neither exit can recur, so all the tokens must cross again and again.
#[test]
fn drains_disable_each_exit_in_turn() {
    let text = "pl p (1000000)\ntr there p -> q z\ntr back q -> p\ntr x p ->\ntr y q ->\n";
    let document = Document::parse(text, Format::Tina).unwrap();
    let evidence = saved(&ask(&document, "fair --notion weak"));
    assert_eq!(evidence["answer"], "yes");
    assert_eq!(ask(&document, "fair --notion weak-sets --set 'x y'").verdict(), Verdict::No);
    for (notion, sets) in
        [("strong", vec![]), ("weak-sets", vec!["x y", "y"]), ("weak-sets", vec!["y", "x"])]
    {
        assert!(!passes_for(&document, &evidence, json!({ "notion": notion, "sets": sets })));
    }
}
