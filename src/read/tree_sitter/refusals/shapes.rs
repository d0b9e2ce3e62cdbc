//! The productions that tree-sitter would make of a rule, in which a repetition is a rule of its own.
//!
//! These walks recurse, since `grammar.json` nests within the limit on nesting.

use super::{Check, texts};
use crate::base::graph::closure;
use crate::base::id::{IdSet, Lists};
use crate::model::{Expr, ExprId, Mark, Rule, SymbolId};

impl Check<'_> {
    /// Whether some production starts with what is no token.
    pub(super) fn begins_with_rule(&self, expr: ExprId) -> bool {
        match self.grammar.expr(expr) {
            Expr::Symbol(symbol) => self.rule(symbol).is_some_and(|rule| !self.is_token(rule)),
            Expr::Sequence(parts) => {
                let needed = parts.iter().position(|&part| !self.can_be_blank(part));
                let first = &parts[..needed.map_or(parts.len(), |at| at + 1)];
                first.iter().any(|&part| self.begins_with_rule(part))
            }
            Expr::Choice(parts) => parts.iter().any(|&part| self.begins_with_rule(part)),
            other => matches!(other, Expr::Repeat(_)),
        }
    }

    fn can_be_blank(&self, expr: ExprId) -> bool {
        match self.grammar.expr(expr) {
            Expr::Sequence(parts) => parts.iter().all(|&part| self.can_be_blank(part)),
            Expr::Choice(parts) => parts.iter().any(|&part| self.can_be_blank(part)),
            _ => false,
        }
    }

    pub(super) fn uses_directly(&self, expr: ExprId, wanted: SymbolId) -> bool {
        match self.grammar.expr(expr) {
            Expr::Symbol(symbol) => symbol == wanted,
            Expr::Sequence(parts) | Expr::Choice(parts) => {
                parts.iter().any(|&part| self.uses_directly(part, wanted))
            }
            _ => false,
        }
    }

    /// The rules whose nodes can have several children, counting those of hidden rules.
    pub(super) fn with_several_children(&self) -> IdSet<SymbolId> {
        let grammar = self.grammar;
        let inlined = texts(&grammar.declarations.inlined);
        let is_hidden = |symbol| {
            let name = grammar.name(symbol);
            (name.starts_with('_') || inlined.contains(name)) && !self.supertypes.contains(name)
        };
        let (mut several, mut uses) = (Vec::new(), Vec::new());
        for &Rule { symbol, body, .. } in grammar.symbols().filter_map(|symbol| self.rule(symbol)) {
            let mut note_use = |used| uses.extend(is_hidden(used).then_some((used, symbol)));
            several.extend((self.most_children(body, false, &mut note_use) > 1).then_some(symbol));
        }
        let users = Lists::grouped(grammar.symbol_count(), uses.iter().copied());
        closure(grammar.symbol_count(), several, |symbol| users[symbol].iter().copied())
    }

    /// A repetition counts as two. `note_use` is shown the symbols that have no alias.
    fn most_children(
        &self,
        expr: ExprId,
        in_alias: bool,
        note_use: &mut dyn FnMut(SymbolId),
    ) -> usize {
        let mut marks = self.grammar.marks(expr).iter();
        let in_alias =
            in_alias || marks.any(|it| matches!(it.mark, Mark::Alias(_) | Mark::LiteralAlias(_)));
        let mut of_part = |&part: &ExprId| self.most_children(part, in_alias, note_use);
        match self.grammar.expr(expr) {
            Expr::Sequence(parts) => parts.iter().map(&mut of_part).sum(),
            Expr::Choice(parts) => parts.iter().map(&mut of_part).max().unwrap_or(0),
            Expr::Symbol(symbol) if !in_alias => {
                note_use(symbol);
                1
            }
            Expr::Repeat(_) if !in_alias => 2,
            _ => 1,
        }
    }
}
