//! A parser that follows every side of a conflict that precedence leaves, and can be run backwards.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::rules::Rules;
use super::yields::Yields;
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::graph::closure;
use crate::base::id::{IdSet, IdVec, Lists};
use crate::grammar::lr::{Action, Actions, Conflict, StateId, Table};
use crate::grammar::{Firsts, Item, ProductionId, Productions, Step, Symbol, TerminalId};

/// A conflict with more reductions than this is not tried with each subset of them.
const NARROWED_REDUCTIONS: usize = 6;

/// What a run is to do next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Next {
    Any,
    Shift,
    Reduce(ProductionId),
}

impl From<Action> for Next {
    fn from(action: Action) -> Self {
        match action {
            Action::Shift(_) => Self::Shift,
            Action::Reduce(production) => Self::Reduce(production),
        }
    }
}

/// Two actions that a state has for each of some terminals.
#[derive(Clone)]
pub(super) struct Fork {
    pub(super) state: StateId,
    pub(super) actions: [Next; 2],
    pub(super) terminals: IdSet<TerminalId>,
}

impl Fork {
    pub(super) fn reductions(&self) -> impl Iterator<Item = ProductionId> {
        self.actions.into_iter().filter_map(|action| match action {
            Next::Reduce(production) => Some(production),
            Next::Any | Next::Shift => None,
        })
    }
}

pub(super) struct State {
    /// In the order of their symbols.
    pub(super) moves: Vec<(Symbol, StateId)>,
    /// Each with the terminals that it may come before. That of the root is not among them.
    pub(super) reductions: Vec<(ProductionId, IdSet<TerminalId>)>,
    /// The terminals that the symbol of a move may begin with.
    pub(super) onward: IdSet<TerminalId>,
    /// The most symbols that an item of it has matched.
    pub(super) depth: u32,
}

impl State {
    /// With all that the table has before any conflict is settled.
    fn new(
        table: &Table,
        id: StateId,
        barred: &FxHashSet<ProductionId>,
        at_end: Option<ProductionId>,
    ) -> Self {
        let (moves, count) = (Vec::from_iter(table.moves(id)), table.terminal_count);
        let mut reductions = Vec::new();
        for (production, ahead) in table.lookaheads(id) {
            if table.productions.heads[production] != table.root && !barred.contains(&production) {
                let is_due = |&own: &_| at_end != Some(production) || own == TerminalId::END;
                reductions.push((production, IdSet::of(count, ahead.iter().filter(is_due))));
            }
        }
        let onward = IdSet::of(count, moves.iter().filter_map(|own| own.0.terminal()));
        let depth = table.kernel(id).iter().map(|item| item.matched).max().unwrap_or(0);
        Self { moves, reductions, onward, depth }
    }

    fn allow_only(&mut self, terminal: TerminalId, is_allowed: impl Fn(Next) -> bool) {
        if !is_allowed(Next::Shift) {
            self.onward.remove(terminal);
        }
        for (production, ahead) in &mut self.reductions {
            if !is_allowed(Next::Reduce(*production)) {
                ahead.remove(terminal);
            }
        }
    }

    /// Drops the shifts that are not allowed. A variable may also begin with an empty production.
    fn finish(&mut self, productions: &Productions) {
        self.moves.retain(|own| own.0.terminal().is_none_or(|own| self.onward.contains(own)));
        let empty = self.reductions.iter().filter(|own| productions.bodies[own.0].is_empty());
        empty.for_each(|(_, ahead)| self.onward.insert_all(ahead));
    }

    pub(super) fn after(&self, symbol: Symbol) -> Option<StateId> {
        let index = self.moves.binary_search_by_key(&symbol, |&(own, _)| own).ok()?;
        Some(self.moves[index].1)
    }

    /// Each thing that it can do, with the terminals that this may come before.
    pub(super) fn choices(&self) -> impl Iterator<Item = (Next, &IdSet<TerminalId>)> {
        let reductions = self.reductions.iter().map(|(own, ahead)| (Next::Reduce(*own), ahead));
        [(Next::Shift, &self.onward)].into_iter().chain(reductions)
    }
}

/// LALR merges states in which precedence may decide differently.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    /// For a search: each conflict is taken as it stands, and conditions to fail.
    Likely,
    /// For a proof on LALR tables: it has every run that counts.
    Possible,
    /// For a proof on tables whose conflicts are those of canonical LR(1).
    Exact,
}

