//! Loops in which a model that follows the grammar could emit nothing but blanks.

use super::Subject;
use crate::analysis::linear::nullable_places;
use crate::finding::Finding;
use crate::graph::Components;
use crate::id::IdSet;
use crate::model::CharSet;
use crate::net::{Arc, Subnet};

pub(super) fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    if !subject.document.engine().generates && !subject.is_requested("unbounded-whitespace") {
        return;
    }
    let Some(facts) = subject.grammar() else { return };
    let net = facts.net;
    let is_blank_terminal =
        |&place: &_| facts.way.characters(place).is_some_and(|set| is_blank(&set));
    let blank = net.place_set(net.places().filter(is_blank_terminal));
    // What must emit something other than blanks.
    let solid = nullable_places(net, |place| blank.contains(place)).trap;
    let emits_blanks = Subnet::whole(net).avoiding(&solid).above(blank.iter());
    let solid = net.place_set(solid);
    let reachable = Subnet::whole(net).below(net.marked());
    let steps = facts.unit_steps(|place| solid.contains(place));
    let components =
        Components::new(net.place_count(), steps.iter().map(|&(from, to, _)| (from, to)));
    let mut reported = IdSet::none(components.members.len());
    for &(from, to, transition) in &steps {
        let is_blank_beside = |&Arc { place, weight }: &Arc| {
            (place != to || weight > 1) && emits_blanks.contains(place)
        };
        if components.together(from, to)
            && reachable.contains(from)
            && let Some(owner) = facts.way.owner(from)
            && !facts.grammar.is_library(owner)
            && net.outputs(transition).iter().any(is_blank_beside)
            && reported.insert(components.of[from])
        {
            let message = format!("{} allows blanks without end", facts.name(owner));
            let finding =
                Finding::new("unbounded-whitespace", facts.step_span(transition), message)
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
