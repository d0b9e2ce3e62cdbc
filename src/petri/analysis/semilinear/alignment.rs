//! Guesses which variables of two grammars correspond, where their names do not tell.
//!
//! The proof in [`super::rules`] is sound under any guess, so a wrong one only costs time.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::Image;
use super::sets::Vector;
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::id::{Id, IdVec};
use crate::petri::net::{PlaceId, WeightedPlace};

/// Variables are told apart by their members of up to this many terminals.
const LENGTH: u8 = 5;

/// About what a member takes, with its entry in a set.
const MEMBER_BYTES: usize = 200;

type Members = IdVec<PlaceId, BTreeSet<Vector>>;

/// `inner`, with each variable on the coordinate of one in `outer` that has the same small members.
pub(super) fn aligned<'a>(
    inner: &Image<'a>,
    outer: &Image<'_>,
    budget: &Budget,
) -> Result<Image<'a>, Stop> {
    let own = small_members(inner, budget)?;
    let theirs = small_members(outer, budget)?;
    let mut alike: BTreeMap<_, VecDeque<usize>> = BTreeMap::new();
    for place in outer.variables.iter() {
        alike.entry(&theirs[place]).or_default().push_back(outer.axes[place]);
    }
    let unused =
        inner.axes.values().iter().chain(outer.axes.values()).max().map_or(0, |last| last + 1);
    let mut axes = inner.axes.clone();
    for place in inner.variables.iter() {
        let partner = alike.get_mut(&own[place]).and_then(VecDeque::pop_front);
        axes[place] = partner.unwrap_or(unused + place.index());
    }
    Ok(Image { net: inner.net, variables: inner.variables.clone(), axes })
}

fn small_members(image: &Image<'_>, budget: &Budget) -> Result<Members, Stop> {
    let net = image.net;
    let itself =
        |place| (!image.variables.contains(place)).then(|| Vector::unit(image.axes[place]));
    let mut members: Members =
        net.places().map(|place| itself(place).into_iter().collect()).collect();
    let (mut count, mut count_before) = (0, None);
    while count_before.replace(count) != Some(count) {
        for transition in net.transitions().rev() {
            for sum in small_sums(net.outputs(transition), &members, budget)? {
                count += usize::from(members[net.input(transition)].insert(sum));
            }
            within_memory(count * MEMBER_BYTES)?;
        }
    }
    Ok(members)
}

/// The small ways to put a member in the place of each token.
fn small_sums(
    arcs: &[WeightedPlace],
    members: &Members,
    budget: &Budget,
) -> Result<BTreeSet<Vector>, Stop> {
    let mut sums = BTreeSet::from([Vector::default()]);
    for arc in arcs {
        let members = &members[arc.place];
        // More copies than this are too long, or else add nothing new.
        for _ in 0..arc.weight.min(u64::from(LENGTH) + 1) {
            let pairs = sums.len().saturating_mul(members.len());
            within_memory(pairs.saturating_mul(MEMBER_BYTES))?;
            budget.spend(1 + 4 * pairs)?;
            let longer = sums.iter().flat_map(|sum| members.iter().map(|member| sum.plus(member)));
            sums = longer.filter(|sum| sum.total() <= LENGTH.into()).collect();
        }
    }
    Ok(sums)
}
