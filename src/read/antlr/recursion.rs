//! Direct left recursion that looks sound in the model, and that ANTLR cannot rewrite.

use super::head::Head;
use super::rules::Walk;
use crate::base::text::code;
use crate::model::{Expr, ExprId};
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

impl Walk<'_> {
    pub(super) fn check_recursion(&mut self, head: &Head<'_>, body: ExprId) {
        if self.is_lexical {
            return;
        }
        let grammar = self.reader.builder.so_far();
        let mut calls = grammar.alternatives(body).filter_map(|one| match grammar.expr(one) {
            Expr::Sequence(&[first, ..]) if grammar.expr(first) == Expr::Symbol(self.symbol) => {
                Some(first)
            }
            _ => None,
        });
        let obstacle = calls.find_map(|call| {
            let is_enclosed = self.enclosed_calls.binary_search(&call).is_ok();
            (is_enclosed.then(|| (grammar.span(call), "within parentheses")))
                .or(head.parameters.map(|list| (list, "with parameters")))
                .or(head.throws.map(|list| (list, "with `throws`")))
        });
        if let Some((span, how)) = obstacle {
            let message = format!("{} is left-recursive", code(head.name));
            let finding = Finding::new(LintCode::LEFT_RECURSION, head.span, message);
            let label = format!("ANTLR takes no left recursion {how}");
            self.reading.report(finding.subject(head.name).fatal(true).related(span, label));
        }
    }
}