pub(crate) struct Machine<'a> {
    pub(super) table: &'a Table,
    pub(super) states: IdVec<StateId, State>,
    pub(super) forks: Vec<Fork>,
    pub(super) firsts: Firsts,
    pub(super) yields: Yields<'a>,
    /// As in [`Rules`].
    pub(super) weights: FxHashMap<ProductionId, i64>,
    pub(super) preferences: FxHashMap<ProductionId, u32>,
    /// The states with a move to each, as far as an entry leads to them.
    sources: Lists<StateId, StateId>,
}

impl<'a> Machine<'a> {
    /// It follows the survivors of the table's own ranking.
    pub(crate) fn new(table: &'a Table, budget: &Budget) -> Result<Self, Stop> {
        let survivors = |_: &Firsts, _, conflict: &Conflict| {
            let survivors = conflict.survivors.iter().filter(|_| !conflict.is_error);
            vec![survivors.map(|&own| own.into()).collect()]
        };
        Self::build(table, &FxHashSet::default(), None, survivors, budget)
    }

    /// `table` is that of the productions of the `rules`.
    pub(super) fn of(
        table: &'a Table,
        rules: &Rules<'_>,
        reading: Reading,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let outcomes = |firsts: &Firsts, state, conflict: &Conflict| {
            outcomes(table, rules, reading, firsts, state, conflict)
        };
        let none = FxHashSet::default();
        let barred = if reading == Reading::Likely { &rules.uncertain } else { &none };
        let this = Self::build(table, barred, rules.at_end, outcomes, budget)?;
        Ok(Self { weights: rules.weights.clone(), preferences: rules.preferences.clone(), ..this })
    }

    /// `outcomes` gives each set of actions that may be left of a conflict.
    fn build(
        table: &'a Table,
        barred: &FxHashSet<ProductionId>,
        at_end: Option<ProductionId>,
        outcomes: impl Fn(&Firsts, StateId, &Conflict) -> Vec<Vec<Next>>,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let (productions, count) = (&table.productions, table.terminal_count);
        let firsts = Firsts::new(productions, count, budget)?;
        let (mut states, mut forks, mut bytes) = (IdVec::default(), Vec::new(), 0);
        for id in table.conflicts.ids() {
            let mut state = State::new(table, id, barred, at_end);
            let mut rivals = BTreeMap::new();
            for conflict in &table.conflicts[id] {
                let outcomes = outcomes(&firsts, id, conflict);
                state.allow_only(conflict.terminal, |action| {
                    outcomes.iter().any(|own| own.contains(&action))
                });
                for outcome in &outcomes {
                    budget.spend(8 + state.reductions.len())?;
                    for (index, &one) in outcome.iter().enumerate() {
                        budget.spend(4 * index)?;
                        for &other in &outcome[..index] {
                            let terminals = rivals.entry([other, one]);
                            terminals
                                .or_insert_with(|| IdSet::none(count))
                                .insert(conflict.terminal);
                        }
                        within_memory(bytes + rivals.len() * (128 + count / 4))?;
                    }
                }
            }
            state.finish(productions);
            let sets = 1 + state.reductions.len() + rivals.len();
            bytes += 24 * state.moves.len() + sets * (128 + count / 4);
            budget.spend(state.moves.len() + sets * (8 + count / 16))?;
            within_memory(bytes)?;
            forks.extend(rivals.into_iter().filter_map(|(actions, mut terminals)| {
                for action in actions {
                    terminals.keep_only(state.choices().find(|&(own, _)| own == action)?.1);
                }
                (!terminals.is_empty()).then_some(Fork { state: id, actions, terminals })
            }));
            states.push(state);
        }
        let targets = |id: StateId| states[id].moves.iter().map(|&(_, target)| target);
        let reached = closure(states.len(), table.entries().iter().copied(), targets);
        forks.retain(|fork| reached.contains(fork.state));
        let moves = states.ids().filter(|&id| reached.contains(id));
        let moves = moves.flat_map(|id| targets(id).map(move |target| (target, id)));
        let sources = Lists::grouped(states.len(), moves);
        let yields = Yields::new(productions, table.root, count, barred, at_end);
        let (weights, preferences) = Default::default();
        Ok(Self { table, states, forks, firsts, yields, weights, preferences, sources })
    }

    pub(super) fn fork(
        &self,
        state: StateId,
        terminals: impl IntoIterator<Item = TerminalId>,
        actions: [Action; 2],
    ) -> Fork {
        let terminals = IdSet::of(self.table.terminal_count, terminals);
        Fork { state, actions: actions.map(Next::from), terminals }
    }

