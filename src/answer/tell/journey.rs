//! Runs and loops, compressed.

use std::collections::BTreeMap;

use super::Teller;
use crate::answer::record::NamedStep;
use crate::count::Count;
use crate::goal::Part;
use crate::id::IdVec;
use crate::net::{PlaceId, Step, Tokens, TransitionId};
use crate::text::{clipped, elided};
use crate::translate::{System, Way};

/// A run of up to this many steps is shown with its states, if those have up to this many places.
const WITH_STATES: usize = 5;

/// Counts are put in order only if that takes no more steps than this.
const ORDERED_STEPS: usize = 2000;

pub(super) type Steps = Vec<(TransitionId, Count)>;
pub(super) type Counted = Vec<(PlaceId, Count)>;

pub(super) struct Journey {
    pub(super) stem: Steps,
    /// The state after the stem.
    pub(super) end: Counted,
    pub(super) cycle: Steps,
    ordered: bool,
}

pub(super) fn counted(tokens: &Tokens) -> Counted {
    tokens
        .iter()
        .filter(|(_, count)| !count.is_zero())
        .map(|(place, count)| (place, count.clone().into()))
        .collect()
}

/// A state as COUNTS spells it.
pub(in crate::answer) fn state_text(system: &System<'_>, state: &[(PlaceId, Count)]) -> String {
    let item = |(place, count): &&(PlaceId, Count)| {
        format!("{}{}", clipped(&system.back().place_label(*place)), count.exponent())
    };
    match (&system.way, state) {
        (Way::Grammar(_), []) => "ε".into(),
        (_, []) => "0".into(),
        (way, _) => elided(
            state.iter().collect(),
            item,
            if matches!(way, Way::Process(_)) { " | " } else { " " },
        ),
    }
}

