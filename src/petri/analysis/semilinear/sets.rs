//! Semilinear sets with union, sum and star, kept small as they are built.

use std::cmp::Reverse;

use dashu_base::BitTest;
use dashu_int::UBig;

use crate::base::budget::{Budget, Stop, within_memory};
use crate::petri::net::{PlaceId, WeightedPlace};

/// Counts by coordinate, in order, with no zeros.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Vector(Vec<(usize, UBig)>);

impl Vector {
    pub(super) fn new(mut counts: Vec<(usize, UBig)>) -> Self {
        counts.sort_by_key(|(axis, _)| *axis);
        counts.dedup_by(|next, kept| {
            if next.0 == kept.0 {
                kept.1 += &next.1;
            }
            next.0 == kept.0
        });
        counts.retain(|(_, count)| !count.is_zero());
        Self(counts)
    }

    pub(super) fn of_arcs(arcs: &[WeightedPlace], axis: impl Fn(PlaceId) -> usize) -> Self {
        Self::new(
            arcs.iter()
                .map(|&WeightedPlace { place, weight }| (axis(place), weight.into()))
                .collect(),
        )
    }

    pub(super) fn unit(axis: usize) -> Self {
        Self(vec![(axis, UBig::ONE)])
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (usize, &UBig)> {
        self.0.iter().map(|(axis, count)| (*axis, count))
    }

    pub(super) fn get(&self, axis: usize) -> Option<&UBig> {
        self.0.binary_search_by_key(&axis, |(own, _)| *own).ok().map(|at| &self.0[at].1)
    }

    pub(super) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn total(&self) -> UBig {
        self.0.iter().map(|(_, count)| count).sum()
    }

    /// About how many words of memory it takes.
    pub(super) fn words(&self) -> usize {
        self.iter().map(|(_, count)| 4 + count.as_words().len()).sum::<usize>() + 4
    }

    pub(super) fn plus(&self, other: &Vector) -> Self {
        Self::new([&self.0[..], &other.0[..]].concat())
    }

    pub(super) fn without(&self, axis: usize) -> Self {
        Self(self.0.iter().filter(|(own, _)| *own != axis).cloned().collect())
    }

    fn covers(&self, other: &Vector) -> bool {
        other.0.len() <= self.0.len()
            && other.iter().all(|(axis, count)| self.get(axis) >= Some(count))
    }

    pub(super) fn minus(&self, other: &Vector) -> Option<Self> {
        self.covers(other).then(|| self.minus_times(other, &UBig::ONE))
    }

    fn minus_times(&self, other: &Vector, times: &UBig) -> Self {
        let left = self.iter().map(|(axis, count)| {
            (axis, other.get(axis).map_or_else(|| count.clone(), |taken| count - taken * times))
        });
        Self(left.filter(|(_, count)| !count.is_zero()).collect())
    }

    /// Whether this is a sum of `periods`. It may say no where finding out is too much `work`.
    fn is_sum_of(&self, periods: &[&Vector], work: &mut usize) -> bool {
        const TRIES: usize = 200;
        let Some((axis, _)) = self.iter().next() else { return true };
        let fitting: Vec<&Vector> =
            periods.iter().copied().filter(|period| self.covers(period)).collect();
        *work += 1;
        let has = |axis| fitting.iter().position(|period| period.get(axis).is_some());
        let all_supplied = self.iter().all(|(axis, _)| has(axis).is_some());
        let Some(at) = has(axis).filter(|_| all_supplied) else { return false };
        let period = fitting[at];
        let others = all_but(&fitting, at);
        let fits = period.iter().filter_map(|(axis, count)| Some(self.get(axis)? / count));
        let mut times = fits.min().unwrap_or_default();
        let needed = others.iter().all(|other| other.get(axis).is_none());
        while *work < TRIES {
            if self.minus_times(period, &times).is_sum_of(&others, work) {
                return true;
            } else if needed || times.is_zero() {
                break;
            }
            times -= 1u8;
        }
        false
    }
}

fn all_but<T: Clone>(items: &[T], at: usize) -> Vec<T> {
    [&items[..at], &items[at + 1..]].concat()
}

/// The base plus any number of each period.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Linear {
    pub(crate) base: Vector,
    pub(crate) periods: Vec<Vector>,
}

impl Linear {
    pub(super) fn point(base: Vector) -> Self {
        Self { base, periods: Vec::new() }
    }

    /// The periods and the base.
    pub(super) fn vectors(&self) -> impl Iterator<Item = &Vector> {
        self.periods.iter().chain([&self.base])
    }

    /// About how many words of memory it takes.
    pub(super) fn words(&self) -> usize {
        self.vectors().map(Vector::words).sum()
    }
}

/// The operations, under a budget.
pub(super) struct Algebra<'a>(pub(super) &'a Budget);

