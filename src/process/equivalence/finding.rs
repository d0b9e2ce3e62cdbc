//! What a comparison comes to, in the transitions of its two nets.

use super::arena::Arena;
use super::distances::Distance;
use super::distinction::Distinction;
use super::graph::NodeId;
use super::traces::Missing;
use super::union::Origin;
use crate::base::budget::{Budget, Stop};
use crate::petri::net::{Step, TransitionId, steps_of};
use crate::process::comparison::{Correspondence, Region};
use crate::process::formula::{FormulaId, Formulas};
use crate::process::net::LabelId;

pub(crate) enum Finding {
    Alike(Correspondence),
    Trace(Trace),
    Formula(Box<Contrast>),
    Distances(Gap),
    /// They differ, but showing how was cut short.
    Unexplained(Stop),
}

/// A run of one side, whose labels no run of the other shows.
pub(crate) struct Trace {
    pub(crate) side: usize,
    pub(crate) run: Vec<Step>,
    /// A step for each label that the other side has in place of the last, if that is known.
    pub(crate) instead: Option<Vec<TransitionId>>,
    /// The other side lacks the trace even with this ceiling, where it has endless silent runs.
    pub(crate) ceiling: Option<u32>,
}

/// A formula that holds on one side only, and that the two would agree on if they were alike.
pub(crate) struct Contrast {
    pub(crate) side: usize,
    pub(crate) formulas: Formulas,
    pub(crate) formula: FormulaId,
    /// Its modalities, if it is written out.
    pub(crate) size: usize,
    /// How the two come apart, against the best answers. It is empty if it would be long.
    pub(crate) play: Vec<Round>,
}

pub(crate) struct Round {
    pub(crate) attacker: usize,
    pub(crate) label: LabelId,
    pub(crate) attack: Vec<TransitionId>,
    /// The last round has none.
    pub(crate) answer: Option<Vec<TransitionId>>,
    /// Both runs are only the silent steps before the label, and the play goes on from there.
    pub(crate) is_early: bool,
}

/// The starts are at different distances from the last of the regions.
pub(crate) struct Gap {
    pub(crate) regions: Vec<Region>,
    pub(crate) distances: [Distance; 2],
    /// The step that the last region is made of.
    pub(crate) step: Origin,
}

/// A longer play is no story.
const PLAY_ROUNDS: usize = 1000;

impl Trace {
    pub(super) fn of(
        arena: &Arena,
        Missing { side, labels, .. }: &Missing,
        weak: bool,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let [own, other] = arena.graph.starts_from(*side);
        let (_, run) = arena.run(own, labels, weak, |_| true, budget)?;
        let mut nodes = arena.graph.around(&[other], weak, budget)?.nodes;
        for &label in &labels[..labels.len() - 1] {
            nodes = arena.graph.after(&nodes, label, weak, budget)?.nodes;
        }
        let steps = nodes.into_iter().flat_map(|node| arena.steps(node));
        let seen = steps.filter(|(_, label, _)| !(weak && label.is_silent()));
        let mut steps = Vec::from_iter(seen.map(|(transition, label, _)| (label, transition)));
        steps.sort_unstable();
        steps.dedup_by_key(|step| step.0);
        let instead = Some(steps.into_iter().map(|step| step.1).collect());
        Ok(Self { side: *side, run: steps_of(run), instead, ceiling: None })
    }
}

impl Contrast {
    /// The distinction is of the start of `first` from the other, on a graph of the `class` of
    /// each node.
    pub(super) fn of(
        arena: &Arena,
        class: &dyn Fn(NodeId) -> NodeId,
        first: usize,
        Distinction { formulas, formula, size, play }: Distinction,
        weak: bool,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut nodes = arena.graph.starts;
        let mut rounds = Vec::new();
        for exchange in play.iter().filter(|_| play.len() <= PLAY_ROUNDS) {
            let (attacker, label, is_early) =
                (first ^ exchange.attacker, exchange.label, exchange.is_early);
            let is_seen = !(is_early || weak && label.is_silent());
            let labels = Vec::from_iter(is_seen.then_some(label));
            let mut go = |side: usize, target| {
                let is_goal = |node| class(node) == target;
                let (end, run) = arena.run(nodes[side], &labels, weak, is_goal, budget)?;
                nodes[side] = end;
                Ok::<_, Stop>(run)
            };
            let attack = go(attacker, exchange.target)?;
            let answer = exchange.answer.map(|answer| go(1 - attacker, answer)).transpose()?;
            rounds.push(Round { attacker, label, attack, answer, is_early });
        }
        Ok(Self { side: first ^ play[0].attacker, formulas, formula, size, play: rounds })
    }
}
