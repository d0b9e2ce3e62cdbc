//! Letters in either case, for `caseInsensitive`.

use std::sync::LazyLock;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::characters::{Range, unicode_class};
use crate::model::CharSet;

/// Each letter with each of its other cases, in order.
static PAIRS: LazyLock<Vec<(u32, u32)>> = LazyLock::new(|| {
    let cased = unicode_class(r"\p{Changes_When_Casemapped}").expect("regex-syntax has this");
    let members = |class: &ClassUnicode| -> Vec<char> {
        class.iter().flat_map(|range| range.start()..=range.end()).collect()
    };
    let mut pairs = Vec::new();
    for letter in members(&cased) {
        let mut cases = ClassUnicode::new([ClassUnicodeRange::new(letter, letter)]);
        cases.case_fold_simple();
        let others = members(&cases).into_iter().filter(|&other| other != letter);
        pairs.extend(others.map(|other| (letter.into(), other.into())));
    }
    pairs
});

/// Adds the other cases of every letter. The width of a range costs nothing, and letters whose
/// other cases it holds already cost little.
pub(super) fn add_other_cases(ranges: &mut Vec<Range>) {
    let is_character = |point| char::from_u32(point).is_some();
    let set =
        CharSet::new(ranges.iter().copied().filter(|&(a, b)| is_character(a) && is_character(b)));
    // Unicode folds `k` to the Kelvin sign and `s` to the long s, and ANTLR does not.
    let is_ascii = set.ranges().iter().all(|&(_, high)| high < 0x80);
    for &(low, high) in set.ranges() {
        let from = &PAIRS[PAIRS.partition_point(|&(letter, _)| letter < low)..];
        for &(_, other) in &from[..from.partition_point(|&(letter, _)| letter <= high)] {
            if (other < low || high < other) && (!is_ascii || other < 0x80) {
                ranges.push((other, other));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_agrees_with_folding_every_member() {
        let mut random = fastrand::Rng::with_seed(7);
        let narrow = (0..200).map(|_| (random.u32(0x80..0xd000), random.u32(0..600)));
        for (low, width) in narrow.chain([(0x80, 0x1ff00), (0x10400, 9), (0x1e900, 9)]) {
            let [first, last] = [low, low + width].map(|point| char::from_u32(point).unwrap());
            let mut folded = ClassUnicode::new([ClassUnicodeRange::new(first, last)]);
            folded.case_fold_simple();
            let expected = folded.iter().map(|range| (range.start().into(), range.end().into()));
            let mut ranges = vec![(low, low + width)];
            add_other_cases(&mut ranges);
            assert_eq!(CharSet::new(ranges), CharSet::new(expected));
        }
    }
}
