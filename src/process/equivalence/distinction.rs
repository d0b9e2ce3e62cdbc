//! A formula that tells two nodes apart, and the play that it stands for.
//!
//! A *rank* says when two nodes were found to differ. One of them then has a move to which every
//! answer leads to a lower rank, and the formula says that it has that move.

use rustc_hash::FxHashMap;

use super::graph::{Graph, NodeId};
use crate::base::budget::{Budget, Stop};
use crate::process::comparison::Sense;
use crate::process::formula::{FormulaId, Formulas, Moves, Node, Quantifier};
use crate::process::net::LabelId;

/// A part is left out where an earlier one does its job. This much work goes into finding that out,
/// to this depth.
const PRUNING_STEPS: u64 = 3_000_000;
const PRUNING_DEPTH: u32 = 48;

type Pair = [NodeId; 2];
pub(super) type Rank<'a> = &'a dyn Fn(Pair) -> Option<u32>;

/// A move of one node of a pair, and the answer that holds out longest.
#[derive(Clone, Copy)]
pub(super) struct Exchange {
    /// Its position in the pair.
    pub(super) attacker: usize,
    pub(super) label: LabelId,
    pub(super) target: NodeId,
    pub(super) answer: Option<NodeId>,
    /// The two nodes are those just before the step, after silent ones. Only in branching.
    pub(super) is_early: bool,
}

/// A formula that holds at the first node of a pair, and not at the second.
#[derive(Clone, Copy)]
struct Told {
    formula: FormulaId,
    /// Its modalities, if it is written out.
    size: usize,
    exchange: Exchange,
}

/// A pair whose formula is being made.
struct Task {
    pair: Pair,
    exchange: Exchange,
    /// The attacker's node after its step, and just before it.
    own: [NodeId; 2],
    /// What is yet to be told from one of `own`, by its position there. The hardest is last.
    answers: Vec<(usize, NodeId)>,
    parts: [Vec<Told>; 2],
}

pub(super) struct Distinction {
    pub(super) formulas: Formulas,
    /// It holds at the attacker of the first exchange.
    pub(super) formula: FormulaId,
    pub(super) size: usize,
    /// The attackers are positions in the pair that it started from. The last has no answer.
    pub(super) play: Vec<Exchange>,
}

struct Teller<'a> {
    graph: &'a Graph,
    sense: Sense,
    rank: Rank<'a>,
    budget: &'a Budget,
    pruning: Budget,
    formulas: Formulas,
    told: FxHashMap<Pair, Told>,
    values: FxHashMap<(FormulaId, NodeId), Option<bool>>,
}

/// The pair has a rank. In a simulation, only its first node attacks.
pub(super) fn distinguish(
    graph: &Graph,
    sense: Sense,
    rank: Rank<'_>,
    pair: Pair,
    budget: &Budget,
) -> Result<Distinction, Stop> {
    let (formulas, told, values) = Default::default();
    let pruning = budget.portion(PRUNING_STEPS);
    let mut teller = Teller { graph, sense, rank, budget, pruning, formulas, told, values };
    teller.tell(pair)?;
    let Told { mut formula, size, exchange, .. } = teller.told[&pair];
    if exchange.attacker == 1 {
        formula = teller.formulas.negation(formula);
    }
    let next = |last: &Exchange| {
        let next = teller.told[&[last.target, last.answer?]].exchange;
        Some(Exchange { attacker: last.attacker ^ next.attacker, ..next })
    };
    let play = std::iter::successors(Some(exchange), next).collect();
    Ok(Distinction { formulas: teller.formulas, formula, size, play })
}

