//! Names that a target format can spell, and that are all different.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::id::IdVec;
use crate::base::text::is_disruptive;
use crate::petri::net::{PlaceId, TransitionId};
use crate::translate::System;

pub(super) struct Identifiers {
    pub(super) places: IdVec<PlaceId, String>,
    pub(super) transitions: IdVec<TransitionId, String>,
}

/// Makes a name fit for a format.
type Spelling = fn(&str) -> String;

/// The name of a node, which it keeps if the format can spell it and no earlier node has it.
struct Claim<'a> {
    name: Cow<'a, str>,
    /// A node that the user cannot know of gives way to all that they can.
    is_listed: bool,
}

impl Identifiers {
    /// For a format in which a transition may have the name of a place.
    pub(super) fn by_kind(system: &System<'_>, spell: Spelling) -> Self {
        Self {
            places: of_places(system, spell),
            transitions: distinct(transition_claims(system), spell).into(),
        }
    }

    /// For a format in which no two nodes may have one name.
    pub(super) fn all_distinct(system: &System<'_>, spell: Spelling) -> Self {
        let mut places = distinct(place_claims(system).chain(transition_claims(system)), spell);
        let transitions = places.split_off(system.net.place_count()).into();
        Self { places: places.into(), transitions }
    }
}

pub(super) fn of_places(system: &System<'_>, spell: Spelling) -> IdVec<PlaceId, String> {
    distinct(place_claims(system), spell).into()
}

fn place_claims<'a>(system: &'a System<'_>) -> impl Iterator<Item = Claim<'a>> {
    let naming = system.naming();
    system
        .net
        .places()
        .map(|place| Claim { name: naming.place_name(place), is_listed: naming.is_listed(place) })
}

fn transition_claims<'a>(system: &'a System<'_>) -> impl Iterator<Item = Claim<'a>> {
    let names = system
        .net
        .transitions()
        .map(|transition| system.naming().step_name(&system.net, transition));
    names.map(|name| Claim { name, is_listed: true })
}

fn distinct<'a>(claims: impl Iterator<Item = Claim<'a>>, spell: Spelling) -> Vec<String> {
    let mut spelt = Vec::new();
    let mut taken = FxHashSet::default();
    let mut unsettled = Vec::new();
    for (at, Claim { name, is_listed }) in claims.enumerate() {
        let spelling = spell(&name);
        let is_kept = is_listed && spelling == name && taken.insert(spelling.clone());
        if !is_kept {
            unsettled.push(at);
        }
        spelt.push(spelling);
    }
    let mut numbers: FxHashMap<String, usize> = FxHashMap::default();
    for at in unsettled {
        let base = spelt[at].clone();
        let number = numbers.entry(base.clone()).or_insert(1);
        while !taken.insert(spelt[at].clone()) {
            *number += 1;
            spelt[at] = format!("{base}_{number}");
        }
    }
    spelt
}

/// The name with `_` for each character that is not `allowed`, and with something in it.
pub(super) fn restricted(name: &str, allowed: impl Fn(char) -> bool) -> String {
    let is_plain = |c: char| allowed(c) && !is_disruptive(c);
    let spelt: String = name.chars().map(|c| if is_plain(c) { c } else { '_' }).collect();
    if spelt.is_empty() { "_".into() } else { spelt }
}
