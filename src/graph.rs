//! Directed graphs over dense ids, and their strongly connected components.

use std::collections::VecDeque;
use std::iter::{Copied, Map};
use std::ops::Range;

use petgraph::Direction;
use petgraph::visit::{
    GraphBase, IntoNeighbors, IntoNeighborsDirected, IntoNodeIdentifiers, VisitMap, Visitable,
};
use rustc_hash::FxHashMap;

use crate::id::{Id, IdSet, IdVec, Lists, id_type, ids};

id_type!(
    /// A strongly connected component. No edge leads to a lower id.
    pub(crate) ComponentId
);

#[derive(Debug)]
pub(crate) struct Components<I> {
    pub(crate) of: IdVec<I, ComponentId>,
    /// In the order of their ids, so that a pass over a large component reads memory in order.
    pub(crate) members: Lists<ComponentId, I>,
}

impl<I: Id + Default> Components<I> {
    /// The components of a graph on the first `count` ids.
    pub(crate) fn new(count: usize, edges: impl Iterator<Item = (I, I)> + Clone) -> Self {
        let graph = Adjacency {
            successors: Lists::grouped(count, edges.clone()),
            predecessors: Lists::grouped(count, edges.map(|(from, to)| (to, from))),
        };
        let mut of = IdVec::filled(count, ComponentId::default());
        // Of petgraph's two algorithms, this is the one that does not recurse.
        let components = petgraph::algo::kosaraju_scc(&graph);
        for (component, id) in components.iter().rev().zip(ids(components.len())) {
            component.iter().for_each(|&member| of[member] = id);
        }
        let members = Lists::grouped(components.len(), of.iter().map(|(member, &id)| (id, member)));
        Self { of, members }
    }

    pub(crate) fn together(&self, one: I, other: I) -> bool {
        self.of[one] == self.of[other]
    }
}

/// A shortest path from any of `sources` to a node that `is_goal`: that node, and the labels of
/// the edges. It costs only as much as it explores.
pub(crate) fn shortest_path<Node, Edge, Edges>(
    sources: impl IntoIterator<Item = Node>,
    mut edges: impl FnMut(Node) -> Edges,
    mut is_goal: impl FnMut(Node) -> bool,
) -> Option<(Node, Vec<Edge>)>
where
    Node: Copy + Eq + std::hash::Hash,
    Edge: Copy,
    Edges: IntoIterator<Item = (Edge, Node)>,
{
    let mut queue: VecDeque<Node> = sources.into_iter().collect();
    let mut came_by: FxHashMap<_, _> = queue.iter().map(|&source| (source, None)).collect();
    while let Some(node) = queue.pop_front() {
        if is_goal(node) {
            let back = std::iter::successors(came_by[&node], |(_, from)| came_by[from]);
            let mut path: Vec<Edge> = back.map(|(edge, _)| edge).collect();
            path.reverse();
            return Some((node, path));
        }
        for (edge, next) in edges(node) {
            came_by.entry(next).or_insert_with(|| {
                queue.push_back(next);
                Some((edge, node))
            });
        }
    }
    None
}

/// A way from a node back to itself: the label of each edge, and where it leads.
pub(crate) struct Cycle<I, L> {
    pub(crate) start: I,
    pub(crate) steps: Vec<(L, I)>,
}

impl<I: Copy, L> Cycle<I, L> {
    /// The start comes first and last.
    pub(crate) fn nodes(&self) -> impl Iterator<Item = I> {
        [self.start].into_iter().chain(self.steps.iter().map(|(_, node)| *node))
    }
}

/// For each component with a cycle, a shortest one through its node of the lowest `rank`.
/// A component in which no node has a rank is left out.
pub(crate) fn cycles<I, L, Rank>(
    count: usize,
    edges: &[(I, I, L)],
    rank: impl Fn(I) -> Option<Rank>,
) -> Vec<Cycle<I, L>>
where
    I: Id + Default + std::hash::Hash,
    L: Copy + Default,
    Rank: Ord,
{
    if edges.is_empty() {
        return Vec::new();
    }
    let components = Components::new(count, edges.iter().map(|&(from, to, _)| (from, to)));
    let inner = edges.iter().filter(|&&(from, to, _)| components.together(from, to));
    let inner = Lists::grouped(count, inner.map(|&(from, to, label)| (from, (label, to))));
    let cycle = |members: &[I]| {
        let cyclic = members.iter().filter(|&&member| !inner[member].is_empty());
        let (_, start) = cyclic.filter_map(|&member| Some((rank(member)?, member))).min()?;
        // The search starts from `None`, a copy of the start that is not the goal.
        let next =
            |node: Option<I>| inner[node.unwrap_or(start)].iter().map(|&step| (step, Some(step.1)));
        Some(Cycle { start, steps: shortest_path([None], next, |node| node == Some(start))?.1 })
    };
    components.members.ids().filter_map(|component| cycle(&components.members[component])).collect()
}

