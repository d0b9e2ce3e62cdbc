//! Ordered alternatives that earlier ones always take the text from.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::study::{self, Example, Harm, Study};
use super::{Lint, Subject, duplicate, trials};
use crate::base::budget::Stop;
use crate::base::graph::shortest_path;
use crate::base::id::IdSet;
use crate::base::limits;
use crate::base::text::{code, listed};
use crate::grammar::peg::{Commitment, Expression, Link, Wish};
use crate::model::{Authorship, Expr, ExprId};
use crate::question::parse::Tree;
use crate::source::diagnostic::Severity;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

pub(super) const LINT: Lint = Lint {
    code: LintCode::declare("dead-alternative"),
    page: include_str!("../../docs/lints/dead-alternative.md"),
    default: Some(Severity::Warning),
    check: Some(check),
};

fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    trials::run(subject, LINT.code, findings, |trials, findings| {
        let grammar = trials.grammar;
        let has_choice = grammar.exprs().any(|own| matches!(grammar.expr(own), Expr::Choice(_)));
        if has_choice { study::run(trials, findings, report) } else { Ok(()) }
    });
}

/// A dead alternative, with a text for it.
struct Dead {
    expr: ExprId,
    example: Example,
    /// Its rivals take the same text, and leave the same tree.
    is_harmless: bool,
}

fn report(study: &mut Study<'_, '_>, findings: &mut Vec<Finding>) -> Result<(), Stop> {
    let (parts, grammar) = (study.parts, study.trials.grammar);
    let refused = findings.iter().filter(|own| own.code == LintCode::REFUSED);
    let refused = FxHashSet::from_iter(refused.map(|own| own.primary.span));
    let lenient = &FxHashSet::default();
    let mut written = IdSet::none(grammar.expr_count());
    for rule in grammar.rules.values().iter().filter(|rule| rule.authorship != Authorship::Library)
    {
        grammar.walk(rule.body, &mut Vec::new(), |expr| _ = written.insert(expr));
    }
    let mut undecided = BTreeSet::new();
    for (rivals, alternatives) in by_rivals(study, &mut undecided) {
        // pest itself refuses an alternative that cannot fail.
        if rivals.iter().any(|&rival| refused.contains(&grammar.span(rival))) {
            continue;
        }
        let mut dead = Vec::new();
        for (expr, link) in alternatives {
            if !written.contains(expr) || duplicate::alike(grammar, rivals[0], expr) {
                continue;
            }
            let earlier = study.parts_of(link.whole)[..link.index]
                .iter()
                .filter_map(|&own| parts.alternative(own));
            let is_misread =
                |tree: &Tree| earlier.clone().any(|own| tree.alternatives.contains(own));
            if let Some(example) =
                study.example(Wish { route: &[link], yields: false, lenient }, is_misread)?
            {
                let is_harmless =
                    example.harm == Harm::Misread && is_harmless(study, &rivals, link, &example)?;
                dead.push(Dead { expr, example, is_harmless });
            }
        }
        dead.sort_by_key(|own| (own.is_harmless, own.example.harm == Harm::Misread));
        findings.extend(
            dead.split_first().map(|(worst, others)| describe(study, &rivals, worst, others)),
        );
    }
    // Otherwise the lint as a whole is said to have run out.
    if let (Some(first), false) = (undecided.pop_first(), study.analysis.is_cut_short) {
        let note = Finding::unfinished(LINT.code, grammar.span(first))
            .label("not all of these alternatives were compared");
        let others = undecided.into_iter().take(limits::LABELLED_STEPS);
        findings.push(others.fold(note, |note, own| note.related(grammar.span(own), "nor these")));
    }
    Ok(())
}

