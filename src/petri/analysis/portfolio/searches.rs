//! The methods that go through states one by one.

use super::quest::{Known, Quest, Sighting, Target};
use super::turns::Contender;
use crate::base::budget::{Stop, as_steps};
use crate::base::id::IdSet;
use crate::petri::analysis::search::{
    Coverability, Extent, Levels, Pause, Space, StateId, covers, find_cycle,
};
use crate::petri::analysis::{Context, GLANCE};
use crate::petri::goal::{Decision, Method};
use crate::petri::net::ActionId;

pub(super) struct Search<'a> {
    quest: &'a Quest<'a>,
    space: Space<'a>,
    method: Method,
    extent: Extent,
    levels: Levels,
    /// The states in which groups were first covered, since the last round.
    sightings: Vec<(StateId, Vec<ActionId>)>,
    /// Why the search itself cannot go on.
    halt: Option<Stop>,
    /// The Karp-Miller tree has nothing to add.
    has_tried_tree: bool,
}

impl<'a> Search<'a> {
    pub(super) fn new(quest: &'a Quest<'a>) -> Self {
        let net = quest.net;
        let (space, method) = match &quest.target {
            Target::Stuck { of, .. } if of.len() == net.transition_count() => {
                (Space::for_deadlocks(net), Method::StubbornSets)
            }
            Target::Lost(_) | Target::Loop => (Space::with_edges(net), Method::StateSearch),
            _ => (Space::new(net), Method::StateSearch),
        };
        Self {
            quest,
            space,
            method,
            extent: Extent::new(net),
            levels: Levels::default(),
            sightings: Vec::new(),
            halt: None,
            has_tried_tree: quest.groups.is_empty(),
        }
    }

    fn wants_tree(&self) -> bool {
        !self.has_tried_tree && self.space.pump().is_some()
    }

    fn search(&mut self, known: &Known<'_>, context: &Context) -> Result<Option<Decision>, Stop> {
        let Self { quest, space, method, .. } = self;
        let (budget, method) = (&context.budget, *method);
        let parts = match &quest.target {
            Target::Covering(_) => return self.cover(known, context),
            Target::Lost(actions) => {
                return Ok(Some(self.levels.decide(space, actions, 4, context)?.negated()));
            }
            Target::Stuck { .. } | Target::Exactly(_) => {
                let found = space.find(budget, |marking, enabled| quest.is_at(marking, enabled))?;
                found.map(|state| vec![space.run_part(state)])
            }
            Target::Loop => {
                let endless = |space: &Space<'_>| {
                    Ok(find_cycle(space, |_| true, budget)?.or_else(|| space.pump()))
                };
                space.grow_until(budget, endless)?.map(Vec::from)
            }
            Target::Pump => match self.extent.explore(space, budget)? {
                Pause::Complete => {
                    let bounds = self.extent.bounds();
                    return Ok(Some(Decision { bounds, ..Decision::bare(false, method) }));
                }
                Pause::Pump | Pause::Found(_) => space.pump().map(Vec::from),
            },
        };
        Ok(Some(
            parts.map_or(Decision::bare(false, method), |parts| Decision::new(true, method, parts)),
        ))
    }

    fn cover(&mut self, known: &Known<'_>, context: &Context) -> Result<Option<Decision>, Stop> {
        let probes = &self.quest.probes;
        let mut open = Vec::from_iter(known.open.iter());
        while let Some(&first) = open.first() {
            let mut groups = Vec::new();
            let found = self.space.find(&context.budget, |marking, _| {
                let is_met =
                    |group: &mut ActionId| probes[*group].iter().any(|own| covers(marking, own));
                groups.extend(open.extract_if(.., is_met));
                !groups.is_empty()
            })?;
            let Some(state) = found else {
                return Ok(Some(self.quest.without(first, self.method)));
            };
            self.sightings.push((state, groups));
        }
        Ok(None)
    }
}

impl<'a> Contender<'a> for Search<'a> {
    fn turn(&mut self, known: &Known<'a>, context: &Context) -> Result<Option<Decision>, Stop> {
        // A run that the search finds is the shortest, so the tree waits for it a little.
        let share = context.budget.steps_left() / 4 * 3;
        if self.wants_tree() && context.budget.steps_left() > GLANCE {
            let tree = |context: &Context| by_tree(self.quest, context);
            match tree(&context.beside(&self.space).portion(share)) {
                Ok(None) | Err(Stop::Memory | Stop::Beyond(_)) => self.has_tried_tree = true,
                Err(Stop::Work) => {}
                result => return result,
            }
        }
        if self.halt.is_none() {
            match self.search(known, context) {
                Err(stop @ (Stop::Memory | Stop::Beyond(_))) => self.halt = Some(stop),
                result => return result,
            }
        }
        // A turn that only waits for a larger share must still use the budget up.
        let _ = context.budget.spend(as_steps(context.budget.steps_left() / 4));
        Err(self.halt.clone().filter(|_| !self.wants_tree()).unwrap_or(Stop::Work))
    }

    fn teach(&mut self, known: &mut Known<'a>) {
        // A run serves the states on its way too, so the deepest come first.
        let mut passed = IdSet::none(self.space.len());
        for (state, groups) in self.sightings.drain(..).rev() {
            if passed.contains(state) || !known.has_room() {
                groups.into_iter().for_each(|group| _ = known.open.remove(group));
                continue;
            }
            self.space.states_to(state).into_iter().for_each(|own| _ = passed.insert(own));
            let run = self.space.run_to(state).into_iter().map(|own| (own, 1)).collect();
            known.add([Sighting { run, groups }], self.method);
        }
        known.is_unbounded |= self.space.pump().is_some();
    }

    /// Most of one core, since it is the one method that is sure to end on a bounded net.
    fn shares(&self) -> u64 {
        6
    }

    fn bytes(&self) -> usize {
        self.space.bytes()
    }

    fn account(&self) -> Option<String> {
        Some(format!("{} {}", Space::METHOD, self.space.extent()))
    }
}

/// By the Karp-Miller tree, which ends where a search has been shown not to.
fn by_tree(quest: &Quest<'_>, context: &Context) -> Result<Option<Decision>, Stop> {
    let tree = Coverability::new(quest.net, &context.budget)?;
    let mut covered = Vec::new();
    for (group, states) in quest.groups.iter() {
        match states.iter().find(|state| tree.covers(state)) {
            Some(state) => covered.push(state),
            None => return Ok(Some(quest.without(group, Method::KarpMiller))),
        }
    }
    let runs =
        || covered.iter().map(|own| tree.run_to_cover(quest.net, own)).collect::<Option<_>>();
    Ok(matches!(quest.target, Target::Covering(_)).then(|| match runs() {
        Some(runs) => quest.covered_by(Method::KarpMiller, runs),
        None => Decision::bare(true, Method::KarpMiller),
    }))
}
