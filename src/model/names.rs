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
    table: HashTable<Entry>,
    hasher: DefaultHashBuilder,
    id: PhantomData<I>,
}

/// Growing the table, passing a stranger and finding a short name all touch no text.
#[derive(Clone, Copy, Debug)]
#[repr(Rust, packed(4))]
struct Entry {
    /// The lowest byte has the space and the length, up to [`LONG`]. The others have a short name
    /// itself, or a hash of a long one.
    key: u64,
    index: u32,
}

const LONG: usize = 8;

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
            self.table.insert_unique(self.hasher.hash_one(key), entry, |entry| {
                self.hasher.hash_one(entry.key)
            });
            id
        })
    }

    pub(super) fn find_in(&self, space: u8, name: &str) -> Option<I> {
        self.find_key(self.key(space, name), name)
    }

    #[inline]
    fn key(&self, space: u8, name: &str) -> u64 {
        let content = match name.len() {
            LONG.. => self.hasher.hash_one(name),
            _ => name.bytes().fold(0, |content, byte| content << 8 | u64::from(byte)),
        };
        content << 8 | (name.len().min(LONG) as u64) << 4 | u64::from(space)
    }

    #[inline]
    fn find_key(&self, key: u64, name: &str) -> Option<I> {
        let id = |entry: &Entry| I::from_index(entry.index as usize);
        let is_it =
            |entry: &Entry| entry.key == key && (name.len() < LONG || &self[id(entry)] == name);
        self.table.find(self.hasher.hash_one(key), is_it).map(id)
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
