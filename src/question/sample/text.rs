//! Turns sentences into text that the grammar's engine accepts.
//!
//! What a token may be spelt as, and what may stand between two, depends on the lexer and on the
//! place. So this tries, asks the parser, and changes what stands where the parser stopped.

use rustc_hash::FxHashMap;

use super::random::RANDOM_LETTERS;
use super::{Letter, Sampler, Sentence, within_memory};
use crate::base::budget::Stop;
use crate::base::text::quoted;
use crate::model::{Command, Mark, SymbolId, SymbolKind};
use crate::petri::net::{PlaceId, WeightedPlace};
use crate::question::parse::{Detail, Fate, Recogniser};
use crate::read::Parsing;
use crate::translate::grammar::{Role, place_of};

/// The texts that are tried for one token.
const SPELLINGS: usize = 12;

pub(crate) struct Writer<'a> {
    sampler: Sampler<'a>,
    /// The same over the characters of tokens.
    speller: Sampler<'a>,
    parser: &'a dyn Recogniser,
    /// What is skipped between tokens. It is empty if nothing is.
    gap: String,
    /// For each token, the one that last did its job comes first.
    spellings: FxHashMap<PlaceId, Vec<String>>,
}

/// How a token is written: by the index of its spelling, and with a gap before it or without.
#[derive(Clone, Copy)]
struct Piece {
    token: PlaceId,
    spelling: usize,
    has_gap: bool,
}

impl<'a> Writer<'a> {
    pub(super) fn new(sampler: Sampler<'a>, parser: &'a dyn Recogniser) -> Result<Self, Stop> {
        let speller = Sampler { of_characters: true, ..sampler };
        let mut this =
            Self { sampler, speller, parser, gap: " ".into(), spellings: FxHashMap::default() };
        if sampler.map.engine.parsing.has_lexer() {
            let mut gaps = Vec::new();
            for token in this.skipped_tokens() {
                gaps.extend(this.texts_of(token)?);
            }
            let rank = |gap: &String| (!gap.contains(' '), !gap.trim().is_empty(), gap.len());
            this.gap = gaps.into_iter().min_by_key(rank).unwrap_or_default();
        }
        Ok(this)
    }

    fn skipped_tokens(&self) -> Vec<SymbolId> {
        let grammar = self.sampler.map.grammar;
        let drops = |expr| {
            let mut marks = grammar.marks(expr).iter();
            marks.any(|marked| {
                matches!(marked.mark, Mark::Command(Command::Skip | Command::Channel(_)))
            })
        };
        let rules = grammar.rules.values().iter();
        let by_command =
            rules.filter(|rule| drops(rule.body) || grammar.alternatives(rule.body).any(drops));
        let declared =
            grammar.declarations.skipped.iter().filter_map(|named| grammar.resolve(named));
        declared.chain(by_command.map(|rule| rule.symbol)).collect()
    }

    /// As [`Self::write`], for a sentence of these tokens.
    pub(crate) fn write_tokens(&mut self, tokens: &[SymbolId]) -> Result<Option<String>, Stop> {
        self.write(&tokens.iter().map(|&token| Letter::Token(place_of(token))).collect())
    }

    /// `None` if no way of writing it that was tried is accepted.
    pub(super) fn write(&mut self, sentence: &Sentence) -> Result<Option<String>, Stop> {
        let tokens = sentence.iter().filter_map(|letter| match *letter {
            Letter::Token(token) => Some(token),
            Letter::Character(_) => None,
        });
        if self.sampler.of_characters {
            let text = self.sampler.text_of(sentence)?;
            return Ok((tokens.count() == 0 && self.stop_in(&text)?.is_none()).then_some(text));
        }
        let end = self.sampler.map.grammar.end_token().map(place_of);
        let mut pieces = Vec::new();
        for token in tokens.filter(|&token| Some(token) != end) {
            if self.spellings_of(token)?.is_empty() {
                return Ok(None);
            }
            pieces.push(Piece { token, spelling: 0, has_gap: !pieces.is_empty() });
        }
        while let Some(stop) = self.first_fault(&pieces)? {
            if !self.mend(&mut pieces, stop)? {
                return Ok(None);
            }
        }
        let (text, _) = self.join(&pieces)?;
        for Piece { token, spelling, .. } in pieces {
            self.spellings.entry(token).and_modify(|all| all.swap(0, spelling));
        }
        Ok(Some(text))
    }

