//! All that an engine is told by a part of a grammar, as a text that is the same wherever that is.

use std::collections::VecDeque;
use std::fmt::{Debug, Write};

use rustc_hash::FxHashMap;

use super::Half;
use crate::model::{
    Command, Declarations, Expr, ExprId, Layer, Mark, Marked, Named, Precedence, Rule, StandIn,
    SymbolId, SymbolKind, ZeroWidth,
};
use crate::read::Parsing;

/// Rules go by the order in which they are met, and their bodies come last.
pub(crate) struct Outline<'a> {
    half: &'a Half<'a>,
    text: String,
    numbers: FxHashMap<SymbolId, usize>,
    pending: VecDeque<SymbolId>,
    /// Rules go by their names instead, and are not followed.
    is_shallow: bool,
}

impl<'a> Outline<'a> {
    fn new(half: &'a Half<'a>) -> Self {
        let (text, numbers, pending) = Default::default();
        Self { half, text, numbers, pending, is_shallow: false }
    }

    /// Of a node alone, in which rules go by their names.
    pub(crate) fn shallow(half: &'a Half<'a>, expr: ExprId) -> String {
        let mut this = Self { is_shallow: true, ..Self::new(half) };
        this.expr(expr, Layer::Syntax);
        this.text
    }

    /// Of a node, and all that it leads to.
    pub(super) fn of_expr(half: &'a Half<'a>, expr: ExprId) -> String {
        let mut this = Self::new(half);
        this.expr(expr, Layer::Syntax);
        this.finish()
    }

    pub(super) fn of_symbol(half: &'a Half<'a>, symbol: SymbolId) -> String {
        let mut this = Self::new(half);
        this.symbol(symbol);
        this.finish()
    }

    /// Of what a lexer is told beside its tokens and what it skips.
    pub(super) fn of_lexing(half: &'a Half<'a>) -> String {
        let mut this = Self::new(half);
        this.lexing();
        this.finish()
    }

    /// Of the whole grammar but for the names of its rules. `None` if the model lacks a part of it.
    pub(crate) fn whole(half: &'a Half<'a>) -> Option<String> {
        let (mut this, grammar) = (Self::new(half), half.grammar);
        // Every field is named, since one that is left out gives a wrong yes.
        let Declarations {
            lost,
            skipped,
            implicit_whitespace,
            inlined,
            supertypes,
            literal_tokens,
            spellings,
            levels,
            orderings,
            conflicts,
            only_marked_precedence,
            tables,
            generalised,
            // In `lexing`.
            modes: _,
            switches: _,
            lexer_code: _,
            literal_tokens_ignore_case: _,
            end_token: _,
            externals: _,
            word: _,
            reserved: _,
            // In `expr`.
            pieces: _,
            pattern_lengths: _,
            brackets: _,
            // These have no say in what is accepted.
            channels: _,
            expected_shift_reduce: _,
            expected_reduce_reduce: _,
            heeds_expected_reduce_reduce: _,
            keeps_unreachable_states: _,
        } = &grammar.declarations;
        this.put((half.parsing, half.engine.undefined_derives_nothing));
        half.starts.iter().for_each(|&start| this.symbol(start));
        this.lexing();
        let lists = [skipped, implicit_whitespace, inlined, supertypes, literal_tokens];
        lists.into_iter().chain(conflicts).for_each(|list| this.names(list));
        this.put(Vec::from_iter(implicit_whitespace.iter().map(|own| &own.text)));
        for text in spellings.keys() {
            this.put(text);
            grammar.token_spelt(text).into_iter().for_each(|token| this.symbol(token));
        }
        for level in levels {
            this.put(level.associativity);
            this.names(&level.tokens);
        }
        for ordering in orderings {
            this.put(("ordering", ordering.len()));
            ordering.iter().for_each(|own| this.precedence(own));
        }
        this.put((only_marked_precedence, tables.map(|(own, _)| own), generalised.is_some()));
        if half.parsing == Parsing::Antlr || half.is_lexer_alone() {
            this.every_token();
        }
        this.follow();
        // Of two rules or tokens that would both do, the earlier may win. Lark also goes by names.
        for rule in grammar.rules.values() {
            if let Some(&number) = this.numbers.get(&rule.symbol) {
                let is_token = rule.layer == Layer::Token && half.parsing == Parsing::LarkLalr;
                this.put((number, is_token.then(|| grammar.name(rule.symbol))));
            }
        }
        lost.is_none().then_some(this.text)
    }

    fn lexing(&mut self) {
        let Half { grammar, sources, .. } = *self.half;
        let Declarations { modes, switches, lexer_code, externals, word, reserved, .. } =
            &grammar.declarations;
        self.put(Vec::from_iter(modes.values().iter().map(|mode| &mode.text)));
        self.put((switches, lexer_code.map(|span| sources.text(span))));
        self.put(grammar.declarations.literal_tokens_ignore_case);
        self.names(grammar.declarations.end_token.as_slice());
        self.names(externals);
        self.names(word.as_slice());
        for (name, words) in reserved {
            self.put(&name.text);
            self.names(words);
        }
    }

    /// Also those that no rule uses, and which of them each `type` command means.
    fn every_token(&mut self) {
        let grammar = self.half.grammar;
        let tokens = grammar.rules.values().iter().filter(|rule| rule.layer == Layer::Token);
        tokens.for_each(|rule| self.symbol(rule.symbol));
        for marked in grammar.exprs().flat_map(|own| grammar.marks(own)) {
            if let Mark::Command(Command::Type(named)) = &marked.mark {
                self.names(std::slice::from_ref(named));
            }
        }
    }

