//! Stacks of texts that are never changed, so that going back to one costs nothing.

use rustc_hash::FxHashMap;

use crate::base::id::{IdVec, id_type};

id_type!(pub(super) EntryId);

/// Equal stacks are one value, so that a remembered match can depend on one.
pub(super) type Stack = Option<EntryId>;

#[derive(Default)]
pub(super) struct Stacks<'a> {
    entries: IdVec<EntryId, (&'a str, Stack)>,
    ids: FxHashMap<(&'a str, Stack), EntryId>,
}

impl<'a> Stacks<'a> {
    pub(super) fn bytes(&self) -> usize {
        3 * size_of_val(self.entries.values())
    }

    pub(super) fn push(&mut self, text: &'a str, below: Stack) -> Stack {
        Some(*self.ids.entry((text, below)).or_insert_with(|| self.entries.push((text, below))))
    }

    /// The text on top, and the stack below it.
    pub(super) fn top(&self, stack: Stack) -> Option<(&'a str, Stack)> {
        Some(self.entries[stack?])
    }

    pub(super) fn top_down(&self, stack: Stack) -> Vec<&'a str> {
        let entries = std::iter::successors(self.top(stack), |&(_, below)| self.top(below));
        entries.map(|(text, _)| text).collect()
    }
}

/// The part of a stack between two indices, from the bottom up. `None` if one is outside it.
pub(super) fn slice(mut top_down: Vec<&str>, start: i32, end: Option<i32>) -> Option<Vec<&str>> {
    let height = top_down.len();
    let index = |index: i32| match usize::try_from(index) {
        Ok(from_bottom) => Some(from_bottom).filter(|&index| index <= height),
        Err(_) => height.checked_sub(index.unsigned_abs() as usize),
    };
    let (start, end) = (index(start)?, end.map_or(Some(height), index)?);
    top_down.reverse();
    Some(top_down.get(start..end).unwrap_or_default().to_vec())
}
