//! The LR(0) automaton: the sets of items that a parser can be in, and the moves between them.

use rustc_hash::FxHashMap;

use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::id::{Id, IdSet, IdVec, Lists, id_type};
use crate::grammar::{Item, ProductionId, Productions, Symbol, TerminalId, VariableId};

id_type!(pub(crate) StateId);
id_type!(
    /// A move over a variable.
    pub(super) GotoId
);
id_type!(
    /// A production that is complete in a state.
    pub(super) ReductionId
);

/// The lists of a state are in order.
#[derive(Default)]
pub(super) struct Automaton {
    /// The productions that count.
    pub(super) by_head: Lists<VariableId, ProductionId>,
    /// One for each production of the root.
    pub(super) entries: Vec<StateId>,
    pub(super) kernels: Lists<StateId, Item>,
    pub(super) shifts: Lists<StateId, (TerminalId, StateId)>,
    pub(super) gotos: Lists<StateId, (VariableId, GotoId)>,
    pub(super) targets: IdVec<GotoId, StateId>,
    pub(super) reductions: Lists<StateId, (ProductionId, ReductionId)>,
}

/// The items of one state, sorted by the symbol that they have just moved over.
struct Moves {
    terminals: IdSet<TerminalId>,
    variables: Vec<VariableId>,
    /// The first item, which is mostly the only one, and the others.
    over_terminal: IdVec<TerminalId, (Item, Vec<Item>)>,
    over_variable: IdVec<VariableId, Vec<Item>>,
}

/// Finds states by their kernels.
struct Index {
    /// For a kernel that is one item, after its first symbol. A list of keywords has hundreds of
    /// those, and each state that predicts the list moves to them all.
    begun: IdVec<ProductionId, Option<StateId>>,
    others: FxHashMap<Box<[Item]>, StateId>,
}

impl Index {
    /// The state of `first` and the `others`, which it takes out. A new one is added to `kernels`.
    #[inline(always)]
    fn state(
        &mut self,
        first: Item,
        others: &mut Vec<Item>,
        kernels: &mut Lists<StateId, Item>,
    ) -> StateId {
        if others.is_empty() && first.matched == 1 {
            return *self.begun[first.production].get_or_insert_with(|| kernels.push([first]));
        }
        others.push(first);
        self.look_up(others, kernels)
    }

    fn look_up(&mut self, kernel: &mut Vec<Item>, kernels: &mut Lists<StateId, Item>) -> StateId {
        kernel.sort_unstable();
        let state = self.others.get(&kernel[..]).copied().unwrap_or_else(|| {
            let added = kernels.push(kernel.iter().copied());
            self.others.insert(kernel[..].into(), added);
            added
        });
        kernel.clear();
        state
    }
}

impl Moves {
    /// Moves an item over its next symbol. It is false if there is none.
    #[inline(always)]
    fn add(&mut self, Item { production, matched }: Item, productions: &Productions) -> bool {
        let moved = Item { production, matched: matched + 1 };
        match productions.bodies[production].get(matched as usize) {
            Some(&Symbol::Terminal(terminal)) => {
                let (first, others) = &mut self.over_terminal[terminal];
                if self.terminals.insert(terminal) { *first = moved } else { others.push(moved) }
            }
            Some(&Symbol::Variable(variable)) => {
                if self.over_variable[variable].is_empty() {
                    self.variables.push(variable);
                }
                self.over_variable[variable].push(moved);
            }
            None => return false,
        }
        true
    }
}

