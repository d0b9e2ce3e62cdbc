//! `cfpn: expect` directives that do not hold.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Lint, Subject};
use crate::base::text::{code, listed};
use crate::question::parse::Parsed;
use crate::question::{Answer, Inquiry, Query, Verdict, WordParser};
use crate::read::ReadOptions;
use crate::read::directive::Verb;
use crate::source::Span;
use crate::source::diagnostic::Severity;
use crate::source::error::Error;
use crate::source::finding::{Finding, Label};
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
    // Each costs a pass over the net, so what has held is not asked again.
    let mut held = FxHashSet::default();
    for span in directives.map(|directive| directive.words) {
        let words = subject.input.sources.text(span);
        if !held.contains(words) {
            match failure(&mut parser, &mut inquiry, span) {
                Some(finding) => findings.push(finding),
                None => _ = held.insert(words),
            }
        }
    }
}

/// The names that expectations start at, such as a specification to compare with.
pub(super) fn starts(subject: &Subject<'_>) -> Vec<String> {
    let directives = subject.input.own_directives(Verb::Expect);
    let all = directives.map(|directive| subject.input.sources.text(directive.words));
    let (mut parser, mut names) = (None, Vec::new());
    for words in all.filter(|words| words.contains("--")) {
        let parsed = parser.get_or_insert_with(WordParser::new).parse(question_in(words).0);
        let Ok(Expectation { query, start }) = parsed else { continue };
        names.extend(start);
        if let Query::Compare(compare) = query {
            names.extend(compare.own_starts());
        }
    }
    names
}

/// The words of the question, and the answer that is expected.
fn question_in(words: &str) -> (&str, bool) {
    match words.strip_prefix("not") {
        Some(rest) if rest.starts_with(char::is_whitespace) => (rest, false),
        _ => (words, true),
    }
}

/// `None` if the expectation in `span` holds.
fn failure(
    parser: &mut WordParser<Expectation>,
    inquiry: &mut Inquiry<'_>,
    span: Span,
) -> Option<Finding> {
    let sources = &inquiry.input.sources;
    let words = sources.text(span);
    let (question, expected) = question_in(words);
    let finding =
        |outcome: &str| Finding::new(LINT.code, span, format!("{} {outcome}", code(words)));
    let asked =
        parser.parse(question).and_then(|own| ask(inquiry, own).map_err(|error| error.cause()));
    let answer = match asked {
        Ok(answer) => answer,
        Err(cause) => return Some(finding("cannot be asked").label(cause)),
    };
    let outcome = match answer.meets(expected) {
        Verdict::Yes => return None,
        Verdict::Unknown => "could not be decided",
        Verdict::No => "does not hold",
    };
    let finding = |summary| finding(&format!("{outcome}: {summary}")).label("expected here");
    // A finding can point only into the files of the grammar.
    let is_on_grammar = |label: &&Label| sources.files().iter().any(|file| file.holds(label.span));
    let mut surprises = answer.inputs().iter().filter(|own| own.verdict() != Verdict::of(expected));
    let Some(first) = surprises.next() else {
        let mut finding = finding(answer.summary());
        // The labels of a comparison may be on the other file.
        if Arc::ptr_eq(&answer.sources.files()[0], &sources.files()[0]) {
            finding.related = answer.labels.iter().filter(is_on_grammar).cloned().collect();
        }
        finding.notes = answer.notes;
        return Some(finding);
    };
    let mut finding = finding(first.summary());
    finding.related = first.labels().filter(is_on_grammar).cloned().collect();
    finding.notes.push(format!("at {}", first.place()));
    finding.notes.extend_from_slice(&first.diagnostic.finding.notes);
    let others = listed(surprises.map(Parsed::place), "and");
    finding.notes.extend((!others.is_empty()).then(|| format!("it also fails at {others}")));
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
    inquiry.access.folder.clone_from(&folder);
    inquiry.open_other = Box::new(move |other| options.open(folder.join(other)).map(Arc::new));
    let answer = Answer::to(&query, inquiry)?;
    match answer.inputs().iter().find_map(Parsed::failure) {
        Some(error) => Err(Error::new(error.to_string())),
        None => Ok(answer),
    }
}
