//! Turns groups, options and repetitions into plain productions, which add no ambiguity of their own.
//!
//! `x*` is `R → ε | R x`. A count is never unrolled: it is put together from variables for 1, 2, 4…
//! copies.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Origin, ProductionMap, Shape, Terminal, library};
use crate::grammar::{Productions, Symbol, VariableId};
use crate::model::{
    Anchor, Authorship, CharSet, Expr, ExprId, Grammar, Mark, Marked, Repeat, StandIn, SymbolId,
    SymbolKind, ZeroWidth,
};
use crate::read::{Engine, Parsing};
use crate::source::Span;

/// What the terminals are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Alphabet {
    Characters,
    Tokens,
}

impl Alphabet {
    /// What the engine's parser reads.
    pub(crate) fn of(engine: &Engine) -> Self {
        match engine.parsing {
            Parsing::Characters | Parsing::Peg => Self::Characters,
            _ => Self::Tokens,
        }
    }
}

/// How to take a condition that cannot be run. What matches when all fail surely does, and what
/// does not when all hold surely does not.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Predicates {
    Hold,
    Fail,
    /// As a terminal that is unknown.
    Unknown,
}

/// The symbols of a production, each with the node that it comes from.
pub(super) type Body = Vec<(Symbol, ExprId)>;

/// A variable, by what it derives.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Job {
    Rule(SymbolId),
    /// The alternatives of a node, or else the node.
    Group(ExprId),
    /// The same or nothing.
    Option(ExprId),
    /// Any number of copies, and whether there must be one.
    Loop(ExprId, bool),
    /// Exactly two to the power of so many copies.
    Power(ExprId, u32),
    UpTo(ExprId, u64),
    /// A use of a token that may be left out.
    OptionalToken(ExprId, SymbolId),
    Except {
        body: ExprId,
        excluded: ExprId,
    },
    /// It derives nothing.
    Never,
}

impl Job {
    fn origin(self) -> Option<Origin> {
        match self {
            Self::Rule(symbol) => Some(Origin::Rule(symbol)),
            Self::Group(expr)
            | Self::Option(expr)
            | Self::Loop(expr, _)
            | Self::Power(expr, _)
            | Self::UpTo(expr, _)
            | Self::OptionalToken(expr, _)
            | Self::Except { body: expr, .. } => Some(Origin::Part(expr)),
            Self::Never => None,
        }
    }
}

pub(crate) struct Flattening<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) engine: &'a Engine,
    pub(super) alphabet: Alphabet,
    predicates: Predicates,
    keeps_names: bool,
    keeps_library: bool,
    is_top_down: bool,
    ranks_operators: bool,
    has_exceptions: bool,
    end_token: Option<SymbolId>,
    optional_tokens: FxHashSet<SymbolId>,
    pub(super) productions: Productions,
    pub(super) map: ProductionMap,
    variables: FxHashMap<Job, VariableId>,
    pending: Vec<(VariableId, Job)>,
}

impl<'a> Flattening<'a> {
    pub(crate) fn new(
        grammar: &'a Grammar,
        engine: &'a Engine,
        alphabet: Alphabet,
        predicates: Predicates,
    ) -> Self {
        Self {
            grammar,
            engine,
            alphabet,
            predicates,
            keeps_names: false,
            keeps_library: false,
            is_top_down: false,
            ranks_operators: engine.parsing == Parsing::Antlr,
            has_exceptions: grammar
                .exprs()
                .any(|expr| matches!(grammar.expr(expr), Expr::Except { .. })),
            end_token: grammar.end_token(),
            optional_tokens: FxHashSet::default(),
            productions: Productions::default(),
            map: ProductionMap::new(),
            variables: FxHashMap::default(),
            pending: Vec::new(),
        }
    }

    /// These tokens match the empty text, which the parser and not the lexer is to see to.
    pub(crate) fn with_optional_tokens(self, optional_tokens: FxHashSet<SymbolId>) -> Self {
        Self { optional_tokens, ..self }
    }

    /// Prose, and each name whose text is not known, is a token of its own. It is not
    /// [`Terminal::Unknown`], although it may match what another terminal does.
    pub(crate) fn keeping_names(self) -> Self {
        Self { keeps_names: true, ..self }
    }

