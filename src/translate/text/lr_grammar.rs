//! The productions that an LR parser generator makes of a grammar, in its own order. Its conflicts
//! depend on both, so the general flattening will not do.

use rustc_hash::FxHashMap;

use super::flatten::Body;
use super::{Origin, ProductionMap, Shape, Terminal};
use crate::base::budget::{Budget, Stop};
use crate::base::id::{IdVec, Lists, ids};
use crate::base::text::code;
use crate::grammar::lr::{Method, Table};
use crate::grammar::{ProductionId, Productions, Symbol, TerminalId, VariableId};
use crate::model::{ExprId, Grammar, SymbolId};
use crate::source::Span;

pub(crate) struct LrGrammar {
    pub(crate) table: Table,
    pub(crate) map: ProductionMap,
    /// What the author wrote for each production.
    pub(crate) spans: IdVec<ProductionId, Span>,
    /// The productions that are reduced only if some code holds, each with that code.
    pub(crate) guards: FxHashMap<ProductionId, Span>,
    /// The author's alternatives that a production goes through, which may be several.
    pub(crate) passages: Lists<ProductionId, ExprId>,
    pub(crate) expectations: Vec<(ProductionId, Expected)>,
}

/// The conflicts that are said to be meant, each number with the words that give it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Expected {
    pub(crate) shift_reduce: Option<(u64, Span)>,
    pub(crate) reduce_reduce: Option<(u64, Span)>,
}

/// The productions, before it is settled which table to build of them.
pub(crate) struct LrDraft<'a> {
    pub(super) grammar: &'a Grammar,
    pub(crate) productions: Productions,
    pub(crate) map: ProductionMap,
    pub(crate) method: Method,
    pub(super) guards: FxHashMap<ProductionId, Span>,
    pub(super) passages: Vec<(ProductionId, ExprId)>,
    pub(super) expectations: Vec<(ProductionId, Expected)>,
    pub(crate) root: VariableId,
    pub(super) spans: IdVec<ProductionId, Span>,
    variables: FxHashMap<SymbolId, VariableId>,
}

impl LrGrammar {
    /// The rule that each variable is, or else the first that leads to it through no other rule.
    pub(crate) fn owners(&self) -> IdVec<VariableId, Option<SymbolId>> {
        let productions = &self.table.productions;
        let rule = |variable| match self.map.origins.get(&variable) {
            Some(&Origin::Rule(symbol)) => Some(symbol),
            _ => None,
        };
        let mut owners: IdVec<VariableId, _> = ids(productions.variable_count).map(rule).collect();
        let used = Lists::grouped(productions.variable_count, productions.uses());
        let mut pending = Vec::from_iter(owners.ids().rev().filter(|&own| owners[own].is_some()));
        while let Some(user) = pending.pop() {
            for &variable in &used[user] {
                if owners[variable].is_none() {
                    owners[variable] = owners[user];
                    pending.push(variable);
                }
            }
        }
        owners
    }
}

impl<'a> LrDraft<'a> {
    pub(super) fn new(grammar: &'a Grammar, starts: &[SymbolId], method: Method) -> Self {
        let mut productions = Productions::default();
        let root = productions.add_variable();
        let (guards, passages, expectations, spans, variables) = Default::default();
        let map = ProductionMap::new();
        let mut this = Self {
            grammar,
            productions,
            map,
            method,
            guards,
            passages,
            expectations,
            root,
            spans,
            variables,
        };
        for &start in starts {
            let body = [Symbol::Variable(this.variable(start)), Symbol::Terminal(TerminalId::END)];
            let rule = grammar.rules_of(start).first().map(|&rule| &grammar.rules[rule]);
            let (expr, span) = rule.map(|rule| (rule.body, rule.name_span)).unwrap_or_default();
            this.add(root, body.map(|symbol| (symbol, expr)).into(), Shape::Flat, span);
        }
        this
    }

    pub(super) fn variable(&mut self, symbol: SymbolId) -> VariableId {
        *self.variables.entry(symbol).or_insert_with(|| {
            let variable = self.productions.add_variable();
            self.map.origins.insert(variable, Origin::Rule(symbol));
            variable
        })
    }

    pub(super) fn terminal(&mut self, token: SymbolId) -> TerminalId {
        self.map.terminal(Terminal::Token(token))
    }

    pub(super) fn add(
        &mut self,
        head: VariableId,
        body: Body,
        shape: Shape,
        span: Span,
    ) -> ProductionId {
        self.map.uses.push(body.iter().map(|&(_, expr)| expr));
        self.map.shapes.push(shape);
        self.map.alternatives.push(None);
        self.spans.push(span);
        self.productions.add(head, body.iter().map(|&(symbol, _)| symbol))
    }

    /// No table can be built without knowing what a name stands for.
    pub(super) fn undefined(&self, name: SymbolId) -> Stop {
        Stop::Beyond(format!("{} is not defined", code(self.grammar.name(name))))
    }

    pub(crate) fn finish(self, budget: &Budget) -> Result<LrGrammar, Stop> {
        let Self { productions, map, method, guards, passages, expectations, root, spans, .. } =
            self;
        let passages = Lists::grouped(spans.len(), passages.into_iter());
        let table = Table::new(productions, root, map.terminals.len(), method, budget)?;
        Ok(LrGrammar { table, map, spans, guards, passages, expectations })
    }
}
