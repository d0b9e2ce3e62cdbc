//! What any net can cover, after Karp and Miller, "Parallel Program Schemata".

use rustc_hash::FxHashSet;

use super::space::enables;
use super::store::Marking;
use crate::budget::{Budget, Stop};
use crate::count::Count;
use crate::limits;
use crate::net::{Net, PlaceId, TransitionId};

/// Stands for any number of tokens.
const OMEGA: u64 = u64::MAX;

/// Markings such that exactly those below one of them can be covered.
pub(in crate::analysis) struct Coverability {
    /// Each with the index of its parent in the tree.
    nodes: Vec<(Marking, Option<usize>)>,
}

fn below(one: &Marking, other: &Marking) -> bool {
    one.values().iter().zip(other.values()).all(|(one, other)| one <= other)
}

impl Coverability {
    pub(in crate::analysis) fn new(net: &Net, budget: &Budget) -> Result<Self, Stop> {
        let too_many = || Stop::Beyond("a place passed 2^64 tokens".into());
        let initial: Marking = net.places().map(|place| net.tokens(place)).collect();
        if initial.values().contains(&OMEGA) {
            return Err(too_many());
        }
        let mut seen = FxHashSet::from_iter([initial.values().to_vec()]);
        let mut nodes = vec![(initial, None)];
        // Only nodes with an omega are tried as covers: they are few, and cover the most.
        let mut wide: Vec<usize> = Vec::new();
        // Depth first, so that omegas come early.
        let mut pending = vec![0];
        while let Some(parent) = pending.pop() {
            budget.spend(net.size() + wide.len())?;
            if wide.iter().any(|&other| other != parent && below(&nodes[parent].0, &nodes[other].0))
            {
                continue;
            }
            for transition in net.transitions() {
                if !enables(net, &nodes[parent].0, transition) {
                    continue;
                }
                let mut next = nodes[parent].0.clone();
                for (place, change) in
                    net.effect(transition).filter(|&(place, _)| nodes[parent].0[place] != OMEGA)
                {
                    let count = u64::try_from(i128::from(next[place]) + change)
                        .ok()
                        .filter(|&count| count != OMEGA);
                    next[place] = count.ok_or_else(too_many)?;
                }
                if seen.contains(next.values()) {
                    continue;
                }
                for ancestor in std::iter::successors(Some(parent), |&node| nodes[node].1) {
                    budget.spend(1 + net.place_count() / 4)?;
                    let earlier = &nodes[ancestor].0;
                    if below(earlier, &next) {
                        net.places().for_each(|p| {
                            next[p] = if earlier[p] < next[p] { OMEGA } else { next[p] }
                        });
                    }
                }
                if seen.insert(next.values().to_vec()) {
                    wide.extend(next.values().contains(&OMEGA).then_some(nodes.len()));
                    pending.push(nodes.len());
                    nodes.push((next, Some(parent)));
                }
                if nodes.len() * (16 * net.place_count() + 100) > limits::SEARCH_BYTES {
                    return Err(Stop::Memory);
                }
            }
        }
        Ok(Self { nodes })
    }

    pub(in crate::analysis) fn bound(&self, place: PlaceId) -> Count {
        match self.markings().map(|marking| marking[place]).max() {
            Some(OMEGA) => Count::Unbounded,
            most => most.unwrap_or(0).into(),
        }
    }

    pub(in crate::analysis) fn enables(&self, net: &Net, transition: TransitionId) -> bool {
        self.markings().any(|marking| enables(net, marking, transition))
    }

    fn markings(&self) -> impl Iterator<Item = &Marking> {
        self.nodes.iter().map(|(marking, _)| marking)
    }

    /// Whether the places can hold at least these counts at once. `None` is any count.
    pub(in crate::analysis) fn covers(&self, wanted: &[(PlaceId, Option<u64>)]) -> bool {
        self.markings().any(|marking| {
            wanted.iter().all(|&(place, count)| marking[place] >= count.unwrap_or(OMEGA))
        })
    }
}
