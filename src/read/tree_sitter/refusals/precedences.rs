//! The lists in `precedences`, which must not contradict each other.

use rustc_hash::FxHashSet;

use super::Check;
use crate::base::text::code;
use crate::model::Precedence;
use crate::source::finding::Finding;

/// The pairs that are compared, which is enough for a list of 600 entries.
const PAIRS: usize = 200_000;

impl<'a> Check<'a> {
    /// A list that ranks an unused rule is dropped with it.
    pub(super) fn orderings(&self) -> impl Iterator<Item = &'a Vec<Precedence>> {
        let is_dropped =
            |entry: &Precedence| matches!(entry, Precedence::Of(rule) if self.is_dropped(rule));
        self.grammar.declarations.orderings.iter().filter(move |list| !list.iter().any(is_dropped))
    }

    /// The first two entries that are ranked both ways.
    pub(super) fn contradiction(&self) -> Option<Finding> {
        let tails = self.orderings().flat_map(|list| (0..list.len()).map(|at| &list[at..]));
        // tree-sitter compares each later entry with the least so far, and so misses some pairs.
        let pairs = tails.flat_map(|tail| {
            tail[1..].iter().map(key).scan(key(&tail[0]), |least, lower| {
                Some((std::mem::replace(least, lower.min(*least)), lower))
            })
        });
        let mut known = FxHashSet::default();
        let ((_, higher), (_, lower)) = pairs.take(PAIRS).find(|&(higher, lower)| {
            higher != lower && known.insert((higher, lower)) && known.contains(&(lower, higher))
        })?;
        let message = format!("{} is ranked both above and below {}", code(higher), code(lower));
        Some(Finding::refused(self.notes.precedences, message))
    }
}

fn key(entry: &Precedence) -> (bool, &str) {
    match entry {
        Precedence::Label(label) => (false, label),
        Precedence::Of(rule) => (true, &rule.text),
        Precedence::Number(_) => (false, ""),
    }
}
