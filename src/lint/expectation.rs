//! `cfpn: expect` directives that do not hold.

use std::sync::Arc;

use super::{Lint, Subject};
use crate::base::text::code;
use crate::question::{Answer, Inquiry, Query, Verdict, WordParser};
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
    let mut directives = subject.input.own_directives(Verb::Expect).peekable();
    if subject.system.is_none() || directives.peek().is_none() {
        return;
    }
    let mut parser = WordParser::new();
    let mut inquiry = Inquiry::new(subject.input, subject.effort);
    findings.extend(directives.filter_map(|own| failure(&mut parser, &mut inquiry, own.words)));
}

/// `None` if the expectation in `span` holds.
fn failure(
    parser: &mut WordParser<Expectation>,
    inquiry: &mut Inquiry<'_>,
    span: Span,
) -> Option<Finding> {
    let sources = &inquiry.input.sources;
    let words = sources.text(span);
    let (question, expected) = match words.strip_prefix("not") {
        Some(rest) if rest.starts_with(char::is_whitespace) => (rest, Verdict::No),
        _ => (words, Verdict::Yes),
    };
    let finding =
        |outcome: &str| Finding::new(LINT.code, span, format!("{} {outcome}", code(words)));
    let asked =
        parser.parse(question).and_then(|own| ask(inquiry, own).map_err(|error| error.cause()));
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

fn ask(
    inquiry: &mut Inquiry<'_>,
    Expectation { query, start }: Expectation,
) -> Result<Answer, Error> {
    let input = inquiry.input;
    inquiry.start.clone_from(if start.is_empty() { &input.start } else { &start });
    // As on the command line, a `--start` among the words is for both files.
    let options = ReadOptions { start, ..ReadOptions::default() };
    let folder = input.main_file().path.with_file_name("");
    inquiry.open_other = Box::new(move |other| options.open(folder.join(other)).map(Arc::new));
    Answer::to(&query, inquiry)
}
