//! Productions, with all that says which of their derivations count.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::graph::closure;
use crate::base::id::IdSet;
use crate::grammar::lr::{Actions, Ranking, StateId};
use crate::grammar::{
    Item, ProductionId, Productions, Shortest, Symbol, TerminalId, VariableId, earley,
};

/// Takes out the losers among all that a canonical LR(1) parser could do before a terminal. There
/// are at least two. The items have begun, and ask for the shift.
pub(crate) type Referee<'a> = Box<dyn Fn(TerminalId, &[Item], &mut Actions) + 'a>;

/// No two of its terminals match the same letter.
pub(crate) struct Rules<'a> {
    pub(crate) productions: Productions,
    /// Each of its productions is a start and [`TerminalId::END`], which is in no other body.
    /// Derivations from different starts are no rivals.
    pub(crate) root: VariableId,
    pub(crate) terminal_count: usize,
    /// A derivation does not count if it takes a step that loses.
    pub(crate) referee: Option<Referee<'a>>,
    /// Of the derivations of a sentence, only those count whose productions weigh the most.
    pub(crate) weights: FxHashMap<ProductionId, i64>,
    /// One of these does not count where one with a higher number derives the same phrase. None is 0.
    pub(crate) preferences: FxHashMap<ProductionId, u32>,
    /// They apply only if a condition holds that cannot be run.
    pub(crate) uncertain: FxHashSet<ProductionId>,
    /// An empty production that applies only at the end of the input.
    pub(crate) at_end: Option<ProductionId>,
    /// Each is `R → R R` for a repetition, all groupings of which are one derivation.
    pub(crate) joins: FxHashSet<ProductionId>,
    /// Terminals whose text is not known, so that no exception can be tried on them.
    pub(crate) opaque: FxHashSet<TerminalId>,
    /// The exceptions, with the productions of what they exclude.
    pub(crate) exceptions: Option<earley::Table>,
    /// The head of the productions that play no part. It is in no body.
    limbo: VariableId,
}

impl Rules<'_> {
    /// Every derivation counts.
    pub(crate) fn new(
        mut productions: Productions,
        root: VariableId,
        terminal_count: usize,
    ) -> Self {
        let shortest = Shortest::with_unknown(&productions);
        let is_barren = |&own: &ProductionId| {
            productions.heads[own] != root && shortest.length_of(&productions.bodies[own]).is_none()
        };
        let barren = Vec::from_iter(productions.heads.ids().filter(is_barren));
        let mut this = Self {
            limbo: productions.add_variable(),
            productions,
            root,
            terminal_count,
            referee: None,
            weights: FxHashMap::default(),
            preferences: FxHashMap::default(),
            uncertain: FxHashSet::default(),
            at_end: None,
            joins: FxHashSet::default(),
            opaque: FxHashSet::default(),
            exceptions: None,
        };
        barren.into_iter().for_each(|own| this.retire(own));
        this
    }

    /// Makes what a grammar declares for Bison or for Lark's LALR parser the referee.
    pub(crate) fn rank_by(&mut self, ranking: Ranking) {
        self.referee = Some(Box::new(move |terminal, _, actions| {
            let shift = actions.shifts.then(StateId::default);
            let conflict = ranking.settle(terminal, shift, std::mem::take(&mut actions.reductions));
            let survivors = if conflict.is_error { &[] } else { &conflict.survivors[..] };
            actions.shifts = survivors.iter().any(|own| own.reduction().is_none());
            actions.reductions.extend(survivors.iter().filter_map(|own| own.reduction()));
        }));
    }

    /// Takes a production out of the grammar. The others keep their numbers.
    pub(crate) fn retire(&mut self, production: ProductionId) {
        self.productions.heads[production] = self.limbo;
    }

    /// The variables that are part of some sentence, and the root.
    pub(crate) fn in_use(&self) -> IdSet<VariableId> {
        let productions = &self.productions;
        let by_head = productions.by_head();
        closure(productions.variable_count, [self.root], |head| {
            let symbols = by_head[head].iter().flat_map(|&own| &productions.bodies[own]);
            symbols.copied().filter_map(Symbol::variable)
        })
    }
}
