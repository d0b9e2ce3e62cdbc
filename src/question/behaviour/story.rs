//! What a comparison of behaviour found, in the words and on the lines of both sources.

use crate::base::count::Count;
use crate::base::id::IdSet;
use crate::base::text::{clipped, code, elided, escaped, listed};
use crate::petri::goal::{Decision, Method, Part};
use crate::petri::net::{Step, Tokens, TransitionId, steps_of};
use crate::process::{
    Comparison, Contrast, Correspondence, Distance, Finding, FormulaId, Formulas, Gap, LabelId,
    Moves, Quantifier, Region, Round, Sense, Trace,
};
use crate::question::evidence::{Distances, Side};
use crate::question::modal::caal;
use crate::question::narrate::{LABELS, Narration, marked, state_text};
use crate::question::pair::Pair;
use crate::translate::{Labels, System};

/// A formula of up to so many characters stands in the summary, and one of up to so many in a note.
const SUMMARY_CHARS: usize = 80;
const NOTE_CHARS: usize = 600;

pub(super) struct Teller<'a> {
    pub(super) pair: &'a Pair<'a>,
    pub(super) systems: [&'a System<'a>; 2],
    pub(super) labels: &'a Labels,
    pub(super) comparison: Comparison<'a>,
}

impl Teller<'_> {
    pub(super) fn assumptions(&self) -> Vec<String> {
        let all = |own: &System<'_>| [own.assumptions(), own.assumptions_about_steps()].concat();
        self.pair.assumptions(self.systems.map(all))
    }

    pub(super) fn tell(&self, finding: Finding) -> Narration {
        match finding {
            Finding::Alike(correspondence) => self.alike(correspondence),
            Finding::Trace(trace) => self.trace(trace),
            Finding::Formula(contrast) => {
                let Contrast { side, formulas, formula, play, .. } = *contrast;
                let mut told = self.formula(side, self.print(&formulas, formula));
                self.play(&play, &mut told);
                told
            }
            Finding::Distances(Gap { regions, distances, step }) => {
                let mut told = self.distances(regions, &distances, step.label);
                self.mark(&mut told, step.side, step.transition, "a step of that kind".into());
                told
            }
            Finding::Unexplained(stop) => Narration {
                summary: format!("{} and {} differ", self.name(0), self.name(1)),
                notes: vec![format!("{stop} before it could show how")],
                ..Narration::default()
            },
        }
    }

    pub(super) fn alike(&self, correspondence: Correspondence) -> Narration {
        let Comparison { sense, within, .. } = self.comparison;
        let (left, right) = (self.name(0), self.name(1));
        let traces = if sense.is_weak() { "traces of visible actions" } else { "traces" };
        let summary = match (sense, within) {
            (Sense::Bisimulation, _) => format!("{left} and {right} are bisimilar"),
            (Sense::WeakBisimulation, _) => format!("{left} and {right} are weakly bisimilar"),
            (Sense::Branching, _) => format!("{left} and {right} are branching bisimilar"),
            (Sense::Simulation, false) => format!("{left} and {right} simulate each other"),
            (Sense::Simulation, true) => format!("{right} simulates {left}"),
            (_, false) => format!("{left} and {right} have the same {traces}"),
            (_, true) => format!("{right} has all the {traces} that {left} has"),
        };
        let note = match &correspondence {
            Correspondence::States(relations) => {
                relations.iter().all(|own| own.is_exact()).then(|| {
                    let [own, other] = relations[0].classes.each_ref().map(Vec::len);
                    format!("states: {own} on the left, and {other} on the right")
                })
            }
            _ => (sense != Sense::Bisimulation).then(|| "they are even bisimilar".into()),
        };
        let mut told = Narration { summary, notes: Vec::from_iter(note), ..Narration::default() };
        told.claims.evidence.relation = Some(correspondence);
        told
    }

    pub(super) fn trace(&self, Trace { side, run, instead, ceiling }: Trace) -> Narration {
        let (system, net) = (self.systems[side], self.comparison.sides[side]);
        let (name, other, weak) =
            (self.name(side), self.name(1 - side), self.comparison.sense.is_weak());
        let seen = run.iter().filter(|step| !(weak && net.labels[step.transition].is_silent()));
        let repeated = |step: &Step| {
            std::iter::repeat_n(step.transition, (&step.times).try_into().unwrap_or(0))
        };
        let steps = Vec::from_iter(seen.flat_map(repeated));
        let labels = Vec::from_iter(steps.iter().map(|&step| net.labels[step]));
        let when = match labels.split_last() {
            Some((_, before @ [_, ..])) => format!("after {}", self.trace_text(before)),
            _ => "at the start".into(),
        };

        let decision = Decision::new(false, Method::StateSearch, [Part::Run(run)]);
        let mut told = Narration::of(system, system.observed_net(), &decision, |narrator| {
            narrator.show(&narrator.journey());
            format!("{name} can do {}, and {other} cannot", self.trace_text(&labels))
        });
        if let Some((&last, before)) = steps.split_last() {
            self.mark(&mut told, side, last, format!("{other} cannot do this {when}"));
            for (&step, number) in before.iter().zip(1..).filter(|_| steps.len() <= LABELS) {
                self.mark(&mut told, side, step, format!("step {number}"));
            }
        }
        if let Some(instead) = instead {
            let offers = self.comparison.sides[1 - side];
            let offers = listed(instead.iter().map(|&step| self.action(offers.labels[step])), "or");
            let offers =
                if instead.is_empty() { "nothing".into() } else { format!("only {offers}") };
            let text = format!("{when}, {other} can do {offers}");
            match instead.first() {
                Some(&step) => self.mark(&mut told, 1 - side, step, text),
                None => told.notes.push(text),
            }
        }
        let formula = self.trace_formula(&labels);
        told.notes.extend((formula.len() <= SUMMARY_CHARS).then(|| format!("formula: {formula}")));
        if labels.iter().any(|label| label.is_silent()) {
            told.notes.push(self.advice_on_silence());
        }
        let evidence = &mut told.claims.evidence;
        evidence.tokens = Some(labels.iter().map(|&label| self.labels[label].into()).collect());
        (evidence.side, evidence.formula) = (Some(Side::BOTH[side]), Some(formula));
        (evidence.certificate, evidence.ceiling) = (Some(decision.proof), ceiling);
        told
    }

    pub(super) fn formula(&self, side: usize, text: String) -> Narration {
        let (name, other, length) = (self.name(side), self.name(1 - side), text.chars().count());
        let (what, note) = match length {
            _ if length <= SUMMARY_CHARS => (format!("`{}`", escaped(&text)), None),
            ..=NOTE_CHARS => ("a formula".into(), Some(format!("formula: {}", escaped(&text)))),
            _ => (
                "a formula".into(),
                Some(format!("it has {length} characters; `--format json` gives it")),
            ),
        };
        let summary = format!("{name} satisfies {what}, and {other} does not");
        let mut told = Narration { summary, notes: Vec::from_iter(note), ..Narration::default() };
        told.claims.evidence.side = Some(Side::BOTH[side]);
        told.claims.evidence.formula = Some(text);
        told
    }

    /// The last region is about a step with this label.
    pub(super) fn distances(
        &self,
        regions: Vec<Region>,
        distances: &[Distance; 2],
        label: LabelId,
    ) -> Narration {
        let counts = distances.clone().map(|own| own.map_or(Count::Unbounded, Count::Exact));
        let near = usize::from(counts[1] < counts[0]);
        let action = self.action(label);
        let is_plain = regions.last().is_some_and(|last| last.known == 0);
        let goal =
            if is_plain { format!("no {action}") } else { format!("no {action} of one kind") };
        let steps = |count: &Count| match count.brief().as_str() {
            "1" => "1 step".to_owned(),
            count => format!("{count} steps"),
        };
        let far = match &counts[1 - near] {
            Count::Unbounded => "never gets there".into(),
            count => format!("is {} away", steps(count)),
        };
        let (name, other, near_by) = (self.name(near), self.name(1 - near), steps(&counts[near]));
        let summary =
            format!("{name} is {near_by} from a state that can do {goal}, and {other} {far}");
        let mut notes = vec!["bisimilar states are equally far from it".to_owned()];
        notes.extend(
            (!is_plain)
                .then(|| "a kind of step is told by how it changes other such distances".into()),
        );
        if let [Some(left), Some(right)] = distances {
            let difference = left.max(right) - left.min(right);
            notes.push(format!("they differ by {}", Count::Exact(difference).brief()));
        }
        let mut told = Narration { summary, notes, ..Narration::default() };
        let [left, right] = counts.map(|count| count.to_string());
        told.claims.evidence.side = Some(Side::BOTH[near]);
        told.claims.evidence.distances = Some(Distances { left, right, regions });
        told
    }

    /// Each round as a note with the states that it leads to, and the last few on their lines.
    fn play(&self, rounds: &[Round], told: &mut Narration) {
        let mut tokens = self.systems.map(|system| system.observed_net().initial());
        let mut lines = Vec::new();
        let mut marks = Vec::new();
        for (round, number) in rounds.iter().zip(1..) {
            let Round { attacker, label, attack, answer, is_early } = round;
            let (attacker, defender) = (*attacker, 1 - attacker);
            let (name, other, action) =
                (self.name(attacker), self.name(defender), self.action(*label));
            let deed = self.deed(attacker, attack, &mut tokens[attacker]);
            let (line, remark) = match answer {
                None => (
                    format!("{name} {deed}, and {other} can do no {action}"),
                    format!("{other} cannot answer this"),
                ),
                Some(answer) => {
                    let reply = self.deed(defender, answer, &mut tokens[defender]);
                    let aim = if *is_early { format!("to do {action}, ") } else { String::new() };
                    let remark = format!("{number}. {other} answers");
                    marks.extend(
                        self.key_step(defender, answer).map(|step| (defender, step, remark)),
                    );
                    (
                        format!("{aim}{name} {deed}; at best, {other} {reply}"),
                        format!("{name} moves"),
                    )
                }
            };
            let remark = format!("{number}. {remark}");
            marks.extend(self.key_step(attacker, attack).map(|step| (attacker, step, remark)));
            lines.push(format!("{number}. {line}"));
        }
        for (side, step, text) in marks.into_iter().rev() {
            self.mark(told, side, step, text);
        }
        told.notes.extend(elided(&lines, String::clone, "\n").lines().map(String::from));
        if !self.comparison.sense.is_weak() && rounds.iter().any(|round| round.label.is_silent()) {
            told.notes.push(self.advice_on_silence());
        }
    }

    /// Fires a run, and says what it does.
    fn deed(&self, side: usize, run: &[TransitionId], tokens: &mut Tokens) -> String {
        let system = self.systems[side];
        steps_of(run.iter().copied()).iter().for_each(|step| _ = system.net.fire(tokens, step));
        let state = state_text(system, &marked(tokens));
        match elided(run, |&step| clipped(&system.step_title(step)).into(), ", ") {
            _ if run.is_empty() => format!("stays at {state}"),
            steps => format!("goes ─{steps}→ {state}"),
        }
    }

    /// The step of a move that is seen, or else its last.
    fn key_step(&self, side: usize, run: &[TransitionId]) -> Option<TransitionId> {
        let labels = &self.comparison.sides[side].labels;
        run.iter().find(|&&step| !labels[step].is_silent()).or(run.last()).copied()
    }

    /// A remark on a step, which joins any that is there already.
    fn mark(&self, told: &mut Narration, side: usize, step: TransitionId, text: String) {
        let label = self.pair.sides[side].label(self.systems[side].action_span(step), text);
        let has_room = told.labels.len() <= LABELS;
        match told.labels.iter_mut().find(|known| known.span == label.span) {
            Some(known) if known.text.len() < SUMMARY_CHARS => {
                known.text += &format!("; {}", label.text)
            }
            None if has_room => told.labels.push(label),
            _ => {}
        }
    }

    fn advice_on_silence(&self) -> String {
        let by =
            if self.comparison.sense.has_direction() { "weak-traces" } else { "weak-bisimulation" };
        format!("help: `tau` counts as a step here; `--by {by}` passes over it")
    }

    fn name(&self, side: usize) -> &str {
        &self.pair.sides[side].name
    }

    fn action(&self, label: LabelId) -> String {
        code(&self.labels[label])
    }

    fn trace_text(&self, labels: &[LabelId]) -> String {
        let repeats = Vec::from_iter(labels.chunk_by(PartialEq::eq));
        let has_blank = repeats.iter().any(|same| self.labels[same[0]].contains(' '));
        let separator = if has_blank { ", " } else { " " };
        let show = |same: &&[LabelId]| match clipped(&self.labels[same[0]]) {
            name if same.len() > 3 => format!("{name} ×{}", same.len()),
            name => vec![name; same.len()].join(separator),
        };
        format!("`{}`", elided(&repeats, show, separator))
    }

    fn trace_formula(&self, labels: &[LabelId]) -> String {
        let mut formulas = Formulas::default();
        let moves = if self.comparison.sense.is_weak() { Moves::weak } else { Moves::strong };
        let end = formulas.constant(true);
        let prefixed = |rest, &label| formulas.modality(Quantifier::Some, moves(label), rest);
        let formula = labels.iter().rev().fold(end, prefixed);
        self.print(&formulas, formula)
    }

    /// A text that `satisfies` takes for either side.
    fn print(&self, formulas: &Formulas, formula: FormulaId) -> String {
        let count = self.labels.ids().count();
        let shown = self
            .comparison
            .sides
            .map(|side| IdSet::of(count, side.labels.values().iter().copied()));
        let is_known =
            |label: LabelId| label.is_silent() || shown.iter().all(|own| own.contains(label));
        caal::print(formulas, formula, self.labels, &is_known)
    }
}
