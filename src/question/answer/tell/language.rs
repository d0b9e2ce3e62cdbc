//! Answers about the sentences of a grammar.

use super::journey::counts_of;
use super::{LABELS, Teller};
use crate::base::count::{Count, counted};
use crate::base::graph::extend_closure;
use crate::base::id::IdSet;
use crate::petri::goal::State;
use crate::petri::net::{PlaceId, Step, WeightedPlace};
use crate::question::answer::derivation::derive;
use crate::question::answer::sentence::Speller;
use crate::translate::grammar::place_of;
use crate::translate::{GrammarMap, SourceMap};

impl<'a> Teller<'a> {
    fn grammar(&self) -> Option<&'a GrammarMap<'a>> {
        if let SourceMap::Grammar(map) = &self.system.map { Some(map) } else { None }
    }

    fn speller(&self) -> Option<Speller<'a>> {
        let drain = self.decision.proof.drain().unwrap_or_default();
        Some(Speller::new(self.grammar()?, self.net, drain))
    }

    fn length_text(&self, length: &Count) -> String {
        let of_characters = self.grammar().is_some_and(GrammarMap::counts_characters);
        counted(length, if of_characters { "character" } else { "terminal" })
    }

    /// Shows and records the part of a trap that `sources` lead to within it, and returns that.
    fn show_blocked(
        &mut self,
        sources: impl IntoIterator<Item = PlaceId>,
        trap: &[PlaceId],
    ) -> Vec<PlaceId> {
        let net = self.net;
        let in_trap = net.place_set(trap.iter().copied());
        let sources = sources.into_iter().filter(|&place| in_trap.contains(place));
        let mut below = net.place_set([]);
        let mut blocked = Vec::new();
        extend_closure(&mut below, sources, |place| {
            blocked.push(place);
            let outputs = net.consumers(place).iter().flat_map(|&t| net.output_places(t));
            outputs.filter(|&next| in_trap.contains(next))
        });
        let naming = self.naming;
        for &place in blocked.iter().filter(|&&place| naming.is_listed(place)).take(LABELS) {
            if let Some(text) = self.needs(place, &below) {
                self.label_place(place, text);
            }
        }
        self.evidence().trap = Some(self.saved_names(&blocked));
        blocked
    }

    /// What the alternatives of a rule need of a trap, a terminal if possible. `None` for a terminal.
    fn needs(&self, place: PlaceId, trap: &IdSet<PlaceId>) -> Option<String> {
        let net = self.net;
        let alternatives = net.consumers(place);
        let needed = alternatives.iter().filter_map(|&alternative| {
            let trapped = net.output_places(alternative).filter(|&next| trap.contains(next));
            trapped.min_by_key(|&next| !net.consumers(next).is_empty())
        });
        let needed: Vec<PlaceId> = net.place_set(needed).iter().collect();
        match alternatives {
            [] => self.grammar()?.is_variable(place).then(|| "this has no rule".into()),
            [_] => Some(format!("its only alternative needs {}", self.names(&needed, "or"))),
            _ => Some(format!("every alternative needs {}", self.names(&needed, "or"))),
        }
    }

    pub(super) fn empty(&mut self, variables: &[PlaceId]) -> String {
        if self.decision.holds {
            if let Some(trap) = self.decision.proof.trap() {
                let mut rules = self.show_blocked(self.net.marked(), trap);
                rules.retain(|&place| {
                    self.naming.is_listed(place) && variables.binary_search(&place).is_ok()
                });
                self.note(format!("{} can never finish", self.names(&rules, "and")));
            }
            return "the language is empty".into();
        }
        if let Some(speller) = self.speller() {
            self.show_shortest(&speller);
        } else {
            self.show_run("after this, only terminals are left");
        }
        "the language has a sentence".into()
    }

    fn show_shortest(&mut self, speller: &Speller<'_>) {
        let journey = self.drained_journey();
        if let Some(&(first, _)) = journey.stem.first() {
            self.label_step(first, "a shortest sentence begins with this alternative");
        }
        self.record(&journey);
        let start = self.net.marking_arcs();
        let sentence = speller.spell(&start);
        let length = speller.length_of(&start);
        self.note(format!("a shortest sentence, of {}: {sentence}", self.length_text(&length)));
        self.evidence().sentence = Some(sentence);
        self.evidence().length = Some(length);
    }

    pub(super) fn nullable(&mut self, asked: &[PlaceId]) -> String {
        let trap = self.decision.proof.trap().unwrap_or_default();
        let solid = self.net.place_set(trap.iter().copied());
        let written = self.grammar().into_iter().flat_map(GrammarMap::written);
        let rules = written.map(|(symbol, _)| place_of(symbol));
        let nullable: Vec<PlaceId> = rules.filter(|&place| !solid.contains(place)).collect();
        self.told.claims.nullable = Some(self.saved_names(&nullable));
        self.note(match nullable[..] {
            [] => "no rule is nullable".into(),
            _ => format!("nullable: {}", self.names(&nullable, "and")),
        });
        if let Some(&subject) = self.subject(asked) {
            self.evidence().subject = Some(self.naming.place_name(subject).into());
            self.show_blocked([subject], trap);
            return format!("{} cannot be empty", self.name(subject));
        }
        self.show_vanishing(asked);
        match asked {
            [] => "the start can be empty".into(),
            _ => format!("{} can be empty", self.names(asked, "and")),
        }
    }

    /// Labels the alternatives by which the rules derive the empty string.
    fn show_vanishing(&mut self, rules: &[PlaceId]) {
        let net = self.net;
        let mut vanishing = net.place_set(rules.iter().copied());
        for &transition in self.decision.proof.drain().unwrap_or_default() {
            if !vanishing.contains(net.input(transition)) {
                continue;
            }
            for place in net.output_places(transition) {
                vanishing.insert(place);
            }
            let text = match net.outputs(transition) {
                [] => "this is empty",
                _ => "all of this can be empty",
            };
            self.label_step(transition, text);
        }
    }

    /// `proviso` follows whatever is said of a length.
    pub(super) fn finite(&mut self, proviso: &str) -> String {
        if !self.decision.holds {
            let journey = self.journey();
            if let Some(&(first, _)) = journey.cycle.first() {
                self.label_step(first, "can repeat any number of times");
            }
            self.record(&journey);
            if let Some(family) = self.pumped_sentence() {
                self.note(format!("for every n, {family} is a sentence"));
                self.evidence().sentence = Some(family);
            }
            return format!("the language is infinite{proviso}");
        }
        if let Some(longest) = &self.decision.bounds.total {
            self.note(format!("the longest sentence has {}{proviso}", self.length_text(longest)));
            self.evidence().length = Some(longest.clone());
        } else if let Some(trap) = self.decision.proof.trap() {
            self.show_blocked(self.net.marked(), trap);
            self.note("it has no sentence at all");
        }
        format!("the language is finite{proviso}")
    }

    /// The stem gives `u A y`, the loop makes `v A x` of `A`, and the drain finishes all of them.
    fn pumped_sentence(&self) -> Option<String> {
        let map = self.grammar()?;
        let cycle = self.decision.proof.cycle()?;
        let pumped = self.net.input(cycle.first()?.transition);
        let around_pumped = |form: &[WeightedPlace], steps: &[Step]| {
            let mut before = derive(map, self.net, form, steps)?;
            let at = before.iter().position(|&WeightedPlace { place, .. }| place == pumped)?;
            let mut after = before.split_off(at);
            after[0].weight -= 1;
            after.retain(|arc| arc.weight > 0);
            Some((before, after))
        };
        let middle = [WeightedPlace::one(pumped)];
        let (u, y) = around_pumped(&self.net.marking_arcs(), self.decision.proof.run()?)?;
        let (v, x) = around_pumped(&middle, cycle)?;
        let speller = self.speller()?;
        let parts = [
            speller.spell_unless_empty(&u),
            speller.spell_repeated(&v),
            speller.spell_unless_empty(&middle),
            speller.spell_repeated(&x),
            speller.spell_unless_empty(&y),
        ];
        Some(parts.into_iter().flatten().collect::<Vec<_>>().join(" "))
    }

    pub(in crate::question::answer) fn member(&mut self, state: &State) -> String {
        let counts = match state[..] {
            [] => "no terminals".into(),
            _ => format!("exactly {}", self.state_text(&counts_of(state))),
        };
        if !self.decision.holds {
            if let Some(trap) = self.decision.proof.trap() {
                self.show_blocked(self.net.marked(), trap);
                self.note("every sentence has some other terminal");
            }
            return format!("no sentence has {counts}");
        }
        let journey = self.drained_journey();
        if let Some(sentence) = self.derived_sentence() {
            self.record(&journey);
            self.note(format!("sentence: {sentence}"));
            self.evidence().sentence = Some(sentence);
        } else {
            self.show(&journey);
        }
        format!("a sentence has {counts}")
    }

    /// The sentence that the proof's run and drain come to, unless the run is too long to follow.
    fn derived_sentence(&self) -> Option<String> {
        let map = self.grammar()?;
        let run = match self.decision.proof.parts.iter().find(|part| part.is_stem()) {
            Some(stem) => self.in_order(&self.net.initial(), stem)?,
            None => Vec::new(),
        };
        let form = derive(map, self.net, &self.net.marking_arcs(), &run)?;
        Some(self.speller()?.spell(&form))
    }
}
