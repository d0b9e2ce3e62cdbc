//! One row for each rule, action or place. These types are the JSON format of `info`.

use std::borrow::Cow;

use schemars::JsonSchema;
use serde::Serialize;

use super::effort::Effort;
use super::evidence::VERSION;
use crate::base::count::Count;
use crate::base::id::IdVec;
use crate::model::Definition;
use crate::petri::analysis::linear::{Cheapest, Language};
use crate::petri::analysis::{Survey, steps_to_zero};
use crate::petri::net::{Class, Net, PlaceId, Subnet};
use crate::read::Input;
use crate::source::Span;
use crate::translate::grammar::place_of;
use crate::translate::{GrammarMap, Naming, NetMap, ProcessMap, SourceMap, System};

/// The work for the norms of all the processes that take part in handshakes.
const NORM_STEPS: u64 = 30_000_000;

/// What there is to know of a file. A verdict that could not be decided is null.
#[derive(Serialize, JsonSchema)]
pub(crate) struct Info<'a> {
    version: u32,
    #[serde(flatten)]
    pub(crate) facts: Facts<'a>,
    pub(crate) assumptions: Vec<String>,
}

#[derive(Serialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(crate) enum Facts<'a> {
    Grammar {
        start: Vec<&'a str>,
        empty: bool,
        finite: bool,
        variables: Vec<Variable<'a>>,
    },
    Process {
        /// Empty where the start is the file's `init`.
        start: Vec<&'a str>,
        #[serde(flatten)]
        behaviour: Behaviour,
        actions: Vec<Action<'a>>,
        processes: Vec<Process<'a>>,
    },
    Net {
        classes: Vec<&'static str>,
        /// A transition that keeps the net from being communication-free.
        communicating: Option<Communicating<'a>>,
        #[serde(flatten)]
        behaviour: Behaviour,
        safe: Option<bool>,
        places: Vec<Place<'a>>,
        transitions: Vec<Action<'a>>,
    },
}

#[derive(Serialize, JsonSchema)]
pub(crate) struct Behaviour {
    pub(crate) deadlock: Option<bool>,
    pub(crate) terminates: Option<bool>,
    pub(crate) bounded: Option<bool>,
    pub(crate) live: Option<bool>,
}

#[derive(Serialize, JsonSchema)]
pub(crate) struct Variable<'a> {
    pub(crate) name: &'a str,
    pub(crate) line: u32,
    pub(crate) productive: bool,
    /// Whether the start leads to it, by any alternatives.
    pub(crate) reachable: bool,
    /// Whether it is part of some sentence.
    pub(crate) useful: bool,
    pub(crate) nullable: bool,
    pub(crate) finite: bool,
    /// Null where it derives nothing.
    pub(crate) shortest: Option<Count>,
    pub(crate) longest: Option<Count>,
}

#[derive(Serialize, JsonSchema)]
pub(crate) struct Action<'a> {
    pub(crate) name: Cow<'a, str>,
    pub(crate) line: u32,
    /// The highest level reached, from 0 to 5.
    pub(crate) liveness: Option<u8>,
}

#[derive(Serialize, JsonSchema)]
pub(crate) struct Process<'a> {
    pub(crate) name: &'a str,
    pub(crate) line: u32,
    /// The fewest steps to 0. Null where there is no way, or where handshakes play a part and a
    /// short search finds none.
    pub(crate) norm: Option<Count>,
    /// Whether the start leads to it, by any terms.
    pub(crate) reachable: bool,
    pub(crate) bounded: Option<bool>,
}

#[derive(Serialize, JsonSchema)]
pub(crate) struct Place<'a> {
    pub(crate) name: &'a str,
    pub(crate) line: u32,
    pub(crate) tokens: Count,
    pub(crate) bounded: Option<bool>,
}

#[derive(Serialize, JsonSchema)]
pub(crate) struct Communicating<'a> {
    pub(crate) transition: Cow<'a, str>,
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

impl<'a> Info<'a> {
    pub(crate) fn of(system: &'a System<'a>, effort: &Effort) -> Self {
        let facts = match &system.map {
            SourceMap::Grammar(map) => grammar_facts(map, system),
            SourceMap::Process(map) => process_facts(map, system, effort),
            SourceMap::Net(map) => net_facts(map, system, effort),
        };
        Self { version: VERSION, facts, assumptions: system.assumptions() }
    }
}

