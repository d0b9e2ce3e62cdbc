//! Actions that keep happening, or are lost.

use super::{LABELS, Narrator};
use crate::base::text::{code, listed};
use crate::question::arguments::NamedAction;

pub(crate) fn any_of(actions: &[NamedAction]) -> String {
    listed(actions.iter().map(|action| code(&action.label)), "or")
}

fn all_of(actions: &[NamedAction]) -> String {
    listed(actions.iter().map(|action| code(&action.label)), "and")
}

impl Narrator<'_> {
    pub(crate) fn action_word(&self) -> &'static str {
        self.word(["rule", "action", "transition"])
    }

    pub(crate) fn show_trap(&mut self) {
        let keeper = self.decision.proof.keepers().and_then(|keepers| keepers.first());
        if let Some(trap) = self.decision.proof.trap().or(keeper.map(|keeper| &keeper.trap[..])) {
            self.keep_going(trap);
        }
    }

    /// Shows how the actions are lost for good.
    pub(crate) fn lost(&mut self, actions: &[NamedAction]) -> String {
        let names = any_of(actions);
        if self.decision.proof.closed().is_some() {
            self.label_actions(actions, "nothing that can happen enables this");
            return format!("{names} can never happen");
        }
        if let Some(siphon) = self.decision.proof.siphon() {
            for &place in siphon.iter().take(LABELS) {
                self.label_place(place, "once these are empty, they stay empty");
            }
            let siphon = self.names(siphon, "and");
            self.note(format!(
                "nothing refills {siphon} from outside, and no marked trap lies within"
            ));
        } else {
            self.show_drained_run(&format!("after this, no {names} is possible"));
        }
        if self.told.labels.is_empty() {
            self.label_actions(actions, "");
        }
        match actions {
            [] => format!("some {} can be lost for good", self.action_word()),
            [_] => format!("{names} can be lost for good"),
            _ => format!("{} can all be lost for good", all_of(actions)),
        }
    }

    fn label_actions(&mut self, actions: &[NamedAction], text: &str) {
        for action in actions {
            self.label(action.span, text);
        }
    }
}