    /// The productions that a fork reduces, and those that have begun and ask for its shift.
    pub(super) fn rivals(&self, fork: &Fork) -> impl Iterator<Item = ProductionId> {
        let asks = |item: &&Item| {
            let next = self.table.productions.bodies[item.production].get(item.matched as usize);
            fork.actions.contains(&Next::Shift)
                && next.is_some_and(|&next| match next {
                    Symbol::Terminal(own) => fork.terminals.contains(own),
                    Symbol::Variable(own) => fork.terminals.meets(&self.firsts.of[own]),
                })
        };
        let asking = self.table.kernel(fork.state).iter().filter(asks);
        fork.reductions().chain(asking.map(|item| item.production))
    }

    /// The states from which so many moves lead to `state`.
    pub(super) fn origins(
        &self,
        state: StateId,
        moves: usize,
        budget: &Budget,
    ) -> Result<Vec<StateId>, Stop> {
        let mut origins = vec![state];
        for _ in 0..moves {
            origins = origins.iter().flat_map(|&own| &self.sources[own]).copied().collect();
            budget.spend(origins.len())?;
            origins.sort_unstable();
            origins.dedup();
        }
        Ok(origins)
    }

    /// Where a move leads that an item of the state waits for, and that precedence has left.
    pub(super) fn after(&self, state: StateId, symbol: Symbol) -> StateId {
        self.states[state].after(symbol).expect("the state has that move")
    }

    /// The production of the root that is complete in a state.
    pub(super) fn accepted(&self, state: StateId) -> Option<ProductionId> {
        let Item { production, matched } = self.table.kernel(state)[0];
        let productions = &self.table.productions;
        let is_complete = matched as usize == productions.bodies[production].len();
        (is_complete && productions.heads[production] == self.table.root).then_some(production)
    }

    /// Whether it can take each step of a derivation of the sentence.
    pub(super) fn follows(&self, sentence: &[TerminalId], derivation: &[Step]) -> bool {
        let (table, Some((&whole, steps))) = (self.table, derivation.split_last()) else {
            return false;
        };
        let is_entry = |&&own: &&StateId| whole == Step::Reduce(table.kernel(own)[0].production);
        let mut stack = Vec::from_iter(table.entries().iter().find(is_entry).copied());
        let mut position = 0;
        steps.iter().all(|&step| {
            let (terminal, state) = (sentence[position], &self.states[stack[stack.len() - 1]]);
            let symbol = match step {
                Step::Shift(_) => {
                    position += 1;
                    Some(Symbol::Terminal(terminal))
                }
                Step::Reduce(own) => {
                    stack.truncate(stack.len() - table.productions.bodies[own].len());
                    let is_due =
                        state.reductions.iter().any(|it| it.0 == own && it.1.contains(terminal));
                    is_due.then_some(Symbol::Variable(table.productions.heads[own]))
                }
            };
            let target = symbol.and_then(|own| self.states[stack[stack.len() - 1]].after(own));
            stack.extend(target);
            target.is_some()
        })
    }
}

/// What the referee leaves of a conflict. A canonical state may have any subset of its reductions.
fn outcomes(
    table: &Table,
    rules: &Rules<'_>,
    reading: Reading,
    firsts: &Firsts,
    state: StateId,
    conflict: &Conflict,
) -> Vec<Vec<Next>> {
    let all = Vec::from_iter(conflict.rivals.iter().map(|&own| Next::from(own)));
    let shifts = all[0] == Next::Shift;
    let reductions = Vec::from_iter(conflict.rivals.iter().filter_map(|own| own.reduction()));
    let is_tractable = reading != Reading::Possible || reductions.len() <= NARROWED_REDUCTIONS;
    let Some(referee) = rules.referee.as_ref().filter(|_| is_tractable) else { return vec![all] };
    let under_way = table.under_way(state, conflict.terminal, firsts);
    let outcome = |reductions: Vec<ProductionId>| {
        let mut actions = Actions { shifts, reductions };
        if usize::from(shifts) + actions.reductions.len() > 1 {
            referee(conflict.terminal, &under_way, &mut actions);
        }
        let reductions = actions.reductions.into_iter().map(Next::Reduce);
        Vec::from_iter(actions.shifts.then_some(Next::Shift).into_iter().chain(reductions))
    };
    let subset = |bits: u32| {
        let chosen = reductions.iter().enumerate().filter(|(index, _)| bits >> index & 1 == 1);
        chosen.map(|(_, &own)| own).collect()
    };
    match reading {
        Reading::Likely | Reading::Exact => vec![outcome(reductions.clone())],
        Reading::Possible => (0..1 << reductions.len()).map(subset).map(outcome).collect(),
    }
}
