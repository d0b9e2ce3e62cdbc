//! An invariant, in one line.

use dashu_int::IBig;

use super::Narrator;
use crate::base::count::so_many;
use crate::base::text::{clipped, elided, listed};
use crate::petri::goal::{Invariant, Weighting};

impl Narrator<'_> {
    pub(super) fn show_invariant(&mut self, invariant: &Invariant) {
        let Invariant { empty, single, groups, traps, weightings, modulus, shunned } = invariant;
        let note = match (&weightings[..], &traps[..], modulus) {
            ([only], [], Some(modulus)) => {
                format!("{} keeps its remainder by {modulus}", self.sum_text(only))
            }
            ([only], [], None) if single.is_empty() && !only.0.is_empty() => {
                let step = if empty.is_empty() && groups.is_empty() {
                    "step"
                } else {
                    "step that can happen"
                };
                format!("no {step} raises {}", self.sum_text(only))
            }
            ([], [only], _) if groups.is_empty() => {
                format!("{} always has a token", self.names(only, "or"))
            }
            _ => {
                let place = self.word(["symbol", "component", "place"]);
                let kinds = [
                    (empty.len(), place, "with no token"),
                    (single.len(), place, "with at most one"),
                    (groups.len(), "set", "with at most one marked"),
                    (traps.len(), "set", "with at least one marked"),
                    (weightings.len(), "sum", "that no step raises"),
                ];
                let phrases = kinds
                    .into_iter()
                    .filter(|&(count, ..)| count > 0)
                    .map(|(count, noun, what)| format!("{} {what}", so_many(count, noun)));
                listed(phrases, "and")
            }
        };
        if !shunned.is_empty() {
            let trap = self.names(shunned, "or");
            self.note(format!("once there is a token on {trap}, there always is"));
        }
        if !note.is_empty() {
            let until = if shunned.is_empty() { "" } else { " until then" };
            self.note(format!("invariant{until}: {note}"));
        }
    }

    fn sum_text(&self, Weighting(weights): &Weighting) -> String {
        let term = |(place, weight): &(_, IBig)| {
            let name = clipped(&self.naming.place_label(*place)).into_owned();
            match weight.to_string().as_str() {
                "1" => name,
                "-1" => format!("-{name}"),
                factor => format!("{}·{name}", clipped(factor)),
            }
        };
        elided(weights, term, " + ").replace(" + -", " - ")
    }
}
