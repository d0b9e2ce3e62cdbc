//! Rules that can derive just themselves, so that a sentence has endlessly many parse trees.

use rustc_hash::FxHashSet;

use super::Subject;
use crate::finding::Finding;
use crate::text::{code, path};
use crate::translate::WayBack;

pub(super) fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    let Some(facts) = subject.grammar() else { return };
    // Such a cycle is left recursion too, and where that is an error it has been reported.
    let reported =
        findings.iter().filter(|finding| finding.code == "left-recursion" && finding.fatal);
    let reported: FxHashSet<_> = reported.map(|finding| finding.primary.span).collect();
    for cycle in facts.rule_cycles(&facts.unit_steps(|place| facts.emptiness().is_solid(place))) {
        let Some((span, symbol)) =
            facts.own_rule(cycle.start).filter(|(span, _)| !reported.contains(span))
        else {
            continue;
        };
        let mut finding = facts.finding(
            "derivation-cycle",
            symbol,
            format!("{} can derive just itself", facts.name(symbol)),
        );
        for &(transition, next) in cycle
            .steps
            .iter()
            .take(4)
            .filter(|(transition, _)| facts.step_span(*transition) != span)
        {
            finding = finding.related(
                facts.step_span(transition),
                format!("this can be just {}", code(&facts.way.place_name(next))),
            );
        }
        let rules = cycle
            .nodes()
            .filter_map(|place| facts.own_rule(place))
            .map(|(_, symbol)| facts.grammar.name(symbol));
        findings.push(
            finding
                .note(format!("the cycle: {}", path(rules)))
                .note("a sentence that uses it has endlessly many parse trees"),
        );
    }
}
