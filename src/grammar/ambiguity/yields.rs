//! Short sentences of symbols, also where the first terminal is prescribed.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::witness::Witness;
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::id::{IdVec, Lists, ids};
use crate::grammar::{
    Item, ProductionId, Productions, Shortest, Step, Symbol, TerminalId, VariableId,
};

/// The length of each variable's shortest sentence, and the item at which its first terminal is.
type Starting = FxHashMap<VariableId, (u64, Item)>;

pub(super) struct Yields<'a> {
    productions: &'a Productions,
    shortest: IdVec<VariableId, Option<(u64, ProductionId)>>,
    /// The length of all that must stand around a variable, and the item that waits for it there.
    outside: IdVec<VariableId, Option<(u64, Option<Item>)>>,
    /// The items at which a symbol can be the first of a production, with the length of the rest.
    corners: FxHashMap<Symbol, Vec<(Item, u64)>>,
    starting: IdVec<TerminalId, OnceCell<Starting>>,
}

impl<'a> Yields<'a> {
    /// No sentence uses a `barred` production, nor the `last_resort` unless it must.
    pub(super) fn new(
        productions: &'a Productions,
        root: VariableId,
        terminal_count: usize,
        barred: &FxHashSet<ProductionId>,
        last_resort: Option<ProductionId>,
    ) -> Self {
        let without = |also: Option<ProductionId>| {
            let mut bodies = Lists::default();
            for own in productions.bodies.ids() {
                let is_barred = barred.contains(&own) || also == Some(own);
                let bar = is_barred.then_some(Symbol::Terminal(TerminalId::UNKNOWN));
                bodies.push(productions.bodies[own].iter().copied().chain(bar));
            }
            let (variable_count, heads) = (productions.variable_count, productions.heads.clone());
            Productions { variable_count, heads, bodies, ..Productions::default() }
        };
        let (allowed, preferred) = (without(None), last_resort.map(|own| without(Some(own))));
        let (allowed, preferred) = (Shortest::new(&allowed), preferred.as_ref().map(Shortest::new));
        let surroundings = allowed.surroundings(root);
        let variables = ids::<VariableId>(productions.variable_count);
        let shortest = |variable| {
            let mut sources = preferred.iter().chain([&allowed]);
            sources.find_map(|own| {
                own.length(Symbol::Variable(variable)).zip(own.production(variable))
            })
        };
        let outside = |own| Some((surroundings.length(own)?, surroundings.items(own).next()));
        let mut this = Self {
            productions,
            shortest: variables.clone().map(shortest).collect(),
            outside: variables.map(outside).collect(),
            corners: FxHashMap::default(),
            starting: IdVec::filled(terminal_count, OnceCell::new()),
        };
        for production in productions.bodies.ids().filter(|own| !barred.contains(own)) {
            this.add_corners(production);
        }
        this
    }

    fn add_corners(&mut self, production: ProductionId) {
        let body = &self.productions.bodies[production];
        let Some(whole) = self.length_of(body) else { return };
        for (matched, &symbol) in (0..).zip(body) {
            let length = self.length(symbol).unwrap_or(0);
            let corner = (Item { production, matched }, whole - length);
            self.corners.entry(symbol).or_default().push(corner);
            if length > 0 {
                break;
            }
        }
    }

    pub(super) fn length(&self, symbol: Symbol) -> Option<u64> {
        match symbol {
            Symbol::Terminal(own) => (own != TerminalId::UNKNOWN).then_some(1),
            Symbol::Variable(own) => self.shortest[own].map(|(length, _)| length),
        }
    }

    pub(super) fn length_of(&self, symbols: &[Symbol]) -> Option<u64> {
        symbols.iter().try_fold(0u64, |sum, &own| Some(sum.saturating_add(self.length(own)?)))
    }

    /// The least length of all that stands around a variable in a sentence.
    pub(super) fn around(&self, variable: VariableId) -> Option<u64> {
        self.outside[variable].map(|(length, _)| length)
    }

    /// The item that waits for a variable where the least stands around it.
    pub(super) fn caller(&self, variable: VariableId) -> Option<Item> {
        self.outside[variable].and_then(|(_, item)| item)
    }

    /// That of the shortest sentence of a variable that begins with `first`.
    pub(super) fn length_from(
        &self,
        variable: VariableId,
        first: TerminalId,
        budget: &Budget,
    ) -> Result<Option<u64>, Stop> {
        Ok(self.starting_with(first, budget)?.get(&variable).map(|&(length, _)| length))
    }

    fn starting_with(&self, first: TerminalId, budget: &Budget) -> Result<&Starting, Stop> {
        if let Some(known) = self.starting[first].get() {
            return Ok(known);
        }
        let above = |symbol, length: u64| {
            let corners = self.corners.get(&symbol).into_iter().flatten();
            corners.map(move |&(item, rest)| Reverse((length.saturating_add(rest), item)))
        };
        let mut found = Starting::default();
        let mut queue = BinaryHeap::from_iter(above(Symbol::Terminal(first), 1));
        while let Some(Reverse((length, item))) = queue.pop() {
            budget.spend(2)?;
            let head = self.productions.heads[item.production];
            if let Entry::Vacant(free) = found.entry(head) {
                free.insert((length, item));
                queue.extend(above(Symbol::Variable(head), length));
            }
        }
        Ok(self.starting[first].get_or_init(|| found))
    }

    /// Adds to a witness, and alike to both of its derivations, the shortest sentence of a symbol
    /// or the shortest that begins with `first`. There must be one.
    pub(super) fn derive(
        &self,
        symbol: Symbol,
        first: Option<TerminalId>,
        witness: &mut Witness,
        budget: &Budget,
    ) -> Result<(), Stop> {
        enum Task {
            Derive(Symbol, Option<TerminalId>),
            Reduce(ProductionId),
        }
        let mut pending = vec![Task::Derive(symbol, first)];
        while let Some(task) = pending.pop() {
            budget.spend(2)?;
            within_memory(64 * witness.derivations[0].len())?;
            let step = match task {
                Task::Reduce(production) => Step::Reduce(production),
                Task::Derive(Symbol::Terminal(terminal), _) => {
                    witness.sentence.push(terminal);
                    Step::Shift(witness.sentence.len() as u32 - 1)
                }
                Task::Derive(Symbol::Variable(variable), first) => {
                    let Item { production, matched } = match first {
                        Some(first) => self.starting_with(first, budget)?[&variable].1,
                        None => {
                            let shortest = self.shortest[variable];
                            Item { production: shortest.expect("it has a sentence").1, matched: 0 }
                        }
                    };
                    pending.push(Task::Reduce(production));
                    for (index, &own) in
                        self.productions.bodies[production].iter().enumerate().rev()
                    {
                        pending
                            .push(Task::Derive(own, first.filter(|_| index == matched as usize)));
                    }
                    continue;
                }
            };
            witness.derivations.iter_mut().for_each(|steps| steps.push(step));
        }
        Ok(())
    }
}