    /// Whether a library's name for characters stays a rule, and is not spelt out where it is used.
    pub(crate) fn keeping_library(self, keeps_library: bool) -> Self {
        Self { keeps_library, ..self }
    }

    /// A rule of operators keeps its recursion, and with it the ambiguity that precedence settles.
    pub(crate) fn unranked(self) -> Self {
        Self { ranks_operators: false, ..self }
    }

    /// With the choices that a top-down parser has: a loop asks before each copy whether to go on,
    /// and left recursion stays as it is. Two optional copies of a count stand for any more.
    pub(super) fn top_down(self) -> Self {
        Self { is_top_down: true, ..self.unranked() }
    }

    /// These rules get productions even if no start leads to them.
    pub(crate) fn with_rules(mut self, symbols: impl IntoIterator<Item = SymbolId>) -> Self {
        symbols.into_iter().for_each(|symbol| _ = self.variable(Job::Rule(symbol)));
        self
    }

    /// The productions of all that the `starts` lead to, and a root that derives any of those.
    pub(crate) fn starting_at(
        mut self,
        starts: &[SymbolId],
    ) -> (Productions, VariableId, ProductionMap) {
        let root = self.productions.add_variable();
        for &start in starts {
            let start = self.variable(Job::Rule(start));
            self.add(root, vec![(start, ExprId::default())], Shape::Flat, None);
        }
        while let Some((variable, job)) = self.pending.pop() {
            self.define(variable, job);
        }
        (self.productions, root, self.map)
    }

    fn variable(&mut self, job: Job) -> Symbol {
        Symbol::Variable(*self.variables.entry(job).or_insert_with(|| {
            let variable = self.productions.add_variable();
            self.pending.push((variable, job));
            self.map.origins.extend(job.origin().map(|origin| (variable, origin)));
            variable
        }))
    }

    pub(super) fn add(
        &mut self,
        head: VariableId,
        body: Body,
        shape: Shape,
        alternative: Option<ExprId>,
    ) {
        self.productions.add(head, body.iter().map(|&(symbol, _)| symbol));
        self.map.uses.push(body.iter().map(|&(_, expr)| expr));
        self.map.shapes.push(shape);
        self.map.alternatives.push(alternative);
    }

    fn define(&mut self, head: VariableId, job: Job) {
        match job {
            Job::Rule(symbol) => self.define_rule(head, symbol),
            Job::Group(expr) => self.add_alternatives(head, expr, None, Shape::Flat),
            Job::Option(expr) => {
                self.add_alternatives(head, expr, None, Shape::Flat);
                self.add(head, Body::new(), Shape::Flat, None);
            }
            Job::Loop(expr, true) if self.is_top_down => {
                let body = [Job::Group(expr), Job::Loop(expr, false)];
                let body = body.map(|job| (self.variable(job), expr));
                self.add(head, body.into(), Shape::Flat, None);
            }
            Job::Loop(expr, _) | Job::UpTo(expr, _) if self.is_top_down => {
                let rest = if let Job::Loop(..) = job { job } else { Job::Option(expr) };
                let body = [Job::Group(expr), rest].map(|job| (self.variable(job), expr));
                self.add(head, body.into(), Shape::Flat, None);
                self.add(head, Body::new(), Shape::Flat, None);
            }
            Job::Loop(expr, needs_one) => {
                self.productions.loops.push(head);
                match needs_one {
                    true => self.add_alternatives(head, expr, None, Shape::Flat),
                    false => self.add(head, Body::new(), Shape::Flat, None),
                }
                self.add_alternatives(head, expr, Some(Symbol::Variable(head)), Shape::Flat);
            }
            Job::Power(expr, exponent) => {
                let half = (self.power(expr, exponent - 1), expr);
                self.add(head, vec![half, half], Shape::Flat, None);
            }
            Job::UpTo(expr, most) => {
                // Either the highest bit of `most` is set in the count, or the count is below it.
                let (exponent, bit) = (most.ilog2(), 1 << most.ilog2());
                let mut with_bit = vec![(self.power(expr, exponent), expr)];
                with_bit.extend(self.up_to(expr, most - bit));
                self.add(head, with_bit, Shape::Flat, None);
                let below = Body::from_iter(self.up_to(expr, bit - 1));
                self.add(head, below, Shape::Flat, None);
            }
            Job::OptionalToken(expr, symbol) => {
                let token = self.terminal(Terminal::Token(symbol), expr);
                self.add(head, vec![token], Shape::Flat, None);
                self.add(head, Body::new(), Shape::Flat, None);
            }
            Job::Except { body, excluded } => {
                self.add_alternatives(head, body, None, Shape::Flat);
                let root = self.productions.add_variable();
                self.add_alternatives(root, excluded, None, Shape::Flat);
                self.productions.exceptions.push((head, root));
                self.map.excluded.insert(head, excluded);
            }
            Job::Never => {}
        }
    }

