//! The name under which a finding is reported, allowed and explained.

use std::fmt;

/// A lint declares its code in its own file. Those here are raised while a file is read or
/// translated, before any lint runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LintCode(&'static str);

impl LintCode {
    pub(crate) const SYNTAX: Self = Self("syntax");
    pub(crate) const UNSUPPORTED: Self = Self("unsupported");
    pub(crate) const LIMIT: Self = Self("limit");
    pub(crate) const REFUSED: Self = Self("refused");
    pub(crate) const UNDEFINED: Self = Self("undefined");
    pub(crate) const AMBIGUOUS_SYMBOL: Self = Self("ambiguous-symbol");
    pub(crate) const DUPLICATE: Self = Self("duplicate");
    pub(crate) const NULLABLE_REPETITION: Self = Self("nullable-repetition");
    pub(crate) const LEFT_RECURSION: Self = Self("left-recursion");
    pub(crate) const NULLABLE_RULE: Self = Self("nullable-rule");
    pub(crate) const UNGUARDED_RECURSION: Self = Self("unguarded-recursion");
    /// Also the code of each group in the answer to `conflicts`.
    pub(crate) const CONFLICT: Self = Self("conflict");
    /// No lint: the code of an answer, in a format that has only diagnostics.
    pub(crate) const ANSWER: Self = Self("answer");
    /// No lint: the code of what `parse --coverage` reports.
    pub(crate) const COVERAGE: Self = Self("coverage");

    /// Only for the declaration of a lint, so that no finding has a code without a page.
    pub(crate) const fn declare(name: &'static str) -> Self {
        Self(name)
    }

    pub(crate) const fn name(self) -> &'static str {
        self.0
    }
}

impl fmt::Display for LintCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}
