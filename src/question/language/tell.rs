//! What a comparison of grammars has come to, in words and on the lines of both.

use std::collections::{BTreeMap, BTreeSet};

use super::changes::{self, Change, Counterpart};
use super::judge::Judge;
use super::plan::{Basis, Plan};
use super::search::Covered;
use crate::base::budget::{Budget, Stop};
use crate::base::count::so_many;
use crate::base::limits;
use crate::base::text::{clipped_to, code, elided, listed, shortened};
use crate::model::SymbolKind;
use crate::petri::goal::Method;
use crate::question::evidence::{Difference, Side};
use crate::question::narrate::{LABELS, Narration};
use crate::question::outcome::Outcome;
use crate::question::pair::Pair;
use crate::question::parse::Blame;
use crate::question::verdict::Verdict;
use crate::read::Parsing;
use crate::source::Span;
use crate::source::finding::Label;
use crate::translate::comparison::{Half, Letter, Reads};

/// The changes that are shown for one sentence.
const CHANGES: usize = 2;

/// For reading a sentence again, which must not fail just because the search has taken all the time.
const READING_STEPS: u64 = 20_000_000;

pub(super) struct Teller<'a> {
    pair: &'a Pair<'a>,
    halves: &'a [Half<'a>; 2],
    assumptions: Vec<String>,
    told: Narration,
}

fn string(text: &str) -> String {
    match text {
        "" => "the empty text".into(),
        _ => {
            let text = text.replace('\\', "\\\\").replace('"', "\\\"");
            format!("\"{}\"", clipped_to(&text, limits::NAME_CHARS))
        }
    }
}

