//! A system of process definitions, in BPP or CCS.

use super::Names;
use crate::id::{IdVec, Lists, id_type};
use crate::source::Span;

id_type!(
    /// The name of a process.
    pub(crate) ProcessId
);
id_type!(
    /// The name of an action, without the mark of a co-action.
    pub(crate) ChannelId
);
id_type!(
    /// A node of a term. A node has at most one parent, whose id is higher.
    pub(crate) TermId
);
id_type!(
    /// The operands of a choice or of a parallel composition.
    pub(crate) OperandsId
);
id_type!(
    /// The channels that a restriction hides.
    pub(crate) RestrictionId
);
id_type!(
    /// The renamings of one relabelling.
    pub(crate) RelabellingId
);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Action {
    #[default]
    Tau,
    /// `a`
    Plain(ChannelId),
    /// `'a`
    Co(ChannelId),
}

/// `new/old` in a relabelling. The co-action of `old` becomes that of `new`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Renaming {
    pub(crate) new: Action,
    pub(crate) old: ChannelId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Term {
    Nil,
    Name(ProcessId),
    /// The action is spelt at the very start of the term's span, and ends at `action_end`.
    Prefix {
        action: Action,
        action_end: u32,
        then: TermId,
    },
    Choice(OperandsId),
    Parallel(OperandsId),
    Copies {
        of: TermId,
        count: u64,
    },
    Restrict {
        inner: TermId,
        hidden: RestrictionId,
    },
    Relabel {
        inner: TermId,
        renamings: RelabellingId,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Definition {
    pub(crate) process: ProcessId,
    pub(crate) name_span: Span,
    pub(crate) body: TermId,
}

/// A reader fills the tables directly.
#[derive(Debug, Default)]
pub(crate) struct Processes {
    /// Whether `a` and `'a` shake hands, as they do in CCS and not in BPP.
    pub(crate) synchronises: bool,
    pub(crate) names: Names<ProcessId>,
    pub(crate) channels: Names<ChannelId>,
    /// A span holds the brackets of a term's operands, and not its own.
    pub(crate) terms: IdVec<TermId, (Term, Span)>,
    pub(crate) operands: Lists<OperandsId, TermId>,
    pub(crate) restrictions: IdVec<RestrictionId, Vec<ChannelId>>,
    pub(crate) relabellings: IdVec<RelabellingId, Vec<Renaming>>,
    /// In the order of the source. Of two for one name, the last one counts.
    pub(crate) definitions: Vec<Definition>,
    pub(crate) init: Option<TermId>,
}
