//! Branching bisimilarity on a graph.
//!
//! A silent step within a block is *inert*. The signature of a node is the set of the other steps
//! that it can take after inert ones. Each round renews the signatures along a whole run of inert
//! steps, which is quadratic where such a run is long and loses one node at a time.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::graph::{Graph, NodeId};
use super::partition::Partition;
use super::strong::{self, step_into};
use crate::base::budget::{Budget, Stop};
use crate::base::graph::Components;
use crate::base::id::{Id, IdSet, IdVec, Lists};
use crate::process::net::LabelId;

#[derive(Clone, Default)]
struct Signature {
    /// Within a round, the same for the same steps.
    key: u64,
    steps: Rc<[u64]>,
}

impl Signature {
    fn bytes(&self) -> usize {
        96 + size_of_val(&self.steps[..])
    }
}

/// The signature of each node. Those with the same steps share them.
struct Signatures {
    of: IdVec<NodeId, Signature>,
    bytes: usize,
}

/// The class of each node, which is also its block in the partition. If the starts share one, the
/// classes may be finer than they need be.
pub(super) fn refine(
    graph: &Graph,
    budget: &Budget,
) -> Result<(IdVec<NodeId, NodeId>, Partition<NodeId>), Stop> {
    budget.spend(4 * graph.size())?;
    let (count, merged) = plainly_alike(graph);
    let acyclic = graph.quotient(count, &merged, true, budget)?;
    // Strong bisimilarity is seldom quadratic, and often all that is left to show.
    let differ = |partition: &Partition<_>| partition.parted(acyclic.starts).is_some();
    let strong = Some(strong::refine(&acyclic, differ, budget)?).filter(|own| !differ(own));
    let partition = strong.map_or_else(|| refine_acyclic(&acyclic, budget), Ok)?;
    let class = |&node: &NodeId| NodeId::from_index(partition.block(node).index());
    Ok((merged.values().iter().map(class).collect(), partition))
}

/// Joins the nodes of each silent cycle, and a node that has just a silent step with where that
/// leads. Returns a bound on the classes, and the class of each node. No silent step leads to a
/// lower one.
fn plainly_alike(graph: &Graph) -> (usize, IdVec<NodeId, NodeId>) {
    let silent = graph.edges.ids().flat_map(|node| {
        let edges = graph.edges[node].iter().filter(|edge| edge.0.is_silent());
        edges.map(move |edge| (node, edge.1))
    });
    let Components { of, members } = Components::new(graph.edges.len(), silent);
    let mut class: IdVec<NodeId, NodeId> =
        of.values().iter().map(|cycle| NodeId::from_index(cycle.index())).collect();
    for cycle in members.ids().rev() {
        if let [node] = members[cycle]
            && let [(LabelId::SILENT, next)] = graph.edges[node]
        {
            class[node] = class[next];
        }
    }
    (members.len(), class)
}

/// Every silent step leads to a later node.
fn refine_acyclic(graph: &Graph, budget: &Budget) -> Result<Partition<NodeId>, Stop> {
    let edges = &graph.edges;
    let reversed = |node| edges[node].iter().map(move |&(label, next)| (next, (label, node)));
    let predecessors = Lists::grouped(edges.len(), edges.ids().flat_map(reversed));
    let mut partition = Partition::new(edges.len());
    let blank = Signature::default();
    let mut signatures = Signatures { bytes: blank.bytes(), of: IdVec::filled(edges.len(), blank) };
    let mut is_stale = IdSet::none(edges.len());
    let mut stale = Vec::from_iter(edges.ids());
    while !stale.is_empty() {
        sign(graph, &partition, &stale, &mut signatures, budget)?;
        let keyed = Vec::from_iter(stale.drain(..).map(|node| (node, signatures.of[node].key)));
        let moved = partition.split(&keyed);
        // A node that moved may have silent steps that are inert no more.
        let sources = moved.iter().flat_map(|&node| &predecessors[node]).map(|edge| &edge.1);
        stale.extend(moved.iter().chain(sources).filter(|&&node| is_stale.insert(node)));
        let mut done = 0;
        while let Some(&node) = stale.get(done) {
            budget.spend(2 + predecessors[node].len())?;
            let is_inert = |(label, source): &&(LabelId, NodeId)| {
                label.is_silent() && partition.block(*source) == partition.block(node)
            };
            let sources = predecessors[node].iter().filter(is_inert).map(|edge| edge.1);
            stale.extend(sources.filter(|&source| is_stale.insert(source)));
            done += 1;
        }
        stale.iter().for_each(|&node| _ = is_stale.remove(node));
        stale.sort_unstable();
    }
    Ok(partition)
}

/// Renews the signatures of the `stale` nodes, which are in order.
fn sign(
    graph: &Graph,
    partition: &Partition<NodeId>,
    stale: &[NodeId],
    Signatures { of: signatures, bytes }: &mut Signatures,
    budget: &Budget,
) -> Result<(), Stop> {
    let mut keys: FxHashMap<Rc<[u64]>, u64> = FxHashMap::default();
    let mut steps = Vec::new();
    for &node in stale.iter().rev() {
        let mut inherited: Option<&Rc<[u64]>> = None;
        steps.clear();
        for &(label, next) in &graph.edges[node] {
            let further = &signatures[next].steps;
            if !label.is_silent() || partition.block(next) != partition.block(node) {
                steps.push(step_into(label, partition.block(next)));
            } else if inherited.replace(further).is_none_or(|last| !Rc::ptr_eq(last, further)) {
                steps.extend_from_slice(further);
            }
        }
        budget.spend(4 + graph.edges[node].len() + 2 * steps.len())?;
        steps.sort_unstable();
        steps.dedup();
        let signature = match keys.get_key_value(&steps[..]) {
            Some((steps, &key)) => Signature { key, steps: steps.clone() },
            None => {
                let new = Signature { key: keys.len() as u64, steps: steps[..].into() };
                keys.insert(new.steps.clone(), new.key);
                *bytes += new.bytes();
                budget.hold(*bytes)?;
                new
            }
        };
        let old = std::mem::replace(&mut signatures[node], signature);
        if Rc::strong_count(&old.steps) == 1 {
            *bytes -= old.bytes();
        }
    }
    Ok(())
}
