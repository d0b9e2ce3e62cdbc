//! Stubborn sets: firing only some of the enabled transitions, and losing no dead state.
//!
//! See Valmari, "Stubborn Sets for Reduced State Space Generation". A set is stubborn when no
//! steps outside it can disable an enabled member, be disabled by one, or enable a disabled one.

use super::space::enables;
use super::store::Marking;
use crate::id::IdSet;
use crate::net::{Net, TransitionId};

/// Each starting transition gives another set. More tries find smaller sets, and cost more.
const TRIES: usize = 4;

pub(super) struct Stubborn {
    /// Empty between calls.
    chosen: IdSet<TransitionId>,
}

impl Stubborn {
    pub(super) fn new(net: &Net) -> Self {
        Self { chosen: net.transition_set([]) }
    }

    /// Keeps of `enabled` those of one stubborn set. Returns the work that it took.
    pub(super) fn reduce(
        &mut self,
        net: &Net,
        marking: &Marking,
        enabled: &mut Vec<TransitionId>,
    ) -> usize {
        let mut work = 0;
        for attempt in 0..TRIES {
            let Some(&start) = enabled.get(attempt).filter(|_| enabled.len() > 1) else { break };
            let members = self.close(net, marking, start, enabled.len(), &mut work);
            if let Some(members) = members {
                *enabled = members;
            }
        }
        work
    }

    /// The enabled members of a stubborn set around `start`, if they are fewer than `to_beat`.
    fn close(
        &mut self,
        net: &Net,
        marking: &Marking,
        start: TransitionId,
        to_beat: usize,
        work: &mut usize,
    ) -> Option<Vec<TransitionId>> {
        let (mut members, mut enabled, mut done) = (vec![start], Vec::new(), 0);
        self.chosen.insert(start);
        while let Some(&member) = members.get(done).filter(|_| enabled.len() < to_beat) {
            done += 1;
            let loses =
                |transition, place| net.takes(transition, place) > net.puts(transition, place);
            let inputs = net.inputs(member).iter();
            if enables(net, marking, member) {
                enabled.push(member);
                for place in inputs.map(|arc| arc.place) {
                    *work += net.consumers(place).len();
                    let rivals = net
                        .consumers(place)
                        .iter()
                        .filter(|&&other| loses(member, place) || loses(other, place));
                    members.extend(rivals.filter(|&&other| self.chosen.insert(other)));
                }
            } else if let Some(short) =
                inputs.filter(|arc| marking[arc.place] < arc.weight).min_by_key(|arc| {
                    *work += net.producers(arc.place).len();
                    net.producers(arc.place)
                        .iter()
                        .filter(|&&other| !self.chosen.contains(other))
                        .count()
                })
            {
                let place = short.place;
                let fillers = net
                    .producers(place)
                    .iter()
                    .filter(|&&other| net.puts(other, place) > net.takes(other, place));
                members.extend(fillers.filter(|&&other| self.chosen.insert(other)));
            }
        }
        for member in members {
            self.chosen.remove(member);
        }
        (enabled.len() < to_beat).then_some(enabled)
    }
}
