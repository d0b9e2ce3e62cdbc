//! Diagnostics as an editor takes them, and their quick fixes.

use serde_json::{Value, json};

use super::position::{location, range, span_at};
use crate::diagnostic::{Diagnostic, Severity};
use crate::document::Document;
use crate::report::lines::full_message;
use crate::source::Span;
use crate::text::code;

/// More would help nobody, and would slow the editor.
const MOST: usize = 1000;

pub(super) fn published(uri: &str, document: &Document, all: &[Diagnostic]) -> Vec<Value> {
    // Of an imported file, only the errors are this one's concern.
    let relevant = |own: &&Diagnostic| {
        own.severity == Severity::Error || document.main_file().holds(own.finding.primary.span)
    };
    all.iter()
        .filter(relevant)
        .take(MOST)
        .map(|diagnostic| convert(uri, document, diagnostic))
        .collect()
}

fn convert(uri: &str, document: &Document, diagnostic: &Diagnostic) -> Value {
    let finding = &diagnostic.finding;
    let (span, message) = match document.main_file().holds(finding.primary.span) {
        true => (finding.primary.span, full_message(diagnostic)),
        false => {
            (Span::default(), format!("{}: {}", diagnostic.location(), full_message(diagnostic)))
        }
    };
    let related = finding.related.iter().map(
        |label| json!({ "location": location(uri, document, label.span), "message": label.text }),
    );
    let severity = match diagnostic.severity {
        Severity::Error => 1,
        Severity::Warning => 2,
        Severity::Note => 3,
    };
    json!({
        "range": range(&document.sources, span),
        "severity": severity,
        "code": finding.code,
        "source": "cfpn",
        "message": message,
        "relatedInformation": related.collect::<Vec<_>>(),
    })
}

/// The code actions for the diagnostics that touch a range.
pub(super) fn fixes(
    uri: &str,
    document: &Document,
    all: &[Diagnostic],
    wanted: &Value,
) -> Vec<Value> {
    let file = document.main_file();
    let Some((start, end)) = span_at(file, &wanted["start"]).zip(span_at(file, &wanted["end"]))
    else {
        return Vec::new();
    };
    let items = document.model.item_starts();
    let touching = all.iter().filter(|own| {
        own.finding.primary.span.start <= end.end && start.start <= own.finding.primary.span.end
    });
    let mut actions = Vec::new();
    for diagnostic in touching.filter(|own| !own.finding.spoils_model()).take(MOST) {
        let (finding, span) = (&diagnostic.finding, diagnostic.finding.primary.span);
        let action = |title: String, span: Span, text: &str, preferred: bool| {
            let edit = json!({ "changes": { uri: [{ "range": range(&document.sources, span), "newText": text }] } });
            json!({ "title": title, "kind": "quickfix", "diagnostics": [convert(uri, document, diagnostic)], "isPreferred": preferred, "edit": edit })
        };
        actions.extend(
            finding
                .fix
                .iter()
                .map(|fix| action(format!("Change to {}", code(fix)), span, fix, true)),
        );
        if let Some((opener, closer)) = document.format.dialect().comments.first() {
            let item = items[..items.partition_point(|&item| item <= span.start)]
                .last()
                .map_or(0, |&item| item as usize);
            let line = file.line_range(file.line_of(item));
            let indent: String =
                file.text[line.clone()].chars().take_while(|&c| c == ' ' || c == '\t').collect();
            let comment = format!("{indent}{opener} cfpn: allow {} {closer}", finding.code);
            let title = format!("Allow {} here", code(finding.code));
            actions.push(action(
                title,
                file.span(line.start..line.start),
                &format!("{}\n", comment.trim_end()),
                false,
            ));
        }
    }
    actions
}
