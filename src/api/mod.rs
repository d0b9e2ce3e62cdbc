//! What a program calls: each method opens one door into the rooms before it.

mod document;
mod net_builder;
mod options;

pub use document::Document;
pub use net_builder::NetBuilder;
pub use options::Options;