    fn define_rule(&mut self, head: VariableId, symbol: SymbolId) {
        let grammar = self.grammar;
        for rule in grammar.rules_of(symbol).iter().map(|&rule| &grammar.rules[rule]) {
            if self.ranks_operators && self.add_operators(head, rule) {
                continue;
            }
            let shape = if rule.authorship == Authorship::Written {
                Shape::Node(symbol)
            } else {
                Shape::Flat
            };
            self.add_alternatives(head, rule.body, None, shape);
        }
    }

    /// A production for each alternative of `expr`, after `first` if that is given.
    fn add_alternatives(
        &mut self,
        head: VariableId,
        expr: ExprId,
        first: Option<Symbol>,
        shape: Shape,
    ) {
        let grammar = self.grammar;
        let order = grammar.marks(expr).iter().find(|marked| marked.mark == Mark::Ordered);
        for (index, alternative) in grammar.alternatives(expr).enumerate() {
            let mut body = Body::from_iter(first.map(|first| (first, expr)));
            // That the earlier ones fail is a condition like any other.
            if let Some(order) = order.filter(|_| index > 0) {
                self.add_predicate(expr, order.span, &mut body);
            }
            self.spell(alternative, &mut body);
            self.add(head, body, shape, Some(alternative));
        }
    }

    /// Adds what `expr` is a sequence of. Sequences nest only within the limit on nesting.
    pub(super) fn spell(&mut self, expr: ExprId, body: &mut Body) {
        let grammar = self.grammar;
        if let Some(set) = grammar.exact_characters(expr) {
            return body.push(self.terminal(Terminal::Character(set.clone()), expr));
        }
        // In a pattern, the shape of these matches all that they do, and perhaps more.
        let is_loose = |marked: &&Marked| match marked.mark {
            Mark::Possessive | Mark::Committed => self.engine.parsing != Parsing::Peg,
            Mark::StandsFor(StandIn::BackReference(_)) => true,
            _ => false,
        };
        if let Some(loose) = grammar.marks(expr).iter().find(is_loose) {
            self.add_predicate(expr, loose.span, body);
        }
        match grammar.expr(expr) {
            Expr::Symbol(symbol) => self.spell_symbol(symbol, expr, body),
            Expr::Sequence(parts) => parts.iter().for_each(|&part| self.spell(part, body)),
            Expr::Choice(_) => body.push((self.variable(Job::Group(expr)), expr)),
            Expr::Repeat(repeat) => {
                // Where a lexer stops a lazy repetition is a condition that no production states.
                for lazy in grammar.marks(expr).iter().filter(|marked| marked.mark == Mark::Lazy) {
                    self.add_predicate(expr, lazy.span, body);
                }
                self.spell_repeat(repeat, body);
            }
            Expr::Except { body: own, excluded } => {
                body.push((self.variable(Job::Except { body: own, excluded }), expr));
            }
            Expr::ZeroWidth(ZeroWidth::Anchor(Anchor::End)) => {
                body.push(self.terminal(Terminal::End, expr))
            }
            Expr::ZeroWidth(ZeroWidth::Predicate) => {
                self.add_predicate(expr, grammar.span(expr), body)
            }
            Expr::Lookaround(..) | Expr::ZeroWidth(ZeroWidth::Anchor(_) | ZeroWidth::Drop) => {
                body.push(self.terminal(Terminal::Unknown, expr));
            }
            Expr::ZeroWidth(
                ZeroWidth::Action | ZeroWidth::MidRuleAction | ZeroWidth::Annotation,
            )
            | Expr::Mention(_) => {}
        }
    }

