//! Dense typed ids, and the containers that they index.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use fixedbitset::FixedBitSet;

/// A position in one kind of table.
pub(crate) trait Id: Copy + Eq + Ord {
    fn from_index(index: usize) -> Self;
    fn index(self) -> usize;
}

/// Declares an id type. Each kind of thing gets its own, so that ids cannot be mixed up.
macro_rules! id_type {
    ($(#[$meta:meta])* $visibility:vis $name:ident) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(u32);

        impl $crate::base::id::Id for $name {
            #[inline]
            fn from_index(index: usize) -> Self {
                Self(u32::try_from(index).expect("the input limits keep every table below 2^32 rows"))
            }
            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
pub(crate) use id_type;

/// The first `count` ids, in order.
pub(crate) fn ids<I: Id>(
    count: usize,
) -> impl DoubleEndedIterator<Item = I> + ExactSizeIterator + Clone {
    (0..count).map(I::from_index)
}

/// One value for each id.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct IdVec<I, T> {
    values: Vec<T>,
    id: PhantomData<I>,
}

impl<I: Id, T> IdVec<I, T> {
    pub(crate) fn filled(count: usize, value: T) -> Self
    where
        T: Clone,
    {
        vec![value; count].into()
    }

    #[inline]
    pub(crate) fn push(&mut self, value: T) -> I {
        self.values.push(value);
        I::from_index(self.values.len() - 1)
    }

    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    pub(crate) fn has(&self, id: I) -> bool {
        id.index() < self.values.len()
    }

    pub(crate) fn ids(
        &self,
    ) -> impl DoubleEndedIterator<Item = I> + ExactSizeIterator + Clone + use<I, T> {
        ids(self.len())
    }

    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = (I, &T)> + Clone {
        self.ids().zip(&self.values)
    }

    pub(crate) fn values(&self) -> &[T] {
        &self.values
    }

    pub(crate) fn values_mut(&mut self) -> &mut [T] {
        &mut self.values
    }
}

impl<I, T> Default for IdVec<I, T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<I, T> From<Vec<T>> for IdVec<I, T> {
    fn from(values: Vec<T>) -> Self {
        Self { values, id: PhantomData }
    }
}

impl<I, T> FromIterator<T> for IdVec<I, T> {
    fn from_iter<Values: IntoIterator<Item = T>>(values: Values) -> Self {
        Vec::from_iter(values).into()
    }
}

impl<I: Id, T> Index<I> for IdVec<I, T> {
    type Output = T;
    #[inline]
    fn index(&self, id: I) -> &T {
        &self.values[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for IdVec<I, T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.values[id.index()]
    }
}

/// A set of ids below a fixed count, at one bit each.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct IdSet<I> {
    bits: FixedBitSet,
    id: PhantomData<I>,
}

impl<I: Id> IdSet<I> {
    pub(crate) fn none(count: usize) -> Self {
        Self { bits: FixedBitSet::with_capacity(count), id: PhantomData }
    }

    pub(crate) fn all(count: usize) -> Self {
        let mut set = Self::none(count);
        set.bits.insert_range(..);
        set
    }

    pub(crate) fn of(count: usize, members: impl IntoIterator<Item = I>) -> Self {
        let mut set = Self::none(count);
        set.bits.extend(members.into_iter().map(I::index));
        set
    }

    /// Adds `id`, and tells whether it is new.
    #[inline]
    pub(crate) fn insert(&mut self, id: I) -> bool {
        !self.bits.put(id.index())
    }

    pub(crate) fn insert_all(&mut self, other: &Self) {
        self.bits.union_with(&other.bits);
    }

    pub(crate) fn keep_only(&mut self, other: &Self) {
        self.bits.intersect_with(&other.bits);
    }

    pub(crate) fn remove_all(&mut self, other: &Self) {
        self.bits.difference_with(&other.bits);
    }

    pub(crate) fn clear(&mut self) {
        self.bits.clear();
    }

    pub(crate) fn meets(&self, other: &Self) -> bool {
        !self.bits.is_disjoint(&other.bits)
    }

    pub(crate) fn includes(&self, other: &Self) -> bool {
        self.bits.is_superset(&other.bits)
    }

    /// Takes `id` out, and tells whether it was there.
    #[inline]
    pub(crate) fn remove(&mut self, id: I) -> bool {
        let present = self.contains(id);
        self.bits.remove(id.index());
        present
    }

    #[inline]
    pub(crate) fn contains(&self, id: I) -> bool {
        self.bits.contains(id.index())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.bits.is_clear()
    }

    /// The least member at this index or after it.
    #[inline]
    pub(crate) fn first_from(&self, index: usize) -> Option<I> {
        const BITS: usize = usize::BITS as usize;
        let (first, later) = self.bits.as_slice().get(index / BITS..)?.split_first()?;
        let words =
            [first & (usize::MAX << (index % BITS))].into_iter().chain(later.iter().copied());
        let (skipped, word) = words.enumerate().find(|&(_, word)| word != 0)?;
        Some(I::from_index((index / BITS + skipped) * BITS + word.trailing_zeros() as usize))
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = I> {
        self.bits.ones().map(I::from_index)
    }
}

/// A list for each id, all in one allocation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Lists<I, T> {
    /// List `i` is `items[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<u32>,
    items: Vec<T>,
    id: PhantomData<I>,
}

impl<I, T> Default for Lists<I, T> {
    fn default() -> Self {
        Self { bounds: vec![0], items: Vec::new(), id: PhantomData }
    }
}

impl<I: Id, T> Lists<I, T> {
    /// Groups `pairs` by id, in their order. It reads them twice, to need no sorting.
    pub(crate) fn grouped(count: usize, pairs: impl Iterator<Item = (I, T)> + Clone) -> Self
    where
        T: Copy + Default,
    {
        let mut bounds = vec![0u32; count + 2];
        pairs.clone().for_each(|(id, _)| bounds[id.index() + 2] += 1);
        for index in 2..bounds.len() {
            bounds[index] += bounds[index - 1];
        }
        let mut items = vec![T::default(); bounds[count + 1] as usize];
        pairs.for_each(|(id, item)| {
            let next = &mut bounds[id.index() + 1];
            items[*next as usize] = item;
            *next += 1;
        });
        bounds.pop();
        Self { bounds, items, id: PhantomData }
    }

    #[inline]
    pub(crate) fn push(&mut self, list: impl IntoIterator<Item = T>) -> I {
        self.items.extend(list);
        let end = u32::try_from(self.items.len());
        self.bounds.push(end.expect("the input limits keep every table below 2^32 rows"));
        I::from_index(self.bounds.len() - 2)
    }

    pub(crate) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub(crate) fn item_count(&self) -> usize {
        self.items.len()
    }

    pub(crate) fn ids(
        &self,
    ) -> impl DoubleEndedIterator<Item = I> + ExactSizeIterator + Clone + use<I, T> {
        ids(self.len())
    }
}

impl<I: Id, T> Index<I> for Lists<I, T> {
    type Output = [T];
    #[inline]
    fn index(&self, id: I) -> &[T] {
        &self.items[self.bounds[id.index()] as usize..self.bounds[id.index() + 1] as usize]
    }
}
