//! Tries a sentence on the rules of one side, and finds shorter ones like it.

use std::ops::Range;

use super::{Guard, Joint, Rules};
use crate::base::budget::{Budget, Stop};
use crate::base::id::Lists;
use crate::grammar::earley::{Outcome, Predictions, Table, recognise};
use crate::grammar::{ProductionId, Step, Symbol, TerminalId, VariableId};

/// A stretch of a sentence, and what may stand in its place.
type Replacement = (Range<usize>, Vec<TerminalId>);

/// The general recogniser on a joint grammar. What rests on a condition or a lookahead stays open.
pub(crate) struct Membership {
    table: Table,
    predictions: Predictions,
}

impl Membership {
    pub(crate) fn new(joint: &Joint) -> Result<Self, Stop> {
        let unknown = Symbol::Terminal(TerminalId::UNKNOWN);
        let mut productions = joint.productions.clone();
        productions.bodies = Lists::default();
        for (production, head) in joint.productions.heads.iter() {
            let body = joint.productions.bodies[production].iter().map(|&symbol| match symbol {
                Symbol::Terminal(own) if joint.conditions.contains(&own) => unknown,
                other => other,
            });
            let looks_ahead = matches!(joint.guards.get(head), Some(Guard::NotBefore(_)));
            productions.bodies.push(body.chain(looks_ahead.then_some(unknown)));
        }
        for (&own, &guard) in &joint.guards {
            if let Guard::Except(excluded) = guard {
                productions.exceptions.push((own, excluded));
            }
        }
        Ok(Self { table: Table::new(productions)?, predictions: Predictions::default() })
    }

    /// With the derivation of a sentence that is accepted.
    pub(crate) fn read(
        &mut self,
        root: VariableId,
        letters: &[TerminalId],
        budget: &Budget,
    ) -> Result<Outcome, Stop> {
        recognise(&self.table, root, letters, true, &mut self.predictions, budget)
    }
}

pub(crate) struct Shrinker<'a> {
    rules: &'a Rules<'a>,
    /// Without guards, and with conditions as letters.
    membership: Membership,
}

impl<'a> Shrinker<'a> {
    pub(crate) fn new(rules: &'a Rules<'a>) -> Result<Self, Stop> {
        let table = Table::new(rules.joint.productions.clone())?;
        Ok(Self { rules, membership: Membership { table, predictions: Predictions::default() } })
    }

    /// Offers `keeps` ever shorter sentences of `root`, each made from the last one that it kept.
    pub(crate) fn shrink(
        &mut self,
        root: VariableId,
        mut sentence: Vec<TerminalId>,
        budget: &Budget,
        mut keeps: impl FnMut(&[TerminalId]) -> Result<bool, Stop>,
    ) -> Result<(), Stop> {
        'shorter: loop {
            for (range, replacement) in self.replacements(root, &sentence, budget)? {
                budget.spend(sentence.len())?;
                let shorter = [&sentence[..range.start], &replacement, &sentence[range.end..]];
                let shorter = shorter.concat();
                if keeps(&shorter)? {
                    sentence = shorter;
                    continue 'shorter;
                }
            }
            let found = without_some(&sentence, |shorter| {
                let outcome = self.membership.read(root, shorter, budget)?;
                Ok(matches!(outcome, Outcome::Accepted(_)) && keeps(shorter)?)
            })?;
            match found {
                Some(shorter) => sentence = shorter,
                None => return Ok(()),
            }
        }
    }

    /// What a node of the tree may give way to: a node of its variable within it, or the shortest
    /// sentence of one of its productions. Those that save the most come first.
    fn replacements(
        &mut self,
        root: VariableId,
        sentence: &[TerminalId],
        budget: &Budget,
    ) -> Result<Vec<Replacement>, Stop> {
        /// The productions of a variable that are tried.
        const PRODUCTIONS: usize = 6;
        let rules = self.rules;
        let Outcome::Accepted(Some(steps)) = self.membership.read(root, sentence, budget)? else {
            return Ok(Vec::new());
        };
        let mut nodes = Vec::from_iter(nodes(rules, &steps).filter(|(_, range)| !range.is_empty()));
        nodes.sort_by_key(|(production, _)| rules.joint.productions.heads[*production]);
        let head = |production: ProductionId| rules.joint.productions.heads[production];
        let mut all = Vec::new();
        for alike in nodes.chunk_by(|one, other| head(one.0) == head(other.0)) {
            for (production, outer) in alike {
                budget.spend(alike.len() * outer.len())?;
                let inner = alike.iter().map(|(_, range)| range).filter(|inner| {
                    outer.start <= inner.start && inner.end <= outer.end && *inner != outer
                });
                all.extend(inner.map(|inner| (outer.clone(), sentence[inner.clone()].into())));
                let shortest = rules.of[head(*production)].iter().take(PRODUCTIONS);
                for body in shortest.map(|&own| rules.body(own)) {
                    if rules.length(body) < outer.len() as u64 {
                        all.push((outer.clone(), rules.shortest.sentence(body, budget)?));
                    }
                }
            }
        }
        all.sort_by_cached_key(|(range, by): &(Range<usize>, Vec<_>)| {
            (sentence.len() + by.len() - range.len(), range.start, by.clone())
        });
        all.dedup();
        Ok(all)
    }
}

/// Each production of a derivation, with the terminals that it covers.
fn nodes(rules: &Rules<'_>, steps: &[Step]) -> impl Iterator<Item = (ProductionId, Range<usize>)> {
    let (mut starts, mut end) = (Vec::new(), 0);
    steps.iter().filter_map(move |&step| {
        let Step::Reduce(production) = step else {
            starts.push(end);
            end += 1;
            return None;
        };
        let first = starts.len() - rules.body(production).len();
        let start = starts.drain(first..).next().unwrap_or(end);
        starts.push(start);
        Some((production, start..end))
    })
}

/// The items without the longest stretch of them that `keeps` agrees to lose, or else without two
/// that stand apart, as brackets do.
pub(crate) fn without_some<T: Clone>(
    items: &[T],
    mut keeps: impl FnMut(&[T]) -> Result<bool, Stop>,
) -> Result<Option<Vec<T>>, Stop> {
    let count = items.len();
    let stretches = (1..=count).rev().flat_map(|length| {
        (0..=count - length).map(move |start| [&items[..start], &items[start + length..]].concat())
    });
    let pairs = (0..count).flat_map(|open| {
        let without =
            move |close: usize| [&items[..open], &items[open + 1..close], &items[close + 1..]];
        (open + 2..count).map(move |close| without(close).concat())
    });
    for shorter in stretches.chain(pairs) {
        if keeps(&shorter)? {
            return Ok(Some(shorter));
        }
    }
    Ok(None)
}
