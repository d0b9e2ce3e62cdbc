//! Tries a sentence on both sides: by their own parsers, or by their rules where they have no text.

use rustc_hash::FxHashMap;

use super::plan::{Basis, Plan};
use crate::base::budget::{Budget, Stop};
use crate::base::text::quoted;
use crate::grammar::comparison::Membership;
use crate::grammar::earley::Outcome;
use crate::grammar::{Step, TerminalId};
use crate::model::{SymbolId, SymbolKind};
use crate::question::effort::Effort;
use crate::question::evidence::{Difference, Side};
use crate::question::narrate::example;
use crate::question::pair::Pair;
use crate::question::parse::{Detail, Fate, Parser, Reading, Token};
use crate::question::sample::{Ways, Writer};
use crate::read::Parsing;
use crate::source::error::Error;
use crate::translate::comparison::{Half, JointGrammar, Letter, Reads};

/// The parsers of both sides.
pub(super) struct Engines<'a> {
    halves: &'a [Half<'a>; 2],
    parsers: [Parser<'a>; 2],
    /// For a side with a lexer.
    ways: [Option<Ways<'a>>; 2],
}

impl<'a> Engines<'a> {
    pub(super) fn new(
        pair: &Pair<'a>,
        halves: &'a [Half<'a>; 2],
        budget: &Budget,
    ) -> Result<Self, Error> {
        let [left, right] = pair.sides.each_ref().map(|side| {
            let timeout = budget.time_left().unwrap_or(pair.effort.timeout);
            Parser::new(side.input, side.start, Effort { timeout, ..pair.effort.clone() })
        });
        let ways = halves.each_ref().map(|half| {
            (half.reads == Reads::Tokens).then(|| Ways::new(half.map, &half.system.net))
        });
        Ok(Self { halves, parsers: [left?, right?], ways })
    }
}

/// What the trials so far have shown, where that is no difference.
#[derive(Clone, Default)]
pub(super) struct Tally {
    /// The sentences that both sides accept, and the terminals of the longest.
    pub(super) agreed: usize,
    pub(super) longest: usize,
    /// A text that this side accepts, and on which the other has no verdict.
    pub(super) unconfirmed: Option<(Side, String)>,
}

pub(super) struct Judge<'a> {
    pub(super) halves: &'a [Half<'a>; 2],
    pub(super) parsers: &'a [Parser<'a>; 2],
    pub(super) plan: &'a Plan,
    pub(super) tally: Tally,
    /// Every trial spends from this, which a caller may change.
    pub(super) budget: Budget,
    writers: [Option<Writer<'a>>; 2],
    /// For the first view. It is made when a sentence first needs it.
    membership: Option<Membership>,
}

impl<'a> Judge<'a> {
    pub(super) fn new(
        engines: &'a Engines<'a>,
        plan: &'a Plan,
        budget: &'a Budget,
    ) -> Result<Self, Stop> {
        let Engines { halves, parsers, ways } = engines;
        let [left, right] = [0, 1].map(|side| {
            let parser = match parsers[side].recogniser() {
                Ok(parser) => parser,
                // The rules can still be compared where no text is needed.
                Err(Stop::Beyond(_)) if plan.basis != Basis::Texts => return Ok(None),
                Err(stop) => return Err(stop),
            };
            let ways = ways[side].as_ref().filter(|_| plan.basis == Basis::Texts);
            ways.map(|ways| ways.writer(parser, budget)).transpose()
        });
        let (tally, budget) = (Tally::default(), budget.clone());
        Ok(Self {
            halves,
            parsers,
            plan,
            tally,
            budget,
            writers: [left?, right?],
            membership: None,
        })
    }

    /// `None` if the parser cannot be run on it.
    pub(super) fn read(
        &self,
        side: Side,
        text: &str,
        detail: Detail,
    ) -> Result<Option<Reading>, Stop> {
        self.budget.spend(8 + text.len())?;
        let parser = self.parsers[side as usize].recogniser();
        match parser.and_then(|parser| parser.read(text, detail, &self.budget)) {
            Err(Stop::Beyond(_)) => Ok(None),
            other => other.map(Some),
        }
    }

    fn accepts(&self, side: Side, text: &str) -> Result<Option<bool>, Stop> {
        Ok(self.read(side, text, Detail::default())?.and_then(|reading| match reading.fate {
            Fate::Accepted(_) => Some(true),
            Fate::Rejected(_) => Some(false),
            Fate::Open(_) => None,
        }))
    }

    /// The side that alone accepts something.
    fn decide(&mut self, verdicts: [Option<bool>; 2], length: usize) -> Option<Side> {
        match verdicts {
            [Some(true), Some(false)] => return Some(Side::Left),
            [Some(false), Some(true)] => return Some(Side::Right),
            [Some(true), Some(true)] => {
                self.tally.agreed += 1;
                self.tally.longest = self.tally.longest.max(length);
            }
            _ => {}
        }
        None
    }

