//! Follows all the parses of one text, each with the tokens that its own state calls for.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::lexing::{Found, Lexing, Menu};
use crate::base::budget::Stop;
use crate::base::id::IdSet;
use crate::grammar::lr::{ContextId, Graph, TopId};
use crate::grammar::{Symbol, TerminalId};
use crate::translate::text::{END_OF_EXTRA, TreeSitterGrammar};

/// The parses that have come to one place in the text.
#[derive(Default)]
struct Frontier {
    shifted: Vec<TopId>,
    /// They have passed over an extra.
    carried: Vec<TopId>,
}

pub(super) struct Run<'a> {
    own: &'a TreeSitterGrammar<'a>,
    pub(super) graph: Graph<'a>,
    pub(super) lexing: Lexing<'a>,
    menus: &'a mut FxHashMap<ContextId, Menu>,
    /// The tokens that a rule which is an extra can start with.
    extra_openers: IdSet<TerminalId>,
    frontiers: BTreeMap<u32, Frontier>,
    pub(super) trace: Trace,
}

/// What came of the parses.
#[derive(Default)]
pub(super) struct Trace {
    /// All that any of them took. A step of a derivation knows a token by its place here.
    pub(super) tokens: Vec<(TerminalId, Range<u32>)>,
    pub(super) accepted: Option<TopId>,
    /// The ends of the rules that were matched as extras.
    pub(super) extras: Vec<TopId>,
    /// Where one could not be followed, for which token, and why.
    pub(super) doubt: Option<(u32, TerminalId, &'static str)>,
    /// The last place that any came to.
    pub(super) offset: u32,
    /// Those that came there, by what they found.
    pub(super) last: Vec<(Found, Vec<TopId>)>,
}

impl<'a> Run<'a> {
    pub(super) fn new(
        own: &'a TreeSitterGrammar<'a>,
        graph: Graph<'a>,
        lexing: Lexing<'a>,
        menus: &'a mut FxHashMap<ContextId, Menu>,
    ) -> Self {
        let extra_openers =
            own.canonical.first(own.canonical.productions.bodies[own.extra_root][0]);
        let (frontiers, trace) = Default::default();
        Self { own, graph, lexing, menus, extra_openers, frontiers, trace }
    }

    pub(super) fn read(&mut self, start: u32) -> Result<(), Stop> {
        /// Each open rule may take some empty tokens, but only a loop takes many more.
        const SPARE_EMPTY_TOKENS: usize = 1000;
        for &root in &self.own.roots {
            self.frontiers.entry(start).or_default().carried.push(self.graph.enter(root, None)?);
        }
        let mut most_tokens = SPARE_EMPTY_TOKENS;
        while let Some((offset, frontier)) = self.frontiers.pop_first() {
            if offset > self.trace.offset {
                let spare = (offset as usize).saturating_mul(8).saturating_add(SPARE_EMPTY_TOKENS);
                most_tokens = self.trace.tokens.len().saturating_add(spare);
            } else if self.trace.tokens.len() > most_tokens {
                return Err(Stop::Beyond("the lexer finds empty tokens without end".into()));
            }
            let mut groups: Vec<(Found, Vec<TopId>)> = Vec::new();
            for top in self.leave_extras(frontier)? {
                let found = self.next(top, offset)?;
                match groups.iter_mut().find(|(own, _)| *own == found) {
                    Some((_, tops)) => tops.push(top),
                    None => groups.push((found, vec![top])),
                }
            }
            for (found, tops) in &groups {
                match *found {
                    Found::Token { terminal, keyword, ref range } => {
                        let stuck = self.take(tops, terminal, keyword, range)?;
                        // A keyword for which a parse has no use may do as a word.
                        if let Some(word) = self.own.lexicon.word
                            && keyword == Some(terminal)
                        {
                            self.take(&stuck, word, keyword, range)?;
                        }
                    }
                    Found::Doubt(token, why) => {
                        self.trace.doubt.get_or_insert((offset, token, why));
                    }
                    Found::Nothing => {}
                }
            }
            (self.trace.offset, self.trace.last) = (offset, groups);
        }
        Ok(())
    }

