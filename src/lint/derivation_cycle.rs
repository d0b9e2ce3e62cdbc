//! Rules that can derive just themselves, so that a sentence has endlessly many parse trees.

use rustc_hash::FxHashSet;

use super::facts::Facts;
use super::{Lint, Subject};
use crate::base::graph::{Cycle, cycles};
use crate::base::limits;
use crate::base::text::{code, path};
use crate::model::Expr;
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
    let mut reported: FxHashSet<_> = reported.map(|finding| finding.primary.span).collect();
    let emptiness = facts.emptiness();
    let mut steps = facts.unit_steps(|place| emptiness.is_never_empty(place));
    steps.retain(|&(.., transition)| !emptiness.drops(transition));
    let cycles = |steps| cycles(facts.net.place_count(), steps, |place| facts.own_rule(place));
    let renamings = refused_renamings(facts, &steps);
    let has_two_rules = |cycle: &Cycle<_, _>| {
        cycle.nodes().any(|place| place != cycle.start && facts.own_rule(place).is_some())
    };
    let refused = cycles(&renamings).into_iter().filter(has_two_rules).map(|cycle| (cycle, true));
    for (cycle, fatal) in refused.chain(cycles(&steps).into_iter().map(|cycle| (cycle, false))) {
        if facts.own_rule(cycle.start).is_some_and(|(span, _)| reported.insert(span)) {
            findings.extend(describe(facts, &cycle, fatal));
        }
    }
}

/// From a rule or a group to what one of its alternatives can be, by that alternative.
type Step = (PlaceId, PlaceId, TransitionId);

/// The steps by an alternative that is one name or group, if the engine refuses a cycle of those.
fn refused_renamings(facts: &Facts<'_>, steps: &[Step]) -> Vec<Step> {
    let is_refused = |&(from, to, transition): &Step| {
        let origin = facts.map.origin(transition).map(|origin| facts.grammar.expr(origin));
        matches!(origin, Some(Expr::Symbol(_) | Expr::Choice(_)))
            && from != to
            && facts.map.owner(from).is_some_and(|owner| !facts.is_dropped(owner))
    };
    let steps = if facts.map.engine.refuses_renaming_cycles { steps } else { &[] };
    steps.iter().copied().filter(is_refused).collect()
}

fn describe(
    facts: &Facts<'_>,
    cycle: &Cycle<PlaceId, TransitionId>,
    fatal: bool,
) -> Option<Finding> {
    let (name_span, symbol) = facts.own_rule(cycle.start)?;
    let message = format!("{} can derive just itself", facts.name(symbol));
    let mut finding = facts.finding(LINT.code, symbol, message).fatal(fatal);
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
    let mut finding = finding.note("a sentence that uses it has endlessly many parse trees");
    finding.notes.extend(fatal.then(|| format!("{} refuses this", facts.map.engine.name)));
    Some(finding)
}
