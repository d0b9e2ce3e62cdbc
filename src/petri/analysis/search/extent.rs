//! How many tokens the states of a net have.

use dashu_int::UBig;

use super::{Marking, Pause, Space, total_tokens};
use crate::base::budget::{Budget, Stop};
use crate::base::id::IdVec;
use crate::petri::goal::Bounds;
use crate::petri::net::Net;

/// The most on each place, and in all, among the states that have been seen.
pub(crate) struct Extent {
    pub(crate) each: Marking,
    pub(crate) total: u128,
}

impl Extent {
    pub(crate) fn new(net: &Net) -> Self {
        Self { each: IdVec::filled(net.place_count(), 0), total: 0 }
    }

    /// Explores a new space. `None` if that comes to know a pump.
    pub(crate) fn of(space: &mut Space<'_>, budget: &Budget) -> Result<Option<Self>, Stop> {
        let mut this = Self::new(space.net);
        Ok(matches!(this.explore(space, budget)?, Pause::Complete).then_some(this))
    }

    /// Goes on until the space is complete or shows a pump.
    pub(crate) fn explore(
        &mut self,
        space: &mut Space<'_>,
        budget: &Budget,
    ) -> Result<Pause, Stop> {
        space.explore(budget, |marking, _| {
            for (most, &tokens) in self.each.values_mut().iter_mut().zip(marking.values()) {
                *most = tokens.max(*most);
            }
            self.total = total_tokens(marking).max(self.total);
            false
        })
    }

    /// With one for every place.
    pub(crate) fn bounds(&self) -> Bounds {
        let each = self.each.values().iter().map(|&most| Some(most.into())).collect();
        Bounds { each, total: Some(UBig::from(self.total).into()) }
    }
}
