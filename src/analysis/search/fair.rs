//! Fair runs in a state graph.
//!
//! The states that an infinite run visits for ever are strongly connected. Each notion is a
//! [`Demand`] on such a set, and one refinement of components meets them all.

use rustc_hash::{FxHashMap, FxHashSet};

use super::space::Space;
use super::store::StateId;
use crate::budget::{Budget, Stop};
use crate::goal::{Fairness, Notion, Part, Scope, State};
use crate::graph::{Components, shortest_path};
use crate::id::{Id, IdSet, Lists, ids};
use crate::net::{TransitionId, steps_of};

type EdgeTest<'a> = Box<dyn Fn(StateId, TransitionId) -> bool + 'a>;
type StateTest<'a> = Box<dyn Fn(StateId) -> bool + 'a>;

/// If a state that `triggers` recurs, or in any case without a trigger, so must an edge that `answers`.
struct Obligation<'a> {
    triggers: Option<StateTest<'a>>,
    answers: EdgeTest<'a>,
}

/// What a lasso must satisfy. Edges are given by their source and their transition.
#[derive(Default)]
pub(super) struct Demand<'a> {
    /// The edges that the loop may use, if not all.
    loop_within: Option<EdgeTest<'a>>,
    /// The stem keeps to those edges too.
    stem_too: bool,
    /// The stem uses one of these edges.
    stem_visits: Option<EdgeTest<'a>>,
    obligations: Vec<Obligation<'a>>,
    /// Sorts transitions into kinds. From each state, the loop takes every kind that is enabled.
    exhausts: Option<Box<dyn Fn(TransitionId) -> usize + 'a>>,
}

impl<'a> Demand<'a> {
    /// Each of these sets of edges recurs.
    pub(super) fn recurring(sets: impl IntoIterator<Item = EdgeTest<'a>>) -> Self {
        let obligations = sets.into_iter().map(|answers| Obligation { triggers: None, answers });
        Self { obligations: obligations.collect(), ..Self::default() }
    }

    /// A demand on one set: `inside` tells its edges, and `members` those of each of its elements.
    fn scoped(scope: Scope, inside: EdgeTest<'a>, members: Vec<EdgeTest<'a>>) -> Self {
        match scope {
            Scope::Once => Self { stem_visits: Some(inside), ..Self::default() },
            Scope::Always => Self { loop_within: Some(inside), stem_too: true, ..Self::default() },
            Scope::Recurs => Self::recurring([inside]),
            Scope::Settles => Self { loop_within: Some(inside), ..Self::default() },
            Scope::Exactly => Self { loop_within: Some(inside), ..Self::recurring(members) },
            Scope::AllRecur => Self::recurring(members),
        }
    }
}

/// A fair lasso within the explored part of the graph.
pub(in crate::analysis) fn fair_lasso(
    space: &Space<'_>,
    fairness: &Fairness,
    budget: &Budget,
) -> Result<Option<[Part; 2]>, Stop> {
    for demand in demands(space, fairness, budget)? {
        if let Some(lasso) = (Meeting { space, demand: &demand, budget }).lasso()? {
            return Ok(Some(lasso));
        }
    }
    Ok(None)
}

