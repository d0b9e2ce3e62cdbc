//! Actions that can repeat for ever on one run, and be lost for good on another.

use super::{Lint, Subject};
use crate::base::id::Id;
use crate::base::text::code;
use crate::petri::analysis::Survey;
use crate::petri::goal::Goal;
use crate::petri::net::{Actions, Net};
use crate::question::NamedAction;
use crate::source::diagnostic::Severity;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

pub(super) const LINT: Lint = Lint {
    code: LintCode::declare("starvation"),
    page: include_str!("../../docs/lints/starvation.md"),
    default: Some(Severity::Note),
    check: Some(check),
};

/// Each run takes a pass over the net, so only the first few notes show one.
const WITH_RUNS: usize = 5;

fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    let Some(behaviour) = subject.behaviour() else { return };
    // A deadlock loses every action, and has its own note. So does a case that finishes.
    if behaviour.finals.is_some() || behaviour.deadlock.as_ref().is_none_or(|stops| stops.holds) {
        return;
    }
    let table = behaviour.system.actions();
    let actions = within(&behaviour.net, &table.transitions);
    let levels = Survey::levels(&behaviour.net, &actions, &behaviour.context());
    let starving = actions.ids().filter(|&action| matches!(levels[action], Some(2 | 3)));
    let context = behaviour.context();
    for (index, action) in starving.enumerate() {
        let named = NamedAction::of(behaviour.system, &table, action);
        let span = named.span;
        let message = format!("{} can be lost for good", code(&named.label));
        let mut finding = Finding::new(LINT.code, span, message)
            .subject(&*named.name)
            .label("this can also repeat for ever");
        if index < WITH_RUNS
            && let Some(lost) =
                behaviour.decide(&Goal::Livelock { of: actions[action].to_vec() }, &context)
        {
            let narration = behaviour.tell(&lost, |narrator| narrator.lost(&[named]));
            finding.related =
                narration.labels.into_iter().filter(|label| label.span != span).collect();
            finding.notes = narration.notes;
        }
        findings.push(finding);
    }
}

/// An action with a free handshake, which the net of the states lacks, is left with no steps.
fn within(net: &Net, all: &Actions) -> Actions {
    let mut actions = Actions::default();
    for own in all.ids().map(|action| &all[action]) {
        let is_within = own.iter().all(|transition| transition.index() < net.transition_count());
        actions.push(if is_within { own } else { &[] }.iter().copied());
    }
    actions
}
