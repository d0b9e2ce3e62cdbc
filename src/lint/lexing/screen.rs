//! Clears most tokens of a lexer with modes by one text each, so that only the rest are searched.
//!
//! A large lexer is mostly keywords, whose automaton has a state for each of their letters. They are
//! therefore compared with each other by their text, and the automaton is made of the other rules.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::stages::{Stage, Stages};
use crate::base::budget::Stop;
use crate::base::id::{IdSet, IdVec};
use crate::model::{CharSet, Expr, ExprId, Grammar, SymbolId, SymbolKind};
use crate::question::parse::{Destiny, MakerId, Menu};

/// A rule that needs more nesting or more characters than this has no sample.
const DEEPEST: usize = 32;
const LONGEST: usize = 200;

/// Up to the space, and from there to `~`.
const BLANKS: u128 = (1 << 33) - 1;
const SIGNS: u128 = (1 << 127) - 1 - BLANKS;

/// The makers that could not be cleared.
pub(crate) struct Suspects {
    pub(crate) may_lose: IdSet<MakerId>,
    /// It may be that no token can follow these.
    pub(crate) may_swallow: IdSet<MakerId>,
    /// For the makers that win with their sample, if that begins in ASCII.
    pub(crate) edges: IdVec<MakerId, Option<Edges>>,
}

/// The two ends of a sample, as sets of ASCII characters.
#[derive(Clone, Copy)]
pub(crate) struct Edges {
    pub(crate) first: u128,
    /// The lexer cannot go on from it with any other.
    pub(crate) next: u128,
}

/// A text that a rule is likely to match.
#[derive(Clone)]
pub(super) struct Sample {
    pub(super) text: String,
    /// It has no blanks, and the rule matches no other but for the case of its letters.
    is_word: bool,
}

pub(super) struct Sampler<'a> {
    grammar: &'a Grammar,
    /// A rule has no sample while it is being worked out.
    known: IdVec<SymbolId, Option<Option<Sample>>>,
}

impl Suspects {
    pub(super) fn all(count: usize) -> Self {
        let edges = IdVec::filled(count, None);
        Self { may_lose: IdSet::all(count), may_swallow: IdSet::all(count), edges }
    }

    pub(super) fn find(grammar: &Grammar, mut stages: Stages) -> Result<Self, Stop> {
        let makers = &stages.design.makers;
        let (mut this, mut sampler) = (Self::all(makers.len()), Sampler::new(grammar));
        let mut modes = BTreeMap::<_, Vec<_>>::new();
        for (id, maker) in makers.iter() {
            modes.entry(maker.mode).or_default().push((id, sampler.of_token(maker.symbol)));
        }
        modes.values().try_for_each(|samples| this.clear(samples, &mut stages))?;
        Ok(this)
    }

    fn clear(
        &mut self,
        mode: &[(MakerId, Option<Sample>)],
        stages: &mut Stages,
    ) -> Result<(), Stop> {
        let (mut words, mut others) = (Vec::new(), Vec::new());
        for (id, sample) in mode {
            match sample {
                Some(Sample { text, is_word: true }) => {
                    words.push((text.to_ascii_lowercase(), *id))
                }
                _ => others.push(*id),
            }
        }
        words.sort_unstable();
        let start = stages.begin(Menu::of(&others))?;
        let has_gap = has_gap(stages, start)?;
        let (mut verdicts, mut folded) = (FxHashMap::default(), String::new());
        for &(id, ref sample) in mode {
            let Some(Sample { text, .. }) = sample.as_ref().filter(|own| !own.text.is_empty())
            else {
                continue;
            };
            let (best, mut next) = match stages.after_text(start, text)? {
                Some(stage) => *verdicts.entry(stage).or_insert_with(|| {
                    (stages.matching(stage).next().map(|(own, _)| own), stages.ascii_taken(stage))
                }),
                None => (None, 0),
            };
            folded.clone_from(text);
            folded.make_ascii_lowercase();
            let later = &words[words.partition_point(|(word, _)| *word < folded)..];
            let first_word = later.first().filter(|(word, _)| *word == folded).map(|&(_, own)| own);
            if best.into_iter().chain(first_word).min() != Some(id) {
                continue;
            }
            for rest in later.iter().map_while(|(word, _)| word.strip_prefix(&folded)) {
                stages.budget.spend(1)?;
                next |= rest
                    .bytes()
                    .next()
                    .map_or(0, |own| (1 << own) | (1 << own.to_ascii_uppercase()));
            }
            self.may_lose.remove(id);
            self.edges[id] =
                1u128.checked_shl(text.as_bytes()[0].into()).map(|first| Edges { first, next });
            if next == 0
                || has_gap && next & BLANKS == 0 && stages.design.makers[id].mode_changes.is_empty()
            {
                self.may_swallow.remove(id);
            }
        }
        Ok(())
    }
}

