//! Regions of places, and the distances of states from emptying them.
//!
//! A region is built from its description, and so bisimilar states are equally far from it. Two
//! distances that differ therefore prove a no. For a yes, agreeing on all must be a bisimulation.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, VecDeque};

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Checked, require, states};
use crate::base::budget::Budget;
use crate::base::graph::closure;
use crate::base::id::Id;
use crate::petri::certify::Rejection;
use crate::petri::net::{PlaceId, WeightedPlace};
use crate::process::comparison::{Cap, Comparison, Region, Sense};
use crate::process::net::{LabelId, LabelledNet};

/// Places, each with a number of tokens.
type Tokens = Vec<(usize, u64)>;

/// Regions, by their order.
type Lost = BTreeSet<usize>;

struct Step {
    label: LabelId,
    input: usize,
    outputs: Tokens,
    /// What it adds to the distance from a region, where that is not 0. `None` loses the region.
    changes: Vec<(usize, Option<IBig>)>,
}

#[derive(Default)]
struct Place {
    consumers: Vec<usize>,
    producers: Vec<usize>,
    /// The regions that it is in, and those that a token on it can never leave.
    regions: Vec<usize>,
    lost: Lost,
}

/// Both sides as one net, with the regions so far.
#[derive(Default)]
struct Ledger {
    places: Vec<Place>,
    steps: Vec<Step>,
    starts: Vec<Tokens>,
    regions: Vec<Vec<usize>>,
    /// Of each start from each region. `None` is endless.
    distances: Vec<[Option<UBig>; 2]>,
    bytes: usize,
}

/// The distances of the starts from the last region, if they differ, and the label that it is about.
pub(crate) fn check_distances(
    Comparison { sides, sense, .. }: Comparison<'_>,
    regions: &[Region],
    budget: &Budget,
) -> Checked<([Option<UBig>; 2], LabelId)> {
    require(sense == Sense::Bisimulation, "distances tell only strong bisimilarity")?;
    let mut ledger = Ledger::of(sides, regions, budget)?;
    let differing =
        ledger.distances.pop().filter(|[left, right]| left != right).zip(regions.last());
    let (distances, last) = differing.ok_or(Rejection::Flawed("the two distances are the same"))?;
    Ok((distances, ledger.steps[last.step as usize].label))
}

