//! A bit set that takes room only for the words in use, since most terms show few of many channels.

const WORD: usize = u64::BITS as usize;

#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct SparseBits {
    /// The words that are not zero, each after its index, in order.
    words: Vec<(usize, u64)>,
}

impl SparseBits {
    pub(super) fn union<'a>(sets: impl Iterator<Item = &'a Self>) -> Self {
        let mut union = Self { words: sets.flat_map(|set| &set.words).copied().collect() };
        union.merge_words();
        union
    }

    pub(super) fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// No fewer than the members, and known without counting them.
    pub(super) fn capacity(&self) -> usize {
        self.words.len() * WORD
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.words[..])
    }

    pub(super) fn contains(&self, bit: usize) -> bool {
        self.position(bit).is_some_and(|at| self.words[at].1 & mask(bit) != 0)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = usize> {
        self.words.iter().flat_map(|&(index, word)| {
            (index * WORD..(index + 1) * WORD).filter(move |&bit| word & mask(bit) != 0)
        })
    }

    /// A copy without the bits `removed`, and then with those `added`.
    pub(super) fn edited(&self, removed: &[usize], added: &[usize]) -> Self {
        let mut edited = self.clone();
        for &bit in removed {
            if let Some(at) = self.position(bit) {
                edited.words[at].1 &= !mask(bit);
            }
        }
        edited.words.extend(added.iter().map(|&bit| (bit / WORD, mask(bit))));
        edited.merge_words();
        edited
    }

    fn position(&self, bit: usize) -> Option<usize> {
        self.words.binary_search_by_key(&(bit / WORD), |&(index, _)| index).ok()
    }

    fn merge_words(&mut self) {
        // The words are a few sorted runs, which the stable sort just merges.
        self.words.sort_by_key(|&(index, _)| index);
        self.words.dedup_by(|next, kept| {
            if next.0 == kept.0 {
                kept.1 |= next.1;
            }
            next.0 == kept.0
        });
        self.words.retain(|&(_, word)| word != 0);
        self.words.shrink_to_fit();
    }
}

fn mask(bit: usize) -> u64 {
    1 << (bit % WORD)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_sets_are_equal_however_they_were_made() {
        let of = |bits: &[usize]| SparseBits::default().edited(&[], bits);
        let union = SparseBits::union([of(&[700, 63]), of(&[64, 0, 63])].iter());
        assert_eq!(union.iter().collect::<Vec<_>>(), [0, 63, 64, 700]);
        assert!(union.contains(64) && !union.contains(65) && !union.contains(128));
        assert!(union.edited(&[0, 5, 64, 700, 9000], &[0]) == of(&[0, 63]));
    }
}
