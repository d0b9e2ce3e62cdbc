//! Goals that ask for one reachable state.

use dashu_int::UBig;

use crate::base::budget::Stop;
use crate::base::id::IdVec;
use crate::petri::analysis::Context;
use crate::petri::analysis::portfolio::{Target, pursue};
use crate::petri::analysis::search::{Marking, Space};
use crate::petri::goal::{Decision, Method, Part, State, tokens_of};
use crate::petri::net::{Class, Draft, Net, PlaceId, TransitionId, WeightedPlace};

pub(in crate::petri::analysis) fn emptying(
    net: &Net,
    places: &[PlaceId],
    context: &Context,
) -> Result<Decision, Stop> {
    let each = net.place_set(places.iter().copied());
    pursue(net, Target::Exactly(each.iter().map(|place| (place, UBig::ZERO)).collect()), context)
}

pub(in crate::petri::analysis) fn reach(
    net: &Net,
    state: &State,
    context: &Context,
) -> Result<Decision, Stop> {
    let counts =
        tokens_of(net, state).iter().map(|(place, count)| (place, count.clone())).collect();
    pursue(net, Target::Exactly(counts), context)
}

/// Whether any of the states can be covered.
pub(in crate::petri::analysis) fn cover(
    net: &Net,
    states: Vec<State>,
    context: &Context,
) -> Result<Decision, Stop> {
    Ok(pursue(net, Target::Covering(vec![states].into()), context)?.about_all())
}

pub(in crate::petri::analysis) fn safe(net: &Net, context: &Context) -> Result<Decision, Stop> {
    let crowded = net.places().map(|place| vec![(place, 2u8.into())]);
    cover(net, crowded.collect(), context).map(Decision::negated)
}

/// Two enabled transitions of which the first disables the second. A step disables any other on a
/// place only if it disables the one that takes the most there, so two for each place are enough.
fn conflict_at(net: &Net, marking: &Marking, enabled: &[TransitionId]) -> Option<Part> {
    let arcs = || enabled.iter().flat_map(|&t| net.inputs(t).iter().map(move |arc| (t, *arc)));
    let mut greediest = IdVec::filled(net.place_count(), [None; 2]);
    for (transition, WeightedPlace { place, weight }) in arcs() {
        let [first, second] = greediest[place];
        let own = Some((weight, transition));
        greediest[place] = [first.max(own), second.max(first.min(own))];
    }
    arcs().find_map(|(taker, WeightedPlace { place, weight })| {
        let left = (marking[place] - weight).saturating_add(net.puts(taker, place));
        let (needs, rival) =
            greediest[place].into_iter().flatten().find(|other| other.1 != taker)?;
        (left < needs).then_some(Part::Conflict(taker, rival))
    })
}

pub(in crate::petri::analysis) fn persistent(
    net: &Net,
    context: &Context,
) -> Result<Decision, Stop> {
    if net.is(Class::ConflictFree) {
        return Ok(Decision::bare(true, Method::ConflictFree));
    }
    let mut conflict = None;
    let mut space = Space::new(net);
    let found = space.find(&context.budget, |marking, enabled| {
        conflict = conflict_at(net, marking, enabled);
        conflict.is_some()
    })?;
    Ok(match found.zip(conflict) {
        Some((state, conflict)) => {
            Decision::new(false, Method::StateSearch, [space.run_part(state), conflict])
        }
        None => Decision::bare(true, Method::StateSearch),
    })
}

/// Gives each group a place that holds a token for each firing, and asks whether those can empty.
pub(in crate::petri::analysis) fn fireable(
    net: &Net,
    groups: &[(Vec<TransitionId>, UBig)],
    context: &Context,
) -> Result<Decision, Stop> {
    let too_large =
        || Stop::Beyond("outside communication-free nets, a count must be below 2^64".into());
    let mut draft = Draft::marked(net.marking().clone());
    let mut inputs: IdVec<TransitionId, Vec<WeightedPlace>> =
        net.transitions().map(|t| net.inputs(t).to_vec()).collect();
    let mut allowances = Vec::new();
    for (group, times) in groups {
        let allowance = draft.marking.push(times.try_into().map_err(|_| too_large())?);
        group.iter().for_each(|&transition| inputs[transition].push(WeightedPlace::one(allowance)));
        allowances.push(allowance);
    }
    for transition in net.transitions() {
        draft
            .add_transition(&inputs[transition], net.outputs(transition))
            .map_err(|_| too_large())?;
    }
    emptying(&draft.finish(), &allowances, context)
}
