//! Stubborn sets: firing only some of the enabled transitions, and losing no dead state.
//!
//! See Valmari, "Stubborn Sets for Reduced State Space Generation". A set is stubborn when no
//! steps outside it can disable an enabled member, be disabled by one, or enable a disabled one.

use super::store::Marking;
use crate::base::budget::{Budget, Stop};
use crate::base::id::IdSet;
use crate::petri::net::{Net, PlaceId, TransitionId};

/// Each starting transition gives another set. More tries find smaller sets, and cost more.
const TRIES: usize = 4;

/// The sets are empty between calls.
pub(super) struct Stubborn {
    chosen: IdSet<TransitionId>,
    /// Places whose consumers are all chosen. Many members may share one, and it is gone through once.
    exhausted: IdSet<PlaceId>,
}

impl Stubborn {
    pub(super) fn new(net: &Net) -> Self {
        Self { chosen: net.transition_set([]), exhausted: net.place_set([]) }
    }

    /// Keeps of `enabled` those of one stubborn set.
    pub(super) fn reduce(
        &mut self,
        net: &Net,
        marking: &Marking,
        enabled: &mut Vec<TransitionId>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        for attempt in 0..TRIES {
            let Some(&start) = enabled.get(attempt).filter(|_| enabled.len() > 1) else { break };
            let mut members = vec![start];
            self.chosen.insert(start);
            let closed = self.close(net, marking, &mut members, enabled.len(), budget);
            for member in members {
                self.chosen.remove(member);
                for arc in net.inputs(member) {
                    self.exhausted.remove(arc.place);
                }
            }
            if let Some(fewer) = closed? {
                *enabled = fewer;
            }
        }
        Ok(())
    }

    /// Makes `members` stubborn. Returns the enabled ones, if they are fewer than `to_beat`.
    fn close(
        &mut self,
        net: &Net,
        marking: &Marking,
        members: &mut Vec<TransitionId>,
        to_beat: usize,
        budget: &Budget,
    ) -> Result<Option<Vec<TransitionId>>, Stop> {
        let mut enabled = Vec::new();
        let mut done = 0;
        while let Some(&member) = members.get(done).filter(|_| enabled.len() < to_beat) {
            done += 1;
            let mut work = 0;
            if let Some(place) = self.scapegoat(net, marking, member, &mut work) {
                let fills = |other| net.puts(other, place) > net.takes(other, place);
                let fillers = net.producers(place).iter().filter(|&&other| fills(other));
                members.extend(fillers.filter(|&&other| self.chosen.insert(other)));
            } else {
                enabled.push(member);
                self.add_rivals(net, member, members, &mut work);
            }
            budget.spend(work)?;
        }
        Ok((enabled.len() < to_beat).then_some(enabled))
    }

    /// Adds what can disable an enabled member, or be disabled by it.
    fn add_rivals(
        &mut self,
        net: &Net,
        member: TransitionId,
        members: &mut Vec<TransitionId>,
        work: &mut usize,
    ) {
        for place in net.inputs(member).iter().map(|arc| arc.place) {
            if self.exhausted.contains(place) {
                continue;
            }
            let lowers = |transition| net.takes(transition, place) > net.puts(transition, place);
            let all_are_rivals = lowers(member);
            if all_are_rivals {
                self.exhausted.insert(place);
            }
            *work += net.consumers(place).len();
            let rivals = net.consumers(place).iter().filter(|&&t| all_are_rivals || lowers(t));
            members.extend(rivals.filter(|&&other| self.chosen.insert(other)));
        }
    }

    /// Of the places that keep a transition disabled, the one that adds the fewest to the set.
    fn scapegoat(
        &self,
        net: &Net,
        marking: &Marking,
        transition: TransitionId,
        work: &mut usize,
    ) -> Option<PlaceId> {
        let short = net.inputs(transition).iter().filter(|arc| marking[arc.place] < arc.weight);
        short.map(|arc| arc.place).min_by_key(|&place| {
            *work += net.producers(place).len();
            net.producers(place).iter().filter(|&&other| !self.chosen.contains(other)).count()
        })
    }
}
