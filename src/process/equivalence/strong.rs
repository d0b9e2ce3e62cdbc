//! Strong bisimilarity on a graph.
//!
//! The *signature* of a node is the set of its steps, each as a label and a block. Each round parts
//! the blocks by signature, and so sees one step further. A *sweep* sees to the end of many runs at
//! once, and leaves the rounds little to do.

use std::cell::OnceCell;

use super::graph::{Graph, NodeId};
use super::partition::{BlockId, Partition};
use crate::base::budget::{Budget, Stop};
use crate::base::id::{Id, IdSet, IdVec, Lists, id_type, ids};
use crate::process::net::LabelId;

/// Finding what depends on the nodes that moved pays only if they are fewer than one in so many.
const FEW: usize = 16;

id_type!(
    /// A hash of what a sweep has seen from a node. Bisimilar nodes have the same.
    Colour
);

struct Refiner<'a> {
    graph: &'a Graph,
    budget: &'a Budget,
    partition: Partition<NodeId>,
    predecessors: OnceCell<Lists<NodeId, NodeId>>,
}

/// Refines until the blocks are the classes of bisimilarity, or `is_enough`.
pub(super) fn refine(
    graph: &Graph,
    is_enough: impl Fn(&Partition<NodeId>) -> bool,
    budget: &Budget,
) -> Result<Partition<NodeId>, Stop> {
    let mut refiner = Refiner::new(graph, budget);
    refiner.round(&Vec::from_iter(graph.edges.ids()))?;
    if !is_enough(&refiner.partition) {
        refiner.sweep()?;
    }
    refiner.finish(is_enough)
}

/// As [`refine`], with no sweep: nodes that part in round k are told apart by a formula of depth k.
pub(super) fn refine_by_depth(
    graph: &Graph,
    is_enough: impl Fn(&Partition<NodeId>) -> bool,
    budget: &Budget,
) -> Result<Partition<NodeId>, Stop> {
    Refiner::new(graph, budget).finish(is_enough)
}

impl<'a> Refiner<'a> {
    fn new(graph: &'a Graph, budget: &'a Budget) -> Self {
        let partition = Partition::new(graph.edges.len());
        Self { graph, budget, partition, predecessors: OnceCell::new() }
    }

    fn finish(
        mut self,
        is_enough: impl Fn(&Partition<NodeId>) -> bool,
    ) -> Result<Partition<NodeId>, Stop> {
        let edges = &self.graph.edges;
        let mut is_stale = IdSet::none(edges.len());
        let mut stale = Vec::from_iter(edges.ids());
        while !is_enough(&self.partition) {
            let mut moved = self.round(&stale)?;
            if moved.is_empty() {
                moved = self.partition.split(&self.strays()?);
            }
            if moved.is_empty() {
                break;
            }
            stale.clear();
            if moved.len() * FEW > edges.len() {
                stale.extend(edges.ids());
            } else {
                self.add_predecessors(&moved, &mut is_stale, &mut stale);
                stale.iter().for_each(|&node| _ = is_stale.remove(node));
            }
        }
        Ok(self.partition)
    }

    /// Parts the blocks by the signatures of the `stale` nodes. Returns the nodes that moved.
    fn round(&mut self, stale: &[NodeId]) -> Result<Vec<NodeId>, Stop> {
        let mut keyed = Vec::with_capacity(stale.len());
        self.add_hashes(stale, |next| self.partition.block(next), &mut keyed)?;
        Ok(self.partition.split(&keyed))
    }