/// The demands, of which a fair run meets at least one.
fn demands<'a>(
    space: &'a Space<'a>,
    fairness: &'a Fairness,
    budget: &Budget,
) -> Result<Vec<Demand<'a>>, Stop> {
    let (net, actions) = (space.net, &fairness.actions);
    let among = |unit: &[TransitionId]| {
        let set = FxHashSet::from_iter(unit.iter().copied());
        move |transition: TransitionId| set.contains(&transition)
    };
    let fires = |unit: &[TransitionId]| -> EdgeTest<'a> {
        let among = among(unit);
        Box::new(move |_, transition| among(transition))
    };
    let enabled = |unit: &[TransitionId]| {
        let among = among(unit);
        move |state: StateId| space.edges(state).iter().any(|&(transition, _)| among(transition))
    };
    let units = fairness.units();
    let provided = |triggers: Vec<StateTest<'a>>| {
        let obligations = triggers
            .into_iter()
            .zip(&units)
            .map(|(triggers, unit)| Obligation { triggers: Some(triggers), answers: fires(unit) });
        Demand { obligations: obligations.collect(), ..Demand::default() }
    };
    Ok(match fairness.notion {
        Notion::Impartial => vec![Demand::recurring(units.iter().map(|unit| fires(unit)))],
        Notion::Weak | Notion::WeakSets => {
            vec![Demand::recurring(units.iter().map(|unit| -> EdgeTest<'a> {
                let (among, enabled) = (among(unit), enabled(unit));
                Box::new(move |state, transition| among(transition) || !enabled(state))
            }))]
        }
        Notion::Strong | Notion::StrongSets | Notion::BoundedStrong => {
            vec![provided(
                units.iter().map(|unit| Box::new(enabled(unit)) as StateTest<'a>).collect(),
            )]
        }
        Notion::Lookahead(steps) => {
            let predecessors = predecessors(space);
            let near = |unit: &Vec<_>| {
                budget.spend(space.edge_count())?;
                let near = within_steps(space, &predecessors, enabled(unit), steps);
                Ok(Box::new(move |state| near.contains(state)) as StateTest<'a>)
            };
            vec![provided(units.iter().map(near).collect::<Result<_, _>>()?)]
        }
        Notion::State => {
            let kinds: FxHashMap<_, _> = actions
                .ids()
                .flat_map(|a| actions[a].iter().map(move |&t| (t, a.index())))
                .collect();
            let kind = move |transition| {
                kinds.get(&transition).copied().unwrap_or(actions.len() + Id::index(transition))
            };
            vec![Demand { exhausts: Some(Box::new(kind)), ..Demand::default() }]
        }
        // In a finite graph, such a run ends up touring a component that it cannot leave.
        Notion::Predicate => {
            vec![Demand { exhausts: Some(Box::new(Id::index)), ..Demand::default() }]
        }
        Notion::States(scope) => {
            let is_among = |states: &[State]| -> EdgeTest<'a> {
                let found: FxHashSet<StateId> = space
                    .states()
                    .filter(|&id| states.iter().any(|state| space.is(id, state)))
                    .collect();
                Box::new(move |state, _| found.contains(&state))
            };
            let for_set = |set: &Vec<State>| {
                Demand::scoped(scope, is_among(set), set.chunks(1).map(is_among).collect())
            };
            fairness.state_sets.iter().map(for_set).collect()
        }
        Notion::Actions(scope) => {
            let labelled = net
                .transition_set(actions.ids().flat_map(|action| actions[action].iter().copied()));
            let for_set = |(set, unit): (&Vec<_>, &Vec<_>)| {
                // A step of no action is in no set, and breaks no confinement to one.
                let confines = matches!(scope, Scope::Always | Scope::Settles | Scope::Exactly);
                let free = net
                    .transitions()
                    .filter(|&transition| confines && !labelled.contains(transition));
                let inside: Vec<_> = unit.iter().copied().chain(free).collect();
                Demand::scoped(
                    scope,
                    fires(&inside),
                    set.iter().map(|&action| fires(&actions[action])).collect(),
                )
            };
            fairness.action_sets.iter().zip(&units).map(for_set).collect()
        }
        // Counting is no property of a set of states.
        Notion::Equal => Vec::new(),
    })
}

pub(super) fn predecessors(space: &Space<'_>) -> Lists<StateId, StateId> {
    let edges = |state| space.edges(state).iter().map(move |&(_, next)| (next, state));
    Lists::grouped(space.len(), space.states().flat_map(edges))
}

/// The states within so many steps of one that `is_goal`, or of one that may yet turn out to be.
fn within_steps(
    space: &Space<'_>,
    predecessors: &Lists<StateId, StateId>,
    is_goal: impl Fn(StateId) -> bool,
    steps: Option<u64>,
) -> IdSet<StateId> {
    let mut frontier: Vec<_> =
        space.states().filter(|&state| !space.is_expanded(state) || is_goal(state)).collect();
    let mut near = IdSet::of(space.len(), frontier.iter().copied());
    for _ in 0..steps.unwrap_or(u64::MAX).min(space.len() as u64) {
        frontier = frontier
            .iter()
            .flat_map(|&state| &predecessors[state])
            .copied()
            .filter(|&s| near.insert(s))
            .collect();
    }
    near
}

pub(super) struct Meeting<'a> {
    pub(super) space: &'a Space<'a>,
    pub(super) demand: &'a Demand<'a>,
    pub(super) budget: &'a Budget,
}

type Edge = (StateId, TransitionId, StateId);

