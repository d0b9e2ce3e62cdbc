//! The terminals on which each state reduces, by the relations of DeRemer and Pennello.

use rustc_hash::FxHashMap;

use super::Construction;
use super::automaton::{Automaton, GotoId, ReductionId, StateId, find};
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::id::{Id, IdSet, IdVec, Lists, id_type};
use crate::grammar::firsts::{TerminalSets, gather};
use crate::grammar::{Item, ProductionId, Productions, Symbol, VariableId};

id_type!(
    /// A set of what can follow a variable. The first are those of the gotos. Each of the others
    /// joins the gotos over one variable whose productions all go through the same states, so that
    /// those are walked once.
    FollowId
);

struct Relations<'a> {
    automaton: &'a Automaton,
    productions: &'a Productions,
    nullable: IdSet<VariableId>,
    /// The first symbols of the productions of each variable, as indices of `targets`.
    openings: Lists<VariableId, usize>,
    /// For each variable, the productions that are empty, or that their first variable can be all of.
    short: Lists<VariableId, ProductionId>,
    /// For each variable, by the states that its openings lead to.
    joined: IdVec<VariableId, FxHashMap<Box<[StateId]>, FollowId>>,
    follow_count: usize,
    /// The moves of the current state, over each variable and then over each terminal. The rest is
    /// left from earlier states.
    targets: Vec<StateId>,
    gotos: IdVec<VariableId, GotoId>,
    /// What is in the second of a pair is in the first.
    includes: Vec<(FollowId, FollowId)>,
    /// A reduction, and what can follow it.
    lookbacks: Vec<(ReductionId, FollowId)>,
}

pub(super) fn lookaheads(
    automaton: &Automaton,
    productions: &Productions,
    terminal_count: usize,
    construction: Construction,
    budget: &Budget,
) -> Result<TerminalSets<ReductionId>, Stop> {
    let words = terminal_count.div_ceil(64);
    let reduction_count = automaton.reductions.item_count();
    let set_count = automaton.kernels.len() + 2 * automaton.targets.len() + reduction_count;
    let bytes = set_count.saturating_mul(8 * words + 128).saturating_add(2 * automaton.bytes());
    within_memory(bytes)?;
    budget.spend(set_count.saturating_mul(words + 8))?;

    let mut relations = Relations::new(automaton, productions, terminal_count);
    for state in automaton.kernels.ids().filter(|&state| !automaton.gotos[state].is_empty()) {
        relations.add_state(state, budget)?;
        if construction == Construction::Generous {
            relations.add_kernel(state, budget)?;
        }
        let pairs = relations.includes.len() + relations.lookbacks.len();
        within_memory(bytes.saturating_add(pairs.saturating_mul(32)))?;
    }
    let Relations { nullable, includes, lookbacks, follow_count, .. } = relations;

    let read = read_sets(automaton, &nullable, terminal_count, budget)?;
    let of_gotos = automaton.targets.values().iter().map(|&target| read[target].clone());
    let all = of_gotos.chain(std::iter::repeat(IdSet::none(terminal_count))).take(follow_count);
    let mut follow = TerminalSets::from_iter(all);
    gather(&mut follow, &includes, words, budget)?;

    let mut lookaheads = IdVec::filled(reduction_count, IdSet::none(terminal_count));
    budget.spend(lookbacks.len().saturating_mul(words))?;
    for (reduction, own) in lookbacks {
        lookaheads[reduction].insert_all(&follow[own]);
    }
    if matches!(construction, Construction::Lr0 | Construction::Slr) {
        coarsen(&mut lookaheads, automaton, productions, terminal_count, construction);
    }
    Ok(lookaheads)
}

/// What can be shifted after each goto, at once or after variables that match nothing.
fn read_sets(
    automaton: &Automaton,
    nullable: &IdSet<VariableId>,
    terminal_count: usize,
    budget: &Budget,
) -> Result<TerminalSets<StateId>, Stop> {
    let mut read = IdVec::filled(automaton.kernels.len(), IdSet::none(0));
    let mut reads = Vec::new();
    for state in IdSet::of(read.len(), automaton.targets.values().iter().copied()).iter() {
        let shifted = automaton.shifts[state].iter().map(|&(terminal, _)| terminal);
        read[state] = IdSet::of(terminal_count, shifted);
        let empty = automaton.gotos[state].iter().filter(|&&(own, _)| nullable.contains(own));
        reads.extend(empty.map(|&(_, goto)| (state, automaton.targets[goto])));
    }
    gather(&mut read, &reads, terminal_count.div_ceil(64), budget)?;
    Ok(read)
}

/// Gives each reduction the lookaheads of all with its head, which are the FOLLOW set of that, or
/// for LR(0) every terminal in use.
fn coarsen(
    lookaheads: &mut TerminalSets<ReductionId>,
    automaton: &Automaton,
    productions: &Productions,
    terminal_count: usize,
    construction: Construction,
) {
    let states = automaton.kernels.ids();
    let reductions = states.clone().flat_map(|state| &automaton.reductions[state]);
    let mut follows = IdVec::filled(productions.variable_count, IdSet::none(0));
    for &(production, reduction) in reductions.clone() {
        follows[productions.heads[production]].insert_all(&lookaheads[reduction]);
    }
    let shifts = states.flat_map(|state| &automaton.shifts[state]);
    let in_use = IdSet::of(terminal_count, shifts.map(|&(terminal, _)| terminal));
    for &(production, reduction) in reductions {
        let follow = &follows[productions.heads[production]];
        // Nothing follows the root, which is accepted and not reduced.
        let takes_all = construction == Construction::Lr0 && !follow.is_empty();
        lookaheads[reduction].insert_all(if takes_all { &in_use } else { follow });
    }
}

