//! What a file says, with spans: a grammar, a process system or a named net.
//! Knows nothing of formats or of analysis.

mod charset;
mod grammar;
mod grammar_builder;
mod named_net;
mod names;
mod process;

pub(crate) use charset::CharSet;
pub(crate) use grammar::*;
pub(crate) use grammar_builder::GrammarBuilder;
pub(crate) use named_net::*;
pub(crate) use names::Names;
pub(crate) use process::*;

#[derive(Debug)]
pub(crate) enum Model {
    Grammar(Box<Grammar>),
    Processes(Box<Processes>),
    Net(Box<NamedNet>),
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
