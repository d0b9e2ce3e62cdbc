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

use crate::base::budget::{Budget, Stop};
use crate::base::count::Count;
use crate::base::id::IdVec;
use crate::petri::analysis::linear::Cheapest;
use crate::petri::goal::State;
use crate::petri::net::{Net, PlaceId, Step, Subnet, TransitionId, WeightedPlace, steps_of};

/// The most places that a wanted state may mark.
const PLACES: usize = 16;

/// Tokens on each of the wanted places.
type Tally = [u16; PLACES];

/// The most tokens that may wait to be rewritten.
const TOKENS: usize = 255;

/// What a token on each place comes to when it finishes in its shortest way, if it can.
type Yields = IdVec<PlaceId, Option<Tally>>;

/// The node before, and the transition that rewrote its spine. `None` at the initial marking.
type Origin = Option<(usize, TransitionId)>;

struct Node {
    spine: PlaceId,
    /// What all the other tokens come to.
    rest: Tally,
    /// The tokens that can be rewritten, the spine among them.
    open: Rc<[PlaceId]>,
    came_by: Origin,
}

struct Search<'a> {
    subnet: &'a Subnet<'a>,
    budget: &'a Budget,
    wanted: Tally,
    yields: Yields,
    nodes: Vec<Node>,
    seen: FxHashSet<(PlaceId, Tally)>,
    /// Nodes by how far their tally is from the wanted one, and then the newest first.
    queue: BinaryHeap<(Reverse<u64>, usize)>,
}

/// The counts of a run to `state`, if one is found.
pub(super) fn search(
    subnet: &Subnet<'_>,
    state: &State,
    budget: &Budget,
) -> Result<Option<Vec<Step>>, Stop> {
    let net = subnet.net;
    let Some(wanted) = tally_of(state) else { return Ok(None) };
    let mut yields: Yields = IdVec::filled(net.place_count(), None);
    for (axis, (place, _)) in state.iter().enumerate() {
        yields[*place] = Some(std::array::from_fn(|at| u16::from(at == axis)));
    }
    let others: Vec<PlaceId> = net.places().filter(|&place| yields[place].is_none()).collect();
    let drain = Cheapest::by_length(net, &others).drain;
    for &transition in drain.iter().rev() {
        yields[net.input(transition)] = add(&yields, [0; PLACES], net.outputs(transition));
    }
    let search = Search {
        subnet,
        budget,
        wanted,
        yields,
        nodes: Vec::new(),
        seen: FxHashSet::default(),
        queue: BinaryHeap::new(),
    };
    Ok(search.path()?.and_then(|path| counts(net, path, &drain)))
}

impl Search<'_> {
    /// Steps after which the tokens come to the wanted tally.
    fn path(mut self) -> Result<Option<Vec<Step>>, Stop> {
        let subnet = self.subnet;
        if self.offer(&subnet.net.marking_arcs(), [0; PLACES], &[], None)? {
            return Ok(Some(Vec::new()));
        }
        while let Some((_, at)) = self.queue.pop() {
            let Node { spine, rest, .. } = self.nodes[at];
            let mut waiting = self.nodes[at].open.to_vec();
            waiting.remove(waiting.iter().position(|&place| place == spine).unwrap_or_default());
            for transition in subnet.consumers(spine) {
                let came_by = Some((at, transition));
                if self.offer(subnet.net.outputs(transition), rest, &waiting, came_by)? {
                    let back = std::iter::successors(came_by, |&(at, _)| self.nodes[at].came_by);
                    let back: Vec<TransitionId> = back.map(|(_, transition)| transition).collect();
                    return Ok(Some(steps_of(back.into_iter().rev())));
                }
            }
        }
        Ok(None)
    }

    /// Puts new tokens beside those that come to `rest`. Tells whether that is the wanted tally,
    /// and if not, queues a node for each token that can be the next spine.
    fn offer(
        &mut self,
        arcs: &[WeightedPlace],
        rest: Tally,
        waiting: &[PlaceId],
        came_by: Origin,
    ) -> Result<bool, Stop> {
        self.budget.spend(PLACES * (arcs.len() + waiting.len() + 1))?;
        let Some(total) = add(&self.yields, rest, arcs) else { return Ok(false) };
        if total == self.wanted {
            return Ok(true);
        }
        let new = arcs.iter().filter(|arc| !self.subnet.net.consumers(arc.place).is_empty());
        let new = new.flat_map(|arc| std::iter::repeat_n(arc.place, arc.weight as usize));
        let open: Rc<[PlaceId]> = new.chain(waiting.iter().copied()).take(TOKENS).collect();
        let gaps = self.wanted.iter().zip(total).map(|(all, own)| u64::from(all.abs_diff(own)));
        let distance = gaps.map(|gap| gap * gap).sum();
        for &spine in open.iter() {
            let Some(own) = self.yields[spine] else { continue };
            let rest: Tally = std::array::from_fn(|axis| total[axis] - own[axis]);
            let fits = rest.iter().zip(&self.wanted).all(|(own, most)| own <= most);
            if fits && self.seen.insert((spine, rest)) {
                self.queue.push((Reverse(distance), self.nodes.len()));
                self.nodes.push(Node { spine, rest, open: open.clone(), came_by });
            }
        }
        Ok(false)
    }
}

/// Adds what the tokens come to. `None` if one of them cannot finish, or the sum overflows.
fn add(yields: &Yields, mut sum: Tally, arcs: &[WeightedPlace]) -> Option<Tally> {
    for arc in arcs {
        let copies = u16::try_from(arc.weight).ok()?;
        for (own, each) in sum.iter_mut().zip(yields[arc.place]?) {
            *own = own.checked_add(each.checked_mul(copies)?)?;
        }
    }
    Some(sum)
}

/// `None` if the state is too large for this search.
fn tally_of(state: &State) -> Option<Tally> {
    let mut tally = [0; PLACES];
    for (axis, (_, count)) in state.iter().enumerate() {
        *tally.get_mut(axis)? = u8::try_from(count).ok()?.into();
    }
    Some(tally)
}

/// The counts of the path, and of the drain after it.
fn counts(net: &Net, path: Vec<Step>, drain: &[TransitionId]) -> Option<Vec<Step>> {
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
    use crate::base::id::Id;
    use crate::petri::goal::tokens_of;
    use crate::petri::net::Draft;

    #[test]
    fn what_it_finds_is_a_run_to_the_state() {
        let mut found = 0;
        for seed in 0..300 {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut draft = Draft::marked(
                (0..8).map(|place| u64::from(place == 3 || place == 4 && seed % 2 == 0)).collect(),
            );
            for input in (2..8).cycle().take(16) {
                let arc = |_| WeightedPlace {
                    place: PlaceId::from_index(random.usize(..8) % random.usize(3..=8)),
                    weight: 1 + u64::from(random.u8(..9) == 0),
                };
                let outputs: Vec<WeightedPlace> = (0..input % 3 + 1).map(arc).collect();
                draft
                    .add_transition(&[WeightedPlace::one(PlaceId::from_index(input))], &outputs)
                    .unwrap();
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