fn follow_of(goto: GotoId) -> FollowId {
    FollowId::from_index(goto.index())
}

impl<'a> Relations<'a> {
    fn new(automaton: &'a Automaton, productions: &'a Productions, terminal_count: usize) -> Self {
        let nullable = productions.nullable();
        let can_vanish = |own: &Symbol| own.variable().is_some_and(|own| nullable.contains(own));
        let is_short = |&own: &ProductionId| match &productions.bodies[own] {
            [] => true,
            [first, rest @ ..] => first.variable().is_some() && rest.iter().all(can_vanish),
        };
        let (mut openings, mut short) = (Lists::default(), Lists::default());
        for own in automaton.by_head.ids().map(|variable| &automaton.by_head[variable]) {
            let firsts = own.iter().filter_map(|&own| productions.bodies[own].first());
            openings.push(firsts.map(|&symbol| match symbol {
                Symbol::Variable(own) => own.index(),
                Symbol::Terminal(own) => productions.variable_count + own.index(),
            }));
            short.push(own.iter().copied().filter(is_short));
        }
        Self {
            automaton,
            productions,
            nullable,
            openings,
            short,
            joined: IdVec::filled(productions.variable_count, FxHashMap::default()),
            follow_count: automaton.targets.len(),
            targets: vec![StateId::default(); productions.variable_count + terminal_count],
            gotos: IdVec::filled(productions.variable_count, GotoId::default()),
            includes: Vec::new(),
            lookbacks: Vec::new(),
        }
    }

    fn add_state(&mut self, state: StateId, budget: &Budget) -> Result<(), Stop> {
        let (automaton, productions) = (self.automaton, self.productions);
        let over_terminals = &mut self.targets[productions.variable_count..];
        for &(terminal, target) in &automaton.shifts[state] {
            over_terminals[terminal.index()] = target;
        }
        for &(variable, goto) in &automaton.gotos[state] {
            (self.gotos[variable], self.targets[variable.index()]) =
                (goto, automaton.targets[goto]);
        }
        let mut targets = Vec::new();
        for &(variable, goto) in &automaton.gotos[state] {
            budget.spend(1 + automaton.by_head[variable].len())?;
            for &production in &self.short[variable] {
                if let Some(&Symbol::Variable(first)) = productions.bodies[production].first() {
                    self.includes.push((follow_of(self.gotos[first]), follow_of(goto)));
                } else {
                    let reduction = find(&automaton.reductions[state], production);
                    self.lookbacks.extend(reduction.map(|own| (own, follow_of(goto))));
                }
            }
            targets.clear();
            let moves = &self.targets[..];
            targets.extend(self.openings[variable].iter().map(|&symbol| moves[symbol]));
            let joined = match self.joined[variable].get(&targets[..]) {
                Some(&known) => known,
                None => self.join(variable, &targets, budget)?,
            };
            self.includes.push((joined, follow_of(goto)));
        }
        Ok(())
    }

    /// Walks the productions of a variable from the states that their first symbols lead to.
    fn join(
        &mut self,
        variable: VariableId,
        targets: &[StateId],
        budget: &Budget,
    ) -> Result<FollowId, Stop> {
        let (automaton, productions) = (self.automaton, self.productions);
        let joined = FollowId::from_index(self.follow_count);
        self.follow_count += 1;
        self.joined[variable].insert(targets.into(), joined);
        let own = automaton.by_head[variable].iter();
        for (&production, &target) in
            own.filter(|&&own| !productions.bodies[own].is_empty()).zip(targets)
        {
            let last = self.walk(target, Item { production, matched: 1 }, joined, budget)?;
            let reduction = find(&automaton.reductions[last], production);
            self.lookbacks.extend(reduction.map(|reduction| (reduction, joined)));
        }
        Ok(joined)
    }

    /// What [`Construction::Generous`] adds.
    fn add_kernel(&mut self, state: StateId, budget: &Budget) -> Result<(), Stop> {
        let automaton = self.automaton;
        for &item in &automaton.kernels[state] {
            let head = self.productions.heads[item.production];
            if let Some(goto) = find(&automaton.gotos[state], head) {
                self.walk(state, item, follow_of(goto), budget)?;
            }
        }
        Ok(())
    }

    /// Goes to the end of an item, and lets `follow` follow each variable that can end it.
    fn walk(
        &mut self,
        mut state: StateId,
        item: Item,
        follow: FollowId,
        budget: &Budget,
    ) -> Result<StateId, Stop> {
        let rest = &self.productions.bodies[item.production][item.matched as usize..];
        budget.spend(2 + 2 * rest.len())?;
        let is_solid = |own: &Symbol| own.variable().is_none_or(|own| !self.nullable.contains(own));
        let last_solid = rest.iter().rposition(is_solid).unwrap_or(0);
        for (index, &symbol) in rest.iter().enumerate() {
            if let Some(variable) = symbol.variable().filter(|_| index >= last_solid) {
                let inner = find(&self.automaton.gotos[state], variable);
                self.includes.extend(inner.map(|inner| (follow_of(inner), follow)));
            }
            state = self.automaton.after(state, symbol);
        }
        Ok(state)
    }
}
