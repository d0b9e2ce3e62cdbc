//! Puts the body of a rule together from its tokens, for ABNF, EBNF and BNF alike.
//!
//! The notations spell their operators differently, but agree on how they bind. From tightest to
//! loosest: counts and suffixes, exceptions, sequence, alternatives. Brackets are paired here, on a
//! stack, because in BNF only the whole file shows which of them are terminals.

mod leaves;
mod operators;

use super::rules::Rules;
use crate::base::limits;
use crate::base::text::code;
use crate::model::{ExprId, Look, Mark};
use crate::read::Reading;
use crate::read::syntax::{Outcome, too_deep};
use crate::source::finding::Finding;
use crate::source::{SourceFile, Span};

/// An expression, with a span that takes in its brackets.
#[derive(Clone, Copy)]
pub(in crate::read) struct Term {
    pub(in crate::read) expr: ExprId,
    pub(in crate::read) span: Span,
}

/// The fewest and the most copies. `None` is no upper limit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::read) struct Bounds(pub(in crate::read) u64, pub(in crate::read) Option<u64>);

impl Bounds {
    pub(in crate::read) const ONCE: Self = Self(1, Some(1));
    pub(in crate::read) const OPTIONAL: Self = Self(0, Some(1));
    pub(in crate::read) const ANY: Self = Self(0, None);
    pub(in crate::read) const SOME: Self = Self(1, None);
}

/// Builds the copies of a term, with the span that they get.
pub(in crate::read) type Copier = fn(&mut Body<'_>, Term, Bounds, Span) -> ExprId;

/// Copies with nothing between them.
pub(in crate::read) fn in_a_row(body: &mut Body, term: Term, bounds: Bounds, span: Span) -> ExprId {
    if bounds == Bounds::ONCE {
        return term.expr;
    }
    body.rules.builder.repeat(term.expr, bounds.0, bounds.1, span)
}

/// Expressions side by side.
#[derive(Default)]
struct Run {
    exprs: Vec<ExprId>,
    span: Option<Span>,
}

impl Run {
    fn push(&mut self, term: Term) {
        self.exprs.push(term.expr);
        self.span = Some(self.span.map_or(term.span, |span| span.to(term.span)));
    }
}

/// What has been read inside one pair of brackets, or outside all of them.
#[derive(Default)]
struct Level {
    /// The opening bracket, or the rule's sign.
    opener: Span,
    alternatives: Run,
    /// The bar before the current alternative.
    bar: Option<Span>,
    /// The bars that put the alternatives in order.
    ordered_bars: Vec<Span>,
    /// A comment that comes first in the current alternative.
    comment: Option<Span>,
    parts: Run,
    /// Where in `parts` a lookahead starts, and its operator.
    lookahead: Option<(usize, Span)>,
    /// The left side of a chain of exceptions, and the right sides so far.
    minuend: Option<Term>,
    excluded: Run,
    /// The operator of an exception whose right side has not ended.
    minus: Option<Span>,
    /// A count that waits for its term.
    count: Option<(Bounds, Copier, Span)>,
    /// The latest term, which a suffix may still change.
    last: Option<Term>,
}

/// Whether a notation lets an alternative be written as nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::read) enum Blanks {
    AreEmpty,
    AreFaults,
}

/// The body of one rule, so far. Its methods take tokens, which are slices of `file`.
pub(in crate::read) struct Body<'a> {
    pub(in crate::read) file: &'a SourceFile,
    reading: &'a mut Reading,
    pub(in crate::read) rules: &'a mut Rules,
    blanks: Blanks,
    level: Level,
    outer: Vec<Level>,
}

impl<'a> Body<'a> {
    pub(in crate::read) fn new(
        file: &'a SourceFile,
        reading: &'a mut Reading,
        rules: &'a mut Rules,
        sign: &str,
        blanks: Blanks,
    ) -> Self {
        let level = Level { opener: file.span_of(sign), ..Level::default() };
        Self { file, reading, rules, blanks, level, outer: Vec::new() }
    }

