//! What a file says, with spans: a grammar, a process system or a named net.
//! Knows nothing of formats or of analysis.

mod construct;
mod grammar;
mod named_net;
mod names;
mod process;
mod property;
mod relation;

pub(crate) use crate::base::charset::CharSet;
pub(crate) use construct::Construct;
pub(crate) use grammar::*;
pub(crate) use named_net::*;
pub(crate) use names::Names;
pub(crate) use process::*;
pub(crate) use property::*;
pub use relation::Relation;

#[derive(Debug)]
pub(crate) enum Model {
    Grammar(Box<Grammar>),
    Processes(Box<Processes>),
    Net(Box<NamedNet>),
}

impl Model {
    /// The offsets at which the rules, definitions or nodes are named, in order.
    pub(crate) fn item_starts(&self) -> Vec<u32> {
        let mut starts: Vec<u32> = match self {
            Self::Grammar(grammar) => {
                grammar.written_rules().map(|rule| rule.name_span.start).collect()
            }
            Self::Processes(model) => {
                model.definitions.iter().map(|definition| definition.name_span.start).collect()
            }
            Self::Net(net) => net
                .places
                .values()
                .iter()
                .chain(net.transitions.values())
                .map(|node| node.span.start)
                .collect(),
        };
        starts.sort_unstable();
        starts
    }

    /// What the model should have and has none of.
    pub(crate) fn lacks(&self) -> Option<&'static str> {
        match self {
            Self::Grammar(grammar) => {
                let only_start = matches!(grammar.start, Start::Together(_));
                (grammar.rules.is_empty() && !only_start).then_some("rules")
            }
            Self::Processes(model) => {
                (model.definitions.is_empty() && model.init.is_none()).then_some("processes")
            }
            Self::Net(net) => (net.places.is_empty() && net.transitions.is_empty())
                .then_some("places or transitions"),
        }
    }
}

impl From<Grammar> for Model {
    fn from(grammar: Grammar) -> Self {
        Self::Grammar(Box::new(grammar))
    }
}

impl From<Processes> for Model {
    fn from(processes: Processes) -> Self {
        Self::Processes(Box::new(processes))
    }
}

impl From<NamedNet> for Model {
    fn from(net: NamedNet) -> Self {
        Self::Net(Box::new(net))
    }
}
