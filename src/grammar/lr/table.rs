//! What the parser does in each state for each terminal.

use super::automaton::{Automaton, ReductionId, find, productive_by_head};
use super::lookahead::lookaheads;
use super::{Action, Actions, Conflict, Construction, Method, StateId, split};
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::id::{IdSet, Lists};
use crate::grammar::{
    Firsts, Item, ProductionId, Productions, Step, Symbol, TerminalId, TerminalSets, VariableId,
};

pub(crate) struct Table {
    pub(crate) productions: Productions,
    pub(crate) root: VariableId,
    pub(crate) method: Method,
    /// In the order of their terminals. Those that the ranking settles are here too.
    pub(crate) conflicts: Lists<StateId, Conflict>,
    pub(crate) terminal_count: usize,
    pub(super) automaton: Automaton,
    lookaheads: TerminalSets<ReductionId>,
    /// The states whose conflicts count.
    live: IdSet<StateId>,
}

/// A step of a derivation that the parser would not take.
pub(crate) struct Departure<'a> {
    pub(crate) conflict: &'a Conflict,
    pub(crate) wanted: Action,
}

impl Table {
    /// No production has `root` in its body, and each of its own is a variable and
    /// [`TerminalId::END`].
    pub(crate) fn new(
        productions: Productions,
        root: VariableId,
        terminal_count: usize,
        method: Method,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let construction = method.construction;
        let by_head = match construction {
            Construction::Generous => productions.by_head(),
            _ => productive_by_head(&productions),
        };
        let automaton = Automaton::new(&productions, by_head, root, terminal_count, budget)?;
        let merged = Self::over(automaton, productions, root, terminal_count, method, budget)?;
        let (automaton, cores) = match construction {
            Construction::Canonical => split::by_all(&merged, budget)?,
            Construction::Lr1 | Construction::Ielr if merged.conflicts.item_count() == 0 => {
                return Ok(merged);
            }
            Construction::Lr1 => split::by_conflicts(&merged, |_| true, budget)?,
            // A shift that wins against all does so against any few.
            Construction::Ielr => split::by_conflicts(&merged, |own| !own.keeps_shift(), budget)?,
            _ => return Ok(merged),
        };
        let (productions, method) = (merged.productions.clone(), merged.method.clone());
        let split = Self::over(automaton, productions, root, terminal_count, method, budget)?;
        let acts_alike = |(state, &core): (StateId, &StateId)| {
            merged.conflicts[core].iter().all(|conflict| {
                let own = split.choice(state, conflict.terminal);
                own.is_none() || own == merged.choice(core, conflict.terminal)
            })
        };
        let is_needless = construction == Construction::Ielr && cores.iter().all(acts_alike);
        Ok(if is_needless { merged } else { split })
    }

    fn over(
        automaton: Automaton,
        productions: Productions,
        root: VariableId,
        terminal_count: usize,
        method: Method,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let lookaheads =
            lookaheads(&automaton, &productions, terminal_count, method.construction, budget)?;
        let (conflicts, live) = (Lists::default(), IdSet::none(0));
        let mut this = Self {
            productions,
            root,
            method,
            conflicts,
            terminal_count,
            automaton,
            lookaheads,
            live,
        };
        let mut bytes = this.automaton.bytes();
        for state in this.automaton.kernels.ids() {
            let mut conflicts = Vec::new();
            for terminal in this.contested(state).iter() {
                budget.spend(16 + this.automaton.reductions[state].len())?;
                let reductions = Vec::from_iter(this.reductions(state, terminal));
                bytes += 3 * size_of::<Conflict>() + 4 * size_of_val(&reductions[..]);
                within_memory(bytes)?;
                let shift = this.shift(state, terminal);
                conflicts.push(this.method.ranking.settle(terminal, shift, reductions));
            }
            this.conflicts.push(conflicts);
        }
        this.live = this.live_states();
        Ok(this)
    }

    /// The terminals for which a state has several actions.
    fn contested(&self, state: StateId) -> IdSet<TerminalId> {
        let (shifts, reductions) =
            (&self.automaton.shifts[state], &self.automaton.reductions[state]);
        if reductions.is_empty() || reductions.len() + shifts.len() == 1 {
            return IdSet::none(0);
        }
        let mut seen = IdSet::of(self.terminal_count, shifts.iter().map(|&(own, _)| own));
        let mut contested = IdSet::none(self.terminal_count);
        for &(_, reduction) in reductions {
            let mut again = self.lookaheads[reduction].clone();
            again.keep_only(&seen);
            contested.insert_all(&again);
            seen.insert_all(&self.lookaheads[reduction]);
        }
        contested
    }

