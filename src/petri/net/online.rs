//! Firability in a net that keeps growing.

use rustc_hash::FxHashSet;

use super::{PlaceId, TransitionId};
use crate::base::id::IdVec;

/// Keeps track of which transitions can ever fire while a net is being built.
///
/// This is the on-line structure of Alimonti, Feuerstein and Nanni, "Linear Time Algorithms for
/// Liveness and Boundedness in Conflict-free Petri Nets". Any sequence of additions takes time
/// linear in the net that results, and a query takes constant time. All arcs have weight 1.
///
/// ```
/// let mut net = cfpn::Firability::new();
/// let (ready, paid) = (net.add_place(), net.add_place());
/// let ship = net.add_transition(&[ready, paid]);
/// let pay = net.add_transition(&[]);
/// net.add_token(ready);
/// assert_eq!(net.can_fire(ship), Some(false));
/// net.add_output(pay, paid);
/// assert_eq!(net.can_fire(ship), Some(true));
/// ```
///
/// # Panics
///
/// A method may panic if it is given an id that came from elsewhere.
#[derive(Clone, Debug, Default)]
pub struct Firability {
    places: IdVec<PlaceId, Place>,
    transitions: IdVec<TransitionId, Transition>,
    /// Arcs from a shared place to a consumer that does not put the token back.
    conflicts: usize,
}

#[derive(Clone, Debug, Default)]
struct Place {
    markable: bool,
    consumers: Vec<TransitionId>,
}

#[derive(Clone, Debug, Default)]
struct Transition {
    unmarkable_inputs: usize,
    /// The inputs on which it puts nothing back.
    takes_for_good: FxHashSet<PlaceId>,
    outputs: Vec<PlaceId>,
}

impl Firability {
    /// A net with no places and no transitions.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an empty place.
    pub fn add_place(&mut self) -> PlaceId {
        self.places.push(Place::default())
    }

    /// Adds a transition with all of its inputs and no outputs. A repeated input counts once.
    pub fn add_transition(&mut self, inputs: &[PlaceId]) -> TransitionId {
        let transition = self.transitions.push(Transition::default());
        for &input in inputs {
            if !self.transitions[transition].takes_for_good.insert(input) {
                continue;
            }
            let place = &mut self.places[input];
            self.conflicts += match place.consumers[..] {
                [] => 0,
                [first] => 1 + usize::from(self.transitions[first].takes_for_good.contains(&input)),
                _ => 1,
            };
            place.consumers.push(transition);
            self.transitions[transition].unmarkable_inputs += usize::from(!place.markable);
        }
        transition
    }

    /// Adds an arc from a transition to a place.
    pub fn add_output(&mut self, transition: TransitionId, place: PlaceId) {
        let own = &mut self.transitions[transition];
        own.outputs.push(place);
        if own.takes_for_good.remove(&place) && self.places[place].consumers.len() > 1 {
            self.conflicts -= 1;
        }
        if own.unmarkable_inputs == 0 {
            self.add_token(place);
        }
    }

    /// Puts a token on a place.
    pub fn add_token(&mut self, place: PlaceId) {
        let mut pending = vec![place];
        while let Some(place) = pending.pop() {
            if std::mem::replace(&mut self.places[place].markable, true) {
                continue;
            }
            for &consumer in &self.places[place].consumers {
                let consumer = &mut self.transitions[consumer];
                consumer.unmarkable_inputs -= 1;
                if consumer.unmarkable_inputs == 0 {
                    pending.extend(&consumer.outputs);
                }
            }
        }
    }

    /// Whether every place has one consumer at most, or only consumers that put the token back.
    pub fn is_conflict_free(&self) -> bool {
        self.conflicts == 0
    }

    /// Whether some run fires the transition.
    ///
    /// While the net is not conflict-free, a transition may lose the tokens that it needs to
    /// another one. The answer is then `Some(false)` or `None`, for unknown.
    pub fn can_fire(&self, transition: TransitionId) -> Option<bool> {
        let reached = self.transitions[transition].unmarkable_inputs == 0;
        (!reached || self.is_conflict_free()).then_some(reached)
    }
}
