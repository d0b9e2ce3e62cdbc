//! Sets of characters, for classes such as `[a-z]`.

use std::fmt::{self, Write};

/// Code points as sorted, disjoint, inclusive ranges.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct CharSet {
    ranges: Vec<(u32, u32)>,
}

const LAST: u32 = char::MAX as u32;

impl CharSet {
    /// The union of inclusive ranges, in any order. A backward range is empty.
    pub(crate) fn new(ranges: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let mut sorted: Vec<_> = ranges.into_iter().filter(|(low, high)| low <= high).collect();
        sorted.sort_unstable();
        sorted.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1.saturating_add(1);
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Self { ranges: sorted }
    }

    pub(crate) fn any() -> Self {
        Self::new([(0, LAST)])
    }

    pub(crate) fn complement(&self) -> Self {
        let starts = self.ranges.iter().map(|&(_, high)| high.saturating_add(1));
        let ends = self.ranges.iter().map(|&(low, _)| low).chain([LAST + 1]);
        let gaps = std::iter::once(0).chain(starts).zip(ends).filter(|(start, end)| start < end);
        Self::new(gaps.map(|(start, end)| (start, (end - 1).min(LAST))))
    }

    pub(crate) fn ranges(&self) -> &[(u32, u32)] {
        &self.ranges
    }

    pub(crate) fn contains(&self, character: char) -> bool {
        self.includes_range(character.into(), character.into())
    }

    /// Whether this holds all of `other`.
    pub(crate) fn includes(&self, other: &CharSet) -> bool {
        other.ranges.iter().all(|&(low, high)| self.includes_range(low, high))
    }

    /// Whether the two have a character in common.
    pub(crate) fn meets(&self, other: &CharSet) -> bool {
        other.ranges.iter().any(|&(low, high)| self.meets_range(low, high))
    }

    pub(crate) fn meets_range(&self, low: impl Into<u32>, high: impl Into<u32>) -> bool {
        let low = low.into();
        let next = self.ranges.get(self.ranges.partition_point(|&(_, end)| end < low));
        next.is_some_and(|&(start, _)| start <= high.into())
    }

    fn includes_range(&self, low: u32, high: u32) -> bool {
        let around = self.ranges.get(self.ranges.partition_point(|&(_, end)| end < low));
        around.is_some_and(|&(start, end)| start <= low && high <= end)
    }

    pub(crate) fn of(character: char) -> Self {
        Self::new([(character.into(), character.into())])
    }

    /// A character with its capital and its small letter, where those are one character too.
    pub(crate) fn in_either_case(character: char) -> Self {
        let cases = [character.to_lowercase().to_string(), character.to_uppercase().to_string()];
        let all = cases.iter().filter_map(|case| case.parse().ok()).chain([character]);
        Self::new(all.map(|own: char| (own.into(), own.into())))
    }

    pub(crate) fn white_space() -> Self {
        let blanks = ('\0'..='\u{3000}').filter(|character| character.is_whitespace());
        Self::new(blanks.map(|blank| (blank.into(), blank.into())))
    }

    /// The character, if there is just one.
    pub(crate) fn only(&self) -> Option<char> {
        self.chars().next().filter(|_| self.len() == 1)
    }

    pub(crate) fn len(&self) -> u64 {
        self.ranges.iter().map(|&(low, high)| u64::from(high - low) + 1).sum()
    }

    pub(crate) fn chars(&self) -> impl Iterator<Item = char> {
        self.ranges.iter().flat_map(|&(low, high)| low..=high.min(LAST)).filter_map(char::from_u32)
    }
}

impl fmt::Display for CharSet {
    /// Equal sets are spelt alike, and different ones differently, so this can name a terminal.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let negated = matches!(self.ranges[..], [(0, _), .., (_, LAST)]);
        let shown = if negated { &self.complement() } else { self };
        f.write_str(if negated { "[^" } else { "[" })?;
        for &(low, high) in &shown.ranges {
            spell(low, f)?;
            if high - low > 1 {
                f.write_char('-')?;
            }
            if high > low {
                spell(high, f)?;
            }
        }
        f.write_char(']')
    }
}

fn spell(point: u32, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match char::from_u32(point) {
        Some(special @ ('\\' | ']' | '^' | '-')) => write!(f, "\\{special}"),
        Some(plain) if matches!(plain, ' '..='~') || plain.is_alphanumeric() => f.write_char(plain),
        Some(blank @ ('\t' | '\n' | '\r')) => write!(f, "{}", blank.escape_default()),
        _ => write!(f, "\\u{{{point:x}}}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_merge_and_complement() {
        let set = CharSet::new([(100, 102), (97, 99), (10, 10), (5, 1)]);
        assert_eq!(set.to_string(), "[\\na-f]");
        assert_eq!(set.complement().to_string(), "[^\\na-f]");
        assert_eq!(set.complement().complement(), set);
        assert_eq!(CharSet::any().complement().len(), 0);
    }
}
