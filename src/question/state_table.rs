//! All the states of a process or a net, with the steps between them as an observer sees them.

use super::arguments::Resolver;
use super::effort::Effort;
use super::narrate::Narration;
use crate::base::budget::Stop;
use crate::base::id::Lists;
use crate::petri::goal::{Decision, Method, Part};
use crate::process::{Explored, LabelId, LabelledNet, StateGraph, StateId};
use crate::source::Span;
use crate::source::diagnostic::Diagnostic;
use crate::source::error::Error;
use crate::source::lint_code::LintCode;
use crate::translate::{Labels, SourceMap, System};

pub(crate) struct StateTable {
    pub(crate) labels: Labels,
    /// The start comes first. No step is listed twice.
    pub(crate) steps: Lists<StateId, (LabelId, StateId)>,
}

impl StateTable {
    /// It is an error if there are infinitely many states.
    pub(crate) fn of(system: &System<'_>, effort: &Effort) -> Result<Result<Self, Stop>, Error> {
        let mut labels = Labels::default();
        let net = Resolver { system }.labelled(&mut labels);
        let net = net.map_err(|refusal| system.input.error(refusal))?;
        let budget = effort.context(net.net).budget;
        let without_sinks;
        let lighter;
        let mut explored = StateGraph::explore(&net, &budget);
        // Components that can never step may pile up, and are no part of a process's behaviour.
        if let (Ok(Explored::Infinite(_)), SourceMap::Process(_)) = (&explored, &system.map) {
            without_sinks = net.net.without_sinks();
            lighter = LabelledNet::new(&without_sinks, net.labels.clone());
            explored = StateGraph::explore(&lighter, &budget);
        }
        let graph = match explored {
            Ok(Explored::Finite(graph)) => graph,
            Ok(Explored::Infinite(pump)) => return Err(endless(system, pump)),
            Err(stop) => return Ok(Err(stop)),
        };
        let (mut steps, mut own) = (Lists::default(), Vec::new());
        for state in graph.states() {
            own.extend(graph.steps(state));
            own.sort_unstable();
            own.dedup();
            steps.push(own.drain(..));
        }
        Ok(Ok(Self { labels, steps }))
    }
}

fn endless(system: &System<'_>, pump: [Part; 2]) -> Error {
    let decision = Decision::new(true, Method::StateSearch, pump);
    let narration = Narration::of(system, system.observed_net(), &decision, |narrator| {
        let grown = narrator.pumped(&Vec::from_iter(system.net.places()));
        let grown = grown.map_or("the state".into(), |place| narrator.name(place));
        format!("there are infinitely many states: {grown} can grow without limit")
    });
    let finding = narration.into_finding(LintCode::LIMIT, Span::default());
    let finding = finding.help("`--to pnml` writes the net itself");
    Diagnostic::error(finding, system.input.sources.clone()).into()
}
