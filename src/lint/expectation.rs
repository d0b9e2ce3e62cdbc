//! `cfpn: expect` directives that do not hold.

use std::sync::Arc;

use super::{Lint, Subject};
use crate::base::text::code;
use crate::question::answer::{Answer, Verdict};
use crate::question::{Query, parse_words};
use crate::read::ReadOptions;
use crate::read::directive::Verb;
use crate::source::Span;
use crate::source::diagnostic::Severity;
use crate::source::error::Error;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

pub(super) const LINT: Lint = Lint {
    code: LintCode::declare("expectation"),
    page: include_str!("../../docs/lints/expectation.md"),
    default: Some(Severity::Error),
    check: Some(check),
};

#[derive(clap::Parser)]
struct Expectation {
    #[command(subcommand)]
    query: Query,
    #[arg(long, global = true)]
    start: Vec<String>,
}

fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    if subject.system.is_some() {
        let directives = subject.input.own_directives(Verb::Expect);
        findings.extend(directives.filter_map(|directive| failure(subject, directive.words)));
    }
}

/// `None` if the expectation in `span` holds.
fn failure(subject: &Subject<'_>, span: Span) -> Option<Finding> {
    let sources = &subject.input.sources;
    let words = sources.text(span);
    let (question, expected) = match words.strip_prefix("not") {
        Some(rest) if rest.starts_with(char::is_whitespace) => (rest, Verdict::No),
        _ => (words, Verdict::Yes),
    };
    let finding =
        |outcome: &str| Finding::new(LINT.code, span, format!("{} {outcome}", code(words)));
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
    let input = subject.input;
    let own_start = if start.is_empty() { &input.start } else { &start };
    let Some(other) = query.other_file() else {
        return input.answer(&query, own_start, subject.effort);
    };
    // As on the command line, a `--start` among the words is for both files.
    let options = ReadOptions { start: start.clone(), ..ReadOptions::default() };
    let other = options.open(input.main_file().path.with_file_name("").join(other))?;
    input.compare(&other, &query, own_start, subject.effort)
}
