//! The condition that counts describe something connected, and the cuts that enforce it.

use std::cmp::Ordering;

use super::{Sum, Var};
use crate::base::graph::{Components, closure};
use crate::base::id::{Id, Lists, id_type};

id_type!(Node);

/// Moves between nodes. It is *grounded* when every move that is used starts at a node that a
/// supplied node leads to, by used moves.
#[derive(Clone, Debug)]
pub(crate) struct Flow {
    /// For each node, a sum that is never negative. The node is supplied if it is positive.
    pub(crate) supply: Vec<Sum>,
    pub(crate) moves: Vec<Move>,
}

#[derive(Clone, Debug)]
pub(crate) struct Move {
    /// A sum that is never negative. The move is used if it is positive.
    pub(crate) count: Sum,
    pub(crate) from: usize,
    pub(crate) to: Vec<usize>,
}

impl Move {
    pub(crate) fn new(count: Var, from: usize, to: Vec<usize>) -> Self {
        Self { count: Sum::of([count]), from, to }
    }
}

impl Flow {
    /// If the flow is not grounded here, two sums that are negative here, and never both where it
    /// is grounded. They say that some set of nodes is entered, and that it is not used.
    pub(super) fn cut(&self, sign: &impl Fn(&Sum) -> Ordering) -> Option<[Sum; 2]> {
        let count = self.supply.len();
        let node = Node::from_index;
        let used: Vec<&Move> = self.moves.iter().filter(|step| sign(&step.count).is_gt()).collect();
        let edges =
            used.iter().flat_map(|step| step.to.iter().map(|&to| (node(step.from), node(to))));
        let successors = Lists::grouped(count, edges.clone());
        let supplied = (0..count).filter(|&index| sign(&self.supply[index]).is_gt()).map(node);
        let reached = closure(count, supplied, |from| successors[from].iter().copied());
        let starts = used.iter().map(|step| node(step.from));
        let mut floating = starts.filter(|&from| !reached.contains(from)).peekable();
        floating.peek()?;

        // Nothing that is used enters the topmost floating component.
        let components = Components::new(count, edges);
        let top = floating.map(|from| components.of[from]).min()?;
        let inside = |index: usize| components.of[node(index)] == top;
        let mut entering = Sum::constant(-1);
        let mut using = Sum::default();
        for member in &components.members[top] {
            entering = entering.plus(&self.supply[member.index()]);
        }
        for step in &self.moves {
            if inside(step.from) {
                using = using.plus(&step.count);
            } else if step.to.iter().any(|&to| inside(to)) {
                entering = entering.plus(&step.count);
            }
        }
        Some([entering.tidied(), using.negated().tidied()])
    }
}
