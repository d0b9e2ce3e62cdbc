//! What a grammar derives, by applying all its rules again and again.

use std::collections::BTreeSet;

use crate::grammar::{Grammar, Item};

/// Something that sets of sentences can be summed up as.
trait Summary {
    type Value: Clone + PartialEq;
    fn nothing(&self) -> Self::Value;
    fn word(&self, letter: Option<char>) -> Self::Value;
    fn either(&self, one: Self::Value, other: Self::Value) -> Self::Value;
    fn then(&self, one: &Self::Value, other: &Self::Value) -> Self::Value;

    /// An endless repetition is taken up to `stars` times beyond its least number.
    fn of(&self, alternatives: &[Vec<Item>], known: &[Self::Value], stars: usize) -> Self::Value {
        let item = |item: &Item| match item {
            Item::Terminal(letter) => self.word(Some(*letter)),
            Item::Variable(variable) => known[*variable].clone(),
            Item::Repeat(body, min, max) => {
                let once = self.of(body, known, stars);
                let powers = std::iter::successors(Some(self.word(None)), |power| {
                    Some(self.then(power, &once))
                });
                powers
                    .take(max.unwrap_or(min + stars) + 1)
                    .skip(*min)
                    .fold(self.nothing(), |all, power| self.either(all, power))
            }
        };
        let sequence = |items: &Vec<Item>| {
            items.iter().fold(self.word(None), |before, next| self.then(&before, &item(next)))
        };
        alternatives.iter().map(sequence).fold(self.nothing(), |all, next| self.either(all, next))
    }

    /// For each variable, the summary of its derivations of up to this height.
    fn up_to(&self, grammar: &Grammar, height: usize, stars: usize) -> Vec<Self::Value> {
        let mut known = vec![self.nothing(); grammar.0.len()];
        for _ in 0..height {
            let next: Vec<_> = grammar.0.iter().map(|body| self.of(body, &known, stars)).collect();
            if std::mem::replace(&mut known, next) == known {
                break;
            }
        }
        known
    }
}

/// The sentences of up to a length, with their letters in order if they are to be `sorted`.
struct Sentences {
    length: usize,
    sorted: bool,
}

impl Summary for Sentences {
    type Value = BTreeSet<String>;

    fn nothing(&self) -> Self::Value {
        BTreeSet::new()
    }

    fn word(&self, letter: Option<char>) -> Self::Value {
        BTreeSet::from([letter.into_iter().collect()])
    }

    fn either(&self, one: Self::Value, other: Self::Value) -> Self::Value {
        &one | &other
    }

    fn then(&self, one: &Self::Value, other: &Self::Value) -> Self::Value {
        let pairs = one.iter().flat_map(|left| {
            other
                .iter()
                .filter(|right| left.len() + right.len() <= self.length)
                .map(move |right| (left, right))
        });
        let join = |(left, right): (&String, &String)| {
            let mut letters: Vec<char> = left.chars().chain(right.chars()).collect();
            if self.sorted {
                letters.sort_unstable();
            }
            letters.into_iter().collect()
        };
        pairs.map(join).collect()
    }
}

pub(crate) fn sentences(grammar: &Grammar, length: usize) -> BTreeSet<String> {
    Sentences { length, sorted: false }.up_to(grammar, usize::MAX, length).swap_remove(0)
}

/// The Parikh image up to a length, each member as its letters in order.
pub(crate) fn counts(grammar: &Grammar, length: usize) -> BTreeSet<String> {
    Sentences { length, sorted: true }.up_to(grammar, usize::MAX, length).swap_remove(0)
}

/// The least and the greatest number of these letters.
struct Lengths<'a>(&'a str);

impl Summary for Lengths<'_> {
    type Value = Option<(u128, u128)>;

    fn nothing(&self) -> Self::Value {
        None
    }

    fn word(&self, letter: Option<char>) -> Self::Value {
        let length = letter.is_some_and(|letter| self.0.contains(letter)).into();
        Some((length, length))
    }

    fn either(&self, one: Self::Value, other: Self::Value) -> Self::Value {
        one.zip(other)
            .map(|(one, other)| (one.0.min(other.0), one.1.max(other.1)))
            .or(one)
            .or(other)
    }

    fn then(&self, one: &Self::Value, other: &Self::Value) -> Self::Value {
        one.zip(*other)
            .map(|(one, other)| (one.0.saturating_add(other.0), one.1.saturating_add(other.1)))
    }
}

/// For each variable that derives anything, its shortest length, and its longest if it has one.
///
/// In a finite language, a longest sentence has a tree with no variable twice on a path.
pub(crate) fn lengths(grammar: &Grammar, letters: &str) -> Vec<Option<(u128, Option<u128>)>> {
    let height = grammar.0.len() + 1;
    let (low, high) = (
        Lengths(letters).up_to(grammar, height, 1),
        Lengths(letters).up_to(grammar, 4 * height, 2),
    );
    low.into_iter()
        .zip(high)
        .map(|(low, high)| high.map(|(least, most)| (least, (low == high).then_some(most))))
        .collect()
}

/// Whether the start derives a word: which variables span which stretch of it, until nothing is new.
pub(crate) fn derives(grammar: &Grammar, word: &str) -> bool {
    struct Spans<'a>(&'a [u8]);
    impl Summary for Spans<'_> {
        type Value = BTreeSet<(usize, usize)>;

        fn nothing(&self) -> Self::Value {
            BTreeSet::new()
        }

        fn word(&self, letter: Option<char>) -> Self::Value {
            let fits =
                |&at: &usize| letter.is_none_or(|letter| self.0.get(at) == Some(&(letter as u8)));
            (0..=self.0.len())
                .filter(fits)
                .map(|at| (at, at + usize::from(letter.is_some())))
                .collect()
        }

        fn either(&self, one: Self::Value, other: Self::Value) -> Self::Value {
            &one | &other
        }

        fn then(&self, one: &Self::Value, other: &Self::Value) -> Self::Value {
            one.iter()
                .flat_map(|&(start, middle)| {
                    other.range((middle, 0)..(middle + 1, 0)).map(move |&(_, end)| (start, end))
                })
                .collect()
        }
    }
    Spans(word.as_bytes()).up_to(grammar, usize::MAX, word.len())[0].contains(&(0, word.len()))
}
