//! The reachable states of any net, breadth first, so that runs are shortest.

use dashu_int::UBig;

use super::store::{Marking, StateId, Store};
use super::stubborn::Stubborn;
use crate::base::budget::{Budget, Stop};
use crate::base::count::so_many;
use crate::base::id::{Id, IdVec, Lists, ids};
use crate::petri::goal::{Part, State};
use crate::petri::net::{Net, PlaceId, TransitionId, WeightedPlace, steps_of};

type Edge = (TransitionId, StateId);

/// Why [`Space::explore`] came back. It can be called again to go on.
pub(crate) enum Pause {
    /// The visitor asked to stop at this state.
    Found(StateId),
    /// The net has just been shown to be unbounded. This comes once at most.
    Pump,
    Complete,
}

pub(crate) struct Space<'a> {
    pub(in crate::petri::analysis) net: &'a Net,
    store: Store,
    /// The last step of a shortest run to each state but the first.
    parents: IdVec<StateId, Edge>,
    /// The edges of the expanded states, if they are kept.
    edges: Option<Lists<StateId, Edge>>,
    stubborn: Option<Stubborn>,
    expanded: usize,
    effects: Lists<TransitionId, (PlaceId, i128)>,
    /// Each transition under its first input, so that an empty place rules out many at once.
    guarded: Lists<PlaceId, TransitionId>,
    unguarded: Vec<TransitionId>,
    /// The number of tokens from which the next search for a pump is worth its cost.
    next_record: u128,
    /// A state, and a later one on a shortest run that strictly covers it.
    pump: Option<(StateId, StateId)>,
}

#[inline]
pub(in crate::petri::analysis) fn covers(marking: &Marking, arcs: &[WeightedPlace]) -> bool {
    arcs.iter().all(|arc| marking[arc.place] >= arc.weight)
}

pub(super) fn enables(net: &Net, marking: &Marking, transition: TransitionId) -> bool {
    covers(marking, net.inputs(transition))
}

pub(in crate::petri::analysis) fn too_many_tokens() -> Stop {
    Stop::Beyond("a place passed 2^64 tokens".into())
}

pub(super) fn total_tokens(marking: &Marking) -> u128 {
    marking.values().iter().map(|&tokens| u128::from(tokens)).sum()
}

impl<'a> Space<'a> {
    pub(in crate::petri::analysis) const METHOD: &'static str = "a search of";

    pub(in crate::petri::analysis) fn new(net: &'a Net) -> Self {
        let mut effects = Lists::default();
        for transition in net.transitions() {
            effects.push(net.effect(transition));
        }
        let first_inputs =
            net.transitions().filter_map(|t| Some((net.inputs(t).first()?.place, t)));
        Self {
            net,
            store: Store::new(net.marking()),
            parents: vec![Edge::default()].into(),
            edges: None,
            stubborn: None,
            expanded: 0,
            effects,
            guarded: Lists::grouped(net.place_count(), first_inputs),
            unguarded: net.transitions().filter(|&t| net.inputs(t).is_empty()).collect(),
            next_record: 0,
            pump: None,
        }
    }

    pub(crate) fn with_edges(net: &'a Net) -> Self {
        Self { edges: Some(Lists::default()), ..Self::new(net) }
    }

    /// A smaller space that still has every dead state, at its true distance.
    pub(in crate::petri::analysis) fn for_deadlocks(net: &'a Net) -> Self {
        Self { stubborn: Some(Stubborn::new(net)), ..Self::new(net) }
    }

    /// As [`Self::for_deadlocks`], with the edges that it follows.
    pub(in crate::petri::analysis) fn reduced_with_edges(net: &'a Net) -> Self {
        Self { edges: Some(Lists::default()), ..Self::for_deadlocks(net) }
    }

    /// Expands states in turn, showing each to `visit` with the transitions that it enables.
    pub(crate) fn explore(
        &mut self,
        budget: &Budget,
        visit: impl FnMut(&Marking, &[TransitionId]) -> bool,
    ) -> Result<Pause, Stop> {
        let pause = self.expand(budget, visit);
        if !matches!(pause, Ok(Pause::Found(_))) {
            budget.enter(Self::METHOD, &self.extent());
        }
        pause
    }

    /// How far it has got, in words that follow [`Self::METHOD`].
    pub(in crate::petri::analysis) fn extent(&self) -> String {
        let endless = if self.pump.is_some() { ", of infinitely many" } else { "" };
        so_many(self.len(), "state") + endless
    }