    /// What the lexer finds for one parse.
    fn next(&mut self, top: TopId, offset: u32) -> Result<Found, Stop> {
        /// The token that ends here is among the last few that any parse took.
        const RECENT: usize = 16;
        let found = self.lexing.next(&self.menus[&self.graph.context(top)], offset)?;
        let mut recent = self.trace.tokens.iter().rev().take(RECENT).map(|(_, own)| own);
        if let Found::Token { terminal, ref range, .. } = found
            && terminal != TerminalId::END
            && range.end == offset
            && let Some(before) = recent.find(|own| own.end == offset && !own.is_empty())
            && let Some(rival) = self.lexing.overrunner(before, terminal)?
        {
            return Ok(Found::Doubt(rival, "whether a token runs on past an empty one"));
        }
        Ok(found)
    }

    /// The tops of a frontier, each with a menu. One at the end of an extra gives way to its hosts.
    fn leave_extras(
        &mut self,
        Frontier { shifted, carried }: Frontier,
    ) -> Result<Vec<TopId>, Stop> {
        let (mut tops, mut ended) = (carried, shifted);
        tops.extend(ended.extract_if(.., |&mut top| !self.menu(top).valid.contains(END_OF_EXTRA)));
        for end in self.graph.reduce(&ended, END_OF_EXTRA)? {
            if self.graph.actions(end, END_OF_EXTRA).shifts {
                tops.extend(self.graph.below(end).flat_map(|entry| self.graph.below(entry)));
                self.trace.extras.push(end);
            }
        }
        tops.sort_unstable();
        tops.dedup();
        tops.iter().for_each(|&top| _ = self.menu(top));
        Ok(tops)
    }

    fn menu(&mut self, top: TopId) -> &Menu {
        self.menus.entry(self.graph.context(top)).or_insert_with_key(|&context| {
            let mut valid = self.graph.contexts.terminals(context, &self.own.canonical);
            valid.insert_all(&self.extra_openers);
            self.own.lexicon.extra_tokens.iter().for_each(|&extra| _ = valid.insert(extra));
            self.lexing.menu(valid)
        })
    }

    /// Gives a token to some parses, and tells the tops that have no action for it.
    fn take(
        &mut self,
        tops: &[TopId],
        terminal: TerminalId,
        keyword: Option<TerminalId>,
        range: &Range<u32>,
    ) -> Result<Vec<TopId>, Stop> {
        let token = (terminal, self.trace.tokens.len() as u32);
        let (mut stuck, mut is_taken) = (Vec::new(), false);
        for top in self.graph.reduce(tops, terminal)? {
            let actions = self.graph.actions(top, terminal);
            let from = match (actions.shifts, actions.reductions.is_empty()) {
                (false, false) => continue,
                (true, _) if terminal == TerminalId::END => {
                    let is_better =
                        |&best: &TopId| self.graph.weight(best) >= self.graph.weight(top);
                    self.trace.accepted = self.trace.accepted.filter(is_better).or(Some(top));
                    continue;
                }
                (true, _)
                    if keyword.is_some_and(|own| own != terminal && self.reserves(top, own)) =>
                {
                    continue;
                }
                (true, _) => Some(top),
                _ if self.extra_openers.contains(terminal) => {
                    Some(self.graph.enter(self.own.extra_root, Some(top))?)
                }
                _ if self.own.lexicon.extra_tokens.contains(&terminal) => None,
                _ => {
                    stuck.push(top);
                    continue;
                }
            };
            is_taken = true;
            let frontier = self.frontiers.entry(range.end).or_default();
            match from {
                Some(from) => self.graph.shift(from, token, &mut frontier.shifted)?,
                None => frontier.carried.push(top),
            }
        }
        self.trace.tokens.extend(is_taken.then(|| (terminal, range.clone())));
        Ok(stuck)
    }

    /// Whether a keyword cannot be the word that a parse waits for. The last set in force counts.
    pub(super) fn reserves(&self, top: TopId, keyword: TerminalId) -> bool {
        let TreeSitterGrammar { lexicon, slots, .. } = self.own;
        let context = self.graph.context(top);
        let words = lexicon.word.into_iter().map(Symbol::Terminal);
        let items = words.flat_map(|word| self.graph.contexts.waiting_for(context, word));
        let set = items.map(|item| slots[item.production][item.matched as usize].reserved).max();
        set.and_then(|set| lexicon.reserved.get(set)).is_some_and(|set| set.contains(&keyword))
    }
}
