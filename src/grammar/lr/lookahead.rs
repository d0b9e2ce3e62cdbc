//! LALR(1) lookaheads, by the relations of DeRemer and Pennello.

use super::automaton::{Automaton, Construction, GotoId, ReductionId, StateId, find};
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::id::{IdSet, IdVec};
use crate::grammar::firsts::{TerminalSets as Sets, gather};
use crate::grammar::{Item, Productions, Symbol, VariableId};

struct Relations<'a> {
    automaton: &'a Automaton,
    productions: &'a Productions,
    nullable: IdSet<VariableId>,
    /// What follows the second of a pair follows the first.
    includes: Vec<(GotoId, GotoId)>,
    /// A reduction, and a move that can come of it.
    lookbacks: Vec<(ReductionId, GotoId)>,
}

pub(super) fn lookaheads(
    automaton: &Automaton,
    productions: &Productions,
    terminal_count: usize,
    construction: Construction,
    budget: &Budget,
) -> Result<Sets<ReductionId>, Stop> {
    let words = terminal_count.div_ceil(64);
    let reduction_count = automaton.reductions.item_count();
    let set_count = automaton.kernels.len() + automaton.targets.len() + reduction_count;
    let bytes = set_count.saturating_mul(8 * words + 64).saturating_add(automaton.bytes());
    within_memory(bytes)?;
    budget.spend(set_count * words)?;

    let mut relations = Relations::new(automaton, productions);
    for state in automaton.kernels.ids() {
        relations.add_state(state, construction, budget)?;
        let pairs = relations.includes.len() + relations.lookbacks.len();
        within_memory(bytes.saturating_add(pairs.saturating_mul(32)))?;
    }
    let Relations { nullable, includes, lookbacks, .. } = relations;

    // What can be shifted in a state, at once or after variables that match nothing.
    let shifted = |state| automaton.shifts[state].iter().map(|&(terminal, _)| terminal);
    let mut read: Sets<StateId> =
        automaton.kernels.ids().map(|state| IdSet::of(terminal_count, shifted(state))).collect();
    let reads = automaton.kernels.ids().flat_map(|state| {
        let empty = automaton.gotos[state].iter().filter(|&&(own, _)| nullable.contains(own));
        empty.map(move |&(_, goto)| (state, automaton.targets[goto]))
    });
    gather(&mut read, &Vec::from_iter(reads), words, budget)?;

    let mut follow: Sets<GotoId> =
        automaton.targets.values().iter().map(|&target| read[target].clone()).collect();
    gather(&mut follow, &includes, words, budget)?;

    let mut lookaheads = IdVec::filled(reduction_count, IdSet::none(terminal_count));
    for (reduction, goto) in lookbacks {
        budget.spend(words)?;
        lookaheads[reduction].insert_all(&follow[goto]);
    }
    Ok(lookaheads)
}

impl<'a> Relations<'a> {
    fn new(automaton: &'a Automaton, productions: &'a Productions) -> Self {
        let nullable = productions.nullable();
        Self { automaton, productions, nullable, includes: Vec::new(), lookbacks: Vec::new() }
    }

    fn add_state(
        &mut self,
        state: StateId,
        construction: Construction,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let automaton = self.automaton;
        for &(variable, goto) in &automaton.gotos[state] {
            for &production in &automaton.by_head[variable] {
                let last = self.walk(state, Item { production, matched: 0 }, goto, budget)?;
                let reduction = find(&automaton.reductions[last], production);
                self.lookbacks.extend(reduction.map(|reduction| (reduction, goto)));
            }
        }
        for &item in automaton.kernels[state].iter().filter(|_| construction != Construction::Exact)
        {
            let head = self.productions.heads[item.production];
            if let Some(goto) = find(&automaton.gotos[state], head) {
                self.walk(state, item, goto, budget)?;
            }
        }
        Ok(())
    }

    /// Goes to the end of an item, and lets each variable that can end it be followed as `goto` is.
    fn walk(
        &mut self,
        mut state: StateId,
        item: Item,
        goto: GotoId,
        budget: &Budget,
    ) -> Result<StateId, Stop> {
        let rest = &self.productions.bodies[item.production][item.matched as usize..];
        budget.spend(1 + rest.len())?;
        let is_solid = |own: &Symbol| own.variable().is_none_or(|own| !self.nullable.contains(own));
        let last_solid = rest.iter().rposition(is_solid).unwrap_or(0);
        for (index, &symbol) in rest.iter().enumerate() {
            if let Some(variable) = symbol.variable().filter(|_| index >= last_solid) {
                let inner = find(&self.automaton.gotos[state], variable);
                self.includes.extend(inner.map(|inner| (inner, goto)));
            }
            state = self.automaton.after(state, symbol);
        }
        Ok(state)
    }
}
