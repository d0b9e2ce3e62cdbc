//! Endless repetitions of something that can be empty.

use super::emptiness::Emptiness;
use super::facts::Facts;
use super::{Lint, Subject, end_of_input};
use crate::base::id::IdSet;
use crate::model::{Authorship, Expr, ExprId, Repeat, Rule};
use crate::source::diagnostic::Severity;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;
use crate::translate::grammar::{Role, place_of};

pub(super) const LINT: Lint = Lint {
    code: LintCode::NULLABLE_REPETITION,
    page: include_str!("../../docs/lints/nullable-repetition.md"),
    default: Some(Severity::Warning),
    check: Some(check),
};

fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    let Some(facts) = subject.grammar() else { return };
    let grammar = facts.grammar;
    if grammar.repeats().iter().all(|repeat| repeat.max.is_some()) {
        return;
    }
    let at_end = end_of_input::beginning_with_it(facts);
    let is_stuck_at_end = |repeat: &Repeat| {
        repeat.max.is_none() && at_end.as_ref().is_some_and(|exprs| exprs.contains(repeat.body))
    };
    let with_tokens = with_empty_tokens(facts, at_end.as_ref());
    let reading_for = |repeat: &Repeat| {
        let mut readings = [facts.emptiness()].into_iter().chain(&with_tokens);
        readings.find(|reading| repeat.max.is_none() && reading.can_be_empty(repeat.body))
    };
    if grammar
        .repeats()
        .iter()
        .all(|repeat| reading_for(repeat).is_none() && !is_stuck_at_end(repeat))
    {
        return;
    }
    let mut stack = Vec::new();
    let rules = grammar.rules.values().iter();
    for rule in rules.filter(|rule| rule.authorship != Authorship::Library) {
        grammar.walk(rule.body, &mut stack, |expr| {
            let Expr::Repeat(repeat) = grammar.expr(expr) else { return };
            if is_stuck_at_end(&repeat) {
                findings.push(describe_end(facts, rule, expr));
            } else if let Some(emptiness) = reading_for(&repeat) {
                let reason = emptiness.of_expr(repeat.body, rule.symbol);
                findings.push(emptiness.explain(describe(facts, rule, expr, repeat), reason));
            }
        });
    }
}

/// A token that can be empty counts too, unless `nullable-rule` has it as an error already.
/// One that matches at the end of the input is still a token, and comes only once.
fn with_empty_tokens<'a>(
    facts: &Facts<'a>,
    at_end: Option<&IdSet<ExprId>>,
) -> Option<Emptiness<'a>> {
    let matches_end = |token| {
        let mut bodies =
            facts.grammar.rules_of(token).iter().map(|&one| facts.grammar.rules[one].body);
        at_end.is_some_and(|exprs| bodies.any(|body| exprs.contains(body)))
    };
    let is_empty_token = |place| match facts.map.role(place) {
        Role::Token(token) => {
            !facts.emptiness().is_never_empty(place_of(token)) && !matches_end(token)
        }
        _ => false,
    };
    let matters = facts.map.engine.lexical.nullable_rules && facts.net.places().any(is_empty_token);
    matters.then(|| Emptiness::new(facts.map, facts.net, is_empty_token))
}

fn describe_end(facts: &Facts<'_>, rule: &Rule, expr: ExprId) -> Finding {
    let message =
        format!("{} repeats something that can begin at the end", facts.name(rule.symbol));
    Finding::new(LINT.code, facts.grammar.span(expr), message)
        .subject(facts.grammar.name(rule.symbol))
        .label("at the end of the input, this repeats without consuming anything")
        .fatal(true)
        .note(format!("{} refuses this", facts.map.engine.name))
        .help("match the end once, after the loop")
}

fn describe(facts: &Facts<'_>, rule: &Rule, expr: ExprId, repeat: Repeat) -> Finding {
    let fatal = facts.emptiness().can_be_empty(repeat.body)
        && !facts.tolerance(rule.layer).nullable_repetition
        && !facts.is_dropped(rule.symbol);
    let harm = if fatal {
        format!("{} refuses this, or loops on it", facts.map.engine.name)
    } else {
        "it has endlessly many ways to match the same text".into()
    };
    let message = format!("{} repeats something that can be empty", facts.name(rule.symbol));
    Finding::new(LINT.code, facts.grammar.span(expr), message)
        .subject(facts.grammar.name(rule.symbol))
        .label("this can repeat without consuming anything")
        .fatal(fatal)
        .note(harm)
        .help("make what is repeated match at least one symbol")
}
