//! Solves the equations of a communication-free net, one unknown at a time.
//!
//! A right-hand side is a semilinear set over the coordinates and the unknowns. For one unknown,
//! a single step of Newton's method is exact: `X = f(X)` has the least solution `f'(f(∅))* f(∅)`
//! (Hopkins and Kozen, "Parikh's Theorem in Commutative Kleene Algebra"). Each period thus stays
//! with the base that it hangs off. Mayr and Weihmann's report shows why it must.

use std::collections::BTreeSet;

use super::Image;
use super::sets::{Algebra, Linear, Vector};
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::count::so_many;
use crate::base::graph::Components;
use crate::base::id::{Id, IdVec};
use crate::petri::net::{PlaceId, Subnet, WeightedPlace};

struct Equations<'a> {
    algebra: Algebra<'a>,
    /// Unknowns have the coordinates from this one on.
    first_unknown: usize,
    /// For each place what a token on it can become, and last the same for the initial marking.
    sides: IdVec<PlaceId, Vec<Linear>>,
    /// The equations in which each unknown may stand.
    users: IdVec<PlaceId, BTreeSet<PlaceId>>,
    /// The last of the sides.
    start: PlaceId,
    /// About how many words of memory the sides take.
    words: usize,
}

pub(super) fn solve(image: &Image<'_>, budget: &Budget) -> Result<Vec<Linear>, Stop> {
    let trap = image.trap();
    if image.net.any_marked(&trap) {
        return Ok(Vec::new());
    }
    let subnet = image.useful(&trap);
    let mut equations = Equations::new(image, &subnet, budget);
    let components = subnet.components();
    for component in components.members.ids().rev() {
        let mut left = components.members[component].to_vec();
        left.retain(|&place| is_unknown(&subnet, place));
        while let Some(next) =
            (0..left.len()).min_by_key(|&at| equations.cost(left[at], &components))
        {
            budget.spend(left.len())?;
            let extent = format!("{} left in a component", so_many(left.len(), "unknown"));
            budget.enter("elimination, with", &extent);
            budget.report(|| extent);
            equations.eliminate(left.swap_remove(next))?;
        }
    }
    equations.algebra.union(std::mem::take(&mut equations.sides[equations.start]))
}

fn words(sets: &[Linear]) -> usize {
    sets.iter().map(Linear::words).sum()
}

fn is_unknown(subnet: &Subnet<'_>, place: PlaceId) -> bool {
    subnet.consumers(place).next().is_some()
}

impl<'a> Equations<'a> {
    fn new(image: &Image<'_>, subnet: &Subnet<'_>, budget: &'a Budget) -> Self {
        let net = image.net;
        let first_unknown = image.axes.values().iter().max().map_or(0, |last| last + 1);
        let axis = |place: PlaceId| {
            if is_unknown(subnet, place) {
                first_unknown + place.index()
            } else {
                image.axes[place]
            }
        };
        let form = |arcs: &[WeightedPlace]| Linear::point(Vector::of_arcs(arcs, axis));
        let side = |place| {
            let mut side: Vec<_> = subnet.consumers(place).map(|t| form(net.outputs(t))).collect();
            // A token that is no variable may also stay as it is.
            if is_unknown(subnet, place) && !image.variables.contains(place) {
                side.push(Linear::point(Vector::unit(image.axes[place])));
            }
            side
        };
        let mut sides: IdVec<PlaceId, Vec<Linear>> = net.places().map(side).collect();
        let start = sides.push(vec![form(&net.marking_arcs())]);
        let users = IdVec::filled(sides.len(), BTreeSet::new());
        let words = sides.values().iter().map(|side| words(side)).sum();
        let mut this = Self { algebra: Algebra(budget), first_unknown, sides, users, start, words };
        this.sides.ids().for_each(|place| this.register(place));
        this
    }

    /// Ranks an unknown for elimination. What the rest of the net uses goes last, so that it is
    /// passed on free of unknowns.
    fn cost(&self, place: PlaceId, components: &Components<PlaceId>) -> impl Ord + use<> {
        let users = &self.users[place];
        let outside =
            users.iter().any(|&user| user == self.start || !components.together(user, place));
        (outside, users.contains(&place), users.len() * self.sides[place].len())
    }

    fn unknowns_in(&self, place: PlaceId) -> Vec<PlaceId> {
        let counts = self.sides[place].iter().flat_map(Linear::vectors).flat_map(Vector::iter);
        let indices = counts.filter_map(|(axis, _)| axis.checked_sub(self.first_unknown));
        indices.map(PlaceId::from_index).collect()
    }

    fn register(&mut self, place: PlaceId) {
        for unknown in self.unknowns_in(place) {
            self.users[unknown].insert(place);
        }
    }

    fn eliminate(&mut self, place: PlaceId) -> Result<(), Stop> {
        for unknown in self.unknowns_in(place) {
            self.users[unknown].remove(&place);
        }
        let side = std::mem::take(&mut self.sides[place]);
        self.words -= words(&side);
        let axis = self.first_unknown + place.index();
        let exits = self.substitute(&side, axis, &[])?;
        let loops = self.substitute(&derivative(&side, axis), axis, &exits)?;
        let solution = if loops.is_empty() {
            exits
        } else {
            self.algebra.sum(&self.algebra.star(&loops)?, &exits)?
        };
        for user in std::mem::take(&mut self.users[place]) {
            let side = self.substitute(&self.sides[user], axis, &solution)?;
            self.words = self.words + words(&side) - words(&self.sides[user]);
            self.sides[user] = side;
            self.register(user);
        }
        Ok(())
    }

    /// Each copy of the unknown becomes any member of `value`, whatever the others become.
    fn substitute(
        &self,
        sets: &[Linear],
        axis: usize,
        value: &[Linear],
    ) -> Result<Vec<Linear>, Stop> {
        let algebra = &self.algebra;
        let expand = |rest: Linear, copies: Option<&_>| match copies {
            Some(copies) => algebra.sum(&[rest], &algebra.times(value, copies)?),
            None => Ok(vec![rest]),
        };
        let mut result = Vec::new();
        let mut result_words = 0;
        for set in sets {
            let (open, closed): (Vec<&Vector>, Vec<&Vector>) =
                set.periods.iter().partition(|period| period.get(axis).is_some());
            let fixed = Linear {
                base: set.base.without(axis),
                periods: closed.into_iter().cloned().collect(),
            };
            let mut repeated = Vec::new();
            for period in open {
                repeated.extend(expand(Linear::point(period.without(axis)), period.get(axis))?);
            }
            let once = expand(fixed, set.base.get(axis))?;
            let expanded = if repeated.is_empty() {
                once
            } else {
                algebra.sum(&once, &algebra.star(&algebra.union(repeated)?)?)?
            };
            result_words += words(&expanded);
            // Taking the union makes copies.
            within_memory(8 * (self.words + 4 * result_words))?;
            result.extend(expanded);
        }
        algebra.union(result)
    }
}

/// The members that hold the unknown, each less one copy of it.
fn derivative(sets: &[Linear], axis: usize) -> Vec<Linear> {
    let of_set = |set: &Linear| {
        let less_one = |base: &Vector| {
            Some(Linear { base: base.minus(&Vector::unit(axis))?, periods: set.periods.clone() })
        };
        match less_one(&set.base) {
            Some(own) => vec![own],
            None => {
                set.periods.iter().filter_map(|period| less_one(&set.base.plus(period))).collect()
            }
        }
    };
    sets.iter().flat_map(of_set).collect()
}
