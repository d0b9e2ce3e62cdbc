//! Bounds in any net: by a search while it looks bounded, and by Karp and Miller once it is not.

use crate::analysis::search::{Coverability, Pause, Space};
use crate::analysis::structural::{ConflictFree, has_source};
use crate::analysis::{Context, GLANCE};
use crate::budget::Stop;
use crate::count::Count;
use crate::goal::{Decision, How, Method};
use crate::id::IdVec;
use crate::net::{Class, Net, PlaceId};

/// How far the states of a net go.
pub(in crate::analysis) enum Extent {
    Bounded {
        each: IdVec<PlaceId, u64>,
        total: u128,
    },
    /// The space knows a pump.
    Unbounded,
}

/// Explores a new space until it is complete or shows a pump.
pub(in crate::analysis) fn extent(
    space: &mut Space<'_>,
    context: &Context,
) -> Result<Extent, Stop> {
    let (mut each, mut total) = (IdVec::filled(space.net.place_count(), 0), 0);
    let pause = space.explore(&context.budget, |marking, _| {
        each.values_mut()
            .iter_mut()
            .zip(marking.values())
            .for_each(|(most, &tokens)| *most = tokens.max(*most));
        total = marking.values().iter().map(|&tokens| u128::from(tokens)).sum::<u128>().max(total);
        false
    })?;
    Ok(if matches!(pause, Pause::Complete) {
        Extent::Bounded { each, total }
    } else {
        Extent::Unbounded
    })
}

/// Whether the whole net is bounded, where its class tells.
pub(super) fn by_class(net: &Net) -> Option<Decision> {
    if net.is(Class::ConflictFree) {
        return Some(Decision::bare(ConflictFree::new(net).is_bounded(), Method::ConflictFree));
    }
    (net.is(Class::Acyclic) && !has_source(net)).then(|| Decision::bare(true, Method::Acyclic))
}

pub(super) fn bounded(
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
    let mut space = Space::new(net);
    if let Extent::Bounded { each, total } = extent(&mut space, context)? {
        let mut decision = Decision::bare(true, Method::StateSearch);
        decision.bounds.each = places.iter().map(|&place| Some(each[place].into())).collect();
        decision.bounds.total = whole.then(|| dashu_int::UBig::from(total).into());
        return Ok(decision);
    }
    let pumped = Decision::new(false, Method::StateSearch, space.pump().into_iter().flatten());
    let tree = match Coverability::new(
        net,
        &context.budget.portion(if whole { 10 * GLANCE } else { u64::MAX }),
    ) {
        Err(_) if whole => return Ok(pumped),
        tree => tree?,
    };
    let each: Vec<_> = places.iter().map(|&place| Some(tree.bound(place))).collect();
    let grows = |&place: &PlaceId| {
        let changes = pumped.proof.cycle().into_iter().flatten().map(|step| {
            let change = i128::from(net.puts(step.transition, place))
                - i128::from(net.takes(step.transition, place));
            dashu_int::IBig::from(change) * &step.times
        });
        changes.sum::<dashu_int::IBig>() > 0.into()
    };
    let mut decision = match whole || places.iter().any(grows) {
        true => pumped,
        false => Decision::bare(!each.contains(&Some(Count::Unbounded)), Method::KarpMiller),
    };
    decision.bounds.each = each;
    Ok(decision)
}

pub(super) fn unbounded(
    net: &Net,
    places: &[PlaceId],
    how: How,
    while_empty: &[PlaceId],
    context: &Context,
) -> Result<Decision, Stop> {
    let mut space = Space::new(net);
    let bounded = by_class(net).filter(|decision| decision.holds);
    if let Some(decision) = bounded {
        return Ok(decision.negated().about(0));
    }
    if let Extent::Bounded { .. } = extent(&mut space, context)? {
        return Ok(Decision::bare(false, Method::StateSearch).about(0));
    }
    let tree = Coverability::new(net, &context.budget)?;
    let answer = |holds| Decision::bare(holds, Method::KarpMiller);
    if let Some(subject) = places
        .iter()
        .position(|&place| tree.bound(place) != Count::Unbounded || while_empty.contains(&place))
    {
        return Ok(answer(false).about(subject));
    }
    let together = tree.are_unbounded_together(places);
    match how {
        How::Together | How::OnOneRun if !together => Ok(answer(false)),
        How::Plainly | How::Together if while_empty.is_empty() => Ok(answer(true)),
        _ => Err(Stop::Beyond(
            "each is plainly unbounded, but this sense is decided only on communication-free nets"
                .into(),
        )),
    }
}

pub(super) fn finite(net: &Net, counted: &[PlaceId], context: &Context) -> Result<Decision, Stop> {
    match by_search(net, counted, false, context)? {
        decision if decision.holds => Ok(Decision::bare(true, decision.method)),
        _ => Err(Stop::Beyond("sentential forms grow without limit, and whether sentences do is decided only for context-free rules".into())),
    }
}
