//! From the syntax tree of a pattern to grammar nodes.

use std::ops::Range;

use regex_syntax::ast::{self, AssertionKind, Ast, RepetitionKind, RepetitionRange};
use rustc_hash::FxHashMap;

use super::members::members;
use super::objections::Objections;
use super::rewrite::{Meaning, Rewritten};
use super::width::{Width, width};
use super::{Flags, Flavour, Pattern, Patterns};
use crate::model::{Anchor, CharSet, Expr, ExprId, GrammarBuilder, Look, Mark, StandIn, ZeroWidth};
use crate::read::Reading;
use crate::source::Span;

pub(super) struct Walk<'a> {
    pub(super) pattern: &'a Pattern<'a>,
    pub(super) rewritten: &'a Rewritten,
    pub(super) builder: &'a mut GrammarBuilder,
    pub(super) reading: &'a mut Reading,
    pub(super) shared: &'a mut Patterns,
    pub(super) objections: Objections,
    pub(super) flags: Flags,
    /// The width of each finished group that a back-reference names.
    pub(super) groups: FxHashMap<u32, Width>,
    /// The same by their bodies, so that nested groups are measured once.
    pub(super) widths: FxHashMap<ExprId, Width>,
}

fn offsets(span: &ast::Span) -> Range<usize> {
    span.start.offset..span.end.offset
}

impl Walk<'_> {
    fn origin(&self, span: &ast::Span) -> Span {
        let Range { start, end } = offsets(span);
        self.rewritten.pattern.origin(start, end).unwrap_or(self.pattern.span)
    }

    fn meaning(&self, span: &ast::Span) -> Option<Meaning> {
        self.rewritten.meanings.get(&span.start.offset).copied()
    }

    pub(super) fn node(&mut self, tree: &Ast) -> ExprId {
        let span = self.origin(tree.span());
        match tree {
            Ast::Empty(_) => self.builder.empty(span),
            Ast::Flags(setting) => {
                self.flags.set(&setting.flags);
                self.builder.empty(span)
            }
            Ast::Assertion(assertion) => self.assertion(&assertion.kind, span),
            Ast::Literal(literal) if !self.flags.ignore_case => {
                let symbol = self.builder.literal(literal.c.encode_utf8(&mut [0; 4]));
                self.builder.symbol(symbol, span)
            }
            Ast::Literal(_)
            | Ast::Dot(_)
            | Ast::ClassUnicode(_)
            | Ast::ClassPerl(_)
            | Ast::ClassBracketed(_) => self.class(tree, span),
            Ast::Concat(concat) => {
                let parts: Vec<_> = concat.asts.iter().map(|part| self.node(part)).collect();
                self.builder.sequence(&parts, span)
            }
            Ast::Alternation(choice) => {
                let parts: Vec<_> = choice.asts.iter().map(|part| self.node(part)).collect();
                self.builder.choice(&parts, span)
            }
            Ast::Repetition(repetition) => self.repetition(repetition, span),
            Ast::Group(group) => self.group(group, span),
        }
    }

    fn assertion(&mut self, kind: &AssertionKind, span: Span) -> ExprId {
        use AssertionKind::*;
        if self.pattern.flavour == Flavour::TreeSitter {
            self.objections.refuse(span, "tree-sitter has no anchors or word boundaries");
        }
        let anchor = match kind {
            StartLine if self.flags.multi_line => Anchor::LineStart,
            EndLine if self.flags.multi_line => Anchor::LineEnd,
            EndLine if self.pattern.flavour == Flavour::Python => Anchor::LastLineEnd,
            StartLine | StartText => Anchor::Start,
            EndLine | EndText => Anchor::End,
            WordBoundary => Anchor::WordBoundary,
            NotWordBoundary => Anchor::NoWordBoundary,
            WordBoundaryStart | WordBoundaryStartAngle => Anchor::WordStart,
            WordBoundaryEnd | WordBoundaryEndAngle => Anchor::WordEnd,
            WordBoundaryStartHalf | WordBoundaryEndHalf => {
                return self.builder.zero_width(ZeroWidth::Predicate, span);
            }
        };
        self.builder.zero_width(ZeroWidth::Anchor(anchor), span)
    }

    fn repetition(&mut self, repetition: &ast::Repetition, span: Span) -> ExprId {
        let body = self.node(&repetition.ast);
        let (min, max) = bounds(&repetition.op.kind);
        let node = self.builder.repeat(body, min.into(), max.map(u64::from), span);
        let operator = self.origin(&repetition.op.span);
        if self.meaning(&repetition.op.span) == Some(Meaning::Possessive) {
            self.builder.mark(node, Mark::Possessive, operator);
        } else if repetition.greedy == self.flags.swap_greed {
            self.builder.mark(node, Mark::Lazy, operator);
        }
        node
    }

    fn group(&mut self, group: &ast::Group, span: Span) -> ExprId {
        let outer = self.flags;
        if let Some(flags) = group.flags() {
            self.flags.set(flags);
        }
        let body = self.node(&group.ast);
        self.flags = outer;
        if let Some(index) = group.capture_index()
            && self.rewritten.recalled.contains(&index)
        {
            let width = width(self.builder.so_far(), body, &self.widths);
            self.groups.insert(index, width);
            self.widths.insert(body, width);
            self.builder.mark(body, Mark::Capture(index), span);
        }
        match self.meaning(&group.span) {
            None => body,
            Some(Meaning::Possessive) => {
                self.builder.mark(body, Mark::Committed, span);
                body
            }
            Some(Meaning::Lookaround(look)) => self.lookaround(body, look, span),
            Some(Meaning::Conditional) => {
                let Ast::Alternation(branches) = &*group.ast else {
                    return self.builder.repeat(body, 0, Some(1), span);
                };
                if branches.asts.len() > 2 {
                    self.objections.refuse(span, "a conditional has at most two branches");
                }
                body
            }
            Some(Meaning::BackReference(index)) => {
                let (min, max) = self.groups.get(&index).copied().unwrap_or_else(|| {
                    self.objections.refuse(span, "this refers to no group that ends before it");
                    (0, None)
                });
                let any = self.builder.class(CharSet::any(), span);
                let text = self.builder.repeat(any, min, max, span);
                self.builder.mark(text, Mark::StandsFor(StandIn::BackReference(index)), span);
                text
            }
        }
    }

    fn lookaround(&mut self, body: ExprId, look: Look, span: Span) -> ExprId {
        if matches!(look, Look::Behind | Look::NotBehind) {
            let (min, max) = width(self.builder.so_far(), body, &self.widths);
            if max != Some(min) {
                self.objections.refuse(span, "a look-behind must have one fixed length");
            }
        }
        self.builder.lookaround(body, look, span)
    }

    fn class(&mut self, tree: &Ast, span: Span) -> ExprId {
        let key = (self.flags, self.rewritten.pattern.text[offsets(tree.span())].to_owned());
        if let Some(&symbol) = self.shared.classes.get(&key) {
            return self.builder.symbol(symbol, span);
        }
        let Some(set) = members(tree, self.flags) else {
            // Python's `regex` has properties that regex-syntax lacks.
            if self.pattern.flavour != Flavour::Python {
                self.objections.refuse(span, "this names no Unicode property");
            }
            let text = "a class with an unknown property or escape is read as any character";
            self.reading.assume(span, text);
            return self.builder.class(CharSet::any(), span);
        };
        let node = self.builder.class(set, span);
        if let Expr::Symbol(symbol) = self.builder.so_far().expr(node) {
            self.shared.classes.insert(key, symbol);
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
