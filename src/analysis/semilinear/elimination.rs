//! Solves the equations of a communication-free net, one unknown at a time.
//!
//! A right-hand side is a semilinear set over the coordinates and the unknowns. For one unknown,
//! a single step of Newton's method is exact: `X = f(X)` has the least solution `f'(f(∅))* f(∅)`
//! (Hopkins and Kozen, "Parikh's Theorem in Commutative Kleene Algebra"). Periods so stay with the
//! base that they hang off, which the construction that Mayr and Weihmann's report corrects did not ensure.

use std::collections::BTreeSet;

use super::Image;
use super::sets::{Algebra, Linear, Vector};
use crate::budget::{Budget, Stop};
use crate::id::{Id, IdVec};
use crate::net::{Arc, PlaceId, Subnet, Traps};

struct Equations<'a> {
    algebra: Algebra<'a>,
    /// Unknowns have the coordinates from this one on.
    first_unknown: usize,
    /// For each place what a token on it can become, and last the same for the initial marking.
    sides: IdVec<PlaceId, Vec<Linear>>,
    /// The equations in which each unknown may stand.
    users: IdVec<PlaceId, BTreeSet<PlaceId>>,
}

pub(super) fn solve(image: &Image<'_>, budget: &Budget) -> Result<Vec<Linear>, Stop> {
    let net = image.net;
    let trap = Traps::new(net).split(&image.variables.iter().collect::<Vec<_>>()).trap;
    if net.any_marked(&trap) {
        return Ok(Vec::new());
    }
    let subnet = Subnet::whole(net).avoiding(&trap).firable();
    let first_unknown = image.axes.values().iter().max().map_or(0, |last| last + 1);
    let is_unknown = |place| subnet.consumers(place).next().is_some();
    let form = |arcs: &[Arc]| {
        let axis = |place: PlaceId| {
            if is_unknown(place) { first_unknown + place.index() } else { image.axes[place] }
        };
        Linear::point(Vector::new(
            arcs.iter().map(|arc| (axis(arc.place), { arc.weight }.into())).collect(),
        ))
    };
    let side = |place| {
        let itself = (!image.variables.contains(place))
            .then(|| Linear::point(Vector::unit(image.axes[place])));
        subnet
            .consumers(place)
            .map(|transition| form(net.outputs(transition)))
            .chain(itself)
            .collect()
    };
    let marking = net.marking_arcs();
    let mut sides: IdVec<PlaceId, Vec<Linear>> = net
        .places()
        .map(|place| if is_unknown(place) { side(place) } else { Vec::new() })
        .collect();
    let start = sides.push(vec![form(&marking)]);
    let users = IdVec::filled(sides.len(), BTreeSet::new());
    let mut equations = Equations { algebra: Algebra(budget), first_unknown, sides, users };
    equations.sides.ids().for_each(|place| equations.register(place));

    let components = subnet.components();
    for component in components.members.ids().rev() {
        let mut left: Vec<PlaceId> = components.members[component]
            .iter()
            .copied()
            .filter(|&place| is_unknown(place))
            .collect();
        // What the rest of the net uses goes last, so that it is passed on free of unknowns.
        let cost = |equations: &Equations<'_>, place: PlaceId| {
            let users = &equations.users[place];
            let outside =
                users.iter().any(|&user| user == start || !components.together(user, place));
            (outside, users.contains(&place), users.len() * equations.sides[place].len())
        };
        while let Some(next) = (0..left.len()).min_by_key(|&at| cost(&equations, left[at])) {
            budget.spend(left.len())?;
            budget.report(|| format!("{} unknowns left in a component", left.len()));
            equations.eliminate(left.swap_remove(next))?;
        }
    }
    equations.algebra.union(std::mem::take(&mut equations.sides[start]))
}

impl Equations<'_> {
    fn unknowns_in(&self, place: PlaceId) -> Vec<PlaceId> {
        let vectors =
            self.sides[place].iter().flat_map(|set| set.periods.iter().chain([&set.base]));
        vectors
            .flat_map(Vector::iter)
            .filter_map(|(axis, _)| axis.checked_sub(self.first_unknown))
            .map(PlaceId::from_index)
            .collect()
    }

    fn register(&mut self, place: PlaceId) {
        self.unknowns_in(place)
            .into_iter()
            .for_each(|unknown| _ = self.users[unknown].insert(place));
    }

    fn eliminate(&mut self, place: PlaceId) -> Result<(), Stop> {
        self.unknowns_in(place)
            .into_iter()
            .for_each(|unknown| _ = self.users[unknown].remove(&place));
        let (side, axis) =
            (std::mem::take(&mut self.sides[place]), self.first_unknown + place.index());
        let exits = self.substitute(&side, axis, &[])?;
        let loops = self.substitute(&self.derivative(&side, axis), axis, &exits)?;
        let solution = if loops.is_empty() {
            exits
        } else {
            self.algebra.sum(&self.algebra.star(&loops)?, &exits)?
        };
        for user in std::mem::take(&mut self.users[place]) {
            self.sides[user] = self.substitute(&self.sides[user], axis, &solution)?;
            self.register(user);
        }
        Ok(())
    }

    /// The members that hold the unknown, each less one copy of it.
    fn derivative(&self, sets: &[Linear], axis: usize) -> Vec<Linear> {
        let less_one = |set: &Linear, base: Vector| {
            Some(Linear { base: base.minus(&Vector::unit(axis))?, periods: set.periods.clone() })
        };
        let of_set = |set: &Linear| match less_one(set, set.base.clone()) {
            Some(own) => vec![own],
            None => set
                .periods
                .iter()
                .filter_map(|period| less_one(set, set.base.plus(period)))
                .collect(),
        };
        sets.iter().flat_map(of_set).collect()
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
            result.extend(if repeated.is_empty() {
                once
            } else {
                algebra.sum(&once, &algebra.star(&algebra.union(repeated)?)?)?
            });
        }
        algebra.union(result)
    }
}
