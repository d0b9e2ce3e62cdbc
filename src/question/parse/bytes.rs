//! A stretch of a text, as JSON has it.

use std::ops::Range;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub(super) struct Bytes {
    /// The offset of the first byte.
    start: u32,
    /// The offset just past the last byte.
    end: u32,
}

impl Bytes {
    pub(super) fn of(range: &Range<u32>) -> Self {
        Self { start: range.start, end: range.end }
    }

    pub(super) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}
