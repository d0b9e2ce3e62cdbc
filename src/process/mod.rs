//! The core that follows the labels of steps: state graphs, equivalences and modal formulas.
//! Knows nothing of names, spans or output.
