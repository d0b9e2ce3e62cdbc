//! All the reachable states at once, as a decision diagram.

use fastrand::Rng;

use super::quest::{Known, Quest, Sighting, Target};
use super::turns::Contender;
use crate::base::budget::{Budget, Stop};
use crate::base::count::counted;
use crate::base::id::{Id, IdVec};
use crate::petri::analysis::Context;
use crate::petri::analysis::diagram::{Diagram, Range, SetId, promising_orders};
use crate::petri::analysis::search::{Extent, Marking};
use crate::petri::analysis::walk::{Habit, Stride, Walker, steps_of_strides, straightened};
use crate::petri::goal::{Decision, Method, Part};
use crate::petri::net::{ActionId, Net};

const METHOD: Method = Method::DecisionDiagram;

/// What it may take to find runs for an answer that is known.
const TRACING_STEPS: u64 = 60_000_000;

pub(super) struct Diagrams<'a> {
    quest: &'a Quest<'a>,
    /// Which of the promising orders it takes.
    rank: usize,
    diagram: Option<Diagram>,
    /// For liveness: the reachable states that are not yet known to keep every action.
    doubtful: Option<SetId>,
    /// The state to look at next, and a run to it if one is known.
    sample: Option<(Marking, Option<Vec<Stride>>)>,
    sightings: Vec<Sighting>,
}

impl<'a> Diagrams<'a> {
    pub(super) fn pair(quest: &'a Quest<'a>) -> [Self; 2] {
        [0, 1].map(|rank| Self {
            quest,
            rank,
            diagram: None,
            doubtful: None,
            sample: None,
            sightings: Vec::new(),
        })
    }

    fn decide(
        &mut self,
        diagram: &mut Diagram,
        known: &Known<'a>,
        budget: &Budget,
    ) -> Result<Decision, Stop> {
        let (quest, net) = (self.quest, self.quest.net);
        if let Target::Lost(_) = quest.target {
            return self.lose(diagram, budget);
        }
        let all = reachable(diagram, net.marking(), budget)?;
        let exactly = |place, count| Range { place, least: count, most: count };
        let wanted = match &quest.target {
            Target::Stuck { of, with_token } => {
                let mut barred =
                    Vec::from_iter(of.iter().map(|&own| Range::covering(net.inputs(own))));
                barred.extend(
                    with_token.then(|| net.places().map(|place| exactly(place, 0)).collect()),
                );
                diagram.meeting_none(all, &barred, budget)?
            }
            Target::Exactly(counts) => {
                let counts = counts
                    .iter()
                    .map(|(place, count)| exactly(*place, count.try_into().unwrap_or(u64::MAX)));
                diagram.meeting(all, counts.collect(), budget)?
            }
            Target::Covering(_) => return self.cover(diagram, all, known, budget),
            _ => {
                let (each, total) = diagram.bounds(all, budget)?;
                return Ok(Decision {
                    bounds: Extent { each, total }.bounds(),
                    ..Decision::bare(false, METHOD)
                });
            }
        };
        let Some(goal) = diagram.pick(wanted) else { return Ok(Decision::bare(false, METHOD)) };
        let run = trace(diagram, net, goal, &budget.apart(TRACING_STEPS));
        Ok(Decision::by_run(METHOD, run.as_deref().map(steps_of_strides)))
    }

    /// The first of the `groups` of which no marking of a set covers anything.
    fn uncovered(
        &self,
        diagram: &mut Diagram,
        set: SetId,
        groups: &[ActionId],
        budget: &Budget,
    ) -> Result<Option<ActionId>, Stop> {
        let probes = &self.quest.probes;
        let conditions = Vec::from_iter(
            groups.iter().flat_map(|&own| &probes[own]).map(|arcs| Range::covering(arcs)),
        );
        let mut met = diagram.meets_each(set, &conditions, budget)?.into_iter();
        Ok(groups
            .iter()
            .copied()
            .find(|&own| met.by_ref().take(probes[own].len()).filter(|&met| met).count() == 0))
    }

    fn cover(
        &mut self,
        diagram: &mut Diagram,
        all: SetId,
        known: &Known<'a>,
        budget: &Budget,
    ) -> Result<Decision, Stop> {
        let (quest, open) = (self.quest, Vec::from_iter(known.open.iter()));
        if let Some(group) = self.uncovered(diagram, all, &open, budget)? {
            return Ok(quest.without(group, METHOD));
        }
        // With a run for each group, what is known gives a better answer than this one.
        let budget = &budget.apart(TRACING_STEPS);
        let mut sighting = |group| {
            let mut goals = quest.probes[group].iter().map(|arcs| {
                diagram.meeting(all, Range::covering(arcs), budget).map(|set| diagram.pick(set))
            });
            let goal = goals.find_map(Result::transpose)?.ok()?;
            Some(Sighting { run: trace(diagram, quest.net, goal, budget)?, groups: vec![group] })
        };
        self.sightings.extend(open.into_iter().map_while(&mut sighting));
        Ok(Decision::bare(true, METHOD))
    }

