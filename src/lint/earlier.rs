//! The lints that a reader or the translation raises on its way, with no check of their own.

use super::Lint;
use crate::source::diagnostic::Severity;
use crate::source::lint_code::LintCode;

pub(super) const SYNTAX: Lint = Lint {
    code: LintCode::SYNTAX,
    page: include_str!("../../docs/lints/syntax.md"),
    default: Some(Severity::Error),
    check: None,
};

pub(super) const UNSUPPORTED: Lint = Lint {
    code: LintCode::UNSUPPORTED,
    page: include_str!("../../docs/lints/unsupported.md"),
    default: Some(Severity::Error),
    check: None,
};

pub(super) const LIMIT: Lint = Lint {
    code: LintCode::LIMIT,
    page: include_str!("../../docs/lints/limit.md"),
    default: Some(Severity::Error),
    check: None,
};

pub(super) const REFUSED: Lint = Lint {
    code: LintCode::REFUSED,
    page: include_str!("../../docs/lints/refused.md"),
    default: Some(Severity::Warning),
    check: Some(super::recursive_token::check),
};

pub(super) const AMBIGUOUS_SYMBOL: Lint = Lint {
    code: LintCode::AMBIGUOUS_SYMBOL,
    page: include_str!("../../docs/lints/ambiguous-symbol.md"),
    default: Some(Severity::Warning),
    check: None,
};

pub(super) const UNGUARDED_RECURSION: Lint = Lint {
    code: LintCode::UNGUARDED_RECURSION,
    page: include_str!("../../docs/lints/unguarded-recursion.md"),
    default: Some(Severity::Error),
    check: None,
};
