//! `bounded`: places have a greatest number of tokens.

use std::collections::BTreeMap;
use std::iter::repeat;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Query, Question, strings};
use crate::base::count::{Count, counted};
use crate::base::text::elided;
use crate::petri::goal::{Bounds, Goal};
use crate::petri::net::PlaceId;
use crate::question::arguments::{BadArgument, Resolver};
use crate::question::ask::{NetProblem, NetQuestion};
use crate::question::evidence::Claims;
use crate::question::narrate::{Counted, Narrator};
use crate::translate::Naming;

#[derive(Clone, Debug, PartialEq, Eq, clap::Args, Serialize, Deserialize, JsonSchema)]
#[schemars(inline)]
pub(crate) struct Bounded {
    /// Processes, places or symbols [default: the whole state]
    #[arg(value_name = "NAME")]
    names: Vec<String>,
}

impl Question {
    /// Is there a limit on the size of a state?
    pub fn all_bounded() -> Self {
        Self(Query::Bounded(Bounded { names: Vec::new() }))
    }

    /// Is there a limit on each of these processes or places?
    pub fn bounded(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self(Query::Bounded(Bounded { names: strings(names) }))
    }
}

impl NetQuestion for Bounded {
    fn terminal_words(&self) -> Vec<&String> {
        self.names.iter().collect()
    }

    fn pose<'a>(&'a self, resolver: Resolver<'a>) -> Result<NetProblem<'a>, BadArgument> {
        let (net, naming) = (resolver.state_net(), resolver.system.naming());
        let whole = self.names.is_empty();
        let places: Vec<PlaceId> = if whole {
            net.places().filter(|&place| naming.is_listed(place)).collect()
        } else {
            resolver.places(&self.names)?
        };
        let goal = Goal::Bounded { places: places.clone(), whole };
        let asked = places.clone();
        Ok(NetProblem::new(net, goal, move |narrator| retell(narrator, &places, whole))
            .with_bounds(move |claims| claimed_bounds(claims, naming, &asked)))
    }
}

fn retell(narrator: &mut Narrator<'_>, places: &[PlaceId], whole: bool) -> String {
    let known = record_bounds(narrator, places);
    let summary = if !narrator.decision.holds {
        let endless = known.iter().find(|(_, bound)| *bound == Count::Unbounded);
        let culprit = narrator.pumped(places).or(endless.map(|&(place, _)| place));
        let culprit = culprit.map_or("the state".into(), |place| narrator.name(place));
        format!("{culprit} can grow without limit")
    } else if !whole && let [(place, bound)] = &known[..] {
        narrator.label_place(*place, format!("at most {}", bound.brief()));
        narrator.show_drained_run("this reaches the bound");
        return format!("{} has the bound {}", narrator.name(*place), bound.brief());
    } else if let Some(total) = &narrator.decision.bounds.total {
        let unit = narrator.word(["symbol", "component", "token"]);
        format!("a state has at most {}", counted(total, unit))
    } else if whole {
        "the state has a bound".into()
    } else {
        "each has a bound".into()
    };
    let limited: Vec<_> = known.iter().filter(|(_, bound)| *bound != Count::Unbounded).collect();
    if !limited.is_empty() {
        let list = elided(
            &limited,
            |(place, bound)| format!("{} ≤ {}", narrator.name(*place), bound.brief()),
            ", ",
        );
        narrator.note(format!("bounds: {list}"));
    }
    if known.len() < places.len() {
        narrator.note(match whole {
            true => "help: name a place to get its exact bound",
            false => "help: allow more with `--timeout SECONDS` for the exact bounds",
        });
    }
    summary
}

/// Returns the bounds that were worked out.
fn record_bounds(narrator: &mut Narrator<'_>, places: &[PlaceId]) -> Counted {
    let bounds = &narrator.decision.bounds;
    let each = places.iter().copied().zip(bounds.each.iter().cloned().chain(repeat(None)));
    let mut named = BTreeMap::new();
    for (place, bound) in each.clone() {
        let name = narrator.naming.place_name(place).into();
        let shared = named.entry(name).or_insert_with(|| bound.clone());
        // Two places can have one name, as `.` and `'.'` do. It has a bound only if they agree.
        if *shared != bound {
            *shared = None;
        }
    }
    narrator.claims().bounds = Some(named);
    narrator.evidence().total = bounds.total.clone();
    each.filter_map(|(place, bound)| Some((place, bound?))).collect()
}

/// The way back from [`record_bounds`].
fn claimed_bounds(claims: &Claims, naming: &dyn Naming, places: &[PlaceId]) -> Bounds {
    let bound = |&place| claims.bounds.as_ref()?.get(&*naming.place_name(place))?.clone();
    Bounds { each: places.iter().map(bound).collect(), total: claims.evidence.total.clone() }
}
