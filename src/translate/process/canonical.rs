//! Texts for terms that do not depend on spacing, comments, brackets or the spelling of `0`.

use std::mem::discriminant;

use crate::base::id::{Id, IdSet, IdVec, id_type};
use crate::model::{Action, ChannelId, Names, Processes, Renaming, Term, TermId};

id_type!(
    /// A term, apart from how it is written.
    pub(super) FormId
);

pub(super) struct Canonical<'a> {
    model: &'a Processes,
    /// The `P + Q` of `(P + Q) + R`, and likewise for `|`. Their operands count as their parent's.
    merged: IdSet<TermId>,
    /// For each term that is not merged.
    forms: IdVec<TermId, FormId>,
}

impl<'a> Canonical<'a> {
    /// Files that share their `known` forms give equal terms equal texts.
    pub(super) fn new(model: &'a Processes, known: &mut Names<FormId>) -> Self {
        let kind = |term: TermId| discriminant(&model.terms[term].0);
        let is_list =
            |&term: &TermId| matches!(model.terms[term].0, Term::Choice(_) | Term::Parallel(_));
        let merged = model.terms.ids().filter(is_list).flat_map(|list| {
            model.children(list).iter().copied().filter(move |&child| kind(child) == kind(list))
        });
        let merged = IdSet::of(model.terms.len(), merged);
        let forms = IdVec::filled(model.terms.len(), FormId::default());
        let mut this = Self { model, merged, forms };
        for term in model.terms.ids() {
            if !this.merged.contains(term) {
                this.forms[term] = known.intern(&this.text(term));
            }
        }
        this
    }

    /// Operands stand in it by their form, so that the texts of a long chain add up to no more than
    /// the chain.
    pub(super) fn text(&self, term: TermId) -> String {
        let model = self.model;
        let channel = |&channel: &ChannelId| self.action(Action::Plain(channel));
        let renaming =
            |Renaming { new, old }: &_| format!("{}/{}", self.action(*new), channel(old));
        let mut text = match model.terms[term].0 {
            Term::Nil => "0".into(),
            Term::Name(process) => format!("={}", &model.names[process]),
            Term::Prefix { .. } => format!(".{}", self.first_action(term)),
            Term::Choice(_) => "+".into(),
            Term::Parallel(_) => "|".into(),
            Term::Copies { count, .. } => format!("^{count}"),
            Term::Restrict { hidden, .. } => {
                format!("\\{}", set(model.restrictions[hidden].iter().map(channel)))
            }
            Term::Relabel { renamings, .. } => {
                format!("[{}", set(model.relabellings[renamings].iter().map(renaming)))
            }
        };
        let mut pending: Vec<TermId> = model.children(term).iter().rev().copied().collect();
        while let Some(operand) = pending.pop() {
            if self.merged.contains(operand) {
                pending.extend(model.children(operand).iter().rev());
            } else {
                text += &format!(" {}", self.forms[operand].index());
            }
        }
        text
    }

    /// The action of a prefix, and nothing for any other term.
    pub(super) fn first_action(&self, term: TermId) -> String {
        let Term::Prefix { action, .. } = self.model.terms[term].0 else { return String::new() };
        self.action(action)
    }

    fn action(&self, action: Action) -> String {
        match action {
            Action::Tau => "tau".into(),
            Action::Plain(channel) => self.model.channels[channel].into(),
            Action::Co(channel) => format!("'{}", &self.model.channels[channel]),
        }
    }
}

fn set(members: impl Iterator<Item = String>) -> String {
    let mut members = Vec::from_iter(members);
    members.sort_unstable();
    members.dedup();
    members.join(",")
}
