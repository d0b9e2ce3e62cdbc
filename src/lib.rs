//! Questions about grammars, process terms and Petri nets.

mod finding;
mod id;
mod limits;
mod model;
mod net;
mod read;
mod source;
mod text;

pub use net::{PlaceId, TransitionId};
pub use read::Format;
