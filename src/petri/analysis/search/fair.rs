//! Fair runs in a state graph: each notion, as a [`Demand`] on a lasso.

use std::cell::Cell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::demand::{Demand, EdgeTest, Kinds, Obligation, StateTest};
use super::graph::predecessors;
use super::space::Space;
use super::store::StateId;
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::id::{Id, IdSet, Lists};
use crate::petri::goal::{Fairness, Notion, Part, Scope, State};
use crate::petri::net::{ActionId, Actions, TransitionId};

/// A fair lasso within the explored part of the graph.
pub(in crate::petri::analysis) fn fair_lasso(
    space: &Space<'_>,
    fairness: &Fairness,
    budget: &Budget,
) -> Result<Option<[Part; 2]>, Stop> {
    for demand in demands(space, fairness, budget)? {
        if let Some(lasso) = demand.lasso(space, budget)? {
            return Ok(Some(lasso));
        }
    }
    Ok(None)
}

/// The demands, of which a fair run meets at least one.
fn demands<'a>(
    space: &'a Space<'a>,
    fairness: &Fairness,
    budget: &Budget,
) -> Result<Vec<Demand<'a>>, Stop> {
    let units = fairness.units();
    Ok(match fairness.notion {
        Notion::Impartial => vec![Demand::recurring(units.iter().map(|unit| fires(unit)))],
        Notion::Weak | Notion::WeakSets => {
            vec![Demand::recurring(units.iter().map(|unit| fires_or_is_disabled(space, unit)))]
        }
        Notion::Strong | Notion::StrongSets | Notion::BoundedStrong => {
            vec![recurring_if(&units, |unit| Ok(enabled(space, unit)))?]
        }
        Notion::Lookahead(steps) => {
            let predecessors = predecessors(space);
            within_memory(space.bytes() + units.len().saturating_mul(space.len()) / 8)?;
            vec![recurring_if(&units, |unit| {
                budget.spend(space.edge_count())?;
                let near = within_steps(space, &predecessors, enabled(space, unit), steps);
                Ok(Box::new(move |state| near.contains(state)))
            })?]
        }
        Notion::State => vec![exhausting(action_of(&fairness.actions))],
        // In a finite graph, such a run ends up touring a component that it cannot leave.
        Notion::Predicate => vec![exhausting(Box::new(|transition| Some(transition.index())))],
        Notion::States(scope) => {
            let demand = |set: &Vec<State>| {
                budget.spend(set.len().saturating_mul(space.len()))?;
                Ok(on_states(space, set, scope))
            };
            fairness.state_sets.iter().map(demand).collect::<Result<_, _>>()?
        }
        Notion::Actions(scope) => {
            let sets = fairness.action_sets.iter();
            // Each demand holds every transition, inside its set or outside.
            let held = sets.len().saturating_mul(space.net.transition_count());
            within_memory(held.saturating_mul(4 * size_of::<TransitionId>()))?;
            budget.spend(held)?;
            sets.map(|set| on_actions(fairness, set, scope)).collect()
        }
        // Counting is no property of a set of states.
        Notion::Equal => Vec::new(),
    })
}

fn fires<'a>(unit: &[TransitionId]) -> EdgeTest<'a> {
    let unit = FxHashSet::from_iter(unit.iter().copied());
    Box::new(move |_, transition| unit.contains(&transition))
}

fn enabled<'a>(space: &'a Space<'a>, unit: &[TransitionId]) -> StateTest<'a> {
    let unit = FxHashSet::from_iter(unit.iter().copied());
    Box::new(move |state| {
        space.edges(state).iter().any(|(transition, _)| unit.contains(transition))
    })
}

fn fires_or_is_disabled<'a>(space: &'a Space<'a>, unit: &[TransitionId]) -> EdgeTest<'a> {
    let fires = fires(unit);
    let enabled = enabled(space, unit);
    // The edges of a state are asked about together, and each look goes through all of them.
    let last = Cell::new(None);
    let is_disabled = move |state| {
        let known = last.get().filter(|&(known, _)| known == state);
        let disabled = known.map_or_else(|| !enabled(state), |(_, disabled)| disabled);
        last.set(Some((state, disabled)));
        disabled
    };
    Box::new(move |state, transition| fires(state, transition) || is_disabled(state))
}

/// Each unit recurs if a state that triggers it does.
fn recurring_if<'a>(
    units: &[Vec<TransitionId>],
    triggers: impl Fn(&[TransitionId]) -> Result<StateTest<'a>, Stop>,
) -> Result<Demand<'a>, Stop> {
    let mut demand = Demand::default();
    for unit in units {
        demand
            .obligations
            .push(Obligation { triggers: Some(triggers(unit)?), answers: fires(unit) });
    }
    Ok(demand)
}

fn exhausting(kinds: Kinds<'_>) -> Demand<'_> {
    Demand { exhausts: Some(kinds), ..Demand::default() }
}

fn action_of<'a>(actions: &Actions) -> Kinds<'a> {
    let members = |action: ActionId| actions[action].iter().map(move |&t| (t, action.index()));
    let owners: FxHashMap<_, _> = actions.ids().flat_map(members).collect();
    Box::new(move |transition| owners.get(&transition).copied())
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
        let earlier = frontier.iter().flat_map(|&state| &predecessors[state]).copied();
        frontier = earlier.filter(|&state| near.insert(state)).collect();
    }
    near
}

/// The edges that bear on one set of states or of actions.
struct SetEdges<'a> {
    /// Those of something in the set.
    inside: EdgeTest<'a>,
    /// Those of nothing outside it. A step of no action is among them.
    not_outside: EdgeTest<'a>,
    /// Those of each element.
    members: Vec<EdgeTest<'a>>,
}

impl<'a> SetEdges<'a> {
    fn demand(self, scope: Scope) -> Demand<'a> {
        let Self { inside, not_outside, members } = self;
        let loop_within = Some(not_outside);
        match scope {
            Scope::Once => Demand { stem_visits: Some(inside), ..Demand::default() },
            Scope::Always => Demand { loop_within, stem_too: true, ..Demand::default() },
            Scope::Recurs => Demand::recurring([inside]),
            Scope::Settles => Demand { loop_within, ..Demand::recurring([inside]) },
            Scope::Exactly => Demand { loop_within, ..Demand::recurring(members) },
            Scope::AllRecur => Demand::recurring(members),
        }
    }
}

fn on_states<'a>(space: &Space<'_>, set: &[State], scope: Scope) -> Demand<'a> {
    let find = |state| space.states().find(|&id| space.is(id, state));
    let found: Vec<Option<StateId>> = set.iter().map(find).collect();
    let leaves = |states: &[Option<StateId>]| -> EdgeTest<'a> {
        let states: FxHashSet<StateId> = states.iter().flatten().copied().collect();
        Box::new(move |state, _| states.contains(&state))
    };
    let members = found.chunks(1).map(leaves).collect();
    SetEdges { inside: leaves(&found), not_outside: leaves(&found), members }.demand(scope)
}

fn on_actions<'a>(fairness: &Fairness, set: &[ActionId], scope: Scope) -> Demand<'a> {
    let (inside, outside) = fairness.parted_by(set);
    let outside = fires(&outside);
    let not_outside = Box::new(move |state, transition| !outside(state, transition));
    let members = set.iter().map(|&action| fires(&fairness.actions[action])).collect();
    SetEdges { inside: fires(&inside), not_outside, members }.demand(scope)
}
