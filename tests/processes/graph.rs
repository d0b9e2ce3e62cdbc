//! The terms that a term leads to, and what questions mean on them.

use std::collections::{BTreeSet, HashMap};

use crate::term::{Action, System, Term};

/// The search ends at so many states, or at one with so many components.
const MOST_STATES: usize = 120;
const MOST_COMPONENTS: usize = 9;

/// States come nearest first. Only those that were expanded have edges.
pub(crate) struct Graph {
    pub(crate) states: Vec<Term>,
    pub(crate) distances: Vec<usize>,
    pub(crate) edges: Vec<Vec<(Action, usize)>>,
}

impl Graph {
    pub(crate) fn of(system: &System, start: &Term) -> Self {
        let start = system.tidied(start);
        let mut known = HashMap::from([(start.clone(), 0)]);
        let mut graph = Self { states: vec![start], distances: vec![0], edges: Vec::new() };
        while let Some(state) = graph.states.get(graph.edges.len()) {
            if graph.states.len() > MOST_STATES || state.components().len() > MOST_COMPONENTS {
                break;
            }
            let distance = graph.distances[graph.edges.len()] + 1;
            let edges = system.steps(state).into_iter().map(|(action, next)| {
                let index = known.entry(next).or_insert_with_key(|next| {
                    graph.states.push(next.clone());
                    graph.distances.push(distance);
                    graph.states.len() - 1
                });
                (action, *index)
            });
            graph.edges.push(edges.collect());
        }
        graph
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.edges.len() == self.states.len()
    }

    pub(crate) fn actions(&self) -> BTreeSet<Action> {
        self.edges.iter().flatten().map(|&(action, _)| action).collect()
    }

    /// The states that one or more steps lead to, none of which is `avoided`.
    fn after(&self, state: usize, avoided: Option<Action>) -> Vec<bool> {
        let (mut reached, mut open) = (vec![false; self.states.len()], vec![state]);
        while let Some(state) = open.pop() {
            for &(action, next) in self.edges.get(state).into_iter().flatten() {
                if Some(action) != avoided && !std::mem::replace(&mut reached[next], true) {
                    open.push(next);
                }
            }
        }
        reached
    }

    fn enables(&self, state: usize, actions: &[Action]) -> bool {
        self.edges[state].iter().any(|(action, _)| actions.contains(action))
    }

    /// With no `actions`, it is about all of them.
    pub(crate) fn has_deadlock(&self, actions: &[Action], stuck: bool) -> bool {
        (0..self.edges.len()).filter(|&at| !stuck || self.states[at] != Term::Nil).any(|at| {
            if actions.is_empty() { self.edges[at].is_empty() } else { !self.enables(at, actions) }
        })
    }

    pub(crate) fn has_livelock(&self, actions: &[Action]) -> bool {
        let all = 0..self.states.len();
        all.clone().filter(|&state| !self.enables(state, actions)).any(|state| {
            let after = self.after(state, None);
            all.clone().all(|later| !after[later] || !self.enables(later, actions))
        })
    }

    pub(crate) fn has_cycle(&self, avoided: Option<Action>) -> bool {
        (0..self.states.len()).any(|state| self.after(state, avoided)[state])
    }

    /// The highest level of liveness. Among finitely many states, 2 is the same as 3.
    pub(crate) fn level(&self, action: Action) -> u64 {
        let recurs = |(state, edges): (usize, &Vec<(Action, usize)>)| {
            edges.iter().any(|&(own, next)| own == action && self.after(next, None)[state])
        };
        if !self.actions().contains(&action) {
            0
        } else if !self.edges.iter().enumerate().any(recurs) {
            1
        } else if self.has_livelock(&[action]) {
            3
        } else if self.has_cycle(Some(action)) {
            4
        } else {
            5
        }
    }
}

/// Whether some run has just these actions, in any order.
pub(crate) fn can_fire(system: &System, actions: &[Action]) -> bool {
    let mut front = BTreeSet::from([(system.tidied(&system.init), actions.to_vec())]);
    for _ in actions {
        let mut next = BTreeSet::new();
        for (state, left) in &front {
            for (action, after) in system.steps(state) {
                let Some(at) = left.iter().position(|&own| own == action) else { continue };
                next.insert((after, [&left[..at], &left[at + 1..]].concat()));
            }
        }
        front = next;
    }
    !front.is_empty()
}
