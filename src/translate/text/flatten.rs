//! Turns groups, options and repetitions into plain productions, which add no ambiguity of their own.
//!
//! `x*` is `R → ε | R x`. A count is never unrolled: it is put together from variables for 1, 2, 4…
//! copies.

mod spell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Origin, ProductionMap, Shape, Terminal};
use crate::grammar::{Productions, Symbol, VariableId};
use crate::model::{Authorship, Expr, ExprId, Grammar, Mark, SymbolId, SymbolKind};
use crate::read::{Engine, Parsing};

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

/// Whether the question is about the characters of a token.
pub(crate) fn starts_in_lexer(grammar: &Grammar, starts: &[SymbolId]) -> bool {
    starts.iter().any(|&own| grammar.kind(own) == SymbolKind::Lexical)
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

    fn terminal(&mut self, terminal: Terminal, expr: ExprId) -> (Symbol, ExprId) {
        (Symbol::Terminal(self.map.terminal(terminal)), expr)
    }

    fn power(&mut self, expr: ExprId, exponent: u32) -> Symbol {
        self.variable(if exponent == 0 { Job::Group(expr) } else { Job::Power(expr, exponent) })
    }

    fn up_to(&mut self, expr: ExprId, most: u64) -> Option<(Symbol, ExprId)> {
        let job = if most == 1 { Job::Option(expr) } else { Job::UpTo(expr, most) };
        (most > 0).then(|| (self.variable(job), expr))
    }
}
