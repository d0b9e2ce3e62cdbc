//! The open ends of a search for the shortest way, with the way to each.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::base::id::{IdVec, id_type};

id_type!(pub(super) VisitId);

#[derive(Clone, Copy)]
pub(super) struct Visit<Place, Move> {
    pub(super) place: Place,
    /// That of the way here.
    pub(super) length: u64,
    /// No whole way through here is shorter.
    pub(super) least: u64,
    pub(super) came_by: Option<(VisitId, Move)>,
}

pub(super) struct Frontier<Place, Move> {
    visits: IdVec<VisitId, Visit<Place, Move>>,
    lengths: FxHashMap<Place, u64>,
    queue: BinaryHeap<Reverse<(u64, VisitId)>>,
}

impl<Place: Copy + Eq + Hash, Move: Copy> Frontier<Place, Move> {
    pub(super) fn new() -> Self {
        Self { visits: IdVec::default(), lengths: FxHashMap::default(), queue: BinaryHeap::new() }
    }

    pub(super) fn is_shortest(&self, place: &Place, length: u64) -> bool {
        self.lengths.get(place).is_none_or(|&known| length < known)
    }

    /// The lowest rank comes out first.
    pub(super) fn push(&mut self, visit: Visit<Place, Move>, rank: u64) {
        self.lengths.insert(visit.place, visit.length);
        self.queue.push(Reverse((rank, self.visits.push(visit))));
    }

    /// The next visit that may be on a way shorter than `bound`.
    pub(super) fn pop(&mut self, bound: u64) -> Option<(VisitId, Visit<Place, Move>)> {
        loop {
            let Reverse((_, id)) = self.queue.pop()?;
            let visit = self.visits[id];
            if visit.least < bound && self.lengths[&visit.place] == visit.length {
                return Some((id, visit));
            }
        }
    }

    /// No way that is still open is shorter. `None` if none is.
    pub(super) fn least(&self) -> Option<u64> {
        self.queue.iter().map(|&Reverse((_, id))| self.visits[id].least).min()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.queue.is_empty()
    }

    pub(super) fn way_to(&self, id: VisitId) -> Vec<Move> {
        let back = std::iter::successors(self.visits[id].came_by, |own| self.visits[own.0].came_by);
        let mut moves = Vec::from_iter(back.map(|(_, step)| step));
        moves.reverse();
        moves
    }

    /// With the room that its tables keep for growing.
    pub(super) fn bytes(&self) -> usize {
        self.visits.len().saturating_mul(4 * size_of::<Visit<Place, Move>>())
    }
}
