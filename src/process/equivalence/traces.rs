//! Whether each trace of one node is one of another.
//!
//! The search pairs a node with the set of nodes that the other side can be at after the same
//! trace. A pair needs no search if its node is in its set, or has been seen with a smaller set.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Graph, NodeId};
use crate::base::budget::{Budget, Stop};
use crate::base::id::{Id, IdVec, id_type};
use crate::process::comparison::Cover;
use crate::process::net::LabelId;

/// A node's first sets are tried as subsets of its later ones. Trying all would be quadratic.
const SUBSETS_TRIED: usize = 32;

id_type!(SetId);
id_type!(VisitId);

pub(super) enum Inclusion {
    Holds(Vec<Cover>),
    Fails(Missing),
    /// It depends on what is beyond the frontier.
    Open,
}

/// A trace of one side that the other lacks.
pub(super) struct Missing {
    pub(super) side: usize,
    pub(super) labels: Vec<LabelId>,
    /// Whether there can be no shorter one beyond the frontier.
    pub(super) is_shortest: bool,
}

#[derive(Clone, Copy)]
struct Visit {
    side: usize,
    node: NodeId,
    set: SetId,
    length: u32,
    came_by: Option<(VisitId, LabelId)>,
}

struct Search<'a> {
    graph: &'a Graph,
    weak: bool,
    budget: &'a Budget,
    sets: IdVec<SetId, Rc<[NodeId]>>,
    ids: FxHashMap<Rc<[NodeId]>, SetId>,
    /// `None` where the frontier is in the way.
    moves: FxHashMap<(SetId, LabelId), Option<SetId>>,
    visits: IdVec<VisitId, Visit>,
    seen: FxHashSet<(NodeId, SetId)>,
    first_sets: FxHashMap<NodeId, Vec<SetId>>,
    set_bytes: usize,
}

/// Whether the other side has all the traces of each of the `inner` sides.
pub(super) fn include(
    graph: &Graph,
    inner: &[usize],
    weak: bool,
    budget: &Budget,
) -> Result<Inclusion, Stop> {
    let (sets, ids, moves, visits, seen, first_sets) = Default::default();
    Search { graph, weak, budget, sets, ids, moves, visits, seen, first_sets, set_bytes: 0 }
        .run(inner)
}

impl Search<'_> {
    fn run(mut self, inner: &[usize]) -> Result<Inclusion, Stop> {
        let graph = self.graph;
        let mut queue = VecDeque::new();
        for &side in inner {
            let [node, other] = graph.starts_from(side);
            let set = self.intern(vec![other]);
            queue.push_back(Visit { side, node, set, length: 0, came_by: None });
        }
        let mut open_at = None;
        while let Some(visit @ Visit { node, set, length, .. }) = queue.pop_front() {
            if self.is_settled(node, set)? {
                continue;
            }
            let id = self.visits.push(visit);
            let pairs = 3 * self.visits.len() + self.moves.len() + 2 * queue.len();
            self.budget.hold(self.set_bytes + pairs * size_of::<Visit>())?;
            if graph.is_open(node) {
                open_at.get_or_insert(length);
            }
            for &(label, node) in &graph.edges[node] {
                let came_by = Some((id, label));
                if self.weak && label.is_silent() {
                    queue.push_front(Visit { node, came_by, ..visit });
                    continue;
                }
                let Some(set) = self.after(set, label)? else {
                    open_at.get_or_insert(length);
                    continue;
                };
                let next = Visit { node, set, length: length + 1, came_by, ..visit };
                if self.sets[set].is_empty() {
                    let is_shortest = open_at.is_none_or(|open| open == length);
                    let labels = self.trace_to(next);
                    return Ok(Inclusion::Fails(Missing { side: visit.side, labels, is_shortest }));
                }
                queue.push_back(next);
            }
        }
        Ok(if open_at.is_some() { Inclusion::Open } else { Inclusion::Holds(self.covers()) })
    }

    /// Whether a pair needs no search. If it does, it counts as seen from here on.
    fn is_settled(&mut self, node: NodeId, set: SetId) -> Result<bool, Stop> {
        self.budget.spend(8)?;
        let members = &self.sets[set];
        let has = |member: &NodeId| members.binary_search(member).is_ok();
        if has(&node) || !self.seen.insert((node, set)) {
            return Ok(true);
        }
        let earlier = self.first_sets.entry(node).or_default();
        for other in earlier.iter().map(|&other| &self.sets[other]) {
            let shared = other.iter().take_while(|member| has(member)).count();
            self.budget.spend(1 + shared)?;
            if shared == other.len() {
                return Ok(true);
            }
        }
        if earlier.len() < SUBSETS_TRIED {
            earlier.push(set);
        }
        Ok(false)
    }

    fn after(&mut self, set: SetId, label: LabelId) -> Result<Option<SetId>, Stop> {
        if let Some(&known) = self.moves.get(&(set, label)) {
            return Ok(known);
        }
        let reached = self.graph.after(&self.sets[set], label, self.weak, self.budget)?;
        let next = reached.is_all.then(|| self.intern(reached.nodes));
        self.moves.insert((set, label), next);
        Ok(next)
    }

    fn intern(&mut self, members: Vec<NodeId>) -> SetId {
        *self.ids.entry(members.into()).or_insert_with_key(|members| {
            self.set_bytes += 96 + size_of_val(&members[..]);
            self.sets.push(members.clone())
        })
    }

    fn trace_to(&self, end: Visit) -> Vec<LabelId> {
        let back = std::iter::successors(end.came_by, |&(visit, _)| self.visits[visit].came_by);
        let seen = back.map(|(_, label)| label).filter(|label| !(self.weak && label.is_silent()));
        let mut labels = Vec::from_iter(seen);
        labels.reverse();
        labels
    }

    fn covers(&self) -> Vec<Cover> {
        let number = |node: &NodeId| node.index() as u32;
        let cover = |set: &Rc<[NodeId]>| Cover {
            inner: Vec::new(),
            outer: set.iter().map(number).collect(),
        };
        let mut covers = Vec::from_iter(self.sets.values().iter().map(cover));
        for visit in self.visits.values() {
            covers[visit.set.index()].inner.push(number(&visit.node));
        }
        covers.retain(|cover| !cover.inner.is_empty());
        covers
    }
}
