//! Directed graphs over dense ids: components, cycles, paths and reachability.
//!
//! Only petgraph's searches that keep a stack of their own will do, since a chain can be as long
//! as a file.

mod views;

use std::collections::VecDeque;

use petgraph::algo::kosaraju_scc;
use petgraph::visit::Dfs;
use rustc_hash::FxHashMap;

use self::views::{Adjacency, Successors};
use crate::base::id::{Id, IdSet, IdVec, Lists, id_type, ids};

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
    /// The components of a graph on the first `count` ids. Unrelated ones keep the order of their
    /// nodes, so that evidence names what comes first in the source.
    pub(crate) fn new(count: usize, edges: impl Iterator<Item = (I, I)> + Clone) -> Self {
        let last_first = kosaraju_scc(&Adjacency::new(count, edges));
        let mut of = IdVec::filled(count, ComponentId::default());
        for (members, id) in last_first.iter().zip(ids(last_first.len()).rev()) {
            members.iter().for_each(|&member| of[member] = id);
        }
        let members = Lists::grouped(last_first.len(), of.iter().map(|(member, &id)| (id, member)));
        Self { of, members }
    }

    pub(crate) fn together(&self, one: I, other: I) -> bool {
        self.of[one] == self.of[other]
    }
}

/// A shortest path from any of `sources` to a node that `is_goal`: that node, and the labels of
/// the edges. It costs only as much as it explores. petgraph's searches do not tell which edges
/// they took.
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
    if inner.clone().next().is_none() {
        return Vec::new();
    }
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
    next: impl Fn(I) -> Next,
) -> IdSet<I> {
    let graph = Successors::new(next);
    let mut search = Dfs::from_parts(sources.into_iter().collect(), IdSet::none(count));
    while search.next(&graph).is_some() {}
    search.discovered
}

/// Adds to a closed set what `sources` lead to, at a cost in proportion to what is new. Callers
/// gather evidence in `next`, whose calls petgraph's `Dfs` would make in another order.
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

/// Hands out each reached node once, in the order of the ids as far as that can be, so that evidence
/// follows the source. Its caller says what is reached, which may take more than one edge.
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

#[cfg(test)]
mod tests {
    use super::*;

    id_type!(Node);

    #[test]
    fn components_are_the_classes_of_mutual_reach_in_the_order_of_the_edges() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let count = random.usize(1..10);
            let edge_count = random.usize(..2 * count);
            let mut node = || Node::from_index(random.usize(..count));
            let edges: Vec<_> = (0..edge_count).map(|_| (node(), node())).collect();
            let next = |node| edges.iter().filter(move |edge| edge.0 == node).map(|edge| edge.1);
            let reaches = |from, to| closure(count, [from], next).contains(to);

            let components = Components::new(count, edges.iter().copied());
            for one in ids(count) {
                assert!(components.members[components.of[one]].contains(&one));
                for other in ids(count) {
                    let mutual = reaches(one, other) && reaches(other, one);
                    assert_eq!(components.together(one, other), mutual, "{edges:?}");
                }
            }
            assert!(edges.iter().all(|&(from, to)| components.of[from] <= components.of[to]));
        }
    }

    #[test]
    fn a_long_ring_needs_no_stack() {
        let count = 200_000;
        let next = |node: Node| Node::from_index((node.index() + 1) % count);
        let components = Components::new(count, ids(count).map(|node| (node, next(node))));
        assert_eq!(components.members.len(), 1);
        assert_eq!(closure(count, [Node::default()], |node| [next(node)]), IdSet::all(count));
    }

    #[test]
    fn unrelated_components_keep_the_order_of_their_nodes() {
        let components = Components::<Node>::new(3, std::iter::empty());
        assert_eq!(components.of.values(), Vec::from_iter(ids(3)));
    }
}
