//! Sentences of a grammar: the shortest ones, or random ones within a length.

use std::collections::VecDeque;

use schemars::JsonSchema;
use serde::Serialize;

use super::sentence::example;
use super::{Effort, VERSION};
use crate::analysis::linear::Cheapest;
use crate::budget::{Budget, Stop};
use crate::document::Document;
use crate::error::Error;
use crate::id::IdVec;
use crate::limits;
use crate::net::{Arc, Net, PlaceId, Subnet};
use crate::translate::{GrammarWay, Way};

/// Sentences of a grammar.
#[derive(Serialize, JsonSchema)]
pub(crate) struct Samples {
    version: u32,
    /// Each as its characters, or as its tokens with a space between two.
    pub(crate) sentences: Vec<String>,
    /// Why there are fewer than were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) reason: Option<String>,
    /// Whether that is because the search was cut short.
    pub(crate) stopped: bool,
    pub(crate) assumptions: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Letter {
    Character(char),
    Token(PlaceId),
}

type Sentence = Vec<Letter>;

struct Sampler<'a> {
    way: &'a GrammarWay<'a>,
    net: &'a Net,
    shortest: Cheapest,
    count: usize,
    max_length: u64,
    budget: &'a Budget,
}

impl Document {
    /// With a `seed`, random sentences, and otherwise the shortest.
    pub(crate) fn sample(
        &self,
        count: usize,
        max_length: u64,
        seed: Option<u64>,
        effort: &Effort,
    ) -> Result<Samples, Error> {
        let system = self.system(Vec::new())?;
        let (Way::Grammar(way), net) = (&system.way, &system.net) else {
            return Err(self.error("`sample` is for context-free grammars; `semilinear` lists the states of anything else"));
        };
        let (shortest, budget) =
            (Cheapest::by_length(net, &way.variables()), &effort.context(net).budget);
        let sampler = Sampler { way, net, shortest, count, max_length, budget };
        let start = net.marking_arcs();
        let (found, short) = match (sampler.least_length(&start), seed) {
            (None, _) => (Ok(Vec::new()), "the language is empty".into()),
            (Some(least), _) if least > max_length => (
                Ok(Vec::new()),
                format!("every sentence is longer than {max_length}; raise `--max-length`"),
            ),
            (Some(least), Some(seed)) => {
                let mut random = fastrand::Rng::with_seed(seed);
                (
                    (0..count)
                        .map(|_| sampler.random(&start, max_length - least, &mut random))
                        .collect(),
                    String::new(),
                )
            }
            (_, None) => (
                sampler.shortest(&start),
                format!("there are no more of up to {max_length} terminals"),
            ),
        };
        let sentences: Vec<String> =
            found.iter().flatten().map(|sentence| sampler.text(sentence)).collect();
        let reason = found
            .as_ref()
            .err()
            .map(Stop::to_string)
            .or((sentences.len() < count).then_some(short));
        Ok(Samples {
            version: VERSION,
            sentences,
            reason,
            stopped: found.is_err(),
            assumptions: self.assumptions(&system),
        })
    }
}

