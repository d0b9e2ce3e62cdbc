//! The states of both sides as one graph, which may end at a frontier, and the moves in it.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::base::budget::{Budget, Stop};
use crate::base::id::{IdVec, Lists, id_type};
use crate::process::net::LabelId;

id_type!(
    /// A state of either side, or a class of them.
    pub(super) NodeId
);

pub(super) type Edges = Lists<NodeId, (LabelId, NodeId)>;

#[derive(Default)]
pub(super) struct Graph {
    pub(super) edges: Edges,
    pub(super) starts: [NodeId; 2],
    /// The nodes whose steps are not known. They have no edges.
    pub(super) frontier: Vec<Range<NodeId>>,
}

/// Nodes that a move leads to, in order.
pub(super) struct Reached {
    pub(super) nodes: Vec<NodeId>,
    /// Whether there can be no others beyond the frontier.
    pub(super) is_all: bool,
}

impl Graph {
    pub(super) fn size(&self) -> usize {
        self.edges.len() + self.edges.item_count()
    }

    pub(super) fn is_whole(&self) -> bool {
        self.frontier.is_empty()
    }

    pub(super) fn is_open(&self, node: NodeId) -> bool {
        self.frontier.iter().any(|range| range.contains(&node))
    }

    /// The start of one side, and then that of the other.
    pub(super) fn starts_from(&self, side: usize) -> [NodeId; 2] {
        [self.starts[side], self.starts[1 - side]]
    }

    pub(super) fn targets(&self, node: NodeId, label: LabelId) -> impl Iterator<Item = NodeId> {
        self.edges[node].iter().filter(move |edge| edge.0 == label).map(|edge| edge.1)
    }

    /// Where a step can start: at `sources`, and if it is `weak` after any silent steps too.
    pub(super) fn around(
        &self,
        sources: &[NodeId],
        weak: bool,
        budget: &Budget,
    ) -> Result<Reached, Stop> {
        let mut nodes = sources.to_vec();
        if weak {
            let mut seen: FxHashSet<NodeId> = sources.iter().copied().collect();
            let mut done = 0;
            while let Some(&node) = nodes.get(done) {
                budget.spend(2 + self.edges[node].len())?;
                nodes.extend(self.targets(node, LabelId::SILENT).filter(|&next| seen.insert(next)));
                done += 1;
            }
            nodes.sort_unstable();
        }
        Ok(Reached { is_all: !nodes.iter().any(|&node| self.is_open(node)), nodes })
    }

    /// Where one move leads from any of `sources`. A weak silent move may be no step at all.
    pub(super) fn after(
        &self,
        sources: &[NodeId],
        label: LabelId,
        weak: bool,
        budget: &Budget,
    ) -> Result<Reached, Stop> {
        let before = self.around(sources, weak, budget)?;
        if weak && label.is_silent() {
            return Ok(before);
        }
        let mut nodes = Vec::new();
        for &node in &before.nodes {
            budget.spend(2 + self.edges[node].len())?;
            nodes.extend(self.targets(node, label));
        }
        nodes.sort_unstable();
        nodes.dedup();
        if !weak {
            return Ok(Reached { nodes, ..before });
        }
        let after = self.around(&nodes, weak, budget)?;
        Ok(Reached { is_all: before.is_all && after.is_all, ..after })
    }

    /// The labels of the moves of a node, in order.
    pub(super) fn labels(
        &self,
        node: NodeId,
        weak: bool,
        budget: &Budget,
    ) -> Result<Vec<LabelId>, Stop> {
        let before = self.around(&[node], weak, budget)?.nodes;
        let steps = before.iter().flat_map(|&node| &self.edges[node]).map(|edge| edge.0);
        let mut labels = Vec::from_iter(steps.chain(weak.then_some(LabelId::SILENT)));
        labels.sort_unstable();
        labels.dedup();
        Ok(labels)
    }

    /// The graph of so many classes. If it is `weak`, it has no silent step within one.
    pub(super) fn quotient(
        &self,
        count: usize,
        class: &IdVec<NodeId, NodeId>,
        weak: bool,
        budget: &Budget,
    ) -> Result<Graph, Stop> {
        let members = Lists::grouped(count, class.iter().map(|(node, &own)| (own, node)));
        let mut edges = Edges::default();
        let mut steps = Vec::new();
        for own in members.ids() {
            let all = members[own].iter().flat_map(|&node| &self.edges[node]);
            let all = all.map(|&(label, next)| (label, class[next]));
            steps.extend(all.filter(|&step| !weak || step != (LabelId::SILENT, own)));
            budget.spend(members[own].len() + 2 * steps.len())?;
            steps.sort_unstable();
            steps.dedup();
            edges.push(steps.drain(..));
        }
        Ok(Graph { edges, starts: self.starts.map(|start| class[start]), frontier: Vec::new() })
    }

    /// The graph with an edge for each weak move.
    pub(super) fn saturated(&self, budget: &Budget) -> Result<Graph, Stop> {
        let mut edges = Edges::default();
        let mut steps = Vec::new();
        for node in self.edges.ids() {
            for label in self.labels(node, true, budget)? {
                let targets = self.after(&[node], label, true, budget)?.nodes;
                steps.extend(targets.into_iter().map(|target| (label, target)));
            }
            edges.push(steps.drain(..));
            budget.hold(3 * edges.item_count() * size_of::<(LabelId, NodeId)>())?;
        }
        Ok(Graph { edges, starts: self.starts, frontier: Vec::new() })
    }
}
