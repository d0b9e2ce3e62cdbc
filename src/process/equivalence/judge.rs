//! Each sense on the graph of an arena: exactly if that is whole, and otherwise for a no.

use super::arena::Arena;
use super::distinction::{Rank, distinguish};
use super::finding::{Contrast, Finding, Trace};
use super::game::{Game, Rules};
use super::graph::{Graph, NodeId};
use super::partition::{BlockId, Partition};
use super::traces::{self, Inclusion};
use super::{branching, lockstep, strong};
use crate::base::budget::{Budget, Stop};
use crate::base::id::{Id, IdVec};
use crate::process::comparison::{Cap, Correspondence, Cover, Sense, StateRelation};

/// A trace of this length, or a formula of this size, can be read at a glance.
const BRIEF: usize = 24;

/// A formula with more modalities cannot be read at all.
const READABLE: usize = 100;

/// The work for finding a trace to show, beyond a few passes, once the answer is known to be no.
const TRACE_STEPS: u64 = 3_000_000;

pub(super) struct Judge<'a> {
    pub(super) arena: &'a Arena,
    pub(super) caps: [Cap; 2],
    pub(super) sense: Sense,
    /// The sides that must be within the other.
    pub(super) inner: &'a [usize],
    pub(super) budget: Budget,
}

/// A graph of classes that the sense cannot tell apart, and the class of each node of the arena.
#[derive(Clone, Copy)]
struct View<'a> {
    graph: &'a Graph,
    class: &'a dyn Fn(NodeId) -> NodeId,
}

impl Finding {
    pub(super) fn is_readable(&self) -> bool {
        match self {
            Self::Formula(contrast) => contrast.size <= READABLE,
            Self::Unexplained(_) => false,
            Self::Alike(_) | Self::Trace(_) | Self::Distances(_) => true,
        }
    }
}

fn classes(graph: &Graph, partition: &Partition<NodeId>) -> IdVec<NodeId, NodeId> {
    graph.edges.ids().map(|node| NodeId::from_index(partition.block(node).index())).collect()
}

