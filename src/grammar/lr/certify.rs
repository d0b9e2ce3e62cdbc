//! Checks that an input leads to a conflict, by running LR(1) as it is defined. It builds no table.

use std::collections::BTreeMap;

use super::{Action, Construction, Method, StateId};
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::id::{IdSet, Lists};
use crate::grammar::{
    Firsts, Item, ProductionId, Productions, Shortest, Symbol, TerminalId, VariableId,
};

/// Each item, with what may follow its production.
type Items = BTreeMap<Item, IdSet<TerminalId>>;

pub(crate) struct Checker<'a> {
    productions: &'a Productions,
    root: VariableId,
    terminal_count: usize,
    method: &'a Method,
    /// Those that derive some text.
    by_head: Lists<VariableId, ProductionId>,
    firsts: Firsts,
}

impl<'a> Checker<'a> {
    /// The arguments are those of [`Table::new`](super::Table::new).
    pub(crate) fn new(
        productions: &'a Productions,
        root: VariableId,
        terminal_count: usize,
        method: &'a Method,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let shortest = Shortest::with_unknown(productions);
        let all = productions.heads.iter().map(|(own, &head)| (head, own));
        let useful = all.filter(|&(_, own)| shortest.length_of(&productions.bodies[own]).is_some());
        let variable_count = productions.variable_count;
        let mut trimmed = Productions { variable_count, ..Productions::default() };
        for (head, own) in useful.clone() {
            trimmed.add(head, productions.bodies[own].iter().copied());
        }
        let firsts = Firsts::new(&trimmed, terminal_count, budget)?;
        let by_head = Lists::grouped(variable_count, useful);
        Ok(Self { productions, root, terminal_count, method, by_head, firsts })
    }

    /// Whether a parser from some start has two things to do before it has shifted all of `input`.
    pub(crate) fn meets_conflict(
        &self,
        input: &[TerminalId],
        budget: &Budget,
    ) -> Result<bool, Stop> {
        for &production in &self.by_head[self.root] {
            let start = (Item { production, matched: 0 }, IdSet::none(self.terminal_count));
            if self.run([start].into(), input, budget)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn run(&self, start: Items, mut input: &[TerminalId], budget: &Budget) -> Result<bool, Stop> {
        let (mut stack, mut bytes) = (vec![self.closure(start, budget)?], 0);
        while let [terminal, rest @ ..] = input {
            let symbol = match self.actions(&stack[stack.len() - 1], *terminal)[..] {
                [] => break,
                [Action::Shift(_)] => {
                    input = rest;
                    Symbol::Terminal(*terminal)
                }
                [Action::Reduce(own)] => {
                    stack.truncate(stack.len() - self.productions.bodies[own].len());
                    Symbol::Variable(self.productions.heads[own])
                }
                [_, _, ..] => return Ok(true),
            };
            let waiting = stack[stack.len() - 1].iter();
            let waiting = waiting.filter(|(item, _)| self.rest(**item).first() == Some(&symbol));
            let moved = waiting
                .map(|(&item, after)| (Item { matched: item.matched + 1, ..item }, after.clone()));
            let next = self.closure(moved.collect(), budget)?;
            bytes += next.len() * (64 + self.terminal_count / 8);
            within_memory(bytes)?;
            stack.push(next);
        }
        Ok(false)
    }

    /// What the ranking leaves. A table with merged states may have the terminal for any complete
    /// item, so there only that counts which is left in that case too.
    fn actions(&self, items: &Items, terminal: TerminalId) -> Vec<Action> {
        let waits = |&item: &Item| self.rest(item).first() == Some(&Symbol::Terminal(terminal));
        let shift = items.keys().any(waits).then(StateId::default);
        let survivors = |takes_all: bool| {
            let complete = items.iter().filter(|(item, _)| self.rest(**item).is_empty());
            let due = complete.filter(|(_, after)| takes_all || after.contains(terminal));
            let reductions = due.map(|(item, _)| item.production).collect();
            self.method.ranking.settle(terminal, shift, reductions).survivors
        };
        let mut sure = survivors(false);
        if !matches!(self.method.construction, Construction::Lr1 | Construction::Canonical) {
            let possible = survivors(true);
            sure.retain(|action| possible.contains(action));
        }
        sure
    }

    fn closure(&self, mut items: Items, budget: &Budget) -> Result<Items, Stop> {
        let mut pending = Vec::from_iter(items.keys().copied());
        while let Some(item) = pending.pop() {
            budget.spend(16)?;
            let [Symbol::Variable(variable), rest @ ..] = self.rest(item) else { continue };
            let mut after = IdSet::none(self.terminal_count);
            if self.firsts.add(rest, &mut after) {
                after.insert_all(&items[&item]);
            }
            for &production in &self.by_head[*variable] {
                budget.spend(8 + self.terminal_count / 64)?;
                let predicted = Item { production, matched: 0 };
                let known = items.entry(predicted).or_insert_with(|| IdSet::none(0));
                if !known.includes(&after) {
                    known.insert_all(&after);
                    pending.push(predicted);
                }
            }
        }
        Ok(items)
    }

    fn rest(&self, item: Item) -> &[Symbol] {
        &self.productions.bodies[item.production][item.matched as usize..]
    }
}
