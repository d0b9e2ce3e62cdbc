//! Runs and loops, compressed.

use std::collections::BTreeMap;

use super::{LABELS, Narrator};
use crate::base::count::Count;
use crate::base::id::IdVec;
use crate::base::text::{clipped, elided};
use crate::petri::goal::{Part, State};
use crate::petri::net::{Net, PlaceId, Step, Tokens, TransitionId};
use crate::question::evidence::NamedStep;
use crate::translate::{SourceMap, System};

/// A run of up to this many steps is shown with its states, if those have up to this many places.
const WITH_STATES: usize = 5;

/// Nor is it if that would take more characters than this.
const LINE_CHARS: usize = 120;

/// Counts are put in order only if that takes no more steps than this.
const ORDERED_STEPS: usize = 2000;

type Steps = Vec<(TransitionId, Count)>;
pub(crate) type Counted = Vec<(PlaceId, Count)>;

#[derive(Clone)]
pub(crate) struct Journey {
    pub(crate) stem: Steps,
    /// The state after the stem.
    pub(crate) end: Counted,
    pub(crate) cycle: Steps,
    pub(crate) ordered: bool,
}

pub(crate) fn counts_of(state: &State) -> Counted {
    state.iter().map(|(place, count)| (*place, count.clone().into())).collect()
}

pub(crate) fn marked(tokens: &Tokens) -> Counted {
    let marked = tokens.iter().filter(|(_, count)| !count.is_zero());
    marked.map(|(place, count)| (place, count.clone().into())).collect()
}

/// Two places of a grammar can have one name, and their counts then add up.
pub(crate) fn by_name(
    state: &[(PlaceId, Count)],
    name: impl Fn(PlaceId) -> String,
) -> BTreeMap<String, Count> {
    let mut counts = BTreeMap::new();
    for (place, count) in state {
        counts.entry(name(*place)).or_insert(Count::ZERO).add_times(count, 1);
    }
    counts
}

/// A state as COUNTS spells it.
pub(crate) fn state_text(system: &System<'_>, state: &[(PlaceId, Count)]) -> String {
    let item = |(place, count): &(PlaceId, Count)| {
        format!("{}{}", clipped(&system.naming().place_label(*place)), count.exponent())
    };
    match (&system.map, state) {
        (SourceMap::Grammar(_), []) => "ε".into(),
        (_, []) => "0".into(),
        (SourceMap::Process(_), _) => elided(state, item, " | "),
        _ => elided(state, item, " "),
    }
}

/// The components that take a step, or what a rule is rewritten to.
pub(crate) fn step_detail(
    system: &System<'_>,
    net: &Net,
    transition: TransitionId,
) -> Option<String> {
    match &system.map {
        SourceMap::Grammar(map) => Some(map.alternative_text(net, transition)),
        SourceMap::Process(_) => {
            let inputs = net.inputs(transition).iter();
            let names: Vec<_> = inputs.map(|arc| system.naming().place_name(arc.place)).collect();
            Some(names.join(" | "))
        }
        SourceMap::Net(_) => None,
    }
}

