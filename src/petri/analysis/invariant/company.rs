//! Which pairs of places may be marked at once.
//!
//! This is the least relation that has the pairs of the initial marking, and that no step leaves
//! whose inputs are all in each other's company. A place is in its own if it may hold two tokens.
//! In a safe net, it finds all that invariants of one token say, and needs no algebra.

use std::collections::VecDeque;

use crate::base::budget::{Budget, Stop};
use crate::base::id::{IdSet, IdVec};
use crate::base::limits;
use crate::petri::goal::Invariant;
use crate::petri::net::{Net, PlaceId, Subnet, TransitionId, WeightedPlace};

type Places = IdSet<PlaceId>;

pub(crate) struct Company<'a> {
    net: &'a Net,
    markable: Places,
    of: IdVec<PlaceId, Places>,
    /// The places whose consumers must be looked at again, once the queue is empty.
    changed: Places,
    queue: VecDeque<TransitionId>,
}

impl<'a> Company<'a> {
    /// Nothing may be asked of it until it has settled.
    pub(crate) fn new(net: &'a Net, budget: &Budget) -> Result<Self, Stop> {
        let count = net.place_count();
        if count as u64 > limits::PAIRED_PLACES {
            return Err(Stop::Beyond(format!("it has over {} places", limits::PAIRED_PLACES)));
        }
        budget.spend(net.size() + count * count / 256)?;
        let markable = net.place_set(net.marked());
        let mut of = IdVec::filled(count, net.place_set([]));
        for place in net.marked() {
            of[place].insert_all(&markable);
            if net.tokens(place) == 1 {
                of[place].remove(place);
            }
        }
        let queue = Subnet::whole(net).spread().into();
        Ok(Self { net, markable, of, changed: net.place_set([]), queue })
    }

    pub(crate) fn bytes(&self) -> usize {
        self.of.len() * self.of.len() / 8
    }

    /// It can be called again after its budget has run out.
    pub(crate) fn settle(&mut self, budget: &Budget) -> Result<(), Stop> {
        let net = self.net;
        loop {
            while let Some(transition) = self.queue.pop_front() {
                let work = self.follow(transition);
                budget.spend(work)?;
            }
            if self.changed.is_empty() {
                return Ok(());
            }
            let changed = std::mem::replace(&mut self.changed, net.place_set([]));
            let is_due = |&own: &TransitionId| {
                net.inputs(own).is_empty()
                    || net.inputs(own).iter().any(|arc| changed.contains(arc.place))
            };
            self.queue.extend(net.transitions().filter(is_due));
            budget.spend(net.size() / 4)?;
        }
    }

    /// Adds the pairs that a transition can make. Returns the work that it took.
    fn follow(&mut self, transition: TransitionId) -> usize {
        let (inputs, outputs) = (self.net.inputs(transition), self.net.outputs(transition));
        let mut work = 1 + inputs.len();
        if !self.may_cover(inputs) {
            return work;
        }
        let mut untouched = self.markable.clone();
        inputs.iter().for_each(|arc| untouched.keep_only(&self.of[arc.place]));
        for &WeightedPlace { place, weight } in outputs {
            let mut new = untouched.clone();
            let made = outputs.iter().filter(|other| other.place != place || weight > 1);
            made.for_each(|other| _ = new.insert(other.place));
            new.remove_all(&self.of[place]);
            if self.markable.insert(place) || !new.is_empty() {
                self.changed.insert(place);
            }
            self.of[place].insert_all(&new);
            self.changed.insert_all(&new);
            new.iter().for_each(|other| work += usize::from(self.of[other].insert(place)));
        }
        work + (inputs.len() + 5 * outputs.len()) * (1 + self.of.len() / 512)
            + outputs.len().pow(2) / 4
    }

    /// If not, no reachable marking has these tokens.
    pub(crate) fn may_cover(&self, arcs: &[WeightedPlace]) -> bool {
        arcs.iter().enumerate().all(|(index, arc)| {
            let company = &self.of[arc.place];
            self.markable.contains(arc.place)
                && (arc.weight == 1 || company.contains(arc.place))
                && arcs[..index].iter().all(|earlier| company.contains(earlier.place))
        })
    }

    /// The transitions that may fire.
    pub(crate) fn subnet(&self) -> Subnet<'a> {
        let net = self.net;
        Subnet::of(net, net.transitions().filter(|&own| self.may_cover(net.inputs(own))))
    }

    pub(crate) fn is_markable(&self, place: PlaceId) -> bool {
        self.markable.contains(place)
    }

    /// It never holds two tokens.
    pub(crate) fn is_single(&self, place: PlaceId) -> bool {
        !self.of[place].contains(place)
    }

    /// Groups of which at most one place is marked, and that have each such pair between them.
    pub(crate) fn groups(&self, budget: &Budget) -> Result<Vec<Vec<PlaceId>>, Stop> {
        let narrow = |places: &mut Places, to_rivals_of: PlaceId| {
            places.remove_all(&self.of[to_rivals_of]);
            places.remove(to_rivals_of);
        };
        let mut open = IdVec::filled(self.of.len(), self.markable.clone());
        self.markable.iter().for_each(|place| narrow(&mut open[place], place));
        let (mut groups, mut size) = (Vec::new(), 0);
        for place in self.markable.iter() {
            while !open[place].is_empty() {
                let (mut fitting, mut wanted) = (self.markable.clone(), open[place].clone());
                let (mut group, mut next) = (self.net.place_set([]), Some(place));
                while let Some(member) = next {
                    budget.spend(1 + self.of.len() / 128)?;
                    group.insert(member);
                    narrow(&mut fitting, member);
                    narrow(&mut wanted, member);
                    next = wanted.first_from(0).or_else(|| fitting.first_from(0));
                    size += 1;
                }
                if size > limits::CERTIFICATE_ITEMS {
                    return Err(Stop::Beyond("its groups are too many to list".into()));
                }
                group.iter().for_each(|member| open[member].remove_all(&group));
                groups.push(group.iter().collect());
            }
        }
        Ok(groups)
    }

    /// All that it says, for a certificate.
    pub(crate) fn invariant(&self, budget: &Budget) -> Result<Invariant, Stop> {
        let (empty, markable): (Vec<_>, Vec<_>) =
            self.net.places().partition(|&place| !self.is_markable(place));
        let single = markable.into_iter().filter(|&place| self.is_single(place)).collect();
        Ok(Invariant { empty, single, groups: self.groups(budget)?, ..Invariant::default() })
    }
}
