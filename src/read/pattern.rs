//! Turns a regular expression into grammar nodes, for Lark and tree-sitter.
//!
//! The walk is over the syntax tree of regex-syntax, since its simplified form has no spans and
//! loses repetitions that the lints are about.

pub(super) mod escape;
mod members;
mod objections;
mod python;
mod rewrite;
#[cfg(test)]
mod tests;
mod walk;
pub(super) mod width;

use regex_syntax::ast::{self, Ast, Flag};
use rustc_hash::FxHashMap;

use self::objections::Objections;
pub(crate) use self::python::PythonPatterns;
use self::rewrite::Rewritten;
use self::walk::Walk;
use crate::base::limits::{NESTING, PATTERN_BYTES};
use crate::model::{CharSet, ExprId, GrammarBuilder, SymbolId};
use crate::read::Reading;
use crate::read::syntax::{Outcome, too_deep};
use crate::source::Span;
use crate::source::finding::Finding;

/// Text without the escapes of its file, which remembers where each byte was written.
#[derive(Clone, Default)]
pub(in crate::read) struct Traced {
    text: String,
    origins: Vec<Span>,
}

impl Traced {
    pub(in crate::read) fn push(&mut self, character: char, origin: Span) {
        self.text.push(character);
        self.origins.resize(self.text.len(), origin);
    }

    fn push_str(&mut self, text: &str, origin: Span) {
        self.text.push_str(text);
        self.origins.resize(self.text.len(), origin);
    }

    /// Where some bytes were written. For none, the bar beside them, or else what is there.
    fn origin(&self, start: usize, end: usize) -> Option<Span> {
        if start < end {
            return Some(self.origins.get(start)?.to(*self.origins.get(end - 1)?));
        }
        let is_before_bar =
            self.text[start..].starts_with('|') && !self.text[..start].ends_with('|');
        self.origins.get(if is_before_bar { start } else { start.saturating_sub(1) }).copied()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::read) enum Flavour {
    Python,
    /// Written for JavaScript, but read by regex-syntax, with `\d`, `\s` and `\w` in ASCII.
    TreeSitter,
    /// That of the regex crate, as it is.
    Rust,
}

pub(in crate::read) struct Pattern<'a> {
    pub(in crate::read) text: &'a Traced,
    /// Letters such as `i`, `s` and `x`.
    pub(in crate::read) flags: &'a str,
    pub(in crate::read) flavour: Flavour,
    pub(in crate::read) span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Flags {
    ignore_case: bool,
    /// Without case, `i`, `I`, `ı` and `İ` are one letter.
    has_turkish_i: bool,
    dot_matches_newline: bool,
    multi_line: bool,
    swap_greed: bool,
    unicode: bool,
    /// It changes what the text of a class means.
    ignore_whitespace: bool,
}

impl Flags {
    fn new(letters: &str) -> Self {
        Self {
            ignore_case: letters.contains('i'),
            has_turkish_i: false,
            dot_matches_newline: letters.contains('s'),
            multi_line: letters.contains('m'),
            swap_greed: false,
            unicode: true,
            ignore_whitespace: letters.contains('x'),
        }
    }

