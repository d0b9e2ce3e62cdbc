//! Parikh images and reachability sets as semilinear sets, and whether one lies within another.

mod alignment;
mod automaton;
mod completion;
mod elimination;
mod inclusion;
mod periods;
mod rules;
mod saturation;
mod sets;

pub(crate) use inclusion::included;
use rustc_hash::FxHashMap;
pub(crate) use sets::{Linear, Vector};

use super::Context;
use super::search::{Extent, Marking, Space};
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::id::{IdSet, IdVec};
use crate::petri::goal::State;
use crate::petri::net::{Class, Net, PlaceId, Subnet, Traps, WeightedPlace};

/// A communication-free net with more has too many runs for anything else to be worth a turn.
const FEW_TRANSITIONS: usize = 16;

/// A net, seen as the set of its markings in which the variables are empty.
pub(crate) struct Image<'a> {
    pub(crate) net: &'a Net,
    /// Empty where all reachable markings count.
    pub(crate) variables: IdSet<PlaceId>,
    /// The coordinate of each place. No two of one net share one, and equal ones mean the same.
    pub(crate) axes: IdVec<PlaceId, usize>,
}

impl<'a> Image<'a> {
    pub(crate) fn sets(&self, context: &Context) -> Result<Vec<Linear>, Stop> {
        let eliminate = |context: &Context| elimination::solve(self, &context.budget);
        if !self.net.is(Class::CommunicationFree) {
            self.by_steps(context)
        } else if self.net.transition_count() > FEW_TRANSITIONS {
            eliminate(context)
        } else {
            // Elimination is quick or hopeless on so small a net, so the other has the larger share.
            let first =
                |context: &Context| eliminate(&context.portion(context.budget.steps_left() / 4));
            context.in_turns([&first, &|context| self.by_steps(context)])
        }
    }

    /// Lists the states if they are finitely many, and else the loops that add to them.
    fn by_steps(&self, context: &Context) -> Result<Vec<Linear>, Stop> {
        let mut space = Space::new(self.net);
        if Extent::of(&mut space, &context.budget)?.is_none() {
            let (budget, is_free) = (&context.budget, self.net.is(Class::CommunicationFree));
            // Sums suit heavy arcs, and the search suits many steps that come to the same.
            let sum = |budget: &Budget| completion::solve(self, budget);
            if is_free && let Some(sets) = budget.attempt(budget.steps_left() / 2, sum)? {
                return Ok(sets);
            } else if is_free || self.net.is(Class::ConflictFree) {
                return saturation::solve(self, budget);
            }
            let reason = "the net is unbounded, and neither communication-free nor conflict-free, \
                          so its states need not be semilinear";
            return Err(Stop::Beyond(reason.into()));
        }
        within_memory(space.len().saturating_mul(self.net.place_count() * 64))?;
        let marking = |state| self.net.places().map(|place| space.tokens(state, place)).collect();
        let markings = space.states().map(marking);
        Ok(markings.filter_map(|marking| self.member(&marking)).map(Linear::point).collect())
    }

    /// The variables that can never be emptied once they are marked.
    fn trap(&self) -> Vec<PlaceId> {
        Traps::new(self.net).split(&self.variables.iter().collect::<Vec<_>>()).trap
    }

    /// The transitions that a run to a member can use, given the [`Self::trap`].
    fn useful(&self, trap: &[PlaceId]) -> Subnet<'a> {
        Subnet::whole(self.net).avoiding(trap).firable()
    }

    fn vector(&self, arcs: &[WeightedPlace]) -> Vector {
        Vector::of_arcs(arcs, |place| self.axes[place])
    }

    /// The marking as a vector, if its variables are empty.
    fn member(&self, marking: &Marking) -> Option<Vector> {
        let marked = marking.iter().filter(|(_, tokens)| **tokens > 0);
        let counts = marked.map(|(place, &tokens)| {
            (!self.variables.contains(place)).then(|| (self.axes[place], tokens.into()))
        });
        counts.collect::<Option<Vec<_>>>().map(Vector::new)
    }

    /// The place of each coordinate.
    fn places(&self) -> FxHashMap<usize, PlaceId> {
        self.axes.iter().map(|(place, &axis)| (axis, place)).collect()
    }

    /// The marking with these counts, if the net has places for them.
    pub(crate) fn state(&self, vector: &Vector) -> Option<State> {
        let places = self.places();
        let counts = vector.iter().map(|(axis, count)| Some((*places.get(&axis)?, count.clone())));
        let mut state: State = counts.collect::<Option<_>>()?;
        state.sort_unstable();
        Some(state)
    }
}
