//! Whether a place can hold two tokens, and whether one step can disable another.

use dashu_int::UBig;

use super::growth::Growth;
use super::{no, yes};
use crate::base::budget::{Budget, Stop};
use crate::base::graph::{ComponentId, extend_closure};
use crate::base::id::IdVec;
use crate::petri::goal::{Decision, Part};
use crate::petri::net::{Net, PlaceId, Step, Subnet, TransitionId, WeightedPlace, steps_of};

/// Tokens that come into being together: the initial marking, or the outputs of a transition.
struct Fork<'a> {
    transition: Option<TransitionId>,
    arcs: &'a [WeightedPlace],
}

impl Fork<'_> {
    /// Whether two of the tokens arise on one place.
    fn is_heavy(&self) -> bool {
        self.arcs.iter().any(|arc| arc.weight > 1)
    }
}

/// Two tokens can meet exactly when the two sides of a fork lead to one bottom component.
///
/// This can encode finding a triangle, so it is quadratic at worst. Bottom components are numbered
/// depth first, which clears every fork whose sides lead to disjoint ranges of numbers; the others
/// are tried against 64 bottom components in each pass.
pub(in crate::petri::analysis) fn safe(net: &Net, budget: &Budget) -> Result<Decision, Stop> {
    let growth = Growth::of(net);
    let Growth { subnet, components } = &growth;
    let marking = net.marking_arcs();
    let forks = subnet.transitions().map(|t| Fork { transition: Some(t), arcs: net.outputs(t) });
    let forks = [Fork { transition: None, arcs: &marking }].into_iter().chain(forks);

    let bottoms = bottoms_depth_first(&growth);
    let mut ranges = IdVec::filled(components.members.len(), (usize::MAX, 0));
    for (number, &place) in bottoms.iter().enumerate() {
        ranges[components.of[place]] = (number, number);
    }
    pass_upwards(&growth, &mut ranges, |one, other| (one.0.min(other.0), one.1.max(other.1)));
    let overlaps = |fork: &Fork<'_>| {
        let mut sides: Vec<_> =
            fork.arcs.iter().map(|arc| ranges[components.of[arc.place]]).collect();
        sides.sort_unstable();
        sides.windows(2).any(|pair| pair[0].1 >= pair[1].0)
    };
    let suspects: Vec<Fork<'_>> = forks.filter(|fork| fork.is_heavy() || overlaps(fork)).collect();

    let mut likely =
        suspects.iter().find(|fork| fork.is_heavy()).into_iter().chain(suspects.first());
    let mut collision = likely.find_map(|fork| collide(subnet, fork));
    for batch in bottoms.chunks(64) {
        if collision.is_some() || suspects.is_empty() {
            break;
        }
        budget.spend(net.size())?;
        let mut masks = IdVec::filled(components.members.len(), 0u64);
        batch.iter().enumerate().for_each(|(bit, &place)| masks[components.of[place]] = 1 << bit);
        pass_upwards(&growth, &mut masks, |one, other| one | other);
        let meets = |fork: &&Fork<'_>| {
            let mut sides = fork.arcs.iter().map(|arc| masks[components.of[arc.place]]);
            sides.try_fold(0, |seen, side| (seen & side == 0).then_some(seen | side)).is_none()
        };
        collision = suspects.iter().find(meets).and_then(|fork| collide(subnet, fork));
    }
    Ok(match collision {
        Some(run) => no([Part::Run(steps_of(run))]),
        None => yes([growth.ranking(), Part::Order(bottoms)]),
    })
}

/// One place from each markable component that leads nowhere else.
fn bottoms_depth_first(growth: &Growth<'_>) -> Vec<PlaceId> {
    let Growth { subnet, components } = growth;
    let is_bottom = |place: PlaceId| {
        let members = &components.members[components.of[place]];
        let mut next = members.iter().flat_map(|&member| subnet.successors(member));
        members[0] == place && next.all(|next| components.together(place, next))
    };
    let mut bottoms = Vec::new();
    extend_closure(&mut subnet.net.place_set([]), subnet.net.marked(), |place| {
        bottoms.extend(is_bottom(place).then_some(place));
        subnet.successors(place)
    });
    bottoms
}

/// Joins into each component's value the values of all the components below it.
fn pass_upwards<T: Copy>(
    growth: &Growth<'_>,
    values: &mut IdVec<ComponentId, T>,
    join: fn(T, T) -> T,
) {
    let Growth { subnet, components } = growth;
    for component in components.members.ids().rev() {
        for next in components.members[component].iter().flat_map(|&place| subnet.successors(place))
        {
            values[component] = join(values[component], values[components.of[next]]);
        }
    }
}

/// A run that ends with two of the fork's tokens on one place.
fn collide(subnet: &Subnet<'_>, fork: &Fork<'_>) -> Option<Vec<TransitionId>> {
    let net = subnet.net;
    let mut run = Vec::new();
    if let Some(transition) = fork.transition {
        run = subnet.path(net.marked(), |place| place == net.input(transition))?.1;
        run.push(transition);
    }
    if fork.is_heavy() {
        return Some(run);
    }
    let mut taken = net.place_set([]);
    for (index, arc) in fork.arcs.iter().enumerate() {
        if let Some((meeting, second)) = subnet.path([arc.place], |place| taken.contains(place)) {
            let earlier = fork.arcs[..index].iter().map(|arc| arc.place);
            run.extend(subnet.path(earlier, |place| place == meeting)?.1.into_iter().chain(second));
            return Some(run);
        }
        extend_closure(&mut taken, [arc.place], |place| subnet.successors(place));
    }
    None
}

/// A step disables another when it takes, for good, the last token of a place that they share.
pub(in crate::petri::analysis) fn persistent(net: &Net) -> Decision {
    let firable = Subnet::whole(net).firable();
    let conflict = |place: PlaceId| {
        let taker =
            firable.consumers(place).find(|&transition| net.puts(transition, place) == 0)?;
        Some((taker, firable.consumers(place).find(|&other| other != taker)?))
    };
    let nearest = firable.path(net.marked(), |place| conflict(place).is_some());
    let witness = nearest.and_then(|(place, path)| {
        let (taker, victim) = conflict(place)?;
        let mut run = steps_of(path);
        let surplus = &net.replay(net.initial(), &run)?[place] - UBig::ONE;
        run.extend((!surplus.is_zero()).then_some(Step { transition: taker, times: surplus }));
        Some([Part::Run(run), Part::Conflict(taker, victim)])
    });
    witness.map_or_else(|| yes([Part::Closed(firable.touched().iter().collect())]), no)
}
