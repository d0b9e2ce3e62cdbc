//! The positions of the game, and the options at each.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::states::{Edge, States};
use crate::base::budget::{Budget, Stop};
use crate::base::id::{Id, IdVec, id_type};
use crate::process::formula::{Extreme, FormulaId, Formulas, Node, Quantifier};
use crate::process::graph::StateId;
use crate::process::net::{LabelId, LabelledNet};

id_type!(
    /// The first one is the whole formula at the start.
    pub(super) PositionId
);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Position {
    state: StateId,
    pub(super) part: FormulaId,
    /// A weak move is made a step at a time. This tells that its visible step has been taken.
    is_after: bool,
}

/// About what a position and an option take, with the solver's tables and room to grow.
const POSITION_BYTES: usize = 200;
const OPTION_BYTES: usize = 24;

pub(super) struct Game<'a, S> {
    net: &'a LabelledNet<'a>,
    states: S,
    pub(super) formulas: &'a Formulas,
    pub(super) positions: IdVec<PositionId, Position>,
    ids: FxHashMap<Position, PositionId>,
    /// Into `options`, for the positions that are laid out.
    ranges: IdVec<PositionId, Option<Range<u32>>>,
    options: Vec<PositionId>,
    /// Working memory of [`Self::lay_out`].
    edges: Vec<Edge>,
}

impl<'a, S: States> Game<'a, S> {
    pub(super) fn new(
        net: &'a LabelledNet<'a>,
        states: S,
        formulas: &'a Formulas,
        formula: FormulaId,
    ) -> Self {
        let (positions, ids, ranges, options, edges) = Default::default();
        let mut this = Self { net, states, formulas, positions, ids, ranges, options, edges };
        this.intern(StateId::default(), formula, false);
        this
    }

    pub(super) fn size(&self) -> usize {
        self.positions.len() + self.options.len()
    }

    /// `None` beyond what is laid out.
    pub(super) fn options(&self, position: PositionId) -> Option<&[PositionId]> {
        let range = self.ranges[position].as_ref()?;
        Some(&self.options[range.start as usize..range.end as usize])
    }

    /// The value that a position has as soon as one of its options has it. A variable has one
    /// option, and goes to the player whom a play that stays there would not favour.
    pub(super) fn picker(&self, position: PositionId) -> bool {
        match &self.formulas[self.positions[position].part] {
            Node::Junction(quantifier, _) | Node::Modality(quantifier, ..) => {
                *quantifier == Quantifier::Some
            }
            Node::Fixpoint(extreme, _) => *extreme == Extreme::Least,
        }
    }

    /// Lays out the `count` nearest positions. Tells whether there are no more.
    pub(super) fn widen(&mut self, count: usize, budget: &Budget) -> Result<bool, Stop> {
        let mut done = 0;
        while done < count.min(self.positions.len()) {
            self.lay_out(PositionId::from_index(done), budget)?;
            done += 1;
        }
        Ok(done == self.positions.len())
    }

    /// The value of a game in which every play ends. It lays out no option after one that wins.
    pub(super) fn deepen(&mut self, budget: &Budget) -> Result<bool, Stop> {
        let mut values: FxHashMap<PositionId, bool> = FxHashMap::default();
        let mut path = vec![(PositionId::default(), 0)];
        while let Some((position, tried)) = path.pop() {
            self.lay_out(position, budget)?;
            let picker = self.picker(position);
            let next = self.options(position).and_then(|options| options.get(tried));
            match next.map(|&next| (next, values.get(&next))) {
                None => _ = values.insert(position, !picker),
                Some((next, None)) => path.extend([(position, tried), (next, 0)]),
                Some((_, Some(&value))) if value == picker => _ = values.insert(position, value),
                Some(_) => path.push((position, tried + 1)),
            }
        }
        Ok(values[&PositionId::default()])
    }

    /// The options are in the order that `docs/certificates.md` gives them.
    fn lay_out(&mut self, position: PositionId, budget: &Budget) -> Result<(), Stop> {
        if self.ranges[position].is_some() {
            return Ok(());
        }
        let first = self.options.len();
        let Position { state, part, is_after } = self.positions[position];
        match &self.formulas[part] {
            Node::Modality(_, moves, body) => {
                if moves.weak && (is_after || moves.allows(LabelId::SILENT)) {
                    self.offer(state, *body, false);
                }
                let mut edges = std::mem::take(&mut self.edges);
                edges.extend_from_slice(self.states.edges(state, budget)?);
                budget.spend(edges.len())?;
                edges.sort_unstable();
                for (transition, next) in edges.drain(..) {
                    let label = self.net.labels[transition];
                    if moves.weak && label.is_silent() {
                        self.offer(next, part, is_after);
                    } else if moves.allows(label) && !is_after {
                        self.offer(next, if moves.weak { part } else { *body }, moves.weak);
                    }
                }
                self.edges = edges;
            }
            node => node.operands().iter().for_each(|&operand| self.offer(state, operand, false)),
        }
        let bytes = self.positions.len() * POSITION_BYTES + self.options.len() * OPTION_BYTES;
        budget.hold(bytes + self.states.bytes())?;
        self.ranges[position] = Some(first as u32..self.options.len() as u32);
        budget.spend(2 + 2 * (self.options.len() - first))
    }

    fn offer(&mut self, state: StateId, part: FormulaId, is_after: bool) {
        let is_constant = self.formulas[part].operands().is_empty();
        let option =
            self.intern(if is_constant { StateId::default() } else { state }, part, is_after);
        self.options.push(option);
    }

    fn intern(&mut self, state: StateId, part: FormulaId, is_after: bool) -> PositionId {
        *self.ids.entry(Position { state, part, is_after }).or_insert_with_key(|&position| {
            self.ranges.push(None);
            self.positions.push(position)
        })
    }
}
