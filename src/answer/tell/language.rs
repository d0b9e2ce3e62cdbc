//! Answers about the sentences of a grammar.

use super::journey::Counted;
use super::{LABELS, Teller};
use crate::answer::sentence::{Speller, derive};
use crate::count::Count;
use crate::goal::{Part, State};
use crate::graph::extend_closure;
use crate::net::{Arc, PlaceId, Step};
use crate::text::counted;
use crate::translate::grammar::place_of;
use crate::translate::{GrammarWay, Way};

impl<'a> Teller<'a> {
    fn grammar(&self) -> Option<&'a GrammarWay<'a>> {
        if let Way::Grammar(way) = &self.system.way { Some(way) } else { None }
    }

    fn speller(&self) -> Option<Speller<'a>> {
        Some(Speller::new(
            self.grammar()?,
            self.net,
            self.decision.proof.drain().unwrap_or_default(),
        ))
    }

    fn length_text(&self, length: &Count) -> String {
        counted(
            length,
            if self.grammar().is_some_and(GrammarWay::counts_characters) {
                "character"
            } else {
                "terminal"
            },
        )
    }

    /// The part of a trap that `sources` lead to within it, beginning with them.
    fn trap_below(
        &self,
        sources: impl IntoIterator<Item = PlaceId>,
        trap: &[PlaceId],
    ) -> Vec<PlaceId> {
        let (net, inside) = (self.net, self.net.place_set(trap.iter().copied()));
        let mut order = Vec::new();
        extend_closure(
            &mut net.place_set([]),
            sources.into_iter().filter(|&place| inside.contains(place)),
            |place| {
                order.push(place);
                net.consumers(place)
                    .iter()
                    .flat_map(|&t| net.output_places(t))
                    .filter(|&next| inside.contains(next))
            },
        );
        order
    }

    /// Says of each rule in a trap what its alternatives need, a terminal if possible, and records the trap.
    fn needs(&mut self, trap: &[PlaceId]) {
        let (net, inside) = (self.net, self.net.place_set(trap.iter().copied()));
        for &place in trap.iter().filter(|&&place| self.back.is_listed(place)).take(LABELS) {
            let needed = net.consumers(place).iter().filter_map(|&t| {
                net.output_places(t)
                    .filter(|&next| inside.contains(next))
                    .min_by_key(|&next| !net.consumers(next).is_empty())
            });
            let needed: Vec<PlaceId> = net.place_set(needed).iter().collect();
            let text = match net.consumers(place).len() {
                0 if self.grammar().is_some_and(|way| way.is_variable(place)) => {
                    "this has no rule".into()
                }
                0 => continue,
                1 => format!("its only alternative needs {}", self.names(&needed, "or")),
                _ => format!("every alternative needs {}", self.names(&needed, "or")),
            };
            self.label(self.back.place_span(place), text);
        }
        self.told.findings.evidence.trap =
            Some(trap.iter().map(|&place| self.back.place_name(place).into()).collect());
    }

    pub(super) fn empty(&mut self, variables: &[PlaceId]) -> String {
        if self.decision.holds {
            if let Some(trap) = self.decision.proof.trap() {
                let mut trap = self.trap_below(self.net.marked(), trap);
                self.needs(&trap);
                trap.retain(|&place| {
                    self.back.is_listed(place) && variables.binary_search(&place).is_ok()
                });
                self.note(format!("{} can never finish", self.names(&trap, "and")));
            }
            return "the language is empty".into();
        }
        let Some(speller) = self.speller() else {
            self.show_run(false, "after this, only terminals are left");
            return "the language has a sentence".into();
        };
        let (journey, start) = (self.journey(true), self.net.marking_arcs());
        journey.stem.first().into_iter().for_each(|(first, _)| {
            self.label_step(*first, "a shortest sentence begins with this alternative")
        });
        self.record(&journey);
        let (sentence, length) = (speller.spell(&start), speller.length_of(&start));
        self.note(format!("a shortest sentence, of {}: {sentence}", self.length_text(&length)));
        (self.told.findings.evidence.sentence, self.told.findings.evidence.length) =
            (Some(sentence), Some(length));
        "the language has a sentence".into()
    }

    pub(super) fn nullable(&mut self, asked: &[PlaceId]) -> String {
        let (net, proof) = (self.net, &self.decision.proof);
        let solid = net.place_set(proof.trap().unwrap_or_default().iter().copied());
        let written = self
            .grammar()
            .into_iter()
            .flat_map(GrammarWay::written)
            .map(|(symbol, _)| place_of(symbol));
        let all: Vec<PlaceId> = written.filter(|&place| !solid.contains(place)).collect();
        self.told.findings.nullable =
            Some(all.iter().map(|&place| self.back.place_name(place).into()).collect());
        let summary = if let Some(&subject) = self.subject(asked) {
            self.told.findings.evidence.subject = Some(self.back.place_name(subject).into());
            self.needs(&self.trap_below([subject], proof.trap().unwrap_or_default()));
            format!("{} cannot be empty", self.name(subject))
        } else {
            let mut vanishing = net.place_set(asked.iter().copied());
            for &transition in proof.drain().unwrap_or_default() {
                if vanishing.contains(net.input(transition)) {
                    net.output_places(transition).for_each(|place| _ = vanishing.insert(place));
                    self.label_step(
                        transition,
                        if net.outputs(transition).is_empty() {
                            "this is empty"
                        } else {
                            "all of this can be empty"
                        },
                    );
                }
            }
            format!(
                "{} can be empty",
                if asked.is_empty() { "the start".into() } else { self.names(asked, "and") }
            )
        };
        self.note(if all.is_empty() {
            "no rule is nullable".into()
        } else {
            format!("nullable: {}", self.names(&all, "and"))
        });
        summary
    }

    pub(super) fn finite(&mut self, only_some: bool) -> String {
        let counting = if only_some { ", counting only those terminals" } else { "" };
        if !self.decision.holds {
            let journey = self.journey(false);
            journey
                .cycle
                .first()
                .into_iter()
                .for_each(|(first, _)| self.label_step(*first, "can repeat any number of times"));
            self.record(&journey);
            self.told.findings.evidence.sentence = self.pumped_sentence();
            self.told.notes.extend(
                self.told
                    .findings
                    .evidence
                    .sentence
                    .iter()
                    .map(|family| format!("for every n, {family} is a sentence")),
            );
            return format!("the language is infinite{counting}");
        }
        self.told.findings.evidence.length = self.decision.bounds.total.clone();
        match (&self.decision.bounds.total, self.decision.proof.trap()) {
            (Some(longest), _) => self
                .note(format!("the longest sentence has {}{counting}", self.length_text(longest))),
            (None, Some(trap)) => {
                self.needs(&self.trap_below(self.net.marked(), trap));
                self.note("it has no sentence at all");
            }
            (None, None) => {}
        }
        format!("the language is finite{counting}")
    }

    /// The stem gives `u A y`, the loop makes `v A x` of `A`, and the drain finishes all of them.
    fn pumped_sentence(&self) -> Option<String> {
        let (way, speller, proof) = (self.grammar()?, self.speller()?, &self.decision.proof);
        let hole = [Arc::one(self.net.input(proof.cycle()?.first()?.transition))];
        let around = |form: &[Arc], steps: &[Step]| {
            let mut before = derive(way, self.net, form, steps)?;
            let at = before.iter().position(|arc| { arc.place } == { hole[0].place })?;
            let mut after = before.split_off(at);
            after[0].weight -= 1;
            after.retain(|arc| arc.weight > 0);
            Some((before, after))
        };
        let ((left, right), (inner_left, inner_right)) =
            (around(&self.net.marking_arcs(), proof.run()?)?, around(&hole, proof.cycle()?)?);
        let (once, repeated) = (
            |form: &[Arc]| speller.spell_unless_empty(form),
            |form: &[Arc]| speller.spell_repeated(form),
        );
        let parts =
            [once(&left), repeated(&inner_left), once(&hole), repeated(&inner_right), once(&right)];
        Some(parts.into_iter().flatten().collect::<Vec<_>>().join(" "))
    }

    pub(in crate::answer) fn member(&mut self, state: &State) -> String {
        let counts: Counted =
            state.iter().map(|(place, count)| (*place, count.clone().into())).collect();
        let counts = if counts.is_empty() {
            "no terminals".into()
        } else {
            format!("exactly {}", self.state_text(&counts))
        };
        if !self.decision.holds {
            if let Some(trap) = self.decision.proof.trap() {
                self.needs(&self.trap_below(self.net.marked(), trap));
                self.note("every sentence has some other terminal");
            }
            return format!("no sentence has {counts}");
        }
        let sentence = || {
            let run = self
                .decision
                .proof
                .parts
                .iter()
                .find(|part| part.is_stem())
                .unwrap_or(&Part::Run(Vec::new()))
                .clone();
            let form = derive(
                self.grammar()?,
                self.net,
                &self.net.marking_arcs(),
                &self.in_order(&mut self.net.initial(), &run)?,
            )?;
            Some(self.speller()?.spell(&form))
        };
        let (sentence, journey) = (sentence(), self.journey(true));
        match &sentence {
            Some(sentence) => {
                self.record(&journey);
                self.note(format!("sentence: {sentence}"));
            }
            None => self.show(&journey),
        }
        self.told.findings.evidence.sentence = sentence;
        format!("a sentence has {counts}")
    }
}