    pub(in crate::read) fn text(&self, span: Span) -> &'a str {
        self.file.text_of(span)
    }

    pub(in crate::read) fn fault(&self, token: &str, message: impl Into<String>) -> Finding {
        Finding::syntax(self.file.span_of(token), message)
    }

    pub(in crate::read) fn assume(&mut self, token: &str, text: &str) {
        self.reading.assume(self.file.span_of(token), text);
    }

    /// Whether the latest token ended a term.
    pub(in crate::read) fn follows_term(&self) -> bool {
        self.level.last.is_some()
    }

    /// Whether the next term is to have no copies at all.
    fn counts_none(&self) -> bool {
        matches!(self.level.count, Some((Bounds(_, Some(0)), ..)))
    }

    pub(in crate::read) fn push(&mut self, expr: ExprId, span: Span) {
        self.end_term();
        let mut term = Term { expr, span };
        if let Some((bounds, copier, count)) = self.level.count.take() {
            let span = count.to(span);
            term = Term { expr: copier(self, term, bounds, span), span };
        }
        self.level.last = Some(term);
    }

    pub(in crate::read) fn bar(&mut self, token: &str) -> Outcome {
        let bar = self.file.span_of(token);
        self.end_alternative(self.level.bar.unwrap_or(bar))?;
        self.level.bar = Some(bar);
        Ok(())
    }

    /// A bar after which an alternative is tried only if those before it fail.
    pub(in crate::read) fn ordered_bar(&mut self, token: &str) -> Outcome {
        self.level.ordered_bars.push(self.file.span_of(token));
        self.bar(token)
    }

    pub(in crate::read) fn open(&mut self, token: &str) -> Outcome {
        let opener = self.file.span_of(token);
        if self.outer.len() == limits::NESTING {
            return Err(too_deep(opener).into());
        }
        self.end_term();
        self.outer.push(std::mem::replace(&mut self.level, Level { opener, ..Level::default() }));
        Ok(())
    }

    /// A closing bracket, and the copies that the pair asks for.
    pub(in crate::read) fn close(&mut self, token: &str, bounds: Bounds) -> Outcome {
        if self.outer.is_empty() {
            return Err(self.fault(token, format!("this {} closes nothing", code(token))).into());
        }
        if shape(self.text(self.level.opener)) != shape(token) {
            let instead = format!("{} comes first", code(token));
            return Err(self.never_closed().related(self.file.span_of(token), instead).into());
        }
        let span = self.level.opener.to(self.file.span_of(token));
        let inside = self.end_level(span)?;
        self.level = self.outer.pop().unwrap_or_default();
        let expr = in_a_row(self, inside, bounds, span);
        self.push(expr, span);
        Ok(())
    }

    /// Notes a comment, which matters where it is all that an alternative has.
    pub(in crate::read) fn comment(&mut self, token: &str) {
        let words = token.trim_matches(|c: char| !c.is_alphanumeric());
        let means_empty = ["empty", "nothing", "epsilon", "ε"]
            .iter()
            .any(|word| words.eq_ignore_ascii_case(word));
        let is_directive = words.starts_with("cfpn:") || words.starts_with("ws:");
        if self.is_blank() && !means_empty && !is_directive {
            self.level.comment.get_or_insert(self.file.span_of(token));
        }
    }

    /// Whether the current alternative has nothing in it yet.
    pub(in crate::read) fn is_blank(&self) -> bool {
        self.level.last.is_none() && self.level.parts.exprs.is_empty()
    }

    /// Whether the rule has nothing in it yet.
    pub(in crate::read) fn is_untouched(&self) -> bool {
        self.is_blank() && self.level.bar.is_none() && self.outer.is_empty()
    }

    /// The body of the rule `name`. A rule without a `terminator` owns no comment past a blank line.
    pub(in crate::read) fn finish(
        mut self,
        name: &str,
        terminator: Option<&str>,
    ) -> Outcome<ExprId> {
        if !self.outer.is_empty() {
            return Err(self.never_closed().into());
        }
        self.separate()?;
        let mark = self.level.bar.unwrap_or(self.level.opener);
        self.level.comment = self.level.comment.filter(|comment| {
            let between = self.text(Span { start: mark.end, end: comment.start });
            terminator.is_some() || between.matches('\n').nth(1).is_none()
        });
        if let Some(comment) = self.level.comment.filter(|_| self.is_untouched()) {
            self.described(name, self.text(comment));
        }
        Ok(self.end_level(mark)?.expr)
    }

    /// Adds the latest term to the alternative, joined with the exceptions that it ends.
    fn end_term(&mut self) {
        let Some(mut term) = self.level.last.take() else { return };
        if let Some(minuend) = self.level.minuend.take() {
            // `A - B - C` is `A - (B | C)`, which does not nest however long the chain is.
            self.level.excluded.push(term);
            self.level.minus = None;
            let Run { exprs, span } = std::mem::take(&mut self.level.excluded);
            let excluded = self.rules.builder.choice(&exprs, span.unwrap_or(term.span));
            let span = minuend.span.to(term.span);
            term = Term { expr: self.rules.builder.except(minuend.expr, excluded, span), span };
        }
        self.level.parts.push(term);
    }

    /// Ends an alternative. If it is empty, it gets the span `mark`.
    fn end_alternative(&mut self, mark: Span) -> Outcome {
        self.separate()?;
        if let Some((start, operator)) = self.level.lookahead.take() {
            let ahead = self.level.parts.exprs.split_off(start);
            let end = self.level.parts.span.map_or(0, |parts| parts.end).max(operator.end);
            let span = Span { end, ..operator };
            let ahead = self.rules.builder.sequence(&ahead, span);
            self.level
                .parts
                .push(Term { expr: self.rules.builder.lookaround(ahead, Look::Ahead, span), span });
        }
        let comment = self.level.comment.take();
        if self.is_blank() {
            self.allow_blank(mark, comment)?;
        }
        let span = self.level.parts.span.take().unwrap_or(mark);
        let expr = self.rules.builder.sequence(&self.level.parts.exprs, span);
        self.level.parts.exprs.clear();
        self.level.alternatives.push(Term { expr, span });
        Ok(())
    }

    fn allow_blank(&mut self, mark: Span, comment: Option<Span>) -> Outcome {
        if self.blanks == Blanks::AreFaults {
            let fault = Finding::syntax(mark, "an alternative is missing here");
            return Err(fault.help("the empty string is written `\"\"`").into());
        }
        if let Some(comment) = comment {
            self.reading.assume(comment, "an alternative that is only a comment is read as empty");
        } else if self.level.bar.is_none() && self.text(self.level.opener.to(mark)).contains('\n') {
            // Some authors put a bar before every alternative, and mean nothing by the first.
            let text = "a bar that comes first is read as ending an empty alternative";
            self.reading.assume(mark, text);
        }
        Ok(())
    }

    /// Ends the alternatives. If there is nothing at all, that gets the span `whole`.
    fn end_level(&mut self, whole: Span) -> Outcome<Term> {
        self.end_alternative(self.level.bar.unwrap_or(whole))?;
        let span = self.level.alternatives.span.unwrap_or(whole);
        let alternatives = &self.level.alternatives.exprs;
        let expr = self.rules.builder.choice(alternatives, span);
        match self.level.ordered_bars[..] {
            [] => {}
            [first, ref later @ ..] if later.len() + 2 == alternatives.len() => {
                self.rules.builder.mark(expr, Mark::Ordered, first);
            }
            [first, ..] => self.reading.assume(first, "a `/` beside a `|` is read as another `|`"),
        }
        Ok(Term { expr, span })
    }

    fn never_closed(&self) -> Finding {
        let opener = self.level.opener;
        Finding::syntax(opener, format!("this {} is never closed", code(self.text(opener))))
    }
}

/// The opening character of a bracket's pair. ISO 14977 also has `(/ /)` and `(: :)`.
pub(in crate::read) fn shape(bracket: &str) -> char {
    if bracket.contains(['[', ']', '/']) {
        '['
    } else if bracket.contains(['{', '}', ':']) {
        '{'
    } else {
        '('
    }
}
