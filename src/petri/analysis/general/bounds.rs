//! Bounds in any net. Once it is known to have none, those of its places are by Karp and Miller.

use std::slice::Chunks;

use dashu_int::IBig;

use crate::base::budget::Stop;
use crate::base::count::Count;
use crate::base::id::Id;
use crate::petri::analysis::portfolio::{Target, measure, pursue};
use crate::petri::analysis::search::{Coverability, lassos_raising};
use crate::petri::analysis::structural::{ConflictFree, has_source};
use crate::petri::analysis::{Context, GLANCE, back_up};
use crate::petri::goal::{Bounds, Decision, Goal, How, Method};
use crate::petri::net::{Class, Net, PlaceId, Step};

/// Whether the whole net is bounded, where its class tells.
fn by_class(net: &Net) -> Option<Decision> {
    if net.is(Class::ConflictFree) {
        return Some(Decision::bare(ConflictFree::new(net).is_bounded(), Method::ConflictFree));
    }
    (net.is(Class::Acyclic) && !has_source(net)).then(|| Decision::bare(true, Method::Acyclic))
}

pub(in crate::petri::analysis) fn bounded(
    net: &Net,
    places: &[PlaceId],
    whole: bool,
    context: &Context,
) -> Result<Decision, Stop> {
    let Some(known) = by_class(net).filter(|_| whole) else {
        return by_search(net, places, whole, context);
    };
    // The class gives the answer, and a glance may add the figures.
    let figures = by_search(net, places, whole, &context.portion(GLANCE));
    Ok(figures.map_or(known.clone(), |figures| Decision { method: known.method, ..figures }))
}

fn by_search(
    net: &Net,
    places: &[PlaceId],
    whole: bool,
    context: &Context,
) -> Result<Decision, Stop> {
    let pumped = pursue(net, Target::Pump, context)?.negated();
    if pumped.holds {
        return Ok(with_figures(net, pumped, places, whole, context));
    }
    by_tree(net, pumped, places, whole, context)
}

fn by_tree(
    net: &Net,
    pumped: Decision,
    places: &[PlaceId],
    whole: bool,
    context: &Context,
) -> Result<Decision, Stop> {
    // For the whole net the pump is the answer, and the tree only adds figures.
    let share = if whole { 10 * GLANCE } else { u64::MAX };
    let tree = match Coverability::new(net, &context.budget.portion(share)) {
        Err(_) if whole => return Ok(pumped),
        tree => tree?,
    };
    let each: Vec<_> = places.iter().map(|&place| Some(tree.bound(place))).collect();
    let cycle = pumped.proof.cycle().unwrap_or_default();
    let mut decision = if whole || places.iter().any(|&place| raises(net, cycle, place)) {
        pumped
    } else if let Some(at) = each.iter().position(|own| *own == Some(Count::Unbounded)) {
        let shown = shown_to_grow(net, places[at..=at].chunks(1), context);
        shown.map_or(Decision::bare(false, Method::KarpMiller), Decision::negated)
    } else {
        Decision::bare(true, Method::KarpMiller)
    };
    decision.bounds.each = each;
    Ok(decision)
}

/// A yes with a loop for each group of places, if a glance finds those.
fn shown_to_grow(net: &Net, groups: Chunks<'_, PlaceId>, context: &Context) -> Option<Decision> {
    let lassos = lassos_raising(net, groups, &context.budget.portion(GLANCE)).ok()??;
    Some(Decision::new(true, Method::KarpMiller, lassos))
}

/// An invariant gives no figures. They are worth a wait, and all the time if they were asked for.
fn with_figures(
    net: &Net,
    mut bounded: Decision,
    places: &[PlaceId],
    whole: bool,
    context: &Context,
) -> Decision {
    if bounded.bounds.total.is_none() && !places.is_empty() {
        // The wait may leave no time for a certificate.
        back_up(net, &Goal::Bounded { places: places.to_vec(), whole }, &mut bounded, context);
        let context = &context.portion(if whole { 400 * GLANCE } else { u64::MAX });
        bounded.bounds = measure(net, context).map(|own| own.bounds).unwrap_or_default();
    }
    let Bounds { each, total } = bounded.bounds;
    let each = places.iter().filter_map(|place| each.get(place.index()).cloned()).collect();
    Decision { bounds: Bounds { each, total: total.filter(|_| whole) }, ..bounded }
}

fn raises(net: &Net, steps: &[Step], place: PlaceId) -> bool {
    let change = |Step { transition, times }: &Step| {
        (IBig::from(net.puts(*transition, place)) - net.takes(*transition, place)) * times
    };
    steps.iter().map(change).sum::<IBig>() > IBig::ZERO
}

pub(in crate::petri::analysis) fn unbounded(
    net: &Net,
    places: &[PlaceId],
    how: How,
    while_empty: &[PlaceId],
    context: &Context,
) -> Result<Decision, Stop> {
    if let Some(bounded) = by_class(net).filter(|decision| decision.holds) {
        return Ok(bounded.negated().about(0));
    }
    if let Decision { holds: false, method, .. } = pursue(net, Target::Pump, context)? {
        return Ok(Decision::bare(false, method).about(0));
    }
    let tree = Coverability::new(net, &context.budget)?;
    let answer = |holds| Decision::bare(holds, Method::KarpMiller);
    let fails =
        |place: &PlaceId| tree.bound(*place) != Count::Unbounded || while_empty.contains(place);
    if let Some(subject) = places.iter().position(fails) {
        return Ok(answer(false).about(subject));
    }
    let group = match how {
        How::Plainly => Some(1),
        How::Together | How::OnOneRun => Some(places.len().max(1)),
        How::Persistently | How::Universally => None,
    };
    if let (Some(size), []) = (group, while_empty)
        && let Some(decision) = shown_to_grow(net, places.chunks(size), context)
    {
        return Ok(decision);
    }
    let together = tree.are_unbounded_together(places);
    match how {
        How::Together | How::OnOneRun if !together => Ok(answer(false)),
        How::Plainly | How::Together if while_empty.is_empty() => Ok(answer(true)),
        How::Plainly | How::Together | How::OnOneRun | How::Persistently | How::Universally => Err(Stop::Beyond(
            "each is plainly unbounded, but this sense is decided only on communication-free nets"
                .into(),
        )),
    }
}

pub(in crate::petri::analysis) fn finite(
    net: &Net,
    counted: &[PlaceId],
    context: &Context,
) -> Result<Decision, Stop> {
    let bounded = match pursue(net, Target::Pump, context)?.negated() {
        whole if whole.holds => whole,
        pumped => by_tree(net, pumped, counted, false, context)?,
    };
    if !bounded.holds {
        let reason = "sentential forms grow without limit, and whether sentences do is decided \
                      only for context-free rules";
        return Err(Stop::Beyond(reason.into()));
    }
    Ok(Decision::bare(true, bounded.method))
}
