//! Each method alone, and each reduction, against a plain search of small random nets.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::*;
use crate::base::budget::Budget;
use crate::base::count::Count;
use crate::base::id::ids;
use crate::petri::analysis::back_up;
use crate::petri::analysis::reduction::RULES;
use crate::petri::certify;
use crate::petri::goal::{Bounds, Goal, State};
use crate::petri::net::{Class, Draft, PlaceId, WeightedPlace};
use crate::petri::solver::Solver;

type Marking = Vec<u64>;
type Graph = BTreeMap<Marking, Vec<(TransitionId, Marking)>>;

/// Most steps keep the number of tokens, and many have one input, so that the reductions fit.
fn random_net(dice: &mut Rng) -> Net {
    let count = dice.usize(2..8);
    let mut draft =
        Draft::marked((0..count).map(|_| [0, 0, 0, 1, 1, 2][dice.usize(..6)]).collect());
    let mut next = 0;
    for _ in 0..dice.usize(1..=count + 2) {
        let taken = [1, 1, 1, 2, 2, 3][dice.usize(..6)];
        let put = if dice.u8(..6) == 0 { dice.usize(..3) } else { taken };
        let arc = |index| WeightedPlace::one(PlaceId::from_index(index % count));
        let inputs = Vec::from_iter(
            (next..next + taken)
                .map(|own| arc(if dice.u8(..5) == 0 { dice.usize(..) } else { own })),
        );
        next += taken;
        let outputs = Vec::from_iter(
            (next..next + put).map(|own| arc(if dice.u8(..3) == 0 { dice.usize(..) } else { own })),
        );
        draft.add_transition(&inputs, &outputs).unwrap();
    }
    draft.finish()
}

/// `None` if there are too many states.
fn graph_from(net: &Net, start: Marking) -> Option<Graph> {
    let (mut graph, mut pending) = (Graph::new(), vec![start]);
    while let Some(state) = pending.pop() {
        let step = |transition| {
            let mut next = state.clone();
            for arc in net.inputs(transition) {
                next[arc.place.index()] = next[arc.place.index()].checked_sub(arc.weight)?;
            }
            net.outputs(transition).iter().for_each(|arc| next[arc.place.index()] += arc.weight);
            Some((transition, next))
        };
        let edges = Vec::from_iter(net.transitions().filter_map(step));
        pending.extend(
            edges
                .iter()
                .map(|(_, next)| next)
                .filter(|own| **own != state && !graph.contains_key(*own))
                .cloned(),
        );
        graph.insert(state, edges);
        if graph.len() > 60 {
            return None;
        }
    }
    Some(graph)
}

/// Bounded nets, each with its graph.
fn samples(count: usize) -> impl Iterator<Item = (Net, Graph, Rng)> {
    let factor = std::env::var("CFPN_SCALE").map_or(1, |own| own.parse().unwrap());
    let sample = |mut dice| {
        let net = random_net(&mut dice);
        let graph = graph_from(&net, net.places().map(|own| net.tokens(own)).collect())?;
        Some((net, graph, dice))
            .filter(|(net, graph, _)| graph.len() > 1 && net.communicating().is_some())
    };
    (0..).map(Rng::with_seed).filter_map(sample).take(count * factor)
}

fn each_transition(net: &Net) -> Actions {
    let mut actions = Actions::default();
    net.transitions().for_each(|own| _ = actions.push([own]));
    actions
}

fn fired_in(graph: &Graph) -> BTreeSet<TransitionId> {
    graph.values().flatten().map(|&(transition, _)| transition).collect()
}

fn is_live(net: &Net, graph: &Graph) -> bool {
    let keeps_all = |state: &Marking| {
        fired_in(&graph_from(net, state.clone()).unwrap()).len() == net.transition_count()
    };
    graph.keys().all(keeps_all)
}

fn has_cycle(graph: &Graph) -> bool {
    let mut endless = BTreeSet::from_iter(graph.keys());
    for _ in graph {
        let before = endless.clone();
        endless.retain(|state| graph[*state].iter().any(|(_, next)| before.contains(next)));
    }
    !endless.is_empty()
}

/// A target, the goal that it is or is the opposite of, and whether it can be reached.
struct Case {
    target: Target,
    goal: Goal,
    is_opposite: bool,
    is_reached: bool,
}

