//! Random sentences of a grammar, within a length.

use super::{Sampler, Sentence, bytes_of, within_memory};
use crate::base::budget::Stop;
use crate::base::id::IdVec;
use crate::petri::net::{PlaceId, TransitionId, WeightedPlace};

/// A random character is one of so many of its class, which is as many as ASCII can print.
const RANDOM_LETTERS: usize = 94;

/// Adds to `found` sentences that are at most `slack` longer than the shortest.
pub(super) fn find(
    sampler: &Sampler<'_>,
    slack: u64,
    seed: u64,
    found: &mut Vec<Sentence>,
) -> Result<(), Stop> {
    let mut way_out = IdVec::filled(sampler.net.place_count(), TransitionId::default());
    for &transition in &sampler.cheapest.drain {
        way_out[sampler.net.input(transition)] = transition;
    }
    let start = sampler.net.marking_arcs();
    let mut dice = fastrand::Rng::with_seed(seed);
    let mut held_bytes = 0;
    while found.len() < sampler.count {
        found.push(sampler.one_at_random(&start, slack, &way_out, &mut dice)?);
        held_bytes += bytes_of(&found[found.len() - 1..]);
        within_memory(held_bytes)?;
    }
    Ok(())
}

impl Sampler<'_> {
    /// Chooses freely among the alternatives that fit the `slack`. Since empty rules could keep
    /// that up for ever, it takes each variable's `way_out` in the end.
    fn one_at_random(
        &self,
        start: &[WeightedPlace],
        mut slack: u64,
        way_out: &IdVec<PlaceId, TransitionId>,
        dice: &mut fastrand::Rng,
    ) -> Result<Sentence, Stop> {
        let net = self.net;
        let mut free_steps = self.max_length.saturating_mul(50).saturating_add(1000);
        let mut pending: Vec<WeightedPlace> = start.iter().rev().copied().collect();
        let mut sentence = Sentence::new();
        while let Some(WeightedPlace { place, weight }) = pending.pop() {
            let alternatives = net.consumers(place).iter();
            self.budget
                .spend(1 + alternatives.map(|&own| 1 + net.outputs(own).len()).sum::<usize>())?;
            within_memory(size_of_val(&pending[..]) + size_of_val(&sentence[..]))?;
            let least = self.least_length(&[WeightedPlace::one(place)]).unwrap_or_default();
            if least == 0 && (slack == 0 || free_steps == 0) {
                continue;
            }
            if weight > 1 {
                pending.push(WeightedPlace { place, weight: weight - 1 });
            }
            if !self.map.is_variable(place) {
                self.budget.spend(RANDOM_LETTERS)?;
                sentence.extend(dice.choice(self.letters(place, RANDOM_LETTERS)));
                continue;
            }
            let if_fitting = |&transition: &TransitionId| {
                let extra = self.least_length(net.outputs(transition))? - least;
                (free_steps > 0 && extra <= slack).then_some((transition, extra))
            };
            let fitting: Vec<_> = net.consumers(place).iter().filter_map(if_fitting).collect();
            let (chosen, extra) = dice.choice(fitting).unwrap_or((way_out[place], 0));
            slack -= extra;
            free_steps = free_steps.saturating_sub(1);
            pending.extend(self.map.items(net, chosen).into_iter().rev());
        }
        Ok(sentence)
    }
}
