//! Whether one image lies within another: cheap proofs and refutations first, then exact methods.

use super::alignment::aligned;
use super::automaton::Automata;
use super::sets::{Algebra, Vector};
use super::{Image, rules};
use crate::analysis::general::{Extent, extent};
use crate::analysis::linear::{Cheapest, Growth};
use crate::analysis::search::{Marking, Space};
use crate::analysis::{Context, GLANCE, decide};
use crate::budget::Stop;
use crate::count::Count;
use crate::goal::{Goal, Method};
use crate::id::IdVec;
use crate::net::{Class, Subnet, steps_of};

/// The method that decided, and a member of `inner` that `outer` lacks, if there is one.
pub(crate) fn included(
    inner: &Image<'_>,
    outer: &Image<'_>,
    context: &Context,
) -> Result<(Method, Option<Vector>), Stop> {
    if rules::follows(inner, outer, false, context)? {
        return Ok((Method::RuleByRule, None));
    }
    if !inner.net.is(Class::CommunicationFree) || !outer.net.is(Class::CommunicationFree) {
        return by_states(inner, outer, context);
    }
    let mut share = 3 * GLANCE;
    loop {
        if let Some(found) =
            context.attempt(share, |context| small_outsider(inner, outer, context))?.flatten()
        {
            return Ok((context.method(), Some(found)));
        }
        let by_names = |context: &Context| rules::follows(inner, outer, true, context);
        let by_guess = |context: &Context| {
            rules::follows(&aligned(inner, outer, &context.budget)?, outer, true, context)
        };
        if context.attempt(share, by_names)? == Some(true)
            || context.attempt(share, by_guess)? == Some(true)
        {
            return Ok((Method::RuleByRule, None));
        }
        let finite = Growth::of(inner.net).unbounded().is_empty();
        for method in [Some(by_sets as fn(&_, &_, &_) -> _), finite.then_some(by_states)]
            .into_iter()
            .flatten()
        {
            match method(inner, outer, &context.portion(4 * share)) {
                Err(Stop::Work) => context.budget.spend(0)?,
                decided => return decided,
            }
        }
        share = share.saturating_mul(8);
    }
}

fn has(image: &Image<'_>, vector: &Vector, context: &Context) -> Result<bool, Stop> {
    context.budget.spend(4 * image.net.size())?;
    image
        .state(vector)
        .map_or(Ok(false), |state| Ok(decide(image.net, &Goal::Reach(state), context)?.holds))
}

/// Tries, for each transition, a small member that uses it.
fn small_outsider(
    inner: &Image<'_>,
    outer: &Image<'_>,
    context: &Context,
) -> Result<Option<Vector>, Stop> {
    let (net, variables) = (inner.net, inner.variables.iter().collect::<Vec<_>>());
    let shortest = Cheapest::by_length(net, &variables);
    let trap: Vec<_> =
        variables.into_iter().filter(|&place| shortest.cost[place].is_none()).collect();
    let useful = Subnet::whole(net).avoiding(&trap).firable();
    let mut tried = rustc_hash::FxHashSet::default();
    // A terminal that the other side lacks is the surest sign, so the rules that have one go first.
    let known = outer.places();
    let mut order: Vec<_> = useful.transitions().collect();
    order.sort_by_key(|&t| {
        net.output_places(t)
            .all(|place| inner.variables.contains(place) || known.contains_key(&inner.axes[place]))
    });
    for last in
        [None].into_iter().chain(order.into_iter().map(Some)).filter(|_| !net.any_marked(&trap))
    {
        context.budget.spend(net.size())?;
        let path =
            last.and_then(|last| useful.path(net.marked(), |place| place == net.input(last)));
        let run = steps_of(path.into_iter().flat_map(|(_, path)| path).chain(last));
        let Some(tokens) = net.replay(net.initial(), &run) else { continue };
        let exact = |(place, count): (_, &Count)| {
            if let Count::Exact(count) = count {
                Some((inner.axes[place], count.clone()))
            } else {
                None
            }
        };
        let Some(member) = net
            .drain(&tokens, &shortest.drain)
            .0
            .iter()
            .map(exact)
            .collect::<Option<_>>()
            .map(Vector::new)
        else {
            continue;
        };
        if tried.insert(member.clone())
            && context.attempt(GLANCE, |context| has(outer, &member, context))? == Some(false)
        {
            return Ok(Some(member));
        }
    }
    Ok(None)
}

fn by_sets(
    inner: &Image<'_>,
    outer: &Image<'_>,
    context: &Context,
) -> Result<(Method, Option<Vector>), Stop> {
    let (own, theirs, budget) = (inner.sets(context)?, outer.sets(context)?, &context.budget);
    let mut automata = None;
    for set in &own {
        if !Algebra(budget).any_holds(&theirs, &set.base, &set.periods)? {
            let automata = match &mut automata {
                Some(automata) => automata,
                None => automata.insert(Automata::new(&theirs, budget)?),
            };
            if let Some(found) = automata.outsider(set)? {
                return Ok((Method::Semilinear, Some(found)));
            }
        }
    }
    Ok((Method::Semilinear, None))
}

/// Goes through the first net's states, nearest first, which ends if they are finitely many.
fn by_states(
    inner: &Image<'_>,
    outer: &Image<'_>,
    context: &Context,
) -> Result<(Method, Option<Vector>), Stop> {
    let mut theirs = Space::new(outer.net);
    let listed = matches!(extent(&mut theirs, context)?, Extent::Bounded { .. });
    let places = outer.places();
    let counterparts: IdVec<_, _> =
        inner.axes.values().iter().map(|axis| places.get(axis).copied()).collect();
    let mut translated: Marking = IdVec::filled(outer.net.place_count(), 0);
    let mut outcome = Ok(None);
    Space::new(inner.net).find(&context.budget, |marking, _| {
        if inner.variables.iter().any(|variable| marking[variable] > 0) {
            return false;
        }
        let copied = marking.iter().all(|(place, &tokens)| {
            counterparts[place].map(|other| translated[other] = tokens).is_some() || tokens == 0
        });
        if listed && copied && theirs.contains(&translated) {
            return false;
        }
        let member = inner.member(marking).unwrap_or_default();
        outcome = if listed { Ok(false) } else { has(outer, &member, context) }
            .map(|has| (!has).then_some(member));
        outcome != Ok(None)
    })?;
    Ok((Method::StateSearch, outcome?))
}
