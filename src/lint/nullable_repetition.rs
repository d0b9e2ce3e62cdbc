//! Endless repetitions of something that can be empty.

use super::Subject;
use super::emptiness::Emptiness;
use crate::finding::Finding;
use crate::model::{Authorship, Expr};
use crate::translate::grammar::{Role, place_of};

pub(super) fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    let Some(facts) = subject.grammar().filter(|facts| facts.grammar.has_endless_repetition())
    else {
        return;
    };
    let (grammar, strict, engine) = (facts.grammar, facts.emptiness(), facts.way.engine);
    // A token that can be empty counts too, unless `nullable-rule` has it as an error already.
    let empty_token = |place| matches!(facts.way.role(place), Role::Token(token) if !strict.is_solid(place_of(token)));
    let with_tokens = (engine.lexical.nullable_rules && facts.net.places().any(empty_token))
        .then(|| Emptiness::new(facts.way, facts.net, empty_token));
    let mut stack = Vec::new();
    for rule in grammar.rules.values().iter().filter(|rule| rule.authorship != Authorship::Library)
    {
        grammar.walk(rule.body, &mut stack, |expr| {
            let Expr::Repeat(repeat) = grammar.expr(expr) else { return };
            let mut readings = [Some(strict), with_tokens.as_ref()].into_iter().flatten();
            let Some(emptiness) =
                readings.find(|reading| repeat.max.is_none() && reading.can_be_empty(repeat.body))
            else {
                return;
            };
            let fatal = strict.can_be_empty(repeat.body)
                && !facts.tolerance(rule.layer).nullable_repetition;
            let finding = Finding::new(
                "nullable-repetition",
                grammar.span(expr),
                format!("{} repeats something that can be empty", facts.name(rule.symbol)),
            );
            let finding = finding
                .subject(grammar.name(rule.symbol))
                .label("this can repeat without consuming anything")
                .fatal(fatal);
            let finding = emptiness.explain(finding, emptiness.of_expr(repeat.body, rule.symbol));
            let harm = if fatal {
                format!("{} refuses this, or loops on it", engine.name)
            } else {
                "it has endlessly many ways to match the same text".into()
            };
            findings
                .push(finding.note(harm).help("make what is repeated match at least one symbol"));
        });
    }
}
