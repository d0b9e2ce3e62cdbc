//! llguidance's lexer, which runs all the expected tokens together for as long as any can go on.
//!
//! It never backs up: where they all stop, one must end. A lazy token ends at its first match. Of
//! the tokens that end together, the parser takes all, unless one is ignored.

use std::ops::Range;

use super::GuidedParser;
use crate::base::budget::Stop;
use crate::grammar::TerminalId;
use crate::grammar::lexer::{Instruction, Scan, Scanner, StartId, StateId};
use crate::model::SymbolId;
use crate::question::parse::lattice::{Move, Policy, Site};
use crate::question::parse::{Obstacle, Token, character_at};

pub(super) struct Lexer<'a> {
    owner: &'a GuidedParser<'a>,
    scanner: &'a mut Scanner,
    scan: Scan<'a>,
    /// The last token ended only at the character after it.
    was_cut_off: bool,
    /// In the last token that was read.
    pub(super) loss: Option<Loss>,
}

/// An expected token that matched, but was ignored or left behind.
pub(super) struct Loss {
    pub(super) winner: SymbolId,
    pub(super) loser: SymbolId,
    /// What the winner read.
    pub(super) range: Range<u32>,
}

pub(super) struct Context {
    /// The entries of the starts: each token with its terminal, and then those that are ignored.
    entries: Vec<(SymbolId, Option<TerminalId>)>,
    without_skip: StartId,
    with_skip: StartId,
    has_lazy: bool,
    unfollowed: Option<SymbolId>,
}

/// One way in which a token matches the text so far.
struct Runner {
    token: SymbolId,
    /// `None` if it is to be ignored.
    terminal: Option<TerminalId>,
    ends: bool,
    is_in_doubt: bool,
}

/// Where the expected tokens have stopped.
struct Halt {
    state: StateId,
    end: usize,
    /// The last state before it in which a token could have ended.
    passed: Option<StateId>,
    reason: Reason,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reason {
    /// None can take any character, or the text ends.
    Complete,
    Lazy,
    /// None takes the next character.
    CutOff,
    /// One takes the first byte of the next character, and so can neither end nor go on.
    WithinCharacter,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(
        owner: &'a GuidedParser<'a>,
        scanner: &'a mut Scanner,
        scan: Scan<'a>,
    ) -> Self {
        Self { owner, scanner, scan, was_cut_off: false, loss: None }
    }

    fn runners(&self, context: &Context, state: StateId) -> impl Iterator<Item = Runner> + Clone {
        self.scanner.state(state).threads.iter().map(|thread| {
            let (token, terminal) = context.entries[thread.entry as usize];
            let ends = matches!(self.scan.program.instructions[thread.at], Instruction::Accept(_));
            Runner { token, terminal, ends, is_in_doubt: thread.is_in_doubt }
        })
    }

    fn ends_lazily(&self, runner: &Runner) -> bool {
        runner.ends && self.owner.lazy.contains(&runner.token)
    }

    fn run(&mut self, context: &Context, start: StartId, offset: usize) -> Result<Halt, Stop> {
        let state = self.scanner.first_state(self.scan, start, offset)?;
        let mut halt = Halt { state, end: offset, passed: None, reason: Reason::Complete };
        for character in self.scan.text[offset..].chars() {
            let end = halt.end + character.len_utf8();
            let state = self.scanner.next_state(self.scan, halt.state, character, end)?;
            if self.scanner.state(state).threads.is_empty() {
                let is_within =
                    !character.is_ascii() && self.takes_first_byte(halt.state, character);
                halt.reason = if is_within { Reason::WithinCharacter } else { Reason::CutOff };
                break;
            }
            if halt.end > offset && self.scanner.state(halt.state).accepts.is_some() {
                halt.passed = Some(halt.state);
            }
            (halt.state, halt.end) = (state, end);
            if context.has_lazy && self.runners(context, state).any(|own| self.ends_lazily(&own)) {
                halt.reason = Reason::Lazy;
            }
            if halt.reason == Reason::Lazy || !self.scanner.state(state).is_open {
                break;
            }
        }
        self.scan.budget.spend(halt.end - offset)?;
        Ok(halt)
    }

    /// Whether a state takes a character that starts with the same byte of UTF-8 as this one.
    fn takes_first_byte(&self, state: StateId, character: char) -> bool {
        let (bits, least) = match character.len_utf8() {
            2 => (6, 0x80),
            3 => (12, 0x800),
            _ => (18, 0x10000),
        };
        let block = u32::from(character) >> bits << bits;
        let (low, high) = (block.max(least), block + (1 << bits) - 1);
        let program = self.scan.program;
        self.scanner.state(state).threads.iter().any(|thread| {
            let Instruction::Take(set, _) = program.instructions[thread.at] else { return false };
            program.sets[set].meets_range(low, high)
        })
    }

    /// Makes the moves of the tokens that end where all have stopped.
    fn conclude(
        &self,
        context: &Context,
        offset: usize,
        &Halt { state, end, passed, reason }: &Halt,
        moves: &mut Vec<Move>,
    ) -> Option<Loss> {
        let range = offset as u32..end as u32;
        let mut runners = self.runners(context, state);
        // At the byte that cuts off the token before, llguidance overlooks a lazy match.
        let is_overlooked = reason == Reason::Lazy
            && self.was_cut_off
            && range.len() == 1
            && !runners.clone().all(|own| self.ends_lazily(&own));
        let is_in_doubt = |own: &Runner| own.is_in_doubt || is_overlooked && self.ends_lazily(own);
        if let Some(doubtful) = runners.clone().find(is_in_doubt) {
            moves.push(self.doubt(doubtful.token, offset));
            return None;
        }
        let ending = runners.clone().filter(|own| match reason {
            Reason::Complete | Reason::CutOff => own.ends,
            Reason::Lazy => self.ends_lazily(own),
            Reason::WithinCharacter => false,
        });
        let token = |own, is_hidden| Token { symbol: Some(own), range: range.clone(), is_hidden };
        let mut expected = ending.clone().filter_map(|own| Some((own.token, own.terminal?)));
        if let Some(skip) = ending.clone().find(|own| own.terminal.is_none()) {
            moves.push(Move::Skip(token(skip.token, true)));
            return Some(Loss { winner: skip.token, loser: expected.next()?.0, range });
        }
        moves.extend(expected.map(|(own, terminal)| Move::Take(terminal, token(own, false))));
        let winner = runners.next().filter(|_| moves.is_empty())?.token;
        let loser = self.runners(context, passed?).find(|own| own.ends)?.token;
        (winner != loser).then_some(Loss { winner, loser, range })
    }

    fn doubt(&self, token: SymbolId, offset: usize) -> Move {
        let at = Some(character_at(self.scan.text, offset as u32));
        let span = self.owner.span(token).unwrap_or_default();
        Move::Doubt(Obstacle { at, span, what: "a terminal that cfpn cannot run" })
    }
}

impl Policy for Lexer<'_> {
    type Context = Context;
    const IS_EXCLUSIVE: bool = true;

