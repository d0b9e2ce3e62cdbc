//! Cuts a whole text into tokens, with the modes and commands of ANTLR's lexer.

use std::ops::Range;

use super::{Advantage, Cause, Expected, Fate, NodeKind, Obstacle, Rejection, Token};
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::id::IdVec;
use crate::grammar::lexer::{Scan, Scanner, StartId};
use crate::model::{ModeId, SymbolId};
use crate::source::Span;
use crate::translate::text::{Lexer, ModeChange};

pub(super) struct Tokens {
    /// Those that the parser sees.
    pub(super) visible: Vec<Lexeme>,
    /// Those that are skipped, or are on another channel. White space between words is left out.
    hidden: Vec<Lexeme>,
    /// Where the lexer gave up before the end, and why.
    pub(super) failure: Option<(Range<u32>, Failure)>,
    length: u32,
}

#[derive(Clone)]
pub(super) struct Lexeme {
    pub(super) symbol: Option<SymbolId>,
    range: Range<u32>,
    /// The token whose rule made it.
    rule: SymbolId,
    mode: ModeId,
}

#[derive(Clone, Copy)]
pub(super) enum Failure {
    NoToken,
    NoMode(SymbolId),
    /// Code has a say in what this rule makes.
    Code(SymbolId),
}

impl Tokens {
    pub(super) fn new(
        lexer: &Lexer,
        scanner: &mut Scanner,
        text: &str,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut this = Self {
            visible: Vec::new(),
            hidden: Vec::new(),
            failure: None,
            length: text.len() as u32,
        };
        this.failure = this.read(lexer, scanner, Scan { program: &lexer.program, text, budget })?;
        Ok(this)
    }

    fn read(
        &mut self,
        lexer: &Lexer,
        scanner: &mut Scanner,
        scan: Scan<'_>,
    ) -> Result<Option<(Range<u32>, Failure)>, Stop> {
        let starts: IdVec<ModeId, StartId> =
            lexer.modes.values().iter().map(|entries| scanner.start(entries)).collect();
        let (mut mode, mut outer_modes) = (ModeId::default(), Vec::new());
        // A token may be made of several matches, of which `more` joins each to the next.
        let (mut start, mut offset, mut is_hidden) = (0, 0, false);
        let mut empty_matches = 0;
        while offset < scan.text.len() || start < offset {
            let found = scanner.find(scan, starts[mode], offset)?;
            // Empty tokens that do not lead out through the modes would go on for ever.
            let is_stuck = |end| end == offset && empty_matches > outer_modes.len() + starts.len();
            let Some(found) = found.filter(|found| !is_stuck(found.end)) else {
                // ANTLR drops the start of a token that the end of the text cuts off after `more`.
                let Some(next) = scan.text[offset..].chars().next() else { break };
                return Ok(Some((
                    offset as u32..(offset + next.len_utf8()) as u32,
                    Failure::NoToken,
                )));
            };
            let effect = &lexer.effects[found.pattern];
            let lexeme = Lexeme {
                symbol: effect.token,
                range: start as u32..found.end as u32,
                rule: effect.rule,
                mode,
            };
            if found.is_in_doubt || effect.is_unknown {
                return Ok(Some((lexeme.range, Failure::Code(effect.rule))));
            }
            let depth = outer_modes.len();
            for &change in &effect.mode_changes {
                match change {
                    ModeChange::Set(next) => mode = next,
                    ModeChange::Push(next) => outer_modes.push(std::mem::replace(&mut mode, next)),
                    ModeChange::Pop => match outer_modes.pop() {
                        Some(outer) => mode = outer,
                        None => return Ok(Some((lexeme.range, Failure::NoMode(effect.rule)))),
                    },
                }
            }
            let has_moved = found.end > offset || outer_modes.len() < depth;
            empty_matches =
                if has_moved { 0 } else { empty_matches + 1 + outer_modes.len() - depth };
            (offset, is_hidden) = (found.end, effect.hides.unwrap_or(is_hidden));
            if effect.wants_more {
                continue;
            }
            if !is_hidden && !effect.is_skipped {
                self.visible.push(lexeme);
            } else if effect.token.is_some() {
                self.hidden.push(lexeme);
            }
            within_memory(2 * (size_of_val(&self.visible[..]) + size_of_val(&self.hidden[..])))?;
            (start, is_hidden) = (offset, false);
        }
        Ok(None)
    }

