//! Both sides explored into one graph, with the way back from its edges to their transitions.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::graph::{Graph, NodeId};
use crate::base::budget::{Budget, Stop};
use crate::base::graph::shortest_path;
use crate::base::id::{Id, Lists};
use crate::petri::net::{TransitionId, WeightedPlace};
use crate::process::comparison::Cap;
use crate::process::graph::{Exploration, Explored, StateGraph, StateId};
use crate::process::net::{LabelId, LabelledNet, State};

/// The nodes of the left side come first.
#[derive(Default)]
pub(super) struct Arena {
    pub(super) graph: Graph,
    /// For each edge, in the net of its side.
    transitions: Lists<NodeId, TransitionId>,
    /// The steps from a start to the frontier, if there is one.
    pub(super) radius: Option<u32>,
}

impl Arena {
    /// The states nearest to the starts: all of them, or what so many steps find on each side.
    pub(super) fn near(
        sides: [&LabelledNet<'_>; 2],
        caps: [Cap; 2],
        steps: u64,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut arena = Self::default();
        for (side, cap) in sides.into_iter().zip(caps) {
            arena.add_near(side, cap, &budget.portion(steps))?;
            budget.spend(0)?;
        }
        Ok(arena)
    }

    /// All the states of each side that has finitely many, and few enough. Tells which sides do.
    pub(super) fn whole(
        sides: [&LabelledNet<'_>; 2],
        budget: &Budget,
    ) -> Result<(Self, [bool; 2]), Stop> {
        let (mut arena, mut is_finite) = (Self::default(), [false; 2]);
        let begun = Exploration::side_by_side(sides, budget)?;
        let waiting = [begun[1].bytes(), 0];
        for (side, own) in begun.into_iter().enumerate() {
            match own.finish(&budget.beside(arena.bytes() + waiting[side])) {
                Ok(Explored::Finite(states)) => {
                    arena.add(&states);
                    is_finite[side] = true;
                }
                Err(stop @ (Stop::Time | Stop::Work)) => return Err(stop),
                Ok(Explored::Infinite(_)) | Err(_) => {}
            }
        }
        Ok((arena, is_finite))
    }

    fn add(&mut self, states: &StateGraph<'_>) {
        let first = self.begin_side();
        for state in states.states() {
            let steps = states.steps(state);
            let node = |next: StateId| NodeId::from_index(first + next.index());
            self.graph.edges.push(steps.map(|(label, next)| (label, node(next))));
            self.transitions.push(states.edges(state).iter().map(|edge| edge.0));
        }
    }

    /// The index of the start of the side that is added next.
    fn begin_side(&mut self) -> usize {
        self.graph.starts[1] = NodeId::from_index(self.graph.edges.len());
        self.graph.edges.len()
    }

    /// A state here costs as much as its tokens, where in a [`StateGraph`] it costs as much as the net.
    fn add_near(&mut self, net: &LabelledNet<'_>, cap: Cap, share: &Budget) -> Result<(), Stop> {
        let first = self.begin_side();
        let start: Rc<State> = cap.apply(net.start()).into();
        let mut nodes = FxHashMap::from_iter([(start.clone(), NodeId::from_index(first))]);
        let mut states = vec![(start, 0)];
        let mut bytes = 0;
        while let Some((state, depth)) = states.get(self.graph.edges.len() - first).cloned() {
            let successors = match net.successors(&state, share) {
                Ok(successors) => successors,
                Err(Stop::Work | Stop::Beyond(_)) => {
                    self.radius = Some(self.radius.map_or(depth, |other| other.min(depth)));
                    self.leave_open(first + states.len());
                    break;
                }
                Err(stop) => return Err(stop),
            };
            self.transitions.push(successors.iter().map(|successor| successor.0));
            self.graph.edges.push(successors.into_iter().map(|(transition, next)| {
                let node = nodes.entry(cap.apply(next).into()).or_insert_with_key(|next| {
                    bytes += 160 + next.capacity() * size_of::<WeightedPlace>();
                    states.push((next.clone(), depth + 1));
                    NodeId::from_index(first + states.len() - 1)
                });
                (net.labels[transition], *node)
            }));
            share.hold(bytes + self.bytes())?;
        }
        Ok(())
    }

    /// Adds nodes at the frontier, until there are so many in all.
    fn leave_open(&mut self, count: usize) {
        let open = self.graph.edges.len()..count;
        self.graph.frontier.push(NodeId::from_index(open.start)..NodeId::from_index(open.end));
        for _ in open {
            self.graph.edges.push([]);
            self.transitions.push([]);
        }
    }

    /// With room for a partition, and for the edges reversed.
    pub(super) fn bytes(&self) -> usize {
        20 * self.graph.edges.item_count() + 100 * self.graph.edges.len()
    }

    pub(super) fn steps(
        &self,
        node: NodeId,
    ) -> impl Iterator<Item = (TransitionId, LabelId, NodeId)> {
        let edges = self.transitions[node].iter().zip(&self.graph.edges[node]);
        edges.map(|(&transition, &(label, next))| (transition, label, next))
    }

    /// A shortest run that shows these labels and ends at a goal. If it is `weak`, silent steps
    /// show nothing.
    pub(super) fn run(
        &self,
        from: NodeId,
        labels: &[LabelId],
        weak: bool,
        is_goal: impl Fn(NodeId) -> bool,
        budget: &Budget,
    ) -> Result<(NodeId, Vec<TransitionId>), Stop> {
        let mut stop = Stop::Beyond("no run shows those actions".into());
        let steps = |(node, shown): (NodeId, usize)| {
            let spent = budget.spend(4 + 4 * self.graph.edges[node].len());
            let goes_on = spent.map_err(|reason| stop = reason).is_ok();
            self.steps(node).filter(move |_| goes_on).filter_map(
                move |(transition, label, next)| {
                    let is_seen = !(weak && label.is_silent());
                    (!is_seen || labels.get(shown) == Some(&label))
                        .then_some((transition, (next, shown + usize::from(is_seen))))
                },
            )
        };
        let ends = |(node, shown)| shown == labels.len() && is_goal(node);
        let found = shortest_path([(from, 0)], steps, ends);
        found.map(|((end, _), run)| (end, run)).ok_or(stop)
    }
}
