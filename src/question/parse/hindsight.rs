//! Puts the rejection of a lattice down to a token that took too much or too little.
//!
//! It says so only after it has seen that the text gets further with the token cut elsewhere.

use super::lattice::{LatticeParser, Memory, Move, Outcome, Policy, Site};
use super::{Cause, Detail, Expected, Fate, Reading, Rejection, Token};
use crate::base::budget::{Budget, Stop};
use crate::grammar::TerminalId;
use crate::grammar::lexer::{Address, Discipline, PatternId, Scan, Scanner};
use crate::model::{ExprId, SymbolId};
use crate::source::Span;
use crate::translate::text::{Lexemes, PatternCompiler};

/// How many characters before its end a token is tried to be cut.
const CUTS: usize = 32;

pub(super) struct Hindsight<'a> {
    pub(super) parser: &'a LatticeParser<'a>,
    /// They take the longest match.
    pub(super) lexemes: &'a Lexemes,
    pub(super) text: &'a str,
    pub(super) budget: &'a Budget,
}

/// Another end for a token, with the part of the grammar that wins and the one that needs this end.
struct Cut {
    end: u32,
    taken: Span,
    untried: Span,
}

impl Hindsight<'_> {
    /// The `policy` that led to the `outcome` may have to read the text again.
    pub(super) fn explain<P: Policy>(
        &self,
        Outcome { mut reading, last }: Outcome,
        policy: P,
        memory: &mut Memory<P::Context>,
    ) -> Reading {
        if let Fate::Rejected(rejection) = &mut reading.fate {
            // The verdict stands even if the budget has no room for its cause.
            _ = self.blame(rejection, last, policy, memory);
        }
        reading
    }

    fn blame<P: Policy>(
        &self,
        rejection: &mut Rejection,
        last: Option<Token>,
        policy: P,
        memory: &mut Memory<P::Context>,
    ) -> Result<(), Stop> {
        let (grammar, scanner) = (self.parser.grammar, &mut Scanner::default());
        self.name_what_stands(rejection, scanner)?;
        let Some(token @ Token { symbol: Some(symbol), .. }) = last else { return Ok(()) };
        let Some(&rule) = grammar.rules_of(symbol).first() else { return Ok(()) };
        let body = grammar.rules[rule].body;
        let cut = match self.longer(&token, body)? {
            None => self.shorter(&token, (symbol, body), rejection, scanner)?,
            longer => longer,
        };
        let Some(Cut { end, taken, untried }) = cut else { return Ok(()) };
        let range = token.range.clone();
        let recut = &mut Recut { policy, token, end };
        let again = self.parser.read(recut, memory, self.text, Detail::default(), self.budget)?;
        let gets_further = match again.reading.fate {
            Fate::Accepted(_) => true,
            Fate::Rejected(own) => own.at.start > rejection.at.start.max(end),
            Fate::Open(_) => false,
        };
        if gets_further {
            rejection.cause = Cause::Order { range, taken, untried };
        }
        Ok(())
    }

    /// Where the longest match of a token ends, in the text before `limit`.
    fn end_of(
        &self,
        token: SymbolId,
        (offset, limit): (u32, usize),
        scanner: &mut Scanner,
    ) -> Result<Option<u32>, Stop> {
        let Some(&entry) = self.lexemes.entries.get(&token) else { return Ok(None) };
        let scan =
            Scan { program: &self.lexemes.program, text: &self.text[..limit], budget: self.budget };
        longest(scanner, scan, entry, offset)
    }

    /// Widens a rejection from one character to the longest token there.
    fn name_what_stands(
        &self,
        rejection: &mut Rejection,
        scanner: &mut Scanner,
    ) -> Result<(), Stop> {
        let start = rejection.at.start;
        let is_expected =
            |token| rejection.expected.iter().any(|(own, _)| *own == Expected::Symbol(token));
        let mut best = (start, None);
        for token in self.parser.tokens() {
            let end = self.end_of(token, (start, self.text.len()), scanner)?;
            if let Some(end) = end.filter(|&end| end > best.0 && !is_expected(token)) {
                best = (end, Some(token));
            }
        }
        match best {
            (end, Some(token)) => (rejection.at.end, rejection.found) = (end, Some(token)),
            _ if rejection.at.is_empty() || rejection.could_end => {}
            _ => rejection.cause = Cause::NoToken,
        }
        Ok(())
    }

    /// An alternative of the token that matches more than the one that was taken.
    fn longer(&self, token: &Token, body: ExprId) -> Result<Option<Cut>, Stop> {
        let grammar = self.parser.grammar;
        let mut compiler = PatternCompiler::new(grammar, Discipline::Longest);
        let entries = grammar
            .alternatives(body)
            .map(|own| (compiler.pattern(own, PatternId::default()), grammar.span(own)));
        let entries = Vec::from_iter(entries);
        let scan = Scan { program: &compiler.finish(), text: self.text, budget: self.budget };
        let (scanner, mut ends) = (&mut Scanner::default(), Vec::new());
        for (entry, span) in entries {
            ends.extend(longest(scanner, scan, entry, token.range.start)?.map(|end| (end, span)));
        }
        let taken = ends.iter().find(|&&(end, _)| end == token.range.end);
        let untried = ends.iter().max().filter(|&&(end, _)| end > token.range.end);
        Ok(taken.zip(untried).map(|(&(_, taken), &(end, untried))| Cut { end, taken, untried }))
    }

    /// The last point within the token at which it could end, and another that is expected begin.
    fn shorter(
        &self,
        token: &Token,
        (symbol, body): (SymbolId, ExprId),
        rejection: &Rejection,
        scanner: &mut Scanner,
    ) -> Result<Option<Cut>, Stop> {
        let (start, whole) = (token.range.start, token.range.end);
        let inside = self.text[start as usize..whole as usize].char_indices().rev();
        for end in inside.map(|(at, _)| start + at as u32).filter(|&end| end > start).take(CUTS) {
            if self.end_of(symbol, (start, end as usize), scanner)? != Some(end) {
                continue;
            }
            for &(ref expected, untried) in &rejection.expected {
                if let Expected::Symbol(next) = *expected
                    && self.end_of(next, (end, self.text.len()), scanner)? >= Some(whole)
                {
                    return Ok(Some(Cut { end, taken: self.parser.grammar.span(body), untried }));
                }
            }
        }
        Ok(None)
    }
}

fn longest(
    scanner: &mut Scanner,
    scan: Scan<'_>,
    entry: Address,
    offset: u32,
) -> Result<Option<u32>, Stop> {
    let start = scanner.start(&[entry]);
    Ok(scanner.find(scan, start, offset as usize)?.map(|found| found.end as u32))
}

/// A policy under which one token has another end.
struct Recut<P> {
    policy: P,
    token: Token,
    end: u32,
}

impl<P: Policy> Policy for Recut<P> {
    type Context = P::Context;
    const IS_EXCLUSIVE: bool = P::IS_EXCLUSIVE;

    fn context(&mut self, expected: &[(TerminalId, SymbolId)]) -> P::Context {
        self.policy.context(expected)
    }

    fn moves(
        &mut self,
        context: &P::Context,
        site: Site,
        moves: &mut Vec<Move>,
    ) -> Result<(), Stop> {
        self.policy.moves(context, site, moves)?;
        for next in moves {
            if let Move::Take(_, token) | Move::Skip(token) = next
                && *token == self.token
            {
                token.range.end = self.end;
            }
        }
        Ok(())
    }
}
