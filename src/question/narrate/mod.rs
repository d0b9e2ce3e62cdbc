//! Evidence in the words and on the lines of the source.
//!
//! A narration follows from the proof alone, so that `verify` can make it again and compare.
//! Here is what several questions share. The rest is in the file of each.

mod actions;
mod derivation;
mod invariant;
mod journey;
mod language;
mod sentence;

pub(super) use actions::any_of;
pub(super) use derivation::derive;
pub(super) use journey::{Counted, by_name, counts_of, state_text, step_detail};
pub(crate) use journey::{Journey, marked};
pub(crate) use sentence::Speller;
pub(crate) use sentence::example;

use super::evidence::{Claims, Evidence};
use crate::base::text::{code, listed};
use crate::petri::goal::Decision;
use crate::petri::net::{Net, PlaceId, TransitionId};
use crate::source::Span;
use crate::source::finding::{Finding, Label};
use crate::source::lint_code::LintCode;
use crate::translate::{Naming, SourceMap, System};

/// Labels beyond these would bury the point.
pub(super) const LABELS: usize = 6;

/// A decision in the terms of the source.
#[derive(Default)]
pub(crate) struct Narration {
    pub(crate) summary: String,
    /// The first is the main one.
    pub(crate) labels: Vec<Label>,
    pub(crate) notes: Vec<String>,
    pub(super) claims: Claims,
    /// The run of the claims, for a picture.
    pub(super) journey: Option<Journey>,
}

impl Narration {
    /// `retell` shows the evidence of a decision on `net`, and returns the summary.
    pub(crate) fn of(
        system: &System<'_>,
        net: &Net,
        decision: &Decision,
        retell: impl FnOnce(&mut Narrator<'_>) -> String,
    ) -> Self {
        let naming = system.naming();
        let mut narrator = Narrator { system, net, naming, decision, told: Self::default() };
        let summary = retell(&mut narrator);
        if let Some(invariant) = decision.proof.invariant() {
            narrator.show_invariant(invariant);
        }
        Self { summary, ..narrator.told }
    }

    /// The narration as a lint's finding, at `otherwise` if it has no label.
    pub(crate) fn into_finding(self, code: LintCode, otherwise: Span) -> Finding {
        let mut labels = self.labels.into_iter();
        let primary = labels.next().unwrap_or(Label::new(otherwise, ""));
        Finding {
            primary,
            related: labels.collect(),
            notes: self.notes,
            ..Finding::new(code, otherwise, self.summary)
        }
    }
}

/// Writes a [`Narration`].
pub(crate) struct Narrator<'a> {
    pub(super) system: &'a System<'a>,
    pub(super) net: &'a Net,
    pub(super) naming: &'a dyn Naming,
    pub(super) decision: &'a Decision,
    told: Narration,
}

impl Narrator<'_> {
    /// One of the words for a grammar, a process and a net.
    pub(super) fn word(&self, [grammar, process, net]: [&'static str; 3]) -> &'static str {
        match self.system.map {
            SourceMap::Grammar(_) => grammar,
            SourceMap::Process(_) => process,
            SourceMap::Net(_) => net,
        }
    }

    pub(super) fn claims(&mut self) -> &mut Claims {
        &mut self.told.claims
    }

    pub(super) fn evidence(&mut self) -> &mut Evidence {
        &mut self.told.claims.evidence
    }

    pub(super) fn note(&mut self, text: impl Into<String>) {
        self.told.notes.push(text.into());
    }

    pub(super) fn label(&mut self, span: Span, text: impl Into<String>) {
        let labels = &mut self.told.labels;
        if span != Span::default()
            && labels.len() < LABELS
            && labels.iter().all(|label| label.span != span)
        {
            labels.push(Label::new(span, text));
        }
    }

    pub(super) fn label_step(&mut self, transition: TransitionId, text: impl Into<String>) {
        self.label(self.naming.step_span(self.net, transition), text);
    }

    pub(super) fn label_place(&mut self, place: PlaceId, text: impl Into<String>) {
        self.label(self.naming.place_span(place), text);
    }

    /// The names of places as they are saved.
    pub(super) fn saved_names(&self, places: &[PlaceId]) -> Vec<String> {
        places.iter().map(|&place| self.naming.place_name(place).into()).collect()
    }

    pub(super) fn name(&self, place: PlaceId) -> String {
        code(&self.naming.place_title(place))
    }

    pub(super) fn names(&self, places: &[PlaceId], conjunction: &str) -> String {
        listed(places.iter().map(|&place| self.name(place)), conjunction)
    }

    /// The one of `asked` that the proof is about.
    pub(super) fn subject<'s, T>(&self, asked: &'s [T]) -> Option<&'s T> {
        asked.get(*self.decision.proof.subject()?)
    }

    /// Shows a marked trap as places that keep each other going.
    pub(super) fn keep_going(&mut self, trap: &[PlaceId]) {
        self.evidence().trap = Some(self.saved_names(trap));
        let (label, note) = match trap {
            [only] if self.net.consumers(*only).is_empty() => (
                "nothing ever takes this away".into(),
                format!("{} stays for ever", self.name(*only)),
            ),
            [only] => (
                format!("every step leaves {} there", self.name(*only)),
                format!("{} always keeps itself going", self.name(*only)),
            ),
            _ => (
                "every step leaves one of these there".to_owned(),
                format!("{} always keep each other going", self.names(trap, "and")),
            ),
        };
        for (index, &place) in trap.iter().enumerate().take(LABELS) {
            self.label_place(place, if index == 0 { &label } else { "" });
        }
        self.note(note);
    }
}
