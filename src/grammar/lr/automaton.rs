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

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Construction {
    /// The least lookaheads, of the productions that derive some text. This is Bison's way.
    #[default]
    Exact,
    /// All productions count. What may follow a variable that starts in a state is also taken to
    /// follow the productions of it that are under way there. This is Lark's way.
    Generous,
}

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

impl Automaton {
    pub(super) fn new(
        productions: &Productions,
        root: VariableId,
        construction: Construction,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let by_head = match construction {
            Construction::Exact => productive_by_head(productions),
            Construction::Generous => productions.by_head(),
        };
        let mut this = Self { by_head, ..Self::default() };
        for (production, _) in productions.heads.iter().filter(|&(_, &head)| head == root) {
            this.entries.push(this.kernels.push([Item { production, matched: 0 }]));
        }
        let mut states = FxHashMap::<Box<[Item]>, StateId>::default();
        let mut predicted_in = IdVec::filled(productions.variable_count, None);
        let (mut items, mut moves, mut kernel) = (Vec::new(), Vec::new(), Vec::new());
        while this.shifts.len() < this.kernels.len() {
            let state = StateId::from_index(this.shifts.len());
            let mut complete = Vec::new();
            items.extend(&this.kernels[state]);
            while let Some(Item { production, matched }) = items.pop() {
                let Some(&symbol) = productions.bodies[production].get(matched as usize) else {
                    complete.push(production);
                    continue;
                };
                moves.push((symbol, Item { production, matched: matched + 1 }));
                if let Symbol::Variable(variable) = symbol
                    && predicted_in[variable].replace(state) != Some(state)
                {
                    let own = this.by_head[variable].iter();
                    items.extend(own.map(|&production| Item { production, matched: 0 }));
                }
            }
            budget.spend(4 * (moves.len() + complete.len()))?;
            moves.sort_unstable();
            complete.sort_unstable();
            let (mut shifts, mut gotos) = (Vec::new(), Vec::new());
            for alike in moves.chunk_by(|one, other| one.0 == other.0) {
                kernel.clear();
                kernel.extend(alike.iter().map(|&(_, item)| item));
                let target = states.get(&kernel[..]).copied().unwrap_or_else(|| {
                    let added = this.kernels.push(kernel.iter().copied());
                    states.insert(kernel[..].into(), added);
                    added
                });
                match alike[0].0 {
                    Symbol::Terminal(terminal) => shifts.push((terminal, target)),
                    Symbol::Variable(variable) => gotos.push((variable, this.targets.push(target))),
                }
            }
            moves.clear();
            this.shifts.push(shifts);
            this.gotos.push(gotos);
            let numbers = (this.reductions.item_count()..).map(ReductionId::from_index);
            this.reductions.push(complete.into_iter().zip(numbers));
            within_memory(this.bytes())?;
        }
        Ok(this)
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
fn productive_by_head(productions: &Productions) -> Lists<VariableId, ProductionId> {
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
