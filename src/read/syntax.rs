//! Runs a pest grammar one item at a time, and words its failures for users.
//!
//! pest keeps every token of a parse, so parsing a rule at a time keeps memory small. It also lets
//! a reader go on after an error, and a second core parse while the first builds the model.

use std::ops::ControlFlow;

use pest::error::{Error, ErrorVariant, InputLocation};
use pest::iterators::Pair;
use pest::{Parser, RuleType, Token};

use super::Reading;
use super::pasted::LookAlike;
use crate::base::text::{code, listed};
use crate::base::{limits, parallel};
use crate::source::finding::Finding;
use crate::source::{SourceFile, Span};

/// What the driver needs to know about a pest grammar.
pub(super) struct Syntax<R: 'static> {
    /// Matches one rule or declaration with the blanks before it, or the blanks at the end of the
    /// text. It must not be silent, and it need not match up to the end.
    pub(super) item: R,
    /// The rules that open one level of brackets.
    pub(super) nesting: &'static [R],
    /// A rule in the user's words, such as "a name" or "`;`". `None` leaves it out of messages.
    pub(super) describe: fn(R) -> Option<&'static str>,
    /// Whether an item starts here. After an error it is given the rest of the text from the start
    /// of each later line, and must look at little of it.
    pub(super) resumes: fn(&str) -> bool,
}

/// The first fault of a rule or a statement ends its reading, so that none follows from another.
pub(super) type Outcome<T = ()> = Result<T, Box<Finding>>;

type Item<'a, R> = Outcome<Pair<'a, R>>;

impl<R: RuleType + Sync> Syntax<R> {
    /// Hands each item of `text`, a slice of `file`, to `visit`, until that breaks.
    /// Returns the text that is left then.
    pub(super) fn for_each_item<'a, P: Parser<R>>(
        &self,
        file: &SourceFile,
        text: &'a str,
        reading: &mut Reading,
        mut visit: impl FnMut(Pair<'a, R>, &mut Reading) -> ControlFlow<()> + Send,
    ) -> &'a str {
        let mut left = &text[text.len()..];
        let mut errors = 0;
        // After an error, little is read ahead: a reader may be about to stop at what is no grammar.
        let size =
            |item: &Item<'a, R>| item.as_ref().map_or(usize::MAX, |pair| pair.as_str().len());
        parallel::relay(self.items::<P>(file, text), text.len(), size, |item| match item {
            Ok(pair) => {
                let after = file.span_of(pair.as_str()).end - file.span_of(text).start;
                visit(pair, reading).map_break(|()| left = &text[after as usize..])
            }
            Err(finding) => reading.report_among(*finding, &mut errors),
        });
        left
    }

    fn items<'a, P: Parser<R>>(
        &self,
        file: &SourceFile,
        mut rest: &'a str,
    ) -> impl Iterator<Item = Item<'a, R>> + Send {
        std::iter::from_fn(move || {
            if rest.is_empty() {
                return None;
            }
            let item = match self.parse::<P>(self.item, file, rest) {
                Ok(pair) if pair.as_str().is_empty() => Err(unexpected(file, rest).into()),
                item => item,
            };
            rest = match &item {
                Ok(pair) => &rest[pair.as_span().end()..],
                Err(finding) => {
                    let error_end = finding.primary.span.end - file.span_of(rest).start;
                    self.resume(rest, error_end as usize)
                }
            };
            Some(item)
        })
    }

    /// Parses one `rule` at the start of `text`, a slice of `file`, within the nesting limit.
    pub(super) fn parse<'a, P: Parser<R>>(
        &self,
        rule: R,
        file: &SourceFile,
        text: &'a str,
    ) -> Item<'a, R> {
        let mut pairs = P::parse(rule, text).map_err(|error| self.explain(&error, file, text))?;
        let pair = pairs.next().ok_or_else(|| unexpected(file, text))?;
        match self.too_deep_at(&pair) {
            Some(offset) => Err(too_deep(file.span_of(first_word(&text[offset..]))).into()),
            None => Ok(pair),
        }
    }

    fn too_deep_at(&self, pair: &Pair<'_, R>) -> Option<usize> {
        if self.nesting.is_empty() || pair.clone().tokens().len() <= 2 * limits::NESTING {
            return None;
        }
        let mut depth = 0;
        for token in pair.clone().tokens() {
            match token {
                Token::Start { rule, pos } if self.nesting.contains(&rule) => {
                    depth += 1;
                    if depth > limits::NESTING {
                        return Some(pos.pos());
                    }
                }
                Token::End { rule, .. } if self.nesting.contains(&rule) => depth -= 1,
                _ => {}
            }
        }
        None
    }

    /// The first line that starts an item, from the line of the error on, but not the failed item's.
    fn resume<'a>(&self, rest: &'a str, error_end: usize) -> &'a str {
        let item_start = rest.len() - rest.trim_start().len();
        let before_error = &rest.as_bytes()[..error_end.saturating_sub(1)];
        let from = memchr::memrchr(b'\n', before_error).unwrap_or(0).max(item_start);
        let breaks = memchr::memchr_iter(b'\n', &rest.as_bytes()[from..]);
        let mut lines = breaks.map(|at| &rest[from + at + 1..]);
        lines
            .find(|line| !line.starts_with('\n') && (self.resumes)(line))
            .unwrap_or(&rest[rest.len()..])
    }

    fn explain(&self, error: &Error<R>, file: &SourceFile, text: &str) -> Finding {
        let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
        let ErrorVariant::ParsingError { positives, .. } = &error.variant else {
            // pest's only error of its own is running out of stack.
            return too_deep(file.span_of(first_word(&text[offset..])));
        };
        let mut expected: Vec<&str> =
            positives.iter().filter_map(|&rule| (self.describe)(rule)).collect();
        expected.sort_unstable_by_key(|words| (words.starts_with('`'), *words));
        expected.dedup();
        let finding = unexpected(file, &text[offset..]);
        if expected.is_empty() {
            return finding;
        }
        finding.label(format!("expected {}", listed(expected.into_iter().map(String::from), "or")))
    }
}

