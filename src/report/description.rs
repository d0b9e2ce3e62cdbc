//! What is known of the rule, action or place under the cursor.

use std::fmt;

use super::table::level;
use crate::base::budget::Budget;
use crate::base::count::Count;
use crate::base::id::Id;
use crate::base::text::{escaped, quoted};
use crate::model::{Action, SymbolId};
use crate::petri::analysis::linear::Language;
use crate::petri::net::{Net, WeightedPlace};
use crate::question::info::{Facts, Info, Neighbours};
use crate::question::{Answer, Effort, Inquiry, Meaning, Question, Speller};
use crate::read::Input;
use crate::translate::grammar::place_of;
use crate::translate::{GrammarMap, SourceMap, System};

/// A description lists no more terminals of one set.
const MOST_TERMINALS: usize = 40;

/// What [`Document::describe`](crate::Document::describe) finds. It displays as Markdown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Description {
    name: String,
    facts: Vec<String>,
}

impl Description {
    fn new(name: &str, facts: impl IntoIterator<Item = String>) -> Self {
        Self { name: name.into(), facts: facts.into_iter().collect() }
    }

    /// `None` while the file has faults that leave nothing to be said.
    pub(crate) fn of(input: &Input, meaning: Meaning, effort: &Effort) -> Option<Self> {
        let system = System::of(input, Vec::new()).ok()?;
        let facts = || Info::of(&system, effort).facts;
        let liveness = |reached| format!("liveness: {}", level(reached));
        match (meaning, &system.map) {
            (Meaning::Symbol(symbol), SourceMap::Grammar(map)) => {
                let lines = of_symbol(map, &system.net, symbol).into_iter();
                let sets = first_and_follow(map, symbol, &effort.context(&system.net).budget);
                Some(Self::new(map.grammar.name(symbol), lines.chain(sets.into_iter().flatten())))
            }
            (Meaning::Place(place), SourceMap::Net(map)) => {
                let name = &map.model.place_names[place];
                let tokens = format!("tokens at the start: {}", system.net.tokens(place));
                Some(Self::new(name, [tokens].into_iter().chain(bound(input, name, effort))))
            }
            (Meaning::Transition(transition), _) => {
                let Facts::Net { transitions, .. } = facts() else { return None };
                let row = &transitions[transition.index()];
                Some(Self::new(&row.name, [liveness(row.liveness)]))
            }
            (Meaning::Process(process), SourceMap::Process(map)) => {
                let Facts::Process { processes, .. } = facts() else { return None };
                let row = processes.iter().find(|row| row.name == map.model().names[process])?;
                let norm = row
                    .norm
                    .as_ref()
                    .map(|norm| format!("norm, the fewest steps to 0: {}", norm.brief()));
                Some(Self::new(&row.name, bound(input, &row.name, effort).into_iter().chain(norm)))
            }
            (Meaning::Action(action), SourceMap::Process(map)) => {
                let Facts::Process { actions, .. } = facts() else { return None };
                let channel =
                    action.channel().map_or("tau", |channel| &map.model().channels[channel]);
                let sign = if matches!(action, Action::Co(_)) { "'" } else { "" };
                let name = format!("{sign}{channel}");
                let row = actions.iter().find(|row| row.name == name);
                let line =
                    row.map_or("restricted or relabelled".into(), |row| liveness(row.liveness));
                Some(Self::new(&name, [line]))
            }
            _ => None,
        }
    }

    /// The rule, process, action, place or transition.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Lines of Markdown with the user's text in code spans, in words that may change between releases.
    pub fn facts(&self) -> &[String] {
        &self.facts
    }
}

impl fmt::Display for Description {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", literal(&self.name))?;
        self.facts.iter().try_for_each(|fact| write!(f, "\n- {fact}"))
    }
}

/// Markdown that shows the user's text as it is.
fn literal(text: &str) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest + 1);
    let pad = if longest > 0 { " " } else { "" };
    format!("{fence}{pad}{}{pad}{fence}", escaped(text))
}

/// `None` for a name that has no count of its own, such as that of a parallel composition.
fn bound(input: &Input, name: &str, effort: &Effort) -> Option<String> {
    let query = Question::bounded([quoted(name)]).0;
    let bounds = Answer::to(&query, &mut Inquiry::new(input, effort)).ok()?.record.claims.bounds;
    let bound = bounds.and_then(|bounds| bounds.into_values().next().flatten());
    Some(format!("bound: {}", bound.as_ref().map_or("unknown".into(), Count::brief)))
}

fn of_symbol(map: &GrammarMap<'_>, net: &Net, symbol: SymbolId) -> Vec<String> {
    let place = place_of(symbol);
    if !map.is_rewritten(place) {
        return vec![if map.is_variable(place) { "not defined" } else { "a terminal" }.into()];
    }
    let language = Language::new(net, &map.variables());
    let (Some(shortest), Some(longest)) = (&language.shortest.cost[place], language.longest(place))
    else {
        return vec!["can never finish".into()];
    };
    let with_example = |length: &Count, drain: &[_]| {
        let sentence = Speller::new(map, net, drain).spell(&[WeightedPlace::one(place)]);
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

fn first_and_follow(
    map: &GrammarMap<'_>,
    symbol: SymbolId,
    budget: &Budget,
) -> Option<[String; 2]> {
    if !map.grammar.kind(symbol).has_rules() || map.engine.commutative {
        return None;
    }
    let list = |names: Vec<String>| match names.split_at(names.len().min(MOST_TERMINALS)) {
        ([], _) => "nothing".into(),
        (all, []) => literal(&all.join(" ")),
        (some, rest) => format!("{} and {} more", literal(&some.join(" ")), rest.len()),
    };
    let [first, follow] = Neighbours::of_one(map, symbol, budget).ok()?.map(list);
    Some([format!("FIRST: {first}"), format!("FOLLOW: {follow}")])
}
