//! Sets of markings as decision diagrams, with a level for each place.
//!
//! The reachable ones are found by saturation: each node is closed under the transitions that touch
//! only its own level and those below, before its parent is looked at. The crates for decision
//! diagrams have two values to a level and no such operation, so this is our own.

mod filter;
mod forest;
mod order;
mod saturation;

use rustc_hash::FxHashMap;

pub(super) use self::filter::Range;
use self::forest::Forest;
pub(super) use self::forest::SetId;
pub(super) use self::order::promising_orders;
use self::saturation::{Demand, Direction, Links, Relation};
use super::search::Marking;
use crate::base::budget::{Budget, Stop};
use crate::base::id::IdVec;
use crate::petri::net::{Net, PlaceId, TransitionId};

/// Every operation remembers its parts, so that one whose budget ran out goes on when it is called
/// again.
pub(super) struct Diagram {
    /// From the root down.
    order: Vec<PlaceId>,
    depths: IdVec<PlaceId, u32>,
    forest: Forest,
    links: Links,
    forward: Relation,
    backward: Relation,
    filtered: filter::Memory,
}

fn too_many_tokens() -> Stop {
    Stop::Beyond("a place passed 2^32 tokens".into())
}

impl Diagram {
    pub(super) fn new(net: &Net, order: Vec<PlaceId>) -> Self {
        let mut depths = IdVec::filled(net.place_count(), 0);
        order.iter().zip(0..).for_each(|(&place, depth)| depths[place] = depth);
        let mut links = Links::new();
        let [forward, backward] = [Direction::Forward, Direction::Backward]
            .map(|direction| Relation::new(net, &depths, direction, &mut links));
        let (forest, filtered) = (Forest::new(), Default::default());
        Self { order, depths, forest, links, forward, backward, filtered }
    }

    pub(super) fn node_count(&self) -> usize {
        self.forest.len()
    }

    pub(super) fn bytes(&self) -> usize {
        let remembered =
            self.forward.remembered() + self.backward.remembered() + self.filtered.len();
        self.forest.bytes() + remembered * forest::BYTES_PER_MEMORY
    }

    /// The set of one marking.
    pub(super) fn only(&mut self, marking: &Marking) -> Result<SetId, Stop> {
        self.order.iter().try_rfold(SetId::ALL, |below, &place| {
            let tokens = marking[place].try_into().map_err(|_| too_many_tokens())?;
            Ok(self.forest.node_of(&[(tokens, below)]))
        })
    }

    /// The markings that can be reached from those of a set.
    pub(super) fn after(&mut self, set: SetId, budget: &Budget) -> Result<SetId, Stop> {
        let budget = &budget.beside(self.bytes() - self.forest.bytes());
        self.forward.close(set, SetId::ALL, &self.links, &mut self.forest, budget)
    }

    /// The markings `within` a set that lead to those of `set` without leaving it.
    pub(super) fn before(
        &mut self,
        set: SetId,
        within: SetId,
        budget: &Budget,
    ) -> Result<SetId, Stop> {
        let budget = &budget.beside(self.bytes() - self.forest.bytes());
        self.backward.close(set, within, &self.links, &mut self.forest, budget)
    }

    pub(super) fn minus(
        &mut self,
        set: SetId,
        other: SetId,
        budget: &Budget,
    ) -> Result<SetId, Stop> {
        self.forest.minus(set, other, 0, budget)
    }

    /// A marking of a set, with few tokens near the root.
    pub(super) fn pick(&self, set: SetId) -> Option<Marking> {
        let (mut marking, mut node) = (IdVec::filled(self.order.len(), 0), set);
        for &place in &self.order {
            let &(tokens, child) = self.forest.arcs(node).first()?;
            (marking[place], node) = (tokens.into(), child);
        }
        (node == SetId::ALL).then_some(marking)
    }

    /// The most tokens on each place, and in all.
    pub(super) fn bounds(&self, set: SetId, budget: &Budget) -> Result<(Marking, u128), Stop> {
        let mut each = IdVec::filled(self.order.len(), 0);
        let mut layer = FxHashMap::from_iter([(set, 0u128)]);
        for &place in &self.order {
            for (node, above) in std::mem::take(&mut layer) {
                budget.spend(4 * self.forest.arcs(node).len())?;
                for &(tokens, child) in self.forest.arcs(node) {
                    each[place] = u64::from(tokens).max(each[place]);
                    let most = layer.entry(child).or_default();
                    *most = (above + u128::from(tokens)).max(*most);
                }
            }
        }
        Ok((each, layer.into_values().max().unwrap_or(0)))
    }

    /// A run from one of the markings of a set to a marking that is [after](Self::after) it.
    pub(super) fn run(
        &mut self,
        from: SetId,
        to: &Marking,
        budget: &Budget,
    ) -> Result<Vec<TransitionId>, Stop> {
        let tokens = self.order.iter().map(|&place| to[place] as u32).collect();
        self.forward.run(from, tokens, &self.links, &mut self.forest, budget)
    }

    fn link_for(&mut self, ranges: &[Range]) -> saturation::LinkId {
        let demand = |&Range { place, least, most }: &Range| Demand {
            depth: self.depths[place],
            least,
            most,
            change: 0,
        };
        self.links.chain(ranges.iter().map(demand).collect())
    }
}
