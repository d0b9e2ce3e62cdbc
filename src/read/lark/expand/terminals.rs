//! Terminals that are ignored, declared or have no name, and the literals inside terminals.

use rustc_hash::FxHashMap;

use super::{Context, Expander};
use crate::model::{Authorship, ExprId, Layer, Named, Rule, SymbolId};
use crate::read::lark::imports::ScopeId;
use crate::read::lark::refusals::refuse;
use crate::read::lark::tree::{Kind, Node};
use crate::read::lark::{is_terminal_name, literal};
use crate::source::Span;

impl<'a> Expander<'a> {
    pub(super) fn ignore(&mut self, node: &'a Node, scope: ScopeId) {
        let written = self.program.scopes[scope].text(node.span);
        let name = self.program.final_name(scope, node.span);
        let is_known = self.program.definitions.contains_key(&*name);
        let is_terminal = matches!(node.kind, Kind::Name) && is_terminal_name(written) && is_known;
        // Any other name gets a rule that uses it, so that it is reported like all faulty uses.
        let root = if is_terminal {
            self.name(&name)
        } else {
            self.anonymous(&format!("%ignore {name}"), node, scope)
        };
        self.tokens.insert(root);
        self.builder.add_root(root);
        if self.program.scopes[scope].authorship == Authorship::Inline {
            return self.reading.assume(node.span, "an `%ignore` inside `%lark` is left out");
        }
        let skipped = Named::name(self.builder.so_far().name(root), node.span);
        self.builder.declarations().skipped.push(skipped);
    }

    /// A terminal that has no name but its text.
    pub(super) fn anonymous(&mut self, name: &str, node: &'a Node, scope: ScopeId) -> SymbolId {
        let symbol = self.builder.name(name);
        if self.met.insert(symbol) {
            let context = Context { scope, is_lexical: true, parameters: FxHashMap::default() };
            let body = self.node(node, &context);
            self.add_inline_token(symbol, node.span, body);
        }
        symbol
    }

    pub(super) fn add_inline_token(&mut self, symbol: SymbolId, span: Span, body: ExprId) {
        let (layer, authorship) = (Layer::Token, Authorship::Inline);
        self.rules.push(Rule { layer, authorship, ..Rule::new(symbol, span, body) });
    }

    /// A literal inside a terminal.
    pub(super) fn characters(&mut self, literal: &Node, scope: ScopeId) -> ExprId {
        let Self { program, patterns, builder, reading, joins, .. } = self;
        let file = &program.scopes[scope].file;
        let body = literal::characters(literal, file, patterns, builder, reading);
        builder.declarations().pieces.insert(body, literal::piece(literal, file));
        joins.add_literal(builder.so_far(), body, literal.span);
        body
    }

    /// Lark has no pattern for a declared terminal to put in another, though it can ignore one.
    pub(super) fn check_is_not_abstract(&mut self, symbol: SymbolId, span: Span, scope: ScopeId) {
        let declared = self.program.declared.get(self.builder.so_far().name(symbol));
        let ignored = &self.program.scopes[scope].module.ignored;
        if declared.is_some_and(|declared| declared.is_abstract)
            && !self.sites.contains_key(&symbol)
            && ignored.binary_search_by_key(&span, |node| node.span).is_err()
        {
            refuse(
                span,
                "a declared terminal inside another",
                "use it only in rules",
                self.reading,
            );
        }
    }
}
