//! Sentences of one side that may well not be the other's: those through a production that has no
//! twin, first the shortest and then ever more varied ones.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::pairing::{Link, PairId};
use super::{Guard, Pairing, Rules};
use crate::base::budget::{Budget, Stop};
use crate::base::id::{IdSet, IdVec};
use crate::base::limits;
use crate::grammar::{Item, ProductionId, Symbol, TerminalId, VariableId};

/// After so many sentences in a row that are not new, there are taken to be no more.
const REPEATS: usize = 3000;

/// The most choices in one sentence that are not the shortest.
const DETOURS: usize = 40;

/// Productions to go through, in turn.
#[derive(Default)]
struct Targets {
    all: Vec<(PairId, ProductionId)>,
    turns: usize,
}

pub(crate) struct Samples<'a> {
    rules: &'a Rules<'a>,
    pairing: &'a Pairing,
    /// Those that are lone or suspect, and then all.
    targets: [Targets; 2],
    /// For each variable, its productions among the first.
    favourites: IdVec<VariableId, Vec<ProductionId>>,
    seen: FxHashSet<u64>,
    repeats: usize,
    dice: fastrand::Rng,
    /// The detours that the sentence in hand may still take.
    detours: usize,
}

impl<'a> Samples<'a> {
    /// Of the side at this index. A production that is suspect counts as lone.
    pub(crate) fn new(
        rules: &'a Rules<'a>,
        pairing: &'a Pairing,
        side: usize,
        is_suspect: impl Fn(ProductionId) -> bool,
    ) -> Self {
        let mut targets = <[Targets; 2]>::default();
        let mut favourites = IdVec::filled(rules.of.len(), Vec::new());
        let mut covered = IdSet::none(rules.of.len());
        let pairs = pairing.pairs.iter().filter(|(_, pair)| pair.side == side);
        for (id, pair) in pairs.clone() {
            let all = if covered.insert(pair.own) { &rules.of[pair.own] } else { &[] };
            let likely = pair.lone.iter().chain(all.iter().filter(|&&own| is_suspect(own)));
            favourites[pair.own].extend(likely.clone());
            targets[0].all.extend(likely.map(|&own| (id, own)));
            targets[1].all.extend(all.iter().map(|&own| (id, own)));
        }
        // A change within a rule that has kept its name says more than a rule that is new.
        targets[0].all.sort_by_key(|&(id, _)| {
            let pair = &pairing.pairs[id];
            pair.other.is_none() || pair.other != rules.joint.namesakes.get(&pair.own).copied()
        });
        let (seen, dice) = (FxHashSet::default(), fastrand::Rng::with_seed(side as u64));
        Self { rules, pairing, targets, favourites, seen, repeats: 0, dice, detours: 0 }
    }

    /// Whether some production is lone or suspect.
    pub(crate) fn has_leads(&self) -> bool {
        !self.targets[0].all.is_empty()
    }

    /// Whether there seem to be no more sentences.
    pub(crate) fn is_exhausted(&self) -> bool {
        self.repeats >= REPEATS || self.targets[1].all.is_empty()
    }

    /// One try at a sentence that has not come before. Guards are not looked at, and some sentences
    /// have what a guard forbids in the place of what it allows.
    pub(crate) fn next(&mut self, budget: &Budget) -> Result<Option<Vec<TerminalId>>, Stop> {
        if self.is_exhausted() {
            return Ok(None);
        }
        let [likely, any] = &self.targets;
        let is_any = !self.has_leads() || likely.turns > 3 * any.turns + likely.all.len();
        let Targets { all, turns } = &mut self.targets[usize::from(is_any)];
        let ((pair, production), pass) = (all[*turns % all.len()], *turns / all.len());
        *turns += 1;
        self.detours = self.dice.usize(pass.min(1)..=(2 * pass).min(DETOURS));
        let sentence = self.through(pair, production, budget)?;
        let sentence = sentence.filter(|own| self.seen.insert(FxBuildHasher.hash_one(own)));
        self.repeats = if sentence.is_some() { 0 } else { self.repeats + 1 };
        budget.hold(16 * self.seen.len()).map(|()| sentence)
    }

    /// `None` if it comes out too long.
    fn through(
        &mut self,
        mut pair: PairId,
        production: ProductionId,
        budget: &Budget,
    ) -> Result<Option<Vec<TerminalId>>, Stop> {
        let (rules, pairs) = (self.rules, &self.pairing.pairs);
        let [within, upwards, around] = [0.7, 0.4, 0.3].map(|most| most * self.dice.f32());
        let mut sentence = Vec::new();
        if !self.expand(rules.body(production), within, &mut sentence, budget)? {
            return Ok(None);
        }
        let (mut before, mut after) = (Vec::new(), Vec::new());
        // What a lookahead forbids takes the place of what follows it.
        let mut drops_rest = false;
        while let parents @ [first, ..] = &pairs[pair].parents[..] {
            budget.spend(2)?;
            let is_detour = parents.len() > 1 && self.takes_detour(upwards);
            let (parent, link) =
                if is_detour { parents[self.dice.usize(..parents.len())] } else { *first };
            match link {
                Link::Guard => {
                    let guard = rules.joint.guards[&pairs[parent].own];
                    drops_rest = matches!(guard, Guard::NotBefore(_)) && !self.takes_detour(0.5);
                }
                Link::Item(Item { production, matched }) => {
                    let (left, rest) = rules.body(production).split_at(matched as usize);
                    before.extend(left.iter().rev());
                    after.extend(if std::mem::take(&mut drops_rest) { &[] } else { &rest[1..] });
                }
            }
            pair = parent;
        }
        before.reverse();
        let mut whole = Vec::new();
        let fits = self.expand(&before, around, &mut whole, budget)?;
        whole.append(&mut sentence);
        Ok((fits && self.expand(&after, around, &mut whole, budget)?).then_some(whole))
    }

    fn takes_detour(&mut self, chance: f32) -> bool {
        let does = self.detours > 0 && self.dice.f32() < chance;
        self.detours -= usize::from(does);
        does
    }

    /// Adds a sentence of the symbols, in which each choice has this `chance` not to be the shortest.
    fn expand(
        &mut self,
        symbols: &[Symbol],
        chance: f32,
        sentence: &mut Vec<TerminalId>,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let rules = self.rules;
        let mut pending = Vec::from_iter(symbols.iter().rev().copied());
        while let Some(symbol) = pending.pop() {
            budget.spend(2)?;
            let length = rules.length(&[symbol]);
            if length.saturating_add(sentence.len() as u64) > limits::COMPARED_TERMINALS {
                return Ok(false);
            }
            let variable = match symbol {
                Symbol::Variable(variable) => variable,
                Symbol::Terminal(terminal) => {
                    sentence.push(terminal);
                    continue;
                }
            };
            let production = if rules.of[variable].len() > 1 && self.takes_detour(chance) {
                let favourites = &self.favourites[variable][..];
                let is_favoured = !favourites.is_empty() && self.dice.bool();
                let choices = if is_favoured { favourites } else { &rules.of[variable] };
                Some(choices[self.dice.usize(..choices.len())])
            } else {
                // The derivation of an empty sentence can be exponentially long.
                let goes_in = length > 0 || self.detours > 0 && self.dice.f32() < chance;
                self.detours -= usize::from(goes_in && length == 0);
                rules.shortest.production(variable).filter(|_| goes_in)
            };
            pending.extend(production.iter().flat_map(|&own| rules.body(own).iter().rev()));
        }
        Ok(true)
    }
}
