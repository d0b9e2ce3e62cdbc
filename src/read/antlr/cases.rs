//! Letters in either case, for `caseInsensitive`.

use super::characters::Range;
use crate::model::CharSet;
use crate::read::unicode::other_cases;

/// Whether case is ignored.
#[derive(Clone, Copy, Default)]
pub(super) struct Caseless {
    /// For the symbols, where an imported grammar's own option counts.
    pub(super) as_written: bool,
    /// ANTLR drops the options of an imported grammar.
    pub(super) to_antlr: bool,
}

impl Caseless {
    pub(super) fn both(is_ignored: bool) -> Self {
        Self { as_written: is_ignored, to_antlr: is_ignored }
    }
}

/// What ANTLR makes of a range with no regard to case. It looks only at the two ends.
pub(super) fn in_both_cases((low, high): Range) -> [Range; 2] {
    let cases = |point: u32| {
        let Some(letter) = char::from_u32(point) else { return (point, point) };
        let small = letter.to_lowercase().next().unwrap_or(letter);
        let capital = letter.to_uppercase().to_string().parse().unwrap_or(letter);
        (u32::from(small), u32::from(capital))
    };
    let ((small_low, capital_low), (small_high, capital_high)) = (cases(low), cases(high));
    let is_mixed = (small_low == low) != (small_high == high);
    if is_mixed || small_high.wrapping_sub(small_low) != capital_high.wrapping_sub(capital_low) {
        return [(low, high); 2];
    }
    [(small_low, small_high), (capital_low, capital_high)]
}

/// Adds the other cases of every letter.
pub(super) fn add_other_cases(ranges: &mut Vec<Range>) {
    let is_character = |point| char::from_u32(point).is_some();
    let set =
        CharSet::new(ranges.iter().copied().filter(|&(a, b)| is_character(a) && is_character(b)));
    // Unicode folds `k` to the Kelvin sign and `s` to the long s, and ANTLR does not.
    let is_ascii = set.ranges().iter().all(|&(_, high)| high < 0x80);
    for &(low, high) in set.ranges() {
        let others = other_cases(low..=high).filter(|other| !is_ascii || other.is_ascii());
        ranges.extend(others.map(|other| (other.into(), other.into())));
    }
}

#[cfg(test)]
mod tests {
    use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

    use super::*;
    use crate::read::unicode::ranges_of;

    #[test]
    fn the_table_agrees_with_folding_every_member() {
        let mut random = fastrand::Rng::with_seed(7);
        let narrow = (0..200).map(|_| (random.u32(0x80..0xd000), random.u32(0..600)));
        for (low, width) in narrow.chain([(0x80, 0x1ff00), (0x10400, 9), (0x1e900, 9)]) {
            let [first, last] = [low, low + width].map(|point| char::from_u32(point).unwrap());
            let mut folded = ClassUnicode::new([ClassUnicodeRange::new(first, last)]);
            folded.case_fold_simple();
            let mut ranges = vec![(low, low + width)];
            add_other_cases(&mut ranges);
            assert_eq!(CharSet::new(ranges), CharSet::new(ranges_of(&folded)));
        }
    }
}
