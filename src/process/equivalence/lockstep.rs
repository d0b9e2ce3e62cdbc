//! Bisimilarity in one pass, where no node has two steps with one label: the method of Hopcroft and
//! Karp. Refinement needs the edges reversed, and several passes.

use std::collections::VecDeque;

use petgraph::unionfind::UnionFind;

use super::graph::{Graph, NodeId};
use crate::base::budget::{Budget, Stop};
use crate::base::id::{Id, IdVec};

/// The classes of a bisimulation that relates the starts of a whole graph. It gives up at the first
/// pair that differs, or that leaves a choice of answers.
pub(super) fn classes(
    graph: &Graph,
    budget: &Budget,
) -> Result<Option<IdVec<NodeId, NodeId>>, Stop> {
    let mut classes = UnionFind::<u32>::new(graph.edges.len());
    let mut joins =
        |[one, other]: [NodeId; 2]| classes.union(one.index() as u32, other.index() as u32);
    let mut pending = VecDeque::from_iter(joins(graph.starts).then_some(graph.starts));
    let mut steps = [Vec::new(), Vec::new()];
    while let Some(pair) = pending.pop_front() {
        for (node, own) in pair.into_iter().zip(&mut steps) {
            graph.edges[node].clone_into(own);
            budget.spend(2 + own.len())?;
            own.sort_unstable();
            own.dedup();
        }
        let [left, right] = &steps;
        let has_choice = left.windows(2).any(|steps| steps[0].0 == steps[1].0);
        if has_choice || !left.iter().map(|step| step.0).eq(right.iter().map(|step| step.0)) {
            return Ok(None);
        }
        let next = left.iter().zip(right).map(|(own, other)| [own.1, other.1]);
        pending.extend(next.filter(|&pair| joins(pair)));
    }
    let roots = classes.into_labeling().into_iter();
    Ok(Some(roots.map(|root| NodeId::from_index(root as usize)).collect()))
}
