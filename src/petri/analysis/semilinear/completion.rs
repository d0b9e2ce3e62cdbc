//! The states of a small communication-free net, from its state equation.
//!
//! A run is a *seed*, the steps that are the first to mark some place, plus any other steps among
//! the places that those mark. Each such sum that leaves no count negative is a state (MW 3.1). So
//! this starts from the seeds as bases and the steps as periods, and rules out the negative counts
//! one place at a time. Heavy arcs can call for thousands of periods, and this lists them all.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Image;
use super::sets::{Algebra, Linear, Vector};
use crate::base::budget::{Budget, Stop};
use crate::base::count::so_many;
use crate::base::id::Id;
use crate::petri::analysis::GLANCE;
use crate::petri::net::{Net, PlaceId};

/// How many remainders are tried before a sum is taken to be needed.
const REMAINDERS: usize = 2000;

/// A count for each place, and last the number of seeds in the sum: 1 in a base, and 0 in a period.
type Tally = Vec<i64>;

/// A base or a period.
#[derive(Clone)]
struct Sum {
    tally: Tally,
    /// How often each step is in it, beside those of a seed.
    firings: Vec<i64>,
    /// All of those together.
    length: i64,
}

impl Sum {
    fn is_period(&self) -> bool {
        self.tally.last() == Some(&0)
    }

    /// Nothing in this is negative once the `places` are settled. So a sum that is nowhere below a
    /// period in it is that period plus a shorter sum.
    fn measures(&self, places: &[usize]) -> Vec<i64> {
        self.firings.iter().copied().chain(places.iter().map(|&at| self.tally[at])).collect()
    }
}

fn too_large() -> Stop {
    Stop::Beyond("a count passed 2^63".into())
}

fn add_into(sum: &mut Vec<i64>, one: &[i64], other: &[i64]) -> Result<(), Stop> {
    sum.clear();
    for (one, other) in one.iter().zip(other) {
        sum.push(one.checked_add(*other).ok_or_else(too_large)?);
    }
    Ok(())
}

fn tally(
    net: &Net,
    counts: impl Iterator<Item = (PlaceId, i128)>,
    seeds: i64,
) -> Result<Tally, Stop> {
    let mut tally = vec![0; net.place_count()];
    for (place, count) in counts {
        tally[place.index()] = count.try_into().map_err(|_| too_large())?;
    }
    tally.push(seeds);
    Ok(tally)
}

pub(super) fn solve(image: &Image<'_>, budget: &Budget) -> Result<Vec<Linear>, Stop> {
    let (net, subnet) = (image.net, image.useful(&image.trap()));
    // It makes no difference whether a place that nothing takes from has been marked.
    let idle = net.places().filter(|&place| subnet.consumers(place).next().is_none());
    let marked = BTreeSet::from_iter(net.marked().chain(idle));
    let start = tally(net, net.marked().map(|place| (place, net.tokens(place).into())), 1)?;
    // The seeds, by the places that they mark, and the fewest of those first.
    let mut families = BTreeMap::from([((marked.len(), marked), BTreeSet::from([start]))]);
    let vector = |tally: &Tally| {
        let counts = image.axes.values().iter().zip(tally);
        Vector::new(counts.map(|(&axis, count)| (axis, count.unsigned_abs().into())).collect())
    };
    let (mut sets, mut words) = (Vec::new(), 0);
    while let Some(((_, marked), seeds)) = families.pop_first() {
        let found = so_many(sets.len(), "linear set");
        budget.enter("sums of steps, which gave", &found);
        let mut steps = Vec::new();
        for transition in subnet.transitions().filter(|&own| marked.contains(&net.input(own))) {
            budget.spend(net.place_count())?;
            let step = tally(net, net.effect(transition), 0)?;
            let wider = BTreeSet::from_iter(net.output_places(transition).chain(marked.clone()));
            if wider == marked {
                steps.push(step);
                continue;
            }
            let later = families.entry((wider.len(), wider)).or_default();
            for seed in &seeds {
                let mut longer = Vec::new();
                add_into(&mut longer, seed, &step)?;
                words += longer.len() + 8;
                budget.hold(8 * words)?;
                budget.spend(longer.len())?;
                later.insert(longer);
            }
        }
        let mut sums = Sums::new(seeds, steps);
        sums.settle(image, budget)?;
        let [bases, periods] = irreducible(&sums.all, budget)?
            .map(|tallies| Vec::from_iter(tallies.into_iter().map(vector)));
        for base in bases {
            let set = Linear { base, periods: periods.clone() };
            // Taking the union makes copies.
            words += 4 * set.words();
            budget.hold(8 * words)?;
            budget.spend(set.words())?;
            sets.push(set);
        }
    }
    // Joining them is quadratic, and only makes them easier to read.
    Ok(budget.attempt(GLANCE, |budget| Algebra(budget).union(sets.clone()))?.unwrap_or(sets))
}

/// Each base plus any of the periods: all the sums that the `settled` places allow.
struct Sums {
    all: Vec<Sum>,
    settled: Vec<usize>,
}

