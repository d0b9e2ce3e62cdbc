//! The cheapest way to empty each place of a region: shortest sentences, shortest runs and norms.
//!
//! This is Knuth, "A Generalization of Dijkstra's Algorithm". The places that it finds no way for
//! are the trap of `net::trap`.

use std::collections::BTreeMap;

use crate::base::count::Count;
use crate::base::id::IdVec;
use crate::petri::net::{Net, PlaceId, TransitionId};

pub(crate) struct Cheapest {
    /// What it costs to be rid of one token. `None` in the region's trap, and outside the region.
    pub(crate) cost: IdVec<PlaceId, Option<Count>>,
    /// A drain of all the region but its trap.
    pub(crate) drain: Vec<TransitionId>,
}

impl Cheapest {
    /// Costs in tokens that are left outside the region: the lengths of sentences.
    pub(crate) fn by_length(net: &Net, region: &[PlaceId]) -> Self {
        Self::new(net, region, 0, 1)
    }

    /// Costs in steps.
    pub(crate) fn by_steps(net: &Net, region: &[PlaceId]) -> Self {
        Self::new(net, region, 1, 0)
    }

    fn new(net: &Net, region: &[PlaceId], per_step: u64, per_leftover: u64) -> Self {
        let inside = net.place_set(region.iter().copied());
        let per_leftover = Count::from(per_leftover);
        let mut cost: IdVec<PlaceId, Option<Count>> = IdVec::filled(net.place_count(), None);
        let mut waiting_for = IdVec::filled(net.transition_count(), 0u32);
        let mut settled = net.place_set([]);
        // Offers of one cost are taken together, which is far kinder to the cache than a heap.
        let mut queue: BTreeMap<Count, Vec<TransitionId>> = BTreeMap::new();
        // Only an offer that beats the place's best so far is queued, which keeps the queue short.
        let offer = |transition, cost: &mut IdVec<PlaceId, Option<Count>>| {
            let mut total = Count::from(per_step);
            for arc in net.outputs(transition) {
                total.add_times(cost[arc.place].as_ref().unwrap_or(&per_leftover), arc.weight);
            }
            let best = &mut cost[net.input(transition)];
            best.as_ref().is_none_or(|best| total < *best).then(|| {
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
