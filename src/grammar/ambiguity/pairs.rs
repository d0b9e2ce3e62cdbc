//! Two runs over the same input, from the fork where they part.
//!
//! What was read before the fork is left open. A stack holds only the states that have mattered, and
//! a reduction that reaches below them tries each way there. What both runs derive alike is shifted
//! by both as one symbol, so they need never build the same node together.

use std::hash::Hash;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::machine::{Fork, Machine, Next, State};
use crate::base::budget::{Budget, Stop};
use crate::base::id::{Id, IdSet, IdVec, id_type};
use crate::grammar::lr::StateId;
use crate::grammar::{ProductionId, Symbol, TerminalId, VariableId};

id_type!(pub(super) StackId);
id_type!(
    /// A set of terminals, one of which comes next. The default has them all.
    pub(super) AheadId
);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Pair {
    pub(super) stacks: [StackId; 2],
    next: [Next; 2],
    pub(super) ahead: AheadId,
    /// The symbols that both have shifted since either reduced, as far as an item has matched them.
    together: u32,
    /// By how much the productions of the first outweigh those of the second.
    lead: i64,
    /// That of the production that each has just reduced, or 0.
    preferences: [u32; 2],
    /// The lowest states of the two stacks are one entry of the stack that they share.
    is_aligned: bool,
}

impl Pair {
    /// Whether the two have become one run again.
    pub(super) fn has_met(&self) -> bool {
        self.is_aligned && self.stacks[0] == self.stacks[1] && self.due().is_none()
    }

    fn due(&self) -> Option<(usize, ProductionId)> {
        self.next.iter().enumerate().find_map(|(side, &next)| match next {
            Next::Reduce(production) => Some((side, production)),
            Next::Any | Next::Shift => None,
        })
    }
}

#[derive(Clone, Copy)]
pub(super) enum Move {
    /// So many of its symbols were read before all that was known.
    Reduce { side: u8, production: ProductionId, uncovered: u32 },
    /// Both shift a symbol whose sentence begins with one of these terminals.
    Shift(Symbol, AheadId),
    /// Both shift a variable that matches nothing.
    Skip(VariableId),
}

/// Gives equal values one id.
struct Interner<I, T: ?Sized> {
    values: IdVec<I, Rc<T>>,
    ids: FxHashMap<Rc<T>, I>,
}

impl<I: Id, T: Eq + Hash + ?Sized> Interner<I, T> {
    fn new() -> Self {
        Self { values: IdVec::default(), ids: FxHashMap::default() }
    }

    fn id(&mut self, value: &T, keep: impl FnOnce() -> Rc<T>) -> I {
        self.ids.get(value).copied().unwrap_or_else(|| {
            let kept = keep();
            let id = self.values.push(kept.clone());
            self.ids.insert(kept, id);
            id
        })
    }
}

/// A stack after a reduction, with the states that turned out to be beneath the one before.
pub(super) struct Reduced {
    pub(super) stack: StackId,
    pub(super) beneath: Vec<StateId>,
}

pub(super) struct Pairs<'a> {
    pub(super) machine: &'a Machine<'a>,
    stacks: Interner<StackId, [StateId]>,
    aheads: Interner<AheadId, IdSet<TerminalId>>,
    pub(super) bytes: usize,
}

impl<'a> Pairs<'a> {
    pub(super) fn new(machine: &'a Machine<'a>) -> Self {
        let mut this = Self { machine, stacks: Interner::new(), aheads: Interner::new(), bytes: 0 };
        this.intern_ahead(&IdSet::all(machine.table.terminal_count));
        this
    }

    pub(super) fn at(&mut self, fork: &Fork) -> Pair {
        let (stack, ahead) = (self.intern(&[fork.state]), self.intern_ahead(&fork.terminals));
        Pair {
            stacks: [stack; 2],
            next: fork.actions,
            ahead,
            together: 0,
            lead: 0,
            preferences: [0; 2],
            is_aligned: true,
        }
    }

    pub(super) fn stack(&self, id: StackId) -> &[StateId] {
        &self.stacks.values[id]
    }

    pub(super) fn ahead(&self, id: AheadId) -> &IdSet<TerminalId> {
        &self.aheads.values[id]
    }

