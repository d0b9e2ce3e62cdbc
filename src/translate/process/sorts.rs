//! The actions that each term can ever show, and the uses of restriction and relabelling that
//! no finite net models.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Definitions;
use super::bits::SparseBits;
use crate::base::graph::{ComponentId, Components};
use crate::base::id::{IdSet, IdVec};
use crate::base::limits;
use crate::base::text::code;
use crate::model::{Action, ChannelId, Processes, Renaming, Term, TermId};
use crate::source::Span;
use crate::source::finding::Finding;

pub(super) struct Sorts {
    /// Of the graph in which a term leads to its operands, and a name to its body.
    components: Components<TermId>,
    /// The channels that are hidden or renamed somewhere. No others need following.
    followed: Vec<ChannelId>,
    /// The bit of each of those, which is twice its position. Its co-action has the next.
    bits: IdVec<ChannelId, Option<usize>>,
    /// Within a recursion, this may be more than the term can show.
    shown: IdVec<ComponentId, Rc<SparseBits>>,
    hides: IdSet<ComponentId>,
    forks: IdSet<ComponentId>,
}

/// The channels that one term may show, of those that are hidden or renamed anywhere.
#[derive(Clone, Copy)]
pub(super) struct Sort<'a> {
    sorts: &'a Sorts,
    shown: &'a SparseBits,
    /// The term can come to a restriction, so that each copy of it needs channels of its own.
    pub(super) hides: bool,
}

impl Sort<'_> {
    pub(super) fn mentions(self, channel: ChannelId) -> bool {
        both_actions(channel).into_iter().any(|action| self.shows(action))
    }

    /// Each channel comes once or twice.
    pub(super) fn channels(self) -> impl Iterator<Item = ChannelId> {
        self.shown.iter().map(move |bit| self.sorts.followed[bit / 2])
    }

    /// What it costs to go through [`Self::channels`].
    pub(super) fn size(self) -> usize {
        self.shown.capacity()
    }

    fn shows(self, action: Action) -> bool {
        self.sorts.bit(action).is_some_and(|bit| self.shown.contains(bit))
    }
}

impl Sorts {
    pub(super) fn new(model: &Processes, definitions: &Definitions) -> Result<Self, Vec<Finding>> {
        let next = |term: TermId| {
            let body = match model.terms[term].0 {
                Term::Name(process) => definitions[process].map(|definition| definition.body),
                _ => None,
            };
            model.children(term).iter().copied().chain(body)
        };
        let edges = model.terms.ids().flat_map(|term| next(term).map(move |next| (term, next)));
        let mut sorts = Self::blank(model, Components::new(model.terms.len(), edges));
        let mut faults = Vec::new();
        let mut bytes = 0;
        for component in sorts.components.members.ids().rev() {
            let Components { of, members } = &sorts.components;
            let successors = members[component].iter().flat_map(|&term| next(term));
            let below: Vec<ComponentId> = successors.map(|term| of[term]).collect();
            bytes += sorts.settle(model, component, &below);

            let members = &sorts.components.members[component];
            // The next union may copy them all, into a table that doubles and is sorted.
            if bytes as u64 > limits::SEARCH_BYTES / 4 {
                let message = "too many channels are hidden or renamed";
                return Err(vec![Finding::limit(model.terms[members[0]].1, message)]);
            }
            faults.extend(members.iter().find_map(|&term| sorts.fault(model, term)));
        }
        if faults.is_empty() { Ok(sorts) } else { Err(faults) }
    }

