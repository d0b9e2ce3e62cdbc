//! Sentences of a grammar: the shortest ones, or random ones within a length.

use std::collections::VecDeque;

use super::effort::Effort;
use super::evidence::VERSION;
use super::narrate::example;
use super::sampling::{Samples, Sampling};
use crate::base::budget::{Budget, Stop};
use crate::base::id::IdVec;
use crate::base::limits;
use crate::petri::analysis::linear::Cheapest;
use crate::petri::net::{Net, PlaceId, Subnet, TransitionId, WeightedPlace};
use crate::read::Input;
use crate::source::error::Error;
use crate::translate::System;
use crate::translate::{GrammarMap, SourceMap};

/// A random character is one of so many of its class, which is as many as ASCII can print.
const RANDOM_LETTERS: usize = 94;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Letter {
    Character(char),
    /// A terminal that goes by its name.
    Token(PlaceId),
}

type Sentence = Vec<Letter>;

struct Sampler<'a> {
    map: &'a GrammarMap<'a>,
    net: &'a Net,
    cheapest: Cheapest,
    count: usize,
    max_length: u64,
    budget: &'a Budget,
}

pub(crate) fn sample(
    input: &Input,
    sampling: &Sampling,
    effort: &Effort,
) -> Result<Samples, Error> {
    let Sampling { count, max_length, seed } = sampling.within_limits()?;
    let system = System::of(input, Vec::new())?;
    let SourceMap::Grammar(map) = &system.map else {
        return Err(input.error(
            "`sample` is for context-free grammars; `semilinear` lists the states of anything else",
        ));
    };
    let net = &system.net;
    let cheapest = Cheapest::by_length(net, &map.variables());
    let budget = &effort.context(net).budget;
    let sampler = Sampler { map, net, cheapest, count, max_length, budget };
    let start = net.marking_arcs();
    let least = sampler.least_length(&start);
    let slack = least.and_then(|least| max_length.checked_sub(least));
    let found = match (slack, seed) {
        (None, _) => Ok(Vec::new()),
        (Some(slack), Some(seed)) => sampler.random(&start, slack, seed),
        (Some(_), None) => sampler.shortest(&start),
    };
    let reason = match (&found, least, slack) {
        (Err(stop), ..) => Some(stop.to_string()),
        (Ok(sentences), ..) if sentences.len() >= count => None,
        (_, None, _) => Some("the language is empty".into()),
        (.., None) => {
            Some(format!("every sentence is longer than {max_length}; raise `--max-length`"))
        }
        _ => Some(format!("there are no more of up to {max_length} terminals")),
    };
    Ok(Samples {
        version: VERSION,
        sentences: found.iter().flatten().map(|sentence| sampler.text(sentence)).collect(),
        reason,
        stopped: found.is_err(),
        assumptions: system.assumptions(),
    })
}