impl Sums {
    fn new(seeds: BTreeSet<Tally>, steps: Vec<Tally>) -> Self {
        let count = steps.len();
        let bases =
            seeds.into_iter().map(|tally| Sum { tally, firings: vec![0; count], length: 0 });
        let period = |(at, tally)| Sum {
            tally,
            firings: (0..count).map(|own| i64::from(own == at)).collect(),
            length: 1,
        };
        let periods = steps.into_iter().enumerate().map(period);
        Self { all: bases.chain(periods).collect(), settled: Vec::new() }
    }

    /// Leaves only the sums that are states with no variable marked, or nothing if no base is left.
    fn settle(&mut self, image: &Image<'_>, budget: &Budget) -> Result<(), Stop> {
        while !self.all.iter().all(Sum::is_period) {
            budget.spend(self.all.len().saturating_mul(image.net.place_count()))?;
            let cost = |place: PlaceId| {
                let counts = self.all.iter().map(|sum| i128::from(sum.tally[place.index()]));
                let gains: i128 = counts.clone().filter(|&count| count > 0).sum();
                let losses: i128 = counts.filter(|&count| count < 0).sum();
                let is_open = losses < 0 || gains > 0 && image.variables.contains(place);
                is_open.then(|| (gains.saturating_mul(-losses), place))
            };
            let Some((_, place)) = image.net.places().filter_map(cost).min() else { return Ok(()) };
            let mut found = self.balanced_at(place.index(), budget)?;
            found.retain(|sum| sum.tally[place.index()] == 0 || !image.variables.contains(place));
            self.keep_shortest(found, place.index(), budget)?;
        }
        self.all.clear();
        Ok(())
    }

    /// Sums with no negative count at a place, shortest first, that add up to all such sums.
    ///
    /// The terms of any that is needed can be so ordered that each pulls the count there towards 0.
    /// That count then takes no value twice, since the terms in between would be a period.
    fn balanced_at(&self, place: usize, budget: &Budget) -> Result<Vec<Sum>, Stop> {
        let periods = self.all.iter().filter(|sum| sum.is_period());
        let gaining = Vec::from_iter(periods.clone().filter(|sum| sum.tally[place] > 0));
        let losing = Vec::from_iter(periods.filter(|sum| sum.tally[place] < 0));
        let counts = self.all.iter().map(|sum| sum.tally[place]);
        let most_terms = counts.clone().fold(0, i64::max).abs_diff(counts.fold(0, i64::min));
        let mut queue = Queue::default();
        self.all.iter().for_each(|sum| queue.push(sum.clone(), 1));
        let (mut found, mut neutral, mut tally) = (Vec::new(), Floors::default(), Vec::new());
        while let Some((sum, terms)) = queue.pop() {
            let (count, measures) = (sum.tally[place], sum.measures(&self.settled));
            budget.hold(
                queue.shortest.len().saturating_mul(24 * measures.len() + 16 * sum.tally.len()),
            )?;
            if neutral.has_one_below(&measures, budget)? {
                continue;
            }
            let pulling = if count > 0 { &losing } else { &gaining };
            for period in pulling.iter().filter(|_| count != 0 && terms <= most_terms) {
                budget.spend(2 + sum.tally.len() / 4)?;
                add_into(&mut tally, &sum.tally, &period.tally)?;
                let length = sum.length.checked_add(period.length).ok_or_else(too_large)?;
                if queue.wants(&tally, length) {
                    let mut firings = Vec::new();
                    add_into(&mut firings, &sum.firings, &period.firings)?;
                    queue.push(Sum { tally: tally.clone(), firings, length }, terms + 1);
                }
            }
            if count == 0 && sum.is_period() {
                neutral.0.extend(measures);
            }
            found.extend((count >= 0).then_some(sum));
        }
        Ok(found)
    }

    /// Settles a place, and keeps those that are `found` unless they are a period plus another sum.
    fn keep_shortest(
        &mut self,
        found: Vec<Sum>,
        place: usize,
        budget: &Budget,
    ) -> Result<(), Stop> {
        self.settled.push(place);
        self.all.clear();
        let mut periods = Floors::default();
        for sum in found {
            let measures = sum.measures(&self.settled);
            if sum.tally[place] == 0 || !periods.has_one_below(&measures, budget)? {
                periods.0.extend(measures.into_iter().filter(|_| sum.is_period()));
                self.all.push(sum);
            }
        }
        Ok(())
    }
}

