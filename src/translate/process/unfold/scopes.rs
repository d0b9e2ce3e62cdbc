//! Restrictions that a recursion can enter any number of times.
//!
//! Each entry makes channels of its own, and a net cannot tell its tokens apart. So the components
//! that share the channels of one entry are held together, as one component: an *enclosure*. It
//! steps as its members do, alone or in pairs, and lets go of those that can no longer use the
//! channels. The channels are then seen only from within, and all entries can spell them alike.
//! A channel on which no two members could meet needs none of this: it is only blocked.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Component, Unfolded, Unfolding};
use crate::base::graph::closure;
use crate::base::id::{Id, IdSet, IdVec, id_type};
use crate::model::{Action, ChannelId, TermId};
use crate::petri::net::{PlaceId, WeightedPlace, merge_arcs};
use crate::source::Span;
use crate::source::finding::Finding;
use crate::translate::process::context::ContextId;
use crate::translate::too_many_tokens;

id_type!(
    /// Such a restriction, under the operators around one of its uses.
    pub(super) ScopeId
);

struct Scope {
    term: TermId,
    outer: ContextId,
    /// The numbers of its private channels. Those of a later scope are higher.
    channels: Range<usize>,
    /// Its own restriction, and those of the scopes that it may have to lie within.
    lineage: BTreeSet<TermId>,
}

pub(in crate::translate::process) struct Enclosure {
    pub(super) scope: ScopeId,
    pub(in crate::translate::process) members: Vec<WeightedPlace>,
    /// The scopes further out whose channels it can use.
    needs: BTreeSet<ScopeId>,
    /// The enclosure by a step of which it was found.
    origin: Option<PlaceId>,
    /// The most members that it, or any enclosure before it, has.
    record: u128,
}

#[derive(Default)]
pub(super) struct Scopes {
    all: IdVec<ScopeId, Scope>,
    known: FxHashMap<(TermId, ContextId), (Option<ScopeId>, ContextId)>,
    enclosures: FxHashMap<(ScopeId, Vec<WeightedPlace>), PlaceId>,
    /// Entries copied and compared so far, which count towards the limit on expansion.
    pub(super) work: usize,
}

impl Scopes {
    /// The scope whose channel an action is on.
    pub(super) fn owner(&self, action: Action) -> Option<ScopeId> {
        let channel = action.channel()?.index();
        let all = self.all.values();
        let at = all.partition_point(|scope| scope.channels.end <= channel);
        all.get(at)?.channels.contains(&channel).then(|| ScopeId::from_index(at))
    }
}