impl Algebra<'_> {
    /// A test that may miss: whether the vector is a sum of the periods.
    pub(super) fn generates(&self, periods: &[Vector], vector: &Vector) -> Result<bool, Stop> {
        let periods: Vec<&Vector> = periods.iter().collect();
        let mut work = 0;
        let found = periods.contains(&vector) || vector.is_sum_of(&periods, &mut work);
        self.0.spend((work + 1) * (periods.len() + 4))?;
        Ok(found)
    }

    /// A test that may miss: whether `outer` holds the base, and can make each period.
    fn holds(&self, outer: &Linear, base: &Vector, periods: &[Vector]) -> Result<bool, Stop> {
        self.0.spend(2)?;
        let Some(offset) = base.minus(&outer.base) else { return Ok(false) };
        let periods = if periods == outer.periods { &[] } else { periods };
        for vector in periods.iter().chain([&offset]) {
            if !self.generates(&outer.periods, vector)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub(super) fn any_holds(
        &self,
        sets: &[Linear],
        base: &Vector,
        periods: &[Vector],
    ) -> Result<bool, Stop> {
        sets.iter().try_fold(false, |found, outer| Ok(found || self.holds(outer, base, periods)?))
    }

    /// The linear set, without periods that the others add up to.
    pub(super) fn linear(&self, base: Vector, mut all: Vec<Vector>) -> Result<Linear, Stop> {
        all.sort_by_cached_key(|period| (period.total(), period.clone()));
        let mut periods: Vec<Vector> = Vec::new();
        for period in all {
            if !self.generates(&periods, &period)? {
                periods.push(period);
            }
        }
        Ok(Linear { base, periods })
    }

    /// The union, with no set that another holds, and with neighbours joined.
    pub(super) fn union(&self, mut sets: Vec<Linear>) -> Result<Vec<Linear>, Stop> {
        let mut settled = false;
        loop {
            sets.sort_by_cached_key(|set| {
                (set.base.total(), Reverse(set.periods.len()), set.clone())
            });
            sets.dedup();
            if settled {
                return Ok(sets);
            }
            // Single points hold nothing else, and can be very many.
            let (mut kept, mut points) = (Vec::new(), Vec::new());
            settled = true;
            for mut set in sets {
                if self.any_holds(&kept, &set.base, &set.periods)? {
                    continue;
                } else if set.periods.is_empty() {
                    points.push(set);
                    continue;
                }
                settled &= !self.lower(&mut set, &kept, &points)?;
                self.drop_held(&mut kept, &set)?;
                self.drop_held(&mut points, &set)?;
                kept.push(set);
            }
            kept.append(&mut points);
            sets = kept;
        }
    }

    /// Takes out the sets that `outer` is seen to hold.
    fn drop_held(&self, sets: &mut Vec<Linear>, outer: &Linear) -> Result<(), Stop> {
        let mut outcome = Ok(());
        sets.retain(|set| match self.holds(outer, &set.base, &set.periods) {
            Ok(held) => !held,
            Err(stop) => {
                outcome = Err(stop);
                true
            }
        });
        outcome
    }

    /// Moves the base back by a period wherever `others` hold what that adds, as in `a a*` beside `ε`.
    fn lower(&self, set: &mut Linear, others: &[Linear], points: &[Linear]) -> Result<bool, Stop> {
        let mut lowered = false;
        for at in 0..set.periods.len() {
            let Some(base) = set.base.minus(&set.periods[at]) else { continue };
            let rest = all_but(&set.periods, at);
            if self.any_holds(others, &base, &rest)?
                || rest.is_empty() && self.any_holds(points, &base, &rest)?
            {
                set.base = base;
                lowered = true;
            }
        }
        Ok(lowered)
    }

    pub(super) fn sum(&self, left: &[Linear], right: &[Linear]) -> Result<Vec<Linear>, Stop> {
        let mut sums = Vec::new();
        let mut bytes = 0;
        for one in left {
            for other in right {
                let periods = [&one.periods[..], &other.periods[..]].concat();
                let sum = self.linear(one.base.plus(&other.base), periods)?;
                let words = sum.words();
                self.0.spend(words)?;
                bytes += 8 * words;
                // Taking the union makes copies.
                within_memory(4 * bytes)?;
                sums.push(sum);
            }
        }
        self.union(sums)
    }

    /// The sum of so many copies, by doubling.
    pub(super) fn times(&self, sets: &[Linear], count: &UBig) -> Result<Vec<Linear>, Stop> {
        (0..count.bit_len()).rev().try_fold(vec![Linear::default()], |half, bit| {
            let doubled = self.sum(&half, &half)?;
            if count.bit(bit) { self.sum(&doubled, sets) } else { Ok(doubled) }
        })
    }

    /// Any sum of members. The periods of a set come into play only once its base has been used.
    pub(super) fn star(&self, sets: &[Linear]) -> Result<Vec<Linear>, Stop> {
        let free = sets.iter().flat_map(|set| {
            if set.base.is_zero() { &set.periods[..] } else { std::slice::from_ref(&set.base) }
        });
        let common = self.linear(Vector::default(), free.cloned().collect())?;
        let mut result = vec![common.clone()];
        for set in sets {
            if !self.holds(&common, &set.base, &set.periods)? {
                let used = self.sum(&result, std::slice::from_ref(set))?;
                result = self.union([result, used].concat())?;
            }
        }
        Ok(result)
    }
}
