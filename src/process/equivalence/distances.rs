//! Strong bisimilarity of communication-free nets, however many states they have. The method is
//! Jančar's, with regions made only where they are needed.
//!
//! The *distance* of a state from a *region* of places is the fewest steps that empty it. That is
//! the sum of a cost for each token, so each transition changes it by a constant. The cost is
//! endless in the region's trap, and the state has then *lost* the region for good.
//!
//! - **Bisimilar states agree on every region here.** Each is made of some earlier ones, which it
//!   *watches*, and a step. It has their traps, and the inputs of all steps with that label and
//!   those changes. So a state has no token in it exactly when it has lost none of them and has no
//!   such step, and bisimilar states agree on that.
//! - **States that agree on all of them are bisimilar.** The *phase* of a state is the set of regions
//!   that it has lost. Take a phase, and a step from a place that it allows. The search ends only
//!   when that place is in a region in which each place that the phase allows has a like step. Both
//!   states have a token there, so the step is matched, and they agree again.
//!
//! Where every process can end there are no traps, and so one phase. The regions are then the inputs
//! of classes of steps that only ever get finer, and there are at most twice as many as steps.

use std::collections::VecDeque;
use std::rc::Rc;

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::partition::{BlockId, Partition};
use super::union::Union;
use crate::base::budget::{Budget, Stop};
use crate::base::id::{Id, IdVec, Lists, ids};
use crate::petri::analysis::linear::Cheapest;
use crate::petri::net::{PlaceId, TransitionId, WeightedPlace};
use crate::process::comparison::Region;

/// `None` is endless.
pub(crate) type Distance = Option<UBig>;

/// A set of the regions that can still be lost, by their order.
type Phase = FixedBitSet;

pub(super) struct Measured {
    pub(super) regions: Vec<Region>,
    /// The distances of the starts from the last region, if they differ.
    pub(super) gap: Option<[Distance; 2]>,
}

struct Survey<'a> {
    union: &'a Union,
    budget: &'a Budget,
    regions: Vec<Region>,
    known: FxHashSet<Rc<[PlaceId]>>,
    regions_of: IdVec<PlaceId, Vec<Rc<[PlaceId]>>>,
    /// Steps by their label, and by how they change the regions that have no trap.
    classes: Partition<TransitionId>,
    /// How many regions have a trap that the starts are not in.
    losable: usize,
    /// Those of them that a token on each place has lost.
    phases: IdVec<PlaceId, Phase>,
    /// Those of them that each step changes, in order, with a number for the change.
    changes: IdVec<TransitionId, Vec<(usize, u64)>>,
    suspects: Vec<TransitionId>,
    bytes: usize,
}

pub(super) fn measure(union: &Union, budget: &Budget) -> Result<Measured, Stop> {
    let net = &union.net;
    let mut classes = Partition::new(net.transition_count());
    let labelled = union.steps.iter().map(|(step, origin)| (step, origin.label.index() as u64));
    classes.split(&Vec::from_iter(labelled));
    let mut survey = Survey {
        union,
        budget,
        regions: Vec::new(),
        known: FxHashSet::default(),
        regions_of: IdVec::filled(net.place_count(), Vec::new()),
        classes,
        losable: 0,
        phases: IdVec::filled(net.place_count(), Phase::new()),
        changes: IdVec::filled(net.transition_count(), Vec::new()),
        suspects: Vec::new(),
        bytes: 0,
    };
    loop {
        let mut wanted = survey.regions_of_classes()?;
        if wanted.is_empty() && survey.losable > 0 {
            wanted = survey.regions_of_phases()?;
        }
        if wanted.is_empty() {
            return Ok(Measured { regions: survey.regions, gap: None });
        }
        for (region, places) in wanted {
            if let gap @ Some(_) = survey.add(region, places.into())? {
                return Ok(Measured { regions: survey.regions, gap });
            }
        }
    }
}

type Wanted = (Region, Vec<PlaceId>);

