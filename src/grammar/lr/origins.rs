//! Where the lookaheads of an item come from, within its state.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{StateId, Table};
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::id::IdSet;
use crate::grammar::{Firsts, Item, Symbol, TerminalId, VariableId};

/// What can follow the production of an item, in any canonical state with this core.
pub(super) struct Origin {
    /// What does so whatever led to the state.
    pub(super) certain: IdSet<TerminalId>,
    /// The positions in the kernel of the items whose lookaheads do so too.
    pub(super) inherited: Vec<usize>,
}

/// Each is worked out when it is first asked for.
pub(super) struct Origins<'a> {
    table: &'a Table,
    firsts: Firsts,
    known: FxHashMap<(StateId, VariableId), Rc<Origin>>,
}

impl<'a> Origins<'a> {
    pub(super) fn new(table: &'a Table, budget: &Budget) -> Result<Self, Stop> {
        let firsts = table.firsts(budget)?;
        Ok(Self { table, firsts, known: FxHashMap::default() })
    }

    pub(super) fn of(
        &mut self,
        state: StateId,
        item: Item,
        budget: &Budget,
    ) -> Result<Rc<Origin>, Stop> {
        budget.spend(4)?;
        if let Ok(position) = self.table.kernel(state).binary_search(&item) {
            return Ok(Rc::new(Origin { certain: IdSet::none(0), inherited: vec![position] }));
        }
        let head = self.table.productions.heads[item.production];
        if let Some(known) = self.known.get(&(state, head)) {
            return Ok(known.clone());
        }
        within_memory(self.known.len().saturating_mul(160 + self.table.terminal_count / 8))?;
        let origin = Rc::new(self.of_variable(state, head, budget)?);
        self.known.insert((state, head), origin.clone());
        Ok(origin)
    }

    fn of_variable(
        &self,
        state: StateId,
        variable: VariableId,
        budget: &Budget,
    ) -> Result<Origin, Stop> {
        let table = self.table;
        let (mut certain, mut inherited) = (IdSet::none(table.terminal_count), Vec::new());
        let (mut pending, mut seen) = (vec![variable], FxHashSet::from_iter([variable]));
        while let Some(variable) = pending.pop() {
            let target = table.automaton.after(state, Symbol::Variable(variable));
            for item in table.shifted_items(target) {
                let rest = &table.productions.bodies[item.production][item.matched as usize + 1..];
                budget.spend(1 + rest.len() + table.terminal_count / 64)?;
                if self.firsts.add(rest, &mut certain) {
                    let head = table.productions.heads[item.production];
                    match table.kernel(state).binary_search(&item) {
                        Ok(position) => inherited.push(position),
                        Err(_) => pending.extend(seen.insert(head).then_some(head)),
                    }
                }
            }
        }
        Ok(Origin { certain, inherited })
    }
}