pub(super) fn check_alike(
    sides: [&LabelledNet<'_>; 2],
    regions: &[Region],
    budget: &Budget,
) -> Checked {
    let ledger = Ledger::of(sides, regions, budget)?;
    require(
        ledger.distances.iter().all(|[left, right]| left == right),
        "the starts differ in a distance",
    )?;
    // A region in which every place has a like step serves all the steps of that kind in it.
    let mut whole: FxHashMap<_, usize> = FxHashMap::default();
    for step in &ledger.steps {
        let input = &ledger.places[step.input];
        let kind = (step.label, &step.changes, &input.lost);
        if whole.get(&kind).is_none_or(|region| input.regions.binary_search(region).is_err()) {
            whole.extend(ledger.check_matched(step, budget)?.map(|region| (kind, region)));
        }
    }
    Ok(())
}

impl Ledger {
    fn of(sides: [&LabelledNet<'_>; 2], regions: &[Region], budget: &Budget) -> Checked<Self> {
        let mut ledger = Self::default();
        for side in sides {
            match side.net.communicating() {
                None => ledger.add_net(side),
                Some(_) => ledger.add_states(side, budget)?,
            }
        }
        for (index, step) in ledger.steps.iter().enumerate() {
            ledger.places[step.input].consumers.push(index);
            step.outputs.iter().for_each(|&(place, _)| ledger.places[place].producers.push(index));
        }
        for region in regions {
            let places = ledger.places_of(region, budget)?;
            ledger.measure(places, budget)?;
        }
        Ok(ledger)
    }

    fn add_net(&mut self, LabelledNet { net, labels, .. }: &LabelledNet<'_>) {
        let first = self.places.len();
        let number = |place: PlaceId| first + place.index();
        let tokens = |arcs: &[WeightedPlace]| {
            arcs.iter().map(|arc| (number(arc.place), arc.weight)).collect()
        };
        let next = |place| net.consumers(place).iter().flat_map(|&step| net.output_places(step));
        let in_use = closure(net.place_count(), net.marked(), next);
        self.steps.extend(net.transitions().filter(|&t| in_use.contains(net.input(t))).map(|t| {
            let (input, outputs) = (number(net.input(t)), tokens(net.outputs(t)));
            Step { label: labels[t], input, outputs, changes: Vec::new() }
        }));
        self.starts.push(tokens(&net.marking_arcs()));
        self.places.resize_with(first + net.place_count(), Place::default);
    }

    fn add_states(&mut self, net: &LabelledNet<'_>, budget: &Budget) -> Checked {
        let first = self.places.len();
        let steps = states::steps(net, Cap::Exact, usize::MAX, budget)?;
        for state in steps.ids() {
            self.steps.extend(steps[state].iter().map(|&(label, next)| {
                let (input, outputs) = (first + state.index(), vec![(first + next.index(), 1)]);
                Step { label, input, outputs, changes: Vec::new() }
            }));
        }
        self.starts.push(vec![(first, 1)]);
        self.places.resize_with(first + steps.len(), Place::default);
        Ok(())
    }

    /// Whether the left start has lost a region.
    fn is_gone(&self, region: usize) -> bool {
        self.distances[region][0].is_none()
    }

    fn places_of(
        &self,
        Region { step, known, beside }: &Region,
        budget: &Budget,
    ) -> Checked<Vec<usize>> {
        const STRANGE: Rejection = Rejection::Flawed("a region names what there is not");
        let (step, known) = (self.steps.get(*step as usize).ok_or(STRANGE)?, *known as usize);
        let beside: Vec<&Place> = match beside {
            None => self.places.iter().collect(),
            Some(places) => places
                .iter()
                .map(|&place| self.places.get(place as usize).ok_or(STRANGE))
                .collect::<Checked<_>>()?,
        };
        let lost = Lost::from_iter(beside.iter().flat_map(|place| &place.lost).copied());
        let is_watched = |region: usize| region < known && !lost.contains(&region);
        budget.spend(
            self.steps.len() + self.places.iter().map(|place| 1 + place.lost.len()).sum::<usize>(),
        )?;
        let is_trapped = |place: &Place| place.lost.iter().any(|&region| is_watched(region));
        let trapped = (0..self.places.len()).filter(|&place| is_trapped(&self.places[place]));
        let alike = self.steps.iter().filter(|other| step.is_like(other, is_watched));
        Ok(Vec::from_iter(BTreeSet::from_iter(trapped.chain(alike.map(|other| other.input)))))
    }

    /// The cost of each place of a region that has one, cheapest first.
    fn costs(&self, region: &[usize], budget: &Budget) -> Checked<FxHashMap<usize, UBig>> {
        let is_inside = |place: &usize| region.binary_search(place).is_ok();
        let mut waiting = FxHashMap::default();
        let mut offers = BinaryHeap::new();
        for &index in region.iter().flat_map(|&place| &self.places[place].consumers) {
            let step = &self.steps[index];
            budget.spend(4 + step.outputs.len())?;
            match step.outputs.iter().filter(|(place, _)| is_inside(place)).count() {
                0 => offers.push(Reverse((UBig::ONE, step.input))),
                count => _ = waiting.insert(index, (count, UBig::ONE)),
            }
        }
        let (mut costs, mut bytes) = (FxHashMap::default(), self.bytes);
        while let Some(Reverse((cost, place))) = offers.pop() {
            if costs.contains_key(&place) {
                continue;
            }
            for index in &self.places[place].producers {
                let Some((count, sum)) = waiting.get_mut(index) else { continue };
                let Step { input, outputs, .. } = &self.steps[*index];
                bytes += cost.bit_len() / 4;
                budget.spend(8 + cost.bit_len() / 256).and(budget.hold(bytes))?;
                *sum += &cost * outputs[outputs.partition_point(|output| output.0 < place)].1;
                *count -= 1;
                if *count == 0 {
                    offers.push(Reverse((std::mem::take(sum), *input)));
                }
            }
            costs.insert(place, cost);
        }
        Ok(costs)
    }

    fn measure(&mut self, places: Vec<usize>, budget: &Budget) -> Checked {
        let (region, costs) = (self.regions.len(), self.costs(&places, budget)?);
        let distance = |tokens: &[(usize, u64)]| -> Option<UBig> {
            let inside = tokens.iter().filter(|(place, _)| places.binary_search(place).is_ok());
            inside.map(|(place, count)| Some(costs.get(place)? * *count)).sum()
        };
        self.distances.push([distance(&self.starts[0]), distance(&self.starts[1])]);
        places.iter().for_each(|&place| self.places[place].regions.push(region));
        self.bytes += 64 * places.len();
        // What the starts have lost is lost in every state, and is never watched.
        if !self.is_gone(region) {
            let mut steps = BTreeSet::new();
            for &index in &places {
                let place = &mut self.places[index];
                place.lost.extend((!costs.contains_key(&index)).then_some(region));
                steps.extend(place.consumers.iter().chain(&place.producers).copied());
            }
            for index in steps {
                let step = &mut self.steps[index];
                let Some(before) = distance(&[(step.input, 1)]) else { continue };
                let change = distance(&step.outputs).map(|after| IBig::from(after) - before);
                if change != Some(IBig::ZERO) {
                    self.bytes += 64 + change.as_ref().map_or(0, |change| change.bit_len() / 8);
                    step.changes.push((region, change));
                }
            }
        }
        self.regions.push(places);
        Ok(budget.hold(self.bytes)?)
    }

    /// Whatever has been lost, the step's input must be in a region in which every place that can
    /// hold a token has a like step. One such region serves until another of its places gets a token.
    /// Returns the region that serves throughout, if one does.
    fn check_matched(&self, step: &Step, budget: &Budget) -> Checked<Option<usize>> {
        let input = &self.places[step.input];
        let mut seen = FxHashSet::default();
        let mut pending = VecDeque::from([input.lost.clone()]);
        while let Some(lost) = pending.pop_front() {
            budget.hold(self.bytes + seen.len() * (128 + 32 * lost.len()))?;
            let mut has_like = BTreeMap::new();
            let mut best: Option<Vec<usize>> = None;
            for &region in input.regions.iter().rev() {
                let (mut risks, known) = (Vec::new(), has_like.len());
                let serves = self.regions[region].iter().all(|&index| {
                    let place = &self.places[index];
                    let is_watched =
                        |region| !lost.contains(&region) && !place.lost.contains(&region);
                    let is_like = |&other: &usize| step.is_like(&self.steps[other], is_watched);
                    let is_safe = *has_like
                        .entry(index)
                        .or_insert_with(|| place.consumers.iter().any(is_like));
                    risks.extend((!is_safe).then_some(index));
                    is_safe || !place.lost.is_subset(&lost)
                });
                budget
                    .spend(4 + risks.len() + (has_like.len() - known) * (8 + step.changes.len()))?;
                if risks.is_empty() && seen.is_empty() {
                    return Ok(Some(region));
                }
                if serves && best.as_ref().is_none_or(|best| risks.len() <= best.len()) {
                    best = Some(risks);
                }
            }
            for place in best.ok_or(Rejection::Flawed("a step may go unmatched"))? {
                let more = &lost | &self.places[place].lost;
                pending.extend(seen.insert(more.clone()).then_some(more));
            }
        }
        Ok(None)
    }
}

impl Step {
    fn is_like(&self, other: &Step, is_watched: impl Fn(usize) -> bool) -> bool {
        let [own, others] = [self, other].map(|step| step.changes.iter());
        let is_seen = |change: &&(usize, _)| is_watched(change.0);
        self.label == other.label && own.filter(is_seen).eq(others.filter(is_seen))
    }
}
