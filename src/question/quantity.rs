//! Counts, as a program sees them.

use std::collections::BTreeMap;
use std::fmt;

use crate::base::count::Count;

/// A number of tokens, steps or terminals, which may be astronomically large or have no bound.
///
/// It displays in decimal up to 2^4096, as `huge` above that, or as `unbounded`.
#[derive(Clone, Debug)]
pub struct Quantity(Count);

impl Quantity {
    pub(super) fn of(count: &Count) -> Self {
        Self(count.clone())
    }

    pub(super) fn by_name(counts: &BTreeMap<String, Count>) -> BTreeMap<&str, Self> {
        counts.iter().map(|(name, count)| (name.as_str(), Self::of(count))).collect()
    }

    /// The number, if there is one and it fits.
    pub fn to_u64(&self) -> Option<u64> {
        self.0.to_u64()
    }

    /// Whether it passes every number.
    pub fn is_unbounded(&self) -> bool {
        self.0 == Count::Unbounded
    }
}

impl PartialEq<u64> for Quantity {
    fn eq(&self, number: &u64) -> bool {
        self.to_u64() == Some(*number)
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
