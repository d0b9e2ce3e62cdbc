//! Sentences in the order of the source, shortened without ever being written out.

use rustc_hash::FxHashMap;

use crate::count::Count;
use crate::id::IdVec;
use crate::model::CharSet;
use crate::net::{Arc, Net, PlaceId, Step, TransitionId};
use crate::text::{clipped, escaped};
use crate::translate::{GrammarWay, WayBack};

/// A stretch this short is written out in full.
const SPELT_OUT: u64 = 48;

/// The pieces after which a sentence is cut.
const PIECES: usize = 96;

/// Finishes sentential forms, by one fixed alternative for each variable.
pub(crate) struct Speller<'a> {
    way: &'a GrammarWay<'a>,
    net: &'a Net,
    choice: IdVec<PlaceId, Option<TransitionId>>,
    length: IdVec<PlaceId, Count>,
    /// The terminal that a place becomes copies of, if it becomes nothing else.
    sole: IdVec<PlaceId, Option<PlaceId>>,
}

enum Piece {
    Terminal(PlaceId, Count),
    Open,
    Close(Count),
}

impl<'a> Speller<'a> {
    pub(crate) fn new(way: &'a GrammarWay<'a>, net: &'a Net, drain: &[TransitionId]) -> Self {
        let (choice, length) =
            (IdVec::filled(net.place_count(), None), IdVec::filled(net.place_count(), 1.into()));
        let mut this = Self { way, net, choice, length, sole: net.places().map(Some).collect() };
        for &transition in drain.iter().rev() {
            let (place, outputs) = (net.input(transition), net.outputs(transition));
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

    pub(crate) fn length_of(&self, form: &[Arc]) -> Count {
        let mut sum = Count::ZERO;
        form.iter().for_each(|arc| sum.add_times(&self.length[arc.place], arc.weight));
        sum
    }

    pub(crate) fn spell(&self, form: &[Arc]) -> String {
        self.words(form)
            .filter(|words| !words.is_empty())
            .map_or("ε".into(), |words| words.join(" "))
    }

    /// The sentence to the power of n, or nothing if it is empty.
    pub(super) fn spell_repeated(&self, form: &[Arc]) -> Option<String> {
        match &self.words(form)?[..] {
            [only]
                if self.length_of(form) == 1.into()
                    || self.way.counts_characters() && only.ends_with('"') =>
            {
                Some(format!("{only}ⁿ"))
            }
            words => Some(format!("({})ⁿ", words.join(" "))),
        }
    }

    pub(super) fn spell_unless_empty(&self, form: &[Arc]) -> Option<String> {
        self.words(form).map(|words| words.join(" "))
    }

    fn words(&self, form: &[Arc]) -> Option<Vec<String>> {
        let (pieces, complete) = self.pieces(form);
        let (mut words, mut text, mut opening) =
            (Vec::<String>::new(), String::new(), String::new());
        let flush = |text: &mut String, opening: &mut String, words: &mut Vec<String>| {
            if !text.is_empty() {
                words.push(format!("{}{}", std::mem::take(opening), string(&std::mem::take(text))));
            }
        };
        for piece in pieces {
            let character =
                if let Piece::Terminal(place, _) = piece { self.character(place) } else { None };
            if let (Some(character), Piece::Terminal(_, times)) = (character, &piece)
                && *times == 1.into()
            {
                text.push(character);
                continue;
            }
            flush(&mut text, &mut opening, &mut words);
            match piece {
                Piece::Open => opening.push('('),
                Piece::Close(times) => words
                    .last_mut()
                    .into_iter()
                    .for_each(|last| *last += &format!("){}", times.exponent())),
                Piece::Terminal(place, times) => {
                    let word = character.map_or_else(
                        || clipped(&self.way.place_label(place)).into(),
                        |c| string(&c.to_string()),
                    );
                    words.push(format!(
                        "{}{word}{}",
                        std::mem::take(&mut opening),
                        times.exponent()
                    ));
                }
            }
        }
        flush(&mut text, &mut opening, &mut words);
        words.extend((!complete).then(|| "…".into()));
        (!words.is_empty()).then_some(words)
    }

    fn character(&self, place: PlaceId) -> Option<char> {
        example(&*self.way.characters(place).filter(|_| self.way.counts_characters())?)
    }

    /// The pieces from the left, and whether they are all.
    fn pieces(&self, form: &[Arc]) -> (Vec<Piece>, bool) {
        let mut pending: Vec<Piece> = self.merged(form).rev().collect();
        let mut pieces = Vec::new();
        while let Some(piece) = pending.pop() {
            if pieces.len() >= PIECES {
                return (pieces, false);
            }
            let Piece::Terminal(place, times) = piece else {
                pieces.push(piece);
                continue;
            };
            let total = times.times(&self.length[place]);
            let short = total <= SPELT_OUT.into();
            if let Some(terminal) = self.sole[place] {
                match total.to_u64().filter(|&copies| copies <= 8) {
                    Some(copies) => {
                        pieces.extend((0..copies).map(|_| Piece::Terminal(terminal, 1.into())))
                    }
                    None => pieces.push(Piece::Terminal(terminal, total)),
                }
                continue;
            }
            let items = self.choice[place]
                .map(|transition| self.way.items(self.net, transition))
                .unwrap_or_default();
            let inner: Vec<Piece> = self.merged(&items).collect();
            match (&inner[..], times.to_u64()) {
                ([Piece::Terminal(only, copies)], _) => {
                    pending.push(Piece::Terminal(*only, times.times(copies)))
                }
                (_, Some(copies)) if short || copies == 1 => {
                    pending
                        .extend((copies > 1).then(|| Piece::Terminal(place, (copies - 1).into())));
                    pending.extend(inner.into_iter().rev());
                }
                _ => pending.extend(
                    [Piece::Close(times)]
                        .into_iter()
                        .chain(inner.into_iter().rev())
                        .chain([Piece::Open]),
                ),
            }
        }
        (pieces, true)
    }

    /// The items that come to anything, with equal neighbours as one.
    fn merged(&self, items: &[Arc]) -> impl DoubleEndedIterator<Item = Piece> {
        let mut merged: Vec<(PlaceId, Count)> = Vec::new();
        for arc in items.iter().filter(|arc| !self.length[arc.place].is_zero()) {
            match merged.last_mut() {
                Some((last, times)) if *last == { arc.place } => {
                    times.add_times(&1.into(), arc.weight)
                }
                _ => merged.push((arc.place, { arc.weight }.into())),
            }
        }
        merged.into_iter().map(|(place, times)| Piece::Terminal(place, times))
    }
}

/// A member of the set that is easy to read.
pub(super) fn example(set: &CharSet) -> Option<char> {
    ('a'..='z')
        .chain('0'..='9')
        .chain('A'..='Z')
        .chain('!'..='~')
        .chain([' '])
        .find(|&c| set.contains(c))
        .or_else(|| set.chars().next())
}

pub(super) fn string(text: &str) -> String {
    format!("\"{}\"", escaped(&text.replace('\\', "\\\\").replace('"', "\\\"")))
}

/// The sentential form that steps make of `form`, or `None` if they are too many to follow.
pub(super) fn derive(
    way: &GrammarWay<'_>,
    net: &Net,
    form: &[Arc],
    steps: &[Step],
) -> Option<Vec<Arc>> {
    /// Copies of a symbol, and the ranges of nodes that some of them were rewritten to.
    struct Node(Arc, Vec<std::ops::Range<usize>>);
    let mut nodes: Vec<Node> = Vec::new();
    let mut open: FxHashMap<PlaceId, Vec<usize>> = FxHashMap::default();
    let add = |items: &[Arc], nodes: &mut Vec<Node>, open: &mut FxHashMap<PlaceId, Vec<usize>>| {
        items
            .iter()
            .enumerate()
            .rev()
            .for_each(|(at, arc)| open.entry(arc.place).or_default().push(nodes.len() + at));
        nodes.extend(items.iter().map(|&arc| Node(arc, Vec::new())));
        nodes.len() - items.len()..nodes.len()
    };
    let roots = add(form, &mut nodes, &mut open);
    for step in steps {
        let items = way.items(net, step.transition);
        for _ in 0..u32::try_from(&step.times).ok()? {
            let waiting = open
                .get_mut(&net.input(step.transition))
                .filter(|_| nodes.len() < 4 * net.size() + 100_000)?;
            let parent = *waiting.last()?;
            nodes[parent].0.weight -= 1;
            waiting.truncate(waiting.len() - usize::from(nodes[parent].0.weight == 0));
            let children = add(&items, &mut nodes, &mut open);
            nodes[parent].1.push(children);
            nodes.push(Node(Arc::default(), Vec::new()));
        }
    }
    let (mut pending, mut leaves): (Vec<usize>, _) = (roots.rev().collect(), Vec::new());
    while let Some(at) = pending.pop() {
        let Node(arc, rewritten) = &nodes[at];
        leaves.extend((arc.weight > 0).then_some(*arc));
        pending.extend(rewritten.iter().rev().flat_map(|children| children.clone().rev()));
    }
    Some(leaves)
}