impl Survey<'_> {
    fn region(&self, step: TransitionId, beside: Option<&[PlaceId]>) -> Region {
        let beside = beside.map(|places| places.iter().map(|place| place.index() as u32).collect());
        Region { step: step.index() as u32, known: self.regions.len() as u32, beside }
    }

    fn members(&self) -> Lists<BlockId, TransitionId> {
        let steps = self.union.net.transitions().map(|step| (self.classes.block(step), step));
        Lists::grouped(self.classes.block_count(), steps)
    }

    /// The new regions that watch only those with no trap.
    fn regions_of_classes(&self) -> Result<Vec<Wanted>, Stop> {
        let net = &self.union.net;
        self.budget.spend(2 * net.transition_count())?;
        let members = self.members();
        let wanted = members.ids().filter_map(|class| {
            let (&step, places) = (members[class].first()?, net.inputs_of(&members[class]));
            (!self.known.contains(&places[..])).then(|| (self.region(step, None), places))
        });
        Ok(wanted.collect())
    }

    /// For each step that may go unmatched in some phase, a region that sees to it there.
    fn regions_of_phases(&mut self) -> Result<Vec<Wanted>, Stop> {
        self.phases.values_mut().iter_mut().for_each(|phase| phase.grow(self.losable));
        let members = self.members();
        let mut wanted = Vec::new();
        // The steps that wanted one last time are likely to again, and are far fewer than all.
        for steps in [std::mem::take(&mut self.suspects), self.union.net.transitions().collect()] {
            for step in steps {
                let own = self.unmatched(step, &members[self.classes.block(step)])?;
                self.suspects.extend(own.is_some().then_some(step));
                wanted.extend(own);
            }
            if !wanted.is_empty() {
                break;
            }
        }
        Ok(wanted)
    }

    /// Phases can be exponentially many. But a region that serves in one serves in all the larger
    /// ones, until a place turns up in it that has no like step. Only those phases are looked at.
    fn unmatched(
        &self,
        step: TransitionId,
        class: &[TransitionId],
    ) -> Result<Option<Wanted>, Stop> {
        let net = &self.union.net;
        let (input, words) = (net.input(step), 1 + self.losable / 64);
        let mut rivals = Vec::new();
        for &other in class {
            self.budget.spend(words + self.changes[step].len() + self.changes[other].len())?;
            rivals.push((net.input(other), self.differences(step, other)));
        }
        let mut seen = FxHashSet::default();
        let mut pending = VecDeque::from([(self.phases[input].clone(), vec![input])]);
        while let Some((phase, beside)) = pending.pop_front() {
            let alike = rivals.iter().filter(|(_, differences)| differences.is_subset(&phase));
            let matching = net.place_set(alike.map(|&(place, _)| place));
            let allowed = self.phases.iter().filter(|(_, own)| own.is_subset(&phase));
            let allowed = net.place_set(allowed.map(|(place, _)| place));
            let regions = &self.regions_of[input];
            let size: usize = regions.iter().map(|region| region.len()).sum();
            self.budget.spend(size / 4 + words * (rivals.len() + net.place_count()))?;
            self.budget.hold(self.bytes + seen.len() * (128 + 16 * words))?;
            let unlike = |place: &&PlaceId| !matching.contains(**place);
            let serves = |region: &&Rc<[PlaceId]>| {
                region.iter().filter(unlike).all(|&place| !allowed.contains(place))
            };
            let risks = |region: &&Rc<[PlaceId]>| region.iter().filter(unlike).count();
            let Some(best) = regions.iter().filter(serves).min_by_key(risks) else {
                let places = net.places().filter(|&p| matching.contains(p) || !allowed.contains(p));
                return Ok(Some((self.region(step, Some(&beside)), places.collect())));
            };
            for &place in best.iter().filter(unlike) {
                let larger = &phase | &self.phases[place];
                if seen.insert(larger.clone()) {
                    pending.push_back((larger, [&beside[..], &[place]].concat()));
                }
            }
        }
        Ok(None)
    }

    /// The regions that must be lost for `other` to be like `step`, unless its own input has lost them.
    fn differences(&self, step: TransitionId, other: TransitionId) -> Phase {
        let mut differences = Phase::with_capacity(self.losable);
        for [own, rival] in
            [[step, other], [other, step]].map(|pair| pair.map(|t| &self.changes[t]))
        {
            let unshared = own.iter().filter(|change| rival.binary_search(change).is_err());
            differences.extend(unshared.map(|&(region, _)| region));
        }
        differences.difference_with(&self.phases[self.union.net.input(other)]);
        differences
    }

    /// Takes in a region, unless it is known. Returns the distances of the starts, if they differ.
    fn add(
        &mut self,
        region: Region,
        places: Rc<[PlaceId]>,
    ) -> Result<Option<[Distance; 2]>, Stop> {
        if !self.known.insert(places.clone()) {
            return Ok(None);
        }
        let net = &self.union.net;
        self.regions.push(region);
        places.iter().for_each(|&place| self.regions_of[place].push(places.clone()));
        let mut costs = Cheapest::by_exact_steps(net, &places, self.budget)?.cost;
        let trap = Vec::from_iter(places.iter().copied().filter(|&place| costs[place].is_none()));
        let inside = net.place_set(places.iter().copied());
        ids(costs.len()).filter(|&p| !inside.contains(p)).for_each(|p| costs[p] = Some(UBig::ZERO));
        let distance = |arcs: &[WeightedPlace]| -> Distance {
            arcs.iter().map(|arc| Some(costs[arc.place].as_ref()? * arc.weight)).sum()
        };
        let starts = self.union.starts.each_ref().map(|start| distance(start));
        if starts[0] != starts[1] {
            return Ok(Some(starts));
        }
        self.bytes += 64 + 24 * places.len();
        self.budget.hold(self.bytes)?;
        if starts[0].is_none() {
            return Ok(None);
        }
        let around = |&place: &PlaceId| net.consumers(place).iter().chain(net.producers(place));
        let steps = net.transition_set(places.iter().flat_map(around).copied());
        let mut numbers: FxHashMap<Option<IBig>, u64> = FxHashMap::default();
        let mut changes = Vec::new();
        for step in steps.iter() {
            let Some(before) = &costs[net.input(step)] else { continue };
            self.budget.spend((4 + net.outputs(step).len()) * (1 + before.bit_len() / 256))?;
            let change = distance(net.outputs(step)).map(|after| IBig::from(after) - before);
            if change != Some(IBig::ZERO) {
                let new = numbers.len() as u64;
                changes.push((step, *numbers.entry(change).or_insert(new)));
            }
        }
        self.record(&trap, &changes);
        Ok(None)
    }

    /// Notes how steps change a region that the starts have not lost.
    fn record(&mut self, trap: &[PlaceId], changes: &[(TransitionId, u64)]) {
        if trap.is_empty() {
            self.classes.split(changes);
            return;
        }
        trap.iter().for_each(|&place| self.phases[place].grow_and_insert(self.losable));
        changes.iter().for_each(|&(step, change)| self.changes[step].push((self.losable, change)));
        self.losable += 1;
        self.bytes += 32 * changes.len() + self.phases.len() / 8;
    }
}