impl Sampler<'_> {
    fn text(&self, sentence: &[Letter]) -> String {
        let word = |letter: &Letter| match *letter {
            Letter::Character(character) => character.to_string(),
            Letter::Token(place) => self.way.terminal_name(place).into(),
        };
        sentence.iter().map(word).collect::<Vec<_>>().join(if self.way.counts_characters() {
            ""
        } else {
            " "
        })
    }

    /// The length of the shortest sentence of a form, which saturates.
    fn least_length(&self, form: &[Arc]) -> Option<u64> {
        form.iter().try_fold(0u64, |sum, arc| {
            let each = if self.way.is_variable(arc.place) {
                self.shortest.cost[arc.place].as_ref()?.to_u64().unwrap_or(u64::MAX)
            } else {
                1
            };
            Some(sum.saturating_add(each.saturating_mul(arc.weight)))
        })
    }

    /// What a terminal can be, the most readable first.
    fn letters(&self, place: PlaceId, most: usize) -> Vec<Letter> {
        let Some(set) = self.way.characters(place).filter(|_| self.way.counts_characters()) else {
            return vec![Letter::Token(place)];
        };
        let first = example(&set);
        let printable = ('!'..='~').filter(|&character| set.contains(character));
        let others = printable
            .chain(set.chars().filter(|character| !character.is_ascii_graphic()))
            .filter(|&other| Some(other) != first);
        first.into_iter().chain(others).take(most).map(Letter::Character).collect()
    }

    /// The first sentences of a sum or a product come from the first of its parts, so it is enough
    /// to keep that many for each symbol, and to improve them until none changes.
    fn shortest(&self, start: &[Arc]) -> Result<Vec<Sentence>, Stop> {
        let net = self.net;
        let useful = Subnet::whole(net).firable();
        let seed = |place| {
            if self.way.is_variable(place) {
                Vec::new()
            } else {
                self.first(
                    self.letters(place, self.count)
                        .into_iter()
                        .map(|letter| vec![letter])
                        .collect(),
                )
            }
        };
        let mut best: IdVec<PlaceId, Vec<Sentence>> = net.places().map(seed).collect();
        let mut queue: VecDeque<_> = self
            .shortest
            .drain
            .iter()
            .rev()
            .flat_map(|&settled| useful.consumers(net.input(settled)))
            .collect();
        let (mut queued, mut letters) = (net.transition_set(queue.iter().copied()), 0);
        while let Some(transition) = queue.pop_front() {
            queued.remove(transition);
            let place = net.input(transition);
            let merged = self.first(
                [self.of_form(&self.way.items(net, transition), &best)?, best[place].clone()]
                    .concat(),
            );
            self.budget.spend(merged.iter().map(Vec::len).sum())?;
            if merged != best[place] {
                let size = |sentences: &[Sentence]| {
                    sentences.iter().map(|sentence| sentence.len() + 4).sum::<usize>()
                };
                letters = letters + size(&merged) - size(&best[place]).min(letters);
                if letters * size_of::<Letter>() > limits::SEARCH_BYTES {
                    return Err(Stop::Memory);
                }
                best[place] = merged;
                queue.extend(useful.producers(place).filter(|&user| queued.insert(user)));
            }
        }
        self.of_form(start, &best)
    }

    fn first(&self, mut sentences: Vec<Sentence>) -> Vec<Sentence> {
        sentences.sort_unstable_by(|one, other| (one.len(), one).cmp(&(other.len(), other)));
        sentences.dedup();
        sentences.truncate(self.count);
        sentences
    }

    fn of_form(
        &self,
        form: &[Arc],
        best: &IdVec<PlaceId, Vec<Sentence>>,
    ) -> Result<Vec<Sentence>, Stop> {
        form.iter().try_fold(vec![Sentence::new()], |before, arc| {
            let copies = (0..u64::BITS - arc.weight.leading_zeros()).rev().try_fold(
                vec![Sentence::new()],
                |half, bit| {
                    let doubled = self.product(&half, &half)?;
                    if arc.weight >> bit & 1 == 1 {
                        self.product(&doubled, &best[arc.place])
                    } else {
                        Ok(doubled)
                    }
                },
            )?;
            self.product(&before, &copies)
        })
    }

    fn product(&self, left: &[Sentence], right: &[Sentence]) -> Result<Vec<Sentence>, Stop> {
        let mut joined = Vec::new();
        // The i-th with the j-th comes after at least i + j others.
        for (at, one) in left.iter().enumerate() {
            for other in right
                .iter()
                .take(self.count - at.min(self.count))
                .take_while(|other| (one.len() + other.len()) as u64 <= self.max_length)
            {
                self.budget.spend(1 + one.len() + other.len())?;
                joined.push([&one[..], &other[..]].concat());
            }
            if joined.len() > 4 * self.count {
                joined = self.first(joined);
            }
        }
        Ok(self.first(joined))
    }

    /// Chooses freely among the alternatives that fit the `slack`, and in the end the shortest way.
    fn random(
        &self,
        start: &[Arc],
        mut slack: u64,
        random: &mut fastrand::Rng,
    ) -> Result<Sentence, Stop> {
        let net = self.net;
        let way_out: rustc_hash::FxHashMap<_, _> = self
            .shortest
            .drain
            .iter()
            .map(|&transition| (net.input(transition), transition))
            .collect();
        let mut free_steps = self.max_length.saturating_mul(50).saturating_add(1000);
        let (mut pending, mut sentence): (Vec<Arc>, _) =
            (start.iter().rev().copied().collect(), Sentence::new());
        while let Some(Arc { place, weight }) = pending.pop() {
            self.budget.spend(1 + net.consumers(place).len())?;
            let least = self.least_length(&[Arc::one(place)]).unwrap_or_default();
            if least == 0 && (slack == 0 || free_steps == 0) {
                continue;
            }
            pending.extend((weight > 1).then(|| Arc { place, weight: weight - 1 }));
            if !self.way.is_variable(place) {
                sentence.extend(random.choice(self.letters(place, 94)));
                continue;
            }
            let extra = |transition| {
                self.least_length(net.outputs(transition)).map(|length| length - least)
            };
            let fitting = net
                .consumers(place)
                .iter()
                .copied()
                .filter(|&t| free_steps > 0 && extra(t).is_some_and(|extra| extra <= slack));
            let chosen = random.choice(fitting.collect::<Vec<_>>()).unwrap_or(way_out[&place]);
            (slack, free_steps) =
                (slack - extra(chosen).unwrap_or_default(), free_steps.saturating_sub(1));
            pending.extend(self.way.items(net, chosen).into_iter().rev());
        }
        Ok(sentence)
    }
}