    /// Changes the piece at `stop` or the one before, if that gets the parser further.
    fn mend(&self, pieces: &mut [Piece], stop: usize) -> Result<bool, Stop> {
        for at in (stop.saturating_sub(1)..pieces.len().min(stop + 2)).rev() {
            let old = pieces[at];
            for spelling in 0..self.spellings[&old.token].len() {
                for has_gap in [old.has_gap, !old.has_gap && at > 0] {
                    pieces[at] = Piece { spelling, has_gap, ..old };
                    if self.first_fault(pieces)?.is_none_or(|further| further > stop) {
                        return Ok(true);
                    }
                }
            }
            pieces[at] = old;
        }
        Ok(false)
    }

    /// The text, and where each piece ends.
    fn join(&self, pieces: &[Piece]) -> Result<(String, Vec<usize>), Stop> {
        let mut text = String::new();
        let add = |piece: &Piece| {
            text += if piece.has_gap { &self.gap } else { "" };
            text += &self.spellings[&piece.token][piece.spelling];
            within_memory(text.len()).map(|()| text.len())
        };
        let ends = pieces.iter().map(add).collect::<Result<_, _>>()?;
        Ok((text, ends))
    }

    /// The first piece that the parser does not get past, or their number if it wants more.
    fn first_fault(&self, pieces: &[Piece]) -> Result<Option<usize>, Stop> {
        let (text, ends) = self.join(pieces)?;
        Ok(self.stop_in(&text)?.map(|offset| ends.partition_point(|&end| end <= offset)))
    }

    fn stop_in(&self, text: &str) -> Result<Option<usize>, Stop> {
        self.sampler.budget.spend(1 + text.len())?;
        Ok(match self.parser.read(text, Detail::default(), self.sampler.budget)?.fate {
            Fate::Accepted(_) => None,
            Fate::Rejected(rejection) => Some(rejection.at.start as usize),
            Fate::Open(obstacle) => Some(obstacle.at.map_or(0, |at| at.start as usize)),
        })
    }

    fn spellings_of(&mut self, token: PlaceId) -> Result<&[String], Stop> {
        if !self.spellings.contains_key(&token) {
            let map = self.sampler.map;
            let all = match map.role(token) {
                Role::Symbol(symbol) | Role::Token(symbol) => self.texts_of(symbol)?,
                _ => Vec::new(),
            };
            self.spellings.insert(token, all);
        }
        Ok(&self.spellings[&token])
    }

    /// Some texts of a token, the plainest first.
    fn texts_of(&self, symbol: SymbolId) -> Result<Vec<String>, Stop> {
        let map = self.sampler.map;
        let (grammar, name) = (map.grammar, map.grammar.name(symbol));
        Ok(match grammar.kind(symbol) {
            SymbolKind::Literal if map.engine.parsing == Parsing::Bison => {
                vec![quoted(name), format!("{name:?}"), name.into()]
            }
            SymbolKind::Lexical | SymbolKind::Variable => self.derived_texts(place_of(symbol))?,
            // A wildcard may be any of the tokens.
            SymbolKind::Opaque => {
                let is_token = |&own: &SymbolId| map.helper(Role::Token(own)).is_some();
                let tokens = grammar.symbols().filter(is_token).take(SPELLINGS);
                let texts =
                    tokens.map(|own| Ok(self.derived_texts(place_of(own))?.into_iter().next()));
                texts.filter_map(Result::transpose).collect::<Result<_, _>>()?
            }
            SymbolKind::Token if map.engine.parsing.has_lexer() => Vec::new(),
            SymbolKind::Literal | SymbolKind::Token | SymbolKind::Class | SymbolKind::Undefined => {
                vec![name.into()]
            }
        })
    }

    fn derived_texts(&self, place: PlaceId) -> Result<Vec<String>, Stop> {
        let start = [WeightedPlace::one(place)];
        let mut texts = Vec::new();
        if self.speller.least_length(&start).is_none() {
            return Ok(texts);
        }
        let mut dice = fastrand::Rng::with_seed(0);
        for attempt in 0..4 * SPELLINGS {
            let letters = if attempt < SPELLINGS { 1 } else { RANDOM_LETTERS };
            let sentence =
                self.speller.one_at_random(&start, attempt as u64 / 4, letters, &mut dice)?;
            let text = self.speller.text_of(&sentence)?;
            if !text.is_empty() && !texts.contains(&text) && texts.len() < SPELLINGS {
                texts.push(text);
            }
        }
        texts.sort_by_key(String::len);
        Ok(texts)
    }
}