    /// The bytes of a visible token. Past the last, those where the lexer stopped.
    pub(super) fn letter(&self, position: u32) -> (Range<u32>, Option<NodeKind>) {
        match (self.visible.get(position as usize), &self.failure) {
            (Some(lexeme), _) => (lexeme.range.clone(), Some(NodeKind::Token(lexeme.symbol))),
            (None, Some((range, _))) => (range.clone(), None),
            (None, None) => (self.length..self.length, None),
        }
    }

    pub(super) fn listed(&self) -> Vec<Token> {
        let token = |is_hidden| {
            move |own: &Lexeme| Token { symbol: own.symbol, range: own.range.clone(), is_hidden }
        };
        let mut all = Vec::from_iter(
            self.visible.iter().map(token(false)).chain(self.hidden.iter().map(token(true))),
        );
        all.sort_by_key(|token| (token.range.start, token.range.end));
        all
    }

    /// Puts a rejection down to the lexer, where that is to blame.
    pub(super) fn explain(
        &self,
        mut rejection: Rejection,
        lexer: &Lexer,
        scanner: &mut Scanner,
        scan: Scan<'_>,
    ) -> Result<Fate, Stop> {
        let span_of = |rule| lexer.rules.get(&rule).map_or(Span::default(), |&(.., span)| span);
        let position =
            self.visible.partition_point(|lexeme| lexeme.range.start < rejection.at.start);
        let mut expected =
            Vec::from_iter(rejection.expected.iter().filter_map(|(own, _)| match own {
                Expected::Symbol(symbol) => Some(*symbol),
                Expected::Character(_) | Expected::AnyToken | Expected::End => None,
            }));
        expected.sort_unstable();
        expected.dedup();
        let cause = match (self.visible.get(position), &self.failure) {
            (None, Some((at, Failure::Code(rule)))) => {
                let obstacle = Obstacle {
                    at: Some(at.clone()),
                    span: span_of(*rule),
                    what: "code in the lexer",
                };
                return Ok(Fate::Open(obstacle));
            }
            (None, Some((_, Failure::NoToken))) => Some(Cause::NoToken),
            (None, Some((_, Failure::NoMode(rule)))) => Some(Cause::NoMode(span_of(*rule))),
            (Some(found), _) => {
                rival(found, &expected, lexer, scanner, scan)?.map(|(needed, advantage)| {
                    Cause::Outmatched { winner: span_of(found.rule), needed, advantage }
                })
            }
            (None, None) => None,
        };
        let gap = position.checked_sub(1).map_or(0, |before| self.visible[before].range.end)
            ..rejection.at.start;
        let from_gap = self.hidden
            [self.hidden.partition_point(|lexeme| lexeme.range.start < gap.start)..]
            .iter();
        let hidden = from_gap.take_while(|lexeme| lexeme.range.end <= gap.end).find_map(|lexeme| {
            let token = lexeme.symbol.filter(|token| expected.contains(token))?;
            Some(Cause::Hidden { token, range: lexeme.range.clone(), rule: span_of(lexeme.rule) })
        });
        rejection.cause = cause.or(hidden).unwrap_or(rejection.cause);
        Ok(Fate::Rejected(rejection))
    }
}

/// The expected token that matches most where `found` stands, and why `found` won.
fn rival(
    found: &Lexeme,
    expected: &[SymbolId],
    lexer: &Lexer,
    scanner: &mut Scanner,
    scan: Scan<'_>,
) -> Result<Option<(SymbolId, Advantage)>, Stop> {
    let mut best = None;
    let mut best_end = found.range.start as usize;
    for &needed in expected.iter().filter(|&&needed| needed != found.rule) {
        let Some(&(entry, mode, _)) = lexer.rules.get(&needed) else { continue };
        let start = scanner.start(&[entry]);
        let end = scanner.find(scan, start, found.range.start as usize)?.map_or(0, |own| own.end);
        if end > best_end {
            let advantage = match end < found.range.end as usize {
                _ if mode != found.mode => Advantage::Mode,
                true => Advantage::Longer,
                false => Advantage::Earlier,
            };
            (best, best_end) = (Some((needed, advantage)), end);
        }
    }
    Ok(best)
}
