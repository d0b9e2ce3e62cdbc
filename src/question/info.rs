//! One row for each rule, action or place. These types are the JSON format of `info`.

mod closer;
mod neighbours;
mod rows;

use std::borrow::Cow;
use std::sync::Arc;

pub(crate) use neighbours::Neighbours;
pub use rows::{Action, Place, Process, User, Variable};
use schemars::JsonSchema;
use serde::Serialize;

use super::arguments::NamedAction;
use super::effort::Effort;
use super::evidence::VERSION;
use crate::base::count::Count;
use crate::base::id::IdVec;
use crate::base::limits;
use crate::model::{Definition, SymbolId, SymbolKind};
use crate::petri::analysis::linear::{Cheapest, Language};
use crate::petri::analysis::{Survey, steps_to_zero};
use crate::petri::net::{Class, Net, PlaceId, Subnet};
use crate::read::Input;
use crate::source::{Sources, Span};
use crate::translate::grammar::place_of;
use crate::translate::{GrammarMap, Naming, NetMap, ProcessMap, SourceMap, System};

/// The work for the norms of all the processes that take part in handshakes.
const NORM_STEPS: u64 = 30_000_000;

/// What there is to know of a file. A verdict that could not be decided is null.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Info {
    version: u32,
    #[serde(flatten)]
    pub(crate) facts: Facts,
    pub(crate) assumptions: Vec<String>,
    #[serde(skip)]
    pub(crate) sources: Arc<Sources>,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(crate) enum Facts {
    Grammar {
        start: Vec<String>,
        empty: bool,
        finite: bool,
        variables: Vec<Variable>,
    },
    Process {
        /// Empty where the start is the file's `init`.
        start: Vec<String>,
        #[serde(flatten)]
        behaviour: Behaviour,
        actions: Vec<Action>,
        processes: Vec<Process>,
    },
    Net {
        classes: Vec<&'static str>,
        /// A transition that keeps the net from being communication-free.
        communicating: Option<Communicating>,
        #[serde(flatten)]
        behaviour: Behaviour,
        safe: Option<bool>,
        places: Vec<Place>,
        transitions: Vec<Action>,
    },
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub(crate) struct Behaviour {
    pub(crate) deadlock: Option<bool>,
    pub(crate) terminates: Option<bool>,
    pub(crate) bounded: Option<bool>,
    pub(crate) live: Option<bool>,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub(crate) struct Communicating {
    pub(crate) transition: String,
    #[serde(skip)]
    pub(crate) label: String,
    pub(crate) line: u32,
    /// How many tokens it takes, where the class allows exactly one.
    pub(crate) takes: Count,
    #[serde(skip)]
    pub(crate) span: Span,
}

impl Behaviour {
    fn of(survey: &Survey) -> Self {
        Self {
            deadlock: survey.deadlock,
            terminates: survey.terminates,
            bounded: survey.bounded,
            live: survey.live,
        }
    }
}

impl Info {
    pub(crate) fn of(system: &System<'_>, effort: &Effort) -> Self {
        let facts = match &system.map {
            SourceMap::Grammar(map) => grammar_facts(map, system),
            SourceMap::Process(map) => process_facts(map, system, effort),
            SourceMap::Net(map) => net_facts(map, system, effort),
        };
        let (assumptions, sources) =
            (system.assumptions_about_rules(), system.input.sources.clone());
        Self { version: VERSION, facts, assumptions, sources }
    }

    /// The rules of a grammar.
    pub fn variables(&self) -> &[Variable] {
        match &self.facts {
            Facts::Grammar { variables, .. } => variables,
            Facts::Process { .. } | Facts::Net { .. } => &[],
        }
    }

    /// The actions of a process system, or the transitions of a net.
    pub fn actions(&self) -> &[Action] {
        match &self.facts {
            Facts::Process { actions, .. } | Facts::Net { transitions: actions, .. } => actions,
            Facts::Grammar { .. } => &[],
        }
    }

    /// The definitions of a process system.
    pub fn processes(&self) -> &[Process] {
        match &self.facts {
            Facts::Process { processes, .. } => processes,
            Facts::Grammar { .. } | Facts::Net { .. } => &[],
        }
    }

    /// The places of a net.
    pub fn places(&self) -> &[Place] {
        match &self.facts {
            Facts::Net { places, .. } => places,
            Facts::Grammar { .. } | Facts::Process { .. } => &[],
        }
    }

    /// What was guessed or read approximately on the way to these.
    pub fn assumptions(&self) -> &[String] {
        &self.assumptions
    }

    /// All of it, with the verdicts on the whole, as `cfpn info --format json` prints it.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("it has only strings for keys")
    }
}

fn line(input: &Input, span: Span) -> u32 {
    input.sources.line(span) as u32
}

fn grammar_facts(map: &GrammarMap<'_>, system: &System<'_>) -> Facts {
    let ((empty, finite), variables) = variable_rows(map, system, map.written());
    let start = map.start.iter().map(|&symbol| map.grammar.name(symbol).into()).collect();
    Facts::Grammar { start, empty, finite, variables }
}

/// Whether the language is empty and finite, and a row for each of the `rules`.
fn variable_rows(
    map: &GrammarMap<'_>,
    system: &System<'_>,
    rules: impl IntoIterator<Item = (SymbolId, Span)>,
) -> ((bool, bool), Vec<Variable>) {
    let (grammar, net, input) = (map.grammar, &system.net, system.input);
    let language = Language::new(net, &map.variables());
    let reachable = map.reachable();
    let row = |(symbol, span)| {
        let place = place_of(symbol);
        let (shortest, longest) = match grammar.kind(symbol) {
            SymbolKind::Token => (Some(1.into()), Some(1.into())),
            _ => (language.shortest.cost[place].clone(), language.longest(place).cloned()),
        };
        let is_token = grammar.kind(symbol) == SymbolKind::Lexical && !map.starts_in_lexer();
        Variable {
            name: grammar.name(symbol).into(),
            line: line(input, span),
            productive: shortest.is_some(),
            reachable: reachable.contains(symbol),
            // The net of the parser does not look into tokens.
            useful: language.is_useful(place)
                || is_token && shortest.is_some() && reachable.contains(symbol),
            nullable: language.is_nullable(place),
            finite: longest != Some(Count::Unbounded),
            shortest,
            longest,
            detail: None,
        }
    };
    ((language.is_empty, language.is_finite()), rules.into_iter().map(row).collect())
}

fn action_rows(system: &System<'_>, safe_wanted: bool, effort: &Effort) -> (Survey, Vec<Action>) {
    let table = system.actions();
    let timeouts = (effort.timeout.as_secs() / limits::TIMEOUT_SECONDS).max(1);
    let context = effort.context(&system.net).portion(limits::INFO_STEPS.saturating_mul(timeouts));
    let survey = match &system.core {
        Some(core) => Survey::with_free_handshakes(core, &system.net, &table.transitions, &context),
        None => Survey::new(&system.net, &table.transitions, safe_wanted, &context),
    };
    let row = |action| {
        let NamedAction { name, label, span } = NamedAction::of(system, &table, action);
        Action { name, label, line: line(system.input, span), liveness: survey.levels[action] }
    };
    let rows = table.names.ids().map(row).collect();
    (survey, rows)
}

fn process_facts(map: &ProcessMap<'_>, system: &System<'_>, effort: &Effort) -> Facts {
    let net = &system.net;
    let model = map.model();
    let names = &model.names;
    let reachable = model.reachable_from(&map.start);
    let (survey, actions) = action_rows(system, false, effort);
    let norms = norms(map, net);
    let context = effort.context(net).portion(NORM_STEPS);
    let summed = |process| {
        let mut sum = Count::ZERO;
        for arc in map.instances(process).next()? {
            sum.add_times(norms[arc.place].as_ref()?, arc.weight);
        }
        Some(sum)
    };
    // A handshake is one step for two, so such a process is searched by itself.
    let searched = |process| {
        context.budget.spend((net.size() + model.terms.len()).saturating_mul(20)).ok()?;
        let alone = System::of_processes(system.input, model, &[process]).ok()?;
        steps_to_zero(&alone.net, &context)
    };
    let bounded = |process| {
        let parts = || map.instances(process).flatten();
        let any = |verdict| parts().any(|arc| survey.place_bounded[arc.place] == verdict);
        // What runs within a restriction under recursion is not counted by itself.
        let is_counted = parts().all(|arc| map.is_listed(arc.place));
        if any(Some(false)) { Some(false) } else { (is_counted && !any(None)).then_some(true) }
    };
    let row = |&Definition { process, name_span, .. }: &Definition| Process {
        name: names[process].into(),
        line: line(system.input, name_span),
        norm: summed(process).or_else(|| model.synchronises.then(|| searched(process))?),
        reachable: reachable.contains(process),
        bounded: bounded(process),
    };
    let start = map.start.iter().map(|&process| names[process].into()).collect();
    Facts::Process {
        start,
        behaviour: Behaviour::of(&survey),
        actions,
        processes: map.definitions().map(row).collect(),
    }
}

fn net_facts(map: &NetMap<'_>, system: &System<'_>, effort: &Effort) -> Facts {
    let net = &system.net;
    let (survey, transitions) = action_rows(system, true, effort);
    let place = |place| Place {
        name: map.model.place_names[place].into(),
        label: map.place_title(place).into(),
        line: line(system.input, map.place_span(place)),
        tokens: net.tokens(place).into(),
        bounded: survey.place_bounded[place],
    };
    let communicating = net.communicating().map(|transition| {
        let span = map.step_span(net, transition);
        let mut takes = Count::ZERO;
        net.inputs(transition).iter().for_each(|arc| takes.add_times(&1.into(), arc.weight));
        Communicating {
            transition: map.step_name(net, transition).into(),
            label: map.step_label(transition).into(),
            line: line(system.input, span),
            takes,
            span,
        }
    });
    let classes = Class::NAMED.iter().filter(|(class, _)| net.is(*class));
    Facts::Net {
        classes: classes.map(|(_, name)| *name).collect(),
        communicating,
        behaviour: Behaviour::of(&survey),
        safe: survey.safe,
        places: net.places().map(place).collect(),
        transitions,
    }
}

/// The fewest steps to 0 of each component that can never take part in a handshake.
fn norms(map: &ProcessMap<'_>, net: &Net) -> IdVec<PlaceId, Option<Count>> {
    let solo = net.transitions().take_while(|&transition| !map.has_partner(transition)).count();
    let alone = if solo < net.transition_count() {
        Cow::Owned(net.with_only(net.transitions().take(solo)))
    } else {
        Cow::Borrowed(net)
    };
    let mut norms = Cheapest::by_steps(&alone, &net.places().collect::<Vec<_>>()).cost;
    Subnet::whole(&alone).above(map.communicating()).iter().for_each(|place| norms[place] = None);
    norms
}
