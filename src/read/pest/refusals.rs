//! What pest refuses in a grammar whose meaning is clear, as its parser and `validator.rs` do.

use pest::Parser;
use pest::iterators::Pair;

use super::{PestParser, Rule};
use crate::base::id::{IdSet, IdVec, Lists};
use crate::base::text::code;
use crate::model::{Expr, ExprId, Grammar, Look, Mark, Presence};
use crate::source::finding::Finding;
use crate::source::{SourceFile, Span};

/// For the name of a rule.
pub(super) fn of_name(name: &str, span: Span) -> Option<Finding> {
    let message = if name.starts_with("PUSH") {
        "pest takes no name that begins with `PUSH`".into()
    } else if !name.is_ascii() {
        "pest takes only ASCII letters, digits and `_` in a name".into()
    } else if matches!(name, "self" | "Self" | "super" | "crate") {
        format!("Rust has no way to spell {} as the name of a rule", code(name))
    } else {
        return None;
    };
    Some(Finding::refused(span, message).subject(name))
}

/// For the bounds of a repetition.
pub(super) fn of_bounds(min: u64, max: Option<u64>, span: Span) -> Option<Finding> {
    let message = match max.unwrap_or(min) {
        0 if max.is_some() => "pest cannot repeat something 0 times".into(),
        most if u32::try_from(most).is_err() => format!("pest counts only up to {}", u32::MAX),
        _ => return None,
    };
    Some(Finding::refused(span, message))
}

/// `///` may stand only between rules, and `//!` only before all else in the file.
pub(super) fn misplaced_doc(item: &Pair<'_, Rule>, file: &SourceFile) -> Option<Finding> {
    let text = item.as_str();
    if !text.contains("///") && !text.contains("//!") {
        return None;
    }
    let name = item.clone().into_inner().next().map(|name| file.span_of(name.as_str()));
    let mut is_at_top = text.as_ptr() == file.text.as_ptr();
    let docs = PestParser::parse(Rule::docs, text).ok()?.flatten();
    let mut signs = docs.filter(|pair| pair.as_rule() == Rule::doc).map(|doc| &doc.as_str()[..3]);
    let sign = signs.find(|&sign| {
        is_at_top &= sign == "//!";
        name.is_some_and(|name| name < file.span_of(sign)) || sign == "//!" && !is_at_top
    })?;
    let place = if sign == "///" { "between rules" } else { "at the top of the file" };
    let message = format!("pest takes a comment with `{sign}` only {place}");
    Some(Finding::refused(file.span_of(sign), message).help("use `//`"))
}

pub(super) fn of_rules(grammar: &Grammar, findings: &mut Vec<Finding>) {
    let infallible = infallible(grammar);
    let mut stack = Vec::new();
    for rule in grammar.rules.values() {
        grammar.walk(rule.body, &mut stack, |expr| {
            let found = [hiding_alternative(grammar, expr, &infallible), lost_tag(grammar, expr)];
            let name = grammar.name(rule.symbol);
            findings.extend(found.into_iter().flatten().map(|finding| finding.subject(name)));
        });
    }
}

fn hiding_alternative(
    grammar: &Grammar,
    expr: ExprId,
    infallible: &IdSet<ExprId>,
) -> Option<Finding> {
    let Expr::Choice(alternatives) = grammar.expr(expr) else { return None };
    let pair = alternatives.windows(2).find(|pair| infallible.contains(pair[0]))?;
    let message = "this alternative cannot fail, so those after it are never tried";
    let finding = Finding::refused(grammar.span(pair[0]), message);
    let finding = finding.related(grammar.span(pair[1]), "never tried").note("pest refuses this");
    Some(finding.help("put it last, or make it match something"))
}

/// Without the feature `grammar-extras` pest ignores every tag, so this is only a warning.
fn lost_tag(grammar: &Grammar, mut expr: ExprId) -> Option<Finding> {
    let tag = grammar.marks(expr).iter().find(|marked| matches!(marked.mark, Mark::Field(_)))?;
    while let Expr::Repeat(_) | Expr::Lookaround(..) = grammar.expr(expr) {
        expr = grammar.children(expr)[0];
    }
    let Expr::Symbol(symbol) = grammar.expr(expr) else { return None };
    let rule = grammar.rules[*grammar.rules_of(symbol).first()?];
    let message = format!("{} leaves no pair to carry this tag", code(grammar.name(symbol)));
    let finding = Finding::refused(tag.span, message).fatal(false);
    (rule.presence == Presence::Hidden)
        .then(|| finding.note("pest refuses this when its feature `grammar-extras` is on"))
}

/// The expressions that match whatever the input is.
fn infallible(grammar: &Grammar) -> IdSet<ExprId> {
    let parts = |expr| match grammar.expr(expr) {
        Expr::Symbol(symbol) => {
            let rule = grammar.rules_of(symbol).first();
            rule.map_or(&[][..], |&rule| std::slice::from_ref(&grammar.rules[rule].body))
        }
        Expr::Lookaround(_, look) if look != Look::Ahead => &[],
        _ => grammar.children(expr),
    };
    let parts_needed = |expr| match grammar.expr(expr) {
        Expr::Sequence(parts) => parts.len(),
        Expr::Repeat(repeat) if repeat.min == 0 => 0,
        _ => 1,
    };
    let edges = |whole| parts(whole).iter().map(move |&part| (part, whole));
    let edges: Vec<_> = grammar.exprs().flat_map(edges).collect();
    let wholes = Lists::grouped(grammar.expr_count(), edges.into_iter());
    let mut needed: IdVec<ExprId, usize> = grammar.exprs().map(parts_needed).collect();
    let mut pending: Vec<_> = grammar.exprs().filter(|&expr| needed[expr] == 0).collect();
    let mut found = IdSet::none(grammar.expr_count());
    while let Some(expr) = pending.pop() {
        found.insert(expr);
        for &whole in &wholes[expr] {
            pending.extend((needed[whole] == 1).then_some(whole));
            needed[whole] = needed[whole].saturating_sub(1);
        }
    }
    found
}
