//! The actions that each term can ever show, the restrictions that a recursion repeats, and the
//! relabellings that no net models.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Definitions;
use super::bits::SparseBits;
use crate::base::graph::{ComponentId, Components, closure};
use crate::base::id::{IdSet, IdVec};
use crate::base::limits;
use crate::base::text::code;
use crate::model::{Action, ChannelId, Processes, Renaming, Term, TermId};
use crate::source::finding::Finding;

pub(super) struct Sorts {
    /// Of the graph in which a term leads to its operands, and a name to its body.
    components: Components<TermId>,
    /// The channels that are hidden or renamed somewhere. No others need following.
    followed: Vec<ChannelId>,
    /// The bit of each of those, which is twice its position. Its co-action has the next.
    bits: IdVec<ChannelId, Option<usize>>,
    /// Within a recursion that has no restriction, this may be more than the term can show.
    shown: IdVec<TermId, Rc<SparseBits>>,
    /// Of the restrictions, those that one run can enter any number of times.
    repeated: IdSet<TermId>,
    hides: IdSet<ComponentId>,
    forks: IdSet<ComponentId>,
}

/// The channels that one term may show, of those that are hidden or renamed anywhere.
#[derive(Clone, Copy)]
pub(super) struct Sort<'a> {
    sorts: &'a Sorts,
    shown: &'a SparseBits,
    /// The term can come to a restriction that is not repeated, so that each copy of it needs channels of its own.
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

/// The operands of a term, or the body of a name.
type Below<'a> = &'a dyn Fn(TermId) -> &'a [TermId];

/// What the sets may take up. The next union may copy them all, into a table that doubles and is sorted.
const MOST_BYTES: u64 = limits::SEARCH_BYTES / 4;

fn is_restriction(model: &Processes, term: TermId) -> bool {
    matches!(model.terms[term].0, Term::Restrict { .. })
}

impl Sorts {
    pub(super) fn new(model: &Processes, definitions: &Definitions) -> Result<Self, Vec<Finding>> {
        let below = |term: TermId| match model.terms[term].0 {
            Term::Name(process) => {
                definitions[process].as_ref().map_or(&[][..], |own| std::slice::from_ref(&own.body))
            }
            _ => model.children(term),
        };
        let edges =
            model.terms.ids().flat_map(|term| below(term).iter().map(move |&to| (term, to)));
        let mut sorts = Self::blank(model, Components::new(model.terms.len(), edges));
        sorts.forks = sorts.above(&below, |term| matches!(model.terms[term].0, Term::Parallel(_)));
        sorts.hides = sorts.above(&below, |term| is_restriction(model, term));
        sorts.repeated = sorts.repeated(model, &below);
        sorts.hides =
            sorts.above(&below, |term| is_restriction(model, term) && !sorts.is_repeated(term));

        let mut faults = Vec::new();
        let mut bytes = 0;
        for component in sorts.components.members.ids().rev() {
            let members = &sorts.components.members[component];
            bytes += if members.len() > 1 && members.iter().any(|&own| is_restriction(model, own)) {
                sorts.settle_each(model, component, &below)
            } else {
                sorts.settle(model, component, &below)
            };
            let members = &sorts.components.members[component];
            if bytes as u64 > MOST_BYTES {
                let message = "too many channels are hidden or renamed";
                return Err(vec![Finding::limit(model.terms[members[0]].1, message)]);
            }
            faults.extend(members.iter().find_map(|&term| sorts.fault(model, term)));
        }
        if faults.is_empty() { Ok(sorts) } else { Err(faults) }
    }

