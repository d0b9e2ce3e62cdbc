//! What the relabellings and restrictions around a component make of its actions.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::sorts::Sort;
use crate::base::id::{Id, IdVec, id_type};
use crate::model::{Action, ChannelId, Renaming, TermId};

id_type!(
    /// The first one changes nothing.
    pub(super) ContextId
);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Context {
    /// What the plain action of a channel really is, where that is something else.
    meanings: BTreeMap<ChannelId, Action>,
    /// Tells apart copies of a term that each make private channels.
    copy: u32,
}

impl Context {
    /// The part that matters to a term of this sort, found from whichever of the two is smaller.
    fn seen_by(&self, sort: Sort<'_>) -> Self {
        let meanings = if sort.size() < self.meanings.len() {
            let changed = |channel| Some((channel, *self.meanings.get(&channel)?));
            sort.channels().filter_map(changed).collect()
        } else {
            let changes = self.meanings.iter().map(|(&channel, &meaning)| (channel, meaning));
            changes.filter(|&(channel, _)| sort.mentions(channel)).collect()
        };
        Self { meanings, copy: if sort.hides { self.copy } else { 0 } }
    }
}

#[derive(Default)]
pub(super) struct Contexts {
    all: IdVec<ContextId, Context>,
    ids: FxHashMap<Context, ContextId>,
    /// Private channels are numbered after this many public ones.
    public: usize,
    /// The channel that each private one is spelt like.
    spellings: Vec<ChannelId>,
    restricted: FxHashMap<(ContextId, TermId), ContextId>,
    /// For a channel of the source, the private one that stands for it wherever it is blocked.
    blocked: FxHashMap<ChannelId, ChannelId>,
    copies: FxHashMap<(ContextId, TermId, usize), u32>,
    last_copy: u32,
    /// Entries copied so far, which count towards the limit on expansion.
    pub(super) work: usize,
}

impl Contexts {
    pub(super) fn new(public: usize) -> Self {
        let mut this = Self { public, ..Self::default() };
        this.intern(Context::default());
        this
    }

    fn intern(&mut self, context: Context) -> ContextId {
        self.work += context.meanings.len();
        *self.ids.entry(context).or_insert_with_key(|context| self.all.push(context.clone()))
    }

    pub(super) fn meaning(&self, context: ContextId, action: Action) -> Action {
        let meanings = &self.all[context].meanings;
        match (action, action.channel().and_then(|channel| meanings.get(&channel))) {
            (_, None) => action,
            (Action::Co(_), Some(meaning)) => meaning.co(),
            (_, Some(&meaning)) => meaning,
        }
    }

    /// The channels that the context changes, each with what it becomes.
    pub(super) fn changes(&self, context: ContextId) -> impl Iterator<Item = (ChannelId, Action)> {
        self.all[context].meanings.iter().map(|(&channel, &meaning)| (channel, meaning))
    }

    pub(super) fn is_private(&self, action: Action) -> bool {
        action.channel().is_some_and(|channel| channel.index() >= self.public)
    }

    /// The public channels, and the private ones so far.
    pub(super) fn channel_count(&self) -> usize {
        self.public + self.spellings.len()
    }

    /// The channel of the source that a channel is, or is a private copy of.
    pub(super) fn spelling(&self, channel: ChannelId) -> ChannelId {
        channel.index().checked_sub(self.public).map_or(channel, |private| self.spellings[private])
    }

    /// The context under `renamings`, of a term of this `sort`.
    pub(super) fn relabelled(
        &mut self,
        outer: ContextId,
        renamings: &[Renaming],
        sort: Sort<'_>,
    ) -> ContextId {
        // Each of many instances under one wide restriction would otherwise copy all of that.
        // Private channels are made once for each context, so above a restriction it stays whole.
        let mut inner =
            if sort.hides { self.all[outer].clone() } else { self.all[outer].seen_by(sort) };
        for renaming in renamings {
            match self.meaning(outer, renaming.new) {
                same if same == Action::Plain(renaming.old) => inner.meanings.remove(&renaming.old),
                meaning => inner.meanings.insert(renaming.old, meaning),
            };
        }
        self.intern(inner)
    }

    pub(super) fn restricted(
        &mut self,
        outer: ContextId,
        term: TermId,
        hidden: &[ChannelId],
    ) -> ContextId {
        if let Some(&inner) = self.restricted.get(&(outer, term)) {
            return inner;
        }
        let mut inner = self.all[outer].clone();
        for &channel in hidden {
            let private = ChannelId::from_index(self.channel_count());
            inner.meanings.insert(channel, Action::Plain(private));
            self.spellings.push(channel);
        }
        let inner = self.intern(inner);
        self.restricted.insert((outer, term), inner);
        inner
    }

    /// The context under a restriction within which these channels can find no partner. It makes
    /// no difference which restriction that is, so all have the same private channels.
    pub(super) fn blocking(&mut self, outer: ContextId, hidden: &[ChannelId]) -> ContextId {
        let mut inner = self.all[outer].clone();
        for &channel in hidden {
            let next = ChannelId::from_index(self.channel_count());
            let private = *self.blocked.entry(channel).or_insert(next);
            self.spellings.extend((private == next).then_some(channel));
            inner.meanings.insert(channel, Action::Plain(private));
        }
        self.intern(inner)
    }

    pub(super) fn is_blocked(&self, channel: ChannelId) -> bool {
        self.blocked.get(&self.spelling(channel)) == Some(&channel)
    }

    /// A context that changes nothing, and is apart from all others.
    pub(super) fn new_copy(&mut self) -> ContextId {
        self.last_copy += 1;
        self.intern(Context { copy: self.last_copy, ..Context::default() })
    }

    /// The context of one operand of a parallel composition, apart from those of the others.
    pub(super) fn for_operand(
        &mut self,
        outer: ContextId,
        term: TermId,
        operand: usize,
    ) -> ContextId {
        let copy = *self.copies.entry((outer, term, operand)).or_insert_with(|| {
            self.last_copy += 1;
            self.last_copy
        });
        self.intern(Context { copy, ..self.all[outer].clone() })
    }

    /// The context less what makes no difference to a term, so that equal components are one place.
    pub(super) fn narrowed(&mut self, context: ContextId, sort: Sort<'_>) -> ContextId {
        if context == ContextId::default() {
            return context;
        }
        self.intern(self.all[context].seen_by(sort))
    }
}
