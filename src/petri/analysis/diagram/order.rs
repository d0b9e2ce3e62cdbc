//! The order of the places, on which the size of a diagram depends more than on anything else.
//! It is good when the places of each transition lie close together.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::base::budget::{Budget, Stop};
use crate::base::id::{IdSet, IdVec, Lists, id_type};
use crate::petri::net::{Net, PlaceId};

id_type!(
    /// The places of a transition. Those of several count once.
    TieId
);

type Order = Vec<PlaceId>;

/// Pulling stops after so many rounds that bring no gain.
const IDLE_ROUNDS: usize = 8;
const MOST_ROUNDS: usize = 100;

struct Ties<'a> {
    net: &'a Net,
    places: Lists<TieId, PlaceId>,
    of: Lists<PlaceId, TieId>,
    budget: &'a Budget,
}

/// Some orders that differ, each from the root down, and the likeliest first.
pub(crate) fn promising_orders(net: &Net, budget: &Budget) -> Result<Vec<Order>, Stop> {
    let ties = Ties::new(net, budget);
    let written = Vec::from_iter(net.places());
    let Some(&first) = written.first() else { return Ok(vec![written]) };
    let far = ties.grown_from(first)?.pop().unwrap_or(first);
    let mut orders = vec![ties.grown_from(far)?, ties.along_the_flow(), written];
    for index in 0..orders.len() {
        orders.push(ties.pulled(orders[index].clone())?);
    }
    let mut orders = Vec::from_iter(orders.into_iter().map(|order| ties.with_ties_low(order)));
    orders.sort_by_cached_key(|order| ties.cost(order));
    orders.dedup();
    Ok(orders)
}

impl<'a> Ties<'a> {
    fn new(net: &'a Net, budget: &'a Budget) -> Self {
        let touched = |own| {
            let mut places =
                Vec::from_iter(net.inputs(own).iter().chain(net.outputs(own)).map(|arc| arc.place));
            places.sort_unstable();
            places.dedup();
            places
        };
        let mut all = Vec::from_iter(net.transitions().map(touched).filter(|own| own.len() > 1));
        all.sort_unstable();
        all.dedup();
        let mut places = Lists::default();
        all.into_iter().for_each(|own| _ = places.push(own));
        let members =
            places.ids().flat_map(|tie: TieId| places[tie].iter().map(move |&place| (place, tie)));
        let of = Lists::grouped(net.place_count(), members);
        Self { net, places, of, budget }
    }

    /// The first and the last level of each tie.
    fn spans(&self, order: &Order) -> impl Iterator<Item = (u64, u64)> + use<'_, 'a> {
        let depths = depths(order);
        self.places.ids().map(move |tie| {
            let own = self.places[tie].iter().map(|&place| depths[place]);
            (own.clone().min().unwrap_or(0), own.max().unwrap_or(0))
        })
    }

    fn cost(&self, order: &Order) -> u64 {
        self.spans(order).map(|(top, bottom)| bottom - top).sum()
    }

    /// Saturation does best when transitions start far from the root.
    fn with_ties_low(&self, mut order: Order) -> Order {
        let (tops, bottoms) = self.spans(&order).fold((0, 0), |(tops, bottoms), (top, bottom)| {
            (tops + top, bottoms + order.len() as u64 - 1 - bottom)
        });
        if bottoms > tops {
            order.reverse();
        }
        order
    }

    /// Moves each place to the mean of the middles of its ties, again and again.
    fn pulled(&self, mut order: Order) -> Result<Order, Stop> {
        let (mut best, mut idle) = ((self.cost(&order), order.clone()), 0);
        for _ in 0..MOST_ROUNDS {
            self.budget.spend(self.places.item_count() + 8 * order.len())?;
            let depths = depths(&order);
            let middle = |tie| mean(self.places[tie].iter().map(|&place| depths[place] << 8));
            let middles: IdVec<TieId, _> = self.places.ids().map(middle).collect();
            order.sort_by_cached_key(|&place| mean(self.of[place].iter().map(|&tie| middles[tie])));
            match self.cost(&order) {
                cost if cost < best.0 => (best, idle) = ((cost, order.clone()), 0),
                _ if idle == IDLE_ROUNDS => break,
                _ => idle += 1,
            }
        }
        Ok(best.1)
    }

    /// Always adds the place that finishes the most ties and begins the fewest.
    fn grown_from(&self, first: PlaceId) -> Result<Order, Stop> {
        self.budget.spend(16 * self.places.item_count())?;
        let mut gains: IdVec<PlaceId, i64> =
            self.of.ids().map(|own| -(self.of[own].len() as i64)).collect();
        let mut left: IdVec<TieId, usize> =
            self.places.ids().map(|tie| self.places[tie].len()).collect();
        let (mut order, mut placed) = (Vec::new(), IdSet::none(self.of.len()));
        let mut queue = BinaryHeap::new();
        for seed in [first].into_iter().chain(self.net.places()) {
            queue.push((0, Reverse(0), seed));
            while let Some((_, _, place)) = queue.pop() {
                if !placed.insert(place) {
                    continue;
                }
                order.push(place);
                for &tie in &self.of[place] {
                    let gain =
                        i64::from(left[tie] == self.places[tie].len()) + i64::from(left[tie] == 2);
                    left[tie] -= 1;
                    for &other in
                        self.places[tie].iter().filter(|&&own| gain > 0 && !placed.contains(own))
                    {
                        gains[other] += gain;
                        queue.push((gains[other], Reverse(order.len()), other));
                    }
                }
            }
        }
        Ok(order)
    }

    /// Depth first from each marked place, so that the places of one process come together.
    fn along_the_flow(&self) -> Order {
        let net = self.net;
        let (mut order, mut placed) = (Vec::new(), IdSet::none(net.place_count()));
        let mut followed = net.transition_set([]);
        for seed in net.marked().chain(net.places()) {
            let mut pending = vec![seed];
            while let Some(place) = pending.pop() {
                if placed.insert(place) {
                    order.push(place);
                    let steps =
                        net.consumers(place).iter().rev().filter(|&&own| followed.insert(own));
                    pending.extend(steps.flat_map(|&own| net.output_places(own)));
                }
            }
        }
        order
    }
}

fn depths(order: &Order) -> IdVec<PlaceId, u64> {
    let mut depths = IdVec::filled(order.len(), 0);
    order.iter().zip(0..).for_each(|(&place, depth)| depths[place] = depth);
    depths
}

fn mean(values: impl ExactSizeIterator<Item = u64>) -> u64 {
    let count = values.len().max(1) as u64;
    values.sum::<u64>() / count
}