    pub(super) fn of(&self, term: TermId) -> Sort<'_> {
        let hides = self.hides.contains(self.components.of[term]);
        Sort { sorts: self, shown: &self.shown[term], hides }
    }

    pub(super) fn is_repeated(&self, term: TermId) -> bool {
        self.repeated.contains(term)
    }

    /// Whether two parts of the term might shake hands on the channel.
    pub(super) fn may_pair(&self, term: TermId, channel: ChannelId) -> bool {
        self.forks.contains(self.components.of[term])
            && both_actions(channel).into_iter().all(|action| self.of(term).shows(action))
    }

    /// The components that can come to a term that is `wanted`.
    fn above(&self, below: Below<'_>, wanted: impl Fn(TermId) -> bool) -> IdSet<ComponentId> {
        let Components { of, members } = &self.components;
        let mut found = IdSet::none(members.len());
        for component in members.ids().rev() {
            let inherits = |term| below(term).iter().any(|&lower| found.contains(of[lower]));
            if members[component].iter().any(|&term| wanted(term) || inherits(term)) {
                found.insert(component);
            }
        }
        found
    }

    /// The terms within a recursion, and all that lies below a `|` at which a recursion
    /// starts one more thread that can come to a restriction.
    fn repeated(&self, model: &Processes, below: Below<'_>) -> IdSet<TermId> {
        let Components { of, members } = &self.components;
        let recursive = model.terms.ids().filter(|&term| members[of[term]].len() > 1);
        let multiplying = recursive.clone().filter(|&term| {
            let hiding = model.children(term).iter().filter(|&&side| self.of(side).hides);
            matches!(model.terms[term].0, Term::Parallel(_)) && hiding.count() > 1
        });
        let mut repeated = closure(of.len(), multiplying, |term| below(term).iter().copied());
        repeated.insert_all(&IdSet::of(of.len(), recursive));
        repeated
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
            shown: IdVec::filled(model.terms.len(), Rc::default()),
            repeated: IdSet::none(model.terms.len()),
            hides: IdSet::none(count),
            forks: IdSet::none(count),
        }
    }

    /// Works out a component from those `below` it. Returns the bytes that this takes up.
    fn settle(&mut self, model: &Processes, component: ComponentId, below: Below<'_>) -> usize {
        let members = &self.components.members[component];
        let lower = members.iter().flat_map(|&term| below(term));
        let mut inherited: Vec<_> = lower.map(|&lower| &self.shown[lower]).collect();
        inherited.retain(|set| !set.is_empty());
        inherited.sort_unstable_by_key(|set| Rc::as_ptr(set));
        inherited.dedup_by_key(|set| Rc::as_ptr(set));
        let union = match inherited[..] {
            [] => self.shown[members[0]].clone(),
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
        let shown = shared.unwrap_or(shown);
        members.iter().for_each(|&term| self.shown[term] = shown.clone());
        bytes
    }

    /// As [`Self::settle`], for a recursion whose terms differ in what they show: the next round
    /// must be seen not to use what this one hides. The bytes are of all the sets on the way.
    fn settle_each(
        &mut self,
        model: &Processes,
        component: ComponentId,
        below: Below<'_>,
    ) -> usize {
        const OVERHEAD: usize = 128;
        let mut pending = self.components.members[component].to_vec();
        let mut queued = FxHashSet::from_iter(pending.iter().copied());
        let mut users: FxHashMap<TermId, Vec<TermId>> = FxHashMap::default();
        for &term in &pending {
            below(term).iter().for_each(|&lower| users.entry(lower).or_default().push(term));
        }
        let mut bytes = 0;
        while let Some(term) = pending.pop().filter(|_| bytes as u64 <= MOST_BYTES) {
            queued.remove(&term);
            let operands = below(term).iter().map(|&lower| &*self.shown[lower]);
            bytes += operands.clone().map(|set| OVERHEAD + set.bytes()).sum::<usize>();
            let union = SparseBits::union(operands);
            let (removed, added) = self.effect(model, term, &union);
            let shown = union.edited(&removed, &added);
            if shown != *self.shown[term] {
                self.shown[term] = Rc::new(shown);
                pending.extend(users[&term].iter().filter(|&&user| queued.insert(user)));
            }
        }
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
        let (Term::Relabel { inner, renamings }, span) = model.terms[term] else { return None };
        if !model.synchronises || !self.forks.contains(self.components.of[inner]) {
            return None;
        }
        let channel = changed_handshake(self.of(inner), &model.relabellings[renamings])?;
        let channel = code(&model.channels[channel]);
        let message = format!("this relabelling changes who can shake hands on {channel}");
        Some(Finding::unsupported(span, message).help("relabel each side of the `|` by itself"))
    }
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