fn line(input: &Input, span: Span) -> u32 {
    input.sources.line(span) as u32
}

fn grammar_facts<'a>(map: &'a GrammarMap<'a>, system: &System<'_>) -> Facts<'a> {
    let (grammar, net, input) = (map.grammar, &system.net, system.input);
    let language = Language::new(net, &map.variables());
    let reachable = map.reachable();
    let row = |(symbol, span)| {
        let place = place_of(symbol);
        let shortest = language.shortest.cost[place].clone();
        let longest = language.longest(place).cloned();
        Variable {
            name: grammar.name(symbol),
            line: line(input, span),
            productive: shortest.is_some(),
            reachable: reachable.contains(symbol),
            useful: language.is_useful(place),
            nullable: language.is_nullable(place),
            finite: longest != Some(Count::Unbounded),
            shortest,
            longest,
        }
    };
    let start = map.start.iter().map(|&symbol| grammar.name(symbol)).collect();
    Facts::Grammar {
        start,
        empty: language.is_empty,
        finite: language.is_finite(),
        variables: map.written().map(row).collect(),
    }
}

fn action_rows<'a>(
    system: &'a System<'a>,
    safe_wanted: bool,
    effort: &Effort,
) -> (Survey, Vec<Action<'a>>) {
    let table = system.actions();
    let context = effort.context(&system.net);
    let survey = match &system.core {
        Some(core) => Survey::with_free_handshakes(core, &system.net, &table.transitions, &context),
        None => Survey::new(&system.net, &table.transitions, safe_wanted, &context),
    };
    let row = |(action, (name, span)): (_, &(Cow<'a, str>, _))| Action {
        name: name.clone(),
        line: line(system.input, *span),
        liveness: survey.levels[action],
    };
    let rows = table.names.iter().map(row).collect();
    (survey, rows)
}

fn process_facts<'a>(
    map: &'a ProcessMap<'a>,
    system: &'a System<'a>,
    effort: &Effort,
) -> Facts<'a> {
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
        context.budget.spend(20 * (net.size() + model.terms.len())).ok()?;
        let alone = System::of_processes(system.input, model, &[process]).ok()?;
        steps_to_zero(&alone.net, &context)
    };
    let bounded = |process| {
        let parts = || map.instances(process).flatten();
        let any = |verdict| parts().any(|arc| survey.place_bounded[arc.place] == verdict);
        if any(Some(false)) { Some(false) } else { (!any(None)).then_some(true) }
    };
    let row = |&Definition { process, name_span, .. }: &Definition| Process {
        name: &names[process],
        line: line(system.input, name_span),
        norm: summed(process).or_else(|| model.synchronises.then(|| searched(process))?),
        reachable: reachable.contains(process),
        bounded: bounded(process),
    };
    let start = map.start.iter().map(|&process| &names[process]).collect();
    Facts::Process {
        start,
        behaviour: Behaviour::of(&survey),
        actions,
        processes: map.definitions().map(row).collect(),
    }
}

fn net_facts<'a>(map: &'a NetMap<'a>, system: &'a System<'a>, effort: &Effort) -> Facts<'a> {
    let net = &system.net;
    let (survey, transitions) = action_rows(system, true, effort);
    let place = |place| Place {
        name: &map.model.place_names[place],
        line: line(system.input, map.place_span(place)),
        tokens: net.tokens(place).into(),
        bounded: survey.place_bounded[place],
    };
    let communicating = net.communicating().map(|transition| {
        let span = map.step_span(net, transition);
        let mut takes = Count::ZERO;
        net.inputs(transition).iter().for_each(|arc| takes.add_times(&1.into(), arc.weight));
        Communicating {
            transition: map.step_name(net, transition),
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
    let solo =
        net.transitions().take_while(|&transition| map.handshake(transition).is_none()).count();
    let alone = if solo < net.transition_count() {
        Cow::Owned(net.with_only(net.transitions().take(solo)))
    } else {
        Cow::Borrowed(net)
    };
    let mut norms = Cheapest::by_steps(&alone, &net.places().collect::<Vec<_>>()).cost;
    Subnet::whole(&alone).above(map.communicating()).iter().for_each(|place| norms[place] = None);
    norms
}
