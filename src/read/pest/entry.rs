//! Where parsing starts. A pest grammar does not say, and Rust code may call any rule.

use std::collections::BTreeMap;

use crate::model::{GrammarBuilder, Start, SymbolId};
use crate::source::Span;

/// Which of `SOI` and `EOI` every match of an expression passes, without going through a rule.
#[derive(Clone, Copy, Default)]
pub(super) struct Anchors {
    pub(super) start: bool,
    pub(super) end: bool,
}

impl Anchors {
    pub(super) fn in_sequence(self, other: Self) -> Self {
        Self { start: self.start || other.start, end: self.end || other.end }
    }

    pub(super) fn in_choice(self, other: Self) -> Self {
        Self { start: self.start && other.start, end: self.end && other.end }
    }
}

struct Candidate {
    symbol: SymbolId,
    anchors: Anchors,
    is_silent: bool,
}

#[derive(Default)]
pub(super) struct Usage {
    /// The rules but for `WHITESPACE` and `COMMENT`, in order.
    candidates: Vec<Candidate>,
    /// The first use of each name by another rule.
    first_uses: BTreeMap<SymbolId, Span>,
}

impl Usage {
    pub(super) fn note_rule(&mut self, symbol: SymbolId, anchors: Anchors, is_silent: bool) {
        self.candidates.push(Candidate { symbol, anchors, is_silent });
    }

    pub(super) fn note_use(&mut self, user: SymbolId, used: SymbolId, span: Span) {
        if user != used {
            self.first_uses.entry(used).or_insert(span);
        }
    }

    pub(super) fn first_uses(&self) -> impl Iterator<Item = (SymbolId, Span)> {
        self.first_uses.iter().map(|(&symbol, &span)| (symbol, span))
    }

    pub(super) fn choose_entries(&self, builder: &mut GrammarBuilder) {
        let is_unused = |rule: &&Candidate| !self.first_uses.contains_key(&rule.symbol);
        // With one anchor only, a rule that others use is a helper, like `end = { ";"? ~ EOI }`.
        let is_entry = |rule: &&Candidate| {
            let Anchors { start, end } = rule.anchors;
            start && end || (start || end) && is_unused(rule)
        };
        let entries: Vec<_> =
            self.candidates.iter().filter(is_entry).map(|rule| rule.symbol).collect();
        let unused = self.candidates.iter().filter(is_unused);
        if !entries.is_empty() {
            // A silent rule gives its caller no pair, so one that nothing uses is a leftover.
            for rule in unused.filter(|rule| !rule.is_silent && !is_entry(rule)) {
                builder.add_root(rule.symbol);
            }
            builder.set_start(Start::Inferred(entries, "it is anchored by `SOI` or `EOI`"));
            return;
        }
        // An open start is the first rule, which must not be `WHITESPACE` or `COMMENT`.
        let first = builder.so_far().rules.values().first().map(|rule| rule.symbol);
        if let Some(rule) = self.candidates.first().filter(|rule| Some(rule.symbol) != first) {
            let start = unused.clone().next().unwrap_or(rule).symbol;
            for other in unused.filter(|other| other.symbol != start) {
                builder.add_root(other.symbol);
            }
            let reason = "no earlier rule looks like an entry point";
            builder.set_start(Start::Inferred(vec![start], reason));
        }
    }
}
