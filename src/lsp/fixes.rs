//! Quick fixes for diagnostics.

use gen_lsp_types::{
    CodeAction, CodeActionKind, OptionalVersionedTextDocumentIdentifier, TextDocumentEdit,
    TextDocumentIdentifier, TextEdit, WorkspaceEdit,
};

use super::allow::{Allower, Reach};
use super::buffer::{Buffer, Checked};
use super::capabilities::Editor;
use super::diagnostics::{self, MOST};
use super::position::Locator;
use crate::base::text::code;
use crate::source::Span;
use crate::source::diagnostic::Diagnostic;

/// Each `allow` is tried by reading the file again. Beyond the first few, one request may read
/// about this much.
const TRIAL_BYTES: usize = 2 << 20;
const FIRST_TRIALS: usize = 4;

/// Text to put in place of a span.
pub(super) struct Fix<'a> {
    diagnostic: &'a Diagnostic,
    title: String,
    span: Span,
    text: String,
    is_preferred: bool,
}

/// The fixes for the diagnostics that touch a range of the document.
pub(super) fn within<'a>(buffer: &Buffer<'_>, checked: &'a Checked, range: Span) -> Vec<Fix<'a>> {
    let is_fixable = |Diagnostic { finding, sources, .. }: &&Diagnostic| {
        let span = sources.as_saved(finding.primary.span);
        span.start <= range.end && range.start <= span.end && !finding.spoils_model()
    };
    let allower = Allower::new(buffer, &checked.input);
    let trials = FIRST_TRIALS + TRIAL_BYTES / (buffer.text.len() + 1);
    let mut fixes = Vec::new();
    for (index, diagnostic) in checked.diagnostics.iter().filter(is_fixable).take(MOST).enumerate()
    {
        fixes.extend(correction(diagnostic));
        if index < trials {
            fixes.extend(allowance(&allower, diagnostic));
        }
    }
    fixes
}

fn correction(diagnostic: &Diagnostic) -> Option<Fix<'_>> {
    let text = diagnostic.finding.fix.clone()?;
    let title = format!("Change to {}", code(&text));
    Some(Fix { diagnostic, title, span: diagnostic.finding.primary.span, text, is_preferred: true })
}

fn allowance<'a>(allower: &Allower<'_>, diagnostic: &'a Diagnostic) -> Option<Fix<'a>> {
    let (span, text, reach) = allower.insertion(&diagnostic.finding)?;
    let place = match reach {
        Reach::Item => "here",
        Reach::File => "in this file",
    };
    let title = format!("Allow {} {place}", code(diagnostic.code()));
    Some(Fix { diagnostic, title, span, text, is_preferred: false })
}

impl Fix<'_> {
    pub(super) fn action(
        &self,
        buffer: &Buffer<'_>,
        locator: &Locator<'_>,
        editor: Editor,
    ) -> CodeAction {
        let line_break = if buffer.text.contains("\r\n") { "\r\n" } else { "\n" };
        let new_text = self.text.replace('\n', line_break);
        let (uri, edit) =
            (buffer.uri.clone(), TextEdit { range: locator.range(self.span), new_text });
        let edit = if editor.takes_versions && buffer.version.is_some() {
            let text_document = OptionalVersionedTextDocumentIdentifier {
                version: buffer.version,
                text_document_identifier: TextDocumentIdentifier { uri },
            };
            let change = TextDocumentEdit { text_document, edits: vec![edit.into()] };
            WorkspaceEdit { document_changes: Some(vec![change.into()]), ..Default::default() }
        } else {
            WorkspaceEdit { changes: Some([(uri, vec![edit])].into()), ..Default::default() }
        };
        CodeAction {
            title: self.title.clone(),
            kind: Some(CodeActionKind::QuickFix),
            diagnostics: Some(vec![diagnostics::convert(locator, self.diagnostic)]),
            is_preferred: Some(self.is_preferred),
            edit: Some(edit),
            ..Default::default()
        }
    }
}
