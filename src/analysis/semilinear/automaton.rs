//! Whether a linear set lies within a union of others, exactly.
//!
//! A linear set is the language of an automaton that reads the binary digits of a vector from the
//! lowest up. It guesses the digits of how often each period is used, and its state is the carry.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use dashu_int::UBig;
use rustc_hash::FxHashMap;

use super::sets::{Linear, Vector};
use crate::budget::{Budget, Stop};
use crate::limits;

/// The coordinates whose digit is 1.
type Digits = Vec<usize>;
type Moves = BTreeMap<Digits, BTreeSet<usize>>;

/// The automata of several linear sets, with their states numbered as they are met.
pub(super) struct Automata<'a> {
    budget: &'a Budget,
    /// For each set, the sums of the subsets of its periods.
    subset_sums: Vec<BTreeSet<Vector>>,
    states: Vec<(usize, Vector)>,
    numbers: FxHashMap<(usize, Vector), usize>,
    moves: FxHashMap<usize, Rc<Moves>>,
    /// The initial states of the union.
    union: BTreeSet<usize>,
    stored: usize,
}

impl<'a> Automata<'a> {
    pub(super) fn new(union: &[Linear], budget: &'a Budget) -> Result<Self, Stop> {
        let (subset_sums, states, numbers, moves) = Default::default();
        let mut this =
            Self { budget, subset_sums, states, numbers, moves, union: BTreeSet::new(), stored: 0 };
        this.union = union.iter().map(|set| this.add(set)).collect::<Result<_, _>>()?;
        Ok(this)
    }

    fn store(&mut self, words: usize) -> Result<(), Stop> {
        self.stored += words;
        if self.stored * 16 > limits::SEARCH_BYTES {
            Err(Stop::Memory)
        } else {
            self.budget.spend(words)
        }
    }

    fn add(&mut self, set: &Linear) -> Result<usize, Stop> {
        let mut sums = BTreeSet::from([Vector::default()]);
        for period in &set.periods {
            self.store(32 * sums.len())?;
            sums.extend(sums.iter().map(|sum| sum.plus(period)).collect::<Vec<_>>());
        }
        self.subset_sums.push(sums);
        Ok(self.number(self.subset_sums.len() - 1, set.base.clone()))
    }

    fn number(&mut self, set: usize, carry: Vector) -> usize {
        *self.numbers.entry((set, carry)).or_insert_with_key(|state| {
            self.states.push(state.clone());
            self.states.len() - 1
        })
    }

    fn moves(&mut self, state: usize) -> Result<Rc<Moves>, Stop> {
        if let Some(known) = self.moves.get(&state) {
            return Ok(known.clone());
        }
        let (set, carry) = self.states[state].clone();
        self.store(32 * self.subset_sums[set].len())?;
        let mut moves = Moves::new();
        for total in self.subset_sums[set].iter().map(|sum| sum.plus(&carry)).collect::<Vec<_>>() {
            let digits =
                total.iter().filter(|(_, count)| *count % 2u8 == 1).map(|(axis, _)| axis).collect();
            let next = self.number(
                set,
                Vector::new(total.iter().map(|(axis, count)| (axis, count >> 1)).collect()),
            );
            moves.entry(digits).or_default().insert(next);
        }
        Ok(self.moves.entry(state).or_insert(moves.into()).clone())
    }

    /// A member of `set` that is not in the union.
    pub(super) fn outsider(&mut self, set: &Linear) -> Result<Option<Vector>, Stop> {
        // Each node has a state of the set, all the states of the union, the value so far and its length.
        let mut queue = std::collections::VecDeque::from([(
            self.add(set)?,
            self.union.clone(),
            Vector::default(),
            0,
        )]);
        // Where the union has been seen in fewer states, it accepts less, so more states add nothing.
        let mut seen: FxHashMap<usize, Vec<BTreeSet<usize>>> = FxHashMap::default();
        while let Some((own, others, value, length)) = queue.pop_front() {
            let accepts = |state: &usize| self.states[*state].1.is_zero();
            if accepts(&own) && !others.iter().any(accepts) {
                return Ok(Some(value));
            }
            let their_moves =
                others.iter().map(|&other| self.moves(other)).collect::<Result<Vec<_>, _>>()?;
            for (digits, successors) in self.moves(own)?.iter() {
                let others: BTreeSet<usize> = their_moves
                    .iter()
                    .filter_map(|moves| moves.get(digits))
                    .flatten()
                    .copied()
                    .collect();
                self.budget.spend(8 * (their_moves.len() + others.len()))?;
                for &next in successors {
                    let earlier = seen.entry(next).or_default();
                    self.budget.spend(2 * earlier.len())?;
                    if !earlier.iter().any(|fewer| fewer.is_subset(&others)) {
                        earlier.retain(|more| !others.is_subset(more));
                        earlier.push(others.clone());
                        self.store(2 * others.len() + 16 + length / 16)?;
                        let digit = Vector::new(
                            digits.iter().map(|&axis| (axis, UBig::ONE << length)).collect(),
                        );
                        queue.push_back((next, others.clone(), value.plus(&digit), length + 1));
                    }
                }
            }
        }
        Ok(None)
    }
}
