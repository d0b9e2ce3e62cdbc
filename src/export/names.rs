//! Names that a target format can spell, and that are all different.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::id::IdVec;
use crate::net::{PlaceId, TransitionId};
use crate::text::is_disruptive;
use crate::translate::System;

pub(super) struct Identifiers {
    pub(super) places: IdVec<PlaceId, String>,
    pub(super) transitions: IdVec<TransitionId, String>,
}

impl Identifiers {
    /// A name is kept wherever `spell` leaves it as it is and no earlier node has it.
    /// With `shared`, a transition may not have the name of a place.
    pub(super) fn new(system: &System<'_>, shared: bool, spell: fn(&str) -> String) -> Self {
        let (net, back) = (&system.net, system.back());
        let places = net.places().map(|place| (back.place_name(place), back.is_listed(place)));
        let transitions =
            net.transitions().map(|transition| (back.step_name(net, transition), true));
        if shared {
            let mut places = distinct(places.chain(transitions).collect(), spell);
            let transitions = places.split_off(net.place_count()).into();
            return Self { places: places.into(), transitions };
        }
        Self {
            places: distinct(places.collect(), spell).into(),
            transitions: distinct(transitions.collect(), spell).into(),
        }
    }
}

/// Each name comes with whether it has the first claim on its spelling.
fn distinct(names: Vec<(Cow<'_, str>, bool)>, spell: fn(&str) -> String) -> Vec<String> {
    let mut spelt: Vec<String> = names.iter().map(|(name, _)| spell(name)).collect();
    let mut taken = FxHashSet::default();
    let changed: Vec<usize> = (0..names.len())
        .filter(|&at| !(names[at].1 && spelt[at] == names[at].0 && taken.insert(spelt[at].clone())))
        .collect();
    let mut numbers: FxHashMap<String, usize> = FxHashMap::default();
    for at in changed {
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
