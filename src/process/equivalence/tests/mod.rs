//! Every method against the definitions, and all its evidence against the checker.

mod large;
mod oracle;

use dashu_int::UBig;
use fastrand::Rng;

use self::oracle::{Finite, Rule, System, lasts};
use super::arena::Arena;
use super::{EXACT, Finding, Inquest, Trace, compare, places};
use crate::base::budget::Budget;
use crate::petri::net::Step;
use crate::process::comparison::{Comparison, Correspondence, Sense};
use crate::process::confirm::{check_alike, check_distances, check_formula, check_trace};
use crate::process::net::LabelledNet;

const QUESTIONS: [(Sense, bool); 9] = [
    (Sense::Bisimulation, false),
    (Sense::WeakBisimulation, false),
    (Sense::Branching, false),
    (Sense::Simulation, false),
    (Sense::Simulation, true),
    (Sense::Traces, false),
    (Sense::Traces, true),
    (Sense::WeakTraces, false),
    (Sense::WeakTraces, true),
];

fn ample() -> Budget {
    Budget::steps(50_000_000)
}

fn seeds(count: u64) -> impl Iterator<Item = Rng> {
    let scale = std::env::var("CFPN_SCALE").map_or(1, |scale| scale.parse().unwrap());
    (0..count * scale).map(Rng::with_seed)
}

fn pair(rng: &mut Rng, arcs: fn(&mut Rng) -> [usize; 2]) -> [System; 2] {
    let left = System::random(rng, arcs);
    let right = left.varied(rng);
    if rng.bool() || right.rules.is_empty() { [right, left] } else { [left, right.varied(rng)] }
}

fn conserving(rng: &mut Rng) -> [usize; 2] {
    [[1, 1], [1, 1], [1, 1], [1, 1], [1, 0], [2, 2]][rng.usize(..6)]
}

fn finite_pairs(count: u64) -> impl Iterator<Item = (Rng, [System; 2], Finite)> {
    seeds(count).filter_map(|mut rng| {
        let systems = pair(&mut rng, conserving);
        Finite::of(&systems).map(|finite| (rng, systems, finite))
    })
}

fn free(rng: &mut Rng) -> [usize; 2] {
    [1, rng.usize(..=2)]
}

fn general(rng: &mut Rng) -> [usize; 2] {
    [[0, 1, 1, 1, 1, 1, 2, 2][rng.usize(..8)], rng.usize(..=2)]
}

