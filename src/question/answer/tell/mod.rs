//! Evidence in the words and on the lines of the source.
//!
//! A telling follows from the proof alone, so that `verify` can tell it again and compare.

mod activity;
mod growth;
mod journey;
mod language;
mod temporal;

pub(super) use journey::{counts_of, state_text};

use super::record::{Claims, Evidence};
use crate::base::budget::Stop;
use crate::base::text::{code, listed};
use crate::petri::goal::{Decision, Goal};
use crate::petri::net::{Net, PlaceId, TransitionId};
use crate::petri::solver::Solver;
use crate::question::{Posed, Query};
use crate::source::Span;
use crate::source::finding::{Finding, Label};
use crate::source::lint_code::LintCode;
use crate::translate::{Naming, SourceMap, System};

/// Labels beyond these would bury the point.
const LABELS: usize = 6;

#[derive(Default)]
pub(crate) struct Telling {
    pub(crate) summary: String,
    /// The first is the main one.
    pub(crate) labels: Vec<Label>,
    pub(crate) notes: Vec<String>,
    pub(super) claims: Claims,
}

impl Telling {
    pub(super) fn of(posed: &Posed<'_>, decision: &Decision) -> Self {
        Teller::new(&posed.system, posed.net(), decision).tell_as(|teller| teller.answer(posed))
    }

    pub(super) fn unknown(stop: &Stop, solver: Solver) -> Self {
        let advice = match (stop, solver) {
            (Stop::Time | Stop::Work, Solver::BuiltIn) => {
                "allow more with `--timeout SECONDS`, or for a question about counts try `--solver z3`"
            }
            (Stop::Time | Stop::Work, Solver::Z3) => {
                "allow more with `--timeout SECONDS`, or try the built-in solver"
            }
            (Stop::Memory, _) => "ask about a smaller instance, or a part of it",
            (Stop::Beyond(_), _) => "docs/questions.md tells on which input each question is exact",
        };
        Self {
            summary: stop.to_string(),
            notes: vec![format!("help: {advice}")],
            ..Self::default()
        }
    }

    /// The telling as a lint's finding, at `otherwise` if it has no label.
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

pub(crate) struct Teller<'a> {
    system: &'a System<'a>,
    net: &'a Net,
    naming: &'a dyn Naming,
    decision: &'a Decision,
    told: Telling,
}

impl<'a> Teller<'a> {
    pub(crate) fn new(system: &'a System<'a>, net: &'a Net, decision: &'a Decision) -> Self {
        Self { system, net, naming: system.naming(), decision, told: Telling::default() }
    }

    /// Tells the decision in the way that `how` does, which gives the summary.
    pub(crate) fn tell_as(mut self, how: impl FnOnce(&mut Self) -> String) -> Telling {
        let summary = how(&mut self);
        Telling { summary, ..self.told }
    }

    fn answer(&mut self, posed: &Posed<'_>) -> String {
        match (&posed.goal, posed.query) {
            (Goal::Empty { variables }, _) => self.empty(variables),
            (Goal::Nullable { asked }, _) => self.nullable(asked),
            (Goal::Finite { .. }, Query::Finite { only }) if only.is_empty() => self.finite(""),
            (Goal::Finite { .. }, _) => self.finite(", counting only those terminals"),
            (Goal::Reach(state), Query::Member { .. }) => self.member(state),
            (Goal::Deadlock { stuck, .. }, _) => self.deadlock(&posed.actions, *stuck),
            (Goal::Livelock { .. }, _) => self.livelock(&posed.actions),
            (Goal::Live { level, .. }, _) => self.live(&posed.actions, *level),
            (Goal::Terminates { .. }, Query::Terminates { assuming: Some(notion), .. }) => {
                self.fair(notion, !self.decision.holds)
            }
            (Goal::Terminates { .. }, _) => self.terminates(),
            (Goal::Bounded { places, whole }, _) => self.bounded(places, *whole),
            (Goal::Unbounded { places, how, while_empty }, _) => {
                self.unbounded(places, *how, while_empty)
            }
            (Goal::Safe, _) => self.safe(),
            (Goal::Persistent, _) => self.persistent(),
            (Goal::Reach(state), _) => self.reach(state),
            (Goal::Cover(state), _) => self.cover(state),
            (Goal::Fireable(_), _) => self.fireable(),
            (Goal::Fair(_), Query::Fair { notion, .. }) => self.fair(notion, self.decision.holds),
            (Goal::Fair(_), _) => unreachable!("only `fair` poses this goal"),
            (Goal::Run { finite, .. }, _) => self.formula(*finite),
        }
    }

    /// One of the words for a grammar, a process and a net.
    fn word(&self, [grammar, process, net]: [&'static str; 3]) -> &'static str {
        match self.system.map {
            SourceMap::Grammar(_) => grammar,
            SourceMap::Process(_) => process,
            SourceMap::Net(_) => net,
        }
    }

    fn evidence(&mut self) -> &mut Evidence {
        &mut self.told.claims.evidence
    }

    fn note(&mut self, text: impl Into<String>) {
        self.told.notes.push(text.into());
    }

    fn label(&mut self, span: Span, text: impl Into<String>) {
        let labels = &mut self.told.labels;
        if span != Span::default()
            && labels.len() < LABELS
            && labels.iter().all(|label| label.span != span)
        {
            labels.push(Label::new(span, text));
        }
    }

    fn label_step(&mut self, transition: TransitionId, text: impl Into<String>) {
        self.label(self.naming.step_span(self.net, transition), text);
    }

    fn label_place(&mut self, place: PlaceId, text: impl Into<String>) {
        self.label(self.naming.place_span(place), text);
    }

    /// The names of places as they are saved.
    fn saved_names(&self, places: &[PlaceId]) -> Vec<String> {
        places.iter().map(|&place| self.naming.place_name(place).into()).collect()
    }

    fn name(&self, place: PlaceId) -> String {
        code(&self.naming.place_label(place))
    }

    fn names(&self, places: &[PlaceId], conjunction: &str) -> String {
        listed(places.iter().map(|&place| self.name(place)), conjunction)
    }

    /// The one of `asked` that the proof is about.
    fn subject<'s, T>(&self, asked: &'s [T]) -> Option<&'s T> {
        asked.get(*self.decision.proof.subject()?)
    }

    /// Shows a marked trap as places that keep each other going.
    fn keep_going(&mut self, trap: &[PlaceId]) {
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
