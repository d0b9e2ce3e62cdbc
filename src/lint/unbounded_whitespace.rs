//! Loops in which a model that follows the grammar could emit nothing but blanks.

use super::{Lint, Subject};
use crate::base::graph::Components;
use crate::base::id::IdSet;
use crate::model::CharSet;
use crate::petri::analysis::linear::nullable_places;
use crate::petri::net::{Subnet, WeightedPlace};
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

pub(super) const LINT: Lint = Lint {
    code: LintCode::declare("unbounded-whitespace"),
    page: include_str!("../../docs/lints/unbounded-whitespace.md"),
    default: None,
    check: Some(check),
};

fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    if !subject.input.engine().generates && !subject.is_requested(LINT.code) {
        return;
    }
    let Some(facts) = subject.grammar() else { return };
    let net = facts.net;
    let is_blank_terminal =
        |&place: &_| facts.map.characters(place).is_some_and(|set| is_blank(&set));
    let blank = net.place_set(net.places().filter(is_blank_terminal));
    // What must emit something other than blanks.
    let never_empty = nullable_places(net, |place| blank.contains(place)).trap;
    let emits_blanks = Subnet::whole(net).avoiding(&never_empty).above(blank.iter());
    let never_empty = net.place_set(never_empty);
    let reachable = Subnet::whole(net).below(net.marked());
    let steps = facts.unit_steps(|place| never_empty.contains(place));
    let components =
        Components::new(net.place_count(), steps.iter().map(|&(from, to, _)| (from, to)));
    let mut reported = IdSet::none(components.members.len());
    for &(from, to, transition) in &steps {
        let is_blank_beside = |&WeightedPlace { place, weight }: &WeightedPlace| {
            (place != to || weight > 1) && emits_blanks.contains(place)
        };
        if components.together(from, to)
            && reachable.contains(from)
            && let Some(owner) = facts.map.owner(from)
            && !facts.grammar.is_library(owner)
            && net.outputs(transition).iter().any(is_blank_beside)
            && reported.insert(components.of[from])
        {
            let message = format!("{} allows blanks without end", facts.name(owner));
            let finding = Finding::new(LINT.code, facts.step_span(transition), message)
                .subject(facts.grammar.name(owner))
                .label("a model could repeat this for ever")
                .help("give it a limit, as in `[ \\t\\n]{0,20}`");
            findings.push(finding);
        }
    }
}

/// A class of surrogates has no `char` at all, and is not blank.
fn is_blank(set: &CharSet) -> bool {
    set.chars().next().is_some() && set.chars().all(char::is_whitespace)
}