fn is_harmless(
    study: &mut Study<'_, '_>,
    rivals: &[ExprId],
    Link { whole, index }: Link,
    example: &Example,
) -> Result<bool, Stop> {
    let (parts, alternatives) = (study.parts, study.parts_of(whole));
    let is_rival = |&own: &_| parts.alternative(own).is_some_and(|own| rivals.contains(&own));
    let rivals = Vec::from_iter(alternatives.iter().copied().filter(is_rival));
    let mut steps = alternatives.len();
    let inwards = |id| {
        steps += 2 * study.parts_of(id).len();
        study.parts_of(id).iter().map(|&part| ((), part))
    };
    let all = rivals.iter().copied().chain([alternatives[index]]);
    let makes_node = shortest_path(all, inwards, |id| parts.makes_node(id)).is_some();
    study.trials.budget.spend(steps)?;
    // What is skipped may as well be skipped in two rounds, as `"\r\n"` is after `"\r" | "\n"`.
    let implicit = &study.trials.grammar.declarations.implicit_whitespace;
    let is_skipped = implicit.iter().any(|own| *own.text == *study.owner(&example.route));
    Ok(parts.commitment == Commitment::Final
        && !makes_node
        && (is_skipped || study.analysis.includes(&rivals, alternatives[index], Some(parts.end))))
}

/// The alternatives that are dead however their rule is called, by the earlier ones that are to blame.
/// The choices for which the steps run out are added to `undecided`.
fn by_rivals(
    study: &mut Study<'_, '_>,
    undecided: &mut BTreeSet<ExprId>,
) -> BTreeMap<Vec<ExprId>, Vec<(ExprId, Link)>> {
    let parts = study.parts;
    let mut verdicts = BTreeMap::new();
    for (whole, expression) in parts.peg.expressions.iter() {
        let Expression::Choice(alternatives) = expression else { continue };
        let Some(&choice) = parts.peg.origins.get(&whole) else { continue };
        let mut dead = BTreeMap::from_iter(study.analysis.dead_alternatives(whole));
        undecided.extend(std::mem::take(&mut study.analysis.is_cut_short).then_some(choice));
        let written = |index: usize| parts.alternative(alternatives[index]);
        for (index, own) in
            (0..alternatives.len()).filter_map(|index| Some((index, written(index)?)))
        {
            match dead.remove(&index) {
                Some(rivals) => {
                    let rivals = Vec::from_iter(rivals.into_iter().filter_map(written));
                    verdicts.entry(own).or_insert(Some((rivals, Link { whole, index })));
                }
                None => drop(verdicts.insert(own, None)),
            }
        }
    }
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for (own, (rivals, link)) in verdicts.into_iter().filter_map(|(own, dead)| Some((own, dead?))) {
        groups.entry(rivals).or_default().push((own, link));
    }
    groups
}

fn describe(study: &Study<'_, '_>, rivals: &[ExprId], dead: &Dead, others: &[Dead]) -> Finding {
    let (grammar, owner) = (study.trials.grammar, study.owner(&dead.example.route));
    let quote = |expr| study.trials.quote(expr);
    let earlier = listed(rivals.iter().copied().map(quote), "or");
    let message = format!(
        "{} never gets its turn in {}, since {earlier} matches first",
        quote(dead.expr),
        code(owner)
    );
    let mut finding = Finding::new(LINT.code, grammar.span(dead.expr), message)
        .subject(owner)
        .label("never matches");
    for &rival in rivals.iter().take(limits::LABELLED_STEPS) {
        finding = finding.related(grammar.span(rival), "matches first, and is kept");
    }
    for other in others.iter().take(limits::LABELLED_STEPS) {
        finding = finding.related(grammar.span(other.expr), "never matches either");
    }
    finding = match dead.is_harmless {
        true => finding
            .at_most(Severity::Note)
            .note(format!("{} is accepted just as well without it", dead.example.text)),
        false => finding.note(dead.example.note()),
    };
    if let Some(unlabelled @ [_, ..]) = others.get(limits::LABELLED_STEPS..) {
        finding = finding.note(format!(
            "the same goes for {}",
            listed(unlabelled.iter().map(|own| quote(own.expr)), "and")
        ));
    }
    let (first, them) = (quote(rivals[0]), if others.is_empty() { "it" } else { "them" });
    finding.help(match dead.example.harm {
        _ if dead.is_harmless => format!("remove {them}"),
        _ if study.parts.sorted.contains(&dead.expr) => {
            format!("Lark tries the widest first: write one pattern, with {them} before {first}")
        }
        Harm::Misread if study.parts.commitment == Commitment::Final => {
            format!("put {them} before {first}, or remove {them}")
        }
        _ => format!("put {them} before {first}"),
    })
}