fn cases(net: &Net, graph: &Graph, dice: &mut Rng) -> Vec<Case> {
    let case =
        |target, goal, is_opposite, is_reached| Case { target, goal, is_opposite, is_reached };
    let (all, actions) = (Vec::from_iter(net.transitions()), each_transition(net));
    let some = Vec::from_iter(net.transitions().filter(|_| dice.bool()));
    let stuck = |of: &[TransitionId], stuck: bool| {
        let is_stuck = |(state, edges): (&Marking, &Vec<(_, _)>)| {
            edges.iter().all(|(own, _)| !of.contains(own))
                && (!stuck || state.iter().sum::<u64>() > 0)
        };
        let target = Target::Stuck { of: of.into(), with_token: stuck };
        case(target, Goal::Deadlock { of: of.into(), stuck }, false, graph.iter().any(is_stuck))
    };
    let mut wanted = graph.keys().nth(dice.usize(..graph.len())).unwrap().clone();
    let moved = [(); 2].map(|()| dice.usize(..wanted.len()));
    wanted.swap(moved[0], moved[1]);
    let counts: State = ids(wanted.len()).zip(wanted.iter().map(|&own| own.into())).collect();
    let marked = State::from_iter(counts.iter().filter(|(_, count)| !count.is_zero()).cloned());
    let crowded = Vec::from_iter(net.places().map(|place| vec![(place, 2u8.into())]));
    let covers = |state: &Marking| state.iter().zip(&wanted).all(|(own, least)| own >= least);
    let covering = |states| Target::Covering(vec![states].into());
    let live = |level| Goal::Live { actions: actions.clone(), level };
    vec![
        stuck(&all, false),
        stuck(&some, true),
        case(
            Target::Exactly(counts),
            Goal::Reach(marked.clone()),
            false,
            graph.contains_key(&wanted),
        ),
        case(covering(vec![marked.clone()]), Goal::Cover(marked), false, graph.keys().any(covers)),
        case(covering(crowded), Goal::Safe, true, graph.keys().flatten().any(|&own| own > 1)),
        case(Target::enabling(net, &actions), live(1), false, fired_in(graph).len() == all.len()),
        case(Target::Lost(actions.clone()), live(4), true, !is_live(net, graph)),
        case(Target::Loop, Goal::Terminates { assuming: None }, true, has_cycle(graph)),
        case(
            Target::Pump,
            Goal::Bounded { places: net.places().collect(), whole: true },
            true,
            false,
        ),
    ]
}

fn context(steps: u64) -> Context {
    Context { budget: Budget::steps(steps), solver: Solver::BuiltIn }
}

/// As an answer to the goal, with an invariant if one is found.
fn backed(net: &Net, Case { goal, is_opposite, .. }: &Case, found: Decision) -> Decision {
    let decision = Decision { holds: found.holds != *is_opposite, ..found };
    let mut decision = if let Goal::Live { .. } = goal { decision } else { decision.about_all() };
    back_up(net, goal, &mut decision, &context(1_000_000));
    decision
}

/// Holds a decision to the truth, and its certificate to the checker. Tells whether it has one.
fn judge(net: &Net, graph: &Graph, case: &Case, found: Decision) -> bool {
    let goal = &case.goal;
    assert_eq!(found.holds, case.is_reached, "{goal:?} by {:?} in {net:?}", found.method);
    if let Bounds { each, total: Some(total) } = &found.bounds {
        let most = |of: &dyn Fn(&Marking) -> u64| graph.keys().map(of).max().map(Count::from);
        assert_eq!(most(&|state| state.iter().sum()).as_ref(), Some(total));
        assert!(each.iter().enumerate().all(|(place, own)| *own == most(&|state| state[place])));
    }
    let decision = backed(net, case, found);
    let check = |own: &Decision| certify::check(net, goal, own, &Budget::steps(u64::MAX));
    if decision.certified {
        assert_eq!(check(&decision), Ok(()), "{goal:?} by {decision:?} in {net:?}");
        assert!(check(&decision.clone().negated()).is_err(), "{goal:?} by {decision:?} in {net:?}");
    }
    decision.certified
}

/// For the method at this place in the portfolio: which cases it settles, and which way.
fn settled_by(method: usize, steps: u64) -> BTreeSet<(usize, bool)> {
    settled_in(samples(120), method, steps)
}

fn settled_in(
    nets: impl Iterator<Item = (Net, Graph, Rng)>,
    method: usize,
    steps: u64,
) -> BTreeSet<(usize, bool)> {
    let mut settled = BTreeSet::new();
    for (net, graph, mut dice) in nets {
        for (index, case) in cases(&net, &graph, &mut dice).iter().enumerate() {
            let quest = &Quest::new(&net, case.target.clone());
            let alone = vec![contenders(quest).swap_remove(method)];
            if let Ok(found) = take_turns(quest, alone, &context(steps)) {
                settled.insert((index, found.holds));
                judge(&net, &graph, case, found);
            }
        }
    }
    settled
}

fn all(indices: impl IntoIterator<Item = usize>, holds: bool) -> BTreeSet<(usize, bool)> {
    indices.into_iter().map(|index| (index, holds)).collect()
}

