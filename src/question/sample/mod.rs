//! Sentences of a grammar: the shortest ones, random ones, or a few that use every alternative.

mod cover;
mod random;
mod shortest;
mod text;

use rustc_hash::FxHashSet;

use self::cover::Cover;
pub(super) use self::text::Writer;
use super::effort::Effort;
use super::evidence::VERSION;
use super::narrate::example;
use super::parse;
use super::sampling::{Choice, Samples, Sampling};
use crate::base::budget::{self, Budget, Stop};
use crate::base::count::counted;
use crate::base::id::IdVec;
use crate::petri::analysis::linear::Cheapest;
use crate::petri::net::{Net, PlaceId, TransitionId, WeightedPlace};
use crate::read::Input;
use crate::source::error::Error;
use crate::translate::{GrammarMap, SourceMap, System};

/// For texts, this many sentences are tried beyond a few for each that is wanted.
const SPARE_SENTENCES: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Letter {
    Character(char),
    /// A terminal that goes by its name.
    Token(PlaceId),
}

type Sentence = Vec<Letter>;

#[derive(Clone, Copy)]
struct Sampler<'a> {
    map: &'a GrammarMap<'a>,
    net: &'a Net,
    cheapest: &'a Cheapest,
    /// The alternative of each variable that leads to its shortest sentence.
    way_out: &'a IdVec<PlaceId, TransitionId>,
    /// Terminals are characters, and not tokens.
    of_characters: bool,
    count: usize,
    max_length: u64,
    budget: &'a Budget,
}

/// The way from each variable of a grammar to its shortest sentence.
pub(super) struct Ways<'a> {
    map: &'a GrammarMap<'a>,
    net: &'a Net,
    cheapest: Cheapest,
    way_out: IdVec<PlaceId, TransitionId>,
}

impl<'a> Ways<'a> {
    pub(super) fn new(map: &'a GrammarMap<'a>, net: &'a Net) -> Self {
        let cheapest = Cheapest::by_length(net, &map.variables());
        let mut way_out = IdVec::filled(net.place_count(), TransitionId::default());
        cheapest.drain.iter().for_each(|&transition| way_out[net.input(transition)] = transition);
        Self { map, net, cheapest, way_out }
    }

    /// What spells the grammar's tokens out for this `parser`.
    pub(super) fn writer(
        &'a self,
        parser: &'a dyn parse::Recogniser,
        budget: &'a Budget,
    ) -> Result<Writer<'a>, Stop> {
        Writer::new(self.sampler(budget), parser)
    }

    fn sampler(&'a self, budget: &'a Budget) -> Sampler<'a> {
        let Self { map, net, cheapest, way_out } = self;
        let of_characters = map.counts_characters();
        Sampler { map, net, cheapest, way_out, of_characters, count: 0, max_length: 0, budget }
    }
}

/// The samples so far.
struct Collection<'a> {
    /// `None` if tokens go by their names.
    writer: Option<Writer<'a>>,
    /// Several sentences may have one text, which is then kept once, unless they are random.
    seen: Option<FxHashSet<String>>,
    texts: &'a mut Vec<String>,
    bytes: usize,
}

pub(crate) fn sample(
    input: &Input,
    sampling: &Sampling,
    effort: &Effort,
) -> Result<Samples, Error> {
    sample_of(&System::of(input, Vec::new())?, &sampling.within_limits()?, effort)
}

pub(super) fn sample_of(
    system: &System<'_>,
    sampling: &Sampling,
    effort: &Effort,
) -> Result<Samples, Error> {
    let Sampling { count, max_length, .. } = *sampling;
    let SourceMap::Grammar(map) = &system.map else {
        return Err(system.input.error(
            "`sample` is for context-free grammars; `semilinear` lists the states of anything else",
        ));
    };
    let (ways, budget) = (Ways::new(map, &system.net), effort.context(&system.net).budget);
    let sampler = Sampler { count, max_length, ..ways.sampler(&budget) };
    let mut sentences = Vec::new();
    let shortfall = sampler.collect(sampling, &mut sentences);
    Ok(Samples {
        version: VERSION,
        sentences,
        stopped: shortfall.is_err(),
        reason: shortfall.unwrap_or_else(|stop| Some(stop.to_string())),
        assumptions: if sampling.as_text {
            system.assumptions_about_parsing()
        } else {
            system.assumptions()
        },
    })
}

impl Collection<'_> {
    /// Whether the sentence was kept.
    fn offer(&mut self, sentence: &Sentence, sampler: &Sampler<'_>) -> Result<bool, Stop> {
        let text = match &mut self.writer {
            Some(writer) => writer.write(sentence)?,
            None => Some(sampler.text_of(sentence)?),
        };
        let Some(text) =
            text.filter(|text| self.seen.as_mut().is_none_or(|seen| seen.insert(text.clone())))
        else {
            return Ok(false);
        };
        self.bytes += text.len();
        self.texts.push(text);
        within_memory(self.bytes).map(|()| true)
    }
}

