//! Why a text gets no yes, told on the text and on the grammar.

use std::ops::Range;

use super::bytes::Bytes;
use super::parsed::{Blame, Mismatch};
use super::reading::{Advantage, Cause, Obstacle, Rejection};
use super::vocabulary::{MANY_WORDS, Vocabulary};
use crate::base::text::{clipped, code, listed};
use crate::model::SymbolKind;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;
use crate::source::{SourceFile, Span};

/// More labels on what was expected would bury the point.
const LABELLED_USES: usize = 3;

pub(super) struct Explainer<'a> {
    pub(super) vocabulary: &'a Vocabulary<'a>,
    pub(super) text: &'a SourceFile,
}

impl Explainer<'_> {
    pub(super) fn obstacle(&self, Obstacle { at, span, what }: Obstacle) -> Finding {
        const LABEL: &str = "cfpn cannot tell what this allows";
        let summary = format!("the verdict rests on {what}");
        match at {
            Some(at) => self.on(&at, summary).label("the text meets it here").related(span, LABEL),
            None => Finding::new(LintCode::ANSWER, span, summary).label(LABEL),
        }
    }

    pub(super) fn rejection(&self, rejection: &Rejection) -> (Finding, Mismatch) {
        let bytes = Bytes::of(&rejection.at);
        let start = bytes.range().start;
        let expected = self.vocabulary.expected(rejection, &self.text.text[..start]);
        let (mut finding, cause) = self.cause(rejection, &expected);
        if start == 0 && self.text.text.starts_with('\u{feff}') {
            finding = finding.note("the text starts with a byte-order mark, which is part of it");
        }
        if rejection.could_end && matches!(&self.text.text[start..], "\n" | "\r\n") {
            finding = finding.note("the text would match without its last line break");
        }
        let (line, column) = self.text.position(start);
        let expected = expected.into_iter().map(|(word, _)| word).collect();
        (finding, Mismatch { bytes, line, column, expected, cause })
    }

    fn cause(&self, rejection: &Rejection, expected: &[(String, Span)]) -> (Finding, Blame) {
        let at = &rejection.at;
        let words = expected.iter().map(|(word, _)| word.clone());
        let need = match expected.len() {
            0 => "where no sentence goes on".into(),
            1..=MANY_WORDS => format!("where {} is needed", listed(words, "or")),
            _ => format!("where one of {} is needed", listed(words, "and")),
        };
        let mismatch = format!("{}, {need}", self.found(rejection));
        let name = |symbol| clipped(&self.vocabulary.name(symbol)).into_owned();
        match rejection.cause {
            Cause::Syntax => (with_uses(self.on(at, mismatch), expected), Blame::Syntax),
            Cause::NoToken => {
                let summary = format!("no token matches at {}, {need}", self.quote(at));
                (with_uses(self.on(at, summary), expected), Blame::Lexer)
            }
            Cause::NoMode(rule) => {
                let summary =
                    format!("{} leaves a lexer mode that was never entered", self.quote(at));
                (self.on(at, summary).related(rule, "has no mode to go back to"), Blame::Lexer)
            }
            Cause::Outmatched { winner, needed, advantage } => {
                let mut finding =
                    self.on(at, mismatch).related(winner, wins(advantage, &name(needed)));
                if let Some(loser) = self.vocabulary.definition(needed) {
                    finding = finding.related(loser, "matches here too");
                }
                (finding, Blame::Lexer)
            }
            Cause::Hidden { token, ref range, rule } => {
                let summary = format!("{} is needed, but the parser never sees it", name(token));
                let finding = self.on(range, summary).label(format!("this is {}", name(token)));
                (finding.related(rule, "is skipped, or sent to another channel"), Blame::Lexer)
            }
            Cause::Exception { ref range, excluded } => {
                let summary = format!("{} is ruled out by an exception", self.quote(range));
                (self.on(range, summary).related(excluded, "is excluded"), Blame::Exception)
            }
            Cause::Order { ref range, taken, untried } => {
                let summary = format!("{mismatch}, after an ordered choice or a greedy repetition");
                let finding = self
                    .on(at, summary)
                    .related(
                        taken,
                        format!("takes {} first, and never gives it back", self.quote(range)),
                    )
                    .related(untried, "so this gets no turn");
                (finding, Blame::Order)
            }
            Cause::Conflict { taken, lost } => {
                let summary = "the rules derive the text, but the parser loses it to a conflict";
                let finding = self
                    .on(at, summary.into())
                    .label(mismatch)
                    .related(taken, "the parser goes by this")
                    .related(lost, "the text needs this");
                (finding, Blame::Conflict)
            }
        }
    }

    /// What stands where the text is rejected.
    fn found(&self, Rejection { at, found, cause, .. }: &Rejection) -> String {
        let grammar = self.vocabulary.grammar;
        let text = &self.text.text[Bytes::of(at).range()];
        let is_telling = |&token: &_| {
            let is_plain = grammar.name(token) == text || grammar.token_spelt(text) == Some(token);
            grammar.kind(token) != SymbolKind::Literal
                && (!is_plain || matches!(cause, Cause::Outmatched { .. }))
        };
        match found.filter(is_telling) {
            _ if at.start as usize == self.text.text.len() => "the text ends".into(),
            Some(token) => {
                format!("{} is read as {}", self.quote(at), clipped(grammar.name(token)))
            }
            None => format!("found {}", self.quote(at)),
        }
    }

    /// A character that cannot be seen is given by its number.
    fn quote(&self, range: &Range<u32>) -> String {
        let text = &self.text.text[Bytes::of(range).range()];
        match text.parse::<char>() {
            Ok(only) if !only.is_ascii() && only.escape_debug().len() > 1 => {
                format!("U+{:04X}", u32::from(only))
            }
            _ if text.is_empty() => "the empty text".into(),
            _ => code(text),
        }
    }

    fn on(&self, range: &Range<u32>, summary: String) -> Finding {
        Finding::new(LintCode::ANSWER, self.text.span(Bytes::of(range).range()), summary)
    }
}

fn wins(advantage: Advantage, loser: &str) -> String {
    match advantage {
        Advantage::Longer => format!("matches more than {loser} does"),
        Advantage::Earlier => format!("matches as much as {loser} does, and comes first"),
        Advantage::Priority => format!("has priority over {loser}"),
        Advantage::Mode => format!("is in the mode that the lexer is in, and {loser} is not"),
    }
}

/// Labels the first few places where the grammar asks for something else.
fn with_uses(finding: Finding, expected: &[(String, Span)]) -> Finding {
    let uses = expected.iter().filter(|(_, span)| *span != Span::default()).take(LABELLED_USES);
    let label = if expected.len() == 1 { "is needed" } else { "could come next" };
    uses.fold(finding, |finding, &(_, span)| finding.related(span, label))
}
