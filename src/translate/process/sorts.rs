//! The actions that each term can ever show, and the uses of restriction and relabelling that
//! no finite net models.

use std::rc::Rc;

use fixedbitset::FixedBitSet;

use crate::finding::Finding;
use crate::graph::{ComponentId, Components};
use crate::id::{IdSet, IdVec};
use crate::limits;
use crate::model::{Action, ChannelId, Definition, ProcessId, Processes, Renaming, Term, TermId};
use crate::text::code;

pub(super) struct Sorts {
    /// Of the graph in which a term leads to its operands, and a name to its body.
    components: Components<TermId>,
    /// For each channel that is hidden or renamed somewhere, its bit. Its co-action has the next.
    bits: IdVec<ChannelId, Option<usize>>,
    /// Within a recursion, this may be more than the term can show.
    shown: IdVec<ComponentId, Rc<FixedBitSet>>,
    hides: IdSet<ComponentId>,
    forks: IdSet<ComponentId>,
}

impl Sorts {
    pub(super) fn new(
        model: &Processes,
        definitions: &IdVec<ProcessId, Option<Definition>>,
    ) -> Result<Self, Vec<Finding>> {
        let next = |term: TermId| {
            let body = if let Term::Name(process) = model.terms[term].0 {
                definitions[process]
            } else {
                None
            };
            model.children(term).iter().copied().chain(body.map(|definition| definition.body))
        };
        let edges = model.terms.ids().flat_map(|term| next(term).map(move |next| (term, next)));
        let components = Components::new(model.terms.len(), edges);
        let (bits, width) = assign_bits(model);
        let count = components.members.len();
        let shown = IdVec::filled(count, Rc::new(FixedBitSet::with_capacity(width)));
        let mut this =
            Self { components, bits, shown, hides: IdSet::none(count), forks: IdSet::none(count) };
        let (mut faults, mut bytes) = (Vec::new(), 0);
        for component in this.components.members.ids().rev() {
            let members = this.components.members[component].to_vec();
            let mut shown = FixedBitSet::with_capacity(width);
            let mut same_as = None;
            for &term in &members {
                for below in next(term).map(|next| this.components.of[next]) {
                    shown.union_with(&this.shown[below]);
                    same_as = Some(below);
                    [&mut this.hides, &mut this.forks]
                        .into_iter()
                        .filter(|set| set.contains(below))
                        .for_each(|set| _ = set.insert(component));
                }
                match model.terms[term].0 {
                    Term::Prefix { action, .. } => shown.extend(this.bit(action)),
                    Term::Parallel(_) => _ = this.forks.insert(component),
                    Term::Restrict { .. } => _ = this.hides.insert(component),
                    _ => {}
                }
            }
            this.apply_operators(model, &members, &mut shown);
            this.shown[component] = match same_as.filter(|&below| *this.shown[below] == shown) {
                Some(below) => this.shown[below].clone(),
                None => {
                    bytes += width / 8;
                    Rc::new(shown)
                }
            };
            if bytes > limits::SEARCH_BYTES / 4 {
                return Err(vec![Finding::limit(
                    model.terms[members[0]].1,
                    "too many channels are hidden or renamed",
                )]);
            }
            faults.extend(
                members.iter().find_map(|&term| this.fault(model, term, members.len() > 1)),
            );
        }
        if faults.is_empty() { Ok(this) } else { Err(faults) }
    }

    fn bit(&self, action: Action) -> Option<usize> {
        Some(self.bits[action.channel()?]? + usize::from(matches!(action, Action::Co(_))))
    }

    /// Turns what the operands show into what the terms do.
    fn apply_operators(&self, model: &Processes, members: &[TermId], shown: &mut FixedBitSet) {
        let both = |channel| [Action::Plain(channel), Action::Co(channel)];
        for &term in members {
            match model.terms[term].0 {
                Term::Restrict { hidden, .. } if members.len() == 1 => {
                    let actions =
                        model.restrictions[hidden].iter().flat_map(|&channel| both(channel));
                    actions.filter_map(|action| self.bit(action)).for_each(|bit| shown.remove(bit));
                }
                Term::Relabel { renamings, .. } => {
                    let renamings = &model.relabellings[renamings];
                    let old = renamings
                        .iter()
                        .flat_map(|renaming| both(renaming.old))
                        .filter_map(|old| Some((old, self.bit(old)?)));
                    let old: Vec<_> =
                        old.filter(|&(_, bit)| members.len() > 1 || shown.contains(bit)).collect();
                    old.iter()
                        .filter(|_| members.len() == 1)
                        .for_each(|&(_, bit)| shown.remove(bit));
                    shown.extend(
                        old.iter().filter_map(|&(old, _)| self.bit(old.renamed(renamings))),
                    );
                }
                _ => {}
            }
        }
    }

