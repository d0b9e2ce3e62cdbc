//! How a walk chooses its steps. No one way suits every net, so each walk draws its own.

use fastrand::Rng;

use super::{Stride, Walker};
use crate::base::budget::Stop;
use crate::base::id::{Id, IdVec};
use crate::petri::net::{TransitionId, WeightedPlace};

/// How far a walk looks back from a goal for a step that can be taken.
const CAUSES: usize = 48;

/// How often a transition that nothing limits is fired in one stride, at most.
const FLOOD: u64 = 1 << 20;

/// Of a few enabled transitions that are drawn at random, it takes the one that it likes best.
pub(crate) struct Habit {
    taste: Taste,
    draws: usize,
    /// It fires a transition as often as it can.
    is_hasty: bool,
}

#[derive(Clone, Copy)]
enum Taste {
    /// By an order of the transitions, which this number shuffles.
    Ranked(u64),
    /// By the order of the source, or against it.
    Written(bool),
    LatestEnabled,
    EarliestEnabled,
    LeastFired,
    /// It leaves the fewest enabled.
    Stifling,
}

impl Habit {
    pub(crate) const FAIR: Self = Self { taste: Taste::LeastFired, draws: 2, is_hasty: false };

    pub(crate) fn random(dice: &mut Rng) -> Self {
        let taste = match dice.u8(..10) {
            0..3 => Taste::Ranked(dice.u64(..)),
            3 => Taste::Written(dice.bool()),
            4 => Taste::LatestEnabled,
            5 => Taste::EarliestEnabled,
            6 | 7 => Taste::LeastFired,
            _ => Taste::Stifling,
        };
        Self { taste, draws: [1, 2, 4, 16, 64][dice.usize(..5)], is_hasty: dice.u8(..5) == 0 }
    }

    /// Something must be enabled. `fired` counts the strides of each transition on all walks.
    pub(crate) fn choose(
        &self,
        walker: &mut Walker<'_>,
        fired: &IdVec<TransitionId, u32>,
        dice: &mut Rng,
    ) -> Result<Stride, Stop> {
        let mut best = None;
        for _ in 0..self.draws.min(3 * walker.enabled().len() - 2) {
            let drawn = walker.enabled()[dice.usize(..walker.enabled().len())];
            let (index, since) = (drawn.index() as u64, u64::from(walker.now.listed[drawn].1));
            let dislike = match self.taste {
                Taste::Ranked(seed) => Rng::with_seed(seed ^ index << 32).u64(..),
                Taste::Written(true) => index,
                Taste::Written(false) => !index,
                Taste::LatestEnabled => !since,
                Taste::EarliestEnabled => since,
                Taste::LeastFired => fired[drawn].into(),
                Taste::Stifling => walker.enabled_after(drawn)? as u64,
            };
            walker.work += 1;
            best = best.filter(|&(least, _)| least <= dislike).or(Some((dislike, drawn)));
        }
        let (_, transition) = best.expect("it draws at least once");
        let most = || walker.most_firings(transition).unwrap_or(FLOOD);
        Ok((transition, if self.is_hasty { most() } else { 1 }))
    }
}

impl Walker<'_> {
    /// An enabled transition that helps to supply `needs`, if one is found by going back from a place
    /// that is short to a step that fills it, and from that step to a place that it lacks.
    pub(crate) fn towards(
        &mut self,
        needs: &[WeightedPlace],
        dice: &mut Rng,
    ) -> Option<TransitionId> {
        let (net, mut needs) = (self.net, needs);
        for _ in 0..CAUSES {
            let short = needs.iter().filter(|arc| self.now.marking[arc.place] < arc.weight);
            let place = short.clone().nth(dice.usize(..short.count().max(1)))?.place;
            let producers = net.producers(place);
            let drawn =
                (0..producers.len().min(6)).map(|_| producers[dice.usize(..producers.len())]);
            let fillers = drawn.filter(|&own| net.puts(own, place) > net.takes(own, place));
            self.work += 8 + needs.len();
            let Some(filler) = fillers.min_by_key(|&own| self.lack(own)) else { continue };
            if self.lack(filler) == 0 {
                return Some(filler);
            }
            needs = net.inputs(filler);
        }
        None
    }
}