impl Unfolding<'_> {
    /// The scope of a restriction around `body`, and the context within it. One that only blocks
    /// actions needs no scope.
    pub(super) fn enter(
        &mut self,
        term: TermId,
        body: TermId,
        context: ContextId,
        hidden: &[ChannelId],
    ) -> Unfolded<(Option<ScopeId>, ContextId)> {
        let outer = self.narrowed(context, term);
        if let Some(&known) = self.scopes.known.get(&(term, outer)) {
            return Ok(known);
        }
        let sorts = self.shape.sorts.as_ref().expect("a restriction calls for sorts");
        let (shared, blocked): (Vec<_>, Vec<_>) =
            hidden.iter().partition(|&&channel| sorts.may_pair(body, channel));
        let (scope, inner) = match shared[..] {
            [] => (None, outer),
            _ => self.open(term, outer, &shared).map(|(scope, inner)| (Some(scope), inner))?,
        };
        let entered = (scope, self.contexts.blocking(inner, &blocked));
        self.scopes.known.insert((term, outer), entered);
        Ok(entered)
    }

    /// A new scope, and the context in which its channels are private.
    fn open(
        &mut self,
        term: TermId,
        outer: ContextId,
        hidden: &[ChannelId],
    ) -> Unfolded<(ScopeId, ContextId)> {
        let around = self.scopes_of(outer).into_iter().map(|scope| &self.scopes.all[scope]);
        let mut lineage = BTreeSet::from_iter(around.flat_map(|own| own.lineage.iter().copied()));
        if !lineage.insert(term) {
            let label = "each round can use the channels of the round before";
            let note = "that is enough to run any program, so no tool can decide these questions";
            return Err(no_finite_net(self.model.terms[term].1, label, note));
        }
        self.scopes.work += lineage.len();
        let first = self.contexts.channel_count();
        let inner = self.contexts.restricted(outer, term, hidden);
        let channels = first..self.contexts.channel_count();
        Ok((self.scopes.all.push(Scope { term, outer, channels, lineage }), inner))
    }

    fn scopes_of(&self, context: ContextId) -> BTreeSet<ScopeId> {
        self.contexts.changes(context).filter_map(|(_, action)| self.scopes.owner(action)).collect()
    }

    /// The scopes whose channels a component can use.
    fn needs(&self, place: PlaceId) -> BTreeSet<ScopeId> {
        let Component { enclosure, context, .. } = &self.components[place];
        enclosure.as_ref().map_or_else(|| self.scopes_of(*context), |own| own.needs.clone())
    }

    /// Puts one enclosure in place of those of the `parts`, from the `first` on, that need the scope.
    pub(super) fn enclose(
        &mut self,
        scope: ScopeId,
        parts: &mut Vec<WeightedPlace>,
        first: usize,
        origin: Option<PlaceId>,
    ) -> Unfolded<()> {
        let Scope { term, outer: context, .. } = self.scopes.all[scope];
        let span = self.model.terms[term].1;
        self.scopes.work += parts.len() - first;
        let is_member = |arc: &mut WeightedPlace| self.needs(arc.place).contains(&scope);
        let mut members = Vec::from_iter(parts.extract_if(first.., is_member));
        merge_arcs(&mut members).map_err(|_| too_many_tokens(span))?;
        if members.is_empty() {
            return Ok(());
        }
        let key = (scope, members);
        if let Some(&place) = self.scopes.enclosures.get(&key) {
            parts.push(WeightedPlace::one(place));
            return Ok(());
        }
        let members = key.1.clone();
        let record = self.refuse_growth(&members, origin, span)?;
        let needs = members.iter().flat_map(|arc| self.needs(arc.place));
        let needs = needs.filter(|&other| other != scope).collect();
        let enclosure = Some(Box::new(Enclosure { scope, members, needs, origin, record }));
        let place = self.components.push(Component { enclosure, ..Component::new(term, context) });
        self.scopes.enclosures.insert(key, place);
        parts.push(WeightedPlace::one(place));
        Ok(())
    }

    /// An enclosure that leads to one with all its members and more has no end of states. If one
    /// grows for ever, two of its records show that. Returns the record with these members.
    fn refuse_growth(
        &mut self,
        members: &[WeightedPlace],
        origin: Option<PlaceId>,
        span: Span,
    ) -> Unfolded<u128> {
        let enclosure = |place: Option<PlaceId>| self.components[place?].enclosure.as_deref();
        let size = members.iter().map(|arc| u128::from(arc.weight)).sum();
        let record = enclosure(origin).map_or(0, |own| own.record);
        let is_kept = |old: &WeightedPlace| {
            let at = members.binary_search_by_key(&{ old.place }, |arc| arc.place);
            at.is_ok_and(|at| members[at].weight >= old.weight)
        };
        let first = enclosure(origin).filter(|_| size > record);
        for earlier in std::iter::successors(first, |own| enclosure(own.origin)) {
            self.scopes.work += earlier.members.len();
            if earlier.members.iter().all(is_kept) {
                let label = "within one round, ever more components can share these channels";
                let note = "a net can count the rounds, or the components of one, but not both";
                return Err(no_finite_net(span, label, note));
            }
        }
        Ok(record.max(size))
    }

    /// Whether a component is only ever a member of an enclosure, and so never has a token.
    pub(in crate::translate::process) fn is_enclosed(&self, place: PlaceId) -> bool {
        !self.scopes.all.is_empty() && !self.needs(place).is_empty()
    }

    /// These components, the members of those that are enclosures, and so on.
    pub(in crate::translate::process) fn with_members(
        &self,
        places: impl IntoIterator<Item = PlaceId>,
    ) -> IdSet<PlaceId> {
        closure(self.components.len(), places, |place| {
            let enclosure = self.components[place].enclosure.iter();
            enclosure.flat_map(|own| own.members.iter().map(|arc| arc.place))
        })
    }

    /// A restriction with an enclosure that the start leads to, if there is one.
    pub(in crate::translate::process) fn enclosing_span(&self) -> Option<Span> {
        if self.scopes.enclosures.is_empty() {
            return None;
        }
        let in_use = self.in_use();
        let first = in_use.iter().find(|&place| self.components[place].enclosure.is_some())?;
        Some(self.model.terms[self.components[first].term].1)
    }
}

fn no_finite_net(span: Span, label: &str, note: &str) -> Box<Finding> {
    Finding::unsupported(span, "this restriction under recursion has no finite net")
        .label(label)
        .note(note)
        .help("restrict once, around the whole system")
        .into()
}