    fn set(&mut self, setting: &ast::Flags) {
        let fields = [
            (Flag::CaseInsensitive, &mut self.ignore_case),
            (Flag::DotMatchesNewLine, &mut self.dot_matches_newline),
            (Flag::MultiLine, &mut self.multi_line),
            (Flag::SwapGreed, &mut self.swap_greed),
            (Flag::Unicode, &mut self.unicode),
            (Flag::IgnoreWhitespace, &mut self.ignore_whitespace),
        ];
        for (flag, field) in fields {
            *field = setting.flag_state(flag).unwrap_or(*field);
        }
    }
}

/// Reads the patterns of one grammar.
#[derive(Default)]
pub(in crate::read) struct Patterns {
    /// The symbol of each class so far, by its text. `\w` alone has hundreds of ranges.
    classes: FxHashMap<(Flags, String), SymbolId>,
    /// That Python needs its `regex` package, which is said once.
    has_warned: bool,
    /// As in [`Flags`]. It is not for a grammar's own classes, whose numbering it would move.
    has_turkish_i: bool,
}

impl Patterns {
    /// The body of a lexical rule. A faulty pattern is reported, and read as one character.
    pub(in crate::read) fn read(
        &mut self,
        pattern: &Pattern,
        builder: &mut GrammarBuilder,
        reading: &mut Reading,
    ) -> ExprId {
        let (mut rewritten, tree) = match parse(pattern) {
            Ok(parsed) => parsed,
            Err(finding) => {
                reading.report(*finding);
                return builder.class(CharSet::any(), pattern.span);
            }
        };
        for &(span, text) in &rewritten.assumptions {
            reading.assume(span, text);
        }
        let objections = std::mem::take(&mut rewritten.objections);
        let mut walk = Walk {
            objections,
            pattern,
            rewritten: &rewritten,
            builder,
            reading,
            flags: Flags { has_turkish_i: self.has_turkish_i, ..Flags::new(pattern.flags) },
            shared: self,
            groups: FxHashMap::default(),
            widths: FxHashMap::default(),
        };
        let body = walk.node(&tree);
        if let Some(finding) = walk.objections.into_finding()
            && (finding.fatal || !std::mem::replace(&mut self.has_warned, true))
        {
            reading.report(finding);
        }
        body
    }
}

/// What `\w` matches in Python, and so what `\b` goes by.
pub(crate) fn python_word() -> CharSet {
    let tree = ast::parse::Parser::new().parse(rewrite::python_class('w')).ok();
    tree.and_then(|tree| members::members(&tree, Flags::new(""))).unwrap_or_default()
}

fn parse(pattern: &Pattern) -> Outcome<(Rewritten, Ast)> {
    if pattern.text.text.len() > PATTERN_BYTES {
        let message = format!("this pattern is past the limit of {} MiB", PATTERN_BYTES >> 20);
        return Err(Finding::limit(pattern.span, message).into());
    }
    let attempt = |rewritten| parse_rewritten(pattern, rewritten);
    let respelt = || attempt(rewrite::for_regex_syntax(pattern));
    match pattern.flavour {
        Flavour::Python => respelt(),
        // What only JavaScript takes still has a meaning, so questions can be answered.
        Flavour::TreeSitter => {
            attempt(rewrite::with_ascii_classes(pattern.text)).or_else(|fault| {
                let (mut rewritten, tree) = respelt()?;
                rewritten.objections = Objections::default();
                rewritten.objections.refuse(fault.span, fault.kind.to_string());
                Ok((rewritten, tree))
            })
        }
        Flavour::Rust => attempt(Rewritten { pattern: pattern.text.clone(), ..Default::default() }),
    }
    .map_err(|Fault { span, kind }| match kind {
        ast::ErrorKind::NestLimitExceeded(_) => too_deep(span).into(),
        kind => Finding::syntax(span, format!("this pattern is faulty: {kind}")).into(),
    })
}

struct Fault {
    span: Span,
    kind: ast::ErrorKind,
}

fn parse_rewritten(pattern: &Pattern, rewritten: Rewritten) -> Result<(Rewritten, Ast), Fault> {
    let mut parser = ast::parse::ParserBuilder::new()
        .nest_limit(NESTING as u32)
        .ignore_whitespace(pattern.flavour == Flavour::Rust && pattern.flags.contains('x'))
        .build();
    let tree = parser.parse(&rewritten.pattern.text).map_err(|error| {
        let (start, end) = (error.span().start.offset, error.span().end.offset);
        let span = rewritten.pattern.origin(start, end.max(start + 1)).unwrap_or(pattern.span);
        Fault { span, kind: error.kind().clone() }
    })?;
    Ok((rewritten, tree))
}
