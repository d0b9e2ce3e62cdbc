//! The order in which Lark's lexer tries terminals: by priority, greatest width, length and name.

use std::cmp::Reverse;

use crate::base::budget::{Budget, Stop};
use crate::base::text::code;
use crate::grammar::lexer::PatternId;
use crate::model::{Authorship, Grammar};
use crate::translate::text::{LarkTerminal, LarkTerminals};

/// Lark puts a number after each of these, which for what is ignored follows the source.
const IGNORED: &str = "__IGNORE_";
const ANONYMOUS: &str = "__ANON_";

/// The name of a terminal to Lark. `None` is for a string, whose name it makes up in several ways.
fn name<'a>(terminal: &LarkTerminal, grammar: &'a Grammar) -> Option<&'a str> {
    let rule = grammar.rules_of(terminal.symbol).first().map(|&rule| &grammar.rules[rule]);
    if rule.is_some_and(|rule| rule.authorship != Authorship::Inline) {
        Some(grammar.name(terminal.symbol))
    } else if terminal.is_ignored {
        Some(IGNORED)
    } else {
        (!terminal.piece.is_string).then_some(ANONYMOUS)
    }
}

/// A literal in a rule that an `%ignore` spells too is that terminal, and none of its own.
pub(super) fn merge_ignored(
    lexer: &mut LarkTerminals,
    grammar: &Grammar,
    budget: &Budget,
) -> Result<(), Stop> {
    let LarkTerminals { terminals, ids, .. } = lexer;
    let (ignored, seen): (Vec<_>, Vec<_>) =
        terminals.ids().partition(|&id| terminals[id].is_ignored);
    for ignored in ignored {
        if name(&terminals[ignored], grammar) != Some(IGNORED) {
            continue;
        }
        budget.spend(seen.len())?;
        let piece = &terminals[ignored].piece;
        let Some(&twin) = seen.iter().find(|&&own| terminals[own].piece == *piece) else {
            continue;
        };
        // The model does not tell where a rule has the name, and where the literal.
        if let Some(name) = name(&terminals[twin], grammar).filter(|&name| name != ANONYMOUS) {
            return Err(Stop::Beyond(format!(
                "an `%ignore` spells out what {} matches",
                code(name)
            )));
        }
        let symbol = terminals[twin].symbol;
        terminals[ignored].symbol = symbol;
        ids.insert(symbol, ignored);
    }
    Ok(())
}

/// Where a made-up name can matter, there is a second order with the opposite guess at it.
pub(super) fn rankings(
    patterns: &[PatternId],
    grammar: &Grammar,
    lexer: &LarkTerminals,
) -> (Vec<PatternId>, Option<Vec<PatternId>>) {
    let terminal = |id: &PatternId| &lexer.terminals[*id];
    let merit =
        |id: &_| Reverse((terminal(id).priority, terminal(id).max_width, terminal(id).length));
    let name = |id: &_| name(terminal(id), grammar);
    let is_made_up = |id: &_| name(id).is_none_or(|name| name == ANONYMOUS);
    let is_plain = |id: &_| terminal(id).piece.is_string && terminal(id).piece.flags.is_empty();
    let mut one = patterns.to_vec();
    one.sort_by_key(|id| (merit(id), name(id)));
    let mut other = one.clone();
    for tied in other.chunk_by_mut(|left, right| merit(left) == merit(right)) {
        if !tied.iter().all(is_plain) {
            tied.sort_by_key(|id| {
                (name(id).is_none(), name(id), is_made_up(id).then_some(Reverse(*id)))
            });
        }
    }
    let other = (other != one).then_some(other);
    (one, other)
}
