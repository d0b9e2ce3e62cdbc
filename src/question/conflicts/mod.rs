//! Where a parser that looks one token ahead cannot choose, and why.
//!
//! | Module | Its job |
//! |---|---|
//! | `conflict` | what is told of the conflicts with one cause |
//! | `plan` | which parser is meant, and how its table is made |
//! | `survey` | that table, and its conflicts in groups |
//! | `diagnosis` | what a group comes of, and an input that leads to it |
//! | `cure`, `explain` | that in the words and on the lines of the source |

mod conflict;
mod cure;
mod diagnosis;
mod explain;
mod plan;
mod survey;

pub use conflict::{Cause, Conflict, ConflictKind, ParserKind};
pub(crate) use plan::Plan;
pub(crate) use survey::{Group, Survey};
