//! The Parikh image of a grammar, or the reachable states of a system, by name.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Serialize;

use super::{Effort, VERSION};
use crate::analysis::semilinear::{Image, Vector};
use crate::budget::Stop;
use crate::count::Count;
use crate::document::Document;
use crate::error::Error;
use crate::id::{Id, IdVec};
use crate::model::Names;
use crate::net::{PlaceId, Subnet};
use crate::text::escaped;
use crate::translate::{System, Way};

/// A union of linear sets.
#[derive(Serialize, JsonSchema)]
pub(crate) struct Semilinear {
    version: u32,
    /// Null if it could not be worked out.
    pub(crate) sets: Option<Vec<LinearSet>>,
    /// Why it could not.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) reason: Option<String>,
    pub(crate) assumptions: Vec<String>,
}

/// The base, plus any number of each period.
#[derive(Serialize, JsonSchema)]
pub(crate) struct LinearSet {
    base: BTreeMap<String, Count>,
    periods: Vec<BTreeMap<String, Count>>,
    /// The same for people, as in `a b + (a b)*`.
    pub(crate) text: String,
}

/// The document as a set of counts. `axes` gives a name the same coordinate in every document.
pub(super) fn image<'a>(
    document: &Document,
    system: &'a System<'a>,
    axes: &mut Names<PlaceId>,
) -> Image<'a> {
    let net = system.state_net();
    let variables = net.place_set(document.variables(system).unwrap_or_default());
    let mut taken = rustc_hash::FxHashSet::default();
    // Listed places go first, so that a terminal keeps its name from a helper or a lexer's character.
    let mut order: Vec<PlaceId> = net.places().collect();
    let markable = Subnet::whole(net).firable().touched();
    order.sort_by_key(|&place| (!markable.contains(place), !system.back().is_listed(place)));
    let mut own = IdVec::filled(net.place_count(), 0);
    for place in order {
        let mut key = match variables.contains(place) {
            true => format!("variable {}", system.back().place_name(place)),
            false => format!("counted {}", counted_name(document, system, place)),
        };
        while !taken.insert(axes.intern(&key)) {
            key = format!("another {} {key}", place.index());
        }
        own[place] = axes.intern(&key).index();
    }
    Image { net, variables, axes: own }
}

/// A terminal needs no quotes to tell it from a rule, where rules are not counted.
fn counted_name(document: &Document, system: &System<'_>, place: PlaceId) -> String {
    let name = system.back().place_name(place);
    match &system.way {
        Way::Grammar(way) => way.terminal_name(place).into(),
        Way::Net(_) if document.engine().commutative => crate::question::name(&name).text,
        _ => name.into(),
    }
}

impl Document {
    pub(crate) fn semilinear(&self, effort: &Effort) -> Result<Semilinear, Error> {
        let system = self.system(Vec::new())?;
        let image = image(self, &system, &mut Names::default());
        let places: rustc_hash::FxHashMap<usize, PlaceId> =
            image.axes.iter().map(|(place, &axis)| (axis, place)).collect();
        let counts = |vector: &Vector| -> Vec<(PlaceId, Count)> {
            vector.iter().map(|(axis, count)| (places[&axis], count.clone().into())).collect()
        };
        let named = |vector: &Vector| {
            counts(vector)
                .into_iter()
                .map(|(place, count)| (counted_name(self, &system, place), count))
                .collect()
        };
        let words = |vector: &Vector| {
            let word = |(place, count): (PlaceId, Count)| {
                let label = escaped(&system.back().place_label(place)).into_owned();
                let wrapped =
                    matches!(system.way, Way::Process(_)) && label.contains([' ', '+', '.']);
                if wrapped {
                    format!("\"{label}\"{}", count.exponent())
                } else {
                    label + &count.exponent()
                }
            };
            counts(vector).into_iter().map(word).collect::<Vec<_>>()
        };
        let sets: Result<Vec<_>, Stop> = image.sets(&effort.context(image.net)).map(|sets| {
            let nothing = if matches!(system.way, Way::Grammar(_)) { "ε" } else { "0" };
            let show = |set: crate::analysis::semilinear::Linear| {
                let starred = set.periods.iter().map(|period| match &words(period)[..] {
                    [only] if counts(period)[0].1 == 1.into() => format!("{only}*"),
                    words => format!("({})*", words.join(" ")),
                });
                let terms: Vec<String> = Some(words(&set.base).join(" "))
                    .filter(|base| !base.is_empty())
                    .into_iter()
                    .chain(starred)
                    .collect();
                let text = if terms.is_empty() { nothing.into() } else { terms.join(" + ") };
                LinearSet {
                    base: named(&set.base),
                    periods: set.periods.iter().map(named).collect(),
                    text,
                }
            };
            sets.into_iter().map(show).collect()
        });
        let reason = sets.as_ref().err().map(Stop::to_string);
        Ok(Semilinear {
            version: VERSION,
            sets: sets.ok(),
            reason,
            assumptions: self.assumptions(&system),
        })
    }
}
