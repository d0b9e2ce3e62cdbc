//! How much text a part of a pattern matches.

use rustc_hash::FxHashMap;

use crate::model::{Expr, ExprId, Grammar};

/// The fewest and the most characters that something matches.
pub(crate) type Width = (u64, Option<u64>);

/// A maximum that overflows counts as none.
pub(crate) fn width(grammar: &Grammar, expr: ExprId, known: &FxHashMap<ExprId, Width>) -> Width {
    if let Some(&width) = known.get(&expr) {
        return width;
    }
    let widths = grammar.children(expr).iter().map(|&child| width(grammar, child, known));
    match grammar.expr(expr) {
        Expr::Symbol(_) => (1, Some(1)),
        Expr::Except { body, .. } => width(grammar, body, known),
        Expr::Lookaround(..) | Expr::ZeroWidth(_) | Expr::Mention(_) => (0, Some(0)),
        Expr::Sequence(_) => widths.fold((0, Some(0)), in_sequence),
        Expr::Choice(_) => widths.reduce(in_choice).unwrap_or((0, Some(0))),
        Expr::Repeat(repeat) => {
            let (low, high) = width(grammar, repeat.body, known);
            let max = repeat.max.zip(high).and_then(|(count, high)| count.checked_mul(high));
            (repeat.min.saturating_mul(low), max)
        }
    }
}

fn in_sequence((min, max): Width, (low, high): Width) -> Width {
    (min.saturating_add(low), max.zip(high).and_then(|(max, high)| max.checked_add(high)))
}

fn in_choice((min, max): Width, (low, high): Width) -> Width {
    (min.min(low), max.zip(high).map(|(max, high)| max.max(high)))
}
