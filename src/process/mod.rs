//! The core that follows the labels of steps: state graphs, equivalences and modal formulas.
//! Knows nothing of names, spans or output.

mod formula;
mod graph;
mod modal;
mod net;
mod strategy;

pub(crate) use formula::{Extreme, FormulaId, Formulas, Moves, Node, Quantifier};
pub(crate) use graph::{Explored, StateGraph, StateId};
pub(crate) use modal::evaluate;
pub(crate) use net::{LabelId, LabelledNet, State};
pub(crate) use strategy::{Story, check_strategy};
