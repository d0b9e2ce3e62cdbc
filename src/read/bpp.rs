//! Basic parallel processes: the syntax of [`ccs`], with copies and without handshakes.

use super::ccs::{self, Calculus};
use super::{Dialect, Engine};

pub(super) const DIALECT: Dialect = Dialect {
    extensions: &["bpp"],
    shared_extensions: &[],
    recognises: |text| ccs::looks_like_processes(text) && !may_synchronise(text),
    is_foreign: |_| false,
    read: |file, reading| ccs::read(Calculus::Bpp, file, reading),
    comments: ccs::DIALECT.comments,
    engine: Engine::NONE,
};

/// Whether there is a restriction or a co-action. Such a text of unknown format is left to CCS.
fn may_synchronise(text: &str) -> bool {
    let is_prime = |at: usize| text[..at].ends_with(|c: char| c.is_alphanumeric() || c == '\'');
    text.contains('\\') || !text.match_indices('\'').all(|(at, _)| is_prime(at))
}
