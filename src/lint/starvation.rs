//! Actions that can repeat for ever on one run, and be lost for good on another.

use super::Subject;
use crate::analysis::Survey;
use crate::finding::Finding;
use crate::goal::Goal;
use crate::id::Id;
use crate::net::Actions;
use crate::text::code;

/// Each run takes a pass over the net, so only the first few notes show one.
const WITH_RUNS: usize = 5;

pub(super) fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    // A deadlock loses every action, and has its own note.
    let Some(behaviour) = subject
        .behaviour()
        .filter(|behaviour| behaviour.deadlock.as_ref().is_some_and(|stops| !stops.holds))
    else {
        return;
    };
    let (net, table) = (behaviour.net, behaviour.system.actions());
    let mut actions = Actions::default();
    for own in table.transitions.ids().map(|action| &table.transitions[action]) {
        actions.push(
            own.iter().copied().filter(|_| {
                own.iter().all(|transition| transition.index() < net.transition_count())
            }),
        );
    }
    let (levels, context) =
        (Survey::levels(net, &actions, &behaviour.context()), behaviour.context());
    for (index, action) in
        actions.ids().filter(|&action| matches!(levels[action], Some(2 | 3))).enumerate()
    {
        let (name, span) = &table.names[action];
        let lost = (index < WITH_RUNS)
            .then(|| behaviour.decide(&Goal::Livelock { of: actions[action].to_vec() }, &context))
            .flatten();
        let mut finding =
            Finding::new("starvation", *span, format!("{} can be lost for good", code(name)))
                .subject(&**name);
        if let Some(telling) = lost
            .map(|lost| behaviour.tell(&lost, |teller| teller.lost(&[(name.to_string(), *span)])))
        {
            (finding.related, finding.notes) = (
                telling.labels.into_iter().filter(|label| label.span != *span).collect(),
                telling.notes,
            );
        }
        findings.push(finding.label("this can also repeat for ever"));
    }
}