    pub(super) fn of(&self, term: TermId) -> Sort<'_> {
        let component = self.components.of[term];
        Sort { sorts: self, shown: &self.shown[component], hides: self.hides.contains(component) }
    }

    /// Sorts in which no term shows anything yet.
    fn blank(model: &Processes, components: Components<TermId>) -> Self {
        let hidden = model.restrictions.values().iter().flatten().copied();
        let renamed = model.relabellings.values().iter().flatten().flat_map(channels_of);
        let followed = IdSet::of(model.channels.len(), hidden.chain(renamed));
        let mut bits = IdVec::filled(model.channels.len(), None);
        for (position, channel) in followed.iter().enumerate() {
            bits[channel] = Some(2 * position);
        }
        let count = components.members.len();
        Self {
            components,
            followed: followed.iter().collect(),
            bits,
            shown: IdVec::filled(count, Rc::default()),
            hides: IdSet::none(count),
            forks: IdSet::none(count),
        }
    }

    /// Works out a component from those `below` it. Returns the bytes that this takes up.
    fn settle(
        &mut self,
        model: &Processes,
        component: ComponentId,
        below: &[ComponentId],
    ) -> usize {
        let members = &self.components.members[component];
        let kinds = || members.iter().map(|&term| model.terms[term].0);
        let inherits = |set: &IdSet<ComponentId>| below.iter().any(|&lower| set.contains(lower));
        if inherits(&self.hides) || kinds().any(|kind| matches!(kind, Term::Restrict { .. })) {
            self.hides.insert(component);
        }
        if inherits(&self.forks) || kinds().any(|kind| matches!(kind, Term::Parallel(_))) {
            self.forks.insert(component);
        }

        let mut inherited: Vec<_> = below.iter().map(|&lower| &self.shown[lower]).collect();
        inherited.retain(|set| !set.is_empty());
        inherited.sort_unstable_by_key(|set| Rc::as_ptr(set));
        inherited.dedup_by_key(|set| Rc::as_ptr(set));
        let union = match inherited[..] {
            [] => self.shown[component].clone(),
            [only] => only.clone(),
            _ => Rc::new(SparseBits::union(inherited.iter().map(|set| set.as_ref()))),
        };
        let (removed, mut added) = match members[..] {
            [term] => self.effect(model, term, &union),
            _ => (Vec::new(), self.recursive_effect(model, members, &union)),
        };
        if removed.is_empty() {
            added.retain(|&bit| !union.contains(bit));
        }
        let is_unchanged = removed.is_empty() && added.is_empty();
        let shown = if is_unchanged { union } else { Rc::new(union.edited(&removed, &added)) };

        // Most terms show just what one of their operands does, and share its set.
        let shared = inherited.into_iter().find(|&set| *set == shown).cloned();
        let bytes = if shared.is_some() { 0 } else { shown.bytes() };
        self.shown[component] = shared.unwrap_or(shown);
        bytes
    }

    fn bit(&self, action: Action) -> Option<usize> {
        Some(self.bits[action.channel()?]? + usize::from(matches!(action, Action::Co(_))))
    }

    fn prefix_bit(&self, model: &Processes, term: TermId) -> Option<usize> {
        let Term::Prefix { action, .. } = model.terms[term].0 else { return None };
        self.bit(action)
    }

    /// The bit of each action that the term renames, with that of its new name unless it is `tau`.
    fn renamed_bits(&self, model: &Processes, term: TermId) -> Vec<(usize, Option<usize>)> {
        let Term::Relabel { renamings, .. } = model.terms[term].0 else { return Vec::new() };
        let pairs = model.relabellings[renamings].iter().flat_map(renamed_actions);
        pairs.filter_map(|(old, new)| Some((self.bit(old)?, self.bit(new)))).collect()
    }

    /// The bits that a term removes from what its `operands` show, and those that it then adds.
    fn effect(
        &self,
        model: &Processes,
        term: TermId,
        operands: &SparseBits,
    ) -> (Vec<usize>, Vec<usize>) {
        match model.terms[term].0 {
            Term::Restrict { hidden, .. } => {
                let actions = model.restrictions[hidden].iter().copied().flat_map(both_actions);
                let bits = actions.filter_map(|action| self.bit(action));
                (bits.filter(|&bit| operands.contains(bit)).collect(), Vec::new())
            }
            Term::Relabel { .. } => {
                let mut renamed = self.renamed_bits(model, term);
                renamed.retain(|&(old, _)| operands.contains(old));
                let removed = renamed.iter().map(|&(old, _)| old).collect();
                (removed, renamed.iter().filter_map(|&(_, new)| new).collect())
            }
            _ => (Vec::new(), self.prefix_bit(model, term).into_iter().collect()),
        }
    }

    /// The bits that a recursion adds. An action may pass its relabellings any number of times.
    fn recursive_effect(
        &self,
        model: &Processes,
        members: &[TermId],
        operands: &SparseBits,
    ) -> Vec<usize> {
        let mut images: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        for (old, new) in members.iter().flat_map(|&term| self.renamed_bits(model, term)) {
            images.entry(old).or_default().extend(new);
        }
        let prefixes = members.iter().filter_map(|&term| self.prefix_bit(model, term));
        let inherited = images.keys().copied().filter(|&old| operands.contains(old));
        let mut pending: Vec<usize> = prefixes.chain(inherited).collect();
        let mut added = Vec::new();
        while let Some(bit) = pending.pop() {
            added.push(bit);
            pending.extend(images.remove(&bit).into_iter().flatten());
        }
        added
    }

    fn fault(&self, model: &Processes, term: TermId) -> Option<Finding> {
        let (kind, span) = model.terms[term];
        let is_recursive = self.components.members[self.components.of[term]].len() > 1;
        match kind {
            Term::Restrict { .. } if is_recursive => {
                Some(endless_restriction(span, "this leads back to itself"))
            }
            Term::Parallel(operands) if is_recursive => {
                let hiding = model.operands[operands].iter().filter(|&&side| self.of(side).hides);
                let label = "this starts ever more restrictions";
                (hiding.count() > 1).then(|| endless_restriction(span, label))
            }
            Term::Relabel { inner, renamings }
                if model.synchronises && self.forks.contains(self.components.of[inner]) =>
            {
                let channel = changed_handshake(self.of(inner), &model.relabellings[renamings])?;
                let channel = code(&model.channels[channel]);
                let message = format!("this relabelling changes who can shake hands on {channel}");
                let help = "relabel each side of the `|` by itself";
                Some(Finding::unsupported(span, message).help(help))
            }
            _ => None,
        }
    }
}

