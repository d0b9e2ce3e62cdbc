//! Random sentences of a grammar, within a length.

use std::cell::RefCell;

use super::{Sampler, Sentence, bytes_of, within_memory};
use crate::base::budget::Stop;
use crate::petri::net::{TransitionId, WeightedPlace};

/// A random character is one of so many of its class, which is as many as ASCII can print.
pub(super) const RANDOM_LETTERS: usize = 94;

/// Adds to `found` sentences that are at most `slack` longer than the shortest.
pub(super) fn find(
    sampler: &Sampler<'_>,
    slack: u64,
    seed: u64,
    found: &mut Vec<Sentence>,
) -> Result<(), Stop> {
    let start = sampler.net.marking_arcs();
    let mut dice = fastrand::Rng::with_seed(seed);
    let mut held_bytes = 0;
    while found.len() < sampler.count {
        found.push(sampler.one_at_random(&start, slack, RANDOM_LETTERS, &mut dice)?);
        held_bytes += bytes_of(&found[found.len() - 1..]);
        within_memory(held_bytes)?;
    }
    Ok(())
}

impl Sampler<'_> {
    /// Chooses freely among the alternatives that fit the `slack`, and among the first `letters` of a
    /// class. Since empty rules could keep that up for ever, it takes the ways out in the end.
    pub(super) fn one_at_random(
        &self,
        start: &[WeightedPlace],
        mut slack: u64,
        letters: usize,
        dice: &mut fastrand::Rng,
    ) -> Result<Sentence, Stop> {
        let dice = RefCell::new(dice);
        let mut free_steps = self.max_length.saturating_mul(50).saturating_add(1000);
        let choose = |WeightedPlace { place, .. }| {
            if self.least_length(&[WeightedPlace::one(place)]) == Some(0)
                && (slack == 0 || free_steps == 0)
            {
                return None;
            }
            let if_fitting = |&transition: &TransitionId| {
                let extra = self.extra_length(transition)?;
                (free_steps > 0 && extra <= slack).then_some((transition, extra))
            };
            let fitting: Vec<_> = self.net.consumers(place).iter().filter_map(if_fitting).collect();
            let (chosen, extra) =
                dice.borrow_mut().choice(fitting).unwrap_or((self.way_out[place], 0));
            slack -= extra;
            free_steps = free_steps.saturating_sub(1);
            Some(chosen)
        };
        self.derive(start, choose, |place| dice.borrow_mut().choice(self.letters(place, letters)))
    }
}
