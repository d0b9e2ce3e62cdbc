//! Whether one image lies within another: cheap proofs and refutations first, then exact methods.

use rustc_hash::FxHashSet;

use super::alignment::aligned;
use super::automaton::Automata;
use super::sets::{Algebra, Vector};
use super::{Image, rules};
use crate::base::budget::Stop;
use crate::base::count::Count;
use crate::base::id::IdVec;
use crate::petri::analysis::linear::{Cheapest, Growth};
use crate::petri::analysis::search::{Extent, Marking, Space};
use crate::petri::analysis::{Context, GLANCE, decide};
use crate::petri::goal::{Goal, Method};
use crate::petri::net::{Class, Subnet, TransitionId, steps_of};

/// The method that decided, and a member of `inner` that `outer` lacks, if there is one.
pub(crate) fn included(
    inner: &Image<'_>,
    outer: &Image<'_>,
    context: &Context,
) -> Result<(Method, Option<Vector>), Stop> {
    if rules::all_shared(inner, outer, context) {
        return Ok((Method::RuleByRule, None));
    }
    if !inner.net.is(Class::CommunicationFree) || !outer.net.is(Class::CommunicationFree) {
        return by_states(inner, outer, context);
    }
    let mut share = 3 * GLANCE;
    loop {
        match take_turns(inner, outer, share, context) {
            Err(Stop::Work) => context.budget.spend(0)?,
            decided => return decided,
        }
        share = share.saturating_mul(8);
    }
}

/// Gives each method for communication-free nets a share of the budget.
fn take_turns(
    inner: &Image<'_>,
    outer: &Image<'_>,
    share: u64,
    context: &Context,
) -> Result<(Method, Option<Vector>), Stop> {
    let outsider = context.attempt(share, |context| small_outsider(inner, outer, context))?;
    if let Some(found) = outsider.flatten() {
        return Ok((context.method(), Some(found)));
    }
    let by_names = |context: &Context| rules::all_derived(inner, outer, context);
    let by_guess = |context: &Context| {
        rules::all_derived(&aligned(inner, outer, &context.budget)?, outer, context)
    };
    if context.attempt(share, by_names)? == Some(true)
        || context.attempt(share, by_guess)? == Some(true)
    {
        return Ok((Method::RuleByRule, None));
    }
    let exact_share = share.saturating_mul(4);
    match by_sets(inner, outer, &context.portion(exact_share)) {
        Err(Stop::Work) if Growth::of(inner.net).unbounded().is_empty() => {
            context.budget.spend(0)?;
            by_states(inner, outer, &context.portion(exact_share))
        }
        decided => decided,
    }
}

fn has(image: &Image<'_>, vector: &Vector, context: &Context) -> Result<bool, Stop> {
    context.budget.spend(4 * image.net.size())?;
    let Some(state) = image.state(vector) else { return Ok(false) };
    Ok(decide(image.net, &Goal::Reach(state), context)?.holds)
}

/// Tries, for each transition, a small member that uses it.
fn small_outsider(
    inner: &Image<'_>,
    outer: &Image<'_>,
    context: &Context,
) -> Result<Option<Vector>, Stop> {
    let net = inner.net;
    let trap = inner.trap();
    if net.any_marked(&trap) {
        return Ok(None);
    }
    let useful = inner.useful(&trap);
    let drain = Cheapest::by_length(net, &inner.variables.iter().collect::<Vec<_>>()).drain;
    // A terminal that the other side lacks is the surest sign, so the rules that have one go first.
    let known = outer.places();
    let familiar =
        |place| inner.variables.contains(place) || known.contains_key(&inner.axes[place]);
    let mut order: Vec<_> = useful.transitions().collect();
    order.sort_by_key(|&transition| net.output_places(transition).all(familiar));
    let mut tried = FxHashSet::default();
    for used in [None].into_iter().chain(order.into_iter().map(Some)) {
        context.budget.spend(net.size())?;
        if let Some(member) = small_member(inner, &useful, used, &drain)
            && tried.insert(member.clone())
            && context.attempt(GLANCE, |context| has(outer, &member, context))? == Some(false)
        {
            return Ok(Some(member));
        }
    }
    Ok(None)
}

/// What the drain leaves after the shortest way to fire `used`, unless it is past exact arithmetic.
fn small_member(
    image: &Image<'_>,
    useful: &Subnet<'_>,
    used: Option<TransitionId>,
    drain: &[TransitionId],
) -> Option<Vector> {
    let net = image.net;
    let path = used.and_then(|used| useful.path(net.marked(), |place| place == net.input(used)));
    let run = steps_of(path.into_iter().flat_map(|(_, path)| path).chain(used));
    let (left, _) = net.drain(&net.replay(net.initial(), &run)?, drain);
    let counts = left.iter().map(|(place, count)| match count {
        Count::Exact(count) => Some((image.axes[place], count.clone())),
        Count::Huge | Count::Unbounded => None,
    });
    counts.collect::<Option<_>>().map(Vector::new)
}

fn by_sets(
    inner: &Image<'_>,
    outer: &Image<'_>,
    context: &Context,
) -> Result<(Method, Option<Vector>), Stop> {
    let budget = &context.budget;
    let own = inner.sets(context)?;
    let theirs = outer.sets(context)?;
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
    let listed = Extent::of(&mut theirs, &context.budget)?.is_some();
    let context = &context.beside(&theirs);
    let places = outer.places();
    let counterparts: IdVec<_, _> =
        inner.axes.values().iter().map(|axis| places.get(axis).copied()).collect();
    let mut translated: Marking = IdVec::filled(outer.net.place_count(), 0);
    let mut outcome = Ok(None);
    Space::new(inner.net).find(&context.budget, |marking, _| {
        if inner.variables.iter().any(|variable| marking[variable] > 0) {
            return false;
        }
        let copied = marking.iter().all(|(place, &tokens)| match counterparts[place] {
            Some(counterpart) => {
                translated[counterpart] = tokens;
                true
            }
            None => tokens == 0,
        });
        if listed && copied && theirs.contains(&translated) {
            return false;
        }
        let member = inner.member(marking).unwrap_or_default();
        let shared = if listed { Ok(false) } else { has(outer, &member, context) };
        outcome = shared.map(|shared| (!shared).then_some(member));
        outcome != Ok(None)
    })?;
    Ok((Method::StateSearch, outcome?))
}
