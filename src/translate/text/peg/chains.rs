//! Sequences as pest's optimiser sees them, whose rewritings change what they match.

use crate::model::{CharSet, Expr, ExprId, Grammar, Mark};

/// Whether a node is written with `~`, which the characters of a string are not.
pub(super) fn is_chain(grammar: &Grammar, expr: ExprId) -> bool {
    grammar.has_mark(expr, &Mark::Chained)
}

/// Whether a chain is of plain strings alone, or of those that ignore case.
pub(super) fn is_one_string(grammar: &Grammar, chain: ExprId) -> bool {
    let ignores_case = |link: ExprId| {
        let is_string = matches!(grammar.expr(link), Expr::Symbol(_) | Expr::Sequence(_))
            && !is_chain(grammar, link);
        let parts = Some(grammar.children(link)).filter(|parts| !parts.is_empty());
        let mut has_cases = false;
        for &part in parts.unwrap_or(&[link]) {
            let Expr::Symbol(symbol) = grammar.expr(part) else { return None };
            let set = grammar.characters(symbol)?;
            has_cases |= set.len() > 1;
            (set.len() == 1 || *set == CharSet::in_either_case(set.chars().next()?))
                .then_some(())?;
        }
        (is_string && !is_pushed(grammar, link)).then_some(has_cases)
    };
    let kinds = Vec::from_iter(links(grammar, chain).into_iter().map(ignores_case));
    kinds.iter().all(|kind| kind.is_some() && *kind == kinds[0])
}

pub(super) fn is_pushed(grammar: &Grammar, expr: ExprId) -> bool {
    grammar.has_mark(expr, &Mark::Push)
}

/// What `~` joins in a node, however that is bracketed.
pub(super) fn links(grammar: &Grammar, expr: ExprId) -> Vec<ExprId> {
    let of_part =
        |&part: &ExprId| if is_pushed(grammar, part) { vec![part] } else { links(grammar, part) };
    if is_chain(grammar, expr) {
        grammar.children(expr).iter().flat_map(of_part).collect()
    } else {
        vec![expr]
    }
}

pub(super) fn are_alike(grammar: &Grammar, one: ExprId, other: ExprId) -> bool {
    let marks = |expr| grammar.marks(expr).iter().map(|marked| &marked.mark);
    grammar.are_alike(one, other, |one, other| marks(one).eq(marks(other)))
}
