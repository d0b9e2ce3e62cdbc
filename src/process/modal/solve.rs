//! The winner of each position, in linear time.
//!
//! Values spread backwards from the positions without options. When that stalls, neither player can
//! force the play out of the innermost open recursion, so its variables take the value that an
//! endless play has, and the spreading goes on.

use std::cmp::Reverse;
use std::collections::VecDeque;

use super::Evaluation;
use super::game::{Game, PositionId};
use super::states::States;
use crate::base::budget::{Budget, Stop};
use crate::base::graph::{ComponentId, Components};
use crate::base::id::{IdSet, IdVec, Lists};
use crate::base::limits;
use crate::process::formula::Node;

pub(super) struct Solver<'a, S> {
    game: &'a Game<'a, S>,
    parents: Lists<PositionId, PositionId>,
    /// The circles of silent steps within a weak move. Going round one wins the picker nothing, so
    /// he loses all of it when he loses every way out.
    circles: Components<PositionId>,
    exits: IdVec<ComponentId, u32>,
    /// Innermost first.
    variables: Vec<PositionId>,
}

pub(super) struct Solution<'a, S> {
    solver: &'a Solver<'a, S>,
    values: IdVec<PositionId, Option<bool>>,
    /// Where the picker wins, the option by which he does. It was settled before the position.
    picks: IdVec<PositionId, PositionId>,
    open_exits: IdVec<ComponentId, u32>,
    settled: VecDeque<PositionId>,
}

impl<'a, S: States> Solver<'a, S> {
    pub(super) fn new(game: &'a Game<'a, S>, budget: &Budget) -> Result<Self, Stop> {
        let (formulas, positions) = (game.formulas, &game.positions);
        budget.spend(2 * game.size() + formulas.len())?;
        let options =
            |from| game.options(from).unwrap_or_default().iter().map(move |&to| (from, to));
        let edges = positions.ids().flat_map(options);
        let within_move =
            edges.clone().filter(|&(from, to)| positions[from].part == positions[to].part);
        let circles = Components::new(positions.len(), within_move);
        let mut exits = IdVec::filled(circles.members.len(), 0);
        for (from, _) in edges.clone().filter(|&(from, to)| !circles.together(from, to)) {
            exits[circles.of[from]] += 1;
        }
        let recursions =
            formulas.components(&formulas.parts(positions[PositionId::default()].part));
        let is_variable =
            |&own: &PositionId| matches!(formulas[positions[own].part], Node::Fixpoint(..));
        let mut variables = Vec::from_iter(positions.ids().filter(is_variable));
        variables.sort_by_key(|&own| Reverse(recursions.of[positions[own].part]));
        let parents = Lists::grouped(positions.len(), edges.map(|(from, to)| (to, from)));
        Ok(Self { game, parents, circles, exits, variables })
    }

    /// The positions that are not laid out are taken to have the value `beyond`.
    pub(super) fn solve(&'a self, beyond: bool) -> Solution<'a, S> {
        let game = self.game;
        let mut solution = Solution {
            solver: self,
            values: IdVec::filled(game.positions.len(), None),
            picks: IdVec::filled(game.positions.len(), PositionId::default()),
            open_exits: self.exits.clone(),
            settled: VecDeque::new(),
        };
        for position in game.positions.ids() {
            if game.options(position).is_none() {
                solution.settle(position, beyond);
            } else if self.exits[self.circles.of[position]] == 0 {
                solution.settle(position, !game.picker(position));
            }
        }
        solution.spread();
        for &variable in &self.variables {
            solution.settle(variable, !game.picker(variable));
            solution.spread();
        }
        solution
    }
}

impl<S: States> Solution<'_, S> {
    fn settle(&mut self, position: PositionId, value: bool) {
        if self.values[position].is_none() {
            self.values[position] = Some(value);
            self.settled.push_back(position);
        }
    }

    /// Breadth first, so that the picks make short plays.
    fn spread(&mut self) {
        let Solver { game, parents, circles, .. } = self.solver;
        while let Some(position) = self.settled.pop_front() {
            let value = self.values[position] == Some(true);
            for &parent in &parents[position] {
                let circle = circles.of[parent];
                if self.values[parent].is_some() {
                    continue;
                } else if game.picker(parent) == value {
                    self.picks[parent] = position;
                    self.settle(parent, value);
                } else if circle != circles.of[position] {
                    self.open_exits[circle] -= 1;
                    if self.open_exits[circle] == 0 {
                        circles.members[circle].iter().for_each(|&own| self.settle(own, value));
                    }
                }
            }
        }
    }

    pub(super) fn holds(&self) -> bool {
        self.values[PositionId::default()] == Some(true)
    }

    pub(super) fn evaluation(&self) -> Evaluation {
        Evaluation { holds: self.holds(), choices: self.choices() }
    }

    /// The winner's picks among several options, breadth first over all that his rival can bring about.
    fn choices(&self) -> Option<Vec<u32>> {
        let game = self.solver.game;
        let mut order = vec![PositionId::default()];
        let mut seen = IdSet::of(game.positions.len(), order.clone());
        let (mut choices, mut size) = (Vec::new(), 0);
        for done in 0.. {
            let Some(&position) = order.get(done) else { break };
            let mut options = game.options(position)?;
            if options.len() > 1 && game.picker(position) == self.holds() {
                let choice = options.iter().position(|&own| own == self.picks[position])?;
                choices.push(choice as u32);
                options = &options[choice..=choice];
            }
            size += options.len();
            if size > limits::STRATEGY_MOVES {
                return None;
            }
            order.extend(options.iter().filter(|&&option| seen.insert(option)));
        }
        Some(choices)
    }
}