    fn put(&mut self, item: impl Debug) {
        write!(self.text, "{item:?} ").expect("a string takes any text");
    }

    fn names(&mut self, names: &[Named]) {
        self.put(names.len());
        for named in names {
            match self.half.grammar.resolve(named) {
                Some(symbol) => self.symbol(symbol),
                None => self.put((&named.text, named.is_literal)),
            }
        }
    }

    fn precedence(&mut self, precedence: &Precedence) {
        match precedence {
            Precedence::Of(named) => self.names(std::slice::from_ref(named)),
            Precedence::Number(_) | Precedence::Label(_) => self.put(precedence),
        }
    }

    fn symbol(&mut self, symbol: SymbolId) {
        let (grammar, next) = (self.half.grammar, self.numbers.len());
        let kind = grammar.kind(symbol);
        if let Some(set) = grammar.class(symbol) {
            self.put(set);
        } else if kind.has_rules() && !self.is_shallow {
            let number = *self.numbers.entry(symbol).or_insert(next);
            self.pending.extend((number == next).then_some(symbol));
            self.put((kind, number));
        } else {
            self.put((kind, grammar.name(symbol)));
        }
    }

    fn follow(&mut self) {
        let grammar = self.half.grammar;
        while let Some(symbol) = self.pending.pop_front() {
            self.put(grammar.rules_of(symbol).len());
            for &rule in grammar.rules_of(symbol) {
                let Rule { body, layer, authorship, extends, mode, priority, atomicity, .. } =
                    grammar.rules[rule];
                self.put((layer, authorship, extends, mode, priority, atomicity));
                self.put(grammar.rules[rule].presence);
                self.expr(body, layer);
            }
        }
    }

    fn finish(mut self) -> String {
        self.follow();
        self.text
    }

    fn expr(&mut self, root: ExprId, layer: Layer) {
        let Half { grammar, sources, parsing, .. } = *self.half;
        // An action in a token may change the token.
        let counts = |&part: &ExprId| {
            layer != Layer::Syntax
                || grammar.expr(part) != Expr::ZeroWidth(ZeroWidth::Action)
                || !grammar.marks(part).is_empty()
        };
        let mut pending = vec![root];
        while let Some(expr) = pending.pop() {
            let before = pending.len();
            let is_sequence = matches!(grammar.expr(expr), Expr::Sequence(_));
            let parts = grammar.children(expr).iter().rev();
            pending.extend(parts.filter(|part| !is_sequence || counts(part)));
            let (parts, source) = (pending.len() - before, || sources.text(grammar.span(expr)));
            grammar.marks(expr).iter().for_each(|marked| self.mark(marked, source()));
            if parsing == Parsing::LarkLalr && !self.is_shallow {
                grammar
                    .declarations
                    .brackets
                    .get(&expr)
                    .into_iter()
                    .for_each(|own| self.put(("brackets", own)));
            }
            if let Some(piece) = grammar.declarations.pieces.get(&expr) {
                self.put((piece, grammar.declarations.pattern_lengths.get(&expr)));
            }
            match grammar.expr(expr) {
                Expr::Symbol(own) if grammar.kind(own) == SymbolKind::Opaque => {
                    self.put(("opaque", words(source())));
                }
                Expr::Symbol(own) => self.symbol(own),
                Expr::Sequence(_) if parts == 1 && grammar.marks(expr).is_empty() => {}
                Expr::Sequence(_) => self.put(("sequence", parts)),
                Expr::Choice(_) => self.put(("choice", parts)),
                Expr::Repeat(repeat) => self.put(("repeat", repeat.min, repeat.max, parts)),
                Expr::Except { .. } => self.put("except"),
                Expr::Lookaround(_, look) => self.put(look),
                Expr::ZeroWidth(ZeroWidth::Action) if !counts(&expr) => self.put(("sequence", 0)),
                Expr::ZeroWidth(code @ (ZeroWidth::Predicate | ZeroWidth::Action)) => {
                    self.put((code, words(source())));
                }
                // The number that a rule is called with.
                Expr::ZeroWidth(ZeroWidth::Annotation) if parsing == Parsing::Llguidance => {
                    self.put(("argument", words(source())));
                }
                Expr::ZeroWidth(other) => self.put(other),
                Expr::Mention(_) => self.put("mention"),
            }
        }
    }

    fn mark(&mut self, Marked { mark, span, .. }: &Marked, source: &str) {
        match mark {
            Mark::Alias(_)
            | Mark::LiteralAlias(_)
            | Mark::Field(_)
            | Mark::ExpectedShiftReduce(_)
            | Mark::ExpectedReduceReduce(_) => {}
            Mark::Precedence(precedence) => {
                self.put("precedence");
                self.precedence(precedence);
            }
            Mark::Command(
                command @ (Command::Type(named)
                | Command::Channel(named)
                | Command::Mode(named)
                | Command::PushMode(named)),
            ) => self.put((std::mem::discriminant(command), &named.text)),
            Mark::StandsFor(StandIn::AnyToken(excluded)) => {
                self.put("any token but");
                self.names(excluded);
            }
            Mark::Inexact => self.put((mark, source, self.half.sources.text(*span))),
            _ => self.put(mark),
        }
    }
}

/// Source text, without its layout.
pub(super) fn words(source: &str) -> String {
    match source.contains(['"', '\'']) {
        true => source.into(),
        false => Vec::from_iter(source.split_whitespace()).join(" "),
    }
}