impl Teller<'_> {
    fn tell(&mut self, pair: Pair) -> Result<(), Stop> {
        let mut tasks = vec![self.attack(pair)?];
        while let Some(task) = tasks.last_mut() {
            self.budget.spend(16)?;
            self.budget.hold(512 * self.told.len())?;
            let Some(&(position, answer)) = task.answers.last() else {
                let told = self.finish(task);
                self.told.insert(task.pair, told);
                tasks.pop();
                continue;
            };
            let pair = [task.own[position], answer];
            let parts = &mut task.parts[position];
            let may_prune = self.pruning.spend(parts.len()).is_ok();
            let refutes = |part: &Told| self.value(part.formula, answer, 0) == Some(false);
            if !(may_prune && parts.iter().any(refutes)) {
                let Some(&told) = self.told.get(&pair) else {
                    tasks.push(self.attack(pair)?);
                    continue;
                };
                parts.push(told);
            }
            task.answers.pop();
        }
        Ok(())
    }

    /// The moves of a node, each as where it ends and where its step starts, if they are all known.
    fn moves(&self, node: NodeId, label: LabelId) -> Result<(Vec<Pair>, bool), Stop> {
        if self.sense != Sense::Branching {
            let reached = self.graph.after(&[node], label, self.sense.is_weak(), self.budget)?;
            return Ok((reached.nodes.iter().map(|&end| [end, node]).collect(), reached.is_all));
        }
        let before = self.graph.around(&[node], true, self.budget)?;
        let steps = |&from: &NodeId| {
            let ends = self.graph.targets(from, label).chain(label.is_silent().then_some(from));
            ends.map(move |end| [end, from])
        };
        Ok((before.nodes.iter().flat_map(steps).collect(), before.is_all))
    }

    /// Of the winning moves, one with the fewest answers.
    fn attack(&self, pair: Pair) -> Result<Task, Stop> {
        let mut options = Vec::new();
        for attacker in 0..if self.sense == Sense::Simulation { 1 } else { 2 } {
            for label in self.graph.labels(pair[attacker], self.sense.is_weak(), self.budget)? {
                if let (answers, true) = self.moves(pair[1 - attacker], label)? {
                    options.push((attacker, label, answers));
                }
            }
        }
        options.sort_by_key(|(_, _, answers)| answers.len());
        let rank = (self.rank)(pair);
        for (attacker, label, answers) in options {
            for own in self.moves(pair[attacker], label)?.0 {
                let Some(answers) = self.beaten(own, &answers, rank)? else { continue };
                let (position, answer) = answers.last().copied().unzip();
                let (target, is_early) = (own[position.unwrap_or(0)], position == Some(1));
                let exchange = Exchange { attacker, label, target, answer, is_early };
                return Ok(Task { pair, exchange, own, answers, parts: Default::default() });
            }
        }
        Err(Stop::Beyond("no move tells the two apart".into()))
    }

    /// For each answer to a move, a node of it that differs at a lower rank, if each has one.
    fn beaten(
        &self,
        own: Pair,
        answers: &[Pair],
        rank: Option<u32>,
    ) -> Result<Option<Vec<(usize, NodeId)>>, Stop> {
        let positions = 0..if self.sense == Sense::Branching { 2 } else { 1 };
        let mut beaten = Vec::new();
        for answer in answers {
            self.budget.spend(4)?;
            let lower = |at: usize| {
                let own = (self.rank)([own[at], answer[at]]).filter(|&own| Some(own) < rank)?;
                Some((own, at, answer[at]))
            };
            let Some(found) = positions.clone().find_map(lower) else { return Ok(None) };
            beaten.push(found);
        }
        beaten.sort_unstable();
        beaten.dedup();
        Ok(Some(beaten.into_iter().map(|(_, at, node)| (at, node)).collect()))
    }

    fn finish(&mut self, Task { exchange, parts, .. }: &Task) -> Told {
        let (formulas, label) = (&mut self.formulas, exchange.label);
        let [after, before] = parts.each_ref().map(|parts| parts.iter().map(|part| part.formula));
        let after = formulas.junction(Quantifier::All, after);
        let mut formula = if self.sense != Sense::Branching {
            let moves =
                if self.sense.is_weak() { Moves::weak(label) } else { Moves::strong(label) };
            formulas.modality(Quantifier::Some, moves, after)
        } else if parts[1].is_empty() && label.is_silent() {
            formulas.modality(Quantifier::Some, Moves::weak(label), after)
        } else {
            let step = formulas.modality(Quantifier::Some, Moves::strong(label), after);
            let optional = label.is_silent().then_some(after).into_iter().chain([step]);
            let step = formulas.junction(Quantifier::Some, optional);
            let both = formulas.junction(Quantifier::All, before.chain([step]));
            formulas.modality(Quantifier::Some, Moves::weak(LabelId::SILENT), both)
        };
        let size = parts.iter().flatten().fold(1usize, |size, part| size.saturating_add(part.size));
        if exchange.attacker == 1 {
            formula = formulas.negation(formula);
        }
        Told { formula, size, exchange: *exchange }
    }

    /// Whether a formula holds at a node, if that is soon seen and the frontier is not in the way.
    fn value(&mut self, formula: FormulaId, node: NodeId, depth: u32) -> Option<bool> {
        if let Some(&known) = self.values.get(&(formula, node)) {
            return known;
        }
        self.pruning.spend(8).ok().filter(|()| depth < PRUNING_DEPTH)?;
        let (quantifier, cases, mut is_all) = match &self.formulas[formula] {
            Node::Junction(quantifier, parts) => {
                (*quantifier, Vec::from_iter(parts.iter().map(|&part| (part, node))), true)
            }
            Node::Modality(quantifier, Moves { labels, weak }, body) => {
                let label = *labels.as_ref()?.first()?;
                let reached = self.graph.after(&[node], label, *weak, &self.pruning).ok()?;
                (
                    *quantifier,
                    reached.nodes.iter().map(|&next| (*body, next)).collect(),
                    reached.is_all,
                )
            }
            Node::Fixpoint(..) => return None,
        };
        let decisive = quantifier == Quantifier::Some;
        let is_decided = cases.into_iter().any(|(part, at)| {
            let value = self.value(part, at, depth + 1);
            is_all &= value.is_some();
            value == Some(decisive)
        });
        let value = (is_decided || is_all).then_some(is_decided == decisive);
        self.values.insert((formula, node), value);
        value
    }
}
