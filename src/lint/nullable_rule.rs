//! Rules and tokens that can match the empty string.

use super::emptiness::Reason;
use super::{Lint, Subject};
use crate::base::id::IdSet;
use crate::model::{Layer, SymbolId};
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;
use crate::translate::grammar::place_of;

pub(super) const LINT: Lint = Lint {
    code: LintCode::NULLABLE_RULE,
    page: include_str!("../../docs/lints/nullable-rule.md"),
    default: None,
    check: Some(check),
};

fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    let Some(facts) = subject.grammar() else { return };
    let grammar = facts.grammar;
    let engine = facts.map.engine;
    let requested = subject.is_requested(LINT.code);
    if engine.syntax.nullable_rules && engine.lexical.nullable_rules && !requested {
        return;
    }
    // An engine sees only the rules that are in use, and lets the start be empty.
    let in_use = facts.map.reachable();
    let starts = IdSet::of(grammar.symbol_count(), facts.map.start.iter().copied());
    let is_refused = |symbol: SymbolId| {
        let layer = facts.layer(symbol);
        let is_start = layer == Layer::Syntax
            && starts.contains(symbol)
            && facts.net.producers(place_of(symbol)).is_empty();
        layer != Layer::Fragment
            && !facts.tolerance(layer).nullable_rules
            && !is_start
            && in_use.contains(symbol)
    };
    let is_own = |symbol| facts.own_rule(place_of(symbol)).is_some();
    let emptiness = facts.emptiness();
    let nullable = grammar.symbols().filter(|&symbol| !emptiness.is_never_empty(place_of(symbol)));
    for symbol in nullable.filter(|&symbol| is_own(symbol)) {
        let reason = emptiness.of_rule(symbol);
        let fatal = is_refused(symbol);
        let is_echo =
            matches!(reason, Reason::Rule(cause, _) if is_refused(cause) && is_own(cause));
        if requested || fatal && !is_echo {
            let message = format!("{} can match the empty string", facts.name(symbol));
            let finding = facts.finding(LINT.code, symbol, message).fatal(fatal);
            let mut finding = emptiness.explain(finding, reason);
            finding.notes.extend(fatal.then(|| format!("{} refuses this", engine.name)));
            findings.push(finding.help("make it match something, and make its uses optional"));
        }
    }
}