/// Whether some blank is passed over, and is the start of nothing but more blanks.
fn has_gap(stages: &mut Stages, start: Stage) -> Result<bool, Stop> {
    for blank in [' ', '\t', '\n'] {
        let Some(stage) = stages.after(start, blank)? else { continue };
        let best = stages.matching(stage).next().map(|(own, _)| &stages.design.makers[own]);
        if best.is_some_and(|own| own.destiny == Destiny::Hidden && own.mode_changes.is_empty())
            && stages.ascii_taken(stage) & SIGNS == 0
        {
            return Ok(true);
        }
    }
    Ok(false)
}

impl<'a> Sampler<'a> {
    pub(super) fn new(grammar: &'a Grammar) -> Self {
        Self { grammar, known: IdVec::filled(grammar.symbol_count(), None) }
    }

    pub(super) fn of_token(&mut self, token: SymbolId) -> Option<Sample> {
        let mut sample = self.work_out(token, 0)?;
        sample.is_word &= !sample.text.is_empty();
        Some(sample)
    }

    fn work_out(&mut self, symbol: SymbolId, depth: usize) -> Option<Sample> {
        let grammar = self.grammar;
        match (grammar.kind(symbol), grammar.rules_of(symbol)) {
            (SymbolKind::Literal, _) => {
                let text = grammar.name(symbol);
                Some(Sample {
                    text: text.into(),
                    is_word: text.bytes().all(|own| own.is_ascii_graphic()),
                })
            }
            (SymbolKind::Class, _) => of_class(grammar.class(symbol)?),
            (SymbolKind::Lexical, &[only]) => self.of_expr(grammar.rules[only].body, depth),
            _ => None,
        }
    }

    fn of_expr(&mut self, expr: ExprId, depth: usize) -> Option<Sample> {
        let mut sample = Sample { text: String::new(), is_word: true };
        self.add(expr, depth + 1, &mut sample).map(|()| sample)
    }

    fn add(&mut self, expr: ExprId, depth: usize, sample: &mut Sample) -> Option<()> {
        match self.grammar.expr(expr) {
            _ if depth > DEEPEST || sample.text.len() > LONGEST => return None,
            Expr::Symbol(symbol) => {
                if self.known[symbol].is_none() {
                    self.known[symbol] = Some(None);
                    self.known[symbol] = Some(self.work_out(symbol, depth));
                }
                sample.append(self.known[symbol].as_ref()?.as_ref()?);
            }
            Expr::Sequence(parts) => {
                parts.iter().try_for_each(|&part| self.add(part, depth + 1, sample))?;
            }
            Expr::Choice(parts) => {
                let mut all = parts.iter().map(|&part| self.of_expr(part, depth));
                let mut first = all.next()??;
                let is_alike =
                    |own: Sample| own.is_word && own.text.eq_ignore_ascii_case(&first.text);
                first.is_word = first.is_word && all.all(|own| own.is_some_and(is_alike));
                sample.append(&first);
            }
            Expr::Repeat(repeat) => {
                sample.is_word = false;
                if repeat.min > 0 {
                    self.add(repeat.body, depth + 1, sample)?;
                }
            }
            _ => sample.is_word = false,
        }
        Some(())
    }
}

impl Sample {
    fn append(&mut self, other: &Self) {
        self.text += &other.text;
        self.is_word &= other.is_word;
    }
}

fn of_class(set: &CharSet) -> Option<Sample> {
    // Few keywords are this letter or this digit alone.
    let plain = ['q', 'Q', '7', ' '].into_iter().find(|&own| set.contains(own));
    let character = plain.or_else(|| set.chars().next())?;
    let is_word =
        character.is_ascii_graphic() && set.chars().all(|own| own.eq_ignore_ascii_case(&character));
    Some(Sample { text: character.into(), is_word })
}