    pub(super) fn top(&self, id: StackId) -> StateId {
        *self.stack(id).last().expect("a stack has a state")
    }

    fn state(&self, id: StackId) -> &'a State {
        &self.machine.states[self.top(id)]
    }

    fn intern(&mut self, states: &[StateId]) -> StackId {
        self.stacks.id(states, || {
            self.bytes += 128 + size_of_val(states);
            states.into()
        })
    }

    fn intern_ahead(&mut self, terminals: &IdSet<TerminalId>) -> AheadId {
        self.aheads.id(terminals, || {
            self.bytes += 128 + self.machine.table.terminal_count / 8;
            terminals.clone().into()
        })
    }

    /// Those of some terminals that are among the `others`, if there are any.
    pub(super) fn narrowed(&mut self, id: AheadId, others: &IdSet<TerminalId>) -> Option<AheadId> {
        let mut common = Some(self.ahead(id)).filter(|own| own.meets(others))?.clone();
        common.keep_only(others);
        Some(self.intern_ahead(&common))
    }

    pub(super) fn pushed(&mut self, stack: StackId, state: StateId) -> StackId {
        self.intern(&[self.stack(stack), &[state]].concat())
    }

    pub(super) fn reduced(
        &mut self,
        stack: StackId,
        production: ProductionId,
        budget: &Budget,
    ) -> Result<Vec<Reduced>, Stop> {
        let (machine, states) = (self.machine, self.stacks.values[stack].clone());
        let body = &machine.table.productions.bodies[production];
        let head = Symbol::Variable(machine.table.productions.heads[production]);
        if let Some(base) = (states.len() - 1).checked_sub(body.len()) {
            let stack = [&states[..=base], &[machine.after(states[base], head)]].concat();
            return Ok(vec![Reduced { stack: self.intern(&stack), beneath: Vec::new() }]);
        }
        let uncovered = &body[..body.len() + 1 - states.len()];
        let origins = machine.origins(states[0], uncovered.len(), budget)?;
        budget.spend(origins.len() * uncovered.len())?;
        let from = |origin| {
            let pass =
                |at: &mut StateId, &own| Some(std::mem::replace(at, machine.after(*at, own)));
            let beneath = uncovered.iter().scan(origin, pass).collect();
            Reduced { stack: self.intern(&[origin, machine.after(origin, head)]), beneath }
        };
        Ok(origins.into_iter().map(from).collect())
    }

    /// Whether one of two runs that have met outranks the other, so that only it counts.
    pub(super) fn are_ranked(&self, pair: &Pair) -> bool {
        let [one, other] = pair.preferences;
        // With one symbol above what they share, both have reduced the same phrase.
        let is_one_phrase = self.stack(pair.stacks[0]).len() == 2;
        pair.lead != 0 || is_one_phrase && one != other && one.min(other) > 0
    }

    /// Whether both are within the same rules, which began where both began them. They will do
    /// alike until they come to another fork.
    pub(super) fn are_twins(&self, pair: &Pair) -> bool {
        self.top(pair.stacks[0]) == self.top(pair.stacks[1])
            && pair.together >= self.state(pair.stacks[0]).depth
    }

    /// The pair with no more than the top states of its stacks. It has all the moves of the whole.
    pub(super) fn cut(&mut self, pair: Pair, height: usize) -> Pair {
        if pair.stacks.iter().all(|&own| self.stack(own).len() <= height) {
            return pair;
        }
        let stacks = pair.stacks.map(|own| {
            let states = self.stacks.values[own].clone();
            self.intern(&states[states.len().saturating_sub(height)..])
        });
        Pair { stacks, lead: 0, preferences: [0; 2], is_aligned: false, ..pair }
    }

    pub(super) fn moves(&mut self, pair: Pair, budget: &Budget) -> Result<Vec<(Move, Pair)>, Stop> {
        let mut moves = Vec::new();
        self.add_moves(pair, &mut moves, budget)?;
        let height: usize = pair.stacks.iter().map(|&own| self.stack(own).len()).sum();
        budget.spend((1 + moves.len()) * (8 + height / 4))?;
        Ok(moves)
    }

    /// It calls itself once for each side that has yet to choose.
    fn add_moves(
        &mut self,
        pair: Pair,
        moves: &mut Vec<(Move, Pair)>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let is_in_step = pair.together > 0;
        let side = match pair.next {
            [Next::Reduce(one), Next::Reduce(other)] if is_in_step && one == other => {
                let length = self.machine.table.productions.bodies[one].len();
                let is_shared = length <= pair.together as usize;
                return if is_shared { Ok(()) } else { self.reduce(pair, moves, budget) };
            }
            [Next::Shift, Next::Shift] => return self.shift(pair, false, moves, budget),
            [Next::Any, Next::Any] if is_in_step => {
                self.shift(pair, true, moves, budget)?;
                0
            }
            [Next::Reduce(_), Next::Any] if is_in_step => 1,
            _ if pair.due().is_some() => return self.reduce(pair, moves, budget),
            // With the higher stack first, neither goes far past the point where they could meet.
            // Nor does one go past a preference.
            [Next::Any, Next::Any] => {
                let urge = |side: usize| {
                    (self.stack(pair.stacks[side]).len(), pair.preferences[side] == 0)
                };
                usize::from(urge(0) < urge(1))
            }
            [first, _] => usize::from(first != Next::Any),
        };
        for (choice, terminals) in self.state(pair.stacks[side]).choices() {
            budget.spend(2)?;
            let Some(ahead) = self.narrowed(pair.ahead, terminals) else { continue };
            let mut chosen = Pair { ahead, ..pair };
            chosen.next[side] = choice;
            self.add_moves(chosen, moves, budget)?;
        }
        Ok(())
    }

    fn reduce(
        &mut self,
        mut pair: Pair,
        moves: &mut Vec<(Move, Pair)>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let Some((side, production)) = pair.due() else { return Ok(()) };
        (pair.next[side], pair.together) = (Next::Any, 0);
        if pair.is_aligned {
            let Machine { weights, preferences, .. } = self.machine;
            let weight = weights.get(&production).copied().unwrap_or(0);
            pair.lead =
                pair.lead.wrapping_add(if side == 0 { weight } else { weight.wrapping_neg() });
            pair.preferences[side] = preferences.get(&production).copied().unwrap_or(0);
        }
        for Reduced { stack, beneath } in self.reduced(pair.stacks[side], production, budget)? {
            let mut next = pair;
            next.stacks[side] = stack;
            if pair.is_aligned && !beneath.is_empty() {
                let other = [&beneath, self.stack(pair.stacks[1 - side])].concat();
                next.stacks[1 - side] = self.intern(&other);
            }
            let uncovered = beneath.len() as u32;
            moves.push((Move::Reduce { side: side as u8, production, uncovered }, next));
        }
        Ok(())
    }

    /// Adds the moves over each symbol that both can shift, with a sentence that is empty or is not.
    fn shift(
        &mut self,
        pair: Pair,
        is_empty: bool,
        moves: &mut Vec<(Move, Pair)>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let (machine, [one, other]) = (self.machine, pair.stacks.map(|own| self.state(own)));
        budget.spend(one.moves.len() / 4)?;
        for &(symbol, target) in &one.moves {
            let ahead = self.ahead(pair.ahead);
            let step = match symbol {
                Symbol::Terminal(own) if !is_empty && ahead.contains(own) => {
                    Move::Shift(symbol, pair.ahead)
                }
                Symbol::Variable(own) if !is_empty && ahead.meets(&machine.firsts.of[own]) => {
                    Move::Shift(symbol, pair.ahead)
                }
                Symbol::Variable(own) if is_empty && machine.firsts.nullable.contains(own) => {
                    Move::Skip(own)
                }
                _ => continue,
            };
            let Some(other_target) = other.after(symbol) else { continue };
            let next = Pair {
                stacks: [
                    self.pushed(pair.stacks[0], target),
                    self.pushed(pair.stacks[1], other_target),
                ],
                next: [Next::Any; 2],
                ahead: AheadId::default(),
                together: machine.states[target].depth.min(pair.together + 1),
                preferences: [0; 2],
                ..pair
            };
            moves.push((step, next));
        }
        Ok(())
    }
}
