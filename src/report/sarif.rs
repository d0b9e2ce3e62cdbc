//! Diagnostics as a SARIF 2.1.0 log.

use std::path::Path;

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::lines::full_message;
use crate::base::text::escaped;
use crate::lint::{LINTS, Lint};
use crate::source::diagnostic::{Diagnostic, Location};
use crate::source::uri;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/// GitHub takes no longer description of a rule.
const DESCRIPTION_BYTES: usize = 1024;

#[derive(Serialize)]
pub(crate) struct Log<'a> {
    #[serde(rename = "$schema")]
    schema: &'static str,
    version: &'static str,
    runs: [Run<'a>; 1],
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Run<'a> {
    tool: Value,
    column_kind: &'static str,
    #[serde(serialize_with = "results")]
    results: &'a [Diagnostic],
}

pub(crate) fn log(results: &[Diagnostic]) -> Log<'_> {
    let rules: Value = LINTS.iter().map(rule).collect();
    let driver = json!({ "name": "cfpn", "version": env!("CARGO_PKG_VERSION"), "rules": rules });
    let run = Run { tool: json!({ "driver": driver }), column_kind: "unicodeCodePoints", results };
    Log { schema: SCHEMA, version: "2.1.0", runs: [run] }
}

/// One at a time, since a result takes kilobytes as a [`Value`].
fn results<S: Serializer>(all: &[Diagnostic], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(all.iter().map(result))
}

fn rule(lint: &Lint) -> Value {
    let mut paragraphs = lint.paragraphs().map(|paragraph| literal(&paragraph));
    let summary = paragraphs.next().unwrap_or_default();
    let longer = paragraphs.scan(summary.clone(), |text, paragraph| {
        *text = format!("{text} {paragraph}");
        (text.len() <= DESCRIPTION_BYTES).then(|| text.clone())
    });
    let (description, page) = (longer.last(), braces_doubled(lint.page));
    let level = lint.default.map_or("none".into(), |level| level.to_string());
    json!({
        "id": lint.code.name(),
        "shortDescription": { "text": summary },
        "fullDescription": { "text": description.unwrap_or(summary) },
        "help": { "text": page, "markdown": page },
        "defaultConfiguration": { "level": level },
    })
}

fn result(diagnostic: &Diagnostic) -> Value {
    let related = diagnostic.finding.related.iter().enumerate().map(|(id, label)| {
        let location = physical(&Location::of(&diagnostic.sources, label.span));
        let message = json!({ "text": literal(&escaped(&label.text)) });
        json!({ "id": id, "physicalLocation": location, "message": message })
    });
    json!({
        "ruleId": diagnostic.code(),
        "level": diagnostic.severity,
        "message": { "text": literal(&full_message(diagnostic)) },
        "locations": [{ "physicalLocation": physical(&diagnostic.location()) }],
        "relatedLocations": related.collect::<Vec<_>>(),
    })
}

/// A message that a viewer shows as it is. `[text](target)` would be a link (section 3.11.6).
fn literal(text: &str) -> String {
    braces_doubled(text).replace("](", "\\](")
}

/// A single brace would belong to a placeholder such as `{0}` (section 3.11.5).
fn braces_doubled(text: &str) -> String {
    text.replace('{', "{{").replace('}', "}}")
}

fn physical(location: &Location) -> Value {
    json!({
        "artifactLocation": { "uri": uri::of(Path::new(&location.file)) },
        "region": {
            "startLine": location.line,
            "startColumn": location.column,
            "endLine": location.end_line,
            "endColumn": location.end_column,
        },
    })
}
