//! A second rule for one name, and an alternative that is written twice.

use std::hash::{BuildHasher, Hash};

use super::Subject;
use super::facts::Facts;
use crate::finding::Finding;
use crate::id::{Id, IdVec};
use crate::model::{Authorship, Expr, ExprId, Grammar, Model, Processes, SymbolId, Term};
use crate::source::Span;
use crate::text::code;
use crate::translate::grammar::place_of;

pub(super) fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    if let Some(facts) = subject.grammar() {
        in_grammar(facts, findings);
    } else if let Model::Processes(model) = &subject.document.model {
        in_processes(subject, model, findings);
    }
}

fn redefined(name: &str, span: Span, earlier: Span) -> Finding {
    Finding::new("duplicate", span, format!("{} is defined twice", code(name)))
        .subject(name)
        .related(earlier, "first defined here")
}

fn repeated(name: &str, span: Span, earlier: Span) -> Finding {
    let finding =
        Finding::new("duplicate", span, format!("{} has this alternative twice", code(name)))
            .subject(name);
    finding.label("this adds nothing").related(earlier, "first written here")
}

/// Calls `report` with each item that is `alike` to an earlier one, and with that one. It empties `items`.
fn find_repeats<T: Copy + Ord>(
    items: &mut Vec<(u32, T)>,
    alike: impl Fn(T, T) -> bool,
    mut report: impl FnMut(T, T),
) {
    items.sort_unstable();
    for same_hash in items.chunk_by(|one, other| one.0 == other.0) {
        let first = same_hash[0].1;
        same_hash[1..]
            .iter()
            .filter(|(_, later)| alike(first, *later))
            .for_each(|&(_, later)| report(later, first));
    }
    items.clear();
}

fn hash(value: impl Hash) -> u32 {
    (rustc_hash::FxBuildHasher.hash_one(value) >> 16) as u32
}

fn in_grammar(facts: &Facts<'_>, findings: &mut Vec<Finding>) {
    let (grammar, net, engine) = (facts.grammar, facts.net, facts.way.engine);
    let (mut steps, mut hasher) = (Vec::new(), Hasher::default());
    for symbol in grammar.symbols() {
        let name = grammar.name(symbol);
        let rules = grammar.rules_of(symbol).iter().map(|&rule| &grammar.rules[rule]);
        let rules = rules.filter(|rule| rule.authorship != Authorship::Library);
        let Some(first) = rules.clone().next() else { continue };
        let before = findings.len();
        for rule in rules.clone().skip(1).filter(|rule| !rule.extends) {
            let finding =
                redefined(name, rule.name_span, first.name_span).fatal(engine.refuses_redefinition);
            findings.push(if finding.fatal {
                finding.note(format!("{} refuses this", engine.name))
            } else {
                finding.note("both are read, as alternatives")
            });
        }
        if findings.len() > before {
            continue;
        }
        if engine.commutative {
            steps.extend(
                net.consumers(place_of(symbol))
                    .iter()
                    .map(|&transition| (hash(net.outputs(transition)), transition)),
            );
            let report = |later, first| {
                findings.push(repeated(name, facts.step_span(later), facts.step_span(first)))
            };
            find_repeats(&mut steps, |one, other| net.outputs(one) == net.outputs(other), report);
            continue;
        }
        hasher.for_each_choice(grammar, rules.map(|rule| rule.body), |items| {
            let report = |later, first| {
                findings.push(repeated(name, grammar.span(later), grammar.span(first)))
            };
            find_repeats(
                items,
                |one, other| grammar.span(one) != grammar.span(other) && alike(grammar, one, other),
                report,
            );
        });
    }
}

/// What tells an expression from others, its parts aside.
fn head(grammar: &Grammar, expr: ExprId) -> Option<(u8, Option<SymbolId>, u64, Option<u64>)> {
    match grammar.expr(expr) {
        Expr::Symbol(symbol) => Some((0, Some(symbol), 0, None)),
        Expr::Sequence(parts) => Some((1, None, parts.len() as u64, None)),
        Expr::Choice(parts) => Some((2, None, parts.len() as u64, None)),
        Expr::Repeat(repeat) => Some((3, None, repeat.min, repeat.max)),
        // These stand for things that were not read, and that may differ.
        Expr::Lookahead(_) | Expr::Mention(_) => None,
    }
}

/// Working memory for hashing the expressions of one rule after another.
#[derive(Default)]
struct Hasher {
    stack: Vec<ExprId>,
    order: Vec<ExprId>,
    /// The expressions whose parent is yet to come, each with its hash.
    open: Vec<(u32, ExprId)>,
    inner: Vec<(u32, ExprId)>,
}

impl Hasher {
    /// Shows `visit` the alternatives of each choice, where all the `bodies` together are one.
    fn for_each_choice(
        &mut self,
        grammar: &Grammar,
        bodies: impl Iterator<Item = ExprId>,
        mut visit: impl FnMut(&mut Vec<(u32, ExprId)>),
    ) {
        let Self { stack, order, open, inner } = self;
        for alternative in bodies.flat_map(|body| grammar.alternatives(body)) {
            grammar.walk(alternative, stack, |expr| order.push(expr));
            for expr in order.drain(..).rev() {
                let first_child = open.len() - grammar.children(expr).len();
                let own = head(grammar, expr).map_or_else(|| hash(expr.index()), hash);
                let sum =
                    open[first_child..].iter().fold(own, |sum, (child, _)| hash((sum, child)));
                if matches!(grammar.expr(expr), Expr::Choice(_)) {
                    inner.extend_from_slice(&open[first_child..]);
                    visit(inner);
                }
                open.truncate(first_child);
                open.push((sum, expr));
            }
        }
        visit(open);
    }
}

fn alike(grammar: &Grammar, one: ExprId, other: ExprId) -> bool {
    let mut pending = vec![(one, other)];
    while let Some((one, other)) = pending.pop() {
        if head(grammar, one).is_none() || head(grammar, one) != head(grammar, other) {
            return false;
        }
        pending.extend(
            grammar.children(one).iter().copied().zip(grammar.children(other).iter().copied()),
        );
    }
    true
}

fn in_processes(subject: &Subject<'_>, model: &Processes, findings: &mut Vec<Finding>) {
    let (mut first_spans, mut items) = (IdVec::filled(model.names.len(), None), Vec::new());
    let span = |term| model.terms[term].1;
    let spelling = |term| {
        subject.document.sources.text(span(term)).bytes().filter(|byte| !byte.is_ascii_whitespace())
    };
    for definition in &model.definitions {
        let name = &model.names[definition.process];
        if let Some(earlier) = first_spans[definition.process].replace(definition.name_span) {
            findings.push(
                redefined(name, definition.name_span, earlier).note("the last definition counts"),
            );
        }
        for choice in model
            .walk(definition.body, true)
            .filter(|&term| matches!(model.terms[term].0, Term::Choice(_)))
        {
            items.extend(model.children(choice).iter().map(|&summand| {
                (spelling(summand).fold(0, |sum, byte| hash((sum, byte))), summand)
            }));
            let report = |later, first| findings.push(repeated(name, span(later), span(first)));
            find_repeats(&mut items, |one, other| spelling(one).eq(spelling(other)), report);
        }
    }
}