/// The bases and the periods among states and loops, less each that is seen to be another plus some
/// periods. Its own steps may hide that.
fn irreducible<'a>(sums: &'a [Sum], budget: &Budget) -> Result<[Vec<&'a Tally>; 2], Stop> {
    let total = |tally: &Tally| tally.iter().copied().map(i128::from).sum::<i128>();
    let mut sums = Vec::from_iter(sums.iter().filter(|sum| total(&sum.tally) > 0));
    sums.sort_by_cached_key(|sum| (!sum.is_period(), total(&sum.tally)));
    let members = FxHashSet::from_iter(sums.iter().map(|sum| &sum.tally));
    let (mut bases, mut periods) = (Vec::new(), Vec::<&Tally>::new());
    let mut barren = FxHashSet::<Tally>::default();
    'sums: for sum in sums {
        let (mut open, mut seen) = (vec![sum.tally.clone()], FxHashSet::default());
        while let Some(rest) = open.pop_if(|_| seen.len() < REMAINDERS) {
            // The least of several periods is no more than half of their sum.
            let most = total(&rest) / if sum.is_period() { 2 } else { 1 };
            let smaller = &periods[..periods.partition_point(|own| total(own) <= most)];
            budget.spend(4 + smaller.len() / 8)?;
            for period in smaller.iter().filter(|own| is_below(own, &rest)) {
                budget.spend(rest.len())?;
                let less = Tally::from_iter(rest.iter().zip(*period).map(|(all, own)| all - own));
                if members.contains(&less) {
                    continue 'sums;
                } else if !barren.contains(&less) && seen.insert(less.clone()) {
                    open.push(less);
                }
            }
        }
        barren.extend(seen.into_iter().filter(|_| open.is_empty()));
        budget.hold(barren.len().saturating_mul(8 * sum.tally.len() + 64))?;
        if sum.is_period() { &mut periods } else { &mut bases }.push(&sum.tally);
    }
    Ok([bases, periods])
}

fn is_below(one: &[i64], other: &[i64]) -> bool {
    one.iter().zip(other).all(|(one, other)| one <= other)
}

/// Sums, each with the number of its terms. Of those with one tally, only the shortest comes out.
#[derive(Default)]
struct Queue {
    by_length: BTreeMap<i64, Vec<(Sum, u64)>>,
    shortest: FxHashMap<Tally, i64>,
}

impl Queue {
    fn wants(&self, tally: &Tally, length: i64) -> bool {
        self.shortest.get(tally).is_none_or(|&known| length < known)
    }

    fn push(&mut self, sum: Sum, terms: u64) {
        if self.wants(&sum.tally, sum.length) {
            self.shortest.insert(sum.tally.clone(), sum.length);
            self.by_length.entry(sum.length).or_default().push((sum, terms));
        }
    }

    fn pop(&mut self) -> Option<(Sum, u64)> {
        loop {
            let mut first = self.by_length.first_entry()?;
            match first.get_mut().pop() {
                Some((sum, terms)) if self.shortest[&sum.tally] == sum.length => {
                    return Some((sum, terms));
                }
                Some(_) => {}
                None => _ = first.remove(),
            }
        }
    }
}

/// The measures of some periods, end to end.
#[derive(Default)]
struct Floors(Vec<i64>);

impl Floors {
    fn has_one_below(&self, measures: &[i64], budget: &Budget) -> Result<bool, Stop> {
        let floors = self.0.chunks_exact(measures.len().max(1));
        let position = floors.clone().position(|floor| is_below(floor, measures));
        budget.spend(measures.len() + position.unwrap_or(floors.len()) / 8)?;
        Ok(position.is_some())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::petri::net::{Draft, Step, WeightedPlace};

    /// What `next` leads to from the start, with never more than so many tokens.
    fn closure(start: Vector, most: u8, next: impl Fn(&Vector) -> Vec<Vector>) -> BTreeSet<Vector> {
        let (mut seen, mut open) = (BTreeSet::new(), vec![start]);
        while let Some(state) = open.pop() {
            if state.total() <= most.into() && seen.insert(state.clone()) {
                open.extend(next(&state));
            }
        }
        seen
    }

    #[test]
    fn it_gives_the_states_that_a_search_finds() {
        for seed in 0..120 {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut draft = Draft::marked(vec![random.u64(1..3), 0, random.u64(..2)].into());
            for _ in 0..random.usize(2..7) {
                let (count, place) = (random.usize(..3), |index| PlaceId::from_index(index));
                let input = WeightedPlace::one(place(random.usize(..3)));
                let arc =
                    |_| WeightedPlace { place: place(random.usize(..3)), weight: random.u64(1..4) };
                draft.add_transition(&[input], &Vec::from_iter((0..count).map(arc))).unwrap();
            }
            let net = &draft.finish();
            let variables = net.place_set(net.places().take(seed as usize % 3));
            let image = Image { net, variables, axes: net.places().map(Id::index).collect() };
            let after = |state: &Vector, transition| {
                let count = |place: PlaceId| state.get(place.index()).cloned().unwrap_or_default();
                let end =
                    net.replay(net.places().map(count).collect(), &[Step::once(transition)])?;
                Some(Vector::new(end.values().iter().cloned().enumerate().collect()))
            };
            let mut searched = closure(image.vector(&net.marking_arcs()), 16, |state| {
                net.transitions().filter_map(|own| after(state, own)).collect()
            });
            searched.retain(|state| {
                state.total() <= 8u8.into()
                    && image.variables.iter().all(|place| state.get(place.index()).is_none())
            });
            let members = |set: &Linear| {
                closure(set.base.clone(), 8, |state| {
                    set.periods.iter().map(|own| state.plus(own)).collect()
                })
            };
            let sets = solve(&image, &Budget::steps(GLANCE)).unwrap();
            assert_eq!(BTreeSet::from_iter(sets.iter().flat_map(members)), searched, "seed {seed}");
        }
    }
}
