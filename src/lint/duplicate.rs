//! A second rule for one name, and an alternative that is written twice.

use std::hash::{BuildHasher, Hash};

use super::facts::Facts;
use super::{Lint, Subject};
use crate::base::id::{IdSet, IdVec};
use crate::base::text::code;
use crate::model::{
    Authorship, Expr, ExprId, Grammar, Mark, Model, Processes, Rule, SymbolId, Term, ZeroWidth,
};
use crate::source::diagnostic::Severity;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;
use crate::source::{Sources, Span};
use crate::translate::grammar::place_of;

pub(super) const LINT: Lint = Lint {
    code: LintCode::DUPLICATE,
    page: include_str!("../../docs/lints/duplicate.md"),
    default: Some(Severity::Warning),
    check: Some(check),
};

/// A repeat this many alternatives on is a long list that overlaps itself, and rarely a slip for
/// something else.
const FAR_APART: usize = 9;

fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    if let Some(facts) = subject.grammar() {
        in_grammar(facts, &subject.input.sources, findings);
    } else if let Model::Processes(model) = &subject.input.model {
        in_processes(subject, model, findings);
    }
}

fn redefined(name: &str, span: Span, earlier: Span) -> Finding {
    Finding::new(LINT.code, span, format!("{} is defined twice", code(name)))
        .subject(name)
        .related(earlier, "first defined here")
}

fn repeated(name: &str, span: Span, earlier: Span) -> Finding {
    let finding =
        Finding::new(LINT.code, span, format!("{} has this alternative twice", code(name)))
            .subject(name);
    finding.label("this adds nothing").related(earlier, "first written here")
}

/// Calls `report` with each of the hashed `items` that is `alike` to an earlier one, and with that one.
fn find_repeats<T: Copy + Ord>(
    mut items: Vec<(u32, T)>,
    alike: impl Fn(T, T) -> bool,
    mut report: impl FnMut(T, T),
) {
    items.sort_unstable();
    for same_hash in items.chunk_by(|one, other| one.0 == other.0) {
        let (_, first) = same_hash[0];
        for &(_, later) in same_hash[1..].iter().filter(|(_, later)| alike(first, *later)) {
            report(later, first);
        }
    }
}

fn hash(value: impl Hash) -> u32 {
    (rustc_hash::FxBuildHasher.hash_one(value) >> 16) as u32
}

fn in_grammar(facts: &Facts<'_>, sources: &Sources, findings: &mut Vec<Finding>) {
    let grammar = facts.grammar;
    let engine = facts.map.engine;
    let digests = (!engine.commutative).then(|| Digests::new(grammar));
    for symbol in grammar.symbols() {
        let rules = grammar.rules_of(symbol).iter().map(|&rule| &grammar.rules[rule]);
        let rules = rules.filter(|rule| rule.authorship != Authorship::Library);
        let mut definitions = rules.clone().filter(|rule| !rule.extends).peekable();
        if let Some(first) = definitions.next()
            && definitions.peek().is_some()
        {
            findings.extend(definitions.map(|rule| second_rule(facts, sources, rule, first)));
            continue;
        }
        let name = grammar.name(symbol);
        match &digests {
            Some(digests) => digests.find_repeats(name, rules.map(|rule| rule.body), findings),
            None => in_any_order(facts, symbol, |later, first| {
                findings.push(repeated(name, later, first));
            }),
        }
    }
}

fn second_rule(facts: &Facts<'_>, sources: &Sources, rule: &Rule, first: &Rule) -> Finding {
    let engine = facts.map.engine;
    let mut finding = redefined(facts.grammar.name(rule.symbol), rule.name_span, first.name_span);
    let [later, earlier] = [rule, first].map(|rule| sources.text(rule.name_span));
    if engine.ignores_case && later != earlier {
        finding.message =
            format!("{} and {} are one rule, since names ignore case", code(later), code(earlier));
        finding.misnomer().help("give one of them another name")
    } else if engine.refuses_redefinition {
        finding.fatal(true).note(format!("{} refuses this", engine.name))
    } else {
        finding.note("both are read, as alternatives")
    }
}

/// In a commutative grammar, alternatives are alike if their transitions are.
fn in_any_order(facts: &Facts<'_>, symbol: SymbolId, mut report: impl FnMut(Span, Span)) {
    let net = facts.net;
    let steps = net.consumers(place_of(symbol)).iter();
    find_repeats(
        steps.map(|&step| (hash(net.outputs(step)), step)).collect(),
        |one, other| net.outputs(one) == net.outputs(other),
        |later, first| report(facts.step_span(later), facts.step_span(first)),
    );
}

/// What tells an expression from others, its parts aside.
fn head(grammar: &Grammar, expr: ExprId) -> Option<(u8, Option<SymbolId>, u64, Option<u64>)> {
    match grammar.expr(expr) {
        Expr::Symbol(symbol) => Some((0, Some(symbol), 0, None)),
        Expr::Sequence(parts) => Some((1, None, parts.len() as u64, None)),
        Expr::ZeroWidth(ZeroWidth::Action) => Some((1, None, 0, None)),
        Expr::Choice(parts) => Some((2, None, parts.len() as u64, None)),
        Expr::Repeat(repeat) => Some((3, None, repeat.min, repeat.max)),
        // These may differ in ways that their parts do not show.
        Expr::Except { .. } | Expr::Lookaround(..) | Expr::ZeroWidth(_) | Expr::Mention(_) => None,
    }
}

