//! Whether activity can end (MW 3.9, 5.5, 5.6), and whether it must.

use super::cheapest::{Cheapest, needed};
use super::growth::Growth;
use super::{no, yes};
use crate::base::graph::closure;
use crate::petri::goal::{Decision, Part};
use crate::petri::net::{Net, PlaceId, Split, Subnet, TransitionId, Traps, steps_of};

/// The shortest run that empties a region, or the marked trap that forbids one.
pub(super) fn emptying(net: &Net, region: &[PlaceId]) -> Decision {
    let Split { trap, .. } = Traps::new(net).split(region);
    if net.any_marked(&trap) {
        // What the marked part leads to within the trap is a trap too, and is easier to read.
        let inside = net.place_set(trap.iter().copied());
        let first = trap.iter().copied().find(|&place| net.tokens(place) > 0);
        let whole = Subnet::whole(net);
        let next = |place| whole.successors(place).filter(|&next| inside.contains(next));
        return no([Part::Trap(closure(net.place_count(), first, next).iter().collect())]);
    }
    yes([Part::Drain(needed(net, Cheapest::by_steps(net, region).drain, net.marked()))])
}

pub(in crate::petri::analysis) fn reach_zero(net: &Net) -> Decision {
    emptying(net, &net.places().collect::<Vec<_>>())
}

pub(in crate::petri::analysis) fn deadlock(
    net: &Net,
    of: &[TransitionId],
    stuck: bool,
) -> Decision {
    let inputs = net.inputs_of(of);
    let plain = emptying(net, &inputs);
    if !stuck || !plain.holds {
        return plain;
    }
    // A token must get to a place that enables nothing, by steps that leave the rest drainable.
    let Split { drain, trap } = Traps::new(net).split(&inputs);
    let trimmed = Subnet::whole(net).avoiding(&trap);
    let enabling = net.place_set(inputs.iter().copied());
    let Some((_, run)) = trimmed.path(net.marked(), |place| !enabling.contains(place)) else {
        let closed = trimmed.below(net.marked()).iter().collect();
        return no([Part::Drain(drain), Part::Trap(trap), Part::Closed(closed)]);
    };
    let holding =
        net.marked().chain(run.iter().flat_map(|&transition| net.output_places(transition)));
    let drain = needed(net, Cheapest::by_steps(net, &inputs).drain, holding);
    yes([Part::Run(steps_of(run)), Part::Drain(drain)])
}

/// Whether the whole net can stop, with no evidence.
pub(in crate::petri::analysis) fn can_deadlock(net: &Net) -> bool {
    let inputs: Vec<_> = net.places().filter(|&place| !net.consumers(place).is_empty()).collect();
    !net.any_marked(&Traps::new(net).split(&inputs).trap)
}

pub(in crate::petri::analysis) fn livelock(net: &Net, of: &[TransitionId]) -> Decision {
    emptying(net, &Subnet::whole(net).above(net.inputs_of(of)).iter().collect::<Vec<_>>())
}

pub(in crate::petri::analysis) fn terminates(net: &Net) -> Decision {
    acyclic(&Growth::of(net))
}

pub(in crate::petri::analysis) fn diverges(net: &Net, silent: &[TransitionId]) -> Decision {
    let firable = Subnet::whole(net).firable();
    let silent = Subnet::of(net, silent.iter().copied().filter(|&step| firable.keeps(step)));
    acyclic(&Growth::new(silent)).negated()
}

/// Whether a subnet of firable transitions has no cycle: an order of the places, or a lasso.
pub(super) fn acyclic(growth: &Growth<'_>) -> Decision {
    let net = growth.subnet.net;
    let Some(cyclic) = growth.subnet.transitions().find(|&t| growth.is_cyclic(t)) else {
        let members = &growth.components.members;
        return yes([Part::Order(members.ids().map(|component| members[component][0]).collect())]);
    };
    // The way to the cycle may need transitions that the subnet lacks.
    let anchor = net.input(cyclic);
    let stem = Subnet::whole(net).path(net.marked(), |place| place == anchor);
    let back = growth.subnet.path(net.output_places(cyclic), |place| place == anchor);
    let steps = |path: Option<(_, Vec<_>)>| path.into_iter().flat_map(|(_, steps)| steps);
    no([
        Part::Run(steps_of(steps(stem))),
        Part::Loop(steps_of([cyclic].into_iter().chain(steps(back)))),
    ])
}
