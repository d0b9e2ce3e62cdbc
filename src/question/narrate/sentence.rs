//! Sentences in the order of the source, shortened without ever being written out.

use std::mem::take;

use crate::base::count::Count;
use crate::base::id::IdVec;
use crate::base::text::{clipped, escaped};
use crate::model::CharSet;
use crate::petri::net::{Net, PlaceId, TransitionId, WeightedPlace};
use crate::translate::{GrammarMap, Naming};

/// A stretch this short is written out in full.
const SPELT_OUT: u64 = 48;

/// So many copies of one terminal are written out, and more get an exponent.
const REPEATED: u64 = 8;

/// The pieces after which a sentence is cut.
const PIECES: usize = 96;

/// Finishes sentential forms, by one fixed alternative for each variable.
pub(crate) struct Speller<'a> {
    map: &'a GrammarMap<'a>,
    net: &'a Net,
    choice: IdVec<PlaceId, Option<TransitionId>>,
    length: IdVec<PlaceId, Count>,
    /// The terminal that a place becomes copies of, if it becomes nothing else.
    sole: IdVec<PlaceId, Option<PlaceId>>,
}

enum Piece {
    /// So many copies of a symbol. In a finished sentence it is a terminal.
    Copies(PlaceId, Count),
    Open,
    /// Ends a bracket, of which there are so many copies.
    Close(Count),
}

/// A sentence as it is being written.
#[derive(Default)]
struct Words {
    done: Vec<String>,
    /// Single characters, which become one string.
    characters: String,
    /// The brackets that open before the next word.
    opening: String,
}

impl Words {
    fn push(&mut self, word: &str) {
        self.end_string();
        self.done.push(take(&mut self.opening) + word);
    }

    fn open(&mut self) {
        self.end_string();
        self.opening.push('(');
    }

    fn close(&mut self, times: &Count) {
        self.end_string();
        if let Some(last) = self.done.last_mut() {
            *last += &format!("){}", times.exponent());
        }
    }

    fn end_string(&mut self) {
        if !self.characters.is_empty() {
            self.done.push(take(&mut self.opening) + &string(&take(&mut self.characters)));
        }
    }

    fn finish(mut self) -> Vec<String> {
        self.end_string();
        self.done
    }
}

impl<'a> Speller<'a> {
    pub(crate) fn new(map: &'a GrammarMap<'a>, net: &'a Net, drain: &[TransitionId]) -> Self {
        let mut this = Self {
            map,
            net,
            choice: IdVec::filled(net.place_count(), None),
            length: IdVec::filled(net.place_count(), 1.into()),
            sole: net.places().map(Some).collect(),
        };
        for &transition in drain.iter().rev() {
            let place = net.input(transition);
            let outputs = net.outputs(transition);
            let mut terminals = outputs
                .iter()
                .filter(|arc| !this.length[arc.place].is_zero())
                .map(|arc| this.sole[arc.place]);
            let sole = terminals.next().flatten();
            this.sole[place] = sole.filter(|_| terminals.all(|other| other == sole));
            this.length[place] = this.length_of(outputs);
            this.choice[place] = Some(transition);
        }
        this
    }

    pub(crate) fn length_of(&self, form: &[WeightedPlace]) -> Count {
        let mut sum = Count::ZERO;
        form.iter().for_each(|arc| sum.add_times(&self.length[arc.place], arc.weight));
        sum
    }

    pub(crate) fn spell(&self, form: &[WeightedPlace]) -> String {
        self.spell_unless_empty(form).unwrap_or_else(|| "ε".into())
    }

    pub(crate) fn spell_unless_empty(&self, form: &[WeightedPlace]) -> Option<String> {
        let words = self.words(form);
        (!words.is_empty()).then(|| words.join(" "))
    }

    /// The sentence to the power of n, or nothing if it is empty.
    pub(crate) fn spell_repeated(&self, form: &[WeightedPlace]) -> Option<String> {
        let is_string = |word: &str| self.map.counts_characters() && word.ends_with('"');
        match &self.words(form)[..] {
            [] => None,
            [only] if self.length_of(form) == 1.into() || is_string(only) => {
                Some(format!("{only}ⁿ"))
            }
            words => Some(format!("({})ⁿ", words.join(" "))),
        }
    }