    /// Whether the term may show this channel, if it is hidden or renamed anywhere.
    pub(super) fn mentions(&self, term: TermId, channel: ChannelId) -> bool {
        self.shows(term, Action::Plain(channel)) || self.shows(term, Action::Co(channel))
    }

    fn shows(&self, term: TermId, action: Action) -> bool {
        self.bit(action).is_some_and(|bit| self.shown[self.components.of[term]].contains(bit))
    }

    /// Whether the term can come to a restriction, so that each copy of it needs channels of its own.
    pub(super) fn hides(&self, term: TermId) -> bool {
        self.hides.contains(self.components.of[term])
    }

    fn fault(&self, model: &Processes, term: TermId, recursive: bool) -> Option<Finding> {
        let (kind, span) = model.terms[term];
        let endless = |label: &str| {
            let finding =
                Finding::unsupported(span, "restriction under recursion has no finite net")
                    .label(label);
            let reason = "each round makes new private channels, which is enough to run any program, so no tool can decide these questions";
            Some(finding.note(reason).help("restrict once, around the whole system"))
        };
        match kind {
            Term::Restrict { .. } if recursive => endless("this leads back to itself"),
            Term::Parallel(operands)
                if recursive
                    && model.operands[operands]
                        .iter()
                        .filter(|&&side| self.hides(side))
                        .count()
                        > 1 =>
            {
                endless("this starts ever more restrictions")
            }
            Term::Relabel { inner, renamings }
                if model.synchronises && self.forks.contains(self.components.of[inner]) =>
            {
                let channel = self.changed_handshake(inner, &model.relabellings[renamings])?;
                let message = format!(
                    "this relabelling changes who can shake hands on {}",
                    code(&model.channels[channel])
                );
                Some(
                    Finding::unsupported(span, message)
                        .help("relabel each side of the `|` by itself"),
                )
            }
            _ => None,
        }
    }

    /// A channel on which parts of `inner` could shake hands only before the renamings, or only after.
    fn changed_handshake(&self, inner: TermId, renamings: &[Renaming]) -> Option<ChannelId> {
        let channels = renamings
            .iter()
            .flat_map(|renaming| renaming.new.channel().into_iter().chain([renaming.old]));
        let actions = channels.flat_map(|channel| [Action::Plain(channel), Action::Co(channel)]);
        let actions: Vec<Action> = actions.filter(|&action| self.shows(inner, action)).collect();
        let mut sources = rustc_hash::FxHashMap::<Action, Vec<Action>>::default();
        actions
            .iter()
            .for_each(|&action| sources.entry(action.renamed(renamings)).or_default().push(action));
        let changed = actions.iter().find(|action| match action.renamed(renamings) {
            Action::Tau => self.shows(inner, action.co()),
            new => sources
                .get(&new.co())
                .is_some_and(|partners| partners.iter().any(|&other| other != action.co())),
        });
        changed?.channel()
    }
}

fn assign_bits(model: &Processes) -> (IdVec<ChannelId, Option<usize>>, usize) {
    let renamed = model.relabellings.values().iter().flatten();
    let renamed =
        renamed.flat_map(|renaming| renaming.new.channel().into_iter().chain([renaming.old]));
    let concerned = IdSet::of(
        model.channels.len(),
        model.restrictions.values().iter().flatten().copied().chain(renamed),
    );
    let mut bits = IdVec::filled(model.channels.len(), None);
    concerned.iter().enumerate().for_each(|(index, channel)| bits[channel] = Some(2 * index));
    (bits, 2 * concerned.iter().count())
}