    fn add_predicate(&mut self, expr: ExprId, span: Span, body: &mut Body) {
        // Under an exception, taking a condition to hold would match less and not more.
        if self.has_exceptions || self.predicates == Predicates::Unknown {
            return body.push(self.terminal(Terminal::Unknown, expr));
        }
        self.map.first_predicate.get_or_insert(span);
        if self.predicates == Predicates::Fail {
            body.push((self.variable(Job::Never), expr));
        }
    }

    fn spell_symbol(&mut self, symbol: SymbolId, expr: ExprId, body: &mut Body) {
        let grammar = self.grammar;
        let stand_in = grammar.marks(expr).iter().find_map(|marked| match &marked.mark {
            Mark::StandsFor(stand_in) => Some(stand_in),
            _ => None,
        });
        let terminal = match (stand_in, grammar.kind(symbol), self.alphabet) {
            (Some(StandIn::AnyToken(excluded)), ..) => Terminal::AnyTokenBut(
                excluded.iter().filter_map(|named| grammar.token_named(named)).collect(),
            ),
            (Some(_), ..) => Terminal::Unknown,
            _ if grammar.marks(expr).iter().any(|marked| marked.mark == Mark::Inexact) => {
                Terminal::Unknown
            }
            _ if self.optional_tokens.contains(&symbol) => {
                return body.push((self.variable(Job::OptionalToken(expr, symbol)), expr));
            }
            (_, SymbolKind::Variable, _) | (_, SymbolKind::Lexical, Alphabet::Characters) => {
                if self.alphabet == Alphabet::Characters
                    && !self.keeps_library
                    && let Some(sets) = library::spelt_out(grammar, symbol)
                {
                    let terminals = sets.into_iter().map(Terminal::Character);
                    return body.extend(terminals.map(|own| self.terminal(own, expr)));
                }
                return body.push((self.variable(Job::Rule(symbol)), expr));
            }
            (_, SymbolKind::Undefined, _) if self.engine.undefined_derives_nothing => {
                return body.push((self.variable(Job::Never), expr));
            }
            (_, SymbolKind::Undefined | SymbolKind::Opaque, _)
            | (_, SymbolKind::Token, Alphabet::Characters) => match self.keeps_names {
                true => Terminal::Token(symbol),
                false => Terminal::Unknown,
            },
            (_, SymbolKind::Literal, Alphabet::Characters) => {
                let characters = grammar.name(symbol).chars().map(CharSet::of);
                return body
                    .extend(characters.map(|set| self.terminal(Terminal::Character(set), expr)));
            }
            (_, SymbolKind::Class, Alphabet::Characters) => {
                Terminal::Character(grammar.class(symbol).cloned().unwrap_or_default())
            }
            (_, _, Alphabet::Tokens) if Some(symbol) == self.end_token => Terminal::End,
            (_, _, Alphabet::Tokens) => Terminal::Token(symbol),
        };
        body.push(self.terminal(terminal, expr));
    }

    fn terminal(&mut self, terminal: Terminal, expr: ExprId) -> (Symbol, ExprId) {
        (Symbol::Terminal(self.map.terminal(terminal)), expr)
    }

    fn spell_repeat(&mut self, Repeat { body: expr, min, max }: Repeat, body: &mut Body) {
        let needs_one = max.is_none() && min > 0;
        let copies = min - u64::from(needs_one);
        for exponent in (0..u64::BITS).filter(|exponent| copies >> exponent & 1 == 1) {
            body.push((self.power(expr, exponent), expr));
        }
        match max {
            None => body.push((self.variable(Job::Loop(expr, needs_one)), expr)),
            Some(max) => body.extend(self.up_to(expr, max - min)),
        }
    }

    fn power(&mut self, expr: ExprId, exponent: u32) -> Symbol {
        self.variable(if exponent == 0 { Job::Group(expr) } else { Job::Power(expr, exponent) })
    }

    fn up_to(&mut self, expr: ExprId, most: u64) -> Option<(Symbol, ExprId)> {
        let job = if most == 1 { Job::Option(expr) } else { Job::UpTo(expr, most) };
        (most > 0).then(|| (self.variable(job), expr))
    }
}