/// The least and the most copies that `*`, `+`, `?`, `{n}` or `{m,n}` allows, where either number may
/// be left out.
pub(super) fn repetition<R: RuleType>(
    suffix: Pair<'_, R>,
    [number, comma]: [R; 2],
    file: &SourceFile,
    reading: &mut Reading,
) -> Outcome<(u64, Option<u64>)> {
    let (mut min, mut max) = match suffix.as_str() {
        "+" => (Some(1), None),
        "?" => (Some(0), Some(1)),
        _ => (None, None),
    };
    let span = file.span_of(suffix.as_str());
    for part in suffix.into_inner().filter(|part| [number, comma].contains(&part.as_rule())) {
        max = (part.as_rule() == number)
            .then(|| reading.count(part.as_str(), file.span_of(part.as_str())));
        min = min.or(max).or(Some(0));
    }
    if max.is_some() && max < min {
        return fail(span, "the upper bound is below the lower one");
    }
    Ok((min.unwrap_or(0), max))
}

/// The names, bars and `%` marks in a run of those and blanks, which pest has matched as one pair.
#[derive(Default)]
pub(super) struct Words<'a> {
    /// It starts with no blank.
    rest: &'a str,
}

impl<'a> Words<'a> {
    #[inline]
    pub(super) fn new(run: &'a str) -> Self {
        let blanks = run.bytes().take_while(|&byte| is_blank(byte)).count();
        Self { rest: &run[blanks..] }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    #[inline]
    fn next(&mut self) -> Option<&'a str> {
        let (&first, later) = self.rest.as_bytes().split_first()?;
        let goes_on =
            |&&byte: &&u8| first != b'|' && !is_blank(byte) && !matches!(byte, b'|' | b'%');
        let (word, rest) = self.rest.split_at(1 + later.iter().take_while(goes_on).count());
        *self = Self::new(rest);
        Some(word)
    }
}

/// Bison takes a comma for one.
fn is_blank(byte: u8) -> bool {
    byte <= b' ' || byte == b','
}

pub(super) fn fail<T>(span: Span, message: &str) -> Outcome<T> {
    Err(Finding::syntax(span, message).into())
}

pub(super) fn too_deep(span: Span) -> Finding {
    Finding::limit(span, format!("this is nested more than {} levels deep", limits::NESTING))
}

/// For a count, as it is `written`, that needs more than 64 bits.
pub(super) fn too_large(written: &str, span: Span) -> Finding {
    let finding = Finding::limit(span, format!("the count {} is too large", code(written)));
    finding.note(format!("the largest count is {}", u64::MAX))
}

pub(super) fn too_many_imports(span: Span) -> Finding {
    Finding::limit(span, format!("this is past the limit of {} imports", limits::IMPORTS))
}

pub(super) fn imports_itself(grammar: &str, span: Span) -> Finding {
    let finding = Finding::limit(span, format!("the grammar {} imports itself", code(grammar)));
    finding.label("this closes a cycle of imports")
}

/// A syntax error for whatever `rest`, a slice of `file`, starts with.
pub(super) fn unexpected(file: &SourceFile, rest: &str) -> Finding {
    let word = first_word(rest);
    let span = file.span_of(word);
    let Some(first) = word.chars().next() else {
        return Finding::syntax(span, "the text ends too early");
    };
    if let Some(look_alike) = LookAlike::of(first) {
        let message = format!("unexpected {}", look_alike.name());
        return Finding::syntax(span, message).help(look_alike.advice());
    }
    let message = match first {
        '\n' => "the line ends too early".into(),
        _ if first.is_ascii_graphic() || first.is_alphanumeric() => {
            format!("unexpected {}", code(word))
        }
        _ => format!("unexpected character {} (U+{:04X})", code(word), u32::from(first)),
    };
    Finding::syntax(span, message)
}

/// A run of letters with their accents and of digits, or else one character.
fn first_word(text: &str) -> &str {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_' || pest::unicode::MARK(c);
    let word = text.find(|c| !is_in_word(c)).unwrap_or(text.len());
    &text[..word.max(text.chars().next().map_or(0, char::len_utf8))]
}
