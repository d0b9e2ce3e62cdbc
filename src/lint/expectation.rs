//! `cfpn: expect` directives that do not hold.

use super::Subject;
use crate::answer::Verdict;
use crate::directive::Verb;
use crate::finding::Finding;
use crate::question::{Query, parse_words};
use crate::text::code;

#[derive(clap::Parser)]
struct Expectation {
    #[command(subcommand)]
    query: Query,
    #[arg(long, global = true)]
    start: Vec<String>,
}

pub(super) fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    let document = subject.document;
    for directive in document.own_directives(Verb::Expect).filter(|_| subject.system.is_some()) {
        let words = document.sources.text(directive.words);
        let negated =
            words.strip_prefix("not").filter(|rest| rest.starts_with(char::is_whitespace));
        let finding = |message: String| Finding::new("expectation", directive.words, message);
        let answer =
            parse_words(negated.unwrap_or(words)).and_then(|Expectation { mut query, start }| {
                if let Query::Equivalent { other } | Query::Included { other } = &mut query {
                    *other = document.main_file().path.with_file_name("").join(&*other);
                }
                let start = if start.is_empty() { &document.start } else { &start };
                document.answer(&query, start, subject.effort).map_err(|error| error.cause())
            });
        match answer {
            Err(cause) => {
                findings.push(finding(format!("{} cannot be asked", code(words))).label(cause))
            }
            Ok(answer)
                if answer.verdict()
                    == if negated.is_some() { Verdict::No } else { Verdict::Yes } => {}
            Ok(answer) => {
                let outcome = if answer.verdict() == Verdict::Unknown {
                    "could not be decided"
                } else {
                    "does not hold"
                };
                let finding = finding(format!("{} {outcome}: {}", code(words), answer.summary()))
                    .label("expected here");
                // The labels of a comparison may be on the other file.
                let related = if std::sync::Arc::ptr_eq(&answer.sources, &document.sources) {
                    answer.labels
                } else {
                    Vec::new()
                };
                findings.push(Finding { related, notes: answer.notes, ..finding });
            }
        }
    }
}
