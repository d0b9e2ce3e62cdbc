//! Bounds in any net: by a search while it looks bounded, and by Karp and Miller once it is not.

use dashu_int::{IBig, UBig};

use crate::base::budget::Stop;
use crate::base::count::Count;
use crate::base::id::IdVec;
use crate::petri::analysis::search::{Coverability, Pause, Space, total_tokens};
use crate::petri::analysis::structural::{ConflictFree, has_source};
use crate::petri::analysis::{Context, GLANCE};
use crate::petri::goal::{Decision, How, Method};
use crate::petri::net::{Class, Net, PlaceId, Step};

/// How far the states of a net go.
pub(in crate::petri::analysis) enum Extent {
    Bounded {
        each: IdVec<PlaceId, u64>,
        total: u128,
    },
    /// The space knows a pump.
    Unbounded,
}

/// Explores a new space until it is complete or shows a pump.
pub(in crate::petri::analysis) fn extent(
    space: &mut Space<'_>,
    context: &Context,
) -> Result<Extent, Stop> {
    let mut each = IdVec::filled(space.net.place_count(), 0);
    let mut total = 0;
    let pause = space.explore(&context.budget, |marking, _| {
        for (most, &tokens) in each.values_mut().iter_mut().zip(marking.values()) {
            *most = tokens.max(*most);
        }
        total = total_tokens(marking).max(total);
        false
    })?;
    Ok(match pause {
        Pause::Complete => Extent::Bounded { each, total },
        Pause::Pump | Pause::Found(_) => Extent::Unbounded,
    })
}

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
    let mut space = Space::new(net);
    if let Extent::Bounded { each, total } = extent(&mut space, context)? {
        let mut decision = Decision::bare(true, Method::StateSearch);
        decision.bounds.each = places.iter().map(|&place| Some(each[place].into())).collect();
        decision.bounds.total = whole.then(|| UBig::from(total).into());
        return Ok(decision);
    }
    let pumped = Decision::new(false, Method::StateSearch, space.pump().into_iter().flatten());
    drop(space);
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
    } else {
        Decision::bare(!each.contains(&Some(Count::Unbounded)), Method::KarpMiller)
    };
    decision.bounds.each = each;
    Ok(decision)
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
    if let Extent::Bounded { .. } = extent(&mut Space::new(net), context)? {
        return Ok(Decision::bare(false, Method::StateSearch).about(0));
    }
    let tree = Coverability::new(net, &context.budget)?;
    let answer = |holds| Decision::bare(holds, Method::KarpMiller);
    let fails =
        |place: &PlaceId| tree.bound(*place) != Count::Unbounded || while_empty.contains(place);
    if let Some(subject) = places.iter().position(fails) {
        return Ok(answer(false).about(subject));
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
    let bounded = by_search(net, counted, false, context)?;
    if !bounded.holds {
        let reason = "sentential forms grow without limit, and whether sentences do is decided \
                      only for context-free rules";
        return Err(Stop::Beyond(reason.into()));
    }
    Ok(Decision::bare(true, bounded.method))
}
