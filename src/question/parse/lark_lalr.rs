//! Lark's LALR parser, whose lexer tries only the terminals that the parser's state has an action for.

mod blueprint;
mod contexts;
mod ranking;
#[cfg(test)]
mod tests;

use self::contexts::{Contexts, Found};
use super::tables::{Next, TableParser, TokenSource};
use super::{
    Advantage, Cause, Detail, Expected, Fate, Obstacle, Reading, Recogniser, Rejection, Token,
};
use crate::base::budget::{Budget, Stop};
use crate::base::id::IdVec;
use crate::base::parallel::with_reader_stack;
use crate::base::pool::Pool;
use crate::grammar::TerminalId;
use crate::grammar::lexer::{PatternId, Scan};
use crate::grammar::lr::StateId;
use crate::model::{Expr, Grammar, SymbolId, SymbolKind};
use crate::source::Span;
use crate::translate::text::{LarkTerminals, LrGrammar, Terminal};

pub(super) struct LarkLalrParser<'a> {
    grammar: &'a Grammar,
    parser: TableParser<'a>,
    lexer: LarkTerminals,
    /// For a state that allows a terminal of `%declare`, where that is declared.
    declared: IdVec<StateId, Option<Span>>,
    contexts: Pool<Contexts>,
}

impl<'a> LarkLalrParser<'a> {
    pub(super) fn new(
        grammar: &'a Grammar,
        starts: &[SymbolId],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let own = with_reader_stack(|| LrGrammar::of_lark(grammar, starts, budget))?;
        let tokens = own.map.terminals.values().iter().filter_map(Terminal::token);
        let mut lexer = LarkTerminals::new(grammar, tokens, budget)?;
        ranking::merge_ignored(&mut lexer, grammar, budget)?;
        let has_declared = grammar.symbols().any(|own| grammar.kind(own) == SymbolKind::Token);
        let first_declared = |state| {
            has_declared.then_some(())?;
            let mut tokens =
                own.table.terminals(state).filter_map(|id| own.map.terminals[id].token());
            let declared = tokens.find(|&token| grammar.kind(token) == SymbolKind::Token)?;
            Some(grammar.declaration(declared).unwrap_or_default())
        };
        Ok(Self {
            declared: own.table.conflicts.ids().map(first_declared).collect(),
            grammar,
            parser: TableParser::new(grammar, own),
            lexer,
            contexts: Pool::default(),
        })
    }

    /// Those that the lexer tries in a state, or else all.
    fn patterns(&self, state: Option<StateId>) -> Vec<PatternId> {
        let LrGrammar { table, map, .. } = &self.parser.own;
        let all = self.lexer.ids.values().copied();
        let Some(state) = state else { return all.collect() };
        let pattern = |own: TerminalId| self.lexer.ids.get(&map.terminals[own].token()?).copied();
        let ignored = all.filter(|&own| self.lexer.terminals[own].is_ignored);
        table.terminals(state).filter_map(pattern).chain(ignored).collect()
    }

    /// Its rule, or else a use of it.
    fn span(&self, pattern: PatternId) -> Span {
        let terminal = &self.lexer.terminals[pattern];
        let is_use = |&own: &_| self.grammar.expr(own) == Expr::Symbol(terminal.symbol);
        let first_use = || self.grammar.exprs().find(is_use).map(|own| self.grammar.span(own));
        terminal.span.or_else(first_use).unwrap_or_default()
    }
}

impl Recogniser for LarkLalrParser<'_> {
    fn read(&self, text: &str, detail: Detail, budget: &Budget) -> Result<Reading, Stop> {
        self.contexts.lend(|contexts| {
            let scan = Scan { program: &self.lexer.program, text, budget };
            let mut source = Lexing { parser: self, contexts, scan, passed: None };
            let mut reading = self.parser.read(&mut source, text.len() as u32, detail, budget)?;
            if let (Fate::Rejected(_), Some(obstacle)) = (&reading.fate, source.passed) {
                reading.fate = Fate::Open(obstacle);
            }
            Ok(reading)
        })
    }
}

struct Lexing<'a> {
    parser: &'a LarkLalrParser<'a>,
    contexts: &'a mut Contexts,
    scan: Scan<'a>,
    /// The last place where the user's own code could have supplied a terminal.
    passed: Option<Obstacle>,
}

impl Lexing<'_> {
    fn find(&mut self, start: u32, state: Option<StateId>) -> Result<Found, Stop> {
        let Self { parser, contexts, scan, .. } = self;
        let context = contexts.of(
            state,
            || parser.patterns(state),
            parser.grammar,
            &parser.lexer,
            scan.budget,
        )?;
        contexts.find(context, *scan, start as usize)
    }
}

impl TokenSource for Lexing<'_> {
    fn at(&mut self, start: u32, state: Option<StateId>) -> Result<Next, Stop> {
        if let Some(span) = state.and_then(|state| self.parser.declared[state]) {
            let what = "a terminal whose text the grammar does not give";
            self.passed = Some(Obstacle { at: Some(start..start), span, what });
        }
        let Some(first) = self.scan.text[start as usize..].chars().next() else {
            return Ok(Next::End);
        };
        let character = start..start + first.len_utf8() as u32;
        let parser = self.parser;
        let terminals = &parser.lexer.terminals;
        let token = |pattern, end: usize, is_hidden| Token {
            symbol: Some(terminals[pattern].symbol),
            range: start..end as u32,
            is_hidden,
        };
        Ok(match self.find(start, state)? {
            Found::Token { matched, meant, end } => {
                Next::Token(token(meant, end, terminals[matched].is_ignored))
            }
            Found::Doubt(pattern, what) => {
                Next::Open(Obstacle { at: Some(character), span: parser.span(pattern), what })
            }
            Found::Nothing => match self.find(start, None)? {
                Found::Token { meant, end, .. } => Next::Misplaced(token(meant, end, false)),
                Found::Doubt(..) | Found::Nothing => Next::Stray(character),
            },
        })
    }

    fn blame(&mut self, rejection: &Rejection) -> Result<Cause, Stop> {
        let lexer = &self.parser.lexer;
        let Some(&winner) = rejection.found.and_then(|found| lexer.ids.get(&found)) else {
            return Ok(Cause::Syntax);
        };
        for (expected, _) in &rejection.expected {
            let &Expected::Symbol(needed) = expected else { continue };
            let Some(rival) = lexer.ids.get(&needed).map(|&own| &lexer.terminals[own]) else {
                continue;
            };
            let start = rejection.at.start as usize;
            let Some(found) = self.contexts.find_alone(rival, self.scan, start)? else { continue };
            let is_level = rival.priority == lexer.terminals[winner].priority;
            let advantage = match found.end.cmp(&(rejection.at.end as usize)) {
                std::cmp::Ordering::Less if is_level => Advantage::Longer,
                _ => Advantage::Priority,
            };
            return Ok(Cause::Outmatched { winner: self.parser.span(winner), needed, advantage });
        }
        Ok(Cause::Syntax)
    }
}
