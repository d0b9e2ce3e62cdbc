//! The core that follows the labels of steps: state graphs, equivalences and modal formulas.
//! Knows nothing of names, spans or output.

mod comparison;
mod confirm;
mod equivalence;
mod formula;
mod graph;
mod modal;
mod net;
mod strategy;

pub(crate) use comparison::{Comparison, Correspondence, Region, Sense};
pub(crate) use confirm::{check_alike, check_distances, check_formula, check_trace};
pub(crate) use equivalence::{Contrast, Distance, Finding, Gap, Round, Trace, compare};
pub(crate) use formula::{Extreme, FormulaId, Formulas, Moves, Node, Quantifier};
pub(crate) use graph::{Explored, StateGraph, StateId};
pub(crate) use modal::evaluate;
pub(crate) use net::{LabelId, LabelledNet};
pub(crate) use strategy::{Story, check_strategy};