    /// Goes backwards from the smallest block, a layer at a time, and colours each node by the
    /// colours that its successors have by then. What cannot reach that block is taken from the
    /// next. Bisimilar nodes are equally far from any block, so they share a layer and a colour.
    fn sweep(&mut self) -> Result<(), Stop> {
        let count = self.graph.edges.len();
        let mut blocks = Vec::from_iter(ids::<BlockId>(self.partition.block_count()));
        blocks.sort_by_key(|&block| self.partition.size(block));
        let mut colours = IdVec::filled(count, Colour::default());
        let mut seen = IdSet::none(count);
        let mut keyed = Vec::with_capacity(count);
        let (mut layer, mut further) = (Vec::new(), Vec::new());
        for block in blocks {
            layer.extend(self.partition.members(block).filter(|&node| seen.insert(node)));
            while !layer.is_empty() {
                // In the order of their ids, the nodes have their edges in the order of memory.
                layer.sort_unstable();
                let first = keyed.len();
                self.add_hashes(&layer, |next| colours[next], &mut keyed)?;
                keyed[first..].iter().for_each(|&(node, hash)| colours[node] = Colour(hash as u32));
                self.add_predecessors(&layer, &mut seen, &mut further);
                layer.clear();
                std::mem::swap(&mut layer, &mut further);
            }
        }
        self.partition.split(&keyed);
        Ok(())
    }

    /// Adds each node with a hash of its signature, in which `class` stands for the blocks.
    fn add_hashes<Class: Id>(
        &self,
        nodes: &[NodeId],
        class: impl Fn(NodeId) -> Class,
        keyed: &mut Vec<(NodeId, u64)>,
    ) -> Result<(), Stop> {
        let mut steps = Vec::new();
        for &node in nodes {
            let edges = &self.graph.edges[node];
            self.budget.spend(2 + edges.len())?;
            signature(edges, &class, &mut steps);
            keyed.push((node, steps.iter().fold(0, |sum, &step| scramble(step).wrapping_add(sum))));
        }
        Ok(())
    }

    /// Adds to `found` what has a step to one of the `nodes`, unless it is `seen` already.
    fn add_predecessors(
        &self,
        nodes: &[NodeId],
        seen: &mut IdSet<NodeId>,
        found: &mut Vec<NodeId>,
    ) {
        let predecessors = self.predecessors.get_or_init(|| {
            let edges = &self.graph.edges;
            let reversed = |node| edges[node].iter().map(move |&(_, next)| (next, node));
            Lists::grouped(edges.len(), edges.ids().flat_map(reversed))
        });
        let sources = nodes.iter().flat_map(|&node| &predecessors[node]);
        found.extend(sources.filter(|&&source| seen.insert(source)));
    }

    /// The nodes whose signature is not that of the one with the fewest edges in their block. Rounds
    /// go by hashes, and this finds any that agreed by chance.
    fn strays(&self) -> Result<Vec<(NodeId, u64)>, Stop> {
        let Self { graph: Graph { edges, .. }, partition, budget, .. } = self;
        let plainest = |block| partition.members(block).min_by_key(|&node| edges[node].len());
        let models: IdVec<BlockId, _> = ids(partition.block_count()).map(plainest).collect();
        let (mut expected, mut own, mut strays) = (Vec::new(), Vec::new(), Vec::new());
        for node in edges.ids() {
            let Some(model) = models[partition.block(node)].filter(|&model| model != node) else {
                continue;
            };
            budget.spend(2 + edges[model].len() + edges[node].len())?;
            for (node, steps) in [(model, &mut expected), (node, &mut own)] {
                signature(&edges[node], |next| partition.block(next), steps);
                steps.sort_unstable();
            }
            strays.extend((own != expected).then_some((node, 0)));
        }
        Ok(strays)
    }
}

/// A step into a block, as one number.
#[inline]
pub(super) fn step_into(label: LabelId, block: impl Id) -> u64 {
    (label.index() as u64) << 32 | block.index() as u64
}

/// Leaves in `steps` the signature of a node with these edges, in any order.
#[inline]
fn signature<Class: Id>(
    edges: &[(LabelId, NodeId)],
    class: impl Fn(NodeId) -> Class,
    steps: &mut Vec<u64>,
) {
    const SHORT: usize = 32;
    let all = edges.iter().map(|&(label, next)| step_into(label, class(next)));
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