    /// Settles the conflicts in place of the ranking, for productions of which none is empty.
    /// `settle` is told the items that have begun and ask for the shift, and takes out the losers.
    pub(crate) fn arbitrate(
        &mut self,
        settle: impl Fn(TerminalId, &[Item], &mut Actions),
        budget: &Budget,
    ) -> Result<(), Stop> {
        let firsts = self.firsts(budget)?;
        let mut settled = Lists::default();
        for state in self.conflicts.ids() {
            let kernel = self.kernel(state);
            budget.spend(self.conflicts[state].len() * (16 + 4 * kernel.len()))?;
            settled.push(self.conflicts[state].iter().map(
                |&Conflict { terminal, ref rivals, .. }| {
                    let reductions = rivals.iter().filter_map(|own| own.reduction()).collect();
                    let mut left = Actions { shifts: rivals[0].reduction().is_none(), reductions };
                    settle(terminal, &self.under_way(state, terminal, &firsts), &mut left);
                    let mut survivors = rivals.clone();
                    survivors.retain(|own| {
                        own.reduction().map_or(left.shifts, |own| left.reductions.contains(&own))
                    });
                    Conflict { terminal, rivals: rivals.clone(), survivors, is_error: false }
                },
            ));
        }
        self.conflicts = settled;
        self.live = self.live_states();
        Ok(())
    }

    fn live_states(&self) -> IdSet<StateId> {
        let count = self.automaton.kernels.len();
        if self.method.keeps_unreachable_states {
            return IdSet::all(count);
        }
        // Most moves lead to a state that is known, so that is asked before whether they are cut.
        let mut pending = self.entries().to_vec();
        let mut live = IdSet::of(count, pending.iter().copied());
        while let Some(from) = pending.pop() {
            self.automaton.successors(from).for_each(|to| {
                if !live.contains(to) && !self.is_cut(from, to) {
                    live.insert(to);
                    pending.push(to);
                }
            });
        }
        live
    }

    /// Whether a move is a shift that the ranking has taken away.
    pub(super) fn is_cut(&self, from: StateId, to: StateId) -> bool {
        let Some(Symbol::Terminal(terminal)) = self.symbol_before(to) else { return false };
        self.conflict(from, terminal).is_some_and(|conflict| !conflict.keeps_shift())
    }

    /// The symbol of every move to a state.
    pub(super) fn symbol_before(&self, state: StateId) -> Option<Symbol> {
        let Item { production, matched } = self.automaton.kernels[state][0];
        Some(self.productions.bodies[production][matched.checked_sub(1)? as usize])
    }

    /// What a parser that does not split does, if it has an action at all. A shift is told without
    /// its target.
    fn choice(&self, state: StateId, terminal: TerminalId) -> Option<Option<Action>> {
        let action = match self.conflict(state, terminal) {
            Some(conflict) => self.method.followed(conflict).first().copied(),
            None => Some(self.sole_action(state, terminal)?),
        };
        let shift = Action::Shift(StateId::default());
        Some(action.map(|action| action.reduction().map_or(shift, Action::Reduce)))
    }

    /// The conflicts that the ranking leaves, in the states that it leaves.
    pub(crate) fn unsettled(&self) -> impl Iterator<Item = (StateId, &Conflict)> {
        let of_state = |state| self.conflicts[state].iter().map(move |own| (state, own));
        self.live.iter().flat_map(of_state).filter(|(_, conflict)| !conflict.is_settled())
    }

    /// The productions that some state reduces, before any conflict is settled.
    pub(crate) fn reducible(&self) -> IdSet<ProductionId> {
        let all = self.conflicts.ids().flat_map(|state| &self.automaton.reductions[state]);
        let due = all.filter(|&&(_, reduction)| !self.lookaheads[reduction].is_empty());
        IdSet::of(self.productions.heads.len(), due.map(|&(production, _)| production))
    }

    /// Those of the [`Self::reducible`] productions that the parser never comes to reduce.
    pub(crate) fn never_reduced(&self) -> IdSet<ProductionId> {
        let mut left = self.reducible();
        for state in self.live.iter() {
            for &(production, reduction) in &self.automaton.reductions[state] {
                let wins = |terminal| {
                    self.conflict(state, terminal).is_none_or(|conflict| {
                        self.method.followed(conflict).contains(&Action::Reduce(production))
                    })
                };
                if self.lookaheads[reduction].iter().any(wins) {
                    left.remove(production);
                }
            }
        }
        left
    }

    /// Of the productions that count.
    pub(crate) fn firsts(&self, budget: &Budget) -> Result<Firsts, Stop> {
        let by_head = &self.automaton.by_head;
        let mut counted = Productions { variable_count: by_head.len(), ..Productions::default() };
        for head in by_head.ids() {
            for &production in &by_head[head] {
                counted.add(head, self.productions.bodies[production].iter().copied());
            }
        }
        Firsts::new(&counted, self.terminal_count, budget)
    }

    pub(crate) fn completed(&self, production: ProductionId) -> Item {
        Item { production, matched: self.productions.bodies[production].len() as u32 }
    }

    pub(crate) fn kernel(&self, state: StateId) -> &[Item] {
        &self.automaton.kernels[state]
    }

