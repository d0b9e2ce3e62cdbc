//! Grammars, as nets with a place for each symbol and a transition for each alternative (MW 6).

use super::cheapest::{Cheapest, needed};
use super::growth::Growth;
use super::{no, yes};
use crate::base::count::Count;
use crate::base::graph::ComponentId;
use crate::base::id::{Id, IdSet, IdVec};
use crate::petri::goal::{Decision, Part};
use crate::petri::net::{Net, PlaceId, Split, Subnet, TransitionId, Traps};

pub(crate) fn empty(net: &Net, variables: &[PlaceId]) -> Decision {
    let Split { trap, .. } = Traps::new(net).split(variables);
    if net.any_marked(&trap) {
        return yes([Part::Trap(trap)]);
    }
    no([Part::Drain(needed(net, Cheapest::by_length(net, variables).drain, net.marked()))])
}

pub(crate) fn nullable(net: &Net, asked: &[PlaceId]) -> Decision {
    let Split { drain, trap } = nullable_places(net, |_| false);
    let never_empty = net.place_set(trap.iter().copied());
    let parts = [Part::Drain(drain), Part::Trap(trap)];
    match asked.iter().position(|&place| never_empty.contains(place)) {
        Some(subject) => no(parts).about(subject),
        None => yes(parts),
    }
}

/// The places whose tokens can vanish are those outside the trap, given some that do by themselves.
pub(crate) fn nullable_places(net: &Net, vanishes: impl Fn(PlaceId) -> bool) -> Split {
    Traps::new(net).split(&net.places().filter(|&place| !vanishes(place)).collect::<Vec<_>>())
}

/// Plain finiteness counts every terminal. The remark after MW 6.2, that it counts none, is a slip.
pub(crate) fn finite(net: &Net, variables: &[PlaceId], counted: &[PlaceId]) -> Decision {
    let Split { drain, trap } = Traps::new(net).split(variables);
    if net.any_marked(&trap) {
        return yes([Part::Drain(drain), Part::Trap(trap)]);
    }
    let growth = Growth::new(Subnet::whole(net).avoiding(&trap).firable());
    if let Some(lasso) = growth.pump(counted) {
        let shortest = Cheapest::by_length(net, variables).drain;
        return no([Part::Drain(shortest), Part::Trap(trap)].into_iter().chain(lasso.parts()));
    }
    let counted = net.place_set(counted.iter().copied());
    let mut decision = yes([Part::Drain(drain), Part::Trap(trap), growth.ranking()]);
    decision.bounds.total = Some(growth.total(&growth.most(|place| counted.contains(place))));
    decision
}

/// What there is to know of every variable at once.
pub(crate) struct Language<'a> {
    pub(crate) shortest: Cheapest,
    never_empty: IdSet<PlaceId>,
    useful: IdSet<PlaceId>,
    trimmed: Growth<'a>,
    longest: IdVec<ComponentId, Count>,
    pub(crate) is_empty: bool,
}

impl<'a> Language<'a> {
    pub(crate) fn new(net: &'a Net, variables: &[PlaceId]) -> Self {
        let shortest = Cheapest::by_length(net, variables);
        let never_empty = net.place_set(nullable_places(net, |_| false).trap);
        let trap: Vec<PlaceId> =
            variables.iter().copied().filter(|&place| shortest.cost[place].is_none()).collect();
        let trimmed = Growth::new(Subnet::whole(net).avoiding(&trap));
        let is_variable = net.place_set(variables.iter().copied());
        let longest = trimmed.most(|place| !is_variable.contains(place));
        let is_empty = net.any_marked(&trap);
        let useful = trimmed.subnet.below(net.marked().filter(|_| !is_empty));
        Self { shortest, never_empty, useful, trimmed, longest, is_empty }
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.is_empty || self.trimmed.total(&self.longest) != Count::Unbounded
    }

    pub(crate) fn is_nullable(&self, variable: PlaceId) -> bool {
        !self.never_empty.contains(variable)
    }

    pub(crate) fn is_useful(&self, variable: PlaceId) -> bool {
        self.useful.contains(variable)
    }

    /// A drain that makes a longest sentence of each variable that has one.
    pub(crate) fn longest_drain(&self) -> Vec<TransitionId> {
        let Growth { subnet, components } = &self.trimmed;
        let net = subnet.net;
        let keeps_worth = |&transition: &TransitionId| {
            let worth = &self.longest[components.of[net.input(transition)]];
            *worth != Count::Unbounded && self.trimmed.gain(&self.longest, transition) == *worth
        };
        let best: Vec<TransitionId> = subnet.transitions().filter(keeps_worth).collect();
        let variables: Vec<PlaceId> =
            net.places().filter(|&place| !net.consumers(place).is_empty()).collect();
        Traps::new(&net.with_only(best.iter().copied()))
            .split(&variables)
            .drain
            .into_iter()
            .map(|kept| best[kept.index()])
            .collect()
    }

    /// The length of the longest sentence, unless there is none at all.
    pub(crate) fn longest(&self, variable: PlaceId) -> Option<&Count> {
        self.shortest.cost[variable]
            .as_ref()
            .map(|_| &self.longest[self.trimmed.components.of[variable]])
    }
}
