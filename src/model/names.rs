//! Strings stored once each, under dense ids.

use std::hash::BuildHasher;
use std::marker::PhantomData;

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::id::{Id, ids};

/// An interner. The same text may stand once in each *space*, such as rules and literals.
#[derive(Clone, Debug)]
pub(crate) struct Names<I> {
    text: String,
    /// Name `i` is `text[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<usize>,
    /// Each entry keeps its hash, so that growing the table and passing a stranger touch no text.
    table: HashTable<Entry>,
    hasher: DefaultHashBuilder,
    id: PhantomData<I>,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    index: u32,
    /// A hash of the text, with the space in its lowest two bits.
    key: u32,
}

/// The table takes its tags from the high bits of a hash, and its slots from the low ones.
fn spread(key: u32) -> u64 {
    u64::from(key) << 32 | u64::from(key >> 2)
}

impl<I> Default for Names<I> {
    fn default() -> Self {
        Self {
            text: String::new(),
            bounds: vec![0],
            table: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
            id: PhantomData,
        }
    }
}

impl<I: Id> Names<I> {
    pub(crate) fn intern(&mut self, name: &str) -> I {
        self.intern_in(0, name)
    }

    pub(crate) fn find(&self, name: &str) -> Option<I> {
        self.find_in(0, name)
    }

    pub(super) fn intern_in(&mut self, space: u8, name: &str) -> I {
        let key = self.key(space, name);
        self.find_key(key, name).unwrap_or_else(|| {
            let id = I::from_index(self.len());
            self.text.push_str(name);
            self.bounds.push(self.text.len());
            let entry = Entry { index: id.index() as u32, key };
            self.table.insert_unique(spread(key), entry, |entry| spread(entry.key));
            id
        })
    }

    pub(super) fn find_in(&self, space: u8, name: &str) -> Option<I> {
        self.find_key(self.key(space, name), name)
    }

    fn key(&self, space: u8, name: &str) -> u32 {
        (self.hasher.hash_one(name) as u32) << 2 | u32::from(space)
    }

    fn find_key(&self, key: u32, name: &str) -> Option<I> {
        let id = |entry: &Entry| I::from_index(entry.index as usize);
        self.table.find(spread(key), |entry| entry.key == key && &self[id(entry)] == name).map(id)
    }

    pub(crate) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub(crate) fn ids(&self) -> impl DoubleEndedIterator<Item = I> + Clone + use<I> {
        ids(self.len())
    }
}

impl<I: Id> std::ops::Index<I> for Names<I> {
    type Output = str;
    #[inline]
    fn index(&self, id: I) -> &str {
        &self.text[self.bounds[id.index()]..self.bounds[id.index() + 1]]
    }
}
