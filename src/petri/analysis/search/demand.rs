//! Lassos that meet a demand.
//!
//! The states that an infinite run visits for ever are strongly connected. The search takes each
//! component, bars the states that no loop within it can have, and goes on with what is left.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::Edge;
use super::space::Space;
use super::store::StateId;
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::graph::{Components, shortest_path};
use crate::base::id::{Id, IdSet, Lists, ids};
use crate::petri::goal::Part;
use crate::petri::net::{TransitionId, steps_of};

/// How often the search may hold an edge at once, spare room in its tables included.
const EDGE_COPIES: usize = 4;

/// Edges are given by their source and their transition.
pub(super) type EdgeTest<'a> = Box<dyn Fn(StateId, TransitionId) -> bool + 'a>;
pub(super) type StateTest<'a> = Box<dyn Fn(StateId) -> bool + 'a>;
/// Sorts transitions into kinds. Some may be of none.
pub(super) type Kinds<'a> = Box<dyn Fn(TransitionId) -> Option<usize> + 'a>;

/// If a state that `triggers` recurs, or in any case without a trigger, so must an edge that `answers`.
pub(super) struct Obligation<'a> {
    pub(super) triggers: Option<StateTest<'a>>,
    pub(super) answers: EdgeTest<'a>,
}

/// What a lasso must satisfy.
#[derive(Default)]
pub(super) struct Demand<'a> {
    /// The edges that the loop may use, if not all.
    pub(super) loop_within: Option<EdgeTest<'a>>,
    /// The stem keeps to those edges too.
    pub(super) stem_too: bool,
    /// The stem uses one of these edges.
    pub(super) stem_visits: Option<EdgeTest<'a>>,
    pub(super) obligations: Vec<Obligation<'a>>,
    /// From each state, the loop takes every kind that is enabled.
    pub(super) exhausts: Option<Kinds<'a>>,
}

impl<'a> Demand<'a> {
    /// Each of these sets of edges recurs.
    pub(super) fn recurring(sets: impl IntoIterator<Item = EdgeTest<'a>>) -> Self {
        let obligations = sets.into_iter().map(|answers| Obligation { triggers: None, answers });
        Self { obligations: obligations.collect(), ..Self::default() }
    }

    /// A lasso within the explored part of the graph that meets this demand.
    pub(super) fn lasso(
        &self,
        space: &Space<'_>,
        budget: &Budget,
    ) -> Result<Option<[Part; 2]>, Stop> {
        within_memory(space.bytes() + space.edge_count() * EDGE_COPIES * size_of::<Edge>())?;
        let search = Search { space, demand: self, budget };
        let mut regions = vec![search.stem_ends()];
        while let Some(region) = regions.pop() {
            for mut component in search.components(&region)? {
                match search.assess(&component)? {
                    Assessment::Waypoints(edges) => return search.tour(&component.states, edges),
                    Assessment::Barred(barred) => {
                        component.states.retain(|state| !barred.contains(state));
                        regions.push(component.states);
                    }
                }
            }
        }
        Ok(None)
    }
}

struct Search<'a> {
    space: &'a Space<'a>,
    demand: &'a Demand<'a>,
    budget: &'a Budget,
}

/// Strongly connected states, and the edges between them that the loop may use.
struct Component {
    states: Vec<StateId>,
    edges: Vec<Edge>,
}

enum Assessment {
    /// A loop that takes all of these edges meets the demand.
    Waypoints(Vec<Edge>),
    /// No loop that meets it has any of these states.
    Barred(FxHashSet<StateId>),
}

/// A point on the stem.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct StemPoint {
    state: StateId,
    /// The stem has paid the visit that it owes, if it owes one.
    visited: bool,
}