fn with_nets<T>(systems: &[System; 2], work: impl FnOnce([&LabelledNet<'_>; 2]) -> T) -> T {
    let built = systems.each_ref().map(System::build);
    work(built.each_ref().map(|own| own.labelled()).each_ref())
}

fn is_yes(finding: &Finding) -> bool {
    matches!(finding, Finding::Alike(_))
}

fn is_confirmed(comparison: Comparison<'_>, finding: &Finding) -> bool {
    let budget = &ample();
    match finding {
        Finding::Alike(correspondence) => check_alike(comparison, correspondence, budget).is_ok(),
        Finding::Trace(trace) => {
            check_trace(comparison, trace.side, &trace.run, trace.ceiling, budget).is_ok()
        }
        Finding::Formula(own) => {
            check_formula(comparison, own.side, &own.formulas, own.formula, budget).is_ok()
        }
        Finding::Distances(gap) => check_distances(comparison, &gap.regions, budget)
            .is_ok_and(|found| found == (gap.distances.clone(), gap.step.label)),
        Finding::Unexplained(_) => false,
    }
}

fn truth(finite: &Finite, comparison: Comparison<'_>) -> bool {
    comparison.inner_sides().iter().all(|&side| finite.is_within(side, comparison.sense))
}

#[test]
fn every_sense_meets_its_definition_on_finite_systems() {
    let (mut yeses, mut formulas) = ([0; 9], [0; 9]);
    for (_, systems, finite) in finite_pairs(700) {
        with_nets(&systems, |sides| {
            for (index, (sense, within)) in QUESTIONS.into_iter().enumerate() {
                let comparison = Comparison { sides, sense, within };
                let finding = compare(comparison, &ample()).unwrap();
                let case = || format!("{sense:?} {within} {systems:?}");
                assert_eq!(is_yes(&finding), truth(&finite, comparison), "{}", case());
                assert!(is_confirmed(comparison, &finding), "{}", case());
                let inner = comparison.inner_sides().iter();
                let shortest =
                    inner.filter_map(|&side| finite.missing_trace(side, sense.is_weak())).min();
                match finding {
                    Finding::Alike(_) => yeses[index] += 1,
                    Finding::Trace(Trace { side, run, .. }) => {
                        let is_seen = |step: &&Step| {
                            !(sense.is_weak() && sides[side].labels[step.transition].is_silent())
                        };
                        let length: UBig = run.iter().filter(is_seen).map(|step| &step.times).sum();
                        assert_eq!(Some(length), shortest.map(UBig::from), "{}", case());
                    }
                    Finding::Formula(contrast) => {
                        assert!(contrast.play.last().unwrap().answer.is_none(), "{}", case());
                        formulas[index] += 1;
                    }
                    _ => assert_eq!(sense, Sense::Bisimulation),
                }
            }
        });
    }
    assert!(yeses.iter().all(|&count| count > 100), "{yeses:?}");
    assert!(formulas[..5].iter().all(|&count| count > 0), "{formulas:?}");
    assert!(yeses[1] > yeses[2] && yeses[2] > yeses[0], "{yeses:?}");
}

#[test]
fn the_checker_takes_no_evidence_for_what_is_false() {
    let mut refusals = 0;
    for (mut rng, systems, _) in finite_pairs(150) {
        let mut changed = systems.clone();
        let rules = &mut changed[rng.usize(..2)].rules;
        if let Some(rule) = rng.choice(rules) {
            rule.label = (rule.label + 1) % 3;
        }
        let findings = with_nets(&systems, |sides| {
            let comparisons = QUESTIONS.map(|(sense, within)| Comparison { sides, sense, within });
            let inquest = Inquest { comparison: comparisons[0], size: 0, budget: &ample() };
            let places = places::matching(sides, &ample()).unwrap();
            let others = [
                inquest.measure(&ample()).unwrap(),
                places.map(|own| Finding::Alike(Correspondence::Places(own))),
            ];
            let all = comparisons.map(|comparison| compare(comparison, &ample()).ok());
            Vec::from_iter(all.into_iter().chain(others).flatten())
        });
        for systems in [systems, changed] {
            let Some(finite) = Finite::of(&systems) else { continue };
            with_nets(&systems, |sides| {
                for (sense, within) in QUESTIONS {
                    let comparison = Comparison { sides, sense, within };
                    let truth = truth(&finite, comparison);
                    for finding in findings.iter().filter(|finding| is_yes(finding) != truth) {
                        assert!(
                            !is_confirmed(comparison, finding),
                            "{sense:?} {within} {systems:?}"
                        );
                        refusals += 1;
                    }
                }
            });
        }
    }
    assert!(refusals > 1000, "{refusals}");
}

#[test]
fn both_ways_to_explore_number_the_states_alike() {
    for (_, systems, _) in finite_pairs(100) {
        with_nets(&systems, |sides| {
            let (arena, _) = Arena::whole(sides, &ample()).unwrap();
            let near = Arena::near(sides, EXACT, u64::MAX, &ample()).unwrap();
            assert_eq!(
                (arena.graph.edges, arena.graph.starts),
                (near.graph.edges, near.graph.starts)
            );
        });
    }
}

#[test]
fn distances_decide_every_small_bpp_as_refinement_and_the_game_do() {
    let (mut finite_cases, mut infinite) = (0, [0, 0]);
    for mut rng in seeds(1000) {
        let systems = pair(&mut rng, free);
        with_nets(&systems, |sides| {
            let comparison = Comparison { sides, sense: Sense::Bisimulation, within: false };
            let budget = &Budget::steps(100_000);
            let finding = Inquest { comparison, size: 0, budget }.measure(budget).unwrap().unwrap();
            assert!(is_confirmed(comparison, &finding), "{systems:?}");
            if let Some(finite) = Finite::of(&systems) {
                let refined = compare(comparison, &ample()).unwrap();
                assert_eq!(
                    [is_yes(&finding), is_yes(&refined)],
                    [truth(&finite, comparison); 2],
                    "{systems:?}"
                );
                finite_cases += 1;
            } else {
                let is_lost = |rounds| !lasts(&systems, rounds);
                let agrees = if is_yes(&finding) { !is_lost(5) } else { (1..40).any(is_lost) };
                assert!(agrees, "{systems:?}");
                infinite[usize::from(is_yes(&finding))] += 1;
            }
        });
    }
    assert!(
        finite_cases > 200 && infinite.iter().all(|&count| count > 100),
        "{finite_cases} {infinite:?}"
    );
}

#[test]
fn what_is_found_on_infinite_systems_is_confirmed() {
    let mut found = [0, 0];
    for mut rng in seeds(40) {
        let arcs = if rng.bool() { free } else { general };
        let systems = pair(&mut rng, arcs);
        if Finite::of(&systems).is_some() {
            continue;
        }
        with_nets(&systems, |sides| {
            for (sense, within) in QUESTIONS {
                let comparison = Comparison { sides, sense, within };
                let inquest = Inquest { comparison, size: 0, budget: &Budget::steps(20_000) };
                let Ok(finding) = inquest.deepen(100, [false; 2]) else { continue };
                assert!(is_confirmed(comparison, &finding), "{sense:?} {within} {systems:?}");
                found[usize::from(is_yes(&finding))] += 1;
            }
        });
    }
    assert!(found.iter().all(|&count| count > 20), "{found:?}");
}

#[test]
fn a_net_is_matched_with_itself_in_another_order_and_only_with_one_that_is_alike() {
    let mut reordered = 0;
    for mut rng in seeds(300) {
        let [left, varied] = pair(&mut rng, general);
        let mut same = left.clone();
        same.rules.reverse();
        for (right, is_same) in [(same, true), (varied, false)] {
            let systems = [left.clone(), right];
            with_nets(&systems, |sides| {
                let Some(classes) = places::matching(sides, &ample()).unwrap() else {
                    return assert!(!is_same, "{systems:?}");
                };
                let comparison = Comparison { sides, sense: Sense::Bisimulation, within: false };
                assert!(is_confirmed(comparison, &Finding::Alike(Correspondence::Places(classes))));
                assert!(lasts(&systems, 3), "{systems:?}");
                reordered += usize::from(!is_same);
            });
        }
    }
    assert!(reordered > 20, "{reordered}");
}

/// Two starts of one system with no synchronisation, whose rules are a place, a label and places.
fn bpp(
    rules: impl Iterator<Item = (usize, usize, Vec<usize>)>,
    starts: [&[usize]; 2],
) -> [System; 2] {
    let rule = |(place, label, outputs)| Rule { inputs: vec![place], label, outputs };
    let rules = Vec::from_iter(rules.map(rule));
    let places = rules.iter().map(|rule| rule.inputs[0] + 1).max().unwrap();
    starts.map(|start| System { places, rules: rules.clone(), start: start.to_vec() })
}

#[test]
fn distances_too_large_for_a_count_are_told_apart() {
    const TOP: usize = 4200;
    let doubling = (0..=TOP).map(|place| {
        (place, 1, Vec::from_iter([place.wrapping_sub(1); 2].into_iter().filter(|_| place > 0)))
    });
    for (right, is_alike) in [(&[TOP - 1, TOP - 1, 0][..], true), (&[TOP - 1, TOP - 1], false)] {
        with_nets(&bpp(doubling.clone(), [&[TOP], right]), |sides| {
            let comparison = Comparison { sides, sense: Sense::Bisimulation, within: false };
            let finding = Inquest { comparison, size: 0, budget: &ample() }.measure(&ample());
            let finding = finding.unwrap().unwrap();
            assert_eq!(is_yes(&finding), is_alike);
            assert!(is_confirmed(comparison, &finding));
        });
    }
}

#[test]
fn thirty_workers_that_never_end_do_not_make_a_phase_for_each_set_of_them() {
    const WORKERS: usize = 30;
    let workers =
        (1..=WORKERS).flat_map(|own| [(0, own, vec![0, own]), (own, WORKERS + own, vec![own])]);
    with_nets(&bpp(workers, [&[0], &[0, 0]]), |sides| {
        let comparison = Comparison { sides, sense: Sense::Bisimulation, within: false };
        let finding = compare(comparison, &Budget::steps(500_000)).unwrap();
        assert!(is_yes(&finding) && is_confirmed(comparison, &finding));
    });
}
