//! The sentences of a grammar, and the rules that have none.

use super::derivation::derive;
use super::sentence::Speller;
use super::{LABELS, Narrator};
use crate::base::count::{Count, counted};
use crate::base::graph::extend_closure;
use crate::base::id::IdSet;
use crate::petri::net::PlaceId;
use crate::translate::{GrammarMap, SourceMap};

impl<'a> Narrator<'a> {
    pub(crate) fn grammar(&self) -> Option<&'a GrammarMap<'a>> {
        if let SourceMap::Grammar(map) = &self.system.map { Some(map) } else { None }
    }

    pub(crate) fn speller(&self) -> Option<Speller<'a>> {
        let drain = self.decision.proof.drain().unwrap_or_default();
        Some(Speller::new(self.grammar()?, self.net, drain))
    }

    pub(crate) fn length_text(&self, length: &Count) -> String {
        let of_characters = self.grammar().is_some_and(GrammarMap::counts_characters);
        counted(length, if of_characters { "character" } else { "terminal" })
    }

    /// Shows and records the part of a trap that `sources` lead to within it, and returns that.
    pub(crate) fn show_blocked(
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

    /// Shows the sentence that the proof derives, or else its run.
    pub(crate) fn show_derivation(&mut self) {
        let journey = self.drained_journey();
        if let Some(sentence) = self.derived_sentence() {
            self.record(&journey);
            self.note(format!("sentence: {sentence}"));
            self.evidence().sentence = Some(sentence);
        } else {
            self.show(&journey);
        }
    }

    /// The sentence that the proof's run and drain come to, unless the run is too long to follow.
    fn derived_sentence(&self) -> Option<String> {
        let map = self.grammar()?;
        let (mut run, mut tokens) = (Vec::new(), self.net.initial());
        for stem in self.decision.proof.parts.iter().filter(|part| part.is_stem()) {
            run.extend(self.in_order(&tokens, stem)?);
            tokens = self.net.displace(&tokens, stem.steps())?;
        }
        let form = derive(map, self.net, &self.net.marking_arcs(), &run)?;
        Some(self.speller()?.spell(&form))
    }
}
