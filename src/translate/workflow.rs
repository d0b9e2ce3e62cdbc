//! A net as the life of one case: where that starts, and where it is over.

use std::borrow::Cow;
use std::collections::BTreeMap;

use dashu_int::UBig;

use super::{SourceMap, System};
use crate::base::graph::closure;
use crate::base::text::{code, listed};
use crate::model::NamedNet;
use crate::petri::goal::State;
use crate::petri::net::{Net, PlaceId, Subnet, TransitionId};
use crate::source::Span;

pub(crate) struct Workflow<'a> {
    /// With the marking that a case starts from.
    pub(crate) net: Cow<'a, Net>,
    /// None of them is empty.
    pub(crate) finals: Vec<State>,
    /// What was made up for markings that the file lacks, the start first.
    pub(crate) assumptions: Vec<String>,
    /// A transition on no path from the start to the end, as no workflow net in the strict sense has.
    pub(crate) stray: Option<TransitionId>,
    /// Whether the file is surely meant as one: by its final marking, its maker or its shape.
    pub(crate) is_evident: bool,
}

pub(crate) enum NoWorkflow {
    /// This entry of a final marking names no place, or has no count.
    Unreadable(Span),
    Because(String),
}

impl System<'_> {
    /// A case is over in the `asked` state, or in a final marking of the file, or else on the sink.
    pub(crate) fn workflow(&self, asked: Option<State>) -> Result<Workflow<'_>, NoWorkflow> {
        let (SourceMap::Net(map), false) = (&self.map, self.input.engine().commutative) else {
            return Err(NoWorkflow::Because("only a Petri net can be a workflow net".into()));
        };
        let mut finals = asked.map_or_else(|| declared(map.model), |state| Ok(vec![state]))?;
        let is_declared = !finals.is_empty();
        let name = |place| code(&map.model.place_names[place]);
        let mut assumptions = Vec::new();
        let mut net = Cow::Borrowed(&self.net);
        let source = only_end(&net, ["source", "puts on"], Net::producers, Net::consumers, name);
        let is_at_source = match net.marking_arcs()[..] {
            [] => {
                let source = source.map_err(|cause| because(cause, "mark where a case starts"))?;
                assumptions
                    .push(format!("a case starts with a token on the source, {}", name(source)));
                net = Cow::Owned(net.marked_with([(source, 1)]));
                true
            }
            [only] => only.weight == 1 && source == Ok(only.place),
            _ => false,
        };
        if !is_declared {
            let help = "say where a case ends with `--final`";
            let sink = only_end(&net, ["sink", "takes from"], Net::consumers, Net::producers, name);
            let sink = sink.map_err(|cause| because(cause, help))?;
            let [start] = net.marking_arcs()[..] else {
                return Err(because("more than one place is marked".into(), help));
            };
            let tokens = if start.weight == 1 { "a token" } else { "as many tokens" };
            assumptions.push(format!("a case ends with {tokens} on the sink, {}", name(sink)));
            finals.push(vec![(sink, UBig::from(start.weight))]);
        }
        let stray = stray(&net, &finals);
        let is_evident =
            is_declared || is_at_source && (stray.is_none() || map.model.is_from_workflow_tool);
        Ok(Workflow { net, finals, assumptions, stray, is_evident })
    }
}

fn because(cause: String, help: &str) -> NoWorkflow {
    NoWorkflow::Because(format!("this is no workflow net: {cause}; {help}"))
}

/// ProM writes an empty final marking where it knows of none.
fn declared(model: &NamedNet) -> Result<Vec<State>, NoWorkflow> {
    let mut finals = Vec::new();
    for marking in &model.final_markings {
        if let Some(span) = marking.unreadable {
            return Err(NoWorkflow::Unreadable(span));
        }
        let mut state: BTreeMap<PlaceId, UBig> = BTreeMap::new();
        marking.tokens.iter().for_each(|&(place, count)| *state.entry(place).or_default() += count);
        finals.extend((!state.is_empty()).then(|| State::from_iter(state)));
    }
    Ok(finals)
}

type Neighbours = fn(&Net, PlaceId) -> &[TransitionId];

/// The one place that has no transition `behind` it, and some `ahead`.
fn only_end(
    net: &Net,
    [noun, verb]: [&str; 2],
    behind: Neighbours,
    ahead: Neighbours,
    name: impl Fn(PlaceId) -> String,
) -> Result<PlaceId, String> {
    let is_end = |&place: &PlaceId| behind(net, place).is_empty() && !ahead(net, place).is_empty();
    match Vec::from_iter(net.places().filter(is_end))[..] {
        [only] => Ok(only),
        [] => Err(format!("it has no {noun}, a place that no transition {verb}")),
        ref ends => {
            Err(format!("it has the {noun}s {}", listed(ends.iter().copied().map(name), "and")))
        }
    }
}

fn stray(net: &Net, finals: &[State]) -> Option<TransitionId> {
    let after_start = Subnet::whole(net).below(net.marked());
    let before = |place| net.producers(place).iter().flat_map(|&own| net.inputs(own));
    let ends = finals.iter().flatten().map(|(place, _)| *place);
    let before_end = closure(net.place_count(), ends, |place| before(place).map(|arc| arc.place));
    net.transitions().find(|&own| {
        !net.inputs(own).iter().any(|arc| after_start.contains(arc.place))
            || !net.output_places(own).any(|place| before_end.contains(place))
    })
}
