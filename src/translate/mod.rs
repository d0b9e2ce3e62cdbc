//! From a model to its canonical net, and the way back from each place and transition.
//! Knows nothing of algorithms.

mod assumptions;
mod atoms;
pub(crate) mod comparison;
pub(crate) mod grammar;
mod labelled;
mod name;
mod named_net;
pub(crate) mod process;
mod start;
mod terminals;
pub(crate) mod text;
mod workflow;

use std::borrow::Cow;

use assumptions::Assumption;
pub(crate) use atoms::atoms;
pub(crate) use grammar::GrammarMap;
pub(crate) use labelled::Labels;
pub(crate) use name::Name;
pub(crate) use named_net::NetMap;
pub(crate) use process::ProcessMap;
pub(crate) use terminals::Matching;
pub(crate) use workflow::{NoWorkflow, Workflow};

use crate::base::id::IdVec;
use crate::petri::net::{ActionId, Actions, Net, PlaceId, TransitionId, WeightedPlace};
use crate::read::Input;
use crate::source::Span;
use crate::source::finding::Finding;

/// What the source calls the parts of a net, and where it has them.
pub(crate) trait Naming {
    fn place_name(&self, place: PlaceId) -> Cow<'_, str>;
    /// The name for people, with quotes where it would not read as one.
    fn place_label(&self, place: PlaceId) -> Cow<'_, str> {
        self.place_name(place)
    }
    /// The label where it stands alone, and so needs no quotes to hold its words together.
    fn place_title(&self, place: PlaceId) -> Cow<'_, str> {
        self.place_label(place)
    }
    fn place_span(&self, place: PlaceId) -> Span;
    /// Whether the user can know of this place. The others are named by their source expression.
    fn is_listed(&self, place: PlaceId) -> bool;
    fn step_name(&self, net: &Net, transition: TransitionId) -> Cow<'_, str>;
    fn step_span(&self, net: &Net, transition: TransitionId) -> Span;
    /// The actions that a question is about unless it names some.
    fn actions(&self, net: &Net) -> ActionTable<'_>;
    /// The tokens that a name stands for in a state.
    fn find_places(&self, name: &Name) -> Result<Vec<WeightedPlace>, String>;
    fn find_action(&self, net: &Net, name: &Name) -> Result<Vec<TransitionId>, String>;
}

#[derive(Default)]
pub(crate) struct ActionTable<'a> {
    pub(crate) transitions: Actions,
    pub(crate) names: IdVec<ActionId, (Cow<'a, str>, Span)>,
}

impl<'a> ActionTable<'a> {
    pub(crate) fn push(
        &mut self,
        name: impl Into<Cow<'a, str>>,
        span: Span,
        transitions: impl IntoIterator<Item = TransitionId>,
    ) {
        self.transitions.push(transitions);
        self.names.push((name.into(), span));
    }
}

#[expect(clippy::large_enum_variant, reason = "a question has only one")]
pub(crate) enum SourceMap<'a> {
    Grammar(GrammarMap<'a>),
    Process(ProcessMap<'a>),
    Net(NetMap<'a>),
}

/// A net, with the way back to its source.
pub(crate) struct System<'a> {
    pub(crate) input: &'a Input,
    pub(crate) net: Net,
    /// The net without its last transitions, which are handshakes that nothing forces. Each does
    /// what two other steps do, so this has the same states, and may be communication-free.
    pub(crate) core: Option<Net>,
    pub(crate) map: SourceMap<'a>,
    guessed_start: Option<Assumption<'a>>,
}

impl System<'_> {
    pub(crate) fn naming(&self) -> &dyn Naming {
        match &self.map {
            SourceMap::Grammar(map) => map,
            SourceMap::Process(map) => map,
            SourceMap::Net(map) => map,
        }
    }

    /// The places that a sentence leaves empty, in order, if the input is a grammar.
    pub(crate) fn variables(&self) -> Option<Vec<PlaceId>> {
        let net = &self.net;
        match &self.map {
            SourceMap::Grammar(map) => Some(map.variables()),
            SourceMap::Net(_) if self.input.engine().commutative => {
                Some(net.places().filter(|&place| !net.consumers(place).is_empty()).collect())
            }
            SourceMap::Net(_) | SourceMap::Process(_) => None,
        }
    }

    /// The simplest net that has all the states.
    pub(crate) fn state_net(&self) -> &Net {
        self.core.as_ref().unwrap_or(&self.net)
    }

    /// A transition in a few words of the source.
    pub(crate) fn step_title(&self, transition: TransitionId) -> String {
        let name = || self.naming().step_name(&self.net, transition).into_owned();
        match &self.map {
            SourceMap::Grammar(map) => map.alternative_text(&self.net, transition),
            SourceMap::Process(map) => {
                map.handshake(transition).map_or_else(name, |channel| format!("tau({channel})"))
            }
            SourceMap::Net(map) if !map.model.titles_are_names => {
                map.model.transitions[transition].title.as_deref().map_or_else(name, str::to_owned)
            }
            SourceMap::Net(map) => map.step_label(transition).into(),
        }
    }

    /// The channel on which a step is a handshake.
    pub(crate) fn channel(&self, transition: TransitionId) -> Option<Cow<'_, str>> {
        let SourceMap::Process(map) = &self.map else { return None };
        map.handshake(transition)
    }

    /// Where the source names the action of a transition.
    pub(crate) fn action_span(&self, transition: TransitionId) -> Span {
        match &self.map {
            SourceMap::Grammar(map) => map.place_span(self.net.input(transition)),
            _ => self.naming().step_span(&self.net, transition),
        }
    }

    pub(crate) fn actions(&self) -> ActionTable<'_> {
        self.naming().actions(&self.net)
    }
}

fn too_many_tokens(span: Span) -> Box<Finding> {
    Finding::limit(span, format!("the counts here add up to more than {}", u64::MAX)).into()
}