impl Meeting<'_> {
    pub(super) fn lasso(&self) -> Result<Option<[Part; 2]>, Stop> {
        let mut regions = vec![self.stem_ends()];
        while let Some(region) = regions.pop() {
            for (states, edges) in self.cycles(&region)? {
                match self.waypoints(&states, &edges)? {
                    Ok(waypoints) => return self.tour(&states, waypoints),
                    Err(barred) => regions
                        .push(states.into_iter().filter(|state| !barred.contains(state)).collect()),
                }
            }
        }
        Ok(None)
    }

    /// The steps of the stem, from a state paired with whether the stem has paid its visit.
    fn stem_steps(
        &self,
        (state, visited): (StateId, bool),
    ) -> impl Iterator<Item = (TransitionId, (StateId, bool))> {
        let allowed = self
            .space
            .edges(state)
            .iter()
            .filter(move |(t, _)| !self.demand.stem_too || self.allows(state, *t));
        allowed.map(move |&(transition, next)| {
            let visits =
                self.demand.stem_visits.as_ref().is_some_and(|visits| visits(state, transition));
            (transition, (next, visited || visits))
        })
    }

    fn stem_start(&self) -> (StateId, bool) {
        (StateId::default(), self.demand.stem_visits.is_none())
    }

    fn stem_ends(&self) -> Vec<StateId> {
        let mut seen = [IdSet::none(self.space.len()), IdSet::none(self.space.len())];
        let mut pending = vec![self.stem_start()];
        while let Some((state, visited)) = pending.pop() {
            if seen[usize::from(visited)].insert(state) {
                pending.extend(self.stem_steps((state, visited)).map(|(_, next)| next));
            }
        }
        seen[1].iter().collect()
    }

    fn allows(&self, state: StateId, transition: TransitionId) -> bool {
        self.demand.loop_within.as_ref().is_none_or(|within| within(state, transition))
    }

    /// The components of a region that have an edge, nearest first, with their edges.
    #[expect(clippy::type_complexity, reason = "a pair is plainer than a struct here")]
    fn cycles(&self, region: &[StateId]) -> Result<Vec<(Vec<StateId>, Vec<Edge>)>, Stop> {
        let local: FxHashMap<StateId, StateId> =
            region.iter().copied().zip(ids(region.len())).collect();
        let mut edges = Vec::new();
        for &state in region {
            self.budget.spend(4 * self.space.edges(state).len())?;
            let inside = self
                .space
                .edges(state)
                .iter()
                .filter(|(t, next)| local.contains_key(next) && self.allows(state, *t));
            edges.extend(inside.map(|&(transition, next)| (state, transition, next)));
        }
        let components = Components::new(
            region.len(),
            edges.iter().map(|(from, _, to)| (local[from], local[to])),
        );
        edges.retain(|(from, _, to)| components.together(local[from], local[to]));
        let grouped = Lists::grouped(
            components.members.len(),
            edges.iter().map(|&edge| (components.of[local[&edge.0]], edge)),
        );
        let cyclic = grouped.ids().filter(|&component| !grouped[component].is_empty());
        let states = |component| {
            components.members[component]
                .iter()
                .map(|&member: &StateId| region[member.index()])
                .collect()
        };
        Ok(cyclic.map(|component| (states(component), grouped[component].to_vec())).collect())
    }

    /// Edges that meet the demand if a loop takes them all, or else states that no such loop has.
    fn waypoints(
        &self,
        states: &[StateId],
        edges: &[Edge],
    ) -> Result<Result<Vec<Edge>, FxHashSet<StateId>>, Stop> {
        let (mut waypoints, mut barred) = (Vec::new(), FxHashSet::default());
        for Obligation { triggers, answers } in &self.demand.obligations {
            self.budget.spend(edges.len())?;
            match edges.iter().find(|&&(state, transition, _)| answers(state, transition)) {
                Some(&edge) => waypoints.push(edge),
                None => barred.extend(
                    states
                        .iter()
                        .filter(|&&state| triggers.as_ref().is_none_or(|triggers| triggers(state))),
                ),
            }
        }
        if let Some(kind) = &self.demand.exhausts {
            let mut taken = FxHashSet::default();
            waypoints.extend(
                edges
                    .iter()
                    .filter(|&&(state, transition, _)| taken.insert((state, kind(transition)))),
            );
            barred.extend(self.neglecting(states, edges, kind));
        }
        if waypoints.is_empty() {
            waypoints.extend(edges.first());
        }
        Ok(if barred.is_empty() { Ok(waypoints) } else { Err(barred) })
    }

    /// The states from which some kind of step is not among the edges, or leads only to other such
    /// states. Finding them all at once saves a search for components after each.
    fn neglecting(
        &self,
        states: &[StateId],
        edges: &[Edge],
        kind: impl Fn(TransitionId) -> usize,
    ) -> FxHashSet<StateId> {
        let mut ways: FxHashMap<(StateId, usize), usize> = FxHashMap::default();
        let mut arrivals: FxHashMap<StateId, Vec<(StateId, usize)>> = FxHashMap::default();
        for &(state, transition, next) in edges {
            *ways.entry((state, kind(transition))).or_default() += 1;
            arrivals.entry(next).or_default().push((state, kind(transition)));
        }
        let neglects = |&state: &StateId| {
            self.space.edges(state).iter().any(|&(t, _)| !ways.contains_key(&(state, kind(t))))
        };
        let mut pending: Vec<StateId> = states.iter().copied().filter(neglects).collect();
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
        let mut left: FxHashMap<StateId, Vec<_>> = FxHashMap::default();
        for (state, transition, next) in waypoints {
            let edges = left.entry(state).or_default();
            edges.extend((!edges.contains(&(transition, next))).then_some((transition, next)));
        }
        let arrives = |(state, visited)| visited && left.contains_key(&state);
        let Some(((knot, _), stem)) =
            shortest_path([self.stem_start()], |node| self.stem_steps(node), arrives)
        else {
            return Ok(None);
        };
        let (mut at, mut cycle) = (knot, Vec::new());
        loop {
            let mut work = 0;
            let edges = |state| {
                work += 8 * self.space.edges(state).len();
                let inside = &inside;
                self.space
                    .edges(state)
                    .iter()
                    .copied()
                    .filter(move |(t, next)| inside.contains(next) && self.allows(state, *t))
            };
            let is_goal =
                |state| if left.is_empty() { state == knot } else { left.contains_key(&state) };
            let Some((reached, path)) = shortest_path([at], edges, is_goal) else {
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
