//! Nets that a program puts together, with no source file.

use std::path::Path;

use super::Document;
use crate::base::id::Id;
use crate::base::node::{PlaceId, TransitionId};
use crate::base::text::code;
use crate::model::{NamedNet, NetArc};
use crate::read::{Format, Input};
use crate::source::error::Error;
use crate::source::{Sources, Span};

/// Builds a place/transition net. Questions refer to its nodes by their names.
///
/// ```
/// use cfpn::{NetBuilder, Question, Verdict};
///
/// let mut net = NetBuilder::new();
/// let (server, worker) = (net.place("server", 1), net.place("worker", 0));
/// net.transition("request", &[(server, 1)], &[(server, 1), (worker, 1)]);
/// net.transition("reply", &[(worker, 1)], &[]);
/// let net = net.build()?;
/// assert_eq!(net.ask(&Question::all_live())?.verdict(), Verdict::Yes);
/// assert_eq!(net.ask(&Question::bounded(["worker"]))?.bound("worker").as_deref(), Some("unbounded"));
/// # Ok::<(), cfpn::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct NetBuilder {
    net: NamedNet,
    fault: Option<String>,
}

impl NetBuilder {
    /// A net with no places and no transitions.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a place that starts with so many tokens.
    pub fn place(&mut self, name: &str, tokens: u64) -> PlaceId {
        if self.net.place_names.find(name).is_some() {
            self.fault.get_or_insert_with(|| format!("two places are called {}", code(name)));
        }
        let place = self.net.place(name, Span::default());
        self.net.tokens[place] = tokens;
        place
    }

    /// Adds a transition. Each input and output is a place with the weight of its arc.
    pub fn transition(
        &mut self,
        name: &str,
        inputs: &[(PlaceId, u64)],
        outputs: &[(PlaceId, u64)],
    ) -> TransitionId {
        if self.net.transition_names.find(name).is_some() {
            self.fault.get_or_insert_with(|| format!("two transitions are called {}", code(name)));
        }
        if inputs.iter().chain(outputs).any(|(place, _)| place.index() >= self.net.places.len()) {
            self.fault.get_or_insert_with(|| format!("{} has a place of another net", code(name)));
        }
        let transition = self.net.transition(name, Span::default());
        let arc = |&(place, weight): &(PlaceId, u64)| NetArc { transition, place, weight };
        self.net.inputs.extend(inputs.iter().map(arc));
        self.net.outputs.extend(outputs.iter().map(arc));
        transition
    }

    /// The net, as a document to ask questions about.
    ///
    /// # Errors
    ///
    /// If two places or two transitions share a name, or an arc has a place that this builder lacks.
    pub fn build(self) -> Result<Document, Error> {
        if let Some(fault) = self.fault {
            return Err(Error::new(fault));
        }
        // Every span is at the start of this empty file.
        let mut sources = Sources::default();
        sources.add(Path::new("net"), Vec::new()).map_err(|error| Error::new(error.to_string()))?;
        Ok(Document::new(Input {
            engine_name: None,
            sources: sources.into(),
            format: Format::Pnml,
            model: self.net.into(),
            findings: Vec::new(),
            guesses: Vec::new(),
            directives: Vec::new(),
            script: None,
            start: Vec::new(),
            options: Default::default(),
        }))
    }
}
