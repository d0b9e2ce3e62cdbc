//! The labelled matches so far, in lists that are never changed, so that a remembered match can be
//! part of any number of them.

use std::ops::Range;

use super::LabelId;
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::id::{IdVec, id_type};

id_type!(pub(super) LinkId);

/// Matches side by side, by the last of them.
pub(super) type Trail = Option<LinkId>;

struct Link {
    /// With none, the link only stands for its inner trail.
    label: Option<LabelId>,
    range: Range<u32>,
    inner: Trail,
    previous: Trail,
}

/// A walk round a tree of matches, from the left.
#[derive(Debug)]
pub(crate) enum Visit {
    Enter,
    Leave(LabelId, Range<u32>),
}

#[derive(Default)]
pub(super) struct Trails(IdVec<LinkId, Link>);

impl Trails {
    pub(super) fn bytes(&self) -> usize {
        size_of_val(self.0.values())
    }

    pub(super) fn extend(
        &mut self,
        previous: Trail,
        label: Option<LabelId>,
        range: Range<u32>,
        inner: Trail,
    ) -> Trail {
        if label.is_none() && (inner.is_none() || previous.is_none()) {
            return previous.or(inner);
        }
        Some(self.0.push(Link { label, range, inner, previous }))
    }

    pub(super) fn visits(&self, trail: Trail, budget: &Budget) -> Result<Vec<Visit>, Stop> {
        // The links run from the right, so this makes the walk backwards. `None` is a way in.
        let mut pending = Vec::from_iter(trail.map(Some));
        let mut visits = Vec::new();
        while let Some(next) = pending.pop() {
            budget.spend(1)?;
            within_memory(4 * size_of_val(&visits[..]))?;
            let Some(Link { label, range, inner, previous }) = next.map(|id| &self.0[id]) else {
                visits.push(Visit::Enter);
                continue;
            };
            pending.extend(previous.map(Some));
            if let Some(label) = *label {
                visits.push(Visit::Leave(label, range.clone()));
                pending.push(None);
            }
            pending.extend(inner.map(Some));
        }
        visits.reverse();
        Ok(visits)
    }
}
