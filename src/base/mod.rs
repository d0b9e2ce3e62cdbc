//! Ids, counts, graphs, budgets, limits, and the seams to the clock, threads and other programs.
//! Knows nothing of grammars or processes.

pub(crate) mod budget;
pub(crate) mod charset;
pub(crate) mod child;
pub(crate) mod clock;
pub(crate) mod count;
pub(crate) mod graph;
pub(crate) mod id;
pub(crate) mod limits;
pub(crate) mod node;
pub(crate) mod parallel;
pub(crate) mod pool;
pub(crate) mod suggest;
pub(crate) mod text;
