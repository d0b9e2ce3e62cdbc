//! The core that follows the labels of steps: state graphs, equivalences and modal formulas.
//! Knows nothing of names, spans or output.

mod graph;
mod net;

pub(crate) use graph::{Explored, StateGraph, StateId};
pub(crate) use net::{LabelId, LabelledNet, State};