impl Judge<'_> {
    fn unreduced(&self) -> View<'_> {
        View { graph: &self.arena.graph, class: &|node| node }
    }

    /// The arena is whole.
    pub(super) fn settle(&self) -> Result<Finding, Stop> {
        let (graph, budget, weak) = (&self.arena.graph, &self.budget, self.sense.is_weak());
        if let Some(class) = lockstep::classes(graph, budget)? {
            return Ok(self.alike(&class, Vec::new(), Vec::new()));
        }
        let is_over = |partition: &Partition<_>| {
            self.sense == Sense::Bisimulation && partition.parted(graph.starts).is_some()
        };
        let (class, partition) = if weak {
            branching::refine(graph, budget)?
        } else {
            let partition = strong::refine(graph, is_over, budget)?;
            (classes(graph, &partition), partition)
        };
        let alike = |groups, covers| self.alike(&class, groups, covers);
        if class[graph.starts[0]] == class[graph.starts[1]] {
            return Ok(alike(Vec::new(), Vec::new()));
        }
        if self.sense == Sense::Bisimulation {
            drop(partition);
            let depths = strong::refine_by_depth(graph, is_over, budget)?;
            return Ok(self.explain(self.unreduced(), &|pair| depths.parted(pair), 0));
        }
        let graph = &graph.quotient(partition.block_count(), &class, weak, budget)?;
        let view = View { graph, class: &|node| class[node] };
        Ok(match self.sense {
            Sense::Bisimulation | Sense::Branching => {
                let block = |class: NodeId| BlockId::from_index(class.index());
                self.explain(view, &|[one, other]| partition.parted_in(block(one), block(other)), 0)
            }
            Sense::WeakBisimulation => {
                let is_over = |partition: &Partition<_>| partition.parted(graph.starts).is_some();
                let groups = strong::refine_by_depth(&graph.saturated(budget)?, is_over, budget)?;
                if is_over(&groups) {
                    return Ok(self.explain(view, &|pair| groups.parted(pair), 0));
                }
                alike(numbers(classes(graph, &groups).values()), Vec::new())
            }
            Sense::Simulation => {
                let mut game = Game::new(graph, Rules::Simulation);
                match game.winner(self.inner, budget)? {
                    Some(side) => self.explain(view, &|pair| game.lost_at(pair), side),
                    None => alike(Vec::new(), game.covers()),
                }
            }
            Sense::Traces | Sense::WeakTraces => {
                match traces::include(graph, self.inner, weak, budget)? {
                    Inclusion::Holds(covers) => alike(Vec::new(), covers),
                    Inclusion::Fails(missing) => Trace::of(self.arena, &missing, weak, budget)
                        .map_or_else(Finding::Unexplained, Finding::Trace),
                    Inclusion::Open => unreachable!("a whole graph has no frontier"),
                }
            }
        })
    }

    /// A no that the frontier has no part in. With `plays`, the games are tried too, which may give
    /// a long formula where there is a short trace further on.
    pub(super) fn refute(&self, plays: bool) -> Result<Option<Finding>, Stop> {
        let (graph, view) = (&self.arena.graph, self.unreduced());
        let rules = match self.sense {
            Sense::Bisimulation => {
                // Round k looks k steps ahead, and so not past the frontier.
                let radius = self.arena.radius.unwrap_or(u32::MAX);
                let is_over = |partition: &Partition<_>| {
                    partition.rounds() >= radius || partition.parted(graph.starts).is_some()
                };
                let partition = strong::refine_by_depth(graph, is_over, &self.budget)?;
                let rank = |pair| partition.parted(pair).filter(|&round| round <= radius);
                return Ok(rank(graph.starts).map(|_| self.explain(view, &rank, 0)));
            }
            Sense::WeakBisimulation | Sense::Branching => Some(Rules::WeakBisimulation),
            Sense::Simulation => Some(Rules::Simulation),
            Sense::Traces | Sense::WeakTraces => None,
        };
        if let Some(trace) = self.trace(view, !plays)? {
            return Ok(Some(Finding::Trace(trace)));
        }
        let Some(rules) = rules.filter(|_| plays) else { return Ok(None) };
        let mut game = Game::new(graph, rules);
        let Some(side) = game.winner(self.inner, &self.budget)? else { return Ok(None) };
        let sense = if self.sense.is_weak() { Sense::WeakBisimulation } else { self.sense };
        Ok(Some(self.contrast(view, sense, &|pair| game.lost_at(pair), side)))
    }

    /// A trace of an inner side that the other lacks, if one is found in a few passes.
    pub(super) fn missing_trace(&self) -> Result<Option<Trace>, Stop> {
        self.trace(self.unreduced(), false)
    }

    fn trace(&self, view: View<'_>, only_shortest: bool) -> Result<Option<Trace>, Stop> {
        let weak = self.sense.is_weak();
        let share = self.budget.portion(TRACE_STEPS + 4 * view.graph.size() as u64);
        match traces::include(view.graph, self.inner, weak, &share) {
            Ok(Inclusion::Fails(missing)) if missing.is_shortest || !only_shortest => {
                Trace::of(self.arena, &missing, weak, &self.budget).map(Some)
            }
            Err(Stop::Time) => Err(Stop::Time),
            _ => Ok(None),
        }
    }

    /// The plainest evidence that the start of `side` differs from the other, at some `rank`.
    fn explain(&self, view: View<'_>, rank: Rank<'_>, side: usize) -> Finding {
        let contrast = || self.contrast(view, self.sense, rank, side);
        match self.trace(view, true) {
            Ok(Some(trace)) if trace.run.len() <= BRIEF => Finding::Trace(trace),
            Ok(Some(trace)) => match contrast() {
                Finding::Formula(contrast) if contrast.size <= BRIEF => Finding::Formula(contrast),
                _ => Finding::Trace(trace),
            },
            _ => contrast(),
        }
    }

    fn contrast(&self, view: View<'_>, sense: Sense, rank: Rank<'_>, side: usize) -> Finding {
        let (graph, budget) = (view.graph, &self.budget);
        distinguish(graph, sense, rank, graph.starts_from(side), budget)
            .and_then(|told| {
                Contrast::of(self.arena, view.class, side, told, sense.is_weak(), budget)
            })
            .map_or_else(Finding::Unexplained, |contrast| Finding::Formula(contrast.into()))
    }

    fn alike(
        &self,
        class: &IdVec<NodeId, NodeId>,
        groups: Vec<u32>,
        covers: Vec<Cover>,
    ) -> Finding {
        let (left, right) = class.values().split_at(self.arena.graph.starts[1].index());
        let classes = [numbers(left), numbers(right)];
        let relation = StateRelation { caps: self.caps, classes, groups, covers };
        Finding::Alike(Correspondence::States(vec![relation]))
    }
}

fn numbers(classes: &[NodeId]) -> Vec<u32> {
    classes.iter().map(|class| class.index() as u32).collect()
}
