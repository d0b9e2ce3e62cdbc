//! The core that answers whatever depends on counts. Knows nothing of names, spans or output.

pub(crate) mod analysis;
pub(crate) mod certify;
pub(crate) mod goal;
pub(crate) mod net;
pub(crate) mod solver;
