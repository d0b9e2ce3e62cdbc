//! Nets as dense tables, with the firing rule and nothing cleverer.

use std::fmt;

use cfpn::{Document, NetBuilder};

pub(crate) type State = Vec<u64>;

pub(crate) fn covers(larger: &[u64], smaller: &[u64]) -> bool {
    larger.iter().zip(smaller).all(|(large, small)| large >= small)
}

#[derive(Clone, PartialEq)]
pub(crate) struct Transition {
    pub(crate) takes: State,
    pub(crate) gives: State,
}

/// Place 3 is called `p3`, and transition 3 `t3`.
#[derive(Clone, PartialEq)]
pub(crate) struct Net {
    pub(crate) start: State,
    pub(crate) transitions: Vec<Transition>,
}

impl Net {
    pub(crate) fn place_count(&self) -> usize {
        self.start.len()
    }

    pub(crate) fn all_transitions(&self) -> Vec<usize> {
        (0..self.transitions.len()).collect()
    }

    pub(crate) fn enables(&self, state: &[u64], transition: usize) -> bool {
        covers(state, &self.transitions[transition].takes)
    }

    pub(crate) fn fire(&self, state: &[u64], transition: usize) -> Option<State> {
        let Transition { takes, gives } = &self.transitions[transition];
        covers(state, takes)
            .then(|| (0..state.len()).map(|p| state[p] - takes[p] + gives[p]).collect())
    }

    pub(crate) fn successors(&self, state: &[u64]) -> Vec<(usize, State)> {
        (0..self.transitions.len()).filter_map(|t| Some((t, self.fire(state, t)?))).collect()
    }

    pub(crate) fn is_communication_free(&self) -> bool {
        self.transitions.iter().all(|transition| transition.takes.iter().sum::<u64>() == 1)
    }

    pub(crate) fn is_conflict_free(&self) -> bool {
        self.in_each_conflict(|one, _, place| one.gives[place] > 0)
    }

    pub(crate) fn is_free_choice(&self) -> bool {
        self.in_each_conflict(|one, _, _| one.takes.iter().sum::<u64>() == 1)
    }

    pub(crate) fn is_extended_free_choice(&self) -> bool {
        self.in_each_conflict(|one, other, _| one.takes == other.takes)
    }

    /// Whether all weights are 1, and a condition holds wherever two transitions share an input.
    fn in_each_conflict(&self, holds: impl Fn(&Transition, &Transition, usize) -> bool) -> bool {
        self.transitions.iter().all(|one| {
            let mut others = self.transitions.iter().filter(|other| !std::ptr::eq(one, *other));
            let agrees = |other: &Transition| {
                (0..self.place_count())
                    .all(|p| one.takes[p] == 0 || other.takes[p] == 0 || holds(one, other, p))
            };
            one.takes.iter().chain(&one.gives).all(|&weight| weight <= 1) && others.all(agrees)
        })
    }

    /// Only a cycle allows a path through more transitions than the net has.
    pub(crate) fn is_acyclic(&self) -> bool {
        let feeds = |one: &Transition, other: &Transition| {
            one.gives.iter().zip(&other.takes).any(|(&gives, &takes)| gives > 0 && takes > 0)
        };
        let mut ends: Vec<&Transition> = self.transitions.iter().collect();
        for _ in 0..self.transitions.len() {
            let follows = |next: &&Transition| ends.iter().any(|end| feeds(end, next));
            ends = self.transitions.iter().filter(follows).collect();
        }
        ends.is_empty()
    }

    pub(crate) fn document(&self) -> Document {
        let mut builder = NetBuilder::new();
        let places: Vec<_> = self
            .start
            .iter()
            .enumerate()
            .map(|(p, &n)| builder.place(&format!("p{p}"), n))
            .collect();
        let arcs = |weights: &State| -> Vec<_> {
            places.iter().copied().zip(weights.iter().copied()).filter(|arc| arc.1 > 0).collect()
        };
        for (t, Transition { takes, gives }) in self.transitions.iter().enumerate() {
            builder.transition(&format!("t{t}"), &arcs(takes), &arcs(gives));
        }
        builder.build().unwrap()
    }
}

/// The net in the syntax of TINA, so that a failing case can be pasted into a file.
impl fmt::Display for Net {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let arcs = |weights: &State| -> String {
            let arcs = weights.iter().enumerate().filter(|arc| *arc.1 > 0);
            arcs.map(|(p, weight)| format!(" p{p}*{weight}")).collect()
        };
        for (p, tokens) in self.start.iter().enumerate() {
            writeln!(f, "pl p{p} ({tokens})")?;
        }
        for (t, Transition { takes, gives }) in self.transitions.iter().enumerate() {
            writeln!(f, "tr t{t}{} ->{}", arcs(takes), arcs(gives))?;
        }
        Ok(())
    }
}
