//! Results as text for people and as formats for programs. Knows nothing of algorithms.

pub(crate) mod answer;
pub(crate) mod description;
mod excerpt;
pub(crate) mod export;
pub(crate) mod human;
pub(crate) mod json;
pub(crate) mod lines;
mod parse;
pub(crate) mod sarif;
pub(crate) mod table;
mod trees;
