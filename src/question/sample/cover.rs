//! Few sentences that use every alternative between them.
//!
//! Each sentence goes by a shortest way to an alternative that is still unused, and takes other
//! unused ones wherever they fit.

use std::collections::VecDeque;

use super::{Sampler, Sentence};
use crate::base::budget::Stop;
use crate::base::id::{IdSet, IdVec};
use crate::petri::net::{PlaceId, TransitionId, WeightedPlace};

/// A sentence takes no more alternatives than it must once it is this much longer than the shortest.
const SLACK: u64 = 60;

pub(super) struct Cover<'a> {
    sampler: &'a Sampler<'a>,
    /// The alternative by which each variable is first reached from the start.
    reached_by: IdVec<PlaceId, Option<TransitionId>>,
    /// The alternatives that some sentence has, the deepest first.
    targets: Vec<TransitionId>,
    unused: IdSet<TransitionId>,
}

impl<'a> Cover<'a> {
    pub(super) fn new(sampler: &'a Sampler<'a>) -> Self {
        let net = sampler.net;
        let mut reached_by = IdVec::filled(net.place_count(), None);
        let mut seen = net.place_set(net.marked());
        let mut queue: VecDeque<_> = net.marked().collect();
        let mut targets = Vec::new();
        while let Some(place) = queue.pop_front() {
            let can_finish =
                |&&own: &&TransitionId| sampler.least_length(net.outputs(own)).is_some();
            for &transition in net.consumers(place).iter().filter(can_finish) {
                targets.push(transition);
                for output in net.output_places(transition).filter(|&output| seen.insert(output)) {
                    reached_by[output] = Some(transition);
                    queue.push_back(output);
                }
            }
        }
        targets.reverse();
        Self { sampler, reached_by, unused: net.transition_set(targets.iter().copied()), targets }
    }

    /// Offers sentences to `keep` until it has kept `count`. One that it turns down uses nothing.
    /// The result is how many alternatives are left unused.
    pub(super) fn run(
        mut self,
        mut keep: impl FnMut(&Sentence) -> Result<bool, Stop>,
    ) -> Result<usize, Stop> {
        let mut kept = 0;
        for target in std::mem::take(&mut self.targets) {
            // A sentence that is turned down gets a second try, with nothing in it but its target.
            for slack in [SLACK, 0] {
                if kept == self.sampler.count || !self.unused.contains(target) {
                    break;
                }
                let (sentence, used) = self.sentence_with(target, slack)?;
                if sentence.map(|sentence| keep(&sentence)).transpose()? == Some(true) {
                    kept += 1;
                } else {
                    used.into_iter().for_each(|transition| _ = self.unused.insert(transition));
                }
            }
        }
        Ok(self.unused.iter().count())
    }

    /// The sentence, unless it is too long, and the alternatives that it is the first to use.
    fn sentence_with(
        &mut self,
        target: TransitionId,
        slack: u64,
    ) -> Result<(Option<Sentence>, Vec<TransitionId>), Stop> {
        let sampler = self.sampler;
        let net = sampler.net;
        let mut way = Vec::from_iter(std::iter::successors(Some(target), |&own| {
            self.reached_by[net.input(own)]
        }));
        sampler.budget.spend(way.len())?;
        let start = net.marking_arcs();
        let extras = way.iter().map(|&own| sampler.extra_length(own));
        let least = extras
            .chain([sampler.least_length(&start)])
            .try_fold(0u64, |sum, own| sum.checked_add(own?));
        let Some(room) = least.and_then(|least| sampler.max_length.checked_sub(least)) else {
            return Ok((None, Vec::new()));
        };
        let (mut slack, is_greedy) = (slack.min(room), slack > 0);
        let mut used = Vec::new();
        let choose = |WeightedPlace { place, weight }| {
            let fits = |&&own: &&TransitionId| {
                is_greedy
                    && self.unused.contains(own)
                    && sampler.extra_length(own).is_some_and(|extra| extra <= slack)
            };
            let chosen = match way.pop_if(|next| net.input(*next) == place) {
                Some(on_the_way) => on_the_way,
                None => match net.consumers(place).iter().find(fits) {
                    Some(&unused) => {
                        slack -= sampler.extra_length(unused)?;
                        unused
                    }
                    // Many copies of something empty are not worth going through.
                    None if weight > 1
                        && sampler.least_length(&[WeightedPlace::one(place)]) == Some(0) =>
                    {
                        return None;
                    }
                    None => sampler.way_out[place],
                },
            };
            used.extend(self.unused.remove(chosen).then_some(chosen));
            Some(chosen)
        };
        let sentence = sampler.derive(&start, choose, |place| sampler.letters(place, 1).pop())?;
        Ok((Some(sentence), used))
    }
}
