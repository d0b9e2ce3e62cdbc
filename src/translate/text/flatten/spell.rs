//! The symbols that one node of a rule comes to.

use super::{Alphabet, Body, Flattening, Job, Predicates};
use crate::model::{
    Anchor, CharSet, Expr, ExprId, Mark, Marked, Repeat, StandIn, SymbolId, SymbolKind, ZeroWidth,
};
use crate::read::Parsing;
use crate::source::Span;
use crate::translate::text::{Terminal, library};

impl Flattening<'_> {
    /// Adds what `expr` is a sequence of. Sequences nest only within the limit on nesting.
    pub(in crate::translate::text) fn spell(&mut self, expr: ExprId, body: &mut Body) {
        let grammar = self.grammar;
        if let Some(set) = grammar.exact_characters(expr) {
            return body.push(self.terminal(Terminal::Character(set.clone()), expr));
        }
        // In a pattern, the shape of these matches all that they do, and perhaps more.
        let is_loose = |marked: &&Marked| match marked.mark {
            Mark::Possessive | Mark::Committed => self.engine.parsing != Parsing::Peg,
            Mark::StandsFor(StandIn::BackReference(_)) => true,
            _ => false,
        };
        if let Some(loose) = grammar.marks(expr).iter().find(is_loose) {
            self.add_predicate(expr, loose.span, body);
        }
        match grammar.expr(expr) {
            Expr::Symbol(symbol) => self.spell_symbol(symbol, expr, body),
            Expr::Sequence(parts) => parts.iter().for_each(|&part| self.spell(part, body)),
            Expr::Choice(_) => body.push((self.variable(Job::Group(expr)), expr)),
            Expr::Repeat(repeat) => {
                // Where a lexer stops a lazy repetition is a condition that no production states.
                for lazy in grammar.marks(expr).iter().filter(|marked| marked.mark == Mark::Lazy) {
                    self.add_predicate(expr, lazy.span, body);
                }
                self.spell_repeat(repeat, body);
            }
            Expr::Except { body: own, excluded } => {
                body.push((self.variable(Job::Except { body: own, excluded }), expr));
            }
            Expr::ZeroWidth(ZeroWidth::Anchor(Anchor::End)) => {
                body.push(self.terminal(Terminal::End, expr))
            }
            Expr::ZeroWidth(ZeroWidth::Predicate) => {
                self.add_predicate(expr, grammar.span(expr), body)
            }
            Expr::Lookaround(..) | Expr::ZeroWidth(ZeroWidth::Anchor(_) | ZeroWidth::Drop) => {
                body.push(self.terminal(Terminal::Unknown, expr));
            }
            Expr::ZeroWidth(
                ZeroWidth::Action | ZeroWidth::MidRuleAction | ZeroWidth::Annotation,
            )
            | Expr::Mention(_) => {}
        }
    }

    pub(super) fn add_predicate(&mut self, expr: ExprId, span: Span, body: &mut Body) {
        // Under an exception, taking a condition to hold would match less and not more.
        if self.has_exceptions || self.predicates == Predicates::Unknown {
            return body.push(self.terminal(Terminal::Unknown, expr));
        }
        self.map.first_predicate.get_or_insert(span);
        if self.predicates == Predicates::Fail {
            body.push((self.variable(Job::Never), expr));
        }
    }

    fn spell_symbol(&mut self, symbol: SymbolId, expr: ExprId, body: &mut Body) {
        let grammar = self.grammar;
        let stand_in = grammar.marks(expr).iter().find_map(|marked| match &marked.mark {
            Mark::StandsFor(stand_in) => Some(stand_in),
            _ => None,
        });
        let terminal = match (stand_in, grammar.kind(symbol), self.alphabet) {
            (Some(StandIn::AnyToken(excluded)), ..) => Terminal::AnyTokenBut(
                excluded.iter().filter_map(|named| grammar.token_named(named)).collect(),
            ),
            (Some(_), ..) => Terminal::Unknown,
            _ if grammar.marks(expr).iter().any(|marked| marked.mark == Mark::Inexact) => {
                Terminal::Unknown
            }
            _ if self.optional_tokens.contains(&symbol) => {
                return body.push((self.variable(Job::OptionalToken(expr, symbol)), expr));
            }
            (_, SymbolKind::Variable, _) | (_, SymbolKind::Lexical, Alphabet::Characters) => {
                if self.alphabet == Alphabet::Characters
                    && !self.keeps_library
                    && let Some(sets) = library::spelt_out(grammar, symbol)
                {
                    let terminals = sets.into_iter().map(Terminal::Character);
                    return body.extend(terminals.map(|own| self.terminal(own, expr)));
                }
                return body.push((self.variable(Job::Rule(symbol)), expr));
            }
            (_, SymbolKind::Undefined, _) if self.engine.undefined_derives_nothing => {
                return body.push((self.variable(Job::Never), expr));
            }
            (_, SymbolKind::Undefined | SymbolKind::Opaque, _)
            | (_, SymbolKind::Token, Alphabet::Characters) => match self.keeps_names {
                true => Terminal::Token(symbol),
                false => Terminal::Unknown,
            },
            (_, SymbolKind::Literal, Alphabet::Characters) => {
                let characters = grammar.name(symbol).chars().map(CharSet::of);
                return body
                    .extend(characters.map(|set| self.terminal(Terminal::Character(set), expr)));
            }
            (_, SymbolKind::Class, Alphabet::Characters) => {
                Terminal::Character(grammar.class(symbol).cloned().unwrap_or_default())
            }
            (_, _, Alphabet::Tokens) if Some(symbol) == self.end_token => Terminal::End,
            (_, _, Alphabet::Tokens) => Terminal::Token(symbol),
        };
        body.push(self.terminal(terminal, expr));
    }

    fn spell_repeat(&mut self, Repeat { body: expr, min, max }: Repeat, body: &mut Body) {
        let needs_one = max.is_none() && min > 0;
        let copies = min - u64::from(needs_one);
        for exponent in (0..u64::BITS).filter(|exponent| copies >> exponent & 1 == 1) {
            body.push((self.power(expr, exponent), expr));
        }
        match max {
            None => body.push((self.variable(Job::Loop(expr, needs_one)), expr)),
            Some(max) => body.extend(self.up_to(expr, max - min)),
        }
    }
}
