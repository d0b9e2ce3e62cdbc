//! Productions for the tables of a grammar that no generator has its own way with.
//!
//! An LL(1) parser chooses an alternative before it reads any of it. So does an LR parser, if each
//! alternative starts with an empty variable of its own, and its conflicts are then those of LL(1).

use super::flatten::{Body, starts_in_lexer};
use super::{Alphabet, ContextFree, Flattening, LrDraft, LrGrammar, Predicates, Shape};
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::id::{Id, Lists};
use crate::grammar::lr::Method;
use crate::grammar::{ProductionId, Symbol, TerminalId, VariableId};
use crate::model::{Expr, ExprId, Grammar, SymbolId};
use crate::read::Engine;
use crate::source::Span;

/// The flattened rules, over terminals that do not overlap.
struct Plain<'a> {
    rules: ContextFree<'a>,
    by_head: Lists<VariableId, ProductionId>,
    /// The variables from here on stand for a class of terminals.
    first_class: usize,
}

impl LrGrammar {
    /// Of a draft that is [top-down](LrDraft::top_down), the production that an empty one starts.
    pub(crate) fn chosen_by(choice: ProductionId) -> ProductionId {
        ProductionId::from_index(choice.index() + 1)
    }
}

impl<'a> LrDraft<'a> {
    /// Any terminal of a class is shifted where the class stands, with no reduction to choose.
    pub(crate) fn bottom_up(
        grammar: &'a Grammar,
        engine: &'a Engine,
        starts: &[SymbolId],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut plain = Plain::new(flattening(grammar, engine, starts), starts, budget)?;
        let mut this = plain.empty_draft();
        for (production, &head) in plain.rules.productions.heads.iter() {
            if head.index() < plain.first_class {
                this.add_with_classes(
                    head,
                    &plain.body(production),
                    plain.span(production),
                    &plain,
                    budget,
                )?;
            }
        }
        Ok(this)
    }

    /// Each production that has rivals starts with an empty one, which is added just before it.
    pub(crate) fn top_down(
        grammar: &'a Grammar,
        engine: &'a Engine,
        starts: &[SymbolId],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut plain = Plain::new(flattening(grammar, engine, starts).top_down(), starts, budget)?;
        let mut this = plain.empty_draft();
        for (production, &head) in plain.rules.productions.heads.iter() {
            let (mut body, span) = (plain.body(production), plain.span(production));
            let is_choice = head != this.root && head.index() < plain.first_class;
            if is_choice && plain.by_head[head].len() > 1 {
                let choice = this.productions.add_variable();
                this.add(choice, Body::new(), Shape::Flat, span);
                body.insert(0, (Symbol::Variable(choice), ExprId::default()));
            }
            this.add(head, body, Shape::Flat, span);
        }
        Ok(this)
    }

    /// Adds a copy for each terminal of the first class. Where a second class follows, the rest of
    /// the body is a variable, so that the copies do not multiply.
    fn add_with_classes(
        &mut self,
        mut head: VariableId,
        mut body: &[(Symbol, ExprId)],
        span: Span,
        plain: &Plain<'_>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let class = |&(symbol, _): &(Symbol, ExprId)| {
            symbol.variable().filter(|own| own.index() >= plain.first_class)
        };
        let first_class =
            |body: &[_]| (0..).zip(body).find_map(|(at, own)| Some((at, class(own)?)));
        while let Some((at, variable)) = first_class(body) {
            let (front, rest) = body.split_at(at + 1);
            let next = first_class(rest).map(|_| self.productions.add_variable());
            let mut copy = front.to_vec();
            match next {
                Some(next) => copy.push((Symbol::Variable(next), rest[0].1)),
                None => copy.extend(rest),
            }
            for &part in &plain.by_head[variable] {
                budget.spend(copy.len())?;
                within_memory(self.productions.bodies.item_count().saturating_mul(64))?;
                copy[at].0 = plain.rules.productions.bodies[part][0];
                self.add(head, copy.clone(), Shape::Flat, span);
            }
            let Some(next) = next else { return Ok(()) };
            (head, body) = (next, rest);
        }
        self.add(head, body.to_vec(), Shape::Flat, span);
        Ok(())
    }
}

fn flattening<'a>(grammar: &'a Grammar, engine: &'a Engine, starts: &[SymbolId]) -> Flattening<'a> {
    let alphabet =
        if starts_in_lexer(grammar, starts) { Alphabet::Characters } else { Alphabet::of(engine) };
    Flattening::new(grammar, engine, alphabet, Predicates::Hold).keeping_names()
}

impl<'a> Plain<'a> {
    fn new(flattening: Flattening<'a>, starts: &[SymbolId], budget: &Budget) -> Result<Self, Stop> {
        let rules = ContextFree::new(flattening, starts);
        let first_class = rules.productions.variable_count;
        let rules = rules.disjoint(&[], budget)?;
        Ok(Self { by_head: rules.productions.by_head(), rules, first_class })
    }

    /// One with the same variables and terminals.
    fn empty_draft(&mut self) -> LrDraft<'a> {
        let mut draft = LrDraft::new(self.rules.grammar, &[], Method::default());
        draft.root = self.rules.root;
        draft.productions.variable_count = self.rules.productions.variable_count;
        draft.map.origins.clone_from(&self.rules.map.origins);
        draft.map.terminals = std::mem::take(&mut self.rules.map.terminals);
        draft.map.terminal_ids = std::mem::take(&mut self.rules.map.terminal_ids);
        draft
    }

    /// What only looks at the text is left out, and the end follows a start.
    fn body(&self, production: ProductionId) -> Body {
        let ContextFree { grammar, productions, map, root, .. } = &self.rules;
        let symbols = productions.bodies[production].iter().copied();
        let mut body = Body::from_iter(symbols.zip(map.uses[production].iter().copied()));
        body.retain(|&(symbol, expr)| {
            symbol != Symbol::Terminal(TerminalId::UNKNOWN)
                || matches!(grammar.expr(expr), Expr::Symbol(_))
        });
        if productions.heads[production] == *root {
            body.push((Symbol::Terminal(TerminalId::END), ExprId::default()));
        }
        body
    }

    /// For the root, that of its start.
    fn span(&self, production: ProductionId) -> Span {
        let of_start = || {
            let start = self.rules.productions.bodies[production].first()?.variable()?;
            self.rules.span(*self.by_head[start].first()?)
        };
        self.rules.span(production).or_else(of_start).unwrap_or_default()
    }
}
