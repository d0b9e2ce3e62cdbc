//! A name of its own for each component, though relabelling and restriction make several of a term.

use std::borrow::Cow;
use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::canonical::Canonical;
use super::unfold::{Component, Unfolding};
use crate::base::count::Count;
use crate::base::id::IdSet;
use crate::base::text::{elided, shortened};
use crate::model::{Action, ChannelId, ProcessId, Term};
use crate::petri::net::{PlaceId, WeightedPlace};
use crate::source::Sources;

/// Renamings that a name spells out.
const SHOWN_CHANGES: usize = 8;

pub(super) struct Namer<'u, 'a> {
    pub(super) unfolding: &'u Unfolding<'a>,
    pub(super) wording: Wording<'a>,
}

/// Where the text of a term comes from.
#[derive(Clone, Copy)]
pub(super) enum Wording<'a> {
    /// For people.
    AsWritten(&'a Sources),
    /// For matching the components of two files.
    Canonical(&'a Canonical<'a>),
}

/// The instance that a nameless component is a stage of.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Owner {
    /// A component that has a name, and leads to it.
    Component(PlaceId),
    /// A name that stands for it among others, or for what leads to it.
    Composition(ProcessId),
    Several,
}

/// For each component, the name that holds it, with all the parts of that name.
type Holders<'u> = FxHashMap<PlaceId, (ProcessId, &'u [WeightedPlace])>;

/// The name that is defined as just this component.
fn alias(place: PlaceId, holders: &Holders<'_>) -> Option<ProcessId> {
    match holders.get(&place)? {
        &(process, [WeightedPlace { weight: 1, .. }]) => Some(process),
        _ => None,
    }
}

/// Hands out names, with a number after those that need one.
struct Register {
    taken: FxHashSet<String>,
    numbers: FxHashMap<String, usize>,
}

impl Register {
    /// The name itself if it is free, and otherwise with the next number that makes it so.
    fn unique(&mut self, name: String) -> String {
        let mut candidate = name.clone();
        while !self.taken.insert(candidate.clone()) {
            let number = self.numbers.entry(name.clone()).or_default();
            *number += 1;
            candidate = format!("{name}#{number}");
        }
        candidate
    }
}

