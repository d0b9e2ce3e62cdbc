//! What is known of the rule, action or place under the cursor.

use super::symbols::{Meaning, Symbol};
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
    let (fence, pad) = ("`".repeat(longest + 1), if longest > 0 { " " } else { "" });
    format!("{fence}{pad}{}{pad}{fence}", escaped(text))
}

/// `None` while the file has faults that leave nothing to be said.
pub(super) fn text(document: &Document, symbol: &Symbol, effort: &Effort) -> Option<String> {
    let system = document.system(Vec::new()).ok()?;
    let bound = |name: &str| {
        let answer = document
            .answer(&Query::Bounded { names: vec![quoted(name)] }, &document.start, effort)
            .ok()?;
        let bound =
            answer.record.findings.bounds.and_then(|bounds| bounds.into_values().next().flatten());
        Some(format!("bound: {}", bound.as_ref().map_or("unknown".into(), Count::brief)))
    };
    let (name, lines): (String, Vec<Option<String>>) = match (symbol.meaning, &system.way) {
        (Meaning::Symbol(symbol), Way::Grammar(way)) => {
            (way.grammar.name(symbol).into(), of_rule(way, &system.net, symbol))
        }
        (Meaning::Place(place), Way::Net(way)) => {
            let name = &way.model.place_names[place];
            (
                name.into(),
                vec![
                    Some(format!("tokens at the start: {}", system.net.tokens(place))),
                    bound(name),
                ],
            )
        }
        (meaning, way) => match (meaning, way, document.info(&system, effort).facts) {
            (Meaning::Transition(transition), _, Facts::Net { transitions, .. }) => {
                let row = &transitions[transition.index()];
                (row.name.to_string(), vec![Some(format!("liveness: {}", level(row.liveness)))])
            }
            (Meaning::Process(process), Way::Process(way), Facts::Process { processes, .. }) => {
                let row = processes.iter().find(|row| row.name == &way.model().names[process])?;
                (
                    row.name.into(),
                    vec![
                        bound(row.name),
                        row.norm
                            .as_ref()
                            .map(|norm| format!("norm, the fewest steps to 0: {}", norm.brief())),
                    ],
                )
            }
            (Meaning::Action(action), Way::Process(way), Facts::Process { actions, .. }) => {
                let channel =
                    action.channel().map_or("tau", |channel| &way.model().channels[channel]);
                let name =
                    format!("{}{channel}", if matches!(action, Action::Co(_)) { "'" } else { "" });
                let row = actions.iter().find(|row| row.name == name);
                (
                    name,
                    vec![Some(row.map_or("restricted or relabelled".into(), |row| {
                        format!("liveness: {}", level(row.liveness))
                    }))],
                )
            }
            _ => return None,
        },
    };
    Some(
        lines
            .into_iter()
            .flatten()
            .fold(literal(&name) + "\n", |text, line| format!("{text}\n- {line}")),
    )
}

fn of_rule(way: &GrammarWay<'_>, net: &Net, symbol: SymbolId) -> Vec<Option<String>> {
    let place = place_of(symbol);
    if !way.is_rewritten(place) {
        return vec![Some(
            if way.is_variable(place) { "not defined" } else { "a terminal" }.into(),
        )];
    }
    let language = Language::new(net, &way.variables());
    let (Some(shortest), Some(longest)) = (&language.shortest.cost[place], language.longest(place))
    else {
        return vec![Some("can never finish".into())];
    };
    let example = |drain: &[_]| literal(&Speller::new(way, net, drain).spell(&[Arc::one(place)]));
    let longest = match longest {
        Count::Unbounded => "longest sentence: unbounded".into(),
        _ => format!(
            "longest sentence: {}, as in {}",
            longest.brief(),
            example(&language.longest_drain())
        ),
    };
    let nullable = format!("nullable: {}", if language.is_nullable(place) { "yes" } else { "no" });
    [
        nullable,
        format!(
            "shortest sentence: {}, as in {}",
            shortest.brief(),
            example(&language.shortest.drain)
        ),
        longest,
    ]
    .map(Some)
    .into()
}
