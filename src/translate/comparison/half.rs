//! One of two grammars that are compared, and what its engine makes of its rules.

use crate::base::budget::{Budget, Stop};
use crate::model::{Expr, Grammar, Mark, StandIn, SymbolId, SymbolKind, ZeroWidth};
use crate::read::{Engine, Parsing};
use crate::source::Sources;
use crate::translate::text::LrGrammar;
use crate::translate::{GrammarMap, SourceMap, System};

/// What the terminals of a grammar's rules are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reads {
    Characters,
    /// Tokens, which its lexer makes of a text.
    Tokens,
    /// Tokens of which it has only the names.
    Names,
}

#[derive(Clone, Copy)]
pub(crate) struct Half<'a> {
    pub(crate) system: &'a System<'a>,
    pub(crate) map: &'a GrammarMap<'a>,
    pub(crate) grammar: &'a Grammar,
    pub(crate) engine: &'a Engine,
    pub(crate) sources: &'a Sources,
    pub(crate) starts: &'a [SymbolId],
    /// That of its engine, unless it starts at a token.
    pub(crate) parsing: Parsing,
    pub(crate) reads: Reads,
}

impl<'a> Half<'a> {
    /// `None` if it is no grammar.
    pub(crate) fn of(system: &'a System<'a>) -> Option<Self> {
        let SourceMap::Grammar(map) = &system.map else { return None };
        let &GrammarMap { grammar, engine, start: ref starts, .. } = map;
        let has = |kind| {
            let mut symbols = grammar.symbols().filter(|&own| Some(own) != grammar.end_token());
            symbols.any(|own| grammar.kind(own) == kind)
        };
        let parsing = if map.starts_in_lexer() { Parsing::Characters } else { engine.parsing };
        let reads = match parsing {
            Parsing::Characters | Parsing::Peg => Reads::Characters,
            Parsing::Antlr if has(SymbolKind::Token) && !has(SymbolKind::Lexical) => Reads::Names,
            _ if parsing.has_lexer() => Reads::Tokens,
            _ => Reads::Names,
        };
        let sources = &system.input.sources;
        Some(Self { system, map, grammar, engine, sources, starts, parsing, reads })
    }

    /// Whether the two are in different formats.
    pub(crate) fn is_port([one, other]: &[Self; 2]) -> bool {
        one.system.input.format != other.system.input.format
    }

    /// Whether it has tokens and no rule, so that its start is merely the first of them.
    pub(crate) fn is_lexer_alone(&self) -> bool {
        self.starts_at_token() && self.system.guessed_start.is_some()
    }

    fn starts_at_token(&self) -> bool {
        self.engine.parsing.has_lexer() && self.reads == Reads::Characters
    }

    pub(crate) fn has_predicate(&self) -> bool {
        let is_predicate = |own| self.grammar.expr(own) == Expr::ZeroWidth(ZeroWidth::Predicate);
        self.grammar.exprs().any(is_predicate)
    }

    /// Whether its lexer asks the parser which tokens may compete.
    pub(crate) fn lexes_by_context(&self) -> bool {
        matches!(self.parsing, Parsing::LarkLalr | Parsing::Llguidance | Parsing::TreeSitter)
    }

    /// Whether its parser may lose to a conflict some sentence of the rules.
    pub(crate) fn has_conflicts(&self, budget: &Budget) -> Result<bool, Stop> {
        match self.parsing {
            Parsing::Bison => match LrGrammar::of_bison(self.grammar, self.starts, budget) {
                Ok(own) => Ok(own.table.conflicts.item_count() > 0),
                Err(Stop::Beyond(_)) => Ok(true),
                Err(stop) => Err(stop),
            },
            other => Ok(matches!(other, Parsing::LarkLalr | Parsing::TreeSitter)),
        }
    }

    /// What the engine does that no productions could state, so that those prove nothing.
    pub(crate) fn beyond_productions(&self) -> Option<&'static str> {
        let grammar = self.grammar;
        let pop_all = Mark::StandsFor(StandIn::WholeStack { pops: true });
        let spills = grammar.exprs().any(|own| grammar.has_mark(own, &pop_all));
        let spill = spills.then_some("a `POP_ALL` that fails may change the stack");
        let has_numbers = self.parsing == Parsing::Llguidance && self.has_predicate();
        let numbers = has_numbers.then_some("a rule depends on the number that it is called with");
        let narrows = |own| {
            let mut marks = grammar.marks(own).iter().map(|marked| &marked.mark);
            !matches!(grammar.expr(own), Expr::Symbol(_))
                && marks.any(|mark| mark.narrows_shape() || *mark == Mark::Shortest)
        };
        let is_narrowed = self.starts_at_token() && grammar.exprs().any(narrows);
        let pattern = is_narrowed.then_some("a pattern matches less than its shape does");
        grammar.declarations.lost.or(spill).or(numbers).or(pattern)
    }

    pub(super) fn has_wildcard(&self) -> bool {
        let mut marks = self.grammar.exprs().flat_map(|own| self.grammar.marks(own));
        marks.any(|own| matches!(own.mark, Mark::StandsFor(StandIn::AnyToken(_))))
    }

    /// A name that the start leads to, and that is not defined.
    pub(crate) fn undefined(&self) -> Option<&'a str> {
        let reached = self.grammar.reachable_from(self.starts.iter().copied());
        self.grammar
            .undefined()
            .find(|&own| reached.contains(own))
            .map(|own| self.grammar.name(own))
    }
}