impl Automaton {
    pub(super) fn new(
        productions: &Productions,
        by_head: Lists<VariableId, ProductionId>,
        root: VariableId,
        terminal_count: usize,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut this = Self { by_head, ..Self::default() };
        for (production, _) in productions.heads.iter().filter(|&(_, &head)| head == root) {
            this.entries.push(this.kernels.push([Item { production, matched: 0 }]));
        }
        let begun = IdVec::filled(productions.heads.len(), None);
        let mut index = Index { begun, others: FxHashMap::default() };
        let unused = Item { production: ProductionId::default(), matched: 0 };
        let mut moves = Moves {
            terminals: IdSet::none(terminal_count),
            variables: Vec::new(),
            over_terminal: IdVec::filled(terminal_count, (unused, Vec::new())),
            over_variable: IdVec::filled(productions.variable_count, Vec::new()),
        };
        let mut complete = Vec::new();
        while this.shifts.len() < this.kernels.len() {
            let kernel = &this.kernels[StateId::from_index(this.shifts.len())];
            let mut item_count = kernel.len();
            for &item in kernel {
                if !moves.add(item, productions) {
                    complete.push(item.production);
                }
            }
            let mut predicted = 0;
            while let Some(&variable) = moves.variables.get(predicted) {
                predicted += 1;
                item_count += this.by_head[variable].len();
                for &production in &this.by_head[variable] {
                    if !moves.add(Item { production, matched: 0 }, productions) {
                        complete.push(production);
                    }
                }
            }
            budget.spend(4 * item_count + terminal_count / 64)?;
            this.shifts.push(moves.terminals.iter().map(|terminal| {
                let (first, others) = &mut moves.over_terminal[terminal];
                (terminal, index.state(*first, others, &mut this.kernels))
            }));
            moves.terminals.clear();
            moves.variables.sort_unstable();
            this.gotos.push(moves.variables.drain(..).map(|variable| {
                let items = &mut moves.over_variable[variable];
                let last = items.pop().expect("a variable is listed with its first item");
                let target = index.state(last, items, &mut this.kernels);
                (variable, this.targets.push(target))
            }));
            complete.sort_unstable();
            this.add_reductions(complete.drain(..));
            within_memory(this.bytes())?;
        }
        Ok(this)
    }

    /// Those of the next state.
    pub(super) fn add_reductions(&mut self, complete: impl Iterator<Item = ProductionId>) {
        let numbers = (self.reductions.item_count()..).map(ReductionId::from_index);
        self.reductions.push(complete.zip(numbers));
    }

    pub(super) fn successors(&self, state: StateId) -> impl Iterator<Item = StateId> + Clone {
        let over_variables = self.gotos[state].iter().map(|&(_, goto)| self.targets[goto]);
        self.shifts[state].iter().map(|&(_, target)| target).chain(over_variables)
    }

    pub(super) fn predecessors(&self) -> Lists<StateId, StateId> {
        let moves = |from| self.successors(from).map(move |to| (to, from));
        Lists::grouped(self.kernels.len(), self.kernels.ids().flat_map(moves))
    }

    /// With the room that its lists keep for growing, and the index of its kernels.
    pub(super) fn bytes(&self) -> usize {
        let moves = self.shifts.item_count() + 2 * self.targets.len();
        let entries = 2 * self.kernels.item_count() + moves + self.reductions.item_count();
        entries.saturating_add(8 * self.kernels.len()).saturating_mul(16)
    }

    /// Where a symbol leads that an item of the state waits for.
    #[inline]
    pub(super) fn after(&self, state: StateId, symbol: Symbol) -> StateId {
        let target = match symbol {
            Symbol::Terminal(terminal) => find(&self.shifts[state], terminal),
            Symbol::Variable(own) => find(&self.gotos[state], own).map(|goto| self.targets[goto]),
        };
        target.expect("an item of the state waits for the symbol")
    }
}

/// Looks a key up in a list of a state.
#[inline]
pub(super) fn find<Key: Id, Value: Copy>(list: &[(Key, Value)], key: Key) -> Option<Value> {
    list.binary_search_by_key(&key, |entry| entry.0).ok().map(|index| list[index].1)
}

/// The productions that derive some text, which are the nullable ones once the terminals are gone.
pub(super) fn productive_by_head(productions: &Productions) -> Lists<VariableId, ProductionId> {
    let variable_count = productions.variable_count;
    let variables = |own| productions.bodies[own].iter().filter_map(|symbol| symbol.variable());
    let mut bare = Productions { variable_count, ..Productions::default() };
    for (production, &head) in productions.heads.iter() {
        bare.add(head, variables(production).map(Symbol::Variable));
    }
    let derivations = bare.empty_derivations(&IdSet::none(variable_count));
    let all = productions.heads.iter().map(|(production, &head)| (head, production));
    let productive = all.filter(|&(_, own)| variables(own).all(|used| derivations[used].is_some()));
    Lists::grouped(variable_count, productive)
}
