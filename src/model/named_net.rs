//! A Petri net with the names and spans of its file.

use super::Names;
use crate::base::id::{Id, IdVec};
use crate::base::node::{PlaceId, TransitionId};
use crate::source::Span;

/// What a file says of a place or a transition, beside its id.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct NetNode {
    /// Where it is declared, or else first used.
    pub(crate) span: Span,
    /// A name for display, which need not be unique.
    pub(crate) title: Option<Box<str>>,
}

/// One arc. Arcs with the same ends add up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NetArc {
    pub(crate) transition: TransitionId,
    pub(crate) place: PlaceId,
    pub(crate) weight: u64,
}

#[derive(Debug, Default)]
pub(crate) struct NamedNet {
    pub(crate) place_names: Names<PlaceId>,
    pub(crate) places: IdVec<PlaceId, NetNode>,
    pub(crate) tokens: IdVec<PlaceId, u64>,
    pub(crate) transition_names: Names<TransitionId>,
    pub(crate) transitions: IdVec<TransitionId, NetNode>,
    /// Arcs from a place to a transition.
    pub(crate) inputs: Vec<NetArc>,
    /// Arcs from a transition to a place.
    pub(crate) outputs: Vec<NetArc>,
}

impl NamedNet {
    /// The place with this id, which is added, empty, if it is new.
    pub(crate) fn place(&mut self, name: &str, span: Span) -> PlaceId {
        let place = self.place_names.intern(name);
        if place.index() == self.places.len() {
            self.places.push(NetNode { span, title: None });
            self.tokens.push(0);
        }
        place
    }

    /// The transition with this id, which is added if it is new.
    pub(crate) fn transition(&mut self, name: &str, span: Span) -> TransitionId {
        let transition = self.transition_names.intern(name);
        if transition.index() == self.transitions.len() {
            self.transitions.push(NetNode { span, title: None });
        }
        transition
    }
}
