//! LR(1) automata, made by copying each LR(0) state for each row of lookaheads that its kernel has.

use rustc_hash::FxHashMap;

use super::automaton::Automaton;
use super::origins::Origins;
use super::{Conflict, StateId, Table};
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::id::{Id, IdSet, IdVec, Lists, id_type};
use crate::grammar::firsts::TerminalSets;
use crate::grammar::{Item, TerminalId, VariableId};

id_type!(
    /// A set of lookaheads. The default is the empty one.
    SetId
);

/// The copies, and the state that each is a copy of.
type Split = (Automaton, IdVec<StateId, StateId>);

/// For each item of a kernel, the lookaheads that tell copies apart. A state with none has no list.
type Relevance = IdVec<StateId, Vec<IdSet<TerminalId>>>;

/// The canonical automaton.
pub(super) fn by_all(table: &Table, budget: &Budget) -> Result<Split, Stop> {
    Splitter::new(table, Origins::new(table, budget)?, None).run(budget)
}

/// The canonical automaton, with the states merged that differ in no lookahead that can come to
/// bear on a conflict that `matters`.
pub(super) fn by_conflicts(
    table: &Table,
    matters: impl Fn(&Conflict) -> bool,
    budget: &Budget,
) -> Result<Split, Stop> {
    let mut origins = Origins::new(table, budget)?;
    let relevance = relevance(table, matters, &mut origins, budget)?;
    Splitter::new(table, origins, Some(relevance)).run(budget)
}

/// Carries the terminal of each conflict back from its reductions, as far as it is not certain.
fn relevance(
    table: &Table,
    matters: impl Fn(&Conflict) -> bool,
    origins: &mut Origins<'_>,
    budget: &Budget,
) -> Result<Relevance, Stop> {
    let (count, words) = (table.terminal_count, table.terminal_count.div_ceil(64));
    let predecessors = table.automaton.predecessors();
    let mut relevance = Relevance::filled(predecessors.len(), Vec::new());
    within_memory(table.automaton.kernels.item_count().saturating_mul(32 + 8 * words))?;
    let mut pending = Vec::new();
    for state in table.conflicts.ids() {
        let mut contested = FxHashMap::default();
        for conflict in table.conflicts[state].iter().filter(|own| matters(own)) {
            for production in conflict.rivals.iter().filter_map(|own| own.reduction()) {
                let own = contested.entry(production).or_insert_with(|| IdSet::none(count));
                own.insert(conflict.terminal);
            }
        }
        pending.extend(contested.into_iter().map(|(own, set)| (state, table.completed(own), set)));
    }
    while let Some((state, item, mut terminals)) = pending.pop() {
        within_memory(pending.len().saturating_mul(96 + 8 * words))?;
        let origin = origins.of(state, item, budget)?;
        terminals.remove_all(&origin.certain);
        let kernel = table.kernel(state);
        for &position in origin.inherited.iter().filter(|_| !terminals.is_empty()) {
            budget.spend(words)?;
            relevance[state].resize_with(kernel.len(), || IdSet::none(count));
            if !relevance[state][position].includes(&terminals) {
                relevance[state][position].insert_all(&terminals);
                budget.spend(predecessors[state].len() * (8 + words))?;
                let own = kernel[position];
                let before = |&from| (from, Item { matched: own.matched - 1, ..own });
                let earlier = predecessors[state].iter().map(before);
                pending.extend(earlier.map(|(from, item)| (from, item, terminals.clone())));
            }
        }
    }
    Ok(relevance)
}

struct Splitter<'a> {
    table: &'a Table,
    origins: Origins<'a>,
    /// `None` if every lookahead is relevant.
    relevance: Option<Relevance>,
    sets: TerminalSets<SetId>,
    set_ids: FxHashMap<IdSet<TerminalId>, SetId>,
    /// For each copy, its core and the lookaheads of its kernel.
    cores: IdVec<StateId, StateId>,
    lookaheads: Lists<StateId, SetId>,
    /// For each core, its copies.
    copies: IdVec<StateId, FxHashMap<Box<[SetId]>, StateId>>,
    /// What follows each variable that starts in the current copy.
    follows: FxHashMap<VariableId, SetId>,
}

