//! An answer as it is saved. These types are the JSON format, and the source of its schema.

use schemars::JsonSchema;
use serde::Serialize;

use super::evidence::Claims;
use super::kinds::Query;
use super::verdict::Verdict;
use crate::petri::goal::Method;
use crate::source::diagnostic::Remark;

/// The answer to one question.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[schemars(rename = "Answer")]
pub(crate) struct Record {
    pub(crate) version: u32,
    #[serde(flatten)]
    pub(crate) query: Query,
    pub(crate) file: String,
    /// The format that the file was read as.
    pub(crate) from: String,
    /// The engine that it was read for, if one was named or its text calls for one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) engine: Option<String>,
    /// The start that was asked for, if any was.
    pub(crate) start: Vec<String>,
    pub(crate) answer: Verdict,
    pub(crate) method: Option<Method>,
    /// The answer in one line, for people.
    pub(crate) summary: String,
    /// Why the answer is unknown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) reason: Option<String>,
    pub(crate) assumptions: Vec<String>,
    /// The pieces of the source that the evidence is about.
    pub(crate) locations: Vec<Remark>,
    #[serde(flatten)]
    pub(crate) claims: Claims,
}