/// A hash of every expression, from one pass in the order of memory.
struct Digests<'a> {
    grammar: &'a Grammar,
    /// By [`Grammar::branch_index`].
    hashes: Vec<u32>,
    /// The choices with two alternatives of one hash, and all that holds such a choice.
    suspects: IdSet<ExprId>,
}

impl<'a> Digests<'a> {
    fn new(grammar: &'a Grammar) -> Self {
        let hashes = vec![0; grammar.branch_count()];
        let mut this = Self { grammar, hashes, suspects: IdSet::none(grammar.expr_count()) };
        let mut of_parts = Vec::new();
        for expr in grammar.exprs() {
            let parts = grammar.children(expr);
            let mut is_suspect = parts.iter().any(|&part| this.suspects.contains(part));
            if let Some(index) = grammar.branch_index(expr) {
                of_parts.clear();
                of_parts.extend(parts.iter().map(|&part| this.hash(part)));
                let own = hash(head(grammar, expr));
                this.hashes[index] = of_parts.iter().fold(own, |sum, part| hash((sum, part)));
                if let Expr::Choice(_) = grammar.expr(expr) {
                    of_parts.sort_unstable();
                    is_suspect |= of_parts.windows(2).any(|two| two[0] == two[1]);
                }
            }
            if is_suspect {
                this.suspects.insert(expr);
            }
        }
        this
    }

    #[inline]
    fn hash(&self, expr: ExprId) -> u32 {
        match (self.grammar.expr(expr), self.grammar.branch_index(expr)) {
            (Expr::Symbol(symbol), _) => hash(symbol),
            (_, Some(index)) => self.hashes[index],
            (Expr::ZeroWidth(ZeroWidth::Action), _) => hash(head(self.grammar, expr)),
            // It has no `head`, and is like no other.
            (_, None) => hash((expr, expr)),
        }
    }

    /// Reports the repeats in each choice, where all the `bodies` together are one.
    fn find_repeats(
        &self,
        name: &str,
        bodies: impl Iterator<Item = ExprId> + Clone,
        findings: &mut Vec<Finding>,
    ) {
        let grammar = self.grammar;
        if !bodies.clone().enumerate().any(|(at, body)| at > 0 || self.suspects.contains(body)) {
            return;
        }
        let mut compare = |alternatives: &[ExprId], are_excluded: bool| {
            let span = |at: usize| grammar.span(alternatives[at]);
            find_repeats(
                alternatives.iter().map(|&expr| self.hash(expr)).zip(0..).collect(),
                |one, other| {
                    span(one) != span(other)
                        && alike(grammar, alternatives[one], alternatives[other])
                },
                |later, first| {
                    let mut finding = repeated(name, span(later), span(first));
                    if are_excluded {
                        finding.message = format!("{} excludes this twice", code(name));
                        finding = finding.label("this takes nothing more away");
                    }
                    let is_far = later - first >= FAR_APART;
                    findings.push(if is_far { finding.at_most(Severity::Note) } else { finding });
                },
            );
        };
        let outermost: Vec<ExprId> = bodies.flat_map(|body| grammar.alternatives(body)).collect();
        for &suspect in outermost.iter().filter(|&&expr| self.suspects.contains(expr)) {
            // What is excluded comes right after its exception.
            let mut latest_excluded = None;
            grammar.walk(suspect, &mut Vec::new(), |expr| match grammar.expr(expr) {
                Expr::Except { excluded, .. } => latest_excluded = Some(excluded),
                Expr::Choice(alternatives) => compare(alternatives, latest_excluded == Some(expr)),
                _ => {}
            });
        }
        compare(&outermost, false);
    }
}

/// The marks by which an author tells apart what matches the same text.
fn distinctions(grammar: &Grammar, expr: ExprId) -> impl Iterator<Item = &Mark> {
    let marks = grammar.marks(expr).iter().map(|marked| &marked.mark);
    marks.filter(|mark| {
        matches!(mark, Mark::Field(_) | Mark::Precedence(_) | Mark::DynamicPrecedence(_))
    })
}

pub(super) fn alike(grammar: &Grammar, one: ExprId, other: ExprId) -> bool {
    grammar.are_alike(one, other, |one, other| {
        head(grammar, one).is_some() && distinctions(grammar, one).eq(distinctions(grammar, other))
    })
}

fn in_processes(subject: &Subject<'_>, model: &Processes, findings: &mut Vec<Finding>) {
    let mut first_spans = IdVec::filled(model.names.len(), None);
    let span = |term| model.terms[term].1;
    let spelling = |term| {
        subject.input.sources.text(span(term)).bytes().filter(|byte| !byte.is_ascii_whitespace())
    };
    let digest = |term| spelling(term).fold(0, |sum, byte| hash((sum, byte)));
    for definition in &model.definitions {
        let name = &model.names[definition.process];
        if let Some(earlier) = first_spans[definition.process].replace(definition.name_span) {
            let finding = redefined(name, definition.name_span, earlier);
            findings.push(finding.note("the last definition counts"));
        }
        let terms = model.walk(definition.body, true);
        for choice in terms.filter(|&term| matches!(model.terms[term].0, Term::Choice(_))) {
            find_repeats(
                model.children(choice).iter().map(|&summand| (digest(summand), summand)).collect(),
                |one, other| spelling(one).eq(spelling(other)),
                |later, first| findings.push(repeated(name, span(later), span(first))),
            );
        }
    }
}
