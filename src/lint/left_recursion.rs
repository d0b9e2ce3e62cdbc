//! Rules that can come to themselves before any input is consumed.

use super::facts::Facts;
use super::{Lint, Subject};
use crate::base::graph::{Cycle, cycles};
use crate::base::id::IdSet;
use crate::base::limits;
use crate::base::text::path;
use crate::model::{Expr, ExprId, Layer, Repeat, Rule, SymbolId};
use crate::read::LeftRecursion;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;
use crate::translate::grammar::{is_token_in, place_of};

pub(super) const LINT: Lint = Lint {
    code: LintCode::LEFT_RECURSION,
    page: include_str!("../../docs/lints/left-recursion.md"),
    default: None,
    check: Some(check),
};

/// The cure for a terminal that contains itself.
pub(super) const AS_A_RULE: &str = "make it a rule, with a name in lower case";

/// A use of a rule at the start of another, and the empty thing beside it that is to blame.
#[derive(Clone, Copy, Default)]
struct Opening {
    used: ExprId,
    beside: Option<ExprId>,
    in_lookahead: bool,
}

fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    let Some(facts) = subject.grammar().filter(|facts| !facts.map.engine.commutative) else {
        return;
    };
    let grammar = facts.grammar;
    let requested = subject.is_requested(LINT.code);
    let mut refused = Vec::new();
    let mut all = Vec::new();
    let mut pending = Vec::new();
    for rule in grammar.rules.values() {
        let tolerance = facts.tolerance(rule.layer).left_recursion;
        if tolerance == LeftRecursion::Any && !requested {
            continue;
        }
        for alternative in grammar.alternatives(rule.body) {
            pending.push(Opening { used: alternative, ..Opening::default() });
            while let Some((symbol, mut opening)) = next_opening(facts, rule, &mut pending) {
                let is_refused = match tolerance {
                    LeftRecursion::Any => false,
                    LeftRecursion::Direct => match grammar.expr(alternative) {
                        Expr::Sequence([first, rest @ ..])
                            if *first == opening.used && symbol == rule.symbol =>
                        {
                            let is_alone =
                                rest.iter().all(|&part| facts.emptiness().can_be_empty(part));
                            opening.beside = rest.first().copied().filter(|_| is_alone);
                            is_alone
                        }
                        _ => true,
                    },
                    LeftRecursion::Never => true,
                };
                refused.extend(is_refused.then_some((rule.symbol, symbol, opening)));
                all.extend(requested.then_some((rule.symbol, symbol, opening)));
            }
        }
    }
    let mut reported = IdSet::none(grammar.symbol_count());
    let rank = |symbol| facts.own_rule(place_of(symbol));
    for (edges, fatal) in [(refused, true), (all, false)] {
        for cycle in cycles(grammar.symbol_count(), &edges, rank) {
            findings.extend(reported.insert(cycle.start).then(|| describe(facts, &cycle, fatal)));
        }
    }
}

/// Opens the `pending` expressions of a rule until one is the use of a rule.
fn next_opening(
    facts: &Facts<'_>,
    rule: &Rule,
    pending: &mut Vec<Opening>,
) -> Option<(SymbolId, Opening)> {
    let grammar = facts.grammar;
    let is_rule =
        |symbol| grammar.kind(symbol).has_rules() && !is_token_in(grammar, symbol, rule.symbol);
    loop {
        let opening = pending.pop()?;
        match grammar.expr(opening.used) {
            Expr::Symbol(symbol) if is_rule(symbol) => return Some((symbol, opening)),
            Expr::Symbol(_)
            | Expr::Mention(_)
            | Expr::ZeroWidth(_)
            | Expr::Repeat(Repeat { max: Some(0), .. }) => {}
            Expr::Sequence(parts) => {
                let mut beside = opening.beside;
                for &part in parts {
                    pending.push(Opening { used: part, beside, ..opening });
                    if !facts.emptiness().can_be_empty(part) {
                        break;
                    }
                    beside = Some(part);
                }
            }
            Expr::Choice(parts) => {
                pending.extend(parts.iter().map(|&part| Opening { used: part, ..opening }));
            }
            Expr::Repeat(repeat) => pending.push(Opening { used: repeat.body, ..opening }),
            Expr::Except { body, excluded } => {
                pending.push(Opening { used: excluded, in_lookahead: true, ..opening });
                pending.push(Opening { used: body, ..opening });
            }
            Expr::Lookaround(body, _) => {
                pending.push(Opening { used: body, in_lookahead: true, ..opening });
            }
        }
    }
}

fn describe(facts: &Facts<'_>, cycle: &Cycle<SymbolId, Opening>, fatal: bool) -> Finding {
    let grammar = facts.grammar;
    let emptiness = facts.emptiness();
    let message = format!("{} is left-recursive", facts.name(cycle.start));
    let mut finding = facts.finding(LINT.code, cycle.start, message).fatal(fatal);
    let mut is_explained = false;
    for (index, (owner, &(opening, symbol))) in cycle.nodes().zip(&cycle.steps).enumerate() {
        if index < limits::LABELLED_STEPS {
            let verb = if opening.in_lookahead { "looks ahead for" } else { "can begin with" };
            let label = format!("{} {verb} {}", facts.name(owner), facts.name(symbol));
            finding = finding.related(grammar.span(opening.used), label);
        }
        if let Some(empty) = opening.beside.filter(|_| !is_explained) {
            finding = emptiness.explain(finding, emptiness.of_expr(empty, owner));
            is_explained = true;
        }
    }
    let names = cycle.nodes().map(|symbol| grammar.name(symbol));
    let finding = finding.note(format!("the path: {}", path(names)));
    let engine = facts.map.engine.name;
    match facts.tolerance(facts.layer(cycle.start)).left_recursion {
        _ if facts.map.engine.refuses_recursive_tokens
            && facts.layer(cycle.start) != Layer::Syntax =>
        {
            let note = format!("capitals make it a terminal, and {engine} refuses a recursive one");
            finding.note(note).misnomer().help(AS_A_RULE)
        }
        _ if !fatal => finding,
        LeftRecursion::Direct => finding.note(format!(
            "{engine} takes only a rule's own name, first in an alternative and with more after it"
        )),
        _ => finding
            .note(format!("{engine} cannot run this"))
            .help("use a repetition, as in `item (sign item)*`"),
    }
}
