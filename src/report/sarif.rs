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
    // A page has a title, and then a paragraph that sums it up.
    let summary = lint.page.split("\n\n").nth(1).unwrap_or_default().replace('\n', " ");
    let level = lint.default.map_or("none".into(), |level| level.to_string());
    json!({
        "id": lint.code.name(),
        "shortDescription": { "text": summary },
        "help": { "text": lint.page, "markdown": lint.page },
        "defaultConfiguration": { "level": level },
    })
}

fn result(diagnostic: &Diagnostic) -> Value {
    let related = diagnostic.finding.related.iter().enumerate().map(|(id, label)| {
        let location = physical(&Location::of(&diagnostic.sources, label.span));
        json!({ "id": id, "physicalLocation": location, "message": message(&escaped(&label.text)) })
    });
    json!({
        "ruleId": diagnostic.code(),
        "level": diagnostic.severity,
        "message": message(&full_message(diagnostic)),
        "locations": [{ "physicalLocation": physical(&diagnostic.location()) }],
        "relatedLocations": related.collect::<Vec<_>>(),
    })
}

/// In a message, `[text](target)` is a link, so the user's text must not spell one.
fn message(text: &str) -> Value {
    json!({ "text": text.replace("](", "\\](") })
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
