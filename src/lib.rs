//! Questions about grammars, process terms and Petri nets.

mod analysis;
mod budget;
mod certify;
mod count;
mod finding;
mod goal;
mod graph;
mod id;
mod limits;
mod model;
mod net;
mod read;
mod solver;
mod source;
mod suggest;
mod text;
mod translate;

pub use net::{Firability, PlaceId, TransitionId};
pub use read::Format;
