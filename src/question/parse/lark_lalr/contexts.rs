//! The lexer that Lark makes of a set of terminals. Each is made when a text first needs it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ranking::rankings;
use crate::base::budget::{Budget, Stop};
use crate::base::id::{IdVec, id_type};
use crate::grammar::lexer::{Match, PatternId, Scan, Scanner, StartId};
use crate::grammar::lr::StateId;
use crate::model::Grammar;
use crate::translate::text::{LarkTerminal, LarkTerminals};

id_type!(pub(super) ContextId);

#[derive(Default)]
pub(super) struct Contexts {
    scanner: Scanner,
    /// A second order is there where Lark's rests on the names that it makes up.
    orders: IdVec<ContextId, (Order, Option<Order>)>,
    by_state: FxHashMap<Option<StateId>, ContextId>,
    by_patterns: FxHashMap<Vec<PatternId>, ContextId>,
}

/// Terminals, of which the first that matches wins.
pub(super) struct Lineup {
    pub(super) tried: Vec<PatternId>,
    /// Each pattern with the strings that it matches too. Those take its place where they are its text.
    pub(super) keywords: Vec<(PatternId, PatternId)>,
}

/// A [`Lineup`], as a scanner knows it.
struct Order {
    start: StartId,
    keywords: FxHashMap<PatternId, StartId>,
}

#[derive(PartialEq, Eq)]
pub(super) enum Found {
    Token {
        matched: PatternId,
        meant: PatternId,
        end: usize,
    },
    /// With what the verdict rests on.
    Doubt(PatternId, &'static str),
    Nothing,
}

const UNKNOWN_PATTERN: &str = "a pattern that cfpn cannot run";

impl Contexts {
    pub(super) fn of(
        &mut self,
        state: Option<StateId>,
        patterns: impl FnOnce() -> Vec<PatternId>,
        grammar: &Grammar,
        lexer: &LarkTerminals,
        budget: &Budget,
    ) -> Result<ContextId, Stop> {
        if let Some(&known) = self.by_state.get(&state) {
            return Ok(known);
        }
        let mut patterns = patterns();
        budget.spend(patterns.len())?;
        patterns.sort_unstable();
        patterns.dedup();
        let context = match self.by_patterns.get(&patterns) {
            Some(&known) => known,
            None => {
                let (one, other) = rankings(&patterns, grammar, lexer);
                let other = other.map(|other| self.order(&other, lexer, budget)).transpose()?;
                let one = self.order(&one, lexer, budget)?;
                *self.by_patterns.entry(patterns).or_insert(self.orders.push((one, other)))
            }
        };
        self.by_state.insert(state, context);
        Ok(context)
    }

    fn order(
        &mut self,
        ranking: &[PatternId],
        lexer: &LarkTerminals,
        budget: &Budget,
    ) -> Result<Order, Stop> {
        let Lineup { tried, keywords } = Lineup::new(ranking, lexer, &mut self.scanner, budget)?;
        let mut start = |patterns: &mut dyn Iterator<Item = PatternId>| {
            self.scanner.start(&Vec::from_iter(patterns.map(|own| lexer.terminals[own].entry)))
        };
        let by_pattern = keywords.chunk_by(|one, other| one.0 == other.0);
        let keywords =
            by_pattern.map(|all| (all[0].0, start(&mut all.iter().map(|own| own.1)))).collect();
        Ok(Order { start: start(&mut tried.into_iter()), keywords })
    }

    pub(super) fn find_alone(
        &mut self,
        terminal: &LarkTerminal,
        scan: Scan<'_>,
        offset: usize,
    ) -> Result<Option<Match>, Stop> {
        let start = self.scanner.start(&[terminal.entry]);
        self.scanner.find(scan, start, offset)
    }

    pub(super) fn find(
        &mut self,
        context: ContextId,
        scan: Scan<'_>,
        offset: usize,
    ) -> Result<Found, Stop> {
        let (one, other) = &self.orders[context];
        let found = one.find(&mut self.scanner, scan, offset)?;
        if let (Found::Token { matched, .. }, Some(other)) = (&found, other)
            && other.find(&mut self.scanner, scan, offset)? != found
        {
            return Ok(Found::Doubt(*matched, "the name that Lark makes up for a terminal"));
        }
        Ok(found)
    }
}

impl Lineup {
    pub(super) fn new(
        ranking: &[PatternId],
        lexer: &LarkTerminals,
        scanner: &mut Scanner,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let ranked = ranking.iter().map(|&id| (id, &lexer.terminals[id]));
        let (strings, patterns): (Vec<_>, Vec<_>) = ranked.partition(|own| own.1.piece.is_string);
        let (mut keywords, mut covered) = (Vec::new(), FxHashSet::default());
        for (id, pattern) in patterns {
            let start = scanner.start(&[pattern.entry]);
            for (string_id, string) in
                strings.iter().filter(|own| own.1.priority == pattern.priority)
            {
                let scan = Scan { program: &lexer.program, text: &string.piece.text, budget };
                let found = scanner.find(scan, start, 0)?;
                if found.is_some_and(|own| own.is_in_doubt) {
                    return Err(Stop::Beyond(format!("Lark's lexer rests on {UNKNOWN_PATTERN}")));
                }
                if found.is_some_and(|own| own.end == scan.text.len()) {
                    keywords.push((id, *string_id));
                    let mut flags = string.piece.flags.chars();
                    covered.extend(
                        flags.all(|own| pattern.piece.flags.contains(own)).then_some(*string_id),
                    );
                }
            }
        }
        let tried = ranking.iter().copied().filter(|id| !covered.contains(id)).collect();
        Ok(Self { tried, keywords })
    }
}

impl Order {
    fn find(&self, scanner: &mut Scanner, scan: Scan<'_>, offset: usize) -> Result<Found, Stop> {
        let Some(Match { pattern, end, is_in_doubt }) = scanner.find(scan, self.start, offset)?
        else {
            return Ok(Found::Nothing);
        };
        if is_in_doubt {
            return Ok(Found::Doubt(pattern, UNKNOWN_PATTERN));
        }
        // The longest string comes first, so that it is found if it is all the text.
        let token = Scan { text: &scan.text[..end], ..scan };
        let keyword = self.keywords.get(&pattern).map(|&own| scanner.find(token, own, offset));
        let keyword = keyword.transpose()?.flatten().filter(|own| own.end == end);
        Ok(Found::Token {
            matched: pattern,
            meant: keyword.map_or(pattern, |own| own.pattern),
            end,
        })
    }
}
