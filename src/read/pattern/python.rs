//! Reads patterns that stand in no file, as those do that Lark joins out of a terminal's parts.

use rustc_hash::FxHashMap;

use super::width::{Width, width};
use super::{Flavour, Pattern, Patterns, Traced};
use crate::model::{ExprId, Grammar, GrammarBuilder, ZeroWidth};
use crate::read::Reading;
use crate::source::Span;

/// They are the nodes of a grammar with no rules.
#[derive(Default)]
pub(crate) struct PythonPatterns {
    builder: GrammarBuilder,
    patterns: Patterns,
}

impl PythonPatterns {
    /// `None` if it is faulty, or past a limit. One that is not exact, or whose reading takes a
    /// guess, gets a predicate before it.
    pub(crate) fn read(&mut self, source: &str, is_exact: bool) -> Option<(ExprId, Width)> {
        let (span, mut text, mut reading) =
            (Span::default(), Traced::default(), Reading::default());
        text.push_str(source, span);
        let pattern = Pattern { text: &text, flags: "", flavour: Flavour::Python, span };
        self.patterns.has_turkish_i = true;
        let mut body = self.patterns.read(&pattern, &mut self.builder, &mut reading);
        if reading.findings.iter().any(|finding| finding.fatal || finding.spoils_model()) {
            return None;
        }
        if !is_exact || !reading.guesses.is_empty() {
            // A class that is remembered would not be owned up to again.
            self.patterns = Patterns::default();
            let doubt = self.builder.zero_width(ZeroWidth::Predicate, span);
            body = self.builder.sequence(&[doubt, body], span);
        }
        Some((body, width(self.builder.so_far(), body, &FxHashMap::default())))
    }

    pub(crate) fn finish(self) -> Grammar {
        self.builder.finish()
    }
}
