//! The senses of unboundedness that concern one place at a time (MW 4.3 to 4.8).

use super::growth::Growth;
use super::stopping::{acyclic, emptying};
use super::{EvidenceSize, no, yes};
use crate::base::budget::{Budget, Stop};
use crate::petri::goal::{Decision, How, Part};
use crate::petri::net::{Net, PlaceId, Split, Subnet, Traps};

/// A place of `while_empty` is not unbounded while it is empty, which MW 4.5 overlooks.
pub(in crate::petri::analysis) fn plainly_unbounded(
    net: &Net,
    places: &[PlaceId],
    while_empty: &[PlaceId],
    budget: &Budget,
) -> Result<Decision, Stop> {
    let Split { drain, trap } = Traps::new(net).split(while_empty);
    let hopeless = net.any_marked(&trap);
    let growth = Growth::new(Subnet::whole(net).avoiding(&trap).firable());
    let scope = [Part::Drain(drain), Part::Trap(trap)];
    let mut lassos = Vec::new();
    let mut size = EvidenceSize::default();
    for (subject, place) in places.iter().enumerate() {
        budget.spend(net.size())?;
        if hopeless || while_empty.contains(place) {
            return Ok(no(scope).about(subject));
        }
        match growth.pump(&[*place]) {
            Some(lasso) => lassos.extend(size.admit(lasso.parts())?),
            None => return Ok(no(scope.into_iter().chain([growth.ranking()])).about(subject)),
        }
    }
    Ok(yes(scope.into_iter().chain(lassos)))
}

pub(in crate::petri::analysis) fn persistently_unbounded(
    net: &Net,
    places: &[PlaceId],
    how: How,
    budget: &Budget,
) -> Result<Decision, Stop> {
    let growth = Growth::of(net);
    let mut parts = Vec::new();
    let mut size = EvidenceSize::default();
    for (subject, &place) in places.iter().enumerate() {
        budget.spend(net.size())?;
        let pumps = growth.pumps_for(&[place]).map(|(transition, _)| net.input(transition));
        let emptied = emptying(net, &growth.subnet.above(pumps).iter().collect::<Vec<_>>());
        if emptied.holds {
            return Ok(no([growth.ranking()].into_iter().chain(emptied.proof.parts)).about(subject));
        }
        parts.extend(size.admit(emptied.proof.parts)?);
        if how != How::Universally {
            continue;
        }
        // The checker sees for itself that a consumer can keep the place from growing.
        if net.consumers(place).iter().any(|&transition| net.puts(transition, place) < 2) {
            return Ok(no([]).about(subject));
        }
        let starving = growth.subnet.clone().without(net.producers(place).iter().copied());
        let fed = acyclic(&Growth::new(starving));
        if !fed.holds {
            return Ok(fed.about(subject));
        }
        parts.extend(size.admit(fed.proof.parts)?);
    }
    Ok(yes([growth.ranking()].into_iter().chain(parts)))
}
