//! Turns a regular expression into grammar nodes, for Lark and tree-sitter.
//!
//! The walk is over the syntax tree of regex-syntax, since its simplified form has no spans and
//! loses repetitions that the lints are about.

pub(super) mod escape;
mod rewrite;
#[cfg(test)]
mod tests;

use regex_syntax::ast::{self, Ast, Flag, RepetitionKind, RepetitionRange};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{Class, HirKind};
use rustc_hash::FxHashMap;

use self::rewrite::{Construct, Rewritten};
use crate::base::limits::{NESTING, PATTERN_BYTES};
use crate::model::Look;
use crate::model::{CharSet, Expr, ExprId, Grammar, GrammarBuilder, SymbolId};
use crate::read::{Reading, syntax};
use crate::source::Span;
use crate::source::finding::Finding;

/// Text without the escapes of its file, which remembers where each byte was written.
#[derive(Default)]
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
    dot_matches_newline: bool,
}

/// Reads the patterns of one grammar.
#[derive(Default)]
pub(in crate::read) struct Patterns {
    /// The symbol of each class so far, by its text. `\w` alone has hundreds of ranges.
    classes: FxHashMap<(Flags, String), SymbolId>,
}

impl Patterns {
    /// The body of a lexical rule. A faulty pattern is reported, and read as one character.
    pub(in crate::read) fn read(
        &mut self,
        pattern: &Pattern,
        builder: &mut GrammarBuilder,
        reading: &mut Reading,
    ) -> ExprId {
        let (rewritten, tree) = match parse(pattern) {
            Ok(parsed) => parsed,
            Err(finding) => {
                reading.report(*finding);
                return builder.class(CharSet::any(), pattern.span);
            }
        };
        for &(span, text) in &rewritten.assumptions {
            reading.assume(span, text);
        }
        let flags = Flags {
            ignore_case: pattern.flags.contains('i'),
            dot_matches_newline: pattern.flags.contains('s'),
        };
        let mut walk = Walk {
            rewritten: &rewritten,
            whole: pattern.span,
            builder,
            reading,
            classes: &mut self.classes,
            flags,
            groups: FxHashMap::default(),
            widths: FxHashMap::default(),
        };
        walk.node(&tree)
    }
}

fn parse(pattern: &Pattern) -> Result<(Rewritten, Ast), Box<Finding>> {
    if pattern.text.text.len() > PATTERN_BYTES {
        let message = format!("this pattern is past the limit of {} MiB", PATTERN_BYTES >> 20);
        return Err(Finding::limit(pattern.span, message).into());
    }
    let attempt = |rewritten: Rewritten| {
        let mut parser = ast::parse::ParserBuilder::new().nest_limit(NESTING as u32).build();
        let error = match parser.parse(&rewritten.pattern.text) {
            Ok(tree) => return Ok((rewritten, tree)),
            Err(error) => error,
        };
        let (start, end) = (error.span().start.offset, error.span().end.offset);
        let span = rewritten.pattern.origin(start, end.max(start + 1)).unwrap_or(pattern.span);
        Err(Box::new(match error.kind() {
            ast::ErrorKind::NestLimitExceeded(_) => syntax::too_deep(span),
            kind => Finding::syntax(span, format!("this pattern is faulty: {kind}")),
        }))
    };
    if pattern.flavour == Flavour::TreeSitter
        && let Ok(parsed) = attempt(rewrite::with_ascii_classes(pattern.text))
    {
        return Ok(parsed);
    }
    attempt(rewrite::for_regex_syntax(pattern))
}

/// The fewest and the most characters that something matches.
type Width = (u64, Option<u64>);

struct Walk<'a> {
    rewritten: &'a Rewritten,
    whole: Span,
    builder: &'a mut GrammarBuilder,
    reading: &'a mut Reading,
    classes: &'a mut FxHashMap<(Flags, String), SymbolId>,
    flags: Flags,
    /// The width of each finished group that a back-reference names.
    groups: FxHashMap<u32, Width>,
    /// The same by their bodies, so that nested groups are measured once.
    widths: FxHashMap<ExprId, Width>,
}

