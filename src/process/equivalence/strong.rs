//! Strong bisimilarity on a graph.
//!
//! The *signature* of a node is the set of its steps, each as a label and a block. Each round parts
//! the blocks by signature, so nodes that part in round k are told apart by a formula of depth k.

use super::graph::{Graph, NodeId};
use super::partition::Partition;
use crate::base::budget::{Budget, Stop};
use crate::base::id::{Id, IdSet, Lists};
use crate::process::net::LabelId;

/// Finding what depends on the nodes that moved pays only if they are fewer than one in so many.
const FEW: usize = 16;

/// Refines until the blocks are the classes of bisimilarity, or `is_enough`.
pub(super) fn refine(
    graph: &Graph,
    is_enough: impl Fn(&Partition<NodeId>) -> bool,
    budget: &Budget,
) -> Result<Partition<NodeId>, Stop> {
    let edges = &graph.edges;
    let mut partition = Partition::new(edges.len());
    let mut predecessors = None;
    let mut is_stale = IdSet::none(edges.len());
    let mut stale = Vec::from_iter(edges.ids());
    let (mut keyed, mut steps) = (Vec::new(), Vec::new());
    while !is_enough(&partition) {
        keyed.clear();
        for &node in &stale {
            budget.spend(2 + edges[node].len())?;
            signature(graph, &partition, node, &mut steps);
            keyed.push((node, steps.iter().fold(0, |sum, &step| scramble(step).wrapping_add(sum))));
        }
        let mut moved = partition.split(&keyed);
        if moved.is_empty() {
            moved = partition.split(&strays(graph, &partition, budget)?);
        }
        if moved.is_empty() {
            break;
        }
        stale.clear();
        if moved.len() * FEW > edges.len() {
            stale.extend(edges.ids());
            continue;
        }
        let predecessors = predecessors.get_or_insert_with(|| {
            let reversed = |node| edges[node].iter().map(move |&(_, next)| (next, node));
            Lists::grouped(edges.len(), edges.ids().flat_map(reversed))
        });
        let dependent = moved.iter().flat_map(|&node| &predecessors[node]);
        stale.extend(dependent.filter(|&&node| is_stale.insert(node)));
        stale.iter().for_each(|&node| _ = is_stale.remove(node));
    }
    Ok(partition)
}

/// A step into a block, as one number.
#[inline]
pub(super) fn step_into(label: LabelId, block: impl Id) -> u64 {
    (label.index() as u64) << 32 | block.index() as u64
}

/// Leaves the signature in `steps`, in any order.
#[inline]
fn signature(graph: &Graph, partition: &Partition<NodeId>, node: NodeId, steps: &mut Vec<u64>) {
    const SHORT: usize = 32;
    let edges = &graph.edges[node];
    let all = edges.iter().map(|&(label, next)| step_into(label, partition.block(next)));
    steps.clear();
    if edges.len() > SHORT {
        steps.extend(all);
        steps.sort_unstable();
        return steps.dedup();
    }
    for step in all {
        if !steps.contains(&step) {
            steps.push(step);
        }
    }
}

/// The finaliser of SplitMix64, after which sums of different steps hardly ever agree.
#[inline]
fn scramble(step: u64) -> u64 {
    let mixed = step.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ mixed >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    mixed ^ mixed >> 31
}

/// The nodes whose signature is not that of the first in their block. Rounds go by hashes, and this
/// finds any that agreed by chance.
fn strays(
    graph: &Graph,
    partition: &Partition<NodeId>,
    budget: &Budget,
) -> Result<Vec<(NodeId, u64)>, Stop> {
    let mut firsts = vec![None; partition.block_count()];
    let (mut expected, mut own, mut strays) = (Vec::new(), Vec::new(), Vec::new());
    for node in graph.edges.ids() {
        let first = *firsts[partition.block(node).index()].get_or_insert(node);
        if first == node {
            continue;
        }
        budget.spend(2 + graph.edges[first].len() + graph.edges[node].len())?;
        for (node, steps) in [(first, &mut expected), (node, &mut own)] {
            signature(graph, partition, node, steps);
            steps.sort_unstable();
        }
        strays.extend((own != expected).then_some((node, 0)));
    }
    Ok(strays)
}
