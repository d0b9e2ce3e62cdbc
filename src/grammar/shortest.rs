//! The shortest sentence of each variable, and the shortest that can stand around it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Item, ProductionId, Productions, Symbol, TerminalId, VariableId};
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::id::{Id, IdVec, ids};
use crate::petri::analysis::linear::Cheapest;

/// Every terminal counts one, the end too. Lengths stop at `u64::MAX`. Exceptions are not looked at.
pub(crate) struct Shortest<'a> {
    productions: &'a Productions,
    barred: Option<TerminalId>,
    /// The length, and the production to begin with.
    best: IdVec<VariableId, Option<(u64, ProductionId)>>,
}

/// For each variable, the shortest way to it from a root.
pub(crate) struct Surroundings<'a> {
    productions: &'a Productions,
    /// The length of all that stands around it, and the item that waits for it. The root has none.
    best: IdVec<VariableId, Option<(u64, Option<Item>)>>,
}

impl<'a> Shortest<'a> {
    /// Of the sentences without [`TerminalId::UNKNOWN`].
    pub(crate) fn new(productions: &'a Productions) -> Self {
        Self::of(productions, Some(TerminalId::UNKNOWN))
    }

    /// With [`TerminalId::UNKNOWN`] as a terminal like any other.
    pub(crate) fn with_unknown(productions: &'a Productions) -> Self {
        Self::of(productions, None)
    }

    /// Of the sentences without [`TerminalId::END`].
    pub(crate) fn without_end(productions: &'a Productions) -> Self {
        Self::of(productions, Some(TerminalId::END))
    }

    fn of(productions: &'a Productions, barred: Option<TerminalId>) -> Self {
        let has = |production, terminal| {
            productions.bodies[production].contains(&Symbol::Terminal(terminal))
        };
        let net = productions.net(|own| barred.is_some_and(|barred| has(own, barred)));
        let variables = Vec::from_iter(ids(productions.variable_count + 1));
        let Cheapest { cost, drain } = Cheapest::by_length(&net, &variables);
        let mut best = IdVec::filled(productions.variable_count, None);
        for transition in drain {
            let production = ProductionId::from_index(transition.index());
            let length =
                cost[net.input(transition)].as_ref().map(|own| own.to_u64().unwrap_or(u64::MAX));
            best[productions.heads[production]] = length.map(|length| (length, production));
        }
        Self { productions, barred, best }
    }

    /// `None` if it derives nothing.
    pub(crate) fn length(&self, symbol: Symbol) -> Option<u64> {
        match symbol {
            Symbol::Terminal(own) => (Some(own) != self.barred).then_some(1),
            Symbol::Variable(own) => self.best[own].map(|(length, _)| length),
        }
    }

    pub(crate) fn length_of(&self, symbols: &[Symbol]) -> Option<u64> {
        symbols.iter().try_fold(0u64, |sum, &own| Some(sum.saturating_add(self.length(own)?)))
    }

    /// The first production of the shortest derivation. Following these never goes in a circle.
    pub(crate) fn production(&self, variable: VariableId) -> Option<ProductionId> {
        self.best[variable].map(|(_, production)| production)
    }

    /// The shortest sentence of a row of symbols. Those that derive nothing are left out.
    pub(crate) fn sentence(
        &self,
        symbols: &[Symbol],
        budget: &Budget,
    ) -> Result<Vec<TerminalId>, Stop> {
        let mut sentence = Vec::new();
        let mut pending = Vec::from_iter(symbols.iter().rev().copied());
        while let Some(symbol) = pending.pop() {
            budget.spend(1)?;
            within_memory(size_of_val(&sentence[..]))?;
            match symbol {
                Symbol::Terminal(terminal) => sentence.push(terminal),
                // The derivation of an empty sentence can be exponentially long.
                Symbol::Variable(variable) => {
                    if let Some((1.., production)) = self.best[variable] {
                        pending.extend(self.productions.bodies[production].iter().rev());
                    }
                }
            }
        }
        Ok(sentence)
    }

    /// Only a variable that is part of some sentence of `root` has any.
    pub(crate) fn surroundings(&self, root: VariableId) -> Surroundings<'a> {
        let productions = self.productions;
        let by_head = productions.by_head();
        let mut best = IdVec::filled(productions.variable_count, None);
        best[root] = self.best[root].map(|_| (0, None));
        let mut queue = BinaryHeap::from([Reverse((0u64, root))]);
        while let Some(Reverse((outer, head))) = queue.pop() {
            if best[head].is_none_or(|(least, _)| least < outer) {
                continue;
            }
            for &production in &by_head[head] {
                let body = &productions.bodies[production];
                let Some(whole) = self.length_of(body) else { continue };
                for (matched, &symbol) in (0..).zip(body) {
                    let Symbol::Variable(variable) = symbol else { continue };
                    let length = outer.saturating_add(whole - self.length(symbol).unwrap_or(0));
                    if best[variable].is_none_or(|(least, _)| length < least) {
                        best[variable] = Some((length, Some(Item { production, matched })));
                        queue.push(Reverse((length, variable)));
                    }
                }
            }
        }
        Surroundings { productions, best }
    }
}

impl Surroundings<'_> {
    /// Of all that stands before and after it.
    pub(crate) fn length(&self, variable: VariableId) -> Option<u64> {
        self.best[variable].map(|(length, _)| length)
    }

    /// The items on the way, from the one that waits for `variable` out to that of the root.
    pub(crate) fn items(&self, variable: VariableId) -> impl Iterator<Item = Item> {
        let waiting = |variable| self.best[variable].and_then(|(_, item)| item);
        std::iter::successors(waiting(variable), move |item| {
            waiting(self.productions.heads[item.production])
        })
    }
}