    /// If a state can go on to every action, so can all that lead to it. The state at the end of a
    /// walk is one that many lead to, and in most live nets all.
    fn lose(&mut self, diagram: &mut Diagram, budget: &Budget) -> Result<Decision, Stop> {
        let (net, groups) = (self.quest.net, Vec::from_iter(self.quest.groups.ids()));
        loop {
            let (state, run) = self.sample.get_or_insert_with(|| {
                let (end, run) = wander(net, net.marking().clone());
                (end, Some(run))
            });
            let (state, run) = (state.clone(), run.clone());
            let later = reachable(diagram, &state, budget)?;
            if let Some(lost) = self.uncovered(diagram, later, &groups, budget)? {
                let budget = &budget.apart(TRACING_STEPS);
                let run = match run {
                    Some(run) => {
                        Some(straightened(net, run, |own| *own.marking() == state, budget))
                    }
                    None => trace(diagram, net, state, budget),
                };
                let parts = run.map(|run| Part::Run(steps_of_strides(&run)));
                let decision = parts
                    .map_or(Decision::bare(true, METHOD), |run| Decision::new(true, METHOD, [run]));
                return Ok(decision.about(lost.index()));
            }
            let all = reachable(diagram, net.marking(), budget)?;
            let only = diagram.only(&state)?;
            let earlier = diagram.before(only, all, budget)?;
            let doubtful = diagram.minus(self.doubtful.unwrap_or(all), earlier, budget)?;
            let Some(next) = diagram.pick(doubtful) else {
                return Ok(Decision::bare(false, METHOD));
            };
            (self.doubtful, self.sample) = (Some(doubtful), Some((wander(net, next).0, None)));
            budget.spend(20 * net.size())?;
        }
    }
}

fn reachable(diagram: &mut Diagram, from: &Marking, budget: &Budget) -> Result<SetId, Stop> {
    let only = diagram.only(from)?;
    diagram.after(only, budget)
}

/// Where a walk ends that tries to fire everything, and its steps.
fn wander(net: &Net, from: Marking) -> (Marking, Vec<Stride>) {
    let net = net.marked_with(from.iter().map(|(place, &tokens)| (place, tokens)));
    let (mut walker, mut dice) = (Walker::new(&net, &[]), Rng::with_seed(0));
    let mut fired = IdVec::filled(net.transition_count(), 0);
    while !walker.enabled().is_empty() && walker.work < 24 * net.size() {
        let stride = Habit::FAIR.choose(&mut walker, &fired, &mut dice);
        if stride.and_then(|stride| walker.fire(stride).map(|()| fired[stride.0] += 1)).is_err() {
            return (from, Vec::new());
        }
    }
    (walker.marking().clone(), walker.run)
}

/// A run to a reachable marking.
fn trace(diagram: &mut Diagram, net: &Net, goal: Marking, budget: &Budget) -> Option<Vec<Stride>> {
    let run =
        diagram.only(net.marking()).and_then(|start| diagram.run(start, &goal, budget)).ok()?;
    let strides = run.into_iter().map(|transition| (transition, 1)).collect();
    Some(straightened(net, strides, |own| *own.marking() == goal, budget))
}

impl<'a> Contender<'a> for Diagrams<'a> {
    fn turn(&mut self, known: &Known<'a>, context: &Context) -> Result<Option<Decision>, Stop> {
        let (net, budget) = (self.quest.net, &context.budget);
        if known.is_unbounded || matches!(self.quest.target, Target::Loop) {
            return Ok(None);
        }
        let mut diagram = match self.diagram.take() {
            Some(diagram) => diagram,
            None => match promising_orders(net, budget)?.into_iter().nth(self.rank) {
                Some(order) => Diagram::new(net, order),
                None => return Ok(None),
            },
        };
        let decision = self.decide(&mut diagram, known, budget);
        self.diagram = Some(diagram);
        decision.map(Some)
    }

    fn teach(&mut self, known: &mut Known<'a>) {
        known.add(self.sightings.drain(..), METHOD);
    }

    fn shares(&self) -> u64 {
        3
    }

    fn bytes(&self) -> usize {
        self.diagram.as_ref().map_or(0, Diagram::bytes)
    }

    fn account(&self) -> Option<String> {
        let nodes = self.diagram.as_ref()?.node_count() as u64;
        Some(format!("a decision diagram of {}", counted(&nodes.into(), "node")))
    }
}
