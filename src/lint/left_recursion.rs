//! Rules that can come to themselves before any input is consumed.

use super::Subject;
use super::facts::Facts;
use crate::finding::Finding;
use crate::graph::{Cycle, cycles};
use crate::id::IdSet;
use crate::model::{Expr, ExprId, Rule, SymbolId};
use crate::read::LeftRecursion;
use crate::text::path;
use crate::translate::grammar::{is_token_in, place_of};

/// A use of a rule at the start of another, and the nearest thing before it that can be empty.
#[derive(Clone, Copy, Default)]
struct Opening {
    used: ExprId,
    after: Option<ExprId>,
    in_lookahead: bool,
}

pub(super) fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    let Some(facts) = subject.grammar().filter(|facts| !facts.way.engine.commutative) else {
        return;
    };
    let (grammar, requested) = (facts.grammar, subject.is_requested("left-recursion"));
    let (mut refused, mut all) = (Vec::new(), Vec::new());
    for rule in grammar.rules.values() {
        let tolerance = facts.tolerance(rule.layer).left_recursion;
        if tolerance == LeftRecursion::Any && !requested {
            continue;
        }
        for alternative in grammar.alternatives(rule.body) {
            let first = if let Expr::Sequence([first, ..]) = grammar.expr(alternative) {
                Some(*first)
            } else {
                None
            };
            for_each_opening(facts, rule, alternative, |symbol, opening| {
                let direct = symbol == rule.symbol && Some(opening.used) == first;
                if tolerance == LeftRecursion::Never
                    || tolerance == LeftRecursion::Direct && !direct
                {
                    refused.push((rule.symbol, symbol, opening));
                }
                all.extend(requested.then_some((rule.symbol, symbol, opening)));
            });
        }
    }
    let mut reported = IdSet::none(grammar.symbol_count());
    for (edges, fatal) in [(refused, true), (all, false)] {
        for cycle in
            cycles(grammar.symbol_count(), &edges, |symbol| facts.own_rule(place_of(symbol)))
        {
            findings.extend(reported.insert(cycle.start).then(|| describe(facts, &cycle, fatal)));
        }
    }
}

fn for_each_opening(
    facts: &Facts<'_>,
    rule: &Rule,
    alternative: ExprId,
    mut visit: impl FnMut(SymbolId, Opening),
) {
    let grammar = facts.grammar;
    let mut pending = vec![Opening { used: alternative, ..Opening::default() }];
    while let Some(opening) = pending.pop() {
        match grammar.expr(opening.used) {
            Expr::Symbol(symbol)
                if grammar.kind(symbol).has_rules()
                    && !is_token_in(grammar, symbol, rule.symbol) =>
            {
                visit(symbol, opening)
            }
            Expr::Symbol(_) | Expr::Mention(_) => {}
            Expr::Sequence(parts) => {
                let mut after = opening.after;
                for &part in parts {
                    pending.push(Opening { used: part, after, ..opening });
                    if !facts.emptiness().can_be_empty(part) {
                        break;
                    }
                    after = Some(part);
                }
            }
            Expr::Choice(parts) => {
                pending.extend(parts.iter().map(|&part| Opening { used: part, ..opening }))
            }
            Expr::Repeat(repeat) => pending.extend(
                (repeat.max != Some(0)).then_some(Opening { used: repeat.body, ..opening }),
            ),
            Expr::Lookahead(body) => {
                pending.push(Opening { used: body, in_lookahead: true, ..opening })
            }
        }
    }
}

fn describe(facts: &Facts<'_>, cycle: &Cycle<SymbolId, Opening>, fatal: bool) -> Finding {
    let (grammar, emptiness) = (facts.grammar, facts.emptiness());
    let mut finding = facts
        .finding(
            "left-recursion",
            cycle.start,
            format!("{} is left-recursive", facts.name(cycle.start)),
        )
        .fatal(fatal);
    let (mut owner, mut explained) = (cycle.start, false);
    for (index, &(opening, symbol)) in cycle.steps.iter().enumerate() {
        if index < 4 {
            let verb = if opening.in_lookahead { "looks ahead for" } else { "can begin with" };
            finding = finding.related(
                grammar.span(opening.used),
                format!("{} {verb} {}", facts.name(owner), facts.name(symbol)),
            );
        }
        if let Some(before) = opening.after.filter(|_| !explained) {
            (finding, explained) =
                (emptiness.explain(finding, emptiness.of_expr(before, owner)), true);
        }
        owner = symbol;
    }
    finding = finding
        .note(format!("the path: {}", path(cycle.nodes().map(|symbol| grammar.name(symbol)))));
    let engine = facts.way.engine;
    match (
        fatal,
        facts.tolerance(grammar.rules[grammar.rules_of(cycle.start)[0]].layer).left_recursion,
    ) {
        (true, LeftRecursion::Direct) => finding.note(format!(
            "{} takes only a rule's own name, first in an alternative and with more after it",
            engine.name
        )),
        (true, _) => finding
            .note(format!("{} cannot run this", engine.name))
            .help("use a repetition, as in `item (sign item)*`"),
        (false, _) => finding,
    }
}
