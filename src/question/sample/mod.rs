//! Sentences of a grammar: the shortest ones, or random ones within a length.

mod random;
mod shortest;

use rustc_hash::FxHashMap;

use super::effort::Effort;
use super::evidence::VERSION;
use super::narrate::example;
use super::sampling::{Samples, Sampling};
use crate::base::budget::{self, Budget, Stop};
use crate::petri::analysis::linear::Cheapest;
use crate::petri::net::{Net, PlaceId, WeightedPlace};
use crate::read::Input;
use crate::source::error::Error;
use crate::translate::System;
use crate::translate::{GrammarMap, SourceMap};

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
    let least = sampler.least_length(&net.marking_arcs());
    let fitting = least.filter(|&least| least <= max_length);
    let mut found = Vec::new();
    let searched = match (fitting, seed) {
        (None, _) => Ok(()),
        (Some(least), Some(seed)) => random::find(&sampler, max_length - least, seed, &mut found),
        (Some(least), None) => shortest::find(&sampler, least, &mut found),
    };
    let mut sentences = Vec::new();
    let stop = sampler.spell(&found, &mut sentences).and(searched).err();
    let reason = match (&stop, least, fitting) {
        (Some(stop), ..) => Some(stop.to_string()),
        _ if sentences.len() >= count => None,
        (_, None, _) => Some("the language is empty".into()),
        (.., None) => {
            Some(format!("every sentence is longer than {max_length}; raise `--max-length`"))
        }
        _ => Some(format!("there are no more of up to {max_length} terminals")),
    };
    Ok(Samples {
        version: VERSION,
        sentences,
        reason,
        stopped: stop.is_some(),
        assumptions: system.assumptions(),
    })
}

impl Sampler<'_> {
    /// Adds the text of each sentence to `texts`, as far as the names of their tokens fit in memory.
    fn spell(&self, sentences: &[Sentence], texts: &mut Vec<String>) -> Result<(), Stop> {
        let separator = if self.map.counts_characters() { "" } else { " " };
        let mut names = FxHashMap::default();
        let mut bytes = 0;
        for sentence in sentences {
            let mut text = String::new();
            for (at, &letter) in sentence.iter().enumerate() {
                text += if at > 0 { separator } else { "" };
                match letter {
                    Letter::Character(character) => text.push(character),
                    Letter::Token(place) => {
                        text += names.entry(place).or_insert_with(|| self.map.terminal_name(place));
                    }
                }
                within_memory(bytes + text.len())?;
            }
            bytes += text.len();
            texts.push(text);
        }
        Ok(())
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
}

/// The memory that sentences take, with a little for the allocation of each.
fn bytes_of(sentences: &[Sentence]) -> usize {
    sentences.iter().map(|sentence| (sentence.len() + 4) * size_of::<Letter>()).sum()
}

/// A search holds a few lists of sentences at once, and then their text.
fn within_memory(bytes: usize) -> Result<(), Stop> {
    budget::within_memory(bytes.saturating_mul(8))
}
