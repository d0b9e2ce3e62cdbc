//! Searches of the state space, for nets outside the linear classes.

mod demand;
mod extent;
mod fair;
mod formula;
mod graph;
mod growing;
mod karp_miller;
mod levels;
mod space;
mod store;
mod stubborn;

pub(super) use extent::Extent;
pub(super) use fair::fair_lasso;
pub(super) use formula::satisfying_run;
pub(super) use graph::{Recurrence, cycle_avoiding, find_cycle, leading_to};
pub(super) use growing::{GrowingLasso, growing_lasso, lassos_raising};
pub(super) use karp_miller::Coverability;
pub(super) use levels::Levels;
use space::total_tokens;
pub(crate) use space::{Pause, Space};
pub(super) use space::{covers, too_many_tokens};
pub(super) use store::Marking;
pub(crate) use store::StateId;