impl Sampler<'_> {
    /// Adds the samples to `texts`, and tells why they fall short if they do.
    fn collect(
        &self,
        sampling: &Sampling,
        texts: &mut Vec<String>,
    ) -> Result<Option<String>, Stop> {
        let Self { map, count, max_length, .. } = *self;
        let Some(least) = self.least_length(&self.net.marking_arcs()) else {
            return Ok((count > 0).then(|| "the language is empty".into()));
        };
        if least > max_length {
            let reason =
                format!("every sentence is longer than {max_length}; raise `--max-length`");
            return Ok((count > 0).then_some(reason));
        }
        let parser = sampling
            .as_text
            .then(|| parse::prepare(map.grammar, map.engine, &map.start, self.budget));
        let parser = parser.transpose()?;
        let writer = parser.as_deref().map(|parser| Writer::new(*self, parser)).transpose()?;
        let drops_repeats = sampling.as_text && sampling.choice == Choice::Shortest;
        let mut kept =
            Collection { writer, seen: drops_repeats.then(FxHashSet::default), texts, bytes: 0 };
        let seed = match sampling.choice {
            Choice::Shortest => None,
            Choice::Random(seed) => Some(seed),
            Choice::Covering => {
                let unused = Cover::new(self).run(|sentence| kept.offer(sentence, self))? as u64;
                return Ok((unused > 0).then(|| {
                    format!("the samples leave out {}", counted(&unused.into(), "alternative"))
                }));
            }
        };
        // The engine may turn sentences down, so more are sought until enough are kept.
        let (mut wanted, mut offered) = (count, 0);
        loop {
            let (mut found, more) = (Vec::new(), Self { count: wanted, ..*self });
            let searched = match seed {
                Some(seed) => random::find(&more, max_length - least, seed, &mut found),
                None => shortest::find(&more, least, &mut found),
            };
            for sentence in found.iter().skip(offered) {
                if kept.texts.len() < count {
                    kept.offer(sentence, self)?;
                }
            }
            match kept.texts.len() {
                enough if enough == count => return Ok(None),
                _ if searched.is_err() => return searched.map(|()| None),
                _ if found.len() < wanted && kept.texts.len() == found.len() => {
                    return Ok(Some(format!("there are no more of up to {max_length} terminals")));
                }
                _ if found.len() < wanted || wanted > 4 * count + SPARE_SENTENCES => {
                    return Ok(Some(format!(
                        "no more texts were found among {} sentences",
                        found.len()
                    )));
                }
                _ => (wanted, offered) = (4 * wanted, wanted),
            }
        }
    }

    fn text_of(&self, sentence: &[Letter]) -> Result<String, Stop> {
        let mut text = String::new();
        for (at, &letter) in sentence.iter().enumerate() {
            text += if at > 0 && !self.of_characters { " " } else { "" };
            match letter {
                Letter::Character(character) => text.push(character),
                Letter::Token(place) => text += &self.map.terminal_name(place),
            }
            // Long names could make more of one sentence than fits in memory.
            within_memory(text.len())?;
        }
        Ok(text)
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

    /// How much longer than the shortest of its variable the shortest sentence of an alternative is.
    fn extra_length(&self, transition: TransitionId) -> Option<u64> {
        let least = self.least_length(&[WeightedPlace::one(self.net.input(transition))])?;
        Some(self.least_length(self.net.outputs(transition))? - least)
    }

    /// Rewrites `start` from the left. Where `choose` gives no alternative, the copies are left empty.
    fn derive(
        &self,
        start: &[WeightedPlace],
        mut choose: impl FnMut(WeightedPlace) -> Option<TransitionId>,
        mut letter: impl FnMut(PlaceId) -> Option<Letter>,
    ) -> Result<Sentence, Stop> {
        let net = self.net;
        let mut pending: Vec<WeightedPlace> = start.iter().rev().copied().collect();
        let mut sentence = Sentence::new();
        while let Some(next @ WeightedPlace { place, weight }) = pending.pop() {
            let alternatives = net.consumers(place).iter();
            self.budget
                .spend(1 + alternatives.map(|&own| 1 + net.outputs(own).len()).sum::<usize>())?;
            within_memory(size_of_val(&pending[..]) + size_of_val(&sentence[..]))?;
            let items = if self.map.is_variable(place) {
                let Some(chosen) = choose(next) else { continue };
                self.map.items(net, chosen)
            } else {
                self.budget.spend(random::RANDOM_LETTERS)?;
                sentence.extend(letter(place));
                Vec::new()
            };
            pending.extend((weight > 1).then_some(WeightedPlace { place, weight: weight - 1 }));
            pending.extend(items.into_iter().rev());
        }
        Ok(sentence)
    }

    /// What a terminal can be, the most readable first.
    fn letters(&self, place: PlaceId, most: usize) -> Vec<Letter> {
        let set = self.map.characters(place).filter(|_| self.of_characters);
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
