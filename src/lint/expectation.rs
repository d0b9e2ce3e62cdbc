//! `cfpn: expect` directives that do not hold.

use std::sync::Arc;

use super::Subject;
use crate::answer::{Answer, Verdict};
use crate::directive::Verb;
use crate::document::Options;
use crate::error::Error;
use crate::finding::Finding;
use crate::question::{Query, parse_words};
use crate::source::Span;
use crate::text::code;

#[derive(clap::Parser)]
struct Expectation {
    #[command(subcommand)]
    query: Query,
    #[arg(long, global = true)]
    start: Vec<String>,
}

pub(super) fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    if subject.system.is_some() {
        let directives = subject.document.own_directives(Verb::Expect);
        findings.extend(directives.filter_map(|directive| failure(subject, directive.words)));
    }
}

/// `None` if the expectation in `span` holds.
fn failure(subject: &Subject<'_>, span: Span) -> Option<Finding> {
    let sources = &subject.document.sources;
    let words = sources.text(span);
    let (question, expected) = match words.strip_prefix("not") {
        Some(rest) if rest.starts_with(char::is_whitespace) => (rest, Verdict::No),
        _ => (words, Verdict::Yes),
    };
    let finding =
        |outcome: &str| Finding::new("expectation", span, format!("{} {outcome}", code(words)));
    let asked =
        parse_words(question).and_then(|own| ask(subject, own).map_err(|error| error.cause()));
    let answer = match asked {
        Ok(answer) => answer,
        Err(cause) => return Some(finding("cannot be asked").label(cause)),
    };
    let outcome = match answer.verdict() {
        verdict if verdict == expected => return None,
        Verdict::Unknown => "could not be decided",
        Verdict::Yes | Verdict::No => "does not hold",
    };
    let mut finding = finding(&format!("{outcome}: {}", answer.summary())).label("expected here");
    // The labels of a comparison may be on the other file.
    if Arc::ptr_eq(&answer.sources, sources) {
        finding.related = answer.labels;
    }
    finding.notes = answer.notes;
    Some(finding)
}

fn ask(subject: &Subject<'_>, Expectation { query, start }: Expectation) -> Result<Answer, Error> {
    let document = subject.document;
    let own_start = if start.is_empty() { &document.start } else { &start };
    let Some(other) = query.other_file() else {
        return document.answer(&query, own_start, subject.effort);
    };
    // As on the command line, a `--start` among the words is for both files.
    let options = Options { start: start.clone(), ..Options::new() };
    let other = options.open(document.main_file().path.with_file_name("").join(other))?;
    document.compare(&other, &query, own_start, subject.effort)
}
