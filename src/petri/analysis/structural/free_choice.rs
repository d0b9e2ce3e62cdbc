//! Free-choice nets through siphons and traps, on the SAT solver.
//!
//! Both questions look for a set of places that holds no marked trap. The solver proposes a set,
//! the trap routine finds marked traps in it, and each of those is ruled out for the next round.

use batsat::Lit;

use crate::base::budget::{Budget, Stop};
use crate::base::id::IdVec;
use crate::petri::net::{Net, PlaceId, Split, TransitionId, Traps};
use crate::petri::solver::Sat;

/// Making a trap minimal takes a pass for each of its places, so large ones are left as they are.
const MINIMISED_UP_TO: usize = 300;

struct Proposals<'a> {
    net: &'a Net,
    sat: Sat,
    chosen: IdVec<PlaceId, Lit>,
    traps: Traps<'a>,
}

impl<'a> Proposals<'a> {
    fn new(net: &'a Net) -> Self {
        let mut sat = Sat::new();
        let chosen = net.places().map(|_| sat.literal()).collect();
        Self { net, sat, chosen, traps: Traps::new(net) }
    }

    fn some_input(&self, transition: TransitionId) -> Vec<Lit> {
        self.net.inputs(transition).iter().map(|arc| self.chosen[arc.place]).collect()
    }

    /// A set that satisfies the clauses and holds no marked trap, with its largest trap.
    fn without_marked_trap(
        mut self,
        budget: &Budget,
    ) -> Result<Option<(Vec<PlaceId>, Split)>, Stop> {
        while self.sat.solve(budget)? {
            budget.spend(self.net.size())?;
            let set: Vec<_> =
                self.net.places().filter(|&place| self.sat.value(self.chosen[place])).collect();
            let split = self.traps.split(&set);
            if !self.net.any_marked(&split.trap) {
                return Ok(Some((set, split)));
            }
            for trap in self.marked_traps_within(&split.trap, budget)? {
                self.sat.clause(trap.into_iter().map(|place| !self.chosen[place]));
            }
        }
        Ok(None)
    }

    /// Small marked traps, each of which rules out more than the large one would.
    fn marked_traps_within(
        &mut self,
        large: &[PlaceId],
        budget: &Budget,
    ) -> Result<Vec<Vec<PlaceId>>, Stop> {
        let net = self.net;
        let inside = net.place_set(large.iter().copied());
        let mut used = net.place_set([]);
        let mut scratch = net.place_set([]);
        let mut found = Vec::new();
        for &seed in large.iter().filter(|&&place| net.tokens(place) > 0) {
            if !used.contains(seed) {
                let trap = net.trap_around(seed, &inside, &mut scratch);
                for &place in &trap {
                    budget.spend(net.consumers(place).len() + 1)?;
                    scratch.remove(place);
                    used.insert(place);
                }
                found.push(self.minimised(trap, budget)?);
            }
        }
        Ok(found)
    }

    /// A marked trap, less the places that it stays one without.
    fn minimised(&mut self, mut trap: Vec<PlaceId>, budget: &Budget) -> Result<Vec<PlaceId>, Stop> {
        if trap.len() > MINIMISED_UP_TO {
            return Ok(trap);
        }
        for place in trap.clone() {
            budget.spend(4 * trap.len())?;
            let rest: Vec<_> = trap.iter().copied().filter(|&other| other != place).collect();
            let smaller = self.traps.split(&rest).trap;
            if self.net.any_marked(&smaller) {
                trap = smaller;
            }
        }
        Ok(trap)
    }
}

/// A deadlock is reachable when some set of places meets the inputs of every transition and holds
/// no marked trap (Cheng, Esparza and Palsberg, Theorem 13). Returns one transition for each choice,
/// such that firing only those leads to a deadlock.
pub(in crate::petri::analysis) fn deadlock_allocation(
    net: &Net,
    budget: &Budget,
) -> Result<Option<Vec<TransitionId>>, Stop> {
    let mut proposals = Proposals::new(net);
    for transition in net.transitions() {
        proposals.sat.clause(proposals.some_input(transition));
    }
    // A transition removes all its inputs at once, so no two of the drain share one.
    Ok(proposals.without_marked_trap(budget)?.map(|(_, split)| split.drain))
}

/// By Commoner's theorem, the net is live unless some siphon with a consumer holds no marked trap.
pub(in crate::petri::analysis) fn unprotected_siphon(
    net: &Net,
    budget: &Budget,
) -> Result<Option<(Vec<PlaceId>, Split)>, Stop> {
    let mut proposals = Proposals::new(net);
    for transition in net.transitions() {
        // A literal between the two sides keeps the clauses linear in the number of arcs.
        let feeds = proposals.sat.literal();
        proposals.sat.clause(proposals.some_input(transition).into_iter().chain([!feeds]));
        for output in net.output_places(transition) {
            proposals.sat.clause([feeds, !proposals.chosen[output]]);
        }
    }
    let consumed = net.places().filter(|&place| !net.consumers(place).is_empty());
    proposals.sat.clause(consumed.map(|place| proposals.chosen[place]));
    proposals.without_marked_trap(budget)
}
