//! Diagnostics as an editor takes them.

use gen_lsp_types::{self as lsp, DiagnosticRelatedInformation, DiagnosticSeverity, Range};

use super::position::Locator;
use crate::report::lines::full_message;
use crate::source::diagnostic::{Diagnostic, Severity};
use crate::source::finding::Label;

/// More would help nobody, and would slow the editor.
pub(super) const MOST: usize = 1000;

pub(super) fn published(locator: &Locator<'_>, all: &[Diagnostic]) -> Vec<lsp::Diagnostic> {
    // Of an imported file, only the errors are this one's concern.
    let relevant = |own: &&Diagnostic| {
        own.severity == Severity::Error || locator.is_in_document(own.finding.primary.span)
    };
    all.iter().filter(relevant).take(MOST).map(|diagnostic| convert(locator, diagnostic)).collect()
}

pub(super) fn convert(locator: &Locator<'_>, diagnostic: &Diagnostic) -> lsp::Diagnostic {
    let finding = &diagnostic.finding;
    let message = full_message(diagnostic);
    let (range, message) = if locator.is_in_document(finding.primary.span) {
        (locator.range(finding.primary.span), message)
    } else {
        (Range::default(), format!("{}: {message}", diagnostic.location()))
    };
    let related = |label: &Label| DiagnosticRelatedInformation {
        location: locator.location(label.span),
        message: label.text.clone(),
    };
    let origin =
        locator.input.script.as_ref().and_then(|script| script.origin(finding.primary.span));
    let origin = origin.map(|span| Label::new(span, "generated from here"));
    lsp::Diagnostic {
        code: Some(lsp::Code::String(finding.code.name().into())),
        related_information: Some(origin.iter().chain(&finding.related).map(related).collect()),
        ..plain(range, diagnostic.severity, message)
    }
}

/// Says why a file could not be checked, so that it does not look clean.
pub(super) fn failure(cause: impl ToString) -> lsp::Diagnostic {
    plain(Range::default(), Severity::Error, cause.to_string())
}

fn plain(range: Range, severity: Severity, message: String) -> lsp::Diagnostic {
    let severity = Some(match severity {
        Severity::Error => DiagnosticSeverity::Error,
        Severity::Warning => DiagnosticSeverity::Warning,
        Severity::Note => DiagnosticSeverity::Information,
    });
    let source = Some("cfpn".into());
    lsp::Diagnostic { range, severity, source, message: message.into(), ..Default::default() }
}