impl Narrator<'_> {
    /// The steps of a part in an order in which they fire from `tokens`, if one is easily found.
    pub(super) fn in_order(&self, tokens: &Tokens, part: &Part) -> Option<Vec<Step>> {
        match part {
            Part::Run(steps) | Part::Loop(steps) => Some(steps.clone()),
            _ if part.steps().len() > ORDERED_STEPS => None,
            _ => self.net.schedule(&mut tokens.clone(), part.steps(), ORDERED_STEPS),
        }
    }

    /// The first run and loop of the proof.
    pub(crate) fn journey(&self) -> Journey {
        self.journey_with(None)
    }

    /// As [`Self::journey`], but the run goes on with the proof's drain, if that has one.
    pub(crate) fn drained_journey(&self) -> Journey {
        self.journey_with(self.decision.proof.drain())
    }

    fn journey_with(&self, drain: Option<&[TransitionId]>) -> Journey {
        let parts = &self.decision.proof.parts;
        let parts = parts.iter().filter(|part| part.is_stem() || part.is_loop());
        let stem_parts = parts.clone().take_while(|part| part.is_stem());
        let loop_parts = parts.skip_while(|part| part.is_stem()).take_while(|part| part.is_loop());

        let mut tokens = self.net.initial();
        let (mut stem, stem_ordered) = self.follow(stem_parts, &mut tokens);
        let end = match drain {
            None => marked(&tokens),
            Some(drain) => {
                let (state, steps) = self.net.drain(&tokens, drain);
                stem.extend(steps);
                let left = state.iter().filter(|(_, count)| !count.is_zero());
                left.map(|(place, count)| (place, count.clone())).collect()
            }
        };
        let (cycle, cycle_ordered) = self.follow(loop_parts, &mut tokens);
        Journey { stem, end, cycle, ordered: stem_ordered && cycle_ordered }
    }

    /// Fires the parts. Returns their steps, and whether those are in order.
    fn follow<'p>(
        &self,
        parts: impl Iterator<Item = &'p Part>,
        tokens: &mut Tokens,
    ) -> (Steps, bool) {
        let mut all = Steps::new();
        let mut ordered = true;
        for part in parts {
            let run = self.in_order(tokens, part);
            ordered &= run.is_some();
            let steps = run.as_deref().unwrap_or(part.steps());
            all.extend(steps.iter().map(|step| (step.transition, step.times.clone().into())));
            if let Some(after) = self.net.displace(tokens, part.steps()) {
                *tokens = after;
            }
        }
        (all, ordered)
    }

    pub(crate) fn state_text(&self, state: &[(PlaceId, Count)]) -> String {
        state_text(self.system, state)
    }

    pub(crate) fn step_text(&self, transition: TransitionId) -> String {
        let title = clipped(&self.system.step_title(transition)).into_owned();
        match self.system.map {
            SourceMap::Grammar(_) => {
                format!("{} → {title}", clipped(&self.naming.step_name(self.net, transition)))
            }
            _ => title,
        }
    }

    fn repeated_step_text(&self, (transition, times): &(TransitionId, Count)) -> String {
        match times.to_u64() {
            Some(1) => self.step_text(*transition),
            _ => format!("{} ×{}", self.step_text(*transition), times.brief()),
        }
    }

    /// The steps with the state after each, if that makes a short line.
    fn with_states(&self, from: &Counted, steps: &Steps, ordered: bool) -> Option<String> {
        let is_grammar = matches!(self.system.map, SourceMap::Grammar(_));
        if !ordered || is_grammar || steps.len() > WITH_STATES || from.len() > WITH_STATES {
            return None;
        }
        let mut tokens: Tokens = IdVec::filled(self.net.place_count(), 0u8.into());
        for (place, count) in from {
            tokens[*place] = count.to_u64()?.into();
        }
        let mut line = self.state_text(from);
        for step @ (transition, times) in steps {
            self.net.fire(
                &mut tokens,
                &Step { transition: *transition, times: times.to_u64()?.into() },
            );
            let state = marked(&tokens);
            if state.len() > WITH_STATES {
                return None;
            }
            line += &format!(" ─{}→ {}", self.repeated_step_text(step), self.state_text(&state));
        }
        (line.chars().count() <= LINE_CHARS).then_some(line)
    }

    fn without_states(&self, steps: &Steps, ordered: bool) -> String {
        let line = elided(steps, |step| self.repeated_step_text(step), ", ");
        if ordered { line } else { line + ", in some order" }
    }

    fn named_steps(&self, steps: &Steps) -> Vec<NamedStep> {
        let named = |(transition, times): &(TransitionId, Count)| NamedStep {
            name: self.naming.step_name(self.net, *transition).into(),
            detail: step_detail(self.system, self.net, *transition),
            channel: self.system.channel(*transition).map(String::from),
            times: times.clone(),
        };
        steps.iter().map(named).collect()
    }

    /// Records a journey as the evidence.
    pub(crate) fn record(&mut self, journey: &Journey) {
        let Journey { stem, end, cycle, ordered } = journey;
        self.told.journey = Some(journey.clone());
        let state = by_name(end, |place| self.naming.place_name(place).into());
        self.evidence().run = Some(self.named_steps(stem));
        self.evidence().cycle = (!cycle.is_empty()).then(|| self.named_steps(cycle));
        self.evidence().ordered = Some(*ordered);
        self.evidence().state = Some(state);
    }

    /// Records a journey, and shows it in the notes.
    pub(crate) fn show(&mut self, journey: &Journey) {
        self.record(journey);
        let Journey { stem, end, cycle, ordered } = journey;
        if stem.is_empty() {
            if cycle.is_empty() {
                self.note(format!("so it is at the start: {}", self.state_text(end)));
            }
        } else if let Some(line) = self.with_states(&marked(&self.net.initial()), stem, *ordered) {
            self.note(format!("run: {line}"));
        } else {
            self.note(format!("run: {}", self.without_states(stem, *ordered)));
            self.note(format!("state: {}", self.state_text(end)));
        }
        if !cycle.is_empty() {
            let line = self.with_states(end, cycle, *ordered);
            let line = line.unwrap_or_else(|| self.without_states(cycle, *ordered));
            self.note(format!("loop: {line}"));
        }
    }

    /// Shows the proof's run, if it has one, with `text` on its last step.
    pub(crate) fn show_run(&mut self, text: &str) -> Option<Journey> {
        self.show_run_with(None, text)
    }

    /// As [`Self::show_run`], but the run goes on with the proof's drain, if that has one.
    pub(crate) fn show_drained_run(&mut self, text: &str) -> Option<Journey> {
        self.show_run_with(self.decision.proof.drain(), text)
    }

    fn show_run_with(&mut self, drain: Option<&[TransitionId]>, text: &str) -> Option<Journey> {
        if drain.is_none() && !self.decision.proof.parts.iter().any(Part::is_stem) {
            return None;
        }
        let journey = self.journey_with(drain);
        if let Some(&(last, _)) = journey.stem.last() {
            self.label_step(last, text);
        }
        self.show(&journey);
        Some(journey)
    }

    /// Shows the run to a state that was asked for.
    pub(crate) fn show_arrival(&mut self) {
        self.show_drained_run("this is the last step");
    }

    /// Shows the loop of the proof, which adds to one of `places`. Returns that one.
    pub(crate) fn pumped(&mut self, places: &[PlaceId]) -> Option<PlaceId> {
        let steps = self.decision.proof.parts.iter().find(|part| part.is_loop())?.steps();
        let gain = self.net.displace(&IdVec::filled(self.net.place_count(), 0u8.into()), steps);
        let grows = |place: &&PlaceId| gain.as_ref().is_some_and(|gain| !gain[**place].is_zero());
        let place = places.iter().find(grows).copied();
        match place {
            Some(place) => self.show_lasso(&format!("each round adds {}", self.name(place))),
            None => self.show_lasso("can repeat for ever"),
        };
        place
    }

    /// Shows the proof's lasso, with `text` on the steps of the loop. Tells whether it has one.
    pub(crate) fn show_lasso(&mut self, text: &str) -> bool {
        if !self.decision.proof.parts.iter().any(Part::is_loop) {
            return false;
        }
        let journey = self.journey();
        for (index, (transition, _)) in journey.cycle.iter().enumerate().take(LABELS) {
            self.label_step(*transition, if index == 0 { text } else { "" });
        }
        self.show(&journey);
        true
    }
}
