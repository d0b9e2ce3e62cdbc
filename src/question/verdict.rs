//! Yes, no or unknown.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The answer to a question, in one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// It holds.
    Yes,
    /// It does not hold.
    No,
    /// No method decided it within the limits.
    Unknown,
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Yes => "yes",
            Self::No => "no",
            Self::Unknown => "unknown",
        })
    }
}

impl Verdict {
    pub(crate) fn of(holds: bool) -> Self {
        if holds { Self::Yes } else { Self::No }
    }

    /// Whether each of several verdicts is the `expected` one.
    pub(crate) fn of_all(verdicts: impl Iterator<Item = Self> + Clone, expected: bool) -> Self {
        let has = |verdict| verdicts.clone().any(|own| own == verdict);
        if has(Self::of(!expected)) {
            Self::No
        } else if has(Self::Unknown) {
            Self::Unknown
        } else {
            Self::Yes
        }
    }
}
