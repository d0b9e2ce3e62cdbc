//! Diagnostics as an editor takes them, and their quick fixes.

use serde_json::{Value, json};

use super::position::{Locator, span_at};
use crate::base::text::code;
use crate::read::Input;
use crate::report::lines::full_message;
use crate::source::Span;
use crate::source::diagnostic::{Diagnostic, Severity};
use crate::source::finding::{Finding, Label};

/// More would help nobody, and would slow the editor.
const MOST: usize = 1000;

pub(super) fn published(locator: &Locator<'_>, all: &[Diagnostic]) -> Vec<Value> {
    let file = locator.input.main_file();
    // Of an imported file, only the errors are this one's concern.
    let relevant =
        |own: &&Diagnostic| own.severity == Severity::Error || file.holds(own.finding.primary.span);
    all.iter().filter(relevant).take(MOST).map(|diagnostic| convert(locator, diagnostic)).collect()
}

fn convert(locator: &Locator<'_>, diagnostic: &Diagnostic) -> Value {
    let finding = &diagnostic.finding;
    let mut span = finding.primary.span;
    let mut message = full_message(diagnostic);
    if !locator.input.main_file().holds(span) {
        span = Span::default();
        message = format!("{}: {message}", diagnostic.location());
    }
    let related =
        |label: &Label| json!({ "location": locator.location(label.span), "message": label.text });
    let severity = match diagnostic.severity {
        Severity::Error => 1,
        Severity::Warning => 2,
        Severity::Note => 3,
    };
    json!({
        "range": locator.range(span),
        "severity": severity,
        "code": finding.code.name(),
        "source": "cfpn",
        "message": message,
        "relatedInformation": finding.related.iter().map(related).collect::<Value>(),
    })
}

/// Text to put in place of a span.
struct Fix {
    title: String,
    span: Span,
    text: String,
    is_preferred: bool,
}

/// The code actions for the diagnostics that touch a range.
pub(super) fn fixes(locator: &Locator<'_>, all: &[Diagnostic], range: &Value) -> Vec<Value> {
    let input = locator.input;
    let [Some(start), Some(end)] =
        ["start", "end"].map(|end| span_at(input.main_file(), &range[end]))
    else {
        return Vec::new();
    };
    let is_fixable = |Diagnostic { finding, .. }: &&Diagnostic| {
        let span = finding.primary.span;
        span.start <= end.end && start.start <= span.end && !finding.spoils_model()
    };
    let items = input.model.item_starts();
    let mut actions = Vec::new();
    for diagnostic in all.iter().filter(is_fixable).take(MOST) {
        let finding = &diagnostic.finding;
        let fixes = correction(finding).into_iter().chain(allowance(input, &items, finding));
        actions.extend(fixes.map(|fix| code_action(locator, diagnostic, fix)));
    }
    actions
}

fn correction(finding: &Finding) -> Option<Fix> {
    let text = finding.fix.clone()?;
    let title = format!("Change to {}", code(&text));
    Some(Fix { title, span: finding.primary.span, text, is_preferred: true })
}

/// An `allow` directive above the one of the `items` that holds the finding.
fn allowance(input: &Input, items: &[u32], finding: &Finding) -> Option<Fix> {
    let (opener, closer) = input.format.dialect().comments.first()?;
    let file = input.main_file();
    let before = &items[..items.partition_point(|&item| item <= finding.primary.span.start)];
    let line = file.line_range(file.line_of(before.last().map_or(0, |&item| item as usize)));
    let indent: String =
        file.text[line.clone()].chars().take_while(|&c| c == ' ' || c == '\t').collect();
    let comment = format!("{indent}{opener} cfpn: allow {} {closer}", finding.code);
    Some(Fix {
        title: format!("Allow {} here", code(finding.code.name())),
        span: file.span(line.start..line.start),
        text: format!("{}\n", comment.trim_end()),
        is_preferred: false,
    })
}

fn code_action(locator: &Locator<'_>, diagnostic: &Diagnostic, fix: Fix) -> Value {
    let edit = json!({ "range": locator.range(fix.span), "newText": fix.text });
    json!({
        "title": fix.title,
        "kind": "quickfix",
        "diagnostics": [convert(locator, diagnostic)],
        "isPreferred": fix.is_preferred,
        "edit": { "changes": { locator.uri: [edit] } },
    })
}
