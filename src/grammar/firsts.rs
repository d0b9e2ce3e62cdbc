//! FIRST and FOLLOW: the terminals that a variable can begin with, and be followed by.

use super::{Productions, Symbol, TerminalId, VariableId};
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::graph::{Components, closure};
use crate::base::id::{Id, IdSet, IdVec, Lists};

pub(crate) type TerminalSets<I> = IdVec<I, IdSet<TerminalId>>;

/// As in the textbooks, these are about all that a variable derives, even what can never finish.
pub(crate) struct Firsts {
    pub(crate) nullable: IdSet<VariableId>,
    pub(crate) of: TerminalSets<VariableId>,
    terminal_count: usize,
}

impl Firsts {
    pub(crate) fn new(
        productions: &Productions,
        terminal_count: usize,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let nullable = productions.nullable();
        let mut of = empty_sets(productions, terminal_count, budget)?;
        let mut edges = Vec::new();
        for (production, &head) in productions.heads.iter() {
            for &symbol in &productions.bodies[production] {
                match symbol {
                    Symbol::Terminal(terminal) => _ = of[head].insert(terminal),
                    Symbol::Variable(variable) => edges.push((head, variable)),
                }
                if symbol.variable().is_none_or(|own| !nullable.contains(own)) {
                    break;
                }
            }
        }
        gather(&mut of, &edges, terminal_count.div_ceil(64), budget)?;
        Ok(Self { nullable, of, terminal_count })
    }

    /// Adds what a row of symbols can begin with to `set`, and tells whether the row can be empty.
    pub(crate) fn add(&self, symbols: &[Symbol], set: &mut IdSet<TerminalId>) -> bool {
        symbols.iter().all(|&symbol| match symbol {
            Symbol::Terminal(terminal) => {
                set.insert(terminal);
                false
            }
            Symbol::Variable(variable) => {
                set.insert_all(&self.of[variable]);
                self.nullable.contains(variable)
            }
        })
    }

    /// What can follow each variable in what `root` derives. [`TerminalId::END`] follows the root.
    pub(crate) fn follows(
        &self,
        productions: &Productions,
        root: VariableId,
        budget: &Budget,
    ) -> Result<TerminalSets<VariableId>, Stop> {
        self.follows_from(productions, root, [], budget)
    }

    /// The same, where what the `others` derive counts too.
    pub(crate) fn follows_from(
        &self,
        productions: &Productions,
        root: VariableId,
        others: impl IntoIterator<Item = VariableId>,
        budget: &Budget,
    ) -> Result<TerminalSets<VariableId>, Stop> {
        let (count, words) = (productions.variable_count, self.terminal_count.div_ceil(64));
        let used = Lists::grouped(count, productions.uses());
        let reachable =
            closure(count, others.into_iter().chain([root]), |own| used[own].iter().copied());
        let mut follows = empty_sets(productions, self.terminal_count, budget)?;
        follows[root].insert(TerminalId::END);
        let mut edges = Vec::new();
        for (production, &head) in productions.heads.iter() {
            if !reachable.contains(head) {
                continue;
            }
            let (mut next, mut is_last) = (IdSet::none(self.terminal_count), true);
            for &symbol in productions.bodies[production].iter().rev() {
                budget.spend(words)?;
                if let Symbol::Variable(variable) = symbol {
                    follows[variable].insert_all(&next);
                    edges.extend(is_last.then_some((variable, head)));
                }
                if symbol.variable().is_none_or(|own| !self.nullable.contains(own)) {
                    (next, is_last) = (IdSet::none(self.terminal_count), false);
                }
                self.add(&[symbol], &mut next);
            }
        }
        gather(&mut follows, &edges, words, budget)?;
        Ok(follows)
    }
}

fn empty_sets(
    productions: &Productions,
    terminal_count: usize,
    budget: &Budget,
) -> Result<TerminalSets<VariableId>, Stop> {
    let words = productions.variable_count.saturating_mul(terminal_count.div_ceil(64));
    // There are the sets of what follows, too.
    within_memory(words.saturating_mul(2 * 8))?;
    budget.spend(words)?;
    Ok(IdVec::filled(productions.variable_count, IdSet::none(terminal_count)))
}

/// Adds to each set all those that its `edges` lead to, in any number of steps.
pub(super) fn gather<I: Id + Default>(
    sets: &mut TerminalSets<I>,
    edges: &[(I, I)],
    words: usize,
    budget: &Budget,
) -> Result<(), Stop> {
    let components = Components::new(sets.len(), edges.iter().copied());
    let successors = Lists::grouped(sets.len(), edges.iter().copied());
    for members in components.members.ids().rev().map(|own| &components.members[own]) {
        if successors[members[0]].is_empty() {
            continue;
        }
        let mut all = std::mem::replace(&mut sets[members[0]], IdSet::none(0));
        // In a cycle, each member is a successor of some other.
        for &successor in members.iter().flat_map(|&member| &successors[member]) {
            budget.spend(words)?;
            all.insert_all(&sets[successor]);
        }
        members[1..].iter().for_each(|&member| sets[member].clone_from(&all));
        sets[members[0]] = all;
    }
    Ok(())
}
