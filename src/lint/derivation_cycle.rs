//! Rules that can derive just themselves, so that a sentence has endlessly many parse trees.

use rustc_hash::FxHashSet;

use super::facts::Facts;
use super::{Lint, Subject};
use crate::base::graph::{Cycle, cycles};
use crate::base::limits;
use crate::base::text::{code, path};
use crate::petri::net::{PlaceId, TransitionId};
use crate::source::diagnostic::Severity;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;
use crate::translate::Naming;

pub(super) const LINT: Lint = Lint {
    code: LintCode::declare("derivation-cycle"),
    page: include_str!("../../docs/lints/derivation-cycle.md"),
    default: Some(Severity::Warning),
    check: Some(check),
};

fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    let Some(facts) = subject.grammar() else { return };
    // Such a cycle is left recursion too, and where that is an error it has been reported.
    let reported = findings
        .iter()
        .filter(|finding| finding.code == super::left_recursion::LINT.code && finding.fatal);
    let reported: FxHashSet<_> = reported.map(|finding| finding.primary.span).collect();
    let emptiness = facts.emptiness();
    let steps = facts.unit_steps(|place| emptiness.is_never_empty(place));
    for cycle in cycles(facts.net.place_count(), &steps, |place| facts.own_rule(place)) {
        if facts.own_rule(cycle.start).is_some_and(|(span, _)| !reported.contains(&span)) {
            findings.extend(describe(facts, &cycle));
        }
    }
}

fn describe(facts: &Facts<'_>, cycle: &Cycle<PlaceId, TransitionId>) -> Option<Finding> {
    let (name_span, symbol) = facts.own_rule(cycle.start)?;
    let message = format!("{} can derive just itself", facts.name(symbol));
    let mut finding = facts.finding(LINT.code, symbol, message);
    for &(transition, next) in cycle.steps.iter().take(limits::LABELLED_STEPS) {
        let span = facts.step_span(transition);
        if span != name_span {
            let label = format!("this can be just {}", code(&facts.map.place_name(next)));
            finding = finding.related(span, label);
        }
    }
    let rules = cycle.nodes().filter_map(|place| facts.own_rule(place));
    let names = rules.map(|(_, symbol)| facts.grammar.name(symbol));
    let finding = finding.note(format!("the cycle: {}", path(names)));
    Some(finding.note("a sentence that uses it has endlessly many parse trees"))
}