    /// The items of a state that have begun, and ask for the shift of a terminal.
    pub(crate) fn under_way(
        &self,
        state: StateId,
        terminal: TerminalId,
        firsts: &Firsts,
    ) -> Vec<Item> {
        let asks = |item: &Item| match self.productions.bodies[item.production]
            .get(item.matched as usize)
        {
            Some(&Symbol::Variable(next)) => firsts.of[next].contains(terminal),
            next => next == Some(&Symbol::Terminal(terminal)),
        };
        self.kernel(state).iter().copied().filter(|own| own.matched > 0 && asks(own)).collect()
    }

    /// In the order of their symbols, and before any conflict is settled.
    pub(crate) fn moves(&self, state: StateId) -> impl Iterator<Item = (Symbol, StateId)> {
        let Automaton { shifts, gotos, targets, .. } = &self.automaton;
        let shifts = shifts[state].iter().map(|&(own, target)| (Symbol::Terminal(own), target));
        shifts.chain(gotos[state].iter().map(|&(own, goto)| (Symbol::Variable(own), targets[goto])))
    }

    /// The reductions of a state, each with its terminals before any conflict is settled.
    pub(crate) fn lookaheads(
        &self,
        state: StateId,
    ) -> impl Iterator<Item = (ProductionId, &IdSet<TerminalId>)> {
        let reductions = self.automaton.reductions[state].iter();
        reductions.map(|&(production, own)| (production, &self.lookaheads[own]))
    }

    /// Where the parser starts, for each production of the root.
    pub(crate) fn entries(&self) -> &[StateId] {
        &self.automaton.entries
    }

    /// The terminal of each action of a state, before any conflict is settled.
    pub(crate) fn terminals(&self, state: StateId) -> impl Iterator<Item = TerminalId> {
        let shifted = self.automaton.shifts[state].iter().map(|&(terminal, _)| terminal);
        let reductions = self.automaton.reductions[state].iter();
        shifted.chain(reductions.flat_map(|&(_, own)| self.lookaheads[own].iter()))
    }

    /// The items that ask for the shift to `target`, as they stand before it.
    pub(crate) fn shifted_items(&self, target: StateId) -> impl Iterator<Item = Item> {
        let kernel = self.automaton.kernels[target].iter();
        kernel.map(|&item| Item { matched: item.matched - 1, ..item })
    }

    #[inline]
    pub(crate) fn conflict(&self, state: StateId, terminal: TerminalId) -> Option<&Conflict> {
        let conflicts = &self.conflicts[state];
        conflicts.binary_search_by_key(&terminal, |own| own.terminal).ok().map(|at| &conflicts[at])
    }

    /// The action where there is no conflict.
    #[inline]
    pub(super) fn sole_action(&self, state: StateId, terminal: TerminalId) -> Option<Action> {
        let reduction = || self.reductions(state, terminal).next().map(Action::Reduce);
        self.shift(state, terminal).map(Action::Shift).or_else(reduction)
    }

    #[inline]
    pub(super) fn shift(&self, state: StateId, terminal: TerminalId) -> Option<StateId> {
        find(&self.automaton.shifts[state], terminal)
    }

    #[inline]
    pub(super) fn reductions(
        &self,
        state: StateId,
        terminal: TerminalId,
    ) -> impl Iterator<Item = ProductionId> {
        let all = self.automaton.reductions[state].iter();
        all.filter(move |own| self.lookaheads[own.1].contains(terminal)).map(|own| own.0)
    }

    /// The production of the root that is complete in a state.
    pub(super) fn accepted(&self, state: StateId) -> Option<ProductionId> {
        let mut complete = self.automaton.reductions[state].iter().map(|own| own.0);
        complete.find(|&production| self.productions.heads[production] == self.root)
    }

    /// The last step of a derivation of `input`, with no more than `read` terminals behind it, that
    /// the parser would not take. An earlier one may only lead to another tree of the same text.
    pub(crate) fn last_departure(
        &self,
        entry: StateId,
        derivation: &[Step],
        input: &[TerminalId],
        read: usize,
    ) -> Option<Departure<'_>> {
        let whole = self.automaton.kernels[entry][0].production;
        if derivation.last() != Some(&Step::Reduce(whole)) {
            return None;
        }
        let (mut stack, mut position, mut last) = (vec![entry], 0, None);
        for &step in derivation {
            let state = stack[stack.len() - 1];
            if position > read || self.accepted(state).is_some() {
                break;
            }
            let terminal = input.get(position).copied().unwrap_or(TerminalId::END);
            let (wanted, symbol) = match step {
                Step::Shift(_) => {
                    position += usize::from(position < input.len());
                    (Action::Shift(self.shift(state, terminal)?), Symbol::Terminal(terminal))
                }
                Step::Reduce(own) => {
                    stack.truncate(stack.len() - self.productions.bodies[own].len());
                    (Action::Reduce(own), Symbol::Variable(self.productions.heads[own]))
                }
            };
            stack.push(self.automaton.after(stack[stack.len() - 1], symbol));
            let conflict = self
                .conflict(state, terminal)
                .filter(|own| !self.method.followed(own).contains(&wanted));
            last = conflict.map(|conflict| Departure { conflict, wanted }).or(last);
        }
        last
    }
}
