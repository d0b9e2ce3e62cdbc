//! The first sentences of a grammar, by length and then by the alphabet.
//!
//! The first sentences of a sum or a product come from the first of its parts, so it is enough to
//! keep that many for each symbol, and to improve them until none changes.

use std::cell::Cell;
use std::collections::VecDeque;

use super::{Sampler, Sentence, bytes_of, within_memory};
use crate::base::budget::Stop;
use crate::base::id::IdVec;
use crate::petri::net::{PlaceId, Subnet, WeightedPlace};

/// The sentences that the first round looks for.
const FIRST_COUNT: usize = 16;

/// A search for so many sentences of up to this length.
struct Round<'a> {
    sampler: &'a Sampler<'a>,
    count: usize,
    max_length: u64,
    /// Some sentence was left out for its length.
    was_cut: Cell<bool>,
}

/// Asks for more or longer sentences in each round. What a round finds is the beginning of the
/// whole list, so that a search that is cut short leaves a true one in `found`.
pub(super) fn find(
    sampler: &Sampler<'_>,
    least: u64,
    found: &mut Vec<Sentence>,
) -> Result<(), Stop> {
    let mut best = IdVec::filled(sampler.net.place_count(), Vec::new());
    let (mut count, mut max_length) = (FIRST_COUNT.min(sampler.count), least);
    loop {
        let round = Round { sampler, count, max_length, was_cut: false.into() };
        round.improve(&mut best)?;
        *found = round.of_form(&sampler.net.marking_arcs(), &best)?;
        if found.len() == count && count < sampler.count {
            count = count.saturating_mul(4).min(sampler.count);
        } else if found.len() < count && round.was_cut.get() && max_length < sampler.max_length {
            max_length = max_length.saturating_mul(2).max(1).min(sampler.max_length);
        } else {
            return Ok(());
        }
    }
}

impl Round<'_> {
    fn improve(&self, best: &mut IdVec<PlaceId, Vec<Sentence>>) -> Result<(), Stop> {
        let Sampler { map, net, cheapest, budget, .. } = self.sampler;
        let useful = Subnet::whole(net).firable();
        let mut held_bytes: usize = best.values().iter().map(|own| bytes_of(own)).sum();
        let mut keep = |place, sentences: Vec<Sentence>, best: &mut IdVec<_, Vec<_>>| {
            budget.spend(sentences.iter().map(|sentence| 1 + sentence.len()).sum())?;
            let is_better = sentences != best[place];
            held_bytes = held_bytes + bytes_of(&sentences) - bytes_of(&best[place]);
            best[place] = sentences;
            within_memory(held_bytes).map(|()| is_better)
        };
        for place in useful.below(net.marked()).iter().filter(|&place| !map.is_variable(place)) {
            let letters = self.sampler.letters(place, self.count).into_iter();
            keep(place, self.first(letters.map(|letter| vec![letter]).collect()), best)?;
        }
        let bottom_up = cheapest.drain.iter().rev().map(|&settled| net.input(settled));
        let mut queue: VecDeque<_> = bottom_up.flat_map(|place| useful.consumers(place)).collect();
        let mut queued = net.transition_set(queue.iter().copied());
        while let Some(transition) = queue.pop_front() {
            queued.remove(transition);
            let place = net.input(transition);
            let mut candidates = self.of_form(&map.items(net, transition), best)?;
            candidates.extend_from_slice(&best[place]);
            if keep(place, self.first(candidates), best)? {
                queue.extend(useful.producers(place).filter(|&user| queued.insert(user)));
            }
        }
        Ok(())
    }

    fn first(&self, mut sentences: Vec<Sentence>) -> Vec<Sentence> {
        sentences.sort_unstable_by(|one, other| (one.len(), one).cmp(&(other.len(), other)));
        sentences.dedup();
        sentences.truncate(self.count);
        sentences
    }

    fn of_form(
        &self,
        form: &[WeightedPlace],
        best: &IdVec<PlaceId, Vec<Sentence>>,
    ) -> Result<Vec<Sentence>, Stop> {
        form.iter().try_fold(vec![Sentence::new()], |before, arc| {
            self.product(&before, &self.power(&best[arc.place], arc.weight)?)
        })
    }

    /// By squaring, since an exponent may have 64 bits.
    fn power(&self, base: &[Sentence], exponent: u64) -> Result<Vec<Sentence>, Stop> {
        let mut power = vec![Sentence::new()];
        for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
            power = self.product(&power, &power)?;
            if (exponent >> bit) & 1 == 1 {
                power = self.product(&power, base)?;
            }
        }
        Ok(power)
    }

    fn product(&self, left: &[Sentence], right: &[Sentence]) -> Result<Vec<Sentence>, Stop> {
        let mut joined = Vec::new();
        let mut bytes = 0;
        for (at, one) in left.iter().enumerate() {
            // The i-th with the j-th comes after at least i + j others.
            for other in right.iter().take(self.count.saturating_sub(at)) {
                let length = one.len() + other.len();
                if length as u64 > self.max_length {
                    self.was_cut.set(true);
                    break;
                }
                self.sampler.budget.spend(1 + length)?;
                joined.push([&one[..], &other[..]].concat());
                bytes += bytes_of(&joined[joined.len() - 1..]);
                within_memory(bytes)?;
            }
            if joined.len() > 2 * self.count {
                joined = self.first(joined);
                bytes = bytes_of(&joined);
            }
        }
        Ok(self.first(joined))
    }
}