impl<'a> Teller<'a> {
    pub(super) fn new(pair: &'a Pair<'a>, halves: &'a [Half<'a>; 2]) -> Self {
        let assumptions =
            pair.assumptions(halves.map(|half| half.system.assumptions_about_parsing()));
        Self { pair, halves, assumptions, told: Narration::default() }
    }

    fn name(&self, side: Side) -> &'a str {
        &self.pair.side(side).name
    }

    /// Owns up to how the terminals of the two sides were matched.
    pub(super) fn assume(&mut self, plan: &Plan) {
        let (halves, grammar) = (self.halves, &plan.views[0].grammar);
        let tokens_of = |side: Side| {
            let mut tokens = Vec::from_iter(&grammar.tokens[side as usize]);
            tokens.retain(|&(&letter, _)| grammar.letters[letter] != Letter::OtherToken);
            tokens.sort_unstable();
            let name = move |&token| code(halves[side as usize].grammar.name(token));
            tokens.into_iter().map(move |(letter, token)| (letter, name(token)))
        };
        let are_all = |wanted: fn(&Half<'_>) -> bool| halves.iter().all(wanted);
        let names = BTreeMap::from_iter(tokens_of(Side::Left));
        let is_plain = are_all(|half| half.parsing == Parsing::Bison)
            && tokens_of(Side::Right)
                .all(|(letter, name)| names.get(letter).is_none_or(|own| *own == name));
        if plan.basis == Basis::Tokens && !is_plain {
            let lone = Side::BOTH.map(|side| {
                let theirs = &grammar.tokens[side.other() as usize];
                let lone = tokens_of(side).filter(|(letter, _)| !theirs.contains_key(letter));
                match listed(lone.map(|(_, name)| name), "and") {
                    none if none.is_empty() => none,
                    some => format!("; only {} has {some}", self.name(side)),
                }
            });
            let how = "the two are compared on tokens, which are matched by name or else by text";
            self.assumptions.push(format!("{how}{}", lone.concat()));
        }
        if plan.basis == Basis::Spellings {
            let name = self.name(Side::BOTH[usize::from(halves[1].reads == Reads::Names)]);
            let text =
                format!("the terminals of {name} stand for their text, with nothing between");
            self.assumptions.push(text);
        }
        if plan.basis == Basis::Spellings || are_all(|half| half.reads == Reads::Characters) {
            let names =
                BTreeSet::from_iter(Side::BOTH.into_iter().flat_map(tokens_of).map(|own| own.1));
            let how = "what has no text is one terminal, and is matched by its name";
            self.assumptions
                .extend((!names.is_empty()).then(|| format!("{how}: {}", listed(names, "and"))));
        }
        for side in Side::BOTH {
            self.assumptions.extend(self.split_word(side));
        }
    }

    /// A word of one side that the other has too, but reads letter by letter.
    fn split_word(&self, side: Side) -> Option<String> {
        let [whole, split] = [side, side.other()].map(|side| &self.halves[side as usize]);
        if whole.parsing != Parsing::Words || split.parsing != Parsing::Words {
            return None;
        }
        let is_terminal = |kind| matches!(kind, SymbolKind::Literal | SymbolKind::Token);
        let has = |word: &str| {
            let found =
                [SymbolKind::Literal, SymbolKind::Token].map(|kind| split.grammar.find(kind, word));
            found.into_iter().flatten().any(|own| is_terminal(split.grammar.kind(own)))
        };
        let terminals = whole.grammar.symbols().filter(|&own| is_terminal(whole.grammar.kind(own)));
        let mut lacking = terminals.map(|own| whole.grammar.name(own)).filter(|word| !has(word));
        let word = lacking.find(|word| {
            word.chars().all(|letter| has(&letter.to_string()))
                && split.system.input.main_file().text.contains(word)
        })?;
        Some(format!(
            "{} is one terminal in {}, and is read letter by letter in {}, which is compact",
            code(word),
            self.name(side),
            self.name(side.other())
        ))
    }

    pub(super) fn assume_rules_alone(&mut self) {
        let choices = match self.halves.iter().any(Half::lexes_by_context) {
            true => "conflicts, or to their lexers' choice of tokens",
            false => "conflicts",
        };
        let text = "the proof covers the rules alone, and both parsers lose the same texts to";
        self.assumptions.push(format!("{text} {choices}"));
    }

    fn outcome(&mut self, verdict: Verdict, method: Option<Method>, summary: String) -> Outcome {
        Outcome {
            verdict,
            method,
            narration: Narration { summary, ..std::mem::take(&mut self.told) },
            assumptions: self.assumptions.clone(),
            other_sources: Some(self.pair.sources.clone()),
        }
    }

    fn inclusion(&self, side: Side) -> String {
        match (self.pair.since.map(code), side) {
            (Some(then), Side::Left) => format!("all that was accepted at {then} still is"),
            (Some(then), Side::Right) => format!("all that is accepted now was at {then}"),
            (None, _) => {
                format!("{} accepts all that {} does", self.name(side.other()), self.name(side))
            }
        }
    }

    pub(super) fn yes(&mut self, method: Method) -> Outcome {
        if self.halves.iter().all(Half::has_predicate) {
            let text = "predicates with the same words agree, whatever other code has changed";
            self.assumptions.push(text.into());
        }
        let summary = match self.pair.since.map(code) {
            _ if self.pair.within => self.inclusion(Side::Left),
            Some(then) => format!("the language is as it was at {then}"),
            None => format!(
                "{} and {} have the same language",
                self.name(Side::Left),
                self.name(Side::Right)
            ),
        };
        self.outcome(Verdict::Yes, Some(method), summary)
    }

    /// Words and tokens are shown with spaces between them.
    fn shown(&self, difference: &Difference) -> String {
        match &difference.text {
            Some(text) => string(text),
            None if difference.tokens.is_empty() => "the empty sentence".into(),
            None => format!("`{}`", clipped_to(&difference.tokens.join(" "), limits::NAME_CHARS)),
        }
    }

    fn statement(&self, difference: &Difference) -> String {
        let (shown, side) = (self.shown(difference), difference.side);
        match (self.pair.since.map(code), side) {
            (Some(then), Side::Left) => format!("{shown} was accepted at {then}, and is not now"),
            (Some(then), Side::Right) => format!("{shown} is accepted now, and was not at {then}"),
            (None, _) => {
                format!(
                    "{shown} is accepted by {}, and not by {}",
                    self.name(side),
                    self.name(side.other())
                )
            }
        }
    }

    /// There are one or two `differences`.
    pub(super) fn no(&mut self, judge: &mut Judge<'_>, differences: Vec<Difference>) -> Outcome {
        judge.budget = Budget::steps(READING_STEPS);
        for (index, difference) in differences.iter().enumerate() {
            if index > 0 {
                self.told.notes.push(format!("conversely, {}", self.statement(difference)));
            }
            let changes = changes::behind(judge, difference);
            changes.iter().take(CHANGES).for_each(|&change| self.show(change));
            self.show_rejection(judge, difference, !changes.is_empty());
        }
        let summary = self.statement(&differences[0]);
        let mut differences = differences.into_iter();
        let Difference { side, tokens, text } = differences.next().expect("a no has a sentence");
        let evidence = &mut self.told.claims.evidence;
        evidence.sentence = Some(text.clone().unwrap_or_else(|| tokens.join(" ")));
        (evidence.side, evidence.tokens, evidence.text) = (Some(side), Some(tokens), text);
        evidence.converse = differences.next();
        self.outcome(Verdict::No, Some(Method::SentenceSearch), summary)
    }

    /// Says why the other side rejects a text, where its changes do not tell the whole story.
    fn show_rejection(&mut self, judge: &Judge<'_>, difference: &Difference, has_changes: bool) {
        let side = difference.side.other();
        let Some(text) = judge.text_for(side, difference) else { return };
        let (half, parsed) =
            (&self.halves[side as usize], judge.parsers[side as usize].parse(&text));
        let Some(rejection) = parsed.rejection() else { return };
        let needs_labels = !has_changes
            || Half::is_port(self.halves)
            || !matches!(rejection.cause(), Blame::Syntax | Blame::Lexer);
        if needs_labels || half.reads == Reads::Tokens {
            self.told.notes.push(format!("in {}, {}", self.name(side), parsed.summary()));
        }
        let is_shown = |label: &&Label| {
            needs_labels && half.sources.files().iter().any(|own| own.holds(label.span))
        };
        for label in parsed.labels().filter(is_shown).take(CHANGES) {
            self.label(side, label.span, label.text.clone());
        }
    }

    fn label(&mut self, side: Side, span: Span, text: impl Into<String>) {
        let (label, labels) = (self.pair.side(side).label(span, text), &mut self.told.labels);
        if span != Span::default()
            && labels.len() < LABELS
            && labels.iter().all(|own| own.span != label.span)
        {
            labels.push(label);
        }
    }

    /// Against a revision, the labels are on the file as it is now wherever they can be.
    fn show(&mut self, Change { side, span, other }: Change) {
        let source =
            |side: Side, span| code(&shortened(self.halves[side as usize].sources.text(span)));
        let (own, name) = (source(side, span), self.name(side.other()));
        match (self.pair.since.is_some(), side, other) {
            (true, Side::Right, Counterpart::Instead(old)) => {
                self.label(side, span, format!("was {}", source(Side::Left, old)));
            }
            (true, Side::Right, _) => self.label(side, span, "is new"),
            (true, Side::Left, Counterpart::Instead(new)) => {
                self.label(Side::Right, new, format!("was {own}"))
            }
            (true, Side::Left, Counterpart::Lacking(rule)) => {
                self.label(Side::Right, rule, format!("has lost {own}"));
                self.label(side, span, "is gone");
            }
            (true, Side::Left, Counterpart::None) => self.label(side, span, "is gone"),
            (false, _, Counterpart::Instead(theirs)) => {
                self.label(side, span, format!("differs in {name}"));
                self.label(side.other(), theirs, format!("in place of {own}"));
            }
            (false, _, Counterpart::Lacking(rule)) => {
                self.label(side, span, format!("{name} lacks this"));
                self.label(side.other(), rule, format!("has no {own}"));
            }
            (false, _, Counterpart::None) if Half::is_port(self.halves) => {
                self.label(side, span, "the sentence uses this");
            }
            (false, _, Counterpart::None) => self.label(side, span, format!("{name} lacks this")),
        }
    }

    pub(super) fn stopped(&mut self, stop: &Stop) -> Outcome {
        if matches!(stop, Stop::Time | Stop::Work) {
            self.told.notes.push("help: allow more with `--timeout SECONDS`".into());
        }
        self.outcome(Verdict::Unknown, None, stop.to_string())
    }

    pub(super) fn open(&mut self, plan: &Plan, covered: &Covered) -> Outcome {
        let Covered { stop, tally, is_within, rules, agreed_below } = covered;
        let mut notes = Vec::new();
        for side in Side::BOTH.into_iter().filter(|&side| is_within[side as usize]) {
            notes.push(format!("it is proved that {}", self.inclusion(side)));
        }
        let grammar = self.halves[0].grammar;
        let names = |wanted: bool| {
            let written = rules
                .iter()
                .filter(|&&(own, is_same)| is_same == wanted && !grammar.is_library(own));
            Vec::from_iter(written.map(|&(own, _)| own))
        };
        let (same, others) = (names(true), names(false));
        let list = |all: &[_]| elided(all, |&own| code(grammar.name(own)), ", ");
        notes.push(match (same.len(), others.len()) {
            (0, _) => "no rule is proved equal to its namesake".into(),
            (_, 0) => format!("each rule is proved equal to its namesake: {}", list(&same)),
            _ => format!("proved equal: {}; not proved: {}", list(&same), list(&others)),
        });
        if *agreed_below > 1 {
            let most = so_many(agreed_below - 1, "terminal");
            notes.push(format!("the rules agree on every sentence of up to {most}"));
        }
        let (agreed, longest) =
            (so_many(tally.agreed, "sentence"), so_many(tally.longest, "terminal"));
        notes.push(format!("both accept {agreed} of up to {longest}"));
        if let Some((side, text)) = &tally.unconfirmed {
            let (own, other) = (self.name(*side), self.name(side.other()));
            notes.push(format!("{own} accepts {}, on which {other} has no verdict", string(text)));
        }
        let obstacle = self.halves.iter().find_map(Half::beyond_productions);
        if plan.views.iter().all(|view| !view.proves) {
            notes.push(format!(
                "no proof is possible: {}",
                obstacle.unwrap_or("the lexers may differ")
            ));
        }
        let changed = others
            .iter()
            .filter(|_| !Half::is_port(self.halves))
            .flat_map(|&own| changes::of_rule(self.halves, Side::Left, own, |_| true));
        Vec::from_iter(changed.take(CHANGES)).into_iter().for_each(|change| self.show(change));
        self.told.notes = notes;
        let mut outcome = self.stopped(stop);
        outcome.narration.summary =
            format!("neither a difference nor a proof was found, and {stop}");
        outcome
    }
}
