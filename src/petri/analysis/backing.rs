//! Finds an invariant for an answer whose own method left nothing short to check.

use super::invariant::{Company, StuckStates, Weightings, marked_trap_in};
use super::portfolio::{Target, may_cover};
use super::{Context, GLANCE};
use crate::base::budget::{Budget, Stop};
use crate::base::id::Id;
use crate::petri::goal::{Decision, Goal, Invariant, Method, Part, State, Weighting, tokens_of};
use crate::petri::net::{ActionId, Actions, Class, Net, PlaceId, Subnet, TransitionId, Traps};

/// Counts that differ in their remainder by one of these are told apart.
const MODULI: [u64; 4] = [2, 3, 5, 7];

/// Adds a certificate if one is found with a little more work.
pub(crate) fn back_up(net: &Net, goal: &Goal, decision: &mut Decision, context: &Context) {
    let is_by_class =
        matches!(decision.method, Method::ConflictFree | Method::Acyclic | Method::FreeChoice);
    // After a run in a general net, the checker would have to search for the action.
    let ends_in_run = matches!(decision.proof.parts.last(), Some(Part::Run(_)));
    let is_open_ended = ends_in_run && !net.is(Class::CommunicationFree);
    let budget = &context.budget.portion(20 * GLANCE);
    let found = match (goal, decision.holds) {
        (Goal::Livelock { of }, true) if is_open_ended || !decision.certified => {
            lost(net, of, decision, budget)
        }
        (Goal::Live { actions, .. }, false)
            if is_open_ended || !decision.certified && !is_by_class =>
        {
            let Some(&subject) = decision.proof.subject() else { return };
            lost(net, &actions[ActionId::from_index(subject)], decision, budget)
        }
        _ if decision.certified => return,
        (Goal::Dead { of }, true) => lost(net, of, decision, budget),
        (Goal::Safe, true) => {
            let crowded = net.places().map(|place| vec![(place, 2u8.into())]);
            against_covering(net, &Vec::from_iter(crowded), budget)
        }
        (Goal::Cover(state), false) => against_covering(net, std::slice::from_ref(state), budget),
        (Goal::Reach(state), false) => against_reaching(net, state, budget),
        (Goal::Deadlock { of, .. }, false) => against_deadlock(net, of, budget),
        (Goal::Deadlock { stuck: false, .. } | Goal::Terminates { assuming: None }, true) => {
            by_weights(net, || company(net, budget), |weightings| weightings.falling(budget))
        }
        (Goal::Bounded { places, whole }, true) => bounding(net, places, *whole, budget),
        (Goal::Unbounded { places, .. }, false) if !net.is(Class::CommunicationFree) => {
            let Some(&subject) = decision.proof.subject() else { return };
            bounding(net, &places[subject..=subject], false, budget)
        }
        _ => return,
    };
    if let Ok(Some(invariant)) = found {
        decision.proof.parts.push(Part::Invariant(invariant.into()));
        decision.certified = true;
    }
}

type Found = Result<Option<Invariant>, Stop>;

/// The places that no token gets to, and the transitions that this leaves.
fn by_closure<'a>(allowed: &Subnet<'a>) -> (Invariant, Subnet<'a>) {
    let (net, subnet) = (allowed.net, allowed.firable());
    let touched = subnet.touched();
    let empty = net.places().filter(|&place| !touched.contains(place)).collect();
    (Invariant { empty, ..Invariant::default() }, subnet)
}

fn is_emptied(invariant: &Invariant, state: &State) -> bool {
    state
        .iter()
        .any(|(place, count)| !count.is_zero() && invariant.empty.binary_search(place).is_ok())
}

/// `None` in a net where it is not worth its cost, or that is too large for it.
fn company<'a>(net: &'a Net, budget: &Budget) -> Option<(Company<'a>, Invariant)> {
    let budget = &budget.portion(budget.steps_left() / 2);
    let mut company =
        Company::new(net, budget).ok().filter(|_| !net.is(Class::CommunicationFree))?;
    company.settle(budget).ok()?;
    let invariant = company.invariant(budget).ok()?;
    Some((company, invariant))
}

