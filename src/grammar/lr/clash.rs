//! The conflicts that a ranking leaves, each as the two items that are at odds.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Action, StateId, Table};
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::graph::shortest_path;
use crate::grammar::{Item, ProductionId, Symbol, TerminalId, VariableId};

/// One conflict, as Bison counts them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Clash {
    pub(crate) state: StateId,
    pub(crate) terminal: TerminalId,
    pub(crate) reduced: ProductionId,
    /// A shift, or the reduction of an earlier production.
    pub(crate) rival: Action,
    /// The item that asks for the rival. For a shift, it may wait for a variable that the terminal
    /// begins, since the choice is made there and not in the productions of that variable.
    pub(crate) item: Item,
}

impl Clash {
    pub(crate) fn actions(&self) -> [Action; 2] {
        [self.rival, Action::Reduce(self.reduced)]
    }

    pub(crate) fn reductions(&self) -> Vec<ProductionId> {
        self.actions().into_iter().filter_map(Action::reduction).collect()
    }
}

impl Table {
    /// In the order of their states and terminals.
    pub(crate) fn clashes(&self, budget: &Budget) -> Result<Vec<Clash>, Stop> {
        let mut clashes = Vec::<Clash>::new();
        let mut forks = FxHashMap::default();
        for (state, conflict) in self.unsettled() {
            if clashes.last().is_some_and(|last| last.state != state) {
                forks.clear();
            }
            for (rival, reduced) in conflict.pairs() {
                budget.spend(8)?;
                let item = match rival {
                    Action::Reduce(production) => self.completed(production),
                    Action::Shift(target) => {
                        let fork = forks.entry(reduced);
                        let fork = fork.or_insert_with(|| Fork::new(self, state, reduced));
                        fork.item(target, budget)?
                    }
                };
                clashes.push(Clash { state, terminal: conflict.terminal, reduced, rival, item });
            }
            within_memory(4 * size_of_val(&clashes[..]))?;
        }
        Ok(clashes)
    }
}

/// Finds where the way to a shift parts from the way to one reduction, within a state.
struct Fork<'a> {
    table: &'a Table,
    state: StateId,
    /// The variables that start in the state and that the reduction begins, if it is an empty one.
    begun: FxHashSet<VariableId>,
    /// What was found above each variable.
    above: FxHashMap<VariableId, Item>,
    /// What has been done and not yet spent.
    work: usize,
}

impl<'a> Fork<'a> {
    fn new(table: &'a Table, state: StateId, reduced: ProductionId) -> Self {
        let (begun, above) = Default::default();
        let mut this = Self { table, state, begun, above, work: 0 };
        let mut pending = vec![table.completed(reduced)];
        while let Some(item) = pending.pop() {
            this.work += 1;
            if !this.is_in_kernel(item) && this.begun.insert(this.head(item)) {
                pending.extend(this.parents(item));
            }
        }
        this
    }

    fn item(&mut self, target: StateId, budget: &Budget) -> Result<Item, Stop> {
        let shifted = Vec::from_iter(self.table.shifted_items(target));
        budget.spend(std::mem::take(&mut self.work) + shifted.len())?;
        let is_fork = |item| self.is_in_kernel(item) || self.begun.contains(&self.head(item));
        let direct = shifted.iter().copied().find(|&item| is_fork(item));
        if let Some(item) = direct.or_else(|| self.above.get(&self.head(shifted[0])).copied()) {
            return Ok(item);
        }
        let mut work = 0;
        let parents = |item| {
            work += 16;
            self.parents(item).map(|parent| ((), parent))
        };
        let found = shortest_path([shifted[0]], parents, is_fork);
        let (item, _) = found.expect("an item is predicted by one of the kernel");
        self.work += work;
        self.above.insert(self.head(shifted[0]), item);
        Ok(item)
    }

    fn head(&self, item: Item) -> VariableId {
        self.table.productions.heads[item.production]
    }

    fn is_in_kernel(&self, item: Item) -> bool {
        item.matched > 0 || self.head(item) == self.table.root
    }

    /// The items that wait for the head of one that is predicted.
    fn parents(&self, item: Item) -> impl Iterator<Item = Item> + use<'a> {
        let head = Symbol::Variable(self.head(item));
        self.table.shifted_items(self.table.automaton.after(self.state, head))
    }
}
