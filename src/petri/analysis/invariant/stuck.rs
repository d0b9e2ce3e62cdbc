//! Whether a state can be stuck, as far as it matters only which places are marked.
//!
//! A SAT solver proposes the marked places, within what their [`Company`] allows. If a trap that was
//! marked at the start is empty in its proposal, that is ruled out, and it tries again.

use batsat::Lit;

use super::Company;
use crate::base::budget::{Budget, Stop};
use crate::base::id::IdVec;
use crate::petri::net::{Net, PlaceId, TransitionId, Traps};
use crate::petri::solver::Sat;

pub(crate) struct StuckStates<'a> {
    net: &'a Net,
    sat: Sat,
    marked: IdVec<PlaceId, Lit>,
    /// The marked traps that the proof needs so far.
    pub(crate) traps: Vec<Vec<PlaceId>>,
}

impl<'a> StuckStates<'a> {
    /// For the states that enable nothing `of` these.
    pub(crate) fn new(
        net: &'a Net,
        company: &Company<'_>,
        of: &[TransitionId],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut sat = Sat::new();
        let marked: IdVec<PlaceId, Lit> = net.places().map(|_| sat.literal()).collect();
        net.places()
            .filter(|&own| !company.is_markable(own))
            .for_each(|own| sat.clause([!marked[own]]));
        for group in company.groups(budget)? {
            budget.spend(30 * group.len())?;
            let mut any_earlier = marked[group[0]];
            for &place in &group[1..] {
                let any = sat.literal();
                sat.clause([!any_earlier, !marked[place]]);
                sat.clause([!any_earlier, any]);
                sat.clause([!marked[place], any]);
                any_earlier = any;
            }
        }
        // A step that needs several tokens on a place may be disabled though its inputs are marked.
        for inputs in of.iter().map(|&own| net.inputs(own)) {
            if inputs.iter().all(|arc| arc.weight == 1) {
                sat.clause(inputs.iter().map(|arc| !marked[arc.place]));
            }
        }
        Ok(Self { net, sat, marked, traps: Vec::new() })
    }

    /// Whether none is left. It can be called again after its budget has run out.
    pub(crate) fn are_ruled_out(&mut self, budget: &Budget) -> Result<bool, Stop> {
        let net = self.net;
        while self.sat.solve(budget)? {
            let empty =
                Vec::from_iter(net.places().filter(|&own| !self.sat.value(self.marked[own])));
            let Some(trap) = marked_trap_in(net, &empty, budget)? else { return Ok(false) };
            self.sat.clause(trap.iter().map(|&place| self.marked[place]));
            self.traps.push(trap);
        }
        Ok(true)
    }
}

/// A small trap within a region that has a token at the start. The smaller, the more it rules out.
pub(crate) fn marked_trap_in(
    net: &Net,
    region: &[PlaceId],
    budget: &Budget,
) -> Result<Option<Vec<PlaceId>>, Stop> {
    budget.spend(2 * net.size())?;
    let largest = net.place_set(Traps::new(net).split(region).trap);
    let seed = net.marked().find(|&place| largest.contains(place));
    Ok(seed.map(|seed| net.trap_around(seed, &largest, &mut net.place_set([]))))
}
