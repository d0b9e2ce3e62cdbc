//! Rules and tokens that can match the empty string.

use super::Subject;
use super::emptiness::Reason;
use crate::finding::Finding;
use crate::model::{Layer, SymbolId};
use crate::translate::grammar::place_of;

pub(super) fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    let Some(facts) = subject.grammar() else { return };
    let (grammar, engine, requested) =
        (facts.grammar, facts.way.engine, subject.is_requested("nullable-rule"));
    if engine.syntax.nullable_rules && engine.lexical.nullable_rules && !requested {
        return;
    }
    // An engine sees only the rules that are in use, and lets the start be empty.
    let in_use = grammar.reachable_from(facts.way.start.iter().chain(&grammar.roots).copied());
    let is_refused = |symbol: SymbolId| {
        let layer = grammar.rules[grammar.rules_of(symbol)[0]].layer;
        let is_start = layer == Layer::Syntax
            && facts.way.start.contains(&symbol)
            && facts.net.producers(place_of(symbol)).is_empty();
        layer != Layer::Fragment
            && !facts.tolerance(layer).nullable_rules
            && !is_start
            && in_use.contains(symbol)
    };
    let emptiness = facts.emptiness();
    for symbol in grammar.symbols().filter(|&symbol| {
        !emptiness.is_solid(place_of(symbol)) && facts.own_rule(place_of(symbol)).is_some()
    }) {
        let (reason, fatal) = (emptiness.of_rule(symbol), is_refused(symbol));
        let follows = matches!(reason, Reason::Rule(cause, _) if is_refused(cause) && facts.own_rule(place_of(cause)).is_some());
        if requested || fatal && !follows {
            let finding = facts.finding(
                "nullable-rule",
                symbol,
                format!("{} can match the empty string", facts.name(symbol)),
            );
            let mut finding = emptiness.explain(finding.fatal(fatal), reason);
            finding.notes.extend(fatal.then(|| format!("{} refuses this", engine.name)));
            findings.push(finding.help("make it match something, and make its uses optional"));
        }
    }
}
