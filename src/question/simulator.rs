//! A process or a net, taken through its states one step at a time.

use std::collections::BTreeMap;

use serde::Serialize;

use super::answer::Answer;
use super::narrate::{by_name, marked, step_detail};
use super::quantity::Quantity;
use crate::base::count::Count;
use crate::base::id::Id;
use crate::base::limits;
use crate::petri::net::{Step, Tokens, TransitionId};
use crate::source::diagnostic::Location;
use crate::translate::System;

/// The net of a [`Document`](crate::Document) in one state, which its steps change.
///
/// ```
/// # use cfpn::{Document, Format, Question};
/// let server = Document::parse("Server = request.(Worker | Server) + halt.0; Worker = reply.0;", Format::Bpp)?;
/// let mut simulator = server.simulator()?;
/// let request = simulator.enabled().remove(0);
/// assert_eq!(request.label(), "request");
/// assert!(simulator.fire(request.number()));
/// assert_eq!(simulator.state()["Worker"], 1);
///
/// let mut simulator = server.simulator()?;
/// let route = simulator.route(&server.ask(&Question::deadlock())?).unwrap();
/// assert!(route.run().iter().all(|&step| simulator.fire(step)));
/// assert!(simulator.enabled().is_empty());
/// # Ok::<(), cfpn::Error>(())
/// ```
pub struct Simulator<'a> {
    pub(crate) system: System<'a>,
    pub(crate) tokens: Tokens,
    assumptions: Vec<String>,
}

/// A transition of the net, in the words of the source.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Move {
    number: usize,
    label: String,
    detail: Option<String>,
    #[serde(flatten)]
    location: Location,
}

/// The steps of an answer's evidence, by their [numbers](Move::number).
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Route {
    run: Vec<usize>,
    #[serde(rename = "loop")]
    cycle: Vec<usize>,
}

impl<'a> Simulator<'a> {
    pub(crate) fn new(system: System<'a>) -> Self {
        let mut assumptions = system.assumptions();
        let mut tokens = system.net.initial();
        // A workflow net is often saved with no token, and `sound` then puts one on its source.
        if system.net.marked().next().is_none()
            && let Ok(workflow) = system.workflow(None)
        {
            tokens = workflow.net.initial();
            assumptions.extend(workflow.assumptions);
        }
        Self { system, tokens, assumptions }
    }

    /// The tokens on each place that has any, by the names that people see.
    pub fn state(&self) -> BTreeMap<String, Quantity> {
        let naming = self.system.naming();
        let counts = by_name(&marked(&self.tokens), |place| naming.place_title(place).into());
        counts.into_iter().map(|(name, count)| (name, Quantity::of(&count))).collect()
    }

    /// The steps that can be taken in this state.
    pub fn enabled(&self) -> Vec<Move> {
        self.enabled_transitions().map(|transition| self.named(transition)).collect()
    }

    /// The step with this number, enabled or not.
    pub fn step(&self, number: usize) -> Option<Move> {
        self.transition(number).map(|transition| self.named(transition))
    }

    /// Takes a step if it is enabled, and tells whether it was.
    #[must_use]
    pub fn fire(&mut self, number: usize) -> bool {
        let step = self.transition(number).map(Step::once);
        step.is_some_and(|step| self.system.net.fire(&mut self.tokens, &step))
    }

    /// The run and the loop that an answer about this document shows.
    ///
    /// There is none if the answer has no steps, or more than a thousand, or if they cannot be taken
    /// from this state in the order given.
    pub fn route(&self, answer: &Answer) -> Option<Route> {
        let journey = answer.journey.as_ref()?;
        let mut tokens = self.tokens.clone();
        let run = self.taken(&journey.stem, &mut tokens, limits::ROUTE_STEPS)?;
        let arrives = marked(&tokens) == journey.end;
        let cycle = self.taken(&journey.cycle, &mut tokens, limits::ROUTE_STEPS - run.len())?;
        (arrives && run.len() + cycle.len() > 0).then_some(Route { run, cycle })
    }

    /// What was guessed or read approximately on the way to this net.
    pub fn assumptions(&self) -> &[String] {
        &self.assumptions
    }

    pub(crate) fn enabled_transitions(&self) -> impl Iterator<Item = TransitionId> {
        let net = &self.system.net;
        net.transitions().filter(|&transition| net.enables(&self.tokens, transition))
    }

    /// Takes the steps one at a time, if that is possible and they are no more than `most`.
    fn taken(
        &self,
        steps: &[(TransitionId, Count)],
        tokens: &mut Tokens,
        most: usize,
    ) -> Option<Vec<usize>> {
        let mut numbers = Vec::new();
        for (transition, times) in steps {
            let step = Step::once(self.transition(transition.index())?);
            for _ in 0..times.to_u64()? {
                if numbers.len() == most || !self.system.net.fire(tokens, &step) {
                    return None;
                }
                numbers.push(transition.index());
            }
        }
        Some(numbers)
    }

    fn transition(&self, number: usize) -> Option<TransitionId> {
        (number < self.system.net.transition_count()).then(|| TransitionId::from_index(number))
    }

    fn named(&self, transition: TransitionId) -> Move {
        let System { input, net, .. } = &self.system;
        Move {
            number: transition.index(),
            label: self.system.step_title(transition),
            detail: step_detail(&self.system, net, transition),
            location: Location::of(&input.sources, self.system.naming().step_span(net, transition)),
        }
    }
}

impl std::fmt::Debug for Simulator<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Simulator").field("state", &self.state()).finish_non_exhaustive()
    }
}

impl Move {
    /// The number of its transition, which is the one that certificates use.
    pub fn number(&self) -> usize {
        self.number
    }

    /// Its action or transition, or the alternative that it rewrites a rule to.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// As [`NamedStep::detail`](crate::NamedStep::detail).
    pub fn detail(&self) -> Option<&str> {
        self.detail.as_deref()
    }

    /// Its line in the source, counted from 1.
    pub fn line(&self) -> usize {
        self.location.line
    }
}

impl Route {
    /// Steps from the state of the simulator.
    pub fn run(&self) -> &[usize] {
        &self.run
    }

    /// Steps that can follow the run again and again. There may be none.
    pub fn cycle(&self) -> &[usize] {
        &self.cycle
    }
}
