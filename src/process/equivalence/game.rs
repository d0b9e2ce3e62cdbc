//! The game in which one side takes a step, and the other must answer it.
//!
//! Each challenge rests on one answer at a time, and moves on only when that is lost. So the pairs
//! that are visited are often few of all there are. What the frontier hides is taken to be answered.

use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::graph::{Graph, NodeId};
use crate::base::budget::{Budget, Stop};
use crate::base::id::Id;
use crate::process::comparison::Cover;
use crate::process::net::LabelId;

/// The node that attacks, and the one that answers.
type Pair = [NodeId; 2];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rules {
    Simulation,
    /// Either side attacks, and an answer may have silent steps around it.
    WeakBisimulation,
}

struct Challenge {
    at: Pair,
    target: NodeId,
    answers: Rc<[NodeId]>,
    /// The answers before this one are lost.
    next: usize,
}

enum Position {
    /// With the challenges that rest on it.
    Standing(Vec<Challenge>),
    /// After so many others.
    Lost(u32),
}

pub(super) struct Game<'a> {
    graph: &'a Graph,
    rules: Rules,
    positions: FxHashMap<Pair, Position>,
    /// `None` where the frontier is in the way.
    answers: FxHashMap<(NodeId, LabelId), Option<Rc<[NodeId]>>>,
    unexpanded: VecDeque<Pair>,
    losses: u32,
    bytes: usize,
}

impl<'a> Game<'a> {
    pub(super) fn new(graph: &'a Graph, rules: Rules) -> Self {
        let (positions, answers, unexpanded) = Default::default();
        Self { graph, rules, positions, answers, unexpanded, losses: 0, bytes: 0 }
    }

    /// The first of the `inner` sides that the other cannot follow, if there is one.
    pub(super) fn winner(
        &mut self,
        inner: &[usize],
        budget: &Budget,
    ) -> Result<Option<usize>, Stop> {
        let graph = self.graph;
        inner.iter().for_each(|&side| _ = self.position(graph.starts_from(side)));
        loop {
            let wins = |&side: &usize| self.lost_at(graph.starts_from(side)).is_some();
            if let Some(side) = inner.iter().copied().find(wins) {
                return Ok(Some(side));
            }
            let Some(pair) = self.unexpanded.pop_front() else { return Ok(None) };
            self.expand(pair, budget)?;
            budget.hold(self.bytes)?;
        }
    }

    /// When a pair was lost. All the answers to one of its challenges were lost earlier.
    pub(super) fn lost_at(&self, pair: Pair) -> Option<u32> {
        match self.positions.get(&self.key(pair))? {
            Position::Lost(time) => Some(*time),
            Position::Standing(_) => None,
        }
    }

    /// A simulation, once there is no winner on a whole graph.
    pub(super) fn covers(&self) -> Vec<Cover> {
        let standing = self.positions.keys().filter(|&&pair| self.lost_at(pair).is_none());
        let mut by_outer: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
        for [inner, outer] in standing.map(|pair| pair.map(|node| node.index() as u32)) {
            by_outer.entry(outer).or_default().push(inner);
        }
        let cover = |(outer, mut inner): (u32, Vec<u32>)| {
            inner.sort_unstable();
            Cover { inner, outer: vec![outer] }
        };
        by_outer.into_iter().map(cover).collect()
    }

    fn key(&self, [one, other]: Pair) -> Pair {
        if self.rules == Rules::Simulation {
            [one, other]
        } else {
            [one.min(other), one.max(other)]
        }
    }

    fn position(&mut self, pair: Pair) -> &mut Position {
        let pair = self.key(pair);
        self.positions.entry(pair).or_insert_with(|| {
            self.unexpanded.push_back(pair);
            self.bytes += 256;
            Position::Standing(Vec::new())
        })
    }

    fn expand(&mut self, at @ [one, other]: Pair, budget: &Budget) -> Result<(), Stop> {
        let (graph, weak) = (self.graph, self.rules == Rules::WeakBisimulation);
        let mut pending = Vec::new();
        for [attacker, defender] in [at].into_iter().chain(weak.then_some([other, one])) {
            for &(label, target) in &graph.edges[attacker] {
                budget.spend(8)?;
                if !self.answers.contains_key(&(defender, label)) {
                    let reached = graph.after(&[defender], label, weak, budget)?;
                    self.bytes += 96 + size_of_val(&reached.nodes[..]);
                    let answers = reached.is_all.then(|| reached.nodes.into());
                    self.answers.insert((defender, label), answers);
                }
                // A step to a node that the other side can go to as well is no threat.
                let answers = self.answers[&(defender, label)].clone();
                let answers = answers.filter(|answers| answers.binary_search(&target).is_err());
                pending.extend(answers.map(|answers| Challenge { at, target, answers, next: 0 }));
            }
        }
        self.bytes += 2 * size_of_val(&pending[..]);
        // A challenge with no answer comes first, and spares the others.
        pending.sort_by_key(|challenge| challenge.answers.is_empty());
        while let Some(challenge) = pending.pop() {
            budget.spend(8)?;
            self.answer(challenge, &mut pending);
        }
        Ok(())
    }

    /// Rests a challenge on its next answer, or loses its pair.
    fn answer(&mut self, challenge: Challenge, pending: &mut Vec<Challenge>) {
        if self.lost_at(challenge.at).is_some() {
            return;
        }
        let Some(&answer) = challenge.answers.get(challenge.next) else {
            self.losses += 1;
            let lost = Position::Lost(self.losses);
            if let Some(Position::Standing(resting)) = self.positions.insert(challenge.at, lost) {
                pending.extend(resting);
            }
            return;
        };
        match self.position([challenge.target, answer]) {
            Position::Standing(resting) => resting.push(challenge),
            Position::Lost(_) => pending.push(Challenge { next: challenge.next + 1, ..challenge }),
        }
    }
}