    /// A text of a sentence of one side. There is none unless the sides are compared on texts.
    pub(super) fn write(
        &mut self,
        grammar: &JointGrammar,
        side: Side,
        sentence: &[TerminalId],
    ) -> Result<Option<String>, Stop> {
        let letters = letters_of(grammar, sentence);
        Ok(match (characters(grammar, &letters), &mut self.writers[side as usize]) {
            _ if self.plan.basis != Basis::Texts => None,
            (Some(text), _) => Some(text),
            (None, Some(writer)) => {
                let tokens = letters.iter().map(|&own| token_or_wildcard(grammar, side, own));
                match tokens.collect::<Option<Vec<_>>>().map(|own| writer.write_tokens(&own)) {
                    None | Some(Err(Stop::Beyond(_))) => None,
                    Some(written) => written?,
                }
            }
            (None, None) => self.by_names(grammar, side, &letters),
        })
    }

    /// What a sentence of one side shows, with the `text` that was written for it.
    pub(super) fn on_sentence(
        &mut self,
        grammar: &JointGrammar,
        sentence: &[TerminalId],
        text: Option<&str>,
    ) -> Result<Option<Difference>, Stop> {
        let letters = letters_of(grammar, sentence);
        match text {
            Some(text) => self.on_text(text, letters.len()),
            None => self.on_letters(&letters),
        }
    }

    /// `length` is that of the sentence that the text was made of.
    pub(super) fn on_text(
        &mut self,
        text: &str,
        length: usize,
    ) -> Result<Option<Difference>, Stop> {
        let verdicts = [self.accepts(Side::Left, text)?, self.accepts(Side::Right, text)?];
        if verdicts.contains(&None) && self.tally.unconfirmed.is_none() {
            let side = Side::BOTH.into_iter().find(|&own| verdicts[own as usize] == Some(true));
            self.tally.unconfirmed = side.map(|side| (side, text.into()));
        }
        let Some(side) = self.decide(verdicts, length) else { return Ok(None) };
        let tokens = if self.halves[side as usize].reads == Reads::Characters {
            text.chars().map(String::from).collect()
        } else {
            let reading = self.read(side, text, Detail { tokens: true, tree: false })?;
            let seen = reading.into_iter().flat_map(|own| own.tokens).filter(|own| !own.is_hidden);
            let name = |token: Token| match token.symbol {
                Some(symbol) => self.name(side, symbol),
                None => quoted(&text[token.range.start as usize..token.range.end as usize]),
            };
            seen.map(name).collect()
        };
        Ok(Some(Difference { side, tokens, text: Some(text.into()) }))
    }

    /// Tries letters of the first view. Where texts count, one of them must be a name that neither
    /// side defines, so that there is no text to try.
    fn on_letters(&mut self, letters: &[TerminalId]) -> Result<Option<Difference>, Stop> {
        let grammar = &self.plan.views[0].grammar;
        let is_undefined = |letter: &TerminalId| {
            self.halves.iter().zip(&grammar.tokens).all(|(half, tokens)| {
                let kind = tokens.get(letter).map(|&own| half.grammar.kind(own));
                half.reads == Reads::Characters && kind == Some(SymbolKind::Undefined)
            })
        };
        let mut names = letters.iter().filter(|&&own| character(grammar, own).is_none());
        let is_textless = self.plan.views.len() == 1
            && names.next().is_some_and(is_undefined)
            && names.all(is_undefined);
        if self.plan.basis == Basis::Texts && !is_textless {
            return Ok(None);
        }
        let verdicts = [self.has(Side::Left, letters)?, self.has(Side::Right, letters)?];
        Ok(self.decide(verdicts, letters.len()).map(|side| {
            let text = characters(grammar, letters).filter(|_| self.plan.basis == Basis::Spellings);
            let tokens = match &text {
                Some(text) => text.chars().map(String::from).collect(),
                None => letters.iter().filter_map(|&own| self.letter_name(side, own)).collect(),
            };
            Difference { side, tokens, text }
        }))
    }

    /// Whether a side has a sentence of letters of the first view.
    fn has(&mut self, side: Side, letters: &[TerminalId]) -> Result<Option<bool>, Stop> {
        if let Some(text) = self.own_text(side, letters) {
            return self.accepts(side, &text);
        }
        Ok(self.by_rules(side, letters)?.and_then(|outcome| match outcome {
            Outcome::Accepted(_) => Some(true),
            Outcome::Rejected(_) => Some(false),
            Outcome::Open(..) => None,
        }))
    }

    /// The text by which the parser of a side takes these letters, if it does.
    fn own_text(&self, side: Side, letters: &[TerminalId]) -> Option<String> {
        let grammar = &self.plan.views[0].grammar;
        self.parsers[side as usize].recogniser().ok()?;
        match (self.halves[side as usize].reads, self.plan.basis) {
            (Reads::Characters, _) => characters(grammar, letters),
            (Reads::Names, Basis::Tokens) => self.by_names(grammar, side, letters),
            _ => None,
        }
    }