/// The nodes that `sources` lead to, themselves included.
pub(crate) fn closure<I: Id, Next: IntoIterator<Item = I>>(
    count: usize,
    sources: impl IntoIterator<Item = I>,
    mut next: impl FnMut(I) -> Next,
) -> IdSet<I> {
    let mut sweep = Sweep::new(count, sources);
    while let Some(node) = sweep.next() {
        next(node).into_iter().for_each(|next| sweep.reach(next));
    }
    sweep.reached
}

/// Hands out each reached node once, in the order of the ids as far as that can be.
/// On a large graph, reading memory in order is several times as fast as following edges.
pub(crate) struct Sweep<I> {
    pub(crate) reached: IdSet<I>,
    /// The reached nodes from here on are yet to be handed out.
    cursor: usize,
    behind: VecDeque<I>,
}

impl<I: Id> Sweep<I> {
    pub(crate) fn new(count: usize, sources: impl IntoIterator<Item = I>) -> Self {
        Self { reached: IdSet::of(count, sources), cursor: 0, behind: VecDeque::new() }
    }

    #[inline]
    pub(crate) fn reach(&mut self, node: I) {
        if self.reached.insert(node) && node.index() < self.cursor {
            self.behind.push_back(node);
        }
    }

    pub(crate) fn next(&mut self) -> Option<I> {
        let ahead = self.reached.first_from(self.cursor);
        self.cursor = ahead.map_or(usize::MAX, |node| node.index() + 1);
        ahead.or_else(|| self.behind.pop_front())
    }
}

/// Adds to a closed set what `sources` lead to, depth first, at a cost in proportion to what is new.
pub(crate) fn extend_closure<I: Id, Next: IntoIterator<Item = I>>(
    reached: &mut IdSet<I>,
    sources: impl IntoIterator<Item = I>,
    mut next: impl FnMut(I) -> Next,
) {
    let mut pending: Vec<I> = sources.into_iter().filter(|&node| reached.insert(node)).collect();
    while let Some(node) = pending.pop() {
        pending.extend(next(node).into_iter().filter(|&node| reached.insert(node)));
    }
}

/// Flat lists in the shape that petgraph's algorithms take.
struct Adjacency<I> {
    successors: Lists<I, I>,
    predecessors: Lists<I, I>,
}

impl<I: Id> GraphBase for Adjacency<I> {
    type NodeId = I;
    type EdgeId = ();
}

impl<'a, I: Id> IntoNeighbors for &'a Adjacency<I> {
    type Neighbors = Copied<std::slice::Iter<'a, I>>;
    fn neighbors(self, node: I) -> Self::Neighbors {
        self.successors[node].iter().copied()
    }
}

impl<I: Id> IntoNeighborsDirected for &Adjacency<I> {
    type NeighborsDirected = Self::Neighbors;
    fn neighbors_directed(self, node: I, direction: Direction) -> Self::Neighbors {
        match direction {
            Direction::Outgoing => self.neighbors(node),
            Direction::Incoming => self.predecessors[node].iter().copied(),
        }
    }
}

impl<I: Id> IntoNodeIdentifiers for &Adjacency<I> {
    type NodeIdentifiers = Map<Range<usize>, fn(usize) -> I>;
    fn node_identifiers(self) -> Self::NodeIdentifiers {
        (0..self.successors.len()).map(I::from_index)
    }
}

impl<I: Id> Visitable for Adjacency<I> {
    type Map = IdSet<I>;
    fn visit_map(&self) -> IdSet<I> {
        IdSet::none(self.successors.len())
    }
    fn reset_map(&self, map: &mut IdSet<I>) {
        *map = self.visit_map();
    }
}

impl<I: Id> VisitMap<I> for IdSet<I> {
    fn visit(&mut self, node: I) -> bool {
        self.insert(node)
    }
    fn is_visited(&self, node: &I) -> bool {
        self.contains(*node)
    }
    fn unvisit(&mut self, node: I) -> bool {
        self.remove(node)
    }
}
