//! The rules and alternatives that some texts never use.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::{Serialize, Serializer};

use super::tree::Tree;
use crate::base::graph::Sweep;
use crate::base::id::IdSet;
use crate::base::text::code;
use crate::model::{Authorship, Expr, ExprId, Grammar, Rule, SymbolId, SymbolKind};
use crate::source::Sources;
use crate::source::diagnostic::{Diagnostic, Location, Severity};
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

/// What the accepted texts use of the rules that the start leads to. It displays as a tally.
///
/// ```
/// # use cfpn::{Document, Format};
/// let grammar = Document::parse("S -> a S b | c | d T\nT -> e | f", Format::Cfg)?;
/// let coverage = grammar.parser()?.coverage(["a c b"]);
/// assert_eq!((coverage.used_rules(), coverage.rules()), (1, 2));
/// assert_eq!((coverage.used_alternatives(), coverage.alternatives()), (2, 5));
/// assert_eq!(coverage.unused()[1].subject(), Some("T"));
/// # Ok::<(), cfpn::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
#[schemars(description = "What the accepted texts use of the rules that the start leads to.")]
pub struct Coverage {
    rules: usize,
    used_rules: usize,
    /// Of rules and of groups. An optional part counts as one.
    alternatives: usize,
    used_alternatives: usize,
    /// Each unused rule, and each unused alternative that is not within something unused.
    #[serde(serialize_with = "gaps")]
    #[schemars(with = "Vec<Gap<'static>>")]
    unused: Vec<Diagnostic>,
}

#[derive(Serialize, JsonSchema)]
struct Gap<'a> {
    /// The rule that is unused, or that has the unused alternative.
    subject: Option<&'a str>,
    message: &'a str,
    #[serde(flatten)]
    location: Location,
}

fn gaps<S: Serializer>(all: &[Diagnostic], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(all.iter().map(|own| Gap {
        subject: own.subject(),
        message: own.message(),
        location: own.location(),
    }))
}

impl Coverage {
    /// How many of the author's rules the start leads to.
    pub fn rules(&self) -> usize {
        self.rules
    }

    /// How many of those are used.
    pub fn used_rules(&self) -> usize {
        self.used_rules
    }

    /// How many alternatives those rules and their groups have. An optional part counts as one.
    pub fn alternatives(&self) -> usize {
        self.alternatives
    }

    /// How many of those are used.
    pub fn used_alternatives(&self) -> usize {
        self.used_alternatives
    }

    /// Each unused rule, and each unused alternative that is not within something unused, in the
    /// order of the source.
    pub fn unused(&self) -> &[Diagnostic] {
        &self.unused
    }
}

/// The alternatives that some trees use.
pub(super) struct Usage<'a> {
    grammar: &'a Grammar,
    alternatives: IdSet<ExprId>,
}

impl<'a> Usage<'a> {
    pub(super) fn new(grammar: &'a Grammar) -> Self {
        Self { grammar, alternatives: IdSet::none(grammar.expr_count()) }
    }

    pub(super) fn add(&mut self, tree: &Tree) {
        for alternative in tree.alternatives.iter() {
            self.alternatives.insert(alternative);
        }
    }

    pub(super) fn coverage(&self, starts: &[SymbolId], sources: &Arc<Sources>) -> Coverage {
        let grammar = self.grammar;
        let mut survey = Survey {
            usage: self,
            sources,
            sweep: Sweep::new(grammar.symbol_count(), starts.iter().copied()),
            used_rules: IdSet::of(
                grammar.symbol_count(),
                grammar
                    .rules
                    .values()
                    .iter()
                    .filter(|rule| self.has(rule.body))
                    .map(|rule| rule.symbol),
            ),
            enters_lexer: starts.iter().any(|&start| grammar.kind(start) == SymbolKind::Lexical),
            coverage: Coverage::default(),
        };
        while let Some(symbol) = survey.sweep.next() {
            survey.rules_of(symbol);
        }
        survey.coverage.unused.sort_by_key(|own| own.finding.primary.span);
        survey.coverage
    }

    /// Whether a rule's body, an alternative or the body of a repetition is used.
    fn has(&self, expr: ExprId) -> bool {
        self.alternatives.contains(expr)
            || self.grammar.alternatives(expr).any(|own| self.alternatives.contains(own))
    }
}

