//! Whether a linear set lies within a union of others, exactly.
//!
//! A linear set is the language of an automaton that reads the binary digits of a vector from the
//! lowest up. It guesses the digits of how often each period is used, and its state is the carry.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::rc::Rc;

use dashu_int::UBig;
use rustc_hash::FxHashMap;

use super::sets::{Linear, Vector};
use crate::base::budget::{Budget, Stop, within_memory};

/// The coordinates whose digit is 1.
type Digits = Vec<usize>;
type Moves = BTreeMap<Digits, BTreeSet<usize>>;

/// Where the digits of a value lead.
struct Node {
    /// One state of the set that is tested.
    own: usize,
    /// All the states of the union.
    others: BTreeSet<usize>,
    value: Vector,
    digits_read: usize,
}

/// The automata of several linear sets, with their states numbered as they are met.
pub(super) struct Automata<'a> {
    budget: &'a Budget,
    /// For each set, the sums of the subsets of its periods.
    subset_sums: Vec<BTreeSet<Vector>>,
    /// For each set, about how many words one such sum takes at most, with its place in the tables.
    widths: Vec<usize>,
    /// The set and the carry of each state.
    states: Vec<(usize, Vector)>,
    numbers: FxHashMap<(usize, Vector), usize>,
    moves: FxHashMap<usize, Rc<Moves>>,
    /// The initial states of the union.
    union: BTreeSet<usize>,
    stored: usize,
}

impl<'a> Automata<'a> {
    pub(super) fn new(union: &[Linear], budget: &'a Budget) -> Result<Self, Stop> {
        let mut this = Self {
            budget,
            subset_sums: Vec::new(),
            widths: Vec::new(),
            states: Vec::new(),
            numbers: FxHashMap::default(),
            moves: FxHashMap::default(),
            union: BTreeSet::new(),
            stored: 0,
        };
        this.union = union.iter().map(|set| this.add(set)).collect::<Result<_, _>>()?;
        Ok(this)
    }

    fn store(&mut self, words: usize) -> Result<(), Stop> {
        self.stored += words;
        within_memory(16 * self.stored)?;
        self.budget.spend(words)
    }

    /// Adds the automaton of a set, and returns its initial state.
    fn add(&mut self, set: &Linear) -> Result<usize, Stop> {
        let width = set.words().max(32);
        let mut sums = BTreeSet::from([Vector::default()]);
        for period in &set.periods {
            self.store(width * sums.len())?;
            sums.extend(sums.iter().map(|sum| sum.plus(period)).collect::<Vec<_>>());
        }
        self.subset_sums.push(sums);
        self.widths.push(width);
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
        self.store(self.widths[set] * self.subset_sums[set].len())?;
        let mut moves = Moves::new();
        for total in self.subset_sums[set].iter().map(|sum| sum.plus(&carry)).collect::<Vec<_>>() {
            let digits =
                total.iter().filter(|(_, count)| *count % 2u8 == 1).map(|(axis, _)| axis).collect();
            let halved = total.iter().map(|(axis, count)| (axis, count >> 1));
            let next = self.number(set, Vector::new(halved.collect()));
            moves.entry(digits).or_default().insert(next);
        }
        Ok(self.moves.entry(state).or_insert(moves.into()).clone())
    }

    /// A member of `set` that is not in the union.
    pub(super) fn outsider(&mut self, set: &Linear) -> Result<Option<Vector>, Stop> {
        let own = self.add(set)?;
        let start =
            Node { own, others: self.union.clone(), value: Vector::default(), digits_read: 0 };
        let mut queue = VecDeque::from([start]);
        // Where the union has been seen in fewer states, it accepts less, so more states add nothing.
        let mut seen: FxHashMap<usize, Vec<BTreeSet<usize>>> = FxHashMap::default();
        while let Some(Node { own, others, value, digits_read }) = queue.pop_front() {
            let accepts = |state: &usize| self.states[*state].1.is_zero();
            if accepts(&own) && !others.iter().any(accepts) {
                return Ok(Some(value));
            }
            let their_moves =
                others.iter().map(|&other| self.moves(other)).collect::<Result<Vec<_>, _>>()?;
            for (digits, successors) in self.moves(own)?.iter() {
                let targets = their_moves.iter().filter_map(|moves| moves.get(digits));
                let others: BTreeSet<usize> = targets.flatten().copied().collect();
                self.budget.spend(8 * (their_moves.len() + others.len()))?;
                for &next in successors {
                    let earlier = seen.entry(next).or_default();
                    self.budget.spend(2 * earlier.len())?;
                    if earlier.iter().any(|fewer| fewer.is_subset(&others)) {
                        continue;
                    }
                    earlier.retain(|more| !others.is_subset(more));
                    earlier.push(others.clone());
                    self.store(2 * others.len() + 16 + digits_read / 16)?;
                    let added = digits.iter().map(|&axis| (axis, UBig::ONE << digits_read));
                    queue.push_back(Node {
                        own: next,
                        others: others.clone(),
                        value: value.plus(&Vector::new(added.collect())),
                        digits_read: digits_read + 1,
                    });
                }
            }
        }
        Ok(None)
    }
}