fn lost(net: &Net, action: &[TransitionId], decision: &Decision, budget: &Budget) -> Found {
    let Some(rest) = net.after(decision.proof.run().unwrap_or_default()) else { return Ok(None) };
    let end = rest.initial();
    // The checker sees at once that nothing comes after a deadlock.
    if decision.certified && !net.transitions().any(|own| net.enables(&end, own)) {
        return Ok(None);
    }
    let mut actions = Actions::default();
    actions.push(action.iter().copied());
    against_covering(&rest, &Target::inputs_of(net, &actions).values()[0], budget)
}

fn against_covering(net: &Net, states: &[State], budget: &Budget) -> Found {
    let (mut invariant, mut subnet) = by_closure(&Subnet::whole(net));
    let mut open = Vec::from_iter(states.iter().filter(|state| !is_emptied(&invariant, state)));
    if let Some((company, own)) =
        Some(net).filter(|_| !open.is_empty()).and_then(|net| company(net, budget))
    {
        let count = open.len();
        open.retain(|state| may_cover(&company, state));
        if open.len() < count
            || company.subnet().transitions().count() < subnet.transitions().count()
        {
            (invariant, subnet) = (own, company.subnet());
        }
    }
    while let Some(state) = open.pop() {
        let Some(weighting) = Weightings::positive(&subnet).against(state, budget)? else {
            return Ok(None);
        };
        let start = weighting.of(net.marked().map(|place| (place, net.tokens(place).into())));
        open.retain(|state| weighting.of(state.iter().cloned()) <= start);
        invariant.weightings.push(weighting);
    }
    Ok(Some(invariant))
}

fn against_reaching(net: &Net, state: &State, budget: &Budget) -> Found {
    let wanted = tokens_of(net, state);
    let unwanted = Vec::from_iter(net.places().filter(|&place| wanted[place].is_zero()));
    if let Some(trap) = marked_trap_in(net, &unwanted, budget)? {
        return Ok(Some(Invariant { traps: vec![trap], ..Invariant::default() }));
    }
    let shunned = Traps::new(net).split(&unwanted).trap;
    let (closed, subnet) = by_closure(&Subnet::whole(net).avoiding(&shunned));
    let mut invariant = Invariant { shunned, ..closed };
    if is_emptied(&invariant, state) {
        return Ok(Some(invariant));
    }
    if let Some(weighting) = Weightings::of_any_sign(&subnet).against(state, budget)? {
        invariant.weightings.push(weighting);
        return Ok(Some(invariant));
    }
    if let Some((_, own)) = company(net, budget).filter(|(company, _)| !may_cover(company, state)) {
        return Ok(Some(own));
    }
    for modulus in MODULI {
        if let Ok(Some(weighting)) =
            Weightings::positive(&subnet).modulo(modulus, state, &budget.portion(GLANCE))
        {
            return Ok(Some(Invariant {
                weightings: vec![weighting],
                modulus: Some(modulus),
                ..invariant
            }));
        }
    }
    Ok(None)
}

fn against_deadlock(net: &Net, of: &[TransitionId], budget: &Budget) -> Found {
    let Some((company, invariant)) = company(net, budget) else { return Ok(None) };
    let mut stuck = StuckStates::new(net, &company, of, budget)?;
    Ok(stuck.are_ruled_out(budget)?.then(|| Invariant { traps: stuck.traps, ..invariant }))
}

fn bounding(net: &Net, places: &[PlaceId], whole: bool, budget: &Budget) -> Found {
    let places = if whole { net.places().collect() } else { places.to_vec() };
    match company(net, budget) {
        Some((company, own)) if places.iter().all(|&place| company.is_single(place)) => {
            Ok(Some(own))
        }
        pairs => by_weights(
            net,
            || pairs,
            |weightings| weightings.bounding(places.iter().copied(), budget),
        ),
    }
}

/// Tries with the transitions that a token can get to, and then with those that can have their inputs
/// marked at once.
fn by_weights<'a>(
    net: &'a Net,
    pairs: impl FnOnce() -> Option<(Company<'a>, Invariant)>,
    find: impl Fn(Weightings<'_>) -> Result<Option<Weighting>, Stop>,
) -> Found {
    let finer = std::iter::once_with(pairs).flatten();
    for (invariant, subnet) in [by_closure(&Subnet::whole(net))]
        .into_iter()
        .chain(finer.map(|(company, own)| (own, company.subnet())))
    {
        if let Some(weighting) = find(Weightings::positive(&subnet))? {
            return Ok(Some(Invariant { weightings: vec![weighting], ..invariant }));
        }
    }
    Ok(None)
}
