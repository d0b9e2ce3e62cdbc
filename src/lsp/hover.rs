//! What is known of the rule, action or place under the cursor.

use super::symbols::Meaning;
use crate::analysis::linear::Language;
use crate::answer::info::Facts;
use crate::answer::{Effort, Speller};
use crate::count::Count;
use crate::document::Document;
use crate::id::Id;
use crate::model::{Action, SymbolId};
use crate::net::{Arc, Net};
use crate::question::Query;
use crate::report::table::level;
use crate::text::{escaped, quoted};
use crate::translate::grammar::place_of;
use crate::translate::{GrammarWay, Way};

/// Markdown that shows the user's text as it is.
fn literal(text: &str) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest + 1);
    let pad = if longest > 0 { " " } else { "" };
    format!("{fence}{pad}{}{pad}{fence}", escaped(text))
}

/// `None` while the file has faults that leave nothing to be said.
pub(super) fn text(document: &Document, meaning: Meaning, effort: &Effort) -> Option<String> {
    let system = document.system(Vec::new()).ok()?;
    let facts = || document.info(&system, effort).facts;
    let liveness = |reached| format!("liveness: {}", level(reached));
    match (meaning, &system.way) {
        (Meaning::Symbol(symbol), Way::Grammar(way)) => {
            Some(card(way.grammar.name(symbol), of_symbol(way, &system.net, symbol)))
        }
        (Meaning::Place(place), Way::Net(way)) => {
            let name = &way.model.place_names[place];
            let tokens = format!("tokens at the start: {}", system.net.tokens(place));
            Some(card(name, [tokens].into_iter().chain(bound(document, name, effort))))
        }
        (Meaning::Transition(transition), _) => {
            let Facts::Net { transitions, .. } = facts() else { return None };
            let row = &transitions[transition.index()];
            Some(card(&row.name, [liveness(row.liveness)]))
        }
        (Meaning::Process(process), Way::Process(way)) => {
            let Facts::Process { processes, .. } = facts() else { return None };
            let row = processes.iter().find(|row| row.name == &way.model().names[process])?;
            let norm = row
                .norm
                .as_ref()
                .map(|norm| format!("norm, the fewest steps to 0: {}", norm.brief()));
            Some(card(row.name, bound(document, row.name, effort).into_iter().chain(norm)))
        }
        (Meaning::Action(action), Way::Process(way)) => {
            let Facts::Process { actions, .. } = facts() else { return None };
            let channel = action.channel().map_or("tau", |channel| &way.model().channels[channel]);
            let sign = if matches!(action, Action::Co(_)) { "'" } else { "" };
            let name = format!("{sign}{channel}");
            let row = actions.iter().find(|row| row.name == name);
            let line = row.map_or("restricted or relabelled".into(), |row| liveness(row.liveness));
            Some(card(&name, [line]))
        }
        _ => None,
    }
}

/// A name, with a list under it.
fn card(name: &str, lines: impl IntoIterator<Item = String>) -> String {
    let list: String = lines.into_iter().map(|line| format!("\n- {line}")).collect();
    format!("{}\n{list}", literal(name))
}

/// `None` for a name that has no count of its own, such as that of a parallel composition.
fn bound(document: &Document, name: &str, effort: &Effort) -> Option<String> {
    let query = Query::Bounded { names: vec![quoted(name)] };
    let bounds = document.answer(&query, &document.start, effort).ok()?.record.findings.bounds;
    let bound = bounds.and_then(|bounds| bounds.into_values().next().flatten());
    Some(format!("bound: {}", bound.as_ref().map_or("unknown".into(), Count::brief)))
}

fn of_symbol(way: &GrammarWay<'_>, net: &Net, symbol: SymbolId) -> Vec<String> {
    let place = place_of(symbol);
    if !way.is_rewritten(place) {
        return vec![if way.is_variable(place) { "not defined" } else { "a terminal" }.into()];
    }
    let language = Language::new(net, &way.variables());
    let (Some(shortest), Some(longest)) = (&language.shortest.cost[place], language.longest(place))
    else {
        return vec!["can never finish".into()];
    };
    let with_example = |length: &Count, drain: &[_]| {
        let sentence = Speller::new(way, net, drain).spell(&[Arc::one(place)]);
        format!("{}, as in {}", length.brief(), literal(&sentence))
    };
    let longest = match longest {
        Count::Unbounded => "unbounded".into(),
        _ => with_example(longest, &language.longest_drain()),
    };
    vec![
        format!("nullable: {}", if language.is_nullable(place) { "yes" } else { "no" }),
        format!("shortest sentence: {}", with_example(shortest, &language.shortest.drain)),
        format!("longest sentence: {longest}"),
    ]
}
