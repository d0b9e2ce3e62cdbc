//! A system of process definitions, in BPP or CCS.

use super::{Binding, Names, Property};
use crate::base::graph::closure;
use crate::base::id::{IdSet, IdVec, Lists, id_type};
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

impl Action {
    pub(crate) fn channel(self) -> Option<ChannelId> {
        match self {
            Self::Tau => None,
            Self::Plain(channel) | Self::Co(channel) => Some(channel),
        }
    }

    /// The action that this one shakes hands with.
    pub(crate) fn co(self) -> Self {
        match self {
            Self::Tau => Self::Tau,
            Self::Plain(channel) => Self::Co(channel),
            Self::Co(channel) => Self::Plain(channel),
        }
    }
}

/// `new/old` in a relabelling. The co-action of `old` becomes that of `new`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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

impl Term {
    pub(crate) fn name(self) -> Option<ProcessId> {
        if let Self::Name(process) = self { Some(process) } else { None }
    }

    /// Whether it is one component, where other terms stand for any number.
    pub(crate) fn is_sequential(self) -> bool {
        matches!(self, Self::Prefix { .. } | Self::Choice(_))
    }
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
    pub(crate) properties: Vec<Property>,
    /// The paths, as they are written, of the files that a script asks for with `input`.
    pub(crate) inputs: Vec<Span>,
    /// In the order of the source.
    pub(crate) bindings: Vec<Binding>,
}

impl Processes {
    /// Numbers the names in the order of their definitions. A reader does this last.
    pub(crate) fn renumber(&mut self) {
        let defined = self.definitions.iter().map(|definition| definition.process);
        let new = self.names.move_to_front(defined);
        for definition in &mut self.definitions {
            definition.process = new[definition.process];
        }
        for (term, _) in self.terms.values_mut() {
            if let Term::Name(process) = term {
                *process = new[*process];
            }
        }
    }

    /// Whether there is no restriction and no relabelling.
    pub(crate) fn is_plain(&self) -> bool {
        self.restrictions.is_empty() && self.relabellings.is_empty()
    }

    /// The definition that counts for each name.
    pub(crate) fn current_definitions(&self) -> IdVec<ProcessId, Option<Definition>> {
        let mut current = IdVec::filled(self.names.len(), None);
        for &definition in &self.definitions {
            current[definition.process] = Some(definition);
        }
        current
    }

    /// The names that these lead to, or with none those that `init` does.
    pub(crate) fn reachable_from(&self, start: &[ProcessId]) -> IdSet<ProcessId> {
        let definitions = self.current_definitions();
        let uses = |term: Option<TermId>| {
            term.into_iter().flat_map(|term| self.names_in(term, true)).map(|(process, _)| process)
        };
        let sources = start.iter().copied().chain(uses(self.init.filter(|_| start.is_empty())));
        closure(self.names.len(), sources, |process| {
            uses(definitions[process].map(|definition| definition.body))
        })
    }

    /// The terms right under `term`.
    pub(crate) fn children(&self, term: TermId) -> &[TermId] {
        match &self.terms[term].0 {
            Term::Nil | Term::Name(_) => &[],
            Term::Choice(operands) | Term::Parallel(operands) => &self.operands[*operands],
            Term::Prefix { then: inner, .. }
            | Term::Copies { of: inner, .. }
            | Term::Restrict { inner, .. }
            | Term::Relabel { inner, .. } => std::slice::from_ref(inner),
        }
    }

    /// A term and those within it, in the order of the source, entering only the terms that `opens`.
    fn within(&self, root: TermId, opens: impl Fn(&Term) -> bool) -> impl Iterator<Item = TermId> {
        // The root is kept off the stack, so that a leaf allocates nothing.
        let mut root = Some(root);
        let mut stack = Vec::new();
        std::iter::from_fn(move || {
            let term = root.take().or_else(|| stack.pop())?;
            if opens(&self.terms[term].0) {
                stack.extend(self.children(term).iter().rev());
            }
            Some(term)
        })
    }

    /// A term and those within it, with or without what is `guarded` by a prefix.
    pub(crate) fn walk(&self, root: TermId, guarded: bool) -> impl Iterator<Item = TermId> {
        self.within(root, move |term| guarded || !matches!(term, Term::Prefix { .. }))
    }

    /// The uses of names that [`Self::walk`] comes to.
    pub(crate) fn names_in(
        &self,
        root: TermId,
        guarded: bool,
    ) -> impl Iterator<Item = (ProcessId, TermId)> {
        self.walk(root, guarded).filter_map(|term| Some((self.terms[term].0.name()?, term)))
    }

    /// The operands of a choice and of the choices among them, or else the term itself.
    pub(crate) fn summands(&self, root: TermId) -> impl Iterator<Item = TermId> {
        let is_choice = |term: &Term| matches!(term, Term::Choice(_));
        self.within(root, is_choice).filter(move |&term| !is_choice(&self.terms[term].0))
    }

    /// The action of a prefix, or else the whole term.
    pub(crate) fn action_span(&self, term: TermId) -> Span {
        match self.terms[term] {
            (Term::Prefix { action_end, .. }, span) => Span { end: action_end, ..span },
            (_, span) => span,
        }
    }
}
