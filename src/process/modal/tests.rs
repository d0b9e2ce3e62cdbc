//! The game and its checker, against the meaning of a formula as a set of states.

use fastrand::Rng;

use super::evaluate;
use crate::base::budget::Budget;
use crate::base::id::{Id, IdVec};
use crate::petri::net::{Draft, Net, PlaceId, TransitionId, WeightedPlace};
use crate::process::formula::{Extreme, FormulaId, Formulas, Moves, Node, Quantifier};
use crate::process::net::{LabelId, LabelledNet};
use crate::process::strategy::check_strategy;

/// From, label and to. The start is state 0.
type Edges = Vec<(usize, LabelId, usize)>;

fn label(rng: &mut Rng) -> LabelId {
    LabelId::from_index(rng.usize(..3))
}

fn net_of(count: usize, edges: &Edges) -> (Net, IdVec<TransitionId, LabelId>) {
    let mut draft = Draft::marked((0..count).map(|state| u64::from(state == 0)).collect());
    edges
        .iter()
        .for_each(|&(from, _, to)| draft.add_move(Id::from_index(from), Id::from_index(to)));
    (draft.finish(), edges.iter().map(|&(_, label, _)| label).collect())
}

/// `variables` are those of the recursion around it.
fn formula(rng: &mut Rng, all: &mut Formulas, variables: &[FormulaId], depth: usize) -> FormulaId {
    let quantifier = if rng.bool() { Quantifier::Some } else { Quantifier::All };
    match if depth == 0 { 0 } else { rng.usize(..10) } {
        0 if !variables.is_empty() && rng.usize(..4) > 0 => variables[rng.usize(..variables.len())],
        0 => all.constant(rng.bool()),
        1..=3 => {
            let operands = [0, 1].map(|_| formula(rng, all, variables, depth - 1));
            all.junction(quantifier, operands)
        }
        4 | 5 => {
            let extreme = if rng.bool() { Extreme::Least } else { Extreme::Greatest };
            let own = Vec::from_iter((0..rng.usize(1..=2)).map(|_| all.variable()));
            for &variable in &own {
                let body = formula(rng, all, &own, depth - 1);
                all.define(variable, extreme, body);
            }
            own[0]
        }
        _ => {
            let mut labels = vec![label(rng), label(rng)];
            labels.sort();
            let moves = Moves { labels: (rng.usize(..4) > 0).then_some(labels), weak: rng.bool() };
            let body = formula(rng, all, variables, depth - 1);
            all.modality(quantifier, moves, body)
        }
    }
}

/// Sets of states are bits. `fixed` has the variables that are being worked out.
fn meaning(all: &Formulas, part: FormulaId, edges: &Edges, fixed: &[(FormulaId, u8)]) -> u8 {
    let before = |set: u8, allows: &dyn Fn(LabelId) -> bool| {
        let into = edges.iter().filter(|&&(_, label, to)| allows(label) && set >> to & 1 == 1);
        into.fold(0u8, |set, &(from, ..)| set | 1 << from)
    };
    let silently = |set| (0..8).fold(set, |set, _| set | before(set, &LabelId::is_silent));
    let can = |moves: &Moves, set| {
        let step = |set| before(set, &|label| moves.allows(label));
        let stay = if moves.allows(LabelId::SILENT) { set } else { 0 };
        if moves.weak { silently(stay | step(silently(set))) } else { step(set) }
    };
    let of = |&operand: &FormulaId| meaning(all, operand, edges, fixed);
    match &all[part] {
        Node::Junction(Quantifier::Some, operands) => operands.iter().map(of).fold(0, |a, b| a | b),
        Node::Junction(Quantifier::All, operands) => operands.iter().map(of).fold(!0, |a, b| a & b),
        Node::Modality(Quantifier::Some, moves, body) => can(moves, of(body)),
        Node::Modality(Quantifier::All, moves, body) => !can(moves, !of(body)),
        Node::Fixpoint(extreme, body) => {
            if let Some(&(_, set)) = fixed.iter().find(|(own, _)| *own == part) {
                return set;
            }
            let mut set = if *extreme == Extreme::Least { 0 } else { !0 };
            loop {
                let next = meaning(all, *body, edges, &[fixed, &[(part, set)]].concat());
                if std::mem::replace(&mut set, next) == next {
                    return set;
                }
            }
        }
    }
}