    fn context(&mut self, expected: &[(TerminalId, SymbolId)]) -> Context {
        let GuidedParser { lexemes, ignored, lazy, unfollowed, .. } = self.owner;
        // Nothing is ignored after a sentence that cannot go on.
        let ignored = ignored.iter().filter(|_| !expected.is_empty()).map(|&token| (token, None));
        let all = expected.iter().map(|&(terminal, token)| (token, Some(terminal))).chain(ignored);
        let (entries, unknown): (Vec<_>, Vec<_>) = all.partition(|(token, _)| {
            lexemes.entries.contains_key(token) && !unfollowed.contains(token)
        });
        let addresses = Vec::from_iter(entries.iter().map(|(token, _)| lexemes.entries[token]));
        let first_ignored = entries.partition_point(|(_, terminal)| terminal.is_some());
        Context {
            without_skip: self.scanner.start(&addresses[..first_ignored]),
            with_skip: self.scanner.start(&addresses),
            has_lazy: entries.iter().any(|(token, _)| lazy.contains(token)),
            unfollowed: unknown.first().map(|&(token, _)| token),
            entries,
        }
    }

    fn moves(&mut self, context: &Context, site: Site, moves: &mut Vec<Move>) -> Result<(), Stop> {
        let Site { offset, is_first, follows_skip } = site;
        self.was_cut_off &= !is_first;
        if let Some(token) = context.unfollowed {
            moves.push(self.doubt(token, offset));
            return Ok(());
        }
        let switches = &self.owner.parser.grammar.declarations.switches;
        let may_skip = match is_first {
            true => switches.contains("allow_initial_skip"),
            false => !(follows_skip && switches.contains("ignore_once")),
        };
        let start = if may_skip { context.with_skip } else { context.without_skip };
        let halt = self.run(context, start, offset)?;
        // The parser passes over empty tokens by itself, but one that is read lets a skip follow.
        let takes_empty = !may_skip
            && context.with_skip != context.without_skip
            && halt.reason == Reason::CutOff
            && !self.was_cut_off;
        if halt.end > offset || takes_empty {
            self.loss = self.conclude(context, offset, &halt, moves);
        }
        self.was_cut_off = halt.reason == Reason::CutOff;
        Ok(())
    }
}