#[test]
fn a_search_settles_everything() {
    assert_eq!(settled_by(0, 1_000_000), &all(0..8, true) | &all(0..9, false));
}

#[test]
fn walks_find_every_kind_of_target_and_rule_none_out() {
    assert_eq!(settled_by(1, 5_000), all(0..8, true));
}

#[test]
fn the_pairs_of_places_and_the_traps_rule_targets_out() {
    assert_eq!(settled_by(2, 100_000), &all([0, 1, 2, 3, 4, 5, 8], false) | &all([6], true));
}

#[test]
fn a_diagram_in_either_order_settles_all_but_a_loop() {
    let both = &all(0..7, true) | &all((0..7).chain([8]), false);
    assert_eq!([settled_by(3, 1_000_000), settled_by(5, 1_000_000)], [both.clone(), both]);
}

#[test]
fn the_state_equation_rules_targets_out() {
    assert!(settled_by(4, 100_000).is_superset(&all(0..6, false)));
}

#[test]
fn weights_show_that_a_net_ends_or_is_bounded() {
    assert_eq!(settled_by(6, 100_000), &all([7, 8], false) | &all([0], true));
}

#[test]
fn siphons_settle_a_free_choice_net() {
    let nets = samples(1500).filter(|(net, ..)| net.is(Class::ExtendedFreeChoice));
    assert_eq!(settled_in(nets, 7, 100_000), BTreeSet::from([(0, true), (0, false), (6, false)]));
}

#[test]
fn each_reduction_keeps_deadlocks_and_liveness_and_gives_its_runs_back() {
    let mut uses = [0; RULES.len()];
    for (net, graph, mut dice) in samples(600) {
        let alone = RULES.iter().map(|rule| rule(&Reduction::none(&net)));
        let together = Reduction::of(&net, &Budget::steps(u64::MAX));
        let cases = cases(&net, &graph, &mut dice);
        for (rule, reduction) in alone.chain([Some(together)]).enumerate() {
            let Some(reduction) = reduction else { continue };
            uses.get_mut(rule).into_iter().for_each(|count| *count += 1);
            for case in cases.iter().filter(|case| case.target.is_about_all_of(&net)) {
                let quest = Quest::new(&net, case.target.clone());
                let found = pursue_reduced(&quest, &reduction, &context(u64::MAX)).unwrap();
                assert!(judge(&net, &graph, case, found) || !case.is_reached, "{net:?}");
            }
        }
    }
    assert!(uses.iter().all(|&count| count > 10), "{uses:?}");
}

#[test]
fn a_certificate_passes_on_another_net_only_where_its_answer_holds() {
    let mut passed = 0;
    for (net, graph, mut dice) in samples(150) {
        let seed = dice.u64(..);
        let originals = cases(&net, &graph, &mut Rng::with_seed(seed));
        let decide = |case: &Case| {
            let found = pursue(&net, case.target.clone(), &context(u64::MAX)).unwrap();
            Some(backed(&net, case, found)).filter(|own| own.proof.invariant().is_some())
        };
        let decisions = Vec::from_iter(originals.iter().map(decide));
        for other in (0..6).map(|_| with_one_change(&net, &mut dice)) {
            let start = other.places().map(|own| other.tokens(own)).collect();
            let Some(graph) = graph_from(&other, start) else { continue };
            for (case, decision) in
                cases(&other, &graph, &mut Rng::with_seed(seed)).iter().zip(&decisions)
            {
                let budget = &Budget::steps(u64::MAX);
                if let Some(decision) = decision
                    .as_ref()
                    .filter(|own| certify::check(&other, &case.goal, own, budget).is_ok())
                {
                    assert_eq!(
                        decision.holds != case.is_opposite,
                        case.is_reached,
                        "{decision:?} in {other:?}"
                    );
                    passed += 1;
                }
            }
        }
    }
    assert!(passed > 100, "{passed}");
}

/// With one more token at the start, or one more arc.
fn with_one_change(net: &Net, dice: &mut Rng) -> Net {
    let mut draft = Draft::marked(net.places().map(|own| net.tokens(own)).collect());
    let place = PlaceId::from_index(dice.usize(..net.place_count()));
    let changed = dice.usize(..=2 * net.transition_count());
    draft.marking[place] += u64::from(changed == 2 * net.transition_count());
    for transition in net.transitions() {
        let mut sides = [net.inputs(transition).to_vec(), net.outputs(transition).to_vec()];
        if changed / 2 == transition.index() {
            sides[changed % 2].push(WeightedPlace::one(place));
        }
        draft.add_transition(&sides[0], &sides[1]).unwrap();
    }
    draft.finish()
}
