//! A set of markings, each packed into as few bits as its places have needed so far.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::base::budget::{Budget, Stop};
use crate::base::id::{Id, IdVec, id_type, ids};
use crate::petri::net::PlaceId;

id_type!(
    /// A reachable marking. The initial one comes first, and the rest in the order of discovery.
    pub(crate) StateId
);

pub(crate) type Marking = IdVec<PlaceId, u64>;

/// While there are no more states than this, and no more counts in all, repacking them is cheap.
const FEW_STATES: usize = 1 << 10;
const FEW_COUNTS: usize = 1 << 20;

#[derive(Clone, Copy)]
struct Field {
    word: u32,
    shift: u8,
    bits: u8,
}

impl Field {
    fn largest(self) -> u64 {
        u64::MAX >> (64 - self.bits)
    }
}

pub(super) struct Store {
    fields: IdVec<PlaceId, Field>,
    words_each: usize,
    words: Vec<u64>,
    table: HashTable<StateId>,
    hasher: DefaultHashBuilder,
}

fn bits_for(count: u64) -> u8 {
    (64 - count.leading_zeros()).max(1) as u8
}

impl Store {
    pub(super) fn new(initial: &Marking) -> Self {
        let mut store = Self::with_widths(initial.values().iter().map(|&count| bits_for(count)));
        store.append(initial);
        store
    }

    fn with_widths(widths: impl Iterator<Item = u8>) -> Self {
        let mut word = 0;
        let mut shift = 0;
        let place = |bits: u8| {
            if shift + bits > 64 {
                (word, shift) = (word + 1, 0);
            }
            shift += bits;
            Field { word, shift: shift - bits, bits }
        };
        let fields = widths.map(place).collect();
        Self {
            fields,
            words_each: word as usize + 1,
            words: Vec::new(),
            table: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
        }
    }

    fn len(&self) -> usize {
        self.table.len()
    }

    pub(super) fn words_each(&self) -> usize {
        self.words_each
    }

    /// What it takes while it next grows, so that a limit is seen before it is passed.
    pub(super) fn bytes(&self) -> usize {
        let words = self.words.capacity() + self.growth();
        words * size_of::<u64>() + 3 * self.table.allocation_size()
    }

    /// Words to make room for at a time. Doubling would leave half of the limit unused.
    fn growth(&self) -> usize {
        self.words_each + self.words.len() / 4
    }

    /// Makes room for one more state, and tells where it starts.
    #[inline]
    fn make_room(&mut self) -> usize {
        if self.words.capacity() - self.words.len() < self.words_each {
            self.words.reserve_exact(self.growth());
        }
        self.words.len()
    }

    #[inline]
    pub(super) fn tokens(&self, state: StateId, place: PlaceId) -> u64 {
        let field = self.fields[place];
        self.words[state.index() * self.words_each + field.word as usize] >> field.shift
            & field.largest()
    }

    pub(super) fn unpack(&self, state: StateId, marking: &mut Marking) {
        self.fields.ids().for_each(|place| marking[place] = self.tokens(state, place));
    }

    /// The state that is `from` with new counts on some places, which is added if it is new.
    pub(super) fn insert_changed(
        &mut self,
        from: StateId,
        changes: &[(PlaceId, u64)],
        budget: &Budget,
    ) -> Result<StateId, Stop> {
        if changes.iter().any(|&(place, count)| count > self.fields[place].largest()) {
            self.widen(changes, budget)?;
        }
        let start = self.make_room();
        let source = from.index() * self.words_each;
        self.words.extend_from_within(source..source + self.words_each);
        changes.iter().for_each(|&(place, count)| self.write(start, place, count));
        Ok(self.intern_last())
    }

    #[inline]
    fn write(&mut self, start: usize, place: PlaceId, count: u64) {
        let field = self.fields[place];
        let word = &mut self.words[start + field.word as usize];
        *word = *word & !(field.largest() << field.shift) | count << field.shift;
    }

    pub(super) fn contains(&mut self, marking: &Marking) -> bool {
        if marking.iter().any(|(place, &count)| count > self.fields[place].largest()) {
            return false;
        }
        let start = self.pack(marking);
        let packed = &self.words[start..];
        let of =
            |state: &StateId| &self.words[state.index() * self.words_each..][..self.words_each];
        let found =
            self.table.find(self.hasher.hash_one(packed), |known| of(known) == packed).is_some();
        self.words.truncate(start);
        found
    }

    fn append(&mut self, marking: &Marking) {
        self.pack(marking);
        self.intern_last();
    }

    /// Writes a marking after the last state, and tells where it starts.
    fn pack(&mut self, marking: &Marking) -> usize {
        let start = self.make_room();
        self.words.resize(start + self.words_each, 0);
        marking.iter().for_each(|(place, &count)| self.write(start, place, count));
        start
    }

    /// Keeps the last words as a new state, or drops them for the equal state that there is.
    #[inline]
    fn intern_last(&mut self) -> StateId {
        let Self { words, table, hasher, words_each, .. } = self;
        let of = |state: &StateId| &words[state.index() * *words_each..][..*words_each];
        let new = StateId::from_index(table.len());
        let same =
            |known: &StateId| of(known).iter().zip(of(&new)).all(|(one, other)| one == other);
        let entry =
            table.entry(hasher.hash_one(of(&new)), same, |known| hasher.hash_one(of(known)));
        let state = *entry.or_insert(new).get();
        words.truncate(table.len() * *words_each);
        state
    }

    /// Repacks every state so that the counts fit. Once that is costly, all places that are as
    /// narrow as one that must widen do so with it.
    fn widen(&mut self, counts: &[(PlaceId, u64)], budget: &Budget) -> Result<(), Stop> {
        let mut widths: IdVec<PlaceId, u8> = self.fields.values().iter().map(|f| f.bits).collect();
        let mut outgrown = 0;
        let mut roomy = 0;
        for &(place, count) in counts.iter().filter(|&&(p, count)| count > self.fields[p].largest())
        {
            let old = widths[place];
            widths[place] = bits_for(count).max(old * 2).min(64);
            (outgrown, roomy) = (outgrown.max(old), roomy.max(widths[place]));
        }
        let all =
            self.len() > FEW_STATES || self.len().saturating_mul(self.fields.len()) > FEW_COUNTS;
        let width = |&bits: &u8| if all && bits <= outgrown { roomy } else { bits };
        let mut wider = Self::with_widths(widths.values().iter().map(width));
        let mut marking = IdVec::filled(self.fields.len(), 0);
        for state in ids(self.len()) {
            budget.spend(self.fields.len() / 8)?;
            budget.hold(self.bytes() + wider.bytes())?;
            self.unpack(state, &mut marking);
            wider.append(&marking);
        }
        *self = wider;
        Ok(())
    }
}