    fn by_rules(&mut self, side: Side, letters: &[TerminalId]) -> Result<Option<Outcome>, Stop> {
        let joint = &self.plan.views[0].grammar.joint;
        let membership = match &mut self.membership {
            Some(known) => known,
            unknown => unknown.insert(Membership::new(joint)?),
        };
        match membership.read(joint.roots[side as usize], letters, &self.budget) {
            Err(Stop::Beyond(_)) => Ok(None),
            other => other.map(Some),
        }
    }

    /// The text of a side whose parser reads the names of tokens.
    fn by_names(
        &self,
        grammar: &JointGrammar,
        side: Side,
        letters: &[TerminalId],
    ) -> Option<String> {
        let name = |own| Some(self.name(side, *grammar.tokens[side as usize].get(own)?));
        let names: Vec<_> = letters.iter().map(name).collect::<Option<_>>()?;
        let parsing = self.halves[side as usize].parsing;
        matches!(parsing, Parsing::Words | Parsing::Bison).then(|| names.join(" "))
    }

    fn name(&self, side: Side, token: SymbolId) -> String {
        let Half { grammar, parsing, .. } = self.halves[side as usize];
        match grammar.kind(token) {
            SymbolKind::Literal if parsing != Parsing::Words => quoted(grammar.name(token)),
            _ => grammar.name(token).into(),
        }
    }

    /// A wildcard may take a token that only the other side names.
    fn letter_name(&self, side: Side, letter: TerminalId) -> Option<String> {
        let grammar = &self.plan.views[0].grammar;
        let of = |side: Side| Some(self.name(side, *grammar.tokens[side as usize].get(&letter)?));
        let spelt = character(grammar, letter).map(|own| quoted(&own.to_string()));
        spelt.or_else(|| of(side)).or_else(|| of(side.other()))
    }

    /// The letters of the first view that a difference is made of, unless its text was tried.
    fn letters(&self, difference: &Difference) -> Option<Vec<TerminalId>> {
        let grammar = &self.plan.views[0].grammar;
        if difference.text.is_some() && self.plan.basis != Basis::Spellings {
            return None;
        }
        let name = |letter| match difference.text {
            Some(_) => character(grammar, letter).map(String::from),
            None => self.letter_name(difference.side, letter),
        };
        let mut used = grammar.used_letters();
        // Of two letters with one name, the later is kept.
        used.sort_by_key(|own| grammar.tokens[difference.side as usize].contains_key(own));
        let by_name =
            FxHashMap::from_iter(used.into_iter().filter_map(|own| Some((name(own)?, own))));
        difference.tokens.iter().map(|name| by_name.get(name).copied()).collect()
    }

    /// What comes of trying a difference anew.
    pub(super) fn again(&mut self, difference: &Difference) -> Result<Option<Difference>, Stop> {
        match (self.letters(difference), &difference.text) {
            (Some(letters), _) => self.on_letters(&letters),
            (None, Some(text)) if self.plan.basis == Basis::Texts => self.on_text(text, 0),
            (None, _) => Ok(None),
        }
    }

    /// The text of a difference for the parser of one side, if that took part.
    pub(super) fn text_for(&self, side: Side, difference: &Difference) -> Option<String> {
        match self.letters(difference) {
            Some(letters) => self.own_text(side, &letters),
            None => difference.text.clone(),
        }
    }

    /// A derivation in the first view of a difference that was tried on the rules.
    pub(super) fn derivation(&mut self, difference: &Difference) -> Option<Vec<Step>> {
        let letters = self.letters(difference)?;
        match self.by_rules(difference.side, &letters).ok()?? {
            Outcome::Accepted(steps) => steps,
            Outcome::Rejected(_) | Outcome::Open(..) => None,
        }
    }
}

/// Without the conditions and the end, which take no text.
fn letters_of(grammar: &JointGrammar, sentence: &[TerminalId]) -> Vec<TerminalId> {
    sentence.iter().copied().filter(|&own| grammar.joint.is_letter(own)).collect()
}

fn character(grammar: &JointGrammar, letter: TerminalId) -> Option<char> {
    if let Letter::Character(set) = &grammar.letters[letter] { example(set) } else { None }
}

/// The text of a sentence whose letters are all characters.
pub(super) fn characters(grammar: &JointGrammar, sentence: &[TerminalId]) -> Option<String> {
    letters_of(grammar, sentence).into_iter().map(|own| character(grammar, own)).collect()
}

fn token_or_wildcard(grammar: &JointGrammar, side: Side, letter: TerminalId) -> Option<SymbolId> {
    let tokens = &grammar.tokens[side as usize];
    let is_other = |own: &TerminalId| grammar.letters[*own] == Letter::OtherToken;
    tokens.get(&letter).or_else(|| tokens.get(&grammar.letters.ids().find(is_other)?)).copied()
}
