//! Two grammars as one set of productions, with the conditions that productions cannot state.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::budget::{Budget, Stop};
use crate::base::graph::closure;
use crate::base::id::{IdSet, Lists};
use crate::grammar::{Firsts, Item, Productions, Symbol, TerminalId, TerminalSets, VariableId};

/// A variable with a guard matches what its productions do, unless this other variable forbids it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Guard {
    /// It must not match the same text.
    Except(VariableId),
    /// It must not match any start of the text that follows. The guarded variable derives only ε.
    NotBefore(VariableId),
}

impl Guard {
    pub(super) fn operand(self) -> VariableId {
        let (Self::Except(operand) | Self::NotBefore(operand)) = self;
        operand
    }

    pub(super) fn is_like(self, other: Self) -> bool {
        std::mem::discriminant(&self) == std::mem::discriminant(&other)
    }
}

/// No guard depends on itself at one place in a text. [`TerminalId::UNKNOWN`] is in no body.
#[derive(Clone, Debug, Default)]
pub(crate) struct Joint {
    pub(crate) productions: Productions,
    pub(crate) terminal_count: usize,
    /// Of the left and of the right. Neither is in any body.
    pub(crate) roots: [VariableId; 2],
    /// The variable of the same name on the other side. One that both sides share is its own.
    pub(crate) namesakes: FxHashMap<VariableId, VariableId>,
    pub(crate) guards: BTreeMap<VariableId, Guard>,
    /// The terminals that are no letter, but something that is asked or done at a place in the text.
    pub(crate) conditions: FxHashSet<TerminalId>,
    /// The letters that are no character. Prose is one, and may match what another letter does.
    pub(crate) tokens: FxHashSet<TerminalId>,
    /// The condition that the text starts here.
    pub(crate) start: Option<TerminalId>,
}

impl Joint {
    /// Takes away the conditions and guards that never fail, so that more grammars look alike.
    /// Each production keeps its number.
    pub(crate) fn simplify(&mut self, budget: &Budget) -> Result<(), Stop> {
        self.subtract_letters(budget)?;
        let firsts = Firsts::new(&self.productions, self.terminal_count, budget)?;
        // What a lookahead matches can be followed by anything, but only if the lookahead stays.
        let mut idle = self.guards.clone();
        idle.retain(|_, guard| matches!(guard, Guard::NotBefore(_)));
        let follows = loop {
            let kept = self.guards.iter().filter(|(own, _)| !idle.contains_key(own));
            let follows = self.follows(&firsts, kept.map(|(_, guard)| guard.operand()), budget)?;
            let before = idle.len();
            idle.retain(|&own, guard| self.never_meets(&firsts, guard.operand(), &follows[own]));
            if idle.len() == before {
                break follows;
            }
        };
        self.guards.retain(|own, _| !idle.contains_key(own));

        let late = self.after_some_text();
        let Productions { heads, bodies, .. } = &self.productions;
        let is_idle = |Item { production, matched }: Item, terminal: TerminalId| {
            if terminal != TerminalId::END {
                return Some(terminal) == self.start
                    && matched == 0
                    && !late.contains(heads[production]);
            }
            let mut next = IdSet::none(self.terminal_count);
            if firsts.add(&bodies[production][matched as usize + 1..], &mut next) {
                next.insert_all(&follows[heads[production]]);
            }
            next.iter().all(|own| own == TerminalId::END)
        };
        let mut kept = Lists::default();
        for production in bodies.ids() {
            let is_needed = |&(matched, symbol): &(u32, Symbol)| match symbol {
                Symbol::Terminal(own) => !is_idle(Item { production, matched }, own),
                Symbol::Variable(_) => true,
            };
            let body = (0..).zip(bodies[production].iter().copied());
            kept.push(body.filter(is_needed).map(|(_, symbol)| symbol));
        }
        self.productions.bodies = kept;
        Ok(())
    }

    /// What can follow each variable. [`TerminalId::UNKNOWN`] stands for anything.
    fn follows(
        &self,
        firsts: &Firsts,
        operands: impl Iterator<Item = VariableId>,
        budget: &Budget,
    ) -> Result<TerminalSets<VariableId>, Stop> {
        budget.spend(self.productions.bodies.item_count())?;
        let mut productions = self.productions.clone();
        let top = productions.add_variable();
        for root in self.roots {
            productions.add(top, [Symbol::Variable(root)]);
        }
        for operand in operands {
            let body = [Symbol::Variable(operand), Symbol::Terminal(TerminalId::UNKNOWN)];
            productions.add(top, body);
        }
        firsts.follows(&productions, top, budget)
    }

    /// Whether `operand` fails wherever one of the `next` terminals stands.
    fn never_meets(&self, firsts: &Firsts, operand: VariableId, next: &IdSet<TerminalId>) -> bool {
        let is_letter = |own| own != TerminalId::UNKNOWN && !self.conditions.contains(&own);
        !firsts.nullable.contains(operand)
            && next.iter().all(is_letter)
            && firsts.of[operand].iter().all(|own| is_letter(own) && !next.contains(own))
    }

    /// The variables that may be tried elsewhere than at the start of the text.
    fn after_some_text(&self) -> IdSet<VariableId> {
        let Productions { variable_count, bodies, .. } = &self.productions;
        let later = bodies.ids().flat_map(|own| bodies[own].iter().skip(1));
        let operands = self.guards.values().map(|guard| guard.operand());
        let uses = Lists::grouped(*variable_count, self.productions.uses());
        let sources = later.filter_map(|symbol| symbol.variable()).chain(operands);
        closure(*variable_count, sources, |own| uses[own].iter().copied())
    }

    /// Makes a plain choice of each exception between sets of characters, such as `Char - '"'`.
    fn subtract_letters(&mut self, budget: &Budget) -> Result<(), Stop> {
        let by_head = self.productions.by_head();
        let mut choices = BTreeMap::new();
        for (&own, &guard) in &self.guards {
            let Guard::Except(excluded) = guard else { continue };
            let letters_of = |variable| {
                let (mut letters, mut pending) = (IdSet::none(self.terminal_count), vec![variable]);
                let mut seen = FxHashSet::default();
                while let Some(variable) = pending.pop() {
                    for &production in &by_head[variable] {
                        budget.spend(1)?;
                        match self.productions.bodies[production] {
                            [Symbol::Terminal(only)]
                                if self.is_letter(only) && !self.tokens.contains(&only) =>
                            {
                                letters.insert(only);
                            }
                            [Symbol::Variable(only)] if !self.guards.contains_key(&only) => {
                                pending.extend(seen.insert(only).then_some(only));
                            }
                            _ => return Ok(None),
                        }
                    }
                }
                Ok(Some(letters))
            };
            if let (Some(all), Some(out)) = (letters_of(own)?, letters_of(excluded)?) {
                choices.insert(own, Vec::from_iter(all.iter().filter(|&own| !out.contains(own))));
            }
        }
        // The old productions go to a variable that nothing uses.
        let unused = self.productions.add_variable();
        for (own, letters) in choices {
            self.guards.remove(&own);
            by_head[own].iter().for_each(|&old| self.productions.heads[old] = unused);
            letters
                .into_iter()
                .for_each(|to| _ = self.productions.add(own, [Symbol::Terminal(to)]));
        }
        Ok(())
    }

    pub(crate) fn is_letter(&self, terminal: TerminalId) -> bool {
        terminal != TerminalId::END && !self.conditions.contains(&terminal)
    }
}
