//! Repetitions that give nothing back, and take what must follow them.

use std::collections::BTreeMap;

use super::LINT;
use crate::base::budget::Stop;
use crate::base::limits;
use crate::base::text::code;
use crate::grammar::peg::{Expression, ExpressionId};
use crate::lint::duplicate;
use crate::lint::study::{self, Blockage, Study};
use crate::lint::trials::Trials;
use crate::model::{Expr, ExprId, Grammar, Mark, SymbolId, SymbolKind};
use crate::read::Parsing;
use crate::source::finding::Finding;

/// What one diagnostic is about.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Cause {
    Written(ExprId),
    /// An implicit rule, with the spelling of what it takes.
    Implicit(ExpressionId, String),
}

pub(super) fn check(trials: Trials<'_, '_>, findings: &mut Vec<Finding>) -> Result<(), Stop> {
    let grammar = trials.grammar;
    let has_loop = !grammar.declarations.implicit_whitespace.is_empty()
        || grammar.repeats().iter().any(|repeat| repeat.max.is_none());
    if trials.map.engine.parsing == Parsing::Peg && has_loop {
        study::run(trials, findings, report)
    } else {
        Ok(())
    }
}

fn report(study: &mut Study<'_, '_>, findings: &mut Vec<Finding>) -> Result<(), Stop> {
    let (parts, grammar) = (study.parts, study.trials.grammar);
    let mut repetitions = Vec::new();
    for (id, expression) in
        parts.peg.expressions.iter().filter(|(id, _)| parts.peg.origins.contains_key(id))
    {
        if let &Expression::Repeat { body, max: None, .. } = expression {
            repetitions.push((id, vec![body]));
        }
    }
    repetitions.extend(
        parts.skip.iter().map(|(skip, loops)| {
            (*skip, loops.iter().map(|&own| study.parts_of(own)[0]).collect())
        }),
    );
    let mut causes = BTreeMap::<_, BTreeMap<_, _>>::new();
    for blockage in study.blockages(&repetitions)? {
        let Some(mut follower) = study.origin(blockage.follower) else { continue };
        let cause = match parts.peg.origins.get(&blockage.blocker) {
            Some(&repetition) if is_meant(study, repetition, &blockage) => continue,
            Some(&repetition) => Cause::Written(repetition),
            None => {
                // Its first round and its later ones are one place.
                while let Expr::Repeat(repeat) = grammar.expr(follower) {
                    follower = repeat.body;
                }
                if is_skipped_anyway(grammar, follower) {
                    continue;
                }
                Cause::Implicit(blockage.body, study.trials.spelling(follower))
            }
        };
        causes.entry(cause).or_default().entry(follower).or_insert(blockage);
    }
    for (cause, mut followers) in causes {
        let Some((follower, blockage)) = followers.pop_first() else { continue };
        let finding = match cause {
            Cause::Written(repetition) => describe(study, repetition, follower, &blockage),
            Cause::Implicit(..) => describe_implicit(study, follower, &blockage),
        };
        let others = followers.into_keys().take(limits::LABELLED_STEPS);
        findings.push(others.fold(finding, |finding, own| {
            finding.related(grammar.span(own), "never matches either")
        }));
    }
    Ok(())
}

/// A repetition that says where it stops, in a part that may be left out, is as a comment that runs
/// to the end of its line: it has no place before what must follow, and needs none.
fn is_meant(study: &Study<'_, '_>, repetition: ExprId, blockage: &Blockage) -> bool {
    let (peg, grammar, route) = (&study.parts.peg, study.trials.grammar, &blockage.example.route);
    let first = grammar.children(grammar.children(repetition)[0]).first();
    let depth = study.follower(route).map_or(0, |(depth, _)| depth);
    first.is_some_and(|&first| matches!(grammar.expr(first), Expr::Lookaround(..)))
        && route[depth..].iter().any(|link| match peg.expressions[link.whole] {
            Expression::Choice(_) => true,
            Expression::Repeat { min: 0, .. } => peg.origins.get(&link.whole) != Some(&repetition),
            _ => false,
        })
}

/// As `comment*` is, where `WHITESPACE` has `comment`: it never matches, and need not.
fn is_skipped_anyway(grammar: &Grammar, follower: ExprId) -> bool {
    let Expr::Symbol(used) = grammar.expr(follower) else { return false };
    let has_it = |implicit: SymbolId| {
        let bodies = grammar.rules_of(implicit).iter().map(|&rule| grammar.rules[rule].body);
        let mut alternatives = bodies.flat_map(|body| grammar.alternatives(body));
        implicit == used || alternatives.any(|own| grammar.expr(own) == Expr::Symbol(used))
    };
    let implicit = &grammar.declarations.implicit_whitespace;
    implicit.iter().filter_map(|own| grammar.resolve(own)).any(has_it)
        && grammar.repeats().iter().any(|repeat| repeat.body == follower && repeat.min == 0)
}

