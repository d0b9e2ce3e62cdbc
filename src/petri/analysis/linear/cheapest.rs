//! The cheapest way to empty each place of a region: shortest sentences, shortest runs and norms.
//!
//! This is Knuth, "A Generalization of Dijkstra's Algorithm". The places that it finds no way for
//! are the trap of `net::trap`.

use std::collections::BTreeMap;

use dashu_base::BitTest;
use dashu_int::UBig;

use crate::base::budget::{Budget, Stop};
use crate::base::count::Count;
use crate::base::id::IdVec;
use crate::petri::net::{Net, PlaceId, TransitionId};

/// A number that costs are added up in.
pub(crate) trait Cost: Clone + Ord + From<u64> {
    fn add_times(&mut self, other: &Self, times: u64);
}

impl Cost for Count {
    #[inline]
    fn add_times(&mut self, other: &Self, times: u64) {
        Count::add_times(self, other, times);
    }
}

impl Cost for UBig {
    fn add_times(&mut self, other: &Self, times: u64) {
        *self += other * times;
    }
}

pub(crate) struct Cheapest<C = Count> {
    /// What it costs to be rid of one token. `None` in the region's trap, and outside the region.
    pub(crate) cost: IdVec<PlaceId, Option<C>>,
    /// A drain of all the region but its trap.
    pub(crate) drain: Vec<TransitionId>,
}

impl Cheapest {
    /// Costs in tokens that are left outside the region: the lengths of sentences.
    pub(crate) fn by_length(net: &Net, region: &[PlaceId]) -> Self {
        Self::new(net, region, 0, 1, |_| true)
    }

    /// Costs in steps.
    pub(crate) fn by_steps(net: &Net, region: &[PlaceId]) -> Self {
        Self::new(net, region, 1, 0, |_| true)
    }
}

impl Cheapest<UBig> {
    /// Costs in steps, with all their digits. That is not linear.
    pub(crate) fn by_exact_steps(
        net: &Net,
        region: &[PlaceId],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut bytes = 0;
        let mut afforded = budget.spend(net.size() / 8);
        let cheapest = Self::new(net, region, 1, 0, |cost| {
            if afforded.is_ok() {
                bytes += cost.bit_len() / 4;
                afforded = budget.spend(8 + cost.bit_len() / 256).and(budget.hold(bytes));
            }
            afforded.is_ok()
        });
        afforded.map(|()| cheapest)
    }
}

impl<C: Cost> Cheapest<C> {
    /// A cost that it cannot `afford` is not offered.
    fn new(
        net: &Net,
        region: &[PlaceId],
        per_step: u64,
        per_leftover: u64,
        mut afford: impl FnMut(&C) -> bool,
    ) -> Self {
        let inside = net.place_set(region.iter().copied());
        let per_leftover = C::from(per_leftover);
        let mut cost: IdVec<PlaceId, Option<C>> = IdVec::filled(net.place_count(), None);
        let mut waiting_for = IdVec::filled(net.transition_count(), 0u32);
        let mut settled = net.place_set([]);
        // Offers of one cost are taken together, which is far kinder to the cache than a heap.
        let mut queue: BTreeMap<C, Vec<TransitionId>> = BTreeMap::new();
        // Only an offer that beats the place's best so far is queued, which keeps the queue short.
        let mut offer = |transition, cost: &mut IdVec<PlaceId, Option<C>>| {
            let mut total = C::from(per_step);
            for arc in net.outputs(transition) {
                total.add_times(cost[arc.place].as_ref().unwrap_or(&per_leftover), arc.weight);
            }
            let best = &mut cost[net.input(transition)];
            (best.as_ref().is_none_or(|best| total < *best) && afford(&total)).then(|| {
                *best = Some(total.clone());
                total
            })
        };
        for transition in net.transitions().filter(|&t| inside.contains(net.input(t))) {
            let open = net.output_places(transition).filter(|&place| inside.contains(place));
            waiting_for[transition] = open.count() as u32;
            if waiting_for[transition] == 0
                && let Some(total) = offer(transition, &mut cost)
            {
                queue.entry(total).or_default().push(transition);
            }
        }
        let mut drain = Vec::new();
        // Along a chain each cost has one offer, and a new list for each would take most of the time.
        let mut spare = Vec::new();
        while let Some((_, mut offers)) = queue.pop_first() {
            offers.sort_unstable();
            offers.retain(|&transition| settled.insert(net.input(transition)));
            for &producer in
                offers.iter().flat_map(|&transition| net.producers(net.input(transition)))
            {
                let waiting = &mut waiting_for[producer];
                let is_ready = std::mem::replace(waiting, waiting.saturating_sub(1)) == 1;
                if is_ready
                    && !settled.contains(net.input(producer))
                    && let Some(total) = offer(producer, &mut cost)
                {
                    queue.entry(total).or_insert_with(|| std::mem::take(&mut spare)).push(producer);
                }
            }
            drain.append(&mut offers);
            spare = offers;
        }
        drain.reverse();
        Self { cost, drain }
    }
}

/// The transitions of a drain that tokens on `sources` come to use.
pub(super) fn needed(
    net: &Net,
    mut drain: Vec<TransitionId>,
    sources: impl IntoIterator<Item = PlaceId>,
) -> Vec<TransitionId> {
    let mut holding = net.place_set(sources);
    drain.retain(|&transition| {
        let used = holding.contains(net.input(transition));
        for place in net.output_places(transition).filter(|_| used) {
            holding.insert(place);
        }
        used
    });
    drain
}
