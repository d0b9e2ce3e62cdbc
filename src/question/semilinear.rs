//! The Parikh image of a grammar, or the reachable states of a system, by name.

use std::collections::BTreeMap;
use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};
use schemars::JsonSchema;
use serde::Serialize;

use super::effort::Effort;
use super::evidence::VERSION;
use super::quantity::Quantity;
use crate::base::budget::Stop;
use crate::base::count::Count;
use crate::base::id::{Id, IdVec};
use crate::base::text::escaped;
use crate::model::Names;
use crate::petri::analysis::semilinear::{Image, Linear, Vector};
use crate::petri::net::{PlaceId, Subnet};
use crate::read::Input;
use crate::source::error::Error;
use crate::translate::Name;
use crate::translate::{SourceMap, System};

/// A union of linear sets.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Semilinear {
    version: u32,
    /// Null if it could not be worked out.
    pub(crate) sets: Option<Vec<LinearSet>>,
    /// Why it could not.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) reason: Option<String>,
    /// The methods that were tried in vain, and how far each got.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) tried: Vec<String>,
    #[serde(skip)]
    pub(crate) advice: Option<&'static str>,
    pub(crate) assumptions: Vec<String>,
}

/// The base, plus any number of each period.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct LinearSet {
    base: BTreeMap<String, Count>,
    periods: Vec<BTreeMap<String, Count>>,
    /// The same for people, as in `a b + (a b)*`.
    text: String,
    /// That text, with the display names of a net's places for their ids.
    #[serde(skip)]
    pub(crate) shown: String,
}

/// The document as a set of counts. `axes` gives a name the same coordinate in every document.
/// Terminals go by their `keys`, if those are given.
pub(super) fn image<'a>(
    system: &'a System<'a>,
    keys: Option<&FxHashMap<PlaceId, String>>,
    axes: &mut Names<PlaceId>,
) -> Image<'a> {
    let net = system.state_net();
    let variables = net.place_set(system.variables().unwrap_or_default());
    let mut taken = FxHashSet::default();
    // Listed places go first, so that a terminal keeps its name from a helper or a lexer's character.
    let mut order: Vec<PlaceId> = net.places().collect();
    let markable = Subnet::whole(net).firable().touched();
    order.sort_by_cached_key(|&place| {
        (!markable.contains(place), !system.naming().is_listed(place))
    });
    let mut own = IdVec::filled(net.place_count(), 0);
    for place in order {
        let mut key = if variables.contains(place) {
            format!("variable {}", system.naming().place_name(place))
        } else if let Some(keys) = keys {
            keys.get(&place).cloned().unwrap_or_else(|| format!("unused {}", place.index()))
        } else {
            format!("counted {}", counted_name(system, place))
        };
        while !taken.insert(axes.intern(&key)) {
            key = format!("another {} {key}", place.index());
        }
        own[place] = axes.intern(&key).index();
    }
    Image { net, variables, axes: own }
}

/// A terminal needs no quotes to tell it from a rule, where rules are not counted.
fn counted_name(system: &System<'_>, place: PlaceId) -> String {
    let name = system.naming().place_name(place);
    match &system.map {
        SourceMap::Grammar(map) => map.terminal_name(place).into(),
        SourceMap::Net(_) if system.input.engine().commutative => Name::parse(&name).text,
        _ => name.into(),
    }
}

fn advice(stop: &Stop) -> &'static str {
    match stop {
        Stop::Time | Stop::Work => "allow more with `--timeout SECONDS`, or ask about a part of it",
        Stop::Memory => "ask about a smaller instance, or a part of it",
        Stop::Beyond(_) => "`reach` and `cover` ask about one state, and `bounded` about a place",
    }
}

impl Semilinear {
    pub(crate) fn of(input: &Input, effort: &Effort) -> Result<Self, Error> {
        let system = System::of(input, Vec::new())?;
        let image = image(&system, None, &mut Names::default());
        let places = image.axes.iter().map(|(place, &axis)| (axis, place)).collect();
        let naming = Naming { system: &system, places };
        let context = effort.context(image.net);
        let sets = image.sets(&context);
        let stop = sets.as_ref().err();
        Ok(Self {
            version: VERSION,
            reason: stop.map(Stop::to_string),
            tried: stop.map(|_| context.budget.account()).unwrap_or_default(),
            advice: stop.map(advice),
            sets: sets.ok().map(|sets| sets.iter().map(|set| naming.linear_set(set)).collect()),
            assumptions: system.assumptions(),
        })
    }

    /// The sets, unless they could not be worked out within the limits.
    pub fn sets(&self) -> Option<&[LinearSet]> {
        self.sets.as_deref()
    }

    /// Why they could not, in words that may change between releases.
    pub fn reason(&self) -> Option<&str> {
        self.reason.as_deref()
    }

    /// What was guessed or read approximately on the way to them.
    pub fn assumptions(&self) -> &[String] {
        &self.assumptions
    }
}

impl LinearSet {
    /// The counts of its smallest member.
    pub fn base(&self) -> BTreeMap<&str, Quantity> {
        Quantity::by_name(&self.base)
    }

    /// The counts that can each be added any number of times.
    pub fn periods(&self) -> Vec<BTreeMap<&str, Quantity>> {
        self.periods.iter().map(Quantity::by_name).collect()
    }
}

impl fmt::Display for LinearSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// Puts vectors into the names of one document.
struct Naming<'a> {
    system: &'a System<'a>,
    /// The place on each axis.
    places: FxHashMap<usize, PlaceId>,
}

impl Naming<'_> {
    fn linear_set(&self, set: &Linear) -> LinearSet {
        LinearSet {
            base: self.by_name(&set.base),
            periods: set.periods.iter().map(|period| self.by_name(period)).collect(),
            text: self.text(set, false),
            shown: self.text(set, true),
        }
    }

    fn counts(&self, vector: &Vector) -> Vec<(PlaceId, Count)> {
        vector.iter().map(|(axis, count)| (self.places[&axis], count.clone().into())).collect()
    }

    fn by_name(&self, vector: &Vector) -> BTreeMap<String, Count> {
        let named = |(place, count)| (counted_name(self.system, place), count);
        self.counts(vector).into_iter().map(named).collect()
    }

    fn text(&self, set: &Linear, is_shown: bool) -> String {
        let words = |counts: &[(PlaceId, Count)]| self.words(counts, is_shown);
        let base = Some(words(&self.counts(&set.base))).filter(|base| !base.is_empty());
        let starred = set.periods.iter().map(|period| match &self.counts(period)[..] {
            only @ [(_, count)] if *count == 1.into() => format!("{}*", words(only)),
            counts => format!("({})*", words(counts)),
        });
        let terms: Vec<String> = base.into_iter().chain(starred).collect();
        match (&terms[..], &self.system.map) {
            ([], SourceMap::Grammar(_)) => "ε".into(),
            ([], _) => "0".into(),
            _ => terms.join(" + "),
        }
    }

    fn words(&self, counts: &[(PlaceId, Count)], is_shown: bool) -> String {
        let word = |(place, count): &(PlaceId, Count)| {
            let label = match &self.system.map {
                SourceMap::Net(_) if !is_shown => self.system.naming().place_name(*place),
                _ => self.system.naming().place_label(*place),
            };
            let label = escaped(&label);
            let is_term =
                matches!(self.system.map, SourceMap::Process(_)) && label.contains([' ', '+', '.']);
            let quote = if is_term { "\"" } else { "" };
            format!("{quote}{label}{quote}{}", count.exponent())
        };
        counts.iter().map(word).collect::<Vec<_>>().join(" ")
    }
}