    fn expand(
        &mut self,
        budget: &Budget,
        mut visit: impl FnMut(&Marking, &[TransitionId]) -> bool,
    ) -> Result<Pause, Stop> {
        let net = self.net;
        let mut marking = IdVec::filled(net.place_count(), 0);
        let mut enabled = Vec::new();
        let mut changes = Vec::new();
        let mut edges = Vec::new();
        while !self.is_complete() {
            self.check_memory(budget)?;
            let state = StateId::from_index(self.expanded);
            self.store.unpack(state, &mut marking);
            let marked = marking.iter().filter(|(_, tokens)| **tokens > 0);
            let guarded = marked.flat_map(|(place, _)| &self.guarded[place]);
            enabled.clear();
            enabled.extend(guarded.chain(&self.unguarded).filter(|&&t| enables(net, &marking, t)));
            let successors = enabled.len() * (4 + self.store.words_each());
            budget.spend(net.place_count() + net.transition_count() / 2 + successors)?;
            let found = visit(&marking, &enabled);
            if let Some(stubborn) = &mut self.stubborn {
                stubborn.reduce(net, &marking, &mut enabled, budget)?;
            }
            for &transition in &enabled {
                changes.clear();
                for &(place, change) in &self.effects[transition] {
                    let count = u64::try_from(i128::from(marking[place]) + change);
                    changes.push((place, count.map_err(|_| too_many_tokens())?));
                }
                let target = self.store.insert_changed(state, &changes, budget)?;
                if target.index() == self.parents.len() {
                    self.parents.push((transition, state));
                    self.check_memory(budget)?;
                }
                edges.push((transition, target));
            }
            if let Some(lists) = &mut self.edges {
                lists.push(edges.iter().copied());
            }
            edges.clear();
            self.expanded += 1;
            if found {
                return Ok(Pause::Found(state));
            }
            if self.pump.is_none() && self.finds_pump(state, &marking) {
                return Ok(Pause::Pump);
            }
        }
        Ok(Pause::Complete)
    }

    /// As [`Self::explore`], but going on past a pump. `None` when there is no such state.
    pub(in crate::petri::analysis) fn find(
        &mut self,
        budget: &Budget,
        mut wanted: impl FnMut(&Marking, &[TransitionId]) -> bool,
    ) -> Result<Option<StateId>, Stop> {
        loop {
            match self.explore(budget, &mut wanted)? {
                Pause::Found(state) => return Ok(Some(state)),
                Pause::Complete => return Ok(None),
                Pause::Pump => {}
            }
        }
    }

    #[inline]
    fn check_memory(&self, budget: &Budget) -> Result<(), Stop> {
        if self.expanded % (1 << 16) == (1 << 16) - 1 {
            budget.report(|| format!("{} states", self.len()));
        }
        budget.hold(self.bytes())
    }

    /// With room for each table to grow once more, and for finding the components of the edges.
    #[inline]
    pub(crate) fn bytes(&self) -> usize {
        let graph =
            self.edges.as_ref().map_or(0, |edges| 4 * edges.item_count() + 12 * edges.len());
        self.store.bytes() + (graph + 2 * self.len()) * size_of::<Edge>()
    }

    /// An unbounded net sets ever new records of tokens, so only the runs to those are looked at.
    /// The records themselves may all lie in dead ends off the run that grows, and cover nothing.
    /// Every late state of that run covers an earlier one, so a few states on the way are tried too.
    fn finds_pump(&mut self, state: StateId, marking: &Marking) -> bool {
        let total = total_tokens(marking);
        if total < self.next_record {
            return false;
        }
        let initial = total_tokens(self.net.marking());
        self.next_record = total + 1 + total.saturating_sub(initial) / 16;
        let way: Vec<StateId> = self.ancestors(state).map(|(_, ancestor)| ancestor).collect();
        let depths = (0..usize::BITS).map(|bit| 1 << bit).take_while(|&depth| depth < way.len());
        let mut tried = [state].into_iter().chain(depths.map(|depth| way[way.len() - 1 - depth]));
        self.pump = tried.find_map(|later| Some((self.covered_ancestors(later).next()?, later)));
        self.pump.is_some()
    }

    fn ancestors(&self, state: StateId) -> impl Iterator<Item = Edge> {
        let parent = |state: StateId| (state.index() > 0).then(|| self.parents[state]);
        std::iter::successors(parent(state), move |&(_, state)| parent(state))
    }

