//! Loops in which a model that follows the grammar could emit nothing but blanks.

use super::Subject;
use crate::analysis::linear::nullable_places;
use crate::finding::Finding;
use crate::graph::Components;
use crate::id::IdSet;
use crate::net::Subnet;

pub(super) fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    let wanted =
        subject.document.engine().generates || subject.is_requested("unbounded-whitespace");
    let Some(facts) = subject.grammar().filter(|_| wanted) else { return };
    let net = facts.net;
    let blank = net.place_set(net.places().filter(|&place| {
        facts.way.characters(place).is_some_and(|set| set.chars().all(char::is_whitespace))
    }));
    let solid = nullable_places(net, |place| blank.contains(place)).trap;
    let emits_blanks = Subnet::whole(net).avoiding(&solid).above(blank.iter());
    let (solid, reachable) = (net.place_set(solid), Subnet::whole(net).below(net.marked()));
    let steps = facts.unit_steps(|place| solid.contains(place));
    let components =
        Components::new(net.place_count(), steps.iter().map(|&(from, to, _)| (from, to)));
    let mut reported = IdSet::none(components.members.len());
    for &(from, to, transition) in steps
        .iter()
        .filter(|&&(from, to, _)| components.together(from, to) && reachable.contains(from))
    {
        let mut beside =
            net.outputs(transition).iter().filter(|arc| { arc.place } != to || arc.weight > 1);
        let Some(owner) = facts.way.owner(from).filter(|&owner| !facts.grammar.is_library(owner))
        else {
            continue;
        };
        if beside.any(|arc| emits_blanks.contains(arc.place))
            && reported.insert(components.of[from])
        {
            let message = format!("{} allows blanks without end", facts.name(owner));
            let finding =
                Finding::new("unbounded-whitespace", facts.step_span(transition), message)
                    .subject(facts.grammar.name(owner));
            findings.push(
                finding
                    .label("a model could repeat this for ever")
                    .help("give it a limit, as in `[ \\t\\n]{0,20}`"),
            );
        }
    }
}
