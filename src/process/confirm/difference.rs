//! A trace that one side lacks, and a formula that holds on one side only.

use dashu_int::UBig;
use rustc_hash::FxHashSet;

use super::{Checked, require};
use crate::base::budget::Budget;
use crate::base::id::IdSet;
use crate::petri::net::Step;
use crate::process::comparison::{Cap, Comparison, Sense};
use crate::process::formula::{FormulaId, Formulas, Moves, Node, Quantifier};
use crate::process::modal::evaluate;
use crate::process::net::{LabelId, LabelledNet, State};
use crate::process::strategy::check_strategy;

const WRONG_SIDE: &str = "the right side may do more than the left";

/// Whether `side` has the run, and the other has none with its labels, even with the `ceiling`.
pub(crate) fn check_trace(
    comparison @ Comparison { sides, sense, .. }: Comparison<'_>,
    side: usize,
    run: &[Step],
    ceiling: Option<u32>,
    budget: &Budget,
) -> Checked {
    let (own, other, weak) = (sides[side], sides[1 - side], sense.is_weak());
    require(comparison.inner_sides().contains(&side), WRONG_SIDE)?;
    let is_known = run.iter().all(|step| own.labels.has(step.transition));
    require(is_known && own.net.replay(own.net.initial(), run).is_some(), "the run cannot happen")?;
    let cap = ceiling.map_or(Cap::Exact, Cap::Ceiling);
    require(cap.fits(other.net), "a cap proves nothing here")?;
    let mut states = FxHashSet::from_iter([cap.apply(other.start())]);
    // Whoever retells the trace spells it out.
    let length: UBig = run.iter().map(|step| &step.times).sum();
    budget.hold((length * 64u8).try_into().unwrap_or(usize::MAX))?;
    for Step { transition, times } in run {
        let (label, times) = (own.labels[*transition], times.try_into().unwrap_or(usize::MAX));
        budget.spend(times)?;
        for _ in (0..times).filter(|_| !(weak && label.is_silent())) {
            states = after(other, cap, states, label, weak, budget)?;
        }
    }
    require(states.is_empty(), "the other side has that trace too")
}

/// The states after a step with the label, which if it is `weak` may follow silent ones.
fn after(
    net: &LabelledNet<'_>,
    cap: Cap,
    mut before: FxHashSet<State>,
    label: LabelId,
    weak: bool,
    budget: &Budget,
) -> Checked<FxHashSet<State>> {
    let mut pending = Vec::from_iter(before.iter().cloned());
    let mut after = FxHashSet::default();
    while let Some(state) = pending.pop() {
        budget.hold((before.len() + after.len()) * (128 + 2 * size_of_val(&state[..])))?;
        for (step, next) in net.successors(&state, budget)? {
            let (own, next) = (net.labels[step], cap.apply(next));
            if own == label {
                after.insert(next);
            } else if weak && own.is_silent() && before.insert(next.clone()) {
                pending.push(next);
            }
        }
    }
    Ok(after)
}

/// Whether the formula holds on `side` alone, and would hold on the other if the answer were yes.
pub(crate) fn check_formula(
    comparison: Comparison<'_>,
    side: usize,
    formulas: &Formulas,
    formula: FormulaId,
    budget: &Budget,
) -> Checked {
    require(comparison.inner_sides().contains(&side), WRONG_SIDE)?;
    let is_kept = is_kept(comparison.sense, formulas, formula);
    require(is_kept, "systems that are alike in that sense can differ on such a formula")?;
    for (own, net) in comparison.sides.into_iter().enumerate() {
        let found = evaluate(net, formulas, formula, budget)?;
        require(found.holds == (own == side), "the formula does not hold on that side alone")?;
        if let Some(choices) = found.choices {
            check_strategy(net, formulas, formula, found.holds, &choices, budget)?;
        }
    }
    Ok(())
}

/// Whether the formula has only modalities that carry over to a system that is alike.
fn is_kept(sense: Sense, formulas: &Formulas, formula: FormulaId) -> bool {
    let mut seen = IdSet::none(formulas.len());
    let mut pending = vec![formula];
    while let Some(part) = pending.pop() {
        if !seen.insert(part) {
            continue;
        }
        match (&formulas[part], sense) {
            (_, Sense::Traces | Sense::WeakTraces) => return false,
            (Node::Modality(quantifier, moves, body), Sense::Branching)
                if *moves == Moves::weak(LabelId::SILENT) =>
            {
                pending.extend(around_a_step(formulas, *quantifier, *body));
            }
            (Node::Modality(_, moves, _), _) if sense.is_weak() && !moves.weak => return false,
            (Node::Modality(Quantifier::All, ..), Sense::Simulation) => return false,
            (node, _) => pending.extend(node.operands()),
        }
    }
    true
}

/// Branching bisimilarity keeps `<<tau>>(F and <a>G)` and `<<tau>>(F and (G or <tau>G))`, and their
/// duals. Given what follows `<<tau>>`, this returns F and G.
fn around_a_step(formulas: &Formulas, quantifier: Quantifier, body: FormulaId) -> Vec<FormulaId> {
    let defined = |part| match formulas[part] {
        Node::Fixpoint(_, body) => body,
        _ => part,
    };
    let strong = |part| match &formulas[defined(part)] {
        Node::Modality(own, Moves { labels: Some(labels), weak: false }, then)
            if *own == quantifier =>
        {
            Some((&labels[..], *then))
        }
        _ => None,
    };
    let after_step = |part| match (&formulas[defined(part)], strong(part)) {
        (_, Some((&[label], then))) if !label.is_silent() => Some(then),
        (Node::Junction(own, cases), _) if *own == quantifier => match cases[..] {
            [then, step] if strong(step) == Some((&[LabelId::SILENT], then)) => Some(then),
            _ => None,
        },
        _ => None,
    };
    let mut parts = match &formulas[defined(body)] {
        Node::Junction(own, parts) if *own == quantifier.dual() => parts.clone(),
        _ => vec![body],
    };
    if let Some(last) = parts.last_mut() {
        *last = after_step(*last).unwrap_or(*last);
    }
    parts
}