impl Sampler<'_> {
    fn text(&self, sentence: &[Letter]) -> String {
        let word = |letter: &Letter| match *letter {
            Letter::Character(character) => character.to_string(),
            Letter::Token(place) => self.map.terminal_name(place).into(),
        };
        let separator = if self.map.counts_characters() { "" } else { " " };
        sentence.iter().map(word).collect::<Vec<_>>().join(separator)
    }

    /// The length of the shortest sentence of a form, which saturates.
    fn least_length(&self, form: &[WeightedPlace]) -> Option<u64> {
        form.iter().try_fold(0u64, |sum, arc| {
            let each = if self.map.is_variable(arc.place) {
                self.cheapest.cost[arc.place].as_ref()?.to_u64().unwrap_or(u64::MAX)
            } else {
                1
            };
            Some(sum.saturating_add(each.saturating_mul(arc.weight)))
        })
    }

    /// What a terminal can be, the most readable first.
    fn letters(&self, place: PlaceId, most: usize) -> Vec<Letter> {
        let set = self.map.characters(place).filter(|_| self.map.counts_characters());
        // A class of surrogates has no member that text can hold.
        let Some((first, set)) = set.and_then(|set| Some((example(&set)?, set))) else {
            return vec![Letter::Token(place)];
        };
        let printable = ('!'..='~').filter(|&character| set.contains(character));
        let unprintable = set.chars().filter(|character| !character.is_ascii_graphic());
        let others = printable.chain(unprintable).filter(|&other| other != first);
        [first].into_iter().chain(others).take(most).map(Letter::Character).collect()
    }

    /// The first sentences of a sum or a product come from the first of its parts, so it is enough
    /// to keep that many for each symbol, and to improve them until none changes.
    fn shortest(&self, start: &[WeightedPlace]) -> Result<Vec<Sentence>, Stop> {
        let net = self.net;
        let useful = Subnet::whole(net).firable();
        let mut best: IdVec<PlaceId, _> =
            net.places().map(|place| self.as_terminal(place)).collect();
        let bottom_up = self.cheapest.drain.iter().rev().map(|&settled| net.input(settled));
        let mut queue: VecDeque<_> = bottom_up.flat_map(|place| useful.consumers(place)).collect();
        let mut queued = net.transition_set(queue.iter().copied());
        let mut held_bytes = 0;
        while let Some(transition) = queue.pop_front() {
            queued.remove(transition);
            let place = net.input(transition);
            let mut candidates = self.of_form(&self.map.items(net, transition), &best)?;
            candidates.extend_from_slice(&best[place]);
            let merged = self.first(candidates);
            self.budget.spend(merged.iter().map(Vec::len).sum())?;
            if merged != best[place] {
                held_bytes = held_bytes + bytes_of(&merged) - bytes_of(&best[place]);
                if held_bytes as u64 > limits::SEARCH_BYTES {
                    return Err(Stop::Memory);
                }
                best[place] = merged;
                queue.extend(useful.producers(place).filter(|&user| queued.insert(user)));
            }
        }
        self.of_form(start, &best)
    }

    /// The first sentences of a terminal, and none for a variable.
    fn as_terminal(&self, place: PlaceId) -> Vec<Sentence> {
        if self.map.is_variable(place) {
            return Vec::new();
        }
        self.first(self.letters(place, self.count).into_iter().map(|letter| vec![letter]).collect())
    }

    /// As many as are wanted, by length and then by the alphabet.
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
        for (at, one) in left.iter().enumerate() {
            // The i-th with the j-th comes after at least i + j others.
            let partners = right.iter().take(self.count.saturating_sub(at));
            let fits = |other: &&Sentence| (one.len() + other.len()) as u64 <= self.max_length;
            for other in partners.take_while(fits) {
                self.budget.spend(1 + one.len() + other.len())?;
                joined.push([&one[..], &other[..]].concat());
            }
            if joined.len() > 4 * self.count {
                joined = self.first(joined);
            }
        }
        Ok(self.first(joined))
    }

    /// Sentences that are at most `slack` longer than the shortest.
    fn random(
        &self,
        start: &[WeightedPlace],
        slack: u64,
        seed: u64,
    ) -> Result<Vec<Sentence>, Stop> {
        let mut way_out = IdVec::filled(self.net.place_count(), TransitionId::default());
        for &transition in &self.cheapest.drain {
            way_out[self.net.input(transition)] = transition;
        }
        let mut dice = fastrand::Rng::with_seed(seed);
        (0..self.count).map(|_| self.one_at_random(start, slack, &way_out, &mut dice)).collect()
    }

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
            self.budget.spend(1 + net.consumers(place).len())?;
            let least = self.least_length(&[WeightedPlace::one(place)]).unwrap_or_default();
            if least == 0 && (slack == 0 || free_steps == 0) {
                continue;
            }
            if weight > 1 {
                pending.push(WeightedPlace { place, weight: weight - 1 });
            }
            if !self.map.is_variable(place) {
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

/// The memory that sentences take, with a little for the allocation of each.
fn bytes_of(sentences: &[Sentence]) -> usize {
    sentences.iter().map(|sentence| (sentence.len() + 4) * size_of::<Letter>()).sum()
}
