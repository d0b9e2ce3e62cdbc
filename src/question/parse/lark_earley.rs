//! Lark's Earley parser with its dynamic lexer.
//!
//! Each expected terminal is tried by itself, and takes only Python's first match. So does each
//! ignored one, after which all is expected that was before. No terminal wins over another.

mod blueprint;

use std::sync::OnceLock;

use super::hindsight::Hindsight;
use super::lattice::{LatticeParser, Memory, Move, Policy, Site};
use super::{Detail, Fate, Obstacle, Reading, Recogniser, Token, character_at};
use crate::base::budget::{Budget, Stop};
use crate::base::pool::Pool;
use crate::grammar::TerminalId;
use crate::grammar::lexer::{Discipline, Scan, Scanner, StartId};
use crate::model::{Grammar, SymbolId};
use crate::read::Engine;
use crate::source::Span;
use crate::translate::text::{Alphabet, Flattening, LarkTerminals, Lexemes, Predicates};

pub(super) struct DynamicParser<'a> {
    parser: LatticeParser<'a>,
    terminals: LarkTerminals,
    /// Made when a rejection is first explained.
    lexemes: OnceLock<Lexemes>,
    memories: Pool<(Scanner, Memory<Context>)>,
}

impl<'a> DynamicParser<'a> {
    pub(super) fn new(
        grammar: &'a Grammar,
        engine: &'a Engine,
        starts: &[SymbolId],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let flattening = Flattening::new(grammar, engine, Alphabet::Tokens, Predicates::Unknown);
        let parser = LatticeParser::new(grammar, flattening, starts)?;
        let terminals = LarkTerminals::new(grammar, parser.tokens(), budget)?;
        Ok(Self { parser, terminals, lexemes: OnceLock::new(), memories: Pool::default() })
    }
}

impl Recogniser for DynamicParser<'_> {
    fn read(&self, text: &str, detail: Detail, budget: &Budget) -> Result<Reading, Stop> {
        let Self { parser, terminals, .. } = self;
        self.memories.lend(|(scanner, memory)| {
            let scan = Scan { program: &terminals.program, text, budget };
            let mut lexer = DynamicLexer { grammar: parser.grammar, terminals, scanner, scan };
            let outcome = parser.read(&mut lexer, memory, text, detail, budget)?;
            if !matches!(outcome.reading.fate, Fate::Rejected(_)) {
                return Ok(outcome.reading);
            }
            let lexemes =
                self.lexemes.get_or_init(|| Lexemes::new(parser.grammar, Discipline::Longest));
            Ok(Hindsight { parser, lexemes, text, budget }.explain(outcome, lexer, memory))
        })
    }
}

struct DynamicLexer<'a> {
    grammar: &'a Grammar,
    terminals: &'a LarkTerminals,
    scanner: &'a mut Scanner,
    scan: Scan<'a>,
}

struct Context {
    /// The patterns to try, each with its terminal, or with none if it is to be ignored.
    attempts: Vec<(StartId, Option<TerminalId>)>,
    /// Where an expected terminal is declared that has no pattern.
    declared: Option<Span>,
}

impl Policy for DynamicLexer<'_> {
    type Context = Context;
    const IS_EXCLUSIVE: bool = false;

    fn context(&mut self, expected: &[(TerminalId, SymbolId)]) -> Context {
        let LarkTerminals { terminals, ids, .. } = self.terminals;
        let with_pattern = expected
            .iter()
            .filter_map(|(terminal, token)| Some((&terminals[*ids.get(token)?], Some(*terminal))));
        let ignored = terminals.values().iter().filter(|own| own.is_ignored).map(|own| (own, None));
        let attempts = with_pattern.chain(ignored);
        let without_pattern = expected.iter().find(|(_, token)| !ids.contains_key(token));
        Context {
            attempts: attempts.map(|(own, id)| (self.scanner.start(&[own.entry]), id)).collect(),
            declared: without_pattern
                .map(|&(_, token)| self.grammar.declaration(token).unwrap_or_default()),
        }
    }

    fn moves(
        &mut self,
        context: &Context,
        Site { offset, .. }: Site,
        moves: &mut Vec<Move>,
    ) -> Result<(), Stop> {
        moves.extend(context.declared.map(|span| {
            let at = Some(character_at(self.scan.text, offset as u32));
            Move::Doubt(Obstacle { at, span, what: "a terminal that has no pattern" })
        }));
        for &(start, terminal) in &context.attempts {
            let Some(found) = self.scanner.find(self.scan, start, offset)? else { continue };
            let own = &self.terminals.terminals[found.pattern];
            let range = offset as u32..found.end as u32;
            let token = Token { symbol: Some(own.symbol), range, is_hidden: terminal.is_none() };
            moves.push(match terminal {
                _ if found.is_in_doubt => Move::Doubt(Obstacle {
                    at: Some(token.range),
                    span: own.span.unwrap_or_default(),
                    what: "a pattern that cfpn cannot run",
                }),
                Some(terminal) => Move::Take(terminal, token),
                None => Move::Skip(token),
            });
        }
        Ok(())
    }
}