impl Walk<'_> {
    fn node(&mut self, tree: &Ast) -> ExprId {
        let (start, end) = (tree.span().start.offset, tree.span().end.offset);
        let span = self.rewritten.pattern.origin(start, end).unwrap_or(self.whole);
        match tree {
            Ast::Empty(_) => self.builder.empty(span),
            Ast::Flags(setting) => {
                self.set(&setting.flags);
                self.builder.empty(span)
            }
            Ast::Assertion(_) => {
                self.reading.assume(span, "anchors and word boundaries are read as always true");
                self.builder.empty(span)
            }
            Ast::Literal(literal) if !self.flags.ignore_case => {
                let symbol = self.builder.literal(literal.c.encode_utf8(&mut [0; 4]));
                self.builder.symbol(symbol, span)
            }
            Ast::Literal(_)
            | Ast::Dot(_)
            | Ast::ClassUnicode(_)
            | Ast::ClassPerl(_)
            | Ast::ClassBracketed(_) => self.class(tree, start..end, span),
            Ast::Concat(concat) => {
                let parts: Vec<_> = concat.asts.iter().map(|part| self.node(part)).collect();
                self.builder.sequence(&parts, span)
            }
            Ast::Alternation(choice) => {
                let parts: Vec<_> = choice.asts.iter().map(|part| self.node(part)).collect();
                self.builder.choice(&parts, span)
            }
            Ast::Repetition(repetition) => {
                if !repetition.greedy {
                    let text = "a lazy repetition is read as if it could stop anywhere";
                    self.reading.assume(span, text);
                }
                let body = self.node(&repetition.ast);
                let (min, max) = bounds(&repetition.op.kind);
                self.builder.repeat(body, min.into(), max.map(u64::from), span)
            }
            Ast::Group(group) => self.group(group, span),
        }
    }

    fn set(&mut self, flags: &ast::Flags) {
        let Flags { ignore_case, dot_matches_newline } = &mut self.flags;
        *ignore_case = flags.flag_state(Flag::CaseInsensitive).unwrap_or(*ignore_case);
        *dot_matches_newline =
            flags.flag_state(Flag::DotMatchesNewLine).unwrap_or(*dot_matches_newline);
    }

    fn group(&mut self, group: &ast::Group, span: Span) -> ExprId {
        let outer = self.flags;
        if let Some(flags) = group.flags() {
            self.set(flags);
        }
        let body = self.node(&group.ast);
        self.flags = outer;
        if let Some(index) = group.capture_index()
            && self.rewritten.recalled.contains(&index)
        {
            let width = width(self.builder.so_far(), body, &self.widths);
            self.groups.insert(index, width);
            self.widths.insert(body, width);
        }
        match self.rewritten.constructs.get(&group.span.start.offset) {
            None => body,
            Some(Construct::LookAround) => self.builder.lookaround(body, Look::Ahead, span),
            Some(Construct::Conditional) if matches!(*group.ast, Ast::Alternation(_)) => body,
            Some(Construct::Conditional) => self.builder.repeat(body, 0, Some(1), span),
            Some(Construct::BackReference(index)) => {
                let (min, max) = self.groups.get(index).copied().unwrap_or((0, None));
                let any = self.builder.class(CharSet::any(), span);
                self.builder.repeat(any, min, max, span)
            }
        }
    }

    fn class(&mut self, tree: &Ast, range: std::ops::Range<usize>, span: Span) -> ExprId {
        let key = (self.flags, self.rewritten.pattern.text[range].to_owned());
        if let Some(&symbol) = self.classes.get(&key) {
            return self.builder.symbol(symbol, span);
        }
        let set = members(tree, self.flags).unwrap_or_else(|| {
            let text = "a class with an unknown property or escape is read as any character";
            self.reading.assume(span, text);
            CharSet::any()
        });
        let node = self.builder.class(set, span);
        if let Expr::Symbol(symbol) = self.builder.so_far().expr(node) {
            self.classes.insert(key, symbol);
        }
        node
    }
}

fn bounds(kind: &RepetitionKind) -> (u32, Option<u32>) {
    match *kind {
        RepetitionKind::ZeroOrOne => (0, Some(1)),
        RepetitionKind::ZeroOrMore => (0, None),
        RepetitionKind::OneOrMore => (1, None),
        RepetitionKind::Range(RepetitionRange::Exactly(count)) => (count, Some(count)),
        RepetitionKind::Range(RepetitionRange::AtLeast(min)) => (min, None),
        RepetitionKind::Range(RepetitionRange::Bounded(min, max)) => (min, Some(max)),
    }
}

/// The characters that a class or a literal matches.
fn members(tree: &Ast, flags: Flags) -> Option<CharSet> {
    let mut translator = TranslatorBuilder::new()
        .case_insensitive(flags.ignore_case)
        .dot_matches_new_line(flags.dot_matches_newline)
        .build();
    // The pattern's text serves only to be copied into an error.
    let ranges: Vec<(u32, u32)> = match translator.translate("", tree).ok()?.kind() {
        HirKind::Class(Class::Unicode(class)) => {
            class.iter().map(|range| (range.start().into(), range.end().into())).collect()
        }
        // This is how regex-syntax spells a class with no members.
        HirKind::Class(Class::Bytes(_)) => Vec::new(),
        HirKind::Literal(only) => {
            str::from_utf8(&only.0).ok()?.chars().map(|only| (only.into(), only.into())).collect()
        }
        _ => return None,
    };
    Some(CharSet::new(ranges))
}

/// A maximum that overflows counts as none.
fn width(grammar: &Grammar, expr: ExprId, known: &FxHashMap<ExprId, Width>) -> Width {
    if let Some(&width) = known.get(&expr) {
        return width;
    }
    let widths = grammar.children(expr).iter().map(|&child| width(grammar, child, known));
    match grammar.expr(expr) {
        Expr::Symbol(_) => (1, Some(1)),
        Expr::Except { body, .. } => width(grammar, body, known),
        Expr::Lookaround(..) | Expr::ZeroWidth(_) | Expr::Mention(_) => (0, Some(0)),
        Expr::Sequence(_) => widths.fold((0, Some(0)), in_sequence),
        Expr::Choice(_) => widths.reduce(in_choice).unwrap_or((0, Some(0))),
        Expr::Repeat(repeat) => {
            let (low, high) = width(grammar, repeat.body, known);
            let max = repeat.max.zip(high).and_then(|(count, high)| count.checked_mul(high));
            (repeat.min.saturating_mul(low), max)
        }
    }
}

fn in_sequence((min, max): Width, (low, high): Width) -> Width {
    (min.saturating_add(low), max.zip(high).and_then(|(max, high)| max.checked_add(high)))
}

fn in_choice((min, max): Width, (low, high): Width) -> Width {
    (min.min(low), max.zip(high).map(|(max, high)| max.max(high)))
}
