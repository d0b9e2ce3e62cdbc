//! The requests that are about a place in a file.

use gen_lsp_types::{
    CodeActionKind, CodeActionParams, CodeActionRequest, Definition, DefinitionParams,
    DefinitionRequest, Hover, HoverParams, HoverRequest, Location, MarkupContent, MarkupKind,
    Position, ReferenceParams, ReferencesRequest, Request, Uri,
};
use serde_json::{Value, json};

use super::buffer::{Buffer, Checked};
use super::capabilities::Editor;
use super::fixes;
use super::position::Locator;
use crate::question::{Effort, Symbol};
use crate::report::description::Description;
use crate::source::Span;

/// The file that a request is about.
pub(super) struct OpenFile<'a> {
    buffer: &'a Buffer<'a>,
    checked: &'a Checked,
    locator: Locator<'a>,
    editor: Editor,
    effort: &'a Effort,
}

impl<'a> OpenFile<'a> {
    /// `None` unless the file has been read.
    pub(super) fn new(buffer: &'a Buffer<'a>, editor: Editor, effort: &'a Effort) -> Option<Self> {
        let checked = buffer.checked.as_ref()?;
        let locator = Locator::new(&buffer.uri, &buffer.text, &checked.input);
        Some(Self { buffer, checked, locator, editor, effort })
    }

    fn symbol_at(&self, position: Position) -> Option<Symbol> {
        Symbol::at(&self.checked.input, self.locator.span_at(position))
    }

    fn locations(&self, spans: &[Span]) -> Vec<Location> {
        spans.iter().map(|&span| self.locator.location(span)).collect()
    }
}

/// Completes the `context` of a request, which simple clients leave out. The diagnostics in it
/// are not used, and may be another server's.
pub(super) fn with_context(mut params: Value) -> Value {
    let context = params.as_object_mut().map(|own| own.entry("context").or_insert(json!({})));
    if let Some(Value::Object(context)) = context {
        context.insert("diagnostics".into(), json!([]));
        context.entry("includeDeclaration").or_insert(json!(true));
    }
    params
}

/// The default result is the one with nothing to say.
pub(super) trait Handler: Request<Result: Default> {
    fn uri(params: &Self::Params) -> &Uri;
    fn answer(file: &OpenFile<'_>, params: Self::Params) -> Self::Result;
}

impl Handler for HoverRequest {
    fn uri(params: &HoverParams) -> &Uri {
        &params.text_document_position_params.text_document.uri
    }

    fn answer(file: &OpenFile<'_>, params: HoverParams) -> Self::Result {
        let symbol = file.symbol_at(params.text_document_position_params.position)?;
        let value = Description::of(&file.checked.input, symbol.meaning, file.effort)?.to_string();
        let contents = MarkupContent { kind: MarkupKind::Markdown, value }.into();
        Some(Hover { contents, range: Some(file.locator.range(symbol.span)) })
    }
}

impl Handler for DefinitionRequest {
    fn uri(params: &DefinitionParams) -> &Uri {
        &params.text_document_position_params.text_document.uri
    }

    fn answer(file: &OpenFile<'_>, params: DefinitionParams) -> Self::Result {
        let symbol = file.symbol_at(params.text_document_position_params.position)?;
        Some(Definition::LocationList(file.locations(&symbol.definitions)).into())
    }
}

impl Handler for ReferencesRequest {
    fn uri(params: &ReferenceParams) -> &Uri {
        &params.text_document_position_params.text_document.uri
    }

    fn answer(file: &OpenFile<'_>, params: ReferenceParams) -> Self::Result {
        let Symbol { mut uses, definitions, .. } =
            file.symbol_at(params.text_document_position_params.position)?;
        if params.context.include_declaration {
            uses.extend(definitions);
        }
        uses.sort_unstable();
        uses.dedup();
        Some(file.locations(&uses))
    }
}

impl Handler for CodeActionRequest {
    fn uri(params: &CodeActionParams) -> &Uri {
        &params.text_document.uri
    }

    fn answer(file: &OpenFile<'_>, params: CodeActionParams) -> Self::Result {
        // A kind stands for those below it, and only the empty one is above `quickfix`.
        let has_fixes = |kind: &_| matches!(kind, CodeActionKind::QuickFix | CodeActionKind::Empty);
        if params.context.only.is_some_and(|kinds| !kinds.iter().any(has_fixes)) {
            return Some(Vec::new());
        }
        let OpenFile { buffer, checked, locator, editor, .. } = file;
        let range = locator.span_at(params.range.start).to(locator.span_at(params.range.end));
        let fixes = fixes::within(buffer, checked, range);
        Some(fixes.iter().map(|fix| fix.action(buffer, locator, *editor).into()).collect())
    }
}