    /// The earlier states on the way to `state` that it covers. Each gives a loop that grows.
    pub(super) fn covered_ancestors(&self, state: StateId) -> impl Iterator<Item = StateId> {
        let covered = move |&other: &StateId| {
            self.net.places().all(|p| self.tokens(other, p) <= self.tokens(state, p))
        };
        self.ancestors(state).map(|(_, ancestor)| ancestor).filter(covered)
    }

    pub(in crate::petri::analysis) fn run_to(&self, state: StateId) -> Vec<TransitionId> {
        let mut run: Vec<_> = self.ancestors(state).map(|(transition, _)| transition).collect();
        run.reverse();
        run
    }

    /// The states that [`Self::run_to`] passes, from the initial one to `state`.
    pub(in crate::petri::analysis) fn states_to(&self, state: StateId) -> Vec<StateId> {
        let earlier = self.ancestors(state).map(|(_, ancestor)| ancestor);
        let mut states: Vec<_> = [state].into_iter().chain(earlier).collect();
        states.reverse();
        states
    }

    pub(in crate::petri::analysis) fn run_part(&self, state: StateId) -> Part {
        Part::Run(steps_of(self.run_to(state)))
    }

    /// The run to a state, parted at one of its ancestors.
    pub(super) fn lasso(&self, ancestor: StateId, state: StateId) -> [Part; 2] {
        let mut stem = self.run_to(state);
        let cycle = stem.split_off(self.ancestors(ancestor).count());
        [Part::Run(steps_of(stem)), Part::Loop(steps_of(cycle))]
    }

    pub(super) fn pump_ends(&self) -> Option<(StateId, StateId)> {
        self.pump
    }

    pub(crate) fn pump(&self) -> Option<[Part; 2]> {
        self.pump.map(|(ancestor, state)| self.lasso(ancestor, state))
    }

    pub(crate) fn len(&self) -> usize {
        self.parents.len()
    }

    pub(in crate::petri::analysis) fn is_complete(&self) -> bool {
        self.expanded == self.len()
    }

    pub(super) fn is_expanded(&self, state: StateId) -> bool {
        state.index() < self.expanded
    }

    pub(crate) fn states(&self) -> impl Iterator<Item = StateId> + Clone + use<> {
        ids(self.len())
    }

    /// The edges out of a state: none if it is not expanded yet.
    #[inline]
    pub(crate) fn edges(&self, state: StateId) -> &[Edge] {
        self.edges.as_ref().filter(|_| self.is_expanded(state)).map_or(&[], |edges| &edges[state])
    }

    pub(in crate::petri::analysis) fn edge_count(&self) -> usize {
        self.edges.as_ref().map_or(0, Lists::item_count)
    }

    pub(in crate::petri::analysis) fn tokens(&self, state: StateId, place: PlaceId) -> u64 {
        self.store.tokens(state, place)
    }

    pub(super) fn enables(&self, state: StateId, transition: TransitionId) -> bool {
        self.net.inputs(transition).iter().all(|arc| self.tokens(state, arc.place) >= arc.weight)
    }

    /// Whether a marking has been found.
    pub(in crate::petri::analysis) fn contains(&mut self, marking: &Marking) -> bool {
        self.store.contains(marking)
    }

    /// Whether a state is this one.
    pub(super) fn is(&self, id: StateId, state: &State) -> bool {
        state.iter().all(|(place, count)| UBig::from(self.tokens(id, *place)) == *count)
            && self.net.places().filter(|&place| self.tokens(id, place) > 0).count() == state.len()
    }

    /// Explores ever more of the graph until `look` finds something in it or it is complete.
    /// `None` means that the complete graph has nothing.
    pub(in crate::petri::analysis) fn grow_until<T>(
        &mut self,
        budget: &Budget,
        mut look: impl FnMut(&Self) -> Result<Option<T>, Stop>,
    ) -> Result<Option<T>, Stop> {
        let mut share: u64 = (1 << 18).max(8 * self.edge_count() as u64);
        loop {
            // Half of what is left is kept for looking.
            let portion = budget.portion(share.min(budget.steps_left() / 2));
            let stopped = self.find(&portion, |_, _| false).err();
            if stopped == Some(Stop::Time) {
                return Err(Stop::Time);
            }
            match (look(self)?, stopped) {
                (None, Some(Stop::Work)) => budget.spend(0)?,
                (None, Some(stop)) => return Err(stop),
                (found, _) => return Ok(found),
            }
            share = share.saturating_mul(8);
        }
    }
}
