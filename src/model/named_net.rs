//! A Petri net with the names and spans of its file.

use super::Names;
use crate::base::id::{Id, IdVec};
use crate::base::node::{PlaceId, TransitionId};
use crate::base::text::code;
use crate::source::Span;
use crate::source::finding::Finding;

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

/// What an observer sees when a transition fires.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Label {
    /// The file gives no label, so that there is only the id.
    Id,
    /// Its title, or its id if that is the same. Several transitions may share it.
    Title,
    Silent,
}

/// A state in which a case counts as finished.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct FinalMarking {
    /// The places that are not empty. Entries for one place add up.
    pub(crate) tokens: Vec<(PlaceId, u64)>,
    pub(crate) span: Span,
    /// The first entry that names no place or has no count. Nothing may be concluded from a marking
    /// that has one, but the net is whole without it.
    pub(crate) unreadable: Option<Span>,
}

#[derive(Debug, Default)]
pub(crate) struct NamedNet {
    pub(crate) place_names: Names<PlaceId>,
    pub(crate) places: IdVec<PlaceId, NetNode>,
    pub(crate) tokens: IdVec<PlaceId, u64>,
    pub(crate) transition_names: Names<TransitionId>,
    pub(crate) transitions: IdVec<TransitionId, NetNode>,
    pub(crate) labels: IdVec<TransitionId, Label>,
    /// Arcs from a place to a transition.
    pub(crate) inputs: Vec<NetArc>,
    /// Arcs from a transition to a place.
    pub(crate) outputs: Vec<NetArc>,
    /// People know the nodes by their titles, and the ids are for programs.
    pub(crate) titles_are_names: bool,
    /// It was saved by a tool for workflow nets.
    pub(crate) is_from_workflow_tool: bool,
    /// Any one of these will do.
    pub(crate) final_markings: Vec<FinalMarking>,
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

    /// Adds to the initial marking, in which a file may list a place many times.
    pub(crate) fn add_tokens(
        &mut self,
        place: PlaceId,
        count: u64,
        span: Span,
    ) -> Result<(), Box<Finding>> {
        self.tokens[place] = self.tokens[place].checked_add(count).ok_or_else(|| {
            let message = format!("{} has too many tokens", code(&self.place_names[place]));
            Finding::limit(span, message).note(format!("the largest count is {}", u64::MAX))
        })?;
        Ok(())
    }

    /// The transition with this id, which is added if it is new.
    pub(crate) fn transition(&mut self, name: &str, span: Span) -> TransitionId {
        let transition = self.transition_names.intern(name);
        if transition.index() == self.transitions.len() {
            self.transitions.push(NetNode { span, title: None });
            self.labels.push(Label::Id);
        }
        transition
    }

    /// The action that a transition shows, unless it is silent.
    pub(crate) fn action(&self, transition: TransitionId) -> Option<&str> {
        let id = &self.transition_names[transition];
        match self.labels[transition] {
            Label::Id => Some(id),
            Label::Title => Some(self.transitions[transition].title.as_deref().unwrap_or(id)),
            Label::Silent => None,
        }
    }
}
