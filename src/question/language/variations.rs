//! Where two lexers may differ, the plainest text of a sentence is not enough. This puts the texts
//! of the tokens in question into it, in the place of a token or between two, and takes gaps out.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::judge::{Judge, characters};
use super::plan::Plan;
use crate::base::budget::{Budget, Stop};
use crate::grammar::comparison::{Pairing, Rules, Samples, Walk};
use crate::model::{SymbolId, SymbolKind};
use crate::question::evidence::Side;
use crate::question::parse::Detail;
use crate::translate::comparison::{Half, JointGrammar, Reads};

/// The texts that are made up for each token in question, and for all of one side.
const SPELLINGS_OF_ONE: usize = 40;
const SPELLINGS: usize = 300;
const FEW_SPELLINGS: usize = 8;

/// The steps for making them up, and for following the two patterns of one name.
const SPELLING_STEPS: u64 = 5_000_000;
const WALK_STEPS: u64 = 30_000;

pub(super) struct Variations {
    /// The shortest first.
    spellings: Vec<String>,
    /// The tokens in whose place all of them have stood, where `None` is a gap. If they are few, that
    /// is once before each other token, since what is made of a text may show only in what can follow.
    hosts: FxHashSet<(Side, Option<SymbolId>, Option<SymbolId>)>,
    dice: fastrand::Rng,
}

impl Variations {
    pub(super) fn new(halves: &[Half<'_>; 2], plan: &Plan, budget: &Budget) -> Result<Self, Stop> {
        let mut spellings = BTreeSet::from_iter(plan.lexicons.contested.iter().cloned());
        let patterns = [0, 1].map(|side| {
            let (grammar, mut patterns) = (halves[side].grammar, Vec::new());
            for &token in &plan.lexicons.suspects[side] {
                match grammar.string_of(token) {
                    Some(text) => _ = spellings.insert(text),
                    None if grammar.kind(token).has_rules() => patterns.push(token),
                    None => _ = spellings.insert(grammar.name(token).into()),
                }
            }
            patterns
        });
        if patterns.iter().any(|tokens| !tokens.is_empty()) {
            let spell = |budget: &_| make_up(halves, &patterns, &mut spellings, budget);
            match budget.attempt(SPELLING_STEPS, spell) {
                Ok(_) | Err(Stop::Beyond(_)) => {}
                Err(stop) => return Err(stop),
            }
        }
        if halves.iter().any(Half::lexes_by_context) || !plan.lexicons.are_alike {
            spellings.extend([" ", "\n"].map(String::from));
        }
        let mut spellings = Vec::from_iter(spellings.into_iter().filter(|own| !own.is_empty()));
        spellings.sort_by_key(|own| (own.len(), !own.chars().all(char::is_alphanumeric)));
        Ok(Self { spellings, hosts: FxHashSet::default(), dice: fastrand::Rng::with_seed(0) })
    }

    /// Texts that are like one of this side.
    pub(super) fn of(
        &mut self,
        judge: &Judge<'_>,
        side: Side,
        text: &str,
    ) -> Result<Vec<String>, Stop> {
        let half = &judge.halves[side as usize];
        if self.spellings.is_empty() || half.reads != Reads::Tokens {
            return Ok(Vec::new());
        }
        let reading = judge.read(side, text, Detail { tokens: true, tree: false })?;
        let tokens = reading.into_iter().flat_map(|own| own.tokens).filter(|own| !own.is_hidden);
        let tokens =
            tokens.map(|own| (own.symbol, own.range.start as usize..own.range.end as usize));
        let tokens = Vec::from_iter(tokens);
        let with = |range: &Range<usize>, own: &str| {
            [&text[..range.start], own, &text[range.end..]].concat()
        };
        let mut all = vec![String::from_iter(tokens.iter().map(|(_, range)| &text[range.clone()]))];
        let gaps = tokens.windows(2).map(|two| two[0].1.end..two[1].1.start);
        let gaps = Vec::from_iter(gaps.chain([text.len()..text.len(), 0..0]));
        // A string has one text, so only another text of its own token could matter in its place.
        let suspects = &judge.plan.lexicons.suspects[side as usize];
        let is_open = |token: SymbolId| {
            let is_string = half.grammar.kind(token) == SymbolKind::Literal
                || half.grammar.string_of(token).is_some();
            !is_string || suspects.len() < SPELLINGS_OF_ONE && suspects.contains(&token)
        };
        let open = tokens.iter().filter(|(token, _)| token.is_some_and(is_open)).cloned();
        let hosts = Vec::from_iter(open.chain(gaps.iter().map(|gap| (None, gap.clone()))));
        let mut news = 0;
        for (token, range) in &hosts {
            let next = tokens.get(tokens.partition_point(|(_, own)| own.start < range.end));
            let next = next.filter(|_| self.spellings.len() <= FEW_SPELLINGS).and_then(|own| own.0);
            if news < 2 && self.hosts.insert((side, *token, next)) {
                news += 1;
                all.extend(self.spellings.iter().map(|own| with(range, own)));
            }
        }
        let spelling = &self.spellings[self.dice.usize(..self.spellings.len())];
        all.push(with(&hosts[self.dice.usize(..hosts.len())].1, spelling));
        all.push(with(&gaps[self.dice.usize(..gaps.len())], ""));
        all.retain(|own| own != text);
        Ok(all)
    }
}

/// Adds texts of these tokens, above all those that a namesake on the other side does not match.
fn make_up(
    halves: &[Half<'_>; 2],
    tokens: &[Vec<SymbolId>; 2],
    spellings: &mut BTreeSet<String>,
    budget: &Budget,
) -> Result<(), Stop> {
    let grammar = JointGrammar::of_tokens(halves, tokens, budget)?;
    let rules = Rules::new(&grammar.joint);
    let pairing = Pairing::new(&rules, budget)?;
    for (side, tokens) in tokens.iter().enumerate() {
        let mut samples = Samples::new(&rules, &pairing, side, |_| false);
        for _ in 0..SPELLINGS.min(SPELLINGS_OF_ONE * tokens.len()) {
            spellings.extend(samples.next(budget)?.and_then(|own| characters(&grammar, &own)));
        }
        for (_, own) in grammar.rules[side].iter().filter(|(token, _)| tokens.contains(token)) {
            if let Some(&other) = grammar.joint.namesakes.get(own) {
                let mut walk = Walk::new(&rules, *own, other);
                let found = budget.attempt(WALK_STEPS, |budget| walk.next(budget))?.flatten();
                spellings.extend(found.and_then(|sentence| characters(&grammar, &sentence)));
            }
        }
    }
    Ok(())
}