    fn words(&self, form: &[WeightedPlace]) -> Vec<String> {
        let (pieces, complete) = self.pieces(form);
        let mut words = Words::default();
        for piece in pieces {
            match piece {
                Piece::Open => words.open(),
                Piece::Close(times) => words.close(&times),
                Piece::Copies(place, times) => match self.character(place) {
                    Some(character) if times == 1.into() => words.characters.push(character),
                    Some(character) => {
                        words.push(&(string(&character.to_string()) + &times.exponent()))
                    }
                    None => {
                        let label = self.map.place_label(place);
                        words.push(&format!("{}{}", clipped(&label), times.exponent()));
                    }
                },
            }
        }
        let mut words = words.finish();
        if !complete {
            words.push("…".into());
        }
        words
    }

    fn character(&self, place: PlaceId) -> Option<char> {
        example(&*self.map.characters(place).filter(|_| self.map.counts_characters())?)
    }

    /// The pieces from the left, and whether they are all.
    fn pieces(&self, form: &[WeightedPlace]) -> (Vec<Piece>, bool) {
        let mut pending: Vec<Piece> = self.merged(form).rev().collect();
        let mut pieces = Vec::new();
        while let Some(piece) = pending.pop() {
            if pieces.len() >= PIECES {
                return (pieces, false);
            }
            let Piece::Copies(place, times) = piece else {
                pieces.push(piece);
                continue;
            };
            let total = times.times(&self.length[place]);
            match (self.sole[place], total.to_u64()) {
                (Some(terminal), Some(copies @ ..=REPEATED)) => {
                    pieces.extend((0..copies).map(|_| Piece::Copies(terminal, 1.into())));
                }
                (Some(terminal), _) => pieces.push(Piece::Copies(terminal, total)),
                (None, _) => self.rewrite(place, times, &mut pending),
            }
        }
        (pieces, true)
    }

    /// Pushes what copies of a variable become, with the leftmost on top.
    fn rewrite(&self, variable: PlaceId, times: Count, pending: &mut Vec<Piece>) {
        let items = self.choice[variable].map(|transition| self.map.items(self.net, transition));
        let inner: Vec<Piece> = self.merged(&items.unwrap_or_default()).rev().collect();
        let is_short = times.times(&self.length[variable]) <= SPELT_OUT.into();
        match (&inner[..], times.to_u64()) {
            ([Piece::Copies(only, copies)], _) => {
                pending.push(Piece::Copies(*only, times.times(copies)))
            }
            (_, Some(1)) => pending.extend(inner),
            (_, Some(copies)) if is_short => {
                pending.push(Piece::Copies(variable, (copies - 1).into()));
                pending.extend(inner);
            }
            _ => {
                pending.push(Piece::Close(times));
                pending.extend(inner);
                pending.push(Piece::Open);
            }
        }
    }

    /// The items that come to anything, with equal neighbours as one.
    fn merged(&self, items: &[WeightedPlace]) -> impl DoubleEndedIterator<Item = Piece> + use<> {
        let mut merged: Vec<(PlaceId, Count)> = Vec::new();
        for &WeightedPlace { place, weight } in
            items.iter().filter(|arc| !self.length[arc.place].is_zero())
        {
            match merged.last_mut() {
                Some((last, times)) if *last == place => times.add_times(&1.into(), weight),
                _ => merged.push((place, weight.into())),
            }
        }
        merged.into_iter().map(|(place, times)| Piece::Copies(place, times))
    }
}

/// A member of the set that is easy to read.
pub(crate) fn example(set: &CharSet) -> Option<char> {
    let by_preference = ['a'..='z', '0'..='9', 'A'..='Z', '!'..='~', ' '..=' '];
    let readable = by_preference.into_iter().flatten().find(|&character| set.contains(character));
    readable.or_else(|| set.chars().next())
}

fn string(text: &str) -> String {
    format!("\"{}\"", escaped(&text.replace('\\', "\\\\").replace('"', "\\\"")))
}