#[test]
fn verdicts_are_the_meaning_and_only_the_true_verdict_has_a_strategy() {
    let budget = Budget::steps(u64::MAX);
    let mut tally = [0; 2];
    for seed in 0..3000 {
        let rng = &mut Rng::with_seed(seed);
        let count = rng.usize(1..=8);
        let edges: Edges = (0..rng.usize(..3 * count))
            .map(|_| (rng.usize(..count), label(rng), rng.usize(..count)))
            .collect();
        let (net, labels) = net_of(count, &edges);
        let net = LabelledNet::new(&net, labels);
        let mut all = Formulas::default();
        let positive = formula(rng, &mut all, &[], 5);
        let holds = meaning(&all, positive, &edges, &[]) & 1 == 1;
        tally[usize::from(holds)] += 1;
        for (top, holds) in [(positive, holds), (all.negation(positive), !holds)] {
            let found = evaluate(&net, &all, top, &budget).unwrap();
            assert_eq!(found.holds, holds, "seed {seed}");
            let choices = found.choices.unwrap();
            let story = check_strategy(&net, &all, top, holds, &choices, &budget).unwrap();
            let end = story.run.last().map_or(0, |step| edges[step.index()].2);
            if story.cycle.is_empty() {
                assert_eq!(meaning(&all, story.part, &edges, &[]) >> end & 1 == 1, holds);
            }
            for length in 0..6 {
                let forged = Vec::from_iter((0..length).map(|_| rng.u32(..2)));
                assert!(check_strategy(&net, &all, top, !holds, &forged, &budget).is_err());
            }
        }
    }
    assert!(tally.iter().all(|&count| count > 1000), "{tally:?}");
}

/// Each of `count` places can add a token to itself, with the label 1.
fn spawners(count: usize) -> Net {
    let mut draft = Draft::marked(IdVec::filled(count, 1));
    for place in (0..count).map(PlaceId::from_index) {
        let doubled = WeightedPlace { place, weight: 2 };
        draft.add_transition(&[WeightedPlace::one(place)], &[doubled]).unwrap();
    }
    draft.finish()
}

#[test]
fn a_deep_formula_needs_no_stack_and_only_the_states_that_it_passes() {
    let (net, seen) = (spawners(4), LabelId::from_index(1));
    let net = LabelledNet::new(&net, IdVec::filled(4, seen));
    let mut all = Formulas::default();
    let mut deep = all.constant(true);
    for _ in 0..20_000 {
        deep = all.modality(Quantifier::Some, Moves::strong(seen), deep);
    }
    let budget = Budget::steps(10_000_000);
    assert!(evaluate(&net, &all, deep, &budget).unwrap().holds);
    let negation = all.negation(deep);
    assert!(!evaluate(&net, &all, negation, &budget).unwrap().holds);
    assert_eq!(all.print(negation, &|_| "a".into()), "[a]".repeat(20_000) + "ff");
}

#[test]
fn endless_silent_steps_are_never_cut_off() {
    let net = spawners(1);
    let net = LabelledNet::new(&net, IdVec::filled(1, LabelId::SILENT));
    let mut all = Formulas::default();
    let truth = all.constant(true);
    let can = all.modality(Quantifier::Some, Moves::weak(LabelId::from_index(1)), truth);
    assert!(evaluate(&net, &all, can, &Budget::steps(100_000)).is_err());
}

#[test]
fn a_shared_part_is_printed_once() {
    let mut all = Formulas::default();
    let variable = all.variable();
    let mut shared = variable;
    for _ in 0..100 {
        let both = [1, 2].map(|own| Moves::strong(LabelId::from_index(own)));
        let both = both.map(|moves| all.modality(Quantifier::Some, moves, shared));
        shared = all.junction(Quantifier::All, both);
    }
    all.define(variable, Extreme::Least, shared);
    let text = all.print(variable, &|label| label.index().to_string());
    assert!(text.len() < 5000 && !text.contains("max"), "{text}");
}
