//! The requests that are about a place in a file.

use serde_json::{Value, json};

use super::position::{Locator, span_at};
use super::symbols::Symbol;
use super::{diagnostics, hover};
use crate::question::Effort;
use crate::source::Span;
use crate::source::diagnostic::Diagnostic;

/// A request, with the file that it is about.
pub(super) struct Inquiry<'a> {
    pub(super) params: &'a Value,
    pub(super) locator: Locator<'a>,
    pub(super) diagnostics: &'a [Diagnostic],
    pub(super) effort: &'a Effort,
}

/// Gives `None` where there is nothing to say.
type Handler = fn(&Inquiry<'_>) -> Option<Value>;

pub(super) fn handler(method: &str) -> Option<Handler> {
    match method {
        "textDocument/hover" => Some(hover),
        "textDocument/definition" => Some(definition),
        "textDocument/references" => Some(references),
        "textDocument/codeAction" => Some(code_actions),
        _ => None,
    }
}

impl Inquiry<'_> {
    fn under_cursor(&self) -> Option<Symbol> {
        let input = self.locator.input;
        Symbol::at(input, span_at(input.main_file(), &self.params["position"])?)
    }

    fn locations(&self, spans: &[Span]) -> Value {
        spans.iter().map(|&span| self.locator.location(span)).collect()
    }
}

fn hover(inquiry: &Inquiry<'_>) -> Option<Value> {
    let symbol = inquiry.under_cursor()?;
    let text = hover::text(inquiry.locator.input, symbol.meaning, inquiry.effort)?;
    let range = inquiry.locator.range(symbol.span);
    Some(json!({ "contents": { "kind": "markdown", "value": text }, "range": range }))
}

fn definition(inquiry: &Inquiry<'_>) -> Option<Value> {
    Some(inquiry.locations(&inquiry.under_cursor()?.definitions))
}

fn references(inquiry: &Inquiry<'_>) -> Option<Value> {
    let Symbol { mut uses, definitions, .. } = inquiry.under_cursor()?;
    if inquiry.params["context"]["includeDeclaration"] != false {
        uses.extend(definitions);
    }
    uses.sort_unstable();
    uses.dedup();
    Some(inquiry.locations(&uses))
}

fn code_actions(inquiry: &Inquiry<'_>) -> Option<Value> {
    Some(diagnostics::fixes(&inquiry.locator, inquiry.diagnostics, &inquiry.params["range"]).into())
}