impl Teller<'_> {
    /// Fires a part, in an order if it has one or one is easily found.
    pub(super) fn in_order(&self, tokens: &mut Tokens, part: &Part) -> Option<Vec<Step>> {
        let (before, steps) = (tokens.clone(), part.steps());
        let run = match part {
            Part::Run(_) | Part::Loop(_) => Some(steps.to_vec()),
            _ if steps.len() > ORDERED_STEPS => None,
            _ => self.net.schedule(tokens, steps, ORDERED_STEPS),
        };
        *tokens = self.net.displace(&before, steps).unwrap_or(before);
        run
    }

    /// The first run and loop of the proof, and then its drain if that is to be `drained` too.
    pub(super) fn journey(&self, drained: bool) -> Journey {
        let (mut tokens, mut ordered) = (self.net.initial(), true);
        let mut parts = self
            .decision
            .proof
            .parts
            .iter()
            .filter(|part| part.is_stem() || part.is_loop())
            .peekable();
        let mut follow = |wanted: fn(&Part) -> bool, tokens: &mut Tokens| {
            let mut all = Steps::new();
            while let Some(part) = parts.next_if(|part| wanted(part)) {
                let run = self.in_order(tokens, part);
                ordered &= run.is_some();
                all.extend(
                    run.as_deref()
                        .unwrap_or(part.steps())
                        .iter()
                        .map(|step| (step.transition, step.times.clone().into())),
                );
            }
            all
        };
        let mut stem = follow(Part::is_stem, &mut tokens);
        let mut end = counted(&tokens);
        if let Some(drain) = self.decision.proof.drain().filter(|_| drained) {
            let (state, steps) = self.net.drain(&tokens, drain);
            end = state
                .iter()
                .filter(|(_, count)| !count.is_zero())
                .map(|(place, count)| (place, count.clone()))
                .collect();
            stem.extend(steps);
        }
        let cycle = follow(Part::is_loop, &mut tokens);
        Journey { stem, end, cycle, ordered }
    }

    pub(super) fn has_run(&self) -> bool {
        self.decision.proof.parts.iter().any(Part::is_stem)
    }

    pub(super) fn has_loop(&self) -> bool {
        self.decision.proof.parts.iter().any(Part::is_loop)
    }

    pub(super) fn state_text(&self, state: &[(PlaceId, Count)]) -> String {
        state_text(self.system, state)
    }

    fn detail(&self, transition: TransitionId) -> Option<String> {
        match &self.system.way {
            Way::Grammar(way) => Some(way.alternative_text(self.net, transition)),
            Way::Process(_) => Some(
                self.net
                    .inputs(transition)
                    .iter()
                    .map(|arc| self.back.place_name(arc.place))
                    .collect::<Vec<_>>()
                    .join(" | "),
            ),
            Way::Net(_) => None,
        }
    }

    pub(super) fn step_text(&self, transition: TransitionId) -> String {
        let title = clipped(&self.system.step_title(transition)).into_owned();
        match self.system.way {
            Way::Grammar(_) => {
                format!("{} → {title}", clipped(&self.back.step_name(self.net, transition)))
            }
            _ => title,
        }
    }

    fn steps_text(&self, from: &Counted, steps: &Steps, ordered: bool) -> String {
        let text = |(transition, times): &&(TransitionId, Count)| match times.to_u64() {
            Some(1) => self.step_text(*transition),
            _ => format!("{} ×{}", self.step_text(*transition), times.brief()),
        };
        let with_states = || {
            let mut tokens: Tokens = IdVec::filled(self.net.place_count(), 0u8.into());
            from.iter().try_for_each(|(place, count)| {
                count.to_u64().map(|count| tokens[*place] = count.into())
            })?;
            steps.iter().try_fold(self.state_text(from), |line, step| {
                self.net.fire(
                    &mut tokens,
                    &Step { transition: step.0, times: step.1.to_u64()?.into() },
                );
                let state = Some(counted(&tokens)).filter(|state| state.len() <= WITH_STATES)?;
                Some(format!("{line} ─{}→ {}", text(&step), self.state_text(&state)))
            })
        };
        let suits = ordered
            && steps.len() <= WITH_STATES
            && from.len() <= WITH_STATES
            && !matches!(self.system.way, Way::Grammar(_));
        let line = suits.then(with_states).flatten().filter(|line| line.chars().count() <= 120);
        line.unwrap_or_else(|| {
            elided(steps.iter().collect(), text, ", ")
                + if ordered { "" } else { ", in some order" }
        })
    }

    /// Records a journey as the evidence.
    pub(super) fn record(&mut self, journey: &Journey) {
        let named = |steps: &Steps| {
            let step = |(transition, times): &(TransitionId, Count)| NamedStep {
                name: self.back.step_name(self.net, *transition).into(),
                detail: self.detail(*transition),
                times: times.clone(),
            };
            steps.iter().map(step).collect()
        };
        let (run, cycle) = (
            Some(named(&journey.stem)),
            (!journey.cycle.is_empty()).then(|| named(&journey.cycle)),
        );
        let mut state: BTreeMap<String, Count> = BTreeMap::new();
        for (place, count) in &journey.end {
            state
                .entry(self.back.place_name(*place).into())
                .or_insert(Count::ZERO)
                .add_times(count, 1);
        }
        let evidence = &mut self.told.findings.evidence;
        (evidence.run, evidence.cycle, evidence.ordered, evidence.state) =
            (run, cycle, Some(journey.ordered), Some(state));
    }

    /// Records a journey, and shows it in the notes.
    pub(super) fn show(&mut self, journey: &Journey) {
        self.record(journey);
        if !journey.stem.is_empty() {
            let line =
                self.steps_text(&counted(&self.net.initial()), &journey.stem, journey.ordered);
            let has_states = line.contains('─');
            self.note(format!("run: {line}"));
            if !has_states {
                self.note(format!("state: {}", self.state_text(&journey.end)));
            }
        } else if journey.cycle.is_empty() {
            self.note(format!("so it is at the start: {}", self.state_text(&journey.end)));
        }
        if !journey.cycle.is_empty() {
            self.note(format!(
                "loop: {}",
                self.steps_text(&journey.end, &journey.cycle, journey.ordered)
            ));
        }
    }

    /// Shows the proof's run, if it has one, with `text` on its last step.
    pub(super) fn show_run(&mut self, drained: bool, text: &str) -> Option<Journey> {
        let has_drain = drained && self.decision.proof.drain().is_some();
        let journey = (self.has_run() || has_drain).then(|| self.journey(drained))?;
        journey.stem.last().into_iter().for_each(|(last, _)| self.label_step(*last, text));
        self.show(&journey);
        Some(journey)
    }

    /// Shows the proof's lasso, if it has one, with `text` on the steps of the loop.
    pub(super) fn show_lasso(&mut self, text: &str) -> Option<Journey> {
        let journey = self.has_loop().then(|| self.journey(false))?;
        for (index, (transition, _)) in journey.cycle.iter().enumerate().take(super::LABELS) {
            self.label_step(*transition, if index == 0 { text } else { "" });
        }
        self.show(&journey);
        Some(journey)
    }
}
