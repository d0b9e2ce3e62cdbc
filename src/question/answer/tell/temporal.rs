//! Answers about fair runs and formulas.

use super::Teller;
use crate::base::text::code;

impl Teller<'_> {
    /// `exists` is whether some infinite run is fair.
    pub(super) fn fair(&mut self, notion: &str, exists: bool) -> String {
        let notion = code(notion);
        if exists {
            self.show_lasso("this loop can repeat for ever");
            return format!("an infinite run is fair in the sense {notion}");
        }
        if self.show_lasso("each round adds to the state") {
            self.note("this notion counts only the runs of a bounded system");
        } else if self.decision.certified {
            self.note("every run ends, fair or not");
        }
        format!("no infinite run is fair in the sense {notion}")
    }

    pub(super) fn formula(&mut self, finite: bool) -> String {
        let (article, kind) = if finite { ("a", "finite") } else { ("an", "infinite") };
        if !self.decision.holds {
            if self.decision.certified {
                self.note("every run ends; `--finite` asks about those");
            }
            return format!("no {kind} run satisfies the formula");
        }
        if !self.show_lasso("this loop can repeat for ever") {
            self.show(&self.journey());
        }
        format!("{article} {kind} run satisfies the formula")
    }
}
