//! Flat tables and functions, as the graphs that petgraph's algorithms take.

use std::iter::{Copied, Map};
use std::marker::PhantomData;
use std::ops::Range;
use std::slice;

use petgraph::Direction;
use petgraph::visit::{
    GraphBase, IntoNeighbors, IntoNeighborsDirected, IntoNodeIdentifiers, VisitMap, Visitable,
};

use crate::base::id::{Id, IdSet, Lists};

/// A graph whose edges can be followed both ways.
pub(super) struct Adjacency<I> {
    successors: Lists<I, I>,
    predecessors: Lists<I, I>,
}

impl<I: Id + Default> Adjacency<I> {
    pub(super) fn new(count: usize, edges: impl Iterator<Item = (I, I)> + Clone) -> Self {
        Self {
            successors: Lists::grouped(count, edges.clone()),
            predecessors: Lists::grouped(count, edges.map(|(from, to)| (to, from))),
        }
    }
}

impl<I: Id> GraphBase for Adjacency<I> {
    type NodeId = I;
    type EdgeId = ();
}

impl<'a, I: Id> IntoNeighbors for &'a Adjacency<I> {
    type Neighbors = Copied<slice::Iter<'a, I>>;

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

/// A graph whose edges a function tells, so that none is copied.
pub(super) struct Successors<I, F>(F, PhantomData<I>);

impl<I, F> Successors<I, F> {
    pub(super) fn new(next: F) -> Self {
        Self(next, PhantomData)
    }
}

impl<I: Id, F> GraphBase for Successors<I, F> {
    type NodeId = I;
    type EdgeId = ();
}

impl<I: Id, Next: IntoIterator<Item = I>, F: Fn(I) -> Next> IntoNeighbors for &Successors<I, F> {
    type Neighbors = Next::IntoIter;

    fn neighbors(self, node: I) -> Self::Neighbors {
        self.0(node).into_iter()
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
