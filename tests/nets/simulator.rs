//! The simulator, against the firing rule.

use cfpn::{Document, Question, Simulator, Verdict};

use crate::judge::tina;
use crate::net::{Net, State};
use crate::random;

fn state_of(simulator: &Simulator<'_>, net: &Net) -> State {
    let state = simulator.state();
    let tokens = |place| state.get(&format!("p{place}")).map_or(0, |own| own.to_u64().unwrap());
    (0..net.place_count()).map(tokens).collect()
}

/// Those with no token may be taken for workflow nets, and given one.
fn marked_nets(count: usize) -> impl Iterator<Item = (fastrand::Rng, Net)> {
    let with_net = |mut rng| {
        let net = random::weighted(&mut rng);
        (rng, net)
    };
    random::seeds(count).map(with_net).filter(|(_, net)| net.start.iter().any(|&own| own > 0))
}

#[test]
fn a_step_is_taken_just_where_it_is_enabled() {
    let mut taken = 0;
    for (mut rng, net) in marked_nets(200) {
        let (document, mut state) = (net.document(), net.start.clone());
        let mut simulator = document.simulator().unwrap();
        for _ in 0..20 {
            let enabled = simulator.enabled().into_iter().map(|own| own.number());
            assert!(enabled.eq(net.successors(&state).into_iter().map(|own| own.0)), "{net}");
            let step = rng.usize(..net.transitions.len());
            let next = net.fire(&state, step);
            assert_eq!(simulator.fire(step), next.is_some(), "{net}");
            taken += usize::from(next.is_some());
            state = next.unwrap_or(state);
            assert_eq!(state_of(&simulator, &net), state, "{net}");
        }
        assert!(!simulator.fire(net.transitions.len()) && simulator.step(usize::MAX).is_none());
    }
    assert!(taken > 300, "only {taken} steps were taken");
}

#[test]
fn a_route_shows_what_its_answer_claims() {
    let (mut deadlocks, mut loops) = (0, 0);
    for (_, net) in marked_nets(200) {
        let document = net.document();
        let route = |question, verdict| {
            let answer = document.ask_within_steps(&question, 100_000).unwrap();
            document.simulator().unwrap().route(&answer).filter(|_| answer.verdict() == verdict)
        };
        let after = |state, steps: &[usize]| -> State {
            steps.iter().fold(state, |state: State, &step| net.fire(&state, step).unwrap())
        };
        if let Some(route) = route(Question::deadlock(), Verdict::Yes) {
            assert!(net.successors(&after(net.start.clone(), route.run())).is_empty(), "{net}");
            deadlocks += 1;
        }
        if let Some(route) = route(Question::terminates(), Verdict::No) {
            let before = after(net.start.clone(), route.run());
            let again = after(before.clone(), route.cycle());
            assert!(!route.cycle().is_empty() && crate::net::covers(&again, &before), "{net}");
            loops += 1;
        }
    }
    assert!(deadlocks > 10 && loops > 10, "only {deadlocks} deadlocks and {loops} loops");
}

#[test]
fn there_is_no_route_that_is_too_long_or_of_another_net() {
    let jug = |tokens| tina(&format!("pl full ({tokens})\ntr pour full -> empty"));
    let route = |own: &Document, asked: &Document| {
        own.simulator().unwrap().route(&asked.ask(&Question::deadlock()).unwrap())
    };
    assert_eq!(route(&jug(1000), &jug(1000)).unwrap().run().len(), 1000);
    assert_eq!(route(&jug(1001), &jug(1001)), None);
    assert_eq!(route(&jug(5), &jug(3)), None);
    assert_eq!(route(&tina("pl full (3)"), &jug(3)), None);
}

#[test]
fn a_workflow_net_with_no_token_starts_where_sound_starts_it() {
    let net = tina("tr fork start -> a b\ntr left a -> end\ntr right b -> end");
    let mut simulator = net.simulator().unwrap();
    assert!(simulator.assumptions()[0].contains("`start`"));
    let route = simulator.route(&net.ask(&Question::sound()).unwrap()).unwrap();
    assert!(route.run().iter().all(|&step| simulator.fire(step)));
    assert!(simulator.state().contains_key("end"));
    assert_eq!(simulator.step(1).map(|own| own.line()), Some(2));
}
