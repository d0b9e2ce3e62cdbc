//! Looks for a run to a small state by a search over its sub-multisets.
//!
//! In a large, tangled grammar over few terminals, most short words are sentences, and yet the
//! simplex tableau fills up before it finds one. This search rewrites one token at a time, the
//! *spine*, and counts every other as finished in its shortest way. It takes only one state for each
//! spine and count, so finding nothing proves nothing.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use dashu_int::UBig;
use rustc_hash::FxHashSet;

use crate::analysis::linear::Cheapest;
use crate::budget::{Budget, Stop};
use crate::count::Count;
use crate::goal::State;
use crate::id::IdVec;
use crate::net::{Arc, PlaceId, Step, Subnet, TransitionId, steps_of};

/// The most places that a wanted state may mark.
const PLACES: usize = 16;

/// Tokens on each of the wanted places.
type Tally = [u16; PLACES];

/// The most tokens that may wait to be rewritten.
const TOKENS: usize = 255;

struct Node {
    spine: PlaceId,
    /// What all the other tokens come to.
    rest: Tally,
    /// The tokens that can be rewritten, the spine among them.
    open: Rc<[PlaceId]>,
    came_by: Option<(usize, TransitionId)>,
}

/// The counts of a run to `state`, if one is found.
pub(super) fn search(
    subnet: &Subnet<'_>,
    state: &State,
    budget: &Budget,
) -> Result<Option<Vec<Step>>, Stop> {
    let net = subnet.net;
    let Some(wanted) = tally_of(state) else { return Ok(None) };
    let mut yields: IdVec<PlaceId, Option<Tally>> = IdVec::filled(net.place_count(), None);
    for (axis, (place, _)) in state.iter().enumerate() {
        yields[*place] = Some(std::array::from_fn(|at| u16::from(at == axis)));
    }
    let others: Vec<PlaceId> = net.places().filter(|&place| yields[place].is_none()).collect();
    let drain = Cheapest::by_length(net, &others).drain;
    let fits = |tally: &Tally| tally.iter().zip(&wanted).all(|(own, most)| own <= most);
    for &transition in drain.iter().rev() {
        yields[net.input(transition)] = add(&yields, [0; PLACES], net.outputs(transition));
    }

    let (mut nodes, mut seen, mut queue) =
        (Vec::<Node>::new(), FxHashSet::default(), BinaryHeap::new());
    let marking = net.marking_arcs();
    let (mut rest, mut waiting, mut options) =
        ([0; PLACES], Vec::new(), vec![(&marking[..], None)]);
    loop {
        for (arcs, came_by) in options.drain(..) {
            budget.spend(PLACES * (arcs.len() + waiting.len() + 1))?;
            let Some(total) = add(&yields, rest, arcs) else { continue };
            if total == wanted {
                let back = std::iter::successors(came_by, |&(parent, _): &(usize, _)| {
                    nodes[parent].came_by
                });
                let path: Vec<TransitionId> = back.map(|(_, transition)| transition).collect();
                return Ok(counts(subnet, steps_of(path.into_iter().rev()), &drain));
            }
            let new = arcs.iter().filter(|arc| !net.consumers(arc.place).is_empty());
            let new = new.flat_map(|arc| std::iter::repeat_n(arc.place, arc.weight as usize));
            let open: Rc<[PlaceId]> = new.chain(waiting.iter().copied()).take(TOKENS).collect();
            let distance: u64 = wanted
                .iter()
                .zip(total)
                .map(|(all, own)| u64::from(all.abs_diff(own)).pow(2))
                .sum();
            for (spine, own) in open.iter().filter_map(|&spine| Some((spine, yields[spine]?))) {
                let rest: Tally = std::array::from_fn(|axis| total[axis] - own[axis]);
                if fits(&rest) && seen.insert((spine, rest)) {
                    queue.push((Reverse(distance), nodes.len()));
                    nodes.push(Node { spine, rest, open: open.clone(), came_by });
                }
            }
        }
        let Some((_, at)) = queue.pop() else { return Ok(None) };
        let node = &nodes[at];
        (rest, waiting) = (node.rest, node.open.to_vec());
        waiting.remove(waiting.iter().position(|&place| place == node.spine).unwrap_or_default());
        options.extend(subnet.consumers(node.spine).map(|t| (net.outputs(t), Some((at, t)))));
    }
}

/// Adds what the tokens come to. `None` if one of them cannot finish, or the sum overflows.
fn add(yields: &IdVec<PlaceId, Option<Tally>>, mut sum: Tally, arcs: &[Arc]) -> Option<Tally> {
    for arc in arcs {
        let copies = u16::try_from(arc.weight).ok()?;
        for (own, each) in sum.iter_mut().zip(yields[arc.place]?) {
            *own = own.checked_add(each.checked_mul(copies)?)?;
        }
    }
    Some(sum)
}

fn tally_of(state: &State) -> Option<Tally> {
    let mut tally = [0; PLACES];
    state.iter().enumerate().try_for_each(|(axis, (_, count))| {
        tally.get_mut(axis).zip(u8::try_from(count).ok()).map(|(own, count)| *own = count.into())
    })?;
    Some(tally)
}

fn counts(subnet: &Subnet<'_>, path: Vec<Step>, drain: &[TransitionId]) -> Option<Vec<Step>> {
    let net = subnet.net;
    let mut times = IdVec::filled(net.transition_count(), UBig::ZERO);
    for (transition, count) in net.drain(&net.replay(net.initial(), &path)?, drain).1 {
        let Count::Exact(count) = count else { return None };
        times[transition] = count;
    }
    path.into_iter().for_each(|step| times[step.transition] += step.times);
    Some(Step::counted(times))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::goal::tokens_of;
    use crate::id::Id;
    use crate::net::Draft;

    #[test]
    fn what_it_finds_is_a_run_to_the_state() {
        let mut found = 0;
        for seed in 0..300 {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut draft = Draft::marked(
                (0..8).map(|place| u64::from(place == 3 || place == 4 && seed % 2 == 0)).collect(),
            );
            for input in (2..8).cycle().take(16) {
                let arc = |_| Arc {
                    place: PlaceId::from_index(random.usize(..8) % random.usize(3..=8)),
                    weight: 1 + u64::from(random.u8(..9) == 0),
                };
                let outputs: Vec<Arc> = (0..input % 3 + 1).map(arc).collect();
                draft.add_transition(&[Arc::one(PlaceId::from_index(input))], &outputs).unwrap();
            }
            let net = draft.finish();
            let state: State =
                (0..3).map(|place| (PlaceId::from_index(place), random.u8(1..6).into())).collect();
            if let Some(steps) =
                search(&Subnet::whole(&net), &state, &Budget::steps(u64::MAX)).unwrap()
            {
                assert!(net.is_grounded(&net.initial(), &steps), "seed {seed}");
                assert_eq!(
                    net.displace(&net.initial(), &steps),
                    Some(tokens_of(&net, &state)),
                    "seed {seed}"
                );
                found += 1;
            }
        }
        assert!(found > 60, "{found}");
    }
}