impl Search<'_> {
    fn allows(&self, state: StateId, transition: TransitionId) -> bool {
        self.demand.loop_within.as_ref().is_none_or(|within| within(state, transition))
    }

    /// The steps from a state that the loop may take, if it keeps to the states that are `inside`.
    fn loop_steps(
        &self,
        state: StateId,
        inside: impl Fn(&StateId) -> bool,
    ) -> impl Iterator<Item = (TransitionId, StateId)> {
        let steps = self.space.edges(state).iter().copied();
        steps.filter(move |(transition, next)| inside(next) && self.allows(state, *transition))
    }

    fn stem_steps(&self, from: StemPoint) -> impl Iterator<Item = (TransitionId, StemPoint)> {
        let Demand { stem_too, stem_visits, .. } = self.demand;
        let steps = self.space.edges(from.state).iter();
        let allowed = steps.filter(move |(t, _)| !stem_too || self.allows(from.state, *t));
        allowed.map(move |&(transition, state)| {
            let visits = stem_visits.as_ref().is_some_and(|visits| visits(from.state, transition));
            (transition, StemPoint { state, visited: from.visited || visits })
        })
    }

    fn stem_start(&self) -> StemPoint {
        StemPoint { state: StateId::default(), visited: self.demand.stem_visits.is_none() }
    }

    fn stem_ends(&self) -> Vec<StateId> {
        let mut before_visit = IdSet::none(self.space.len());
        let mut after_visit = IdSet::none(self.space.len());
        let mut pending = vec![self.stem_start()];
        while let Some(at) = pending.pop() {
            let seen = if at.visited { &mut after_visit } else { &mut before_visit };
            if seen.insert(at.state) {
                pending.extend(self.stem_steps(at).map(|(_, next)| next));
            }
        }
        after_visit.iter().collect()
    }

    /// The components of a region that have an edge, nearest first.
    fn components(&self, region: &[StateId]) -> Result<Vec<Component>, Stop> {
        let local: FxHashMap<StateId, StateId> =
            region.iter().copied().zip(ids(region.len())).collect();
        let mut edges = Vec::new();
        for &state in region {
            self.budget.spend(4 * self.space.edges(state).len())?;
            let steps = self.loop_steps(state, |next| local.contains_key(next));
            edges.extend(steps.map(|(transition, next)| (state, transition, next)));
        }
        let ends = edges.iter().map(|(from, _, to)| (local[from], local[to]));
        let components = Components::new(region.len(), ends);
        edges.retain(|(from, _, to)| components.together(local[from], local[to]));
        let placed = edges.iter().map(|&edge| (components.of[local[&edge.0]], edge));
        let edges_in = Lists::grouped(components.members.len(), placed);
        let component = |id| Component {
            states: components.members[id].iter().map(|&at: &StateId| region[at.index()]).collect(),
            edges: edges_in[id].to_vec(),
        };
        Ok(edges_in.ids().filter(|&id| !edges_in[id].is_empty()).map(component).collect())
    }

    fn assess(&self, component: &Component) -> Result<Assessment, Stop> {
        let Component { states, edges } = component;
        let mut waypoints = Vec::new();
        let mut barred = FxHashSet::default();
        for Obligation { triggers, answers } in &self.demand.obligations {
            self.budget.spend(edges.len())?;
            let triggering = |state: &StateId| triggers.as_ref().is_none_or(|test| test(*state));
            match edges.iter().find(|&&(state, transition, _)| answers(state, transition)) {
                Some(&edge) => waypoints.push(edge),
                None => barred.extend(states.iter().copied().filter(triggering)),
            }
        }
        if let Some(kind) = &self.demand.exhausts {
            let mut taken = FxHashSet::default();
            waypoints.extend(edges.iter().filter(|&&(state, transition, _)| {
                kind(transition).is_some_and(|kind| taken.insert((state, kind)))
            }));
            barred.extend(self.neglecting(component, kind));
        }
        if !barred.is_empty() {
            return Ok(Assessment::Barred(barred));
        }
        if waypoints.is_empty() {
            waypoints.extend(edges.first());
        }
        Ok(Assessment::Waypoints(waypoints))
    }

    /// The states from which some kind of step is not among the edges, or leads only to other such
    /// states. Finding them all at once saves a search for components after each.
    fn neglecting(&self, component: &Component, kind: &Kinds<'_>) -> FxHashSet<StateId> {
        let mut ways: FxHashMap<(StateId, usize), usize> = FxHashMap::default();
        let mut arrivals: FxHashMap<StateId, Vec<(StateId, usize)>> = FxHashMap::default();
        for &(state, transition, next) in &component.edges {
            if let Some(kind) = kind(transition) {
                *ways.entry((state, kind)).or_default() += 1;
                arrivals.entry(next).or_default().push((state, kind));
            }
        }
        let neglects = |&state: &StateId| {
            let mut enabled = self.space.edges(state).iter().filter_map(|&(t, _)| kind(t));
            enabled.any(|kind| !ways.contains_key(&(state, kind)))
        };
        let mut pending: Vec<StateId> = component.states.iter().copied().filter(neglects).collect();
        let mut found = FxHashSet::from_iter(pending.iter().copied());
        while let Some(state) = pending.pop() {
            for (source, kind) in arrivals.remove(&state).unwrap_or_default() {
                let left = ways.entry((source, kind)).or_default();
                *left -= 1;
                if *left == 0 && found.insert(source) {
                    pending.push(source);
                }
            }
        }
        found
    }

    /// A stem to the waypoints, and a loop that goes on to the nearest one until none is left.
    fn tour(&self, states: &[StateId], waypoints: Vec<Edge>) -> Result<Option<[Part; 2]>, Stop> {
        let inside = FxHashSet::from_iter(states.iter().copied());
        let mut listed = FxHashSet::default();
        let mut left: FxHashMap<StateId, Vec<_>> = FxHashMap::default();
        for (state, transition, next) in waypoints.into_iter().filter(|&edge| listed.insert(edge)) {
            left.entry(state).or_default().push((transition, next));
        }
        let arrives = |at: StemPoint| at.visited && left.contains_key(&at.state);
        let Some((knot, stem)) =
            shortest_path([self.stem_start()], |at| self.stem_steps(at), arrives)
        else {
            return Ok(None);
        };
        let mut at = knot.state;
        let mut cycle = Vec::new();
        loop {
            let mut work = 0;
            let steps = |state| {
                work += 8 * self.space.edges(state).len();
                self.loop_steps(state, |next| inside.contains(next))
            };
            let is_goal = |state| {
                if left.is_empty() { state == knot.state } else { left.contains_key(&state) }
            };
            let Some((reached, path)) = shortest_path([at], steps, is_goal) else {
                return Ok(None);
            };
            self.budget.spend(work)?;
            cycle.extend(path);
            let Some((transition, next)) = left.get_mut(&reached).and_then(Vec::pop) else {
                return Ok(Some([Part::Run(steps_of(stem)), Part::Loop(steps_of(cycle))]));
            };
            if left[&reached].is_empty() {
                left.remove(&reached);
            }
            cycle.push(transition);
            at = next;
        }
    }
}
