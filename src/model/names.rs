//! Strings stored once each, under dense ids.

use std::hash::BuildHasher;
use std::marker::PhantomData;

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::base::id::{Id, IdSet, IdVec, ids};

/// An interner. The same text may stand once in each *space*, such as rules and literals.
#[derive(Clone, Debug)]
pub(crate) struct Names<I> {
    text: String,
    /// Where each name starts and ends in `text`.
    bounds: Vec<(u32, u32)>,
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
            bounds: Vec::new(),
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
            let start = self.text.len() as u32;
            self.text.push_str(name);
            self.bounds.push((start, self.text.len() as u32));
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

    /// Gives these names the first ids, in this order, and returns the new id for each old one.
    /// With names in the order of their definitions, a pass over either reads both in order.
    pub(super) fn move_to_front(&mut self, first: impl Iterator<Item = I>) -> IdVec<I, I> {
        let mut placed = IdSet::none(self.len());
        let mut new_ids = IdVec::from_iter(self.ids());
        let order: Vec<I> = first.chain(self.ids()).filter(|&old| placed.insert(old)).collect();
        order.iter().zip(self.ids()).for_each(|(&old, new)| new_ids[old] = new);
        self.bounds = order.iter().map(|old| self.bounds[old.index()]).collect();
        for entry in &mut self.table {
            entry.index = new_ids[I::from_index(entry.index as usize)].index() as u32;
        }
        new_ids
    }

    pub(crate) fn len(&self) -> usize {
        self.bounds.len()
    }

    pub(crate) fn ids(&self) -> impl DoubleEndedIterator<Item = I> + Clone + use<I> {
        ids(self.len())
    }
}

impl<I: Id> std::ops::Index<I> for Names<I> {
    type Output = str;
    #[inline]
    fn index(&self, id: I) -> &str {
        let (start, end) = self.bounds[id.index()];
        &self.text[start as usize..end as usize]
    }
}