impl<'a> Splitter<'a> {
    fn new(table: &'a Table, origins: Origins<'a>, relevance: Option<Relevance>) -> Self {
        let mut this = Self {
            table,
            origins,
            relevance,
            sets: IdVec::default(),
            set_ids: FxHashMap::default(),
            cores: IdVec::default(),
            lookaheads: Lists::default(),
            copies: IdVec::filled(table.automaton.kernels.len(), FxHashMap::default()),
            follows: FxHashMap::default(),
        };
        this.intern(IdSet::none(table.terminal_count));
        this
    }

    fn run(mut self, budget: &Budget) -> Result<Split, Stop> {
        let merged = &self.table.automaton;
        let entries = merged.entries.iter().map(|&entry| self.copy(entry, &[])).collect();
        let mut split =
            Automaton { by_head: merged.by_head.clone(), entries, ..Automaton::default() };
        let mut row = Vec::new();
        while split.kernels.len() < self.cores.len() {
            let core = self.cores[StateId::from_index(split.kernels.len())];
            let state = split.kernels.push(merged.kernels[core].iter().copied());
            self.follows.clear();
            let mut targets = Vec::new();
            for target in merged.successors(core) {
                self.pass_on(state, target, &mut row, budget)?;
                targets.push(self.copy(target, &row));
            }
            let (shifts, gotos) = targets.split_at(merged.shifts[core].len());
            let terminals = merged.shifts[core].iter().map(|&(own, _)| own);
            split.shifts.push(terminals.zip(shifts.iter().copied()));
            let variables = merged.gotos[core].iter().map(|&(own, _)| own);
            split.gotos.push(variables.zip(gotos.iter().map(|&own| split.targets.push(own))));
            split.add_reductions(merged.reductions[core].iter().map(|&(own, _)| own));
            let sets = self.sets.len().saturating_mul(128 + self.table.terminal_count / 4);
            let copies = 96 * self.cores.len() + 12 * self.lookaheads.item_count();
            within_memory(split.bytes().saturating_add(sets).saturating_add(copies))?;
        }
        Ok((split, self.cores))
    }

    /// Puts in `row` the lookaheads that a move from a copy gives to the kernel of `target`.
    fn pass_on(
        &mut self,
        from: StateId,
        target: StateId,
        row: &mut Vec<SetId>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let table = self.table;
        row.clear();
        budget.spend(4)?;
        if self.relevance.as_ref().is_some_and(|relevance| relevance[target].is_empty()) {
            return Ok(());
        }
        for (position, item) in table.shifted_items(target).enumerate() {
            budget.spend(2)?;
            let mut set = self.lookaheads_of(from, item, budget)?;
            if let Some(relevance) = &self.relevance {
                budget.spend(8 + table.terminal_count / 64)?;
                let mut relevant = relevance[target][position].clone();
                relevant.keep_only(&self.sets[set]);
                set = self.intern(relevant);
            }
            row.push(set);
        }
        Ok(())
    }

    fn lookaheads_of(&mut self, copy: StateId, item: Item, budget: &Budget) -> Result<SetId, Stop> {
        let (core, head) = (self.cores[copy], self.table.productions.heads[item.production]);
        let of_kernel = |position| self.lookaheads[copy].get(position).copied().unwrap_or_default();
        if let Ok(position) = self.table.kernel(core).binary_search(&item) {
            return Ok(of_kernel(position));
        }
        if let Some(&known) = self.follows.get(&head) {
            return Ok(known);
        }
        let origin = self.origins.of(core, item, budget)?;
        budget.spend(8 + (2 + origin.inherited.len()) * self.table.terminal_count.div_ceil(64))?;
        let mut follow = origin.certain.clone();
        origin.inherited.iter().for_each(|&own| follow.insert_all(&self.sets[of_kernel(own)]));
        let follow = self.intern(follow);
        self.follows.insert(head, follow);
        Ok(follow)
    }

    fn intern(&mut self, set: IdSet<TerminalId>) -> SetId {
        *self.set_ids.entry(set).or_insert_with_key(|set| self.sets.push(set.clone()))
    }

    fn copy(&mut self, core: StateId, lookaheads: &[SetId]) -> StateId {
        self.copies[core].get(lookaheads).copied().unwrap_or_else(|| {
            self.lookaheads.push(lookaheads.iter().copied());
            let added = self.cores.push(core);
            self.copies[core].insert(lookaheads.into(), added);
            added
        })
    }
}