impl<'a> Namer<'_, 'a> {
    pub(super) fn action(&self, action: Action) -> Cow<'a, str> {
        let Unfolding { model, contexts, .. } = self.unfolding;
        let name = |channel| &model.channels[contexts.spelling(channel)];
        match action {
            Action::Tau => "tau".into(),
            Action::Plain(channel) => name(channel).into(),
            Action::Co(channel) => format!("'{}", name(channel)).into(),
        }
    }

    /// The name of the component's definition, or else its text. That of an enclosure lists its members.
    pub(super) fn plain(&self, place: PlaceId) -> Cow<'a, str> {
        let Unfolding { model, components, .. } = self.unfolding;
        let Component { name, enclosure, term, .. } = &components[place];
        let (None, Some(enclosure), Term::Restrict { hidden, .. }) =
            (name, enclosure, model.terms[*term].0)
        else {
            return self.written(place);
        };
        let member = |&WeightedPlace { place, weight }: &WeightedPlace| {
            format!("{}{}", self.written(place), Count::from(weight).exponent())
        };
        let mut members = Vec::from_iter(enclosure.members.iter().map(member));
        members.sort_unstable();
        let hidden = elided(&model.restrictions[hidden], |&own| model.channels[own].into(), ", ");
        format!("({}) \\ {{{hidden}}}", elided(&members, String::clone, " | ")).into()
    }

    /// The name of the component's definition, or else the text of its term.
    fn written(&self, place: PlaceId) -> Cow<'a, str> {
        let Unfolding { model, components, .. } = self.unfolding;
        let component = &components[place];
        match (component.name, self.wording) {
            (Some(process), _) => model.names[process].into(),
            (None, Wording::AsWritten(sources)) => {
                shortened(sources.text(model.terms[component.term].1)).into()
            }
            (None, Wording::Canonical(canonical)) => canonical.text(component.term).into(),
        }
    }

    /// Names for the components that share their plain one. Each goes by the name that is defined
    /// as just it, or by its owner and its next action, or with its relabelling, or by a number.
    pub(super) fn distinguish(&self) -> FxHashMap<PlaceId, String> {
        let Unfolding { model, components, instances, .. } = self.unfolding;
        let mut sharing: FxHashMap<Cow<'_, str>, Vec<PlaceId>> = FxHashMap::default();
        for (place, component) in components.iter() {
            if component.name.is_none_or(|name| instances[name].len() > 1) {
                sharing.entry(self.plain(place)).or_default().push(place);
            }
        }
        if sharing.values().all(|places| places.len() == 1) {
            return FxHashMap::default();
        }
        let twins = self.twins(sharing.values());
        if twins.is_empty() {
            return FxHashMap::default();
        }
        let defined = model.names.ids().map(|process| model.names[process].to_owned());
        let taken = sharing.into_keys().map(Cow::into_owned).chain(defined).collect();
        let mut register = Register { taken, numbers: FxHashMap::default() };
        let holders = self.holders();
        let owners = self.owners(&holders);
        let mut names: FxHashMap<PlaceId, String> = FxHashMap::default();
        // Owners come first, since their names are part of the others.
        let (stages, heads): (Vec<_>, Vec<_>) =
            twins.iter().partition(|&place| self.is_stage(place, &holders));
        for place in heads.into_iter().chain(stages) {
            let name = match (alias(place, &holders), owners.get(&place)) {
                (Some(alias), _) => model.names[alias].into(),
                (_, Some(&Owner::Component(owner))) => {
                    let owner = names.get(&owner).map_or_else(|| self.plain(owner), Cow::from);
                    register.unique(self.stage_of(&owner, place))
                }
                (_, Some(&Owner::Composition(owner))) => {
                    register.unique(self.stage_of(&model.names[owner], place))
                }
                (_, Some(Owner::Several) | None) => register.unique(self.relabelled(place)),
            };
            names.insert(place, name);
        }
        names
    }

    /// The components that must give up their plain name, from the groups that share one.
    fn twins<'g>(&self, groups: impl Iterator<Item = &'g Vec<PlaceId>>) -> IdSet<PlaceId> {
        let in_use = self.unfolding.in_use();
        let twins = groups.flat_map(|places| {
            // Where a question can mean just one of them by the plain name, that one keeps it.
            let mut used = places.iter().filter(|&&place| in_use.contains(place));
            let meant = used.next().or(places.first()).filter(|_| used.next().is_none());
            places.iter().filter(move |&place| Some(place) != meant).copied()
        });
        IdSet::of(self.unfolding.components.len(), twins)
    }

    /// For each component, the name with the fewest parts of those that mean one thing and hold it.
    fn holders(&self) -> Holders<'_> {
        let mut holders = Holders::default();
        let size = |parts: &[WeightedPlace]| (parts.len(), parts[0].weight);
        for (process, instances) in self.unfolding.instances.iter() {
            let [(_, parts)] = &instances[..] else { continue };
            let parts = self.unfolding.slice(parts);
            for arc in parts {
                let holder = holders.entry(arc.place).or_insert((process, parts));
                if size(parts) < size(holder.1) {
                    *holder = (process, parts);
                }
            }
        }
        holders
    }

    /// Whether no name is defined as just this component.
    fn is_stage(&self, place: PlaceId, holders: &Holders<'_>) -> bool {
        self.unfolding.components[place].name.is_none() && alias(place, holders).is_none()
    }

    fn owners(&self, holders: &Holders<'_>) -> FxHashMap<PlaceId, Owner> {
        let stages_after = |place, owner| {
            let offers = self.unfolding.offers_of(place).iter();
            let next = offers.flat_map(|offer| self.unfolding.outputs(offer)).map(|arc| arc.place);
            next.filter(|&next| self.is_stage(next, holders)).map(move |next| (next, owner))
        };
        let mut claims = Vec::new();
        for place in self.unfolding.components.ids() {
            if !self.is_stage(place, holders) {
                claims.extend(stages_after(place, Owner::Component(place)));
            } else if let Some(&(process, _)) = holders.get(&place) {
                claims.push((place, Owner::Composition(process)));
            }
        }
        // An owner changes twice at most: from none to one, and from one to several.
        let mut owners = FxHashMap::default();
        while let Some((place, claimant)) = claims.pop() {
            let agreed = owners.get(&place).is_none_or(|&known| known == claimant);
            let owner = if agreed { claimant } else { Owner::Several };
            if owners.insert(place, owner) != Some(owner) {
                claims.extend(stages_after(place, owner));
            }
        }
        owners
    }

    /// As in `Phil1@eat`, with the component's first action as the source spells it.
    fn stage_of(&self, owner: &str, place: PlaceId) -> String {
        let first = self.unfolding.offers_of(place).first();
        let action = first.map_or_else(String::new, |offer| match self.wording {
            Wording::AsWritten(sources) => sources.text(self.unfolding.span(offer)).into(),
            Wording::Canonical(canonical) => canonical.first_action(offer.prefix),
        });
        format!("{owner}@{action}")
    }

    /// The plain name, and what the context renames if it does.
    fn relabelled(&self, place: PlaceId) -> String {
        let Unfolding { model, contexts, components, .. } = self.unfolding;
        let spelt = |(old, new): (ChannelId, Action)| (self.action(new), &model.channels[old]);
        let changes = contexts.changes(components[place].context).map(spelt);
        let changes =
            changes.filter(|(new, old)| new != old).map(|(new, old)| format!("{new}/{old}"));
        let changes: Vec<String> = match self.wording {
            Wording::AsWritten(_) => changes.take(SHOWN_CHANGES).collect(),
            Wording::Canonical(_) => BTreeSet::from_iter(changes).into_iter().collect(),
        };
        match components[place].name {
            _ if changes.is_empty() => self.plain(place).into_owned(),
            Some(_) => format!("{}[{}]", self.plain(place), changes.join(",")),
            None => format!("({})[{}]", self.plain(place), changes.join(",")),
        }
    }
}
