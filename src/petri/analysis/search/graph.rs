//! Cycles and components of a state graph, which may be explored only in part.

use super::space::Space;
use super::store::StateId;
use crate::base::budget::{Budget, Stop};
use crate::base::graph::{ComponentId, Components, closure, shortest_path};
use crate::base::id::{IdSet, IdVec, Lists};
use crate::petri::goal::Part;
use crate::petri::net::{ActionId, Actions, TransitionId, steps_of};

/// An edge: its source, its transition and its target.
pub(in crate::petri::analysis) type Edge = (StateId, TransitionId, StateId);

/// A lasso whose loop uses only transitions that `keep`. It stops at the first cycle, and when the
/// budget runs out, which petgraph's tests for cycles cannot.
pub(in crate::petri::analysis) fn find_cycle(
    space: &Space<'_>,
    keep: impl Fn(TransitionId) -> bool,
    budget: &Budget,
) -> Result<Option<[Part; 2]>, Stop> {
    let mut seen = IdSet::none(space.len());
    let mut on_path = IdSet::none(space.len());
    for root in space.states() {
        if !seen.insert(root) {
            continue;
        }
        on_path.insert(root);
        let mut path = vec![(root, space.edges(root).iter())];
        while let Some((state, edges)) = path.last_mut() {
            budget.spend(2)?;
            match edges.find(|(transition, _)| keep(*transition)) {
                Some(&(_, knot)) if on_path.contains(knot) => {
                    return Ok(shortest_cycle(space, knot, keep));
                }
                Some(&(_, next)) if seen.insert(next) => {
                    on_path.insert(next);
                    path.push((next, space.edges(next).iter()));
                }
                Some(_) => {}
                None => {
                    on_path.remove(*state);
                    path.pop();
                }
            }
        }
    }
    Ok(None)
}

/// A lasso whose loop has none of these transitions.
pub(in crate::petri::analysis) fn cycle_avoiding(
    space: &Space<'_>,
    avoided: &[TransitionId],
    budget: &Budget,
) -> Result<Option<[Part; 2]>, Stop> {
    let avoided = space.net.transition_set(avoided.iter().copied());
    find_cycle(space, |transition| !avoided.contains(transition), budget)
}

fn shortest_cycle(
    space: &Space<'_>,
    knot: StateId,
    keep: impl Fn(TransitionId) -> bool,
) -> Option<[Part; 2]> {
    // The search starts from `None`, a copy of the knot that is not the goal.
    let edges = |state: Option<StateId>| {
        let kept =
            space.edges(state.unwrap_or(knot)).iter().filter(|(transition, _)| keep(*transition));
        kept.map(|&(transition, next)| (transition, Some(next)))
    };
    let (_, cycle) = shortest_path([None], edges, |state| state == Some(knot))?;
    Some([space.run_part(knot), Part::Loop(steps_of(cycle))])
}

pub(super) fn predecessors(space: &Space<'_>) -> Lists<StateId, StateId> {
    let edges = |state| space.edges(state).iter().map(move |&(_, next)| (next, state));
    Lists::grouped(space.len(), space.states().flat_map(edges))
}

/// The states that lead to `targets`, themselves included.
pub(in crate::petri::analysis) fn leading_to(
    space: &Space<'_>,
    targets: impl Iterator<Item = StateId>,
) -> IdSet<StateId> {
    let predecessors = predecessors(space);
    closure(space.len(), targets, |state| predecessors[state].iter().copied())
}

pub(super) fn components(space: &Space<'_>, budget: &Budget) -> Result<Components<StateId>, Stop> {
    budget.spend(space.edge_count())?;
    let edges = |state| space.edges(state).iter().map(move |&(_, next)| (state, next));
    Ok(Components::new(space.len(), space.states().flat_map(edges)))
}

/// What the components of the graph say about each action.
pub(in crate::petri::analysis) struct Recurrence {
    pub(in crate::petri::analysis) occurs: IdSet<ActionId>,
    /// An edge of the action that lies on a cycle.
    pub(in crate::petri::analysis) on_cycle: IdVec<ActionId, Option<Edge>>,
    /// The nearest state of a component that cannot be left, and in which the action is missing.
    pub(in crate::petri::analysis) lost_at: IdVec<ActionId, Option<StateId>>,
}

impl Recurrence {
    pub(in crate::petri::analysis) fn new(
        space: &Space<'_>,
        actions: &Actions,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let components = components(space, budget)?;
        let members =
            actions.ids().flat_map(|action| actions[action].iter().map(move |&t| (t, action)));
        let actions_of = Lists::grouped(space.net.transition_count(), members);
        let mut this = Self {
            occurs: IdSet::none(actions.len()),
            on_cycle: IdVec::filled(actions.len(), None),
            lost_at: IdVec::filled(actions.len(), None),
        };
        let mut can_leave: IdSet<ComponentId> = IdSet::none(components.members.len());
        for state in space.states() {
            let mut leaves = !space.is_expanded(state);
            for &(transition, next) in space.edges(state) {
                let stays = components.together(state, next);
                leaves |= !stays;
                for &action in &actions_of[transition] {
                    this.occurs.insert(action);
                    this.on_cycle[action] =
                        this.on_cycle[action].or(stays.then_some((state, transition, next)));
                }
            }
            if leaves {
                can_leave.insert(components.of[state]);
            }
        }
        // States come nearest first, so each bottom component is met at its nearest state.
        let mut kept: Vec<ActionId> = actions.ids().collect();
        for state in space.states().filter(|&state| can_leave.insert(components.of[state])) {
            budget.spend(kept.len() + actions.len() / 64)?;
            let members = &components.members[components.of[state]];
            let edges = members.iter().flat_map(|&member| space.edges(member));
            let inside =
                IdSet::of(actions.len(), edges.flat_map(|&(t, _)| actions_of[t].iter().copied()));
            for action in kept.extract_if(.., |action| !inside.contains(*action)) {
                this.lost_at[action] = Some(state);
            }
        }
        Ok(this)
    }
}

/// A shortest cycle that starts with an edge, which must lie on one.
pub(super) fn cycle_through(space: &Space<'_>, (source, transition, target): Edge) -> Part {
    let edges = |state| space.edges(state).iter().copied();
    let back = shortest_path([target], edges, |state| state == source);
    Part::Loop(steps_of(
        [transition].into_iter().chain(back.into_iter().flat_map(|(_, path)| path)),
    ))
}

/// A lasso round an edge that lies on a cycle.
pub(in crate::petri::analysis) fn lasso_through(space: &Space<'_>, edge: Edge) -> [Part; 2] {
    [space.run_part(edge.0), cycle_through(space, edge)]
}
