//! What `compare` asks, and what a saved property can state.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A sense in which two things are the same.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, clap::ValueEnum, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Relation {
    /// Grammars have the same sentences, in order
    Language,
    /// Each matches every step of the other, silent ones too
    Bisimulation,
    /// Each matches every step of the other, with any silent steps around it
    WeakBisimulation,
    /// As weak-bisimulation, and the silent steps before a step lose no choice
    Branching,
    /// Each can follow whatever the other does
    Simulation,
    /// The same sequences of actions can happen
    Traces,
    /// The same sequences of visible actions can happen
    WeakTraces,
}
