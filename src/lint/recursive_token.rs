//! Tokens that contain themselves, where the engine makes a regular expression of each.

use rustc_hash::FxHashSet;

use super::{Subject, left_recursion};
use crate::base::graph::cycles;
use crate::base::text::path;
use crate::model::SymbolKind;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;
use crate::translate::grammar::place_of;

pub(super) fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    let engine = subject.input.engine();
    let Some(facts) = subject.grammar().filter(|_| engine.refuses_recursive_tokens) else { return };
    let grammar = facts.grammar;
    let is_lexical = |symbol| grammar.kind(symbol) == SymbolKind::Lexical;
    let (mut uses, mut stack) = (Vec::new(), Vec::new());
    for token in grammar.symbols().filter(|&symbol| is_lexical(symbol)) {
        grammar.for_each_use(token, &mut stack, |used, expr| {
            uses.extend(is_lexical(used).then_some((token, used, expr)));
        });
    }
    let left_recursive = findings.iter().filter(|it| it.code == left_recursion::LINT.code);
    let reported: FxHashSet<_> = left_recursive.filter_map(|it| it.subject.clone()).collect();
    for cycle in cycles(grammar.symbol_count(), &uses, |token| facts.own_rule(place_of(token))) {
        let names = || cycle.nodes().map(|token| grammar.name(token));
        if names().any(|name| reported.contains(name)) {
            continue;
        }
        let name = facts.name(cycle.start);
        let message = format!("{} refuses {name}, a terminal that contains itself", engine.name);
        let finding = facts.finding(LintCode::REFUSED, cycle.start, message).fatal(true);
        findings.push(
            finding
                .related(grammar.span(cycle.steps[0].0), "this leads back to it")
                .note(format!("the path: {}", path(names())))
                .misnomer()
                .help(left_recursion::AS_A_RULE),
        );
    }
}