fn describe(
    study: &mut Study<'_, '_>,
    repetition: ExprId,
    follower: ExprId,
    blockage: &Blockage,
) -> Finding {
    let grammar = study.trials.grammar;
    let message = format!(
        "{} swallows the {} that must follow it",
        study.trials.quote(repetition),
        study.trials.quote(follower)
    );
    Finding::new(LINT.code, grammar.span(repetition), message)
        .subject(study.owner(&blockage.example.route))
        .label("takes all that it can, and gives nothing back")
        .related(grammar.span(follower), "never matches after it")
        .note(blockage.example.note())
        .help(cure(study, repetition, follower, blockage))
}

fn cure(
    study: &mut Study<'_, '_>,
    repetition: ExprId,
    follower: ExprId,
    blockage: &Blockage,
) -> String {
    let (grammar, route) = (study.trials.grammar, &blockage.example.route);
    let written = grammar.children(repetition)[0];
    // Where blanks are skipped between rounds, the last part is the round itself.
    let after_blanks = study.parts_of(blockage.body).last().copied();
    let after_blanks = after_blanks.filter(|_| study.parts.alternative(blockage.body).is_none());
    let ends_a_rule = route[route.len() - blockage.depth..]
        .iter()
        .any(|link| study.parts.names.contains_key(&link.whole));
    if after_blanks.is_some()
        && study.parts.skip.is_some()
        && ends_a_rule
        && !uses_a_rule(grammar, written)
    {
        return format!(
            "make {} atomic with `@`, so that a blank ends it",
            code(study.owner(route))
        );
    }
    let round = after_blanks.unwrap_or(blockage.body);
    let is_all_alike = study.analysis.includes(&[blockage.follower], round, None);
    let is_among =
        grammar.alternatives(written).any(|own| duplicate::alike(grammar, own, follower));
    let operand = |expr| match grammar.has_mark(expr, &Mark::Chained)
        || matches!(grammar.expr(expr), Expr::Choice(_))
    {
        true => format!("({})", study.trials.spelling(expr)),
        false => study.trials.spelling(expr),
    };
    let (body, next) = (operand(written), operand(follower));
    let sign = grammar.marks(repetition).iter().find(|marked| marked.mark == Mark::Possessive);
    let sign = sign.map_or("*", |marked| study.trials.subject.input.sources.text(marked.span));
    let (cure, example) = match (is_all_alike, is_among) {
        (true, _) => ("leave the last one over", format!("({body} ~ &{next}){sign}")),
        (false, true) => ("leave the last one over", format!("({body} ~ &{body}){sign}")),
        (false, false) => ("make it stop there", format!("(!{next} ~ {body}){sign}")),
    };
    match example.chars().count() <= limits::QUOTED_CHARS {
        true => format!("{cure}, as in {}", code(&example)),
        false => format!("{cure}, with a lookahead in each round"),
    }
}

/// Whether a node has a rule of the author's, and so is more than characters.
fn uses_a_rule(grammar: &Grammar, expr: ExprId) -> bool {
    let mut found = false;
    grammar.walk(expr, &mut Vec::new(), |own| {
        found |= matches!(grammar.expr(own), Expr::Symbol(used) if grammar.kind(used) == SymbolKind::Variable && !grammar.is_library(used));
    });
    found
}

fn describe_implicit(study: &Study<'_, '_>, follower: ExprId, blockage: &Blockage) -> Finding {
    let (map, names) = (study.trials.map, &study.parts.names);
    // A round of comments is the rule, and then white space.
    let rule =
        *names.get(&blockage.body).unwrap_or_else(|| &names[&study.parts_of(blockage.body)[0]]);
    let (name, owner) = (code(map.grammar.name(rule)), study.owner(&blockage.example.route));
    let message = format!(
        "the implicit {name} swallows the {} that {} needs",
        study.trials.quote(follower),
        code(owner)
    );
    Finding::new(LINT.code, map.grammar.span(follower), message)
        .subject(owner)
        .label("is skipped before it can match")
        .related(map.symbol_span(rule), "is skipped at each `~`, and between rounds")
        .note(blockage.example.note())
        .help(format!("take that out of {name}, or make {} atomic with `$` or `@`", code(owner)))
}