fn endless_restriction(span: Span, label: &str) -> Finding {
    let reason = "each round makes new private channels, which is enough to run any program, \
                  so no tool can decide these questions";
    Finding::unsupported(span, "restriction under recursion has no finite net")
        .label(label)
        .note(reason)
        .help("restrict once, around the whole system")
}

/// A channel on which parts of a term could shake hands only before the renamings, or only after.
fn changed_handshake(sort: Sort<'_>, renamings: &[Renaming]) -> Option<ChannelId> {
    let new_names: FxHashMap<Action, Action> = renamings.iter().flat_map(renamed_actions).collect();
    let renamed = |action: Action| new_names.get(&action).copied().unwrap_or(action);
    let actions = renamings.iter().flat_map(channels_of).flat_map(both_actions);
    let mut actions = actions.filter(|&action| sort.shows(action));
    let mut old_names: FxHashMap<Action, Vec<Action>> = FxHashMap::default();
    for action in actions.clone() {
        let known = old_names.entry(renamed(action)).or_default();
        // With no action twice in a row, the search below ends at the first or the second.
        if known.last() != Some(&action) {
            known.push(action);
        }
    }
    let changed = actions.find(|&action| match renamed(action) {
        Action::Tau => sort.shows(action.co()),
        new => old_names.get(&new.co()).into_iter().flatten().any(|&other| other != action.co()),
    });
    changed?.channel()
}

fn both_actions(channel: ChannelId) -> [Action; 2] {
    [Action::Plain(channel), Action::Co(channel)]
}

fn channels_of(renaming: &Renaming) -> impl Iterator<Item = ChannelId> + Clone {
    renaming.new.channel().into_iter().chain([renaming.old])
}

/// The two actions that a renaming changes, each with what it becomes.
fn renamed_actions(&Renaming { new, old }: &Renaming) -> [(Action, Action); 2] {
    [(Action::Plain(old), new), (Action::Co(old), new.co())]
}
