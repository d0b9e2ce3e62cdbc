//! What any net can cover, after Karp and Miller, "Parallel Program Schemata".

use dashu_int::UBig;
use rustc_hash::FxHashSet;

use super::space::{enables, too_many_tokens};
use super::store::Marking;
use crate::base::budget::{Budget, Stop};
use crate::base::count::{Count, so_many};
use crate::petri::goal::{State, tokens_of};
use crate::petri::net::{Net, PlaceId, Step, Tokens, TransitionId, steps_of};

/// Stands for any number of tokens.
pub(super) const OMEGA: u64 = u64::MAX;

/// The longest run that is written out as evidence.
const RUN_STEPS: usize = 200_000;

/// Markings such that exactly those below one of them can be covered.
pub(in crate::petri::analysis) struct Coverability {
    nodes: Vec<Node>,
}

struct Node {
    marking: Marking,
    /// The index of its parent in the tree, and the step from there.
    origin: Option<(usize, TransitionId)>,
}

fn below(one: &Marking, other: &Marking) -> bool {
    one.values().iter().zip(other.values()).all(|(one, other)| one <= other)
}

/// The marking after an enabled transition, unless a count would be too large to tell from omega.
pub(super) fn fired(net: &Net, marking: &Marking, transition: TransitionId) -> Option<Marking> {
    let mut next = marking.clone();
    for (place, change) in net.effect(transition).filter(|&(place, _)| marking[place] != OMEGA) {
        let count = u64::try_from(i128::from(marking[place]) + change).ok();
        next[place] = count.filter(|&count| count != OMEGA)?;
    }
    Some(next)
}

/// If the steps since `earlier` can repeat, puts omega on the places that they raise.
fn accelerate(earlier: &Marking, marking: &mut Marking) {
    if below(earlier, marking) {
        let pairs = marking.values_mut().iter_mut().zip(earlier.values());
        pairs.filter(|(now, before)| **now > **before).for_each(|(now, _)| *now = OMEGA);
    }
}

impl Coverability {
    pub(in crate::petri::analysis) fn new(net: &Net, budget: &Budget) -> Result<Self, Stop> {
        if net.marking().values().contains(&OMEGA) {
            return Err(too_many_tokens());
        }
        let mut tree = Self { nodes: vec![Node { marking: net.marking().clone(), origin: None }] };
        let grown = tree.grow(net, budget);
        budget.enter("a Karp-Miller tree of", &so_many(tree.nodes.len(), "node"));
        grown.map(|()| tree)
    }

    fn grow(&mut self, net: &Net, budget: &Budget) -> Result<(), Stop> {
        let mut seen = FxHashSet::from_iter([net.marking().values().to_vec()]);
        // Only nodes with an omega are tried as covers: they are few, and cover the most.
        let mut wide: Vec<usize> = Vec::new();
        // Depth first, so that omegas come early.
        let mut pending = vec![0];
        while let Some(parent) = pending.pop() {
            budget.spend(net.size() + wide.len())?;
            let marking = self.nodes[parent].marking.clone();
            if wide.iter().any(|&node| node != parent && below(&marking, &self.nodes[node].marking))
            {
                continue;
            }
            for transition in net.transitions().filter(|&t| enables(net, &marking, t)) {
                budget.spend(net.place_count() / 4)?;
                let mut next = fired(net, &marking, transition).ok_or_else(too_many_tokens)?;
                if seen.contains(next.values()) {
                    continue;
                }
                for ancestor in self.way_up(parent) {
                    budget.spend(1 + net.place_count() / 4)?;
                    accelerate(&ancestor.marking, &mut next);
                }
                if seen.insert(next.values().to_vec()) {
                    wide.extend(next.values().contains(&OMEGA).then_some(self.nodes.len()));
                    pending.push(self.nodes.len());
                    self.nodes.push(Node { marking: next, origin: Some((parent, transition)) });
                }
                budget.hold(self.nodes.len() * (16 * net.place_count() + 100))?;
            }
        }
        Ok(())
    }

    /// A node and then its ancestors.
    fn way_up(&self, node: usize) -> impl Iterator<Item = &Node> {
        std::iter::successors(Some(&self.nodes[node]), |node| Some(&self.nodes[node.origin?.0]))
    }

    pub(in crate::petri::analysis) fn bound(&self, place: PlaceId) -> Count {
        match self.markings().map(|marking| marking[place]).max() {
            Some(OMEGA) => Count::Unbounded,
            most => most.unwrap_or(0).into(),
        }
    }

    pub(in crate::petri::analysis) fn enables(&self, net: &Net, transition: TransitionId) -> bool {
        self.markings().any(|marking| enables(net, marking, transition))
    }

    fn markings(&self) -> impl Iterator<Item = &Marking> {
        self.nodes.iter().map(|node| &node.marking)
    }

    /// Whether the places can pass any number all at once.
    pub(in crate::petri::analysis) fn are_unbounded_together(&self, places: &[PlaceId]) -> bool {
        self.markings().any(|marking| places.iter().all(|&place| marking[place] == OMEGA))
    }

    /// The first node that covers a state.
    fn covering(&self, state: &State) -> Option<usize> {
        self.markings().position(|marking| {
            state.iter().all(|(p, count)| marking[*p] == OMEGA || UBig::from(marking[*p]) >= *count)
        })
    }

    pub(in crate::petri::analysis) fn covers(&self, state: &State) -> bool {
        self.covering(state).is_some()
    }

    /// A run that covers a state, unless there is none or it is too long to write out.
    ///
    /// It is the branch to a covering node, with the loop behind each omega repeated. How often
    /// depends on what all later steps need, so the run is built from its end.
    pub(in crate::petri::analysis) fn run_to_cover(
        &self,
        net: &Net,
        state: &State,
    ) -> Option<Vec<Step>> {
        let mut needed = tokens_of(net, state);
        let mut backwards = Vec::new();
        let mut prepend = |needed: &mut Tokens, step: Step| {
            net.step_back(needed, &step);
            backwards.push(step);
            (backwards.len() <= RUN_STEPS).then_some(())
        };
        let way: Vec<&Node> = self.way_up(self.covering(state)?).collect();
        let steps: Vec<_> = way.iter().filter_map(|node| Some(node.origin?.1)).collect();
        for (at, &transition) in steps.iter().enumerate() {
            let mut marking = fired(net, &way[at + 1].marking, transition)?;
            let mut loops = Vec::new();
            for start in at + 1..way.len() {
                if marking == way[at].marking {
                    break;
                }
                let before = marking.clone();
                accelerate(&way[start].marking, &mut marking);
                loops.extend((marking != before).then_some((start, before)));
            }
            for (start, reached) in loops.into_iter().rev() {
                let earlier = &way[start].marking;
                let raised = |&p: &PlaceId| reached[p] > earlier[p] && reached[p] != OMEGA;
                let rounds_for =
                    |p| (&needed[p] - reached[p] - 1u8) / (reached[p] - earlier[p]) + 1u8;
                let short = net.places().filter(raised).filter(|&p| needed[p] > reached[p].into());
                let Some(rounds) = short.map(rounds_for).max() else { continue };
                match &steps_of(steps[at..start].iter().copied())[..] {
                    [only] => prepend(&mut needed, Step { times: &only.times * rounds, ..*only })?,
                    cycle => {
                        for step in (0..usize::try_from(rounds).ok()?).flat_map(|_| cycle) {
                            prepend(&mut needed, step.clone())?;
                        }
                    }
                }
            }
            prepend(&mut needed, Step::once(transition))?;
        }
        backwards.reverse();
        Some(backwards)
    }
}