/// A walk over all that a text can match, which what is only looked at or excluded is not.
struct Survey<'a> {
    usage: &'a Usage<'a>,
    sources: &'a Arc<Sources>,
    sweep: Sweep<SymbolId>,
    used_rules: IdSet<SymbolId>,
    enters_lexer: bool,
    coverage: Coverage,
}

impl Survey<'_> {
    fn rules_of(&mut self, symbol: SymbolId) {
        let grammar = self.usage.grammar;
        let rules = grammar.rules_of(symbol).iter().map(|&rule| &grammar.rules[rule]);
        let is_used = self.used_rules.contains(symbol);
        if let Some(first) = rules.clone().find(|rule| rule.authorship == Authorship::Written) {
            self.coverage.rules += 1;
            self.coverage.used_rules += usize::from(is_used);
            if !is_used {
                let message = format!("no input uses {}", code(grammar.name(symbol)));
                self.report(first, Finding::new(LintCode::COVERAGE, first.name_span, message));
            }
        }
        rules.for_each(|rule| self.body_of(rule, is_used));
    }

    fn body_of(&mut self, rule: &Rule, is_used: bool) {
        let grammar = self.usage.grammar;
        // Each with what it is called if a text can do without it, and whether its parent is used.
        let alternative = |is_used| move |expr| (expr, Some("alternative"), is_used);
        let mut pending = Vec::from_iter(grammar.alternatives(rule.body).map(alternative(is_used)));
        while let Some((expr, noun, mut is_used)) = pending.pop() {
            if let Some(noun) = noun.filter(|_| rule.authorship == Authorship::Written) {
                is_used = self.count(rule, expr, noun, is_used);
            }
            match grammar.expr(expr) {
                Expr::Symbol(symbol) if self.is_rule(symbol) => self.sweep.reach(symbol),
                Expr::Choice(parts) => {
                    pending.extend(parts.iter().copied().map(alternative(is_used)))
                }
                Expr::Sequence(parts) => {
                    pending.extend(parts.iter().map(|&part| (part, None, is_used)))
                }
                Expr::Repeat(repeat) if repeat.max != Some(0) => {
                    pending.push((
                        repeat.body,
                        (repeat.min == 0).then_some("optional part"),
                        is_used,
                    ));
                }
                Expr::Except { body, .. } => pending.push((body, None, is_used)),
                _ => {}
            }
        }
    }

    /// Whether something that a text can do without is used.
    fn count(&mut self, rule: &Rule, expr: ExprId, noun: &str, is_parent_used: bool) -> bool {
        let grammar = self.usage.grammar;
        let is_used = self.usage.has(expr);
        // A group is counted by its own alternatives.
        if !matches!(grammar.expr(expr), Expr::Choice(_)) {
            self.coverage.alternatives += 1;
            self.coverage.used_alternatives += usize::from(is_used);
        }
        let is_unused_rule = matches!(grammar.expr(expr), Expr::Symbol(symbol)
            if self.is_written(symbol) && !self.used_rules.contains(symbol));
        if is_parent_used && !is_used && !is_unused_rule {
            let message =
                format!("no input uses this {noun} of {}", code(grammar.name(rule.symbol)));
            self.report(rule, Finding::new(LintCode::COVERAGE, grammar.span(expr), message));
        }
        is_used
    }

    /// A token is none.
    fn is_rule(&self, symbol: SymbolId) -> bool {
        let kind = self.usage.grammar.kind(symbol);
        kind == SymbolKind::Variable || kind == SymbolKind::Lexical && self.enters_lexer
    }

    fn is_written(&self, symbol: SymbolId) -> bool {
        let grammar = self.usage.grammar;
        let last = grammar.rules_of(symbol).last().filter(|_| self.is_rule(symbol));
        last.is_some_and(|&rule| grammar.rules[rule].authorship == Authorship::Written)
    }

    fn report(&mut self, rule: &Rule, finding: Finding) {
        let finding = finding.subject(self.usage.grammar.name(rule.symbol));
        let sources = self.sources.clone();
        self.coverage.unused.push(Diagnostic { finding, severity: Severity::Warning, sources });
    }
}
