//! The actions that each term can ever show, and the uses of restriction and relabelling that
//! no finite net models.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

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
            match members[..] {
                [term] => this.apply_operator(model, term, &mut shown),
                _ => this.close_under_relabelling(model, &members, &mut shown),
            }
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

    /// The bit of each action that the term renames, with that of its new name unless it is `tau`.
    fn renamed_bits(&self, model: &Processes, term: TermId) -> Vec<(usize, Option<usize>)> {
        let Term::Relabel { renamings, .. } = model.terms[term].0 else { return Vec::new() };
        let pairs = model.relabellings[renamings].iter().flat_map(|&Renaming { new, old }| {
            [(Action::Plain(old), new), (Action::Co(old), new.co())]
        });
        pairs.filter_map(|(old, new)| Some((self.bit(old)?, self.bit(new)))).collect()
    }

    /// Turns what the operands of a term show into what it does.
    fn apply_operator(&self, model: &Processes, term: TermId, shown: &mut FixedBitSet) {
        if let Term::Restrict { hidden, .. } = model.terms[term].0 {
            let both = |&channel| [Action::Plain(channel), Action::Co(channel)];
            let actions = model.restrictions[hidden].iter().flat_map(both);
            actions.filter_map(|action| self.bit(action)).for_each(|bit| shown.remove(bit));
        }
        let mut renamed = self.renamed_bits(model, term);
        renamed.retain(|&(old, _)| shown.contains(old));
        renamed.iter().for_each(|&(old, _)| shown.remove(old));
        shown.extend(renamed.iter().filter_map(|&(_, new)| new));
    }

    /// Within a recursion, an action may pass its relabellings any number of times.
    fn close_under_relabelling(
        &self,
        model: &Processes,
        members: &[TermId],
        shown: &mut FixedBitSet,
    ) {
        let mut images: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        for (old, new) in members.iter().flat_map(|&term| self.renamed_bits(model, term)) {
            images.entry(old).or_default().extend(new);
        }
        let mut pending: Vec<usize> = images.keys().copied().filter(|&old| shown[old]).collect();
        while let Some(old) = pending.pop() {
            pending
                .extend(images.remove(&old).into_iter().flatten().filter(|&new| !shown.put(new)));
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
        let mut sources = FxHashMap::<Action, Vec<Action>>::default();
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
