//! Directed graphs over dense ids, and their strongly connected components.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::base::id::{Id, IdSet, IdVec, Lists, id_type};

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
        let predecessors = Lists::grouped(count, edges.map(|(from, to)| (to, from)));
        let (of, count) = find_components(&predecessors);
        let members = Lists::grouped(count, of.iter().map(|(member, &id)| (id, member)));
        Self { of, members }
    }

    pub(crate) fn together(&self, one: I, other: I) -> bool {
        self.of[one] == self.of[other]
    }
}

/// The component of each node, and how many there are.
///
/// This is Pearce, "A Space-Efficient Algorithm for Finding Strongly Connected Components", with a
/// stack of its own. Of petgraph's two algorithms, one recurses and the other takes two searches.
/// Searching against the edges leaves unrelated components in the order of their nodes, so that
/// evidence names what comes first in the source.
fn find_components<I: Id>(predecessors: &Lists<I, I>) -> (IdVec<I, ComponentId>, usize) {
    const UNSEEN: u32 = 0;
    // An open node has the least visit number that it is known to reach. A closed one has the number
    // of its component. Those count down from the top, and so never pass for a visit number.
    let mut numbers = IdVec::filled(predecessors.len(), UNSEEN);
    let mut visits = 0;
    let mut last_component = u32::MAX;
    // The nodes of the current path, each with its visit number and how many edges it has left.
    let mut path: Vec<(I, u32, u32)> = Vec::new();
    let mut waiting: Vec<I> = Vec::new();
    for root in predecessors.ids() {
        let mut entered = Some(root).filter(|&root| numbers[root] == UNSEEN);
        loop {
            if let Some(node) = entered.take() {
                visits += 1;
                numbers[node] = visits;
                path.push((node, visits, predecessors[node].len() as u32));
            }
            let Some((node, visit, left)) = path.last_mut() else { break };
            for &next in predecessors[*node][..*left as usize].iter().rev() {
                if numbers[next] == UNSEEN {
                    // The edge is followed again on the way back, to take its number.
                    entered = Some(next);
                    break;
                }
                numbers[*node] = numbers[*node].min(numbers[next]);
                *left -= 1;
            }
            if entered.is_some() {
                continue;
            }
            if numbers[*node] == *visit {
                last_component -= 1;
                numbers[*node] = last_component;
                while let Some(member) = waiting.pop_if(|member| numbers[*member] >= *visit) {
                    numbers[member] = last_component;
                }
            } else {
                waiting.push(*node);
            }
            path.pop();
        }
    }
    let component = |number: &u32| ComponentId::from_index((u32::MAX - 1 - number) as usize);
    (numbers.values().iter().map(component).collect(), (u32::MAX - last_component) as usize)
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::id::ids;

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
    fn unrelated_components_keep_the_order_of_their_nodes() {
        let components = Components::<Node>::new(3, std::iter::empty());
        assert_eq!(components.of.values(), Vec::from_iter(ids(3)));
    }
}
