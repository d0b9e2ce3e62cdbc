//! Linear conditions in formulas, such as `s + 2*p >= 3`.

use std::collections::BTreeMap;

use dashu_int::IBig;

use super::Resolver;
use crate::base::count::natural;
use crate::base::text::code;
use crate::petri::goal::{Atom, Comparison, Formula, Weighting};
use crate::petri::net::PlaceId;
use crate::translate::Name;

pub(super) const SIGNS: [char; 3] = ['+', '-', '*'];

/// The left side less the right.
#[derive(Default)]
pub(super) struct Difference {
    weights: BTreeMap<PlaceId, IBig>,
    constant: IBig,
}

impl Difference {
    /// Adds the sum that the words spell, times `side`.
    pub(super) fn add(
        &mut self,
        words: &[&str],
        side: i8,
        resolver: Resolver<'_>,
    ) -> Result<(), String> {
        let pieces = Vec::from_iter(words.iter().flat_map(|word| pieces(word, resolver)));
        let (mut sign, mut rest) = match &pieces[..] {
            ["-", rest @ ..] => (-side, rest),
            all => (side, all),
        };
        loop {
            let length = rest.iter().take_while(|piece| !matches!(**piece, "+" | "-")).count();
            self.add_term(&rest[..length], sign, resolver)?;
            let [next, after @ ..] = &rest[length..] else { return Ok(()) };
            (sign, rest) = (if *next == "-" { -side } else { side }, after);
        }
    }

    fn add_term(&mut self, term: &[&str], sign: i8, resolver: Resolver<'_>) -> Result<(), String> {
        let number = |text: &str| natural(text).map(|own| IBig::from(own) * IBig::from(sign));
        let (factor, name) = match *term {
            [count] if is_number(count) => {
                self.constant += number(count)?;
                return Ok(());
            }
            [name] => ("1", name),
            [factor, "*", name] | [name, "*", factor] if is_number(factor) && !is_number(name) => {
                (factor, name)
            }
            [] => return Err("a sign needs a name or a count after it".into()),
            _ => {
                let term = code(&term.join(" "));
                return Err(format!("{term} is no count, name, or multiple such as `2*P`"));
            }
        };
        *self.weights.entry(resolver.place(name)?).or_default() += number(factor)?;
        Ok(())
    }

    /// The condition that it stands in the `relation` to zero.
    pub(super) fn compared(self, relation: &str) -> Formula {
        let (least, exact, truth) = match relation {
            ">=" | "≥" => (0, false, true),
            ">" => (1, false, true),
            "<" => (0, false, false),
            "<=" | "≤" => (1, false, false),
            "=" | "==" => (0, true, true),
            _ => (0, true, false),
        };
        let sum = Weighting(self.weights.into_iter().filter(|(_, own)| !own.is_zero()).collect());
        let bound = IBig::from(least) - self.constant;
        Formula::Is(Atom::Compares(Comparison { sum, bound, exact }), truth)
    }
}

fn is_number(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// A word is parted at its signs, unless it is a name as it stands.
fn pieces<'a>(word: &'a str, resolver: Resolver<'_>) -> Vec<&'a str> {
    let name = Name::parse(word);
    if name.quoted || resolver.is_place(&name) {
        return vec![word];
    }
    let parted = word.split_inclusive(SIGNS).flat_map(|piece| {
        let (before, sign) = piece.split_at(piece.len() - usize::from(piece.ends_with(SIGNS)));
        [before, sign]
    });
    parted.filter(|piece| !piece.is_empty()).collect()
}
