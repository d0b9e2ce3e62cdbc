//! Finds where Lark's way of joining patterns differs from what the grammar seems to say.
//!
//! Lark puts the parts of a terminal side by side as text, so `/a|b/ "c"` becomes `a|bc`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{Expr, ExprId, Grammar, Rule};
use crate::read::Reading;
use crate::source::Span;

#[derive(Default)]
pub(super) struct Joins {
    /// The patterns with a bar that neither brackets nor a flag enclose.
    open_choices: Vec<ExprId>,
    /// The parts of terminals that stand beside another.
    joined: FxHashSet<ExprId>,
}

impl Joins {
    /// Takes note of `body`, which is built from the literal at `written`.
    pub(super) fn add_literal(&mut self, grammar: &Grammar, body: ExprId, written: Span) {
        let inside = Span { start: written.start + 1, end: written.end - 1 };
        if matches!(grammar.expr(body), Expr::Choice([_, _, ..])) && grammar.span(body) == inside {
            self.open_choices.push(body);
        }
    }

    pub(super) fn add_sequence(&mut self, parts: &[ExprId]) {
        self.joined.extend(parts);
    }

    /// Owns up to the first open choice that is joined, itself or under a name.
    pub(super) fn report(&self, grammar: &Grammar, rules: &[Rule], reading: &mut Reading) {
        if self.open_choices.is_empty() {
            return;
        }
        let mut bodies: FxHashMap<_, Vec<_>> = FxHashMap::default();
        rules.iter().for_each(|rule| bodies.entry(rule.symbol).or_default().push(rule.body));
        let mut joined = self.joined.clone();
        let mut pending: Vec<_> = joined.iter().copied().collect();
        while let Some(part) = pending.pop() {
            // Lark puts brackets round the alternatives of an extended terminal.
            if let Expr::Symbol(name) = grammar.expr(part)
                && let Some(&[body]) = bodies.remove(&name).as_deref()
            {
                joined.insert(body);
                pending.push(body);
            }
        }
        if let Some(&choice) = self.open_choices.iter().find(|choice| joined.contains(choice)) {
            let text =
                "a pattern with `|` inside a longer terminal is read as a group, unlike in Lark";
            reading.assume(grammar.span(choice), text);
        }
    }
}
