//! Answers about fair runs and formulas.

use super::Teller;
use crate::text::code;

impl Teller<'_> {
    /// With `ends`, the question was whether every fair run ends.
    pub(super) fn fair(&mut self, notion: &str, ends: bool) -> String {
        let (exists, notion) = (self.decision.holds != ends, code(notion));
        if exists {
            self.show_lasso("this loop can repeat for ever");
            return format!("an infinite run is fair in the sense {notion}");
        }
        if self.show_lasso("each round adds to the state").is_some() {
            self.note("this notion counts only the runs of a bounded system");
        } else if self.decision.certified {
            self.note("every run ends, fair or not");
        }
        format!("no infinite run is fair in the sense {notion}")
    }

    pub(super) fn formula(&mut self, finite: bool) -> String {
        if !self.decision.holds {
            self.told.notes.extend(
                self.decision
                    .certified
                    .then(|| "every run ends; `--finite` asks about those".into()),
            );
            return format!(
                "no {} run satisfies the formula",
                if finite { "finite" } else { "infinite" }
            );
        }
        if self.show_lasso("this loop can repeat for ever").is_none() {
            self.show(&self.journey(false));
        }
        format!("{} run satisfies the formula", if finite { "a finite" } else { "an infinite" })
    }
}
