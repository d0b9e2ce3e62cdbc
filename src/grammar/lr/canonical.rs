//! Canonical LR(1) states, for a parser whose lexer goes by exactly what may come next.
//!
//! There are too many to build them all, so each is made when a text first leads to it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::id::{IdSet, IdVec, Lists, id_type};
use crate::grammar::firsts::gather;
use crate::grammar::{Item, ProductionId, Productions, Symbol, TerminalId, VariableId};

id_type!(
    /// A state of the canonical automaton.
    pub(crate) ContextId
);

/// Items in order, each with what may follow its production.
type Kernel = Arc<[(Item, IdSet<TerminalId>)]>;

/// What is worked out before any text.
pub(crate) struct Canonical {
    /// None is empty, unless its head stands only where the parser starts.
    pub(crate) productions: Productions,
    terminal_count: usize,
    by_head: Lists<VariableId, ProductionId>,
    first: IdVec<VariableId, IdSet<TerminalId>>,
    /// The variables that the productions of each start with, and what comes after them there.
    corners: Lists<VariableId, (VariableId, Option<Symbol>)>,
}

/// What a parser does in one state for one terminal.
pub(crate) struct Actions {
    pub(crate) shifts: bool,
    pub(crate) reductions: Vec<ProductionId>,
}

/// What a grammar declares to choose between parses.
pub(crate) trait Arbiter {
    /// Takes out the losers of a conflict. The items `under_way` have begun, and ask for the shift.
    fn settle(&self, under_way: &[Item], actions: &mut Actions);
    /// Of two parses of one text, that whose productions weigh more is kept.
    fn weight(&self, production: ProductionId) -> i64;
}

struct Context {
    kernel: Kernel,
    /// What may follow each variable that starts here.
    predicted: FxHashMap<VariableId, IdSet<TerminalId>>,
    /// Each item with the symbol that it waits for, in the order of those.
    waiting: Vec<(Symbol, Item)>,
    complete: Vec<Item>,
}

/// It fills as texts are read, and serves any number of them with one grammar and one [`Arbiter`].
#[derive(Default)]
pub(crate) struct Contexts {
    all: IdVec<ContextId, Context>,
    ids: FxHashMap<Kernel, ContextId>,
    successors: FxHashMap<(ContextId, Symbol), ContextId>,
    actions: FxHashMap<(ContextId, TerminalId), Actions>,
    bytes: usize,
}

impl Canonical {
    pub(crate) fn new(
        productions: Productions,
        terminal_count: usize,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let count = productions.variable_count;
        within_memory(count.saturating_mul(terminal_count / 4))?;
        let mut first = IdVec::filled(count, IdSet::none(terminal_count));
        let mut corners = Vec::new();
        for (production, &head) in productions.heads.iter() {
            let body = &productions.bodies[production];
            match body.first() {
                Some(&Symbol::Terminal(terminal)) => _ = first[head].insert(terminal),
                Some(&Symbol::Variable(own)) => corners.push((head, (own, body.get(1).copied()))),
                None => {}
            }
        }
        corners.sort_unstable();
        corners.dedup();
        let edges = Vec::from_iter(corners.iter().map(|&(head, (own, _))| (head, own)));
        gather(&mut first, &edges, terminal_count.div_ceil(64), budget)?;
        let corners = Lists::grouped(count, corners.into_iter());
        Ok(Self { by_head: productions.by_head(), productions, terminal_count, first, corners })
    }

    pub(crate) fn first(&self, symbol: Symbol) -> IdSet<TerminalId> {
        match symbol {
            Symbol::Terminal(terminal) => IdSet::of(self.terminal_count, [terminal]),
            Symbol::Variable(variable) => self.first[variable].clone(),
        }
    }

    /// The symbols that an item has yet to match.
    fn rest(&self, item: Item) -> &[Symbol] {
        &self.productions.bodies[item.production][item.matched as usize..]
    }

    fn close(&self, kernel: Kernel, budget: &Budget) -> Result<Context, Stop> {
        let follow = |next: Option<Symbol>, outer: &IdSet<TerminalId>| {
            next.map_or_else(|| outer.clone(), |next| self.first(next))
        };
        let mut pending = Vec::from_iter(kernel.iter().filter_map(|(item, outer)| {
            let rest = self.rest(*item);
            Some((rest.first()?.variable()?, follow(rest.get(1).copied(), outer)))
        }));
        let mut predicted = FxHashMap::default();
        while let Some((variable, mut after)) = pending.pop() {
            budget.spend(1 + self.terminal_count / 64)?;
            predicted.get(&variable).inspect(|known| after.insert_all(known));
            if predicted.get(&variable) != Some(&after) {
                let corners = self.corners[variable].iter();
                pending.extend(corners.map(|&(own, next)| (own, follow(next, &after))));
                predicted.insert(variable, after);
            }
        }
        let fresh = predicted.keys().flat_map(|&variable| &self.by_head[variable]);
        let fresh = fresh.map(|&production| Item { production, matched: 0 });
        let (mut waiting, mut complete) = (Vec::new(), Vec::new());
        for item in kernel.iter().map(|&(item, _)| item).chain(fresh) {
            match self.rest(item).first() {
                Some(&next) => waiting.push((next, item)),
                None => complete.push(item),
            }
        }
        budget.spend(waiting.len())?;
        waiting.sort_unstable();
        Ok(Context { kernel, predicted, waiting, complete })
    }
}

impl Context {
    fn lookaheads(&self, item: Item, grammar: &Canonical) -> &IdSet<TerminalId> {
        match self.kernel.binary_search_by_key(&item, |&(own, _)| own) {
            Ok(index) => &self.kernel[index].1,
            Err(_) => &self.predicted[&grammar.productions.heads[item.production]],
        }
    }
}

impl Contexts {
    /// Where the parser starts, to match a production whose head is in no body.
    pub(crate) fn entry(
        &mut self,
        production: ProductionId,
        grammar: &Canonical,
        budget: &Budget,
    ) -> Result<ContextId, Stop> {
        let item = Item { production, matched: 0 };
        self.intern([(item, IdSet::none(grammar.terminal_count))].into(), grammar, budget)
    }

    pub(crate) fn after(
        &mut self,
        from: ContextId,
        symbol: Symbol,
        grammar: &Canonical,
        budget: &Budget,
    ) -> Result<ContextId, Stop> {
        if let Some(&known) = self.successors.get(&(from, symbol)) {
            return Ok(known);
        }
        let kernel = self.waiting_for(from, symbol).map(|item| {
            let lookaheads = self.all[from].lookaheads(item, grammar).clone();
            (Item { matched: item.matched + 1, ..item }, lookaheads)
        });
        let successor = self.intern(kernel.collect(), grammar, budget)?;
        self.successors.insert((from, symbol), successor);
        Ok(successor)
    }

    pub(crate) fn waiting_for(&self, id: ContextId, symbol: Symbol) -> impl Iterator<Item = Item> {
        let waiting = &self.all[id].waiting;
        let from_first = waiting[waiting.partition_point(|&(own, _)| own < symbol)..].iter();
        from_first.take_while(move |&&(own, _)| own == symbol).map(|&(_, item)| item)
    }

    /// The terminals for which a state has an action.
    pub(crate) fn terminals(&self, id: ContextId, grammar: &Canonical) -> IdSet<TerminalId> {
        let context = &self.all[id];
        let shifted = context.waiting.iter().map_while(|&(symbol, _)| match symbol {
            Symbol::Terminal(terminal) => Some(terminal),
            Symbol::Variable(_) => None,
        });
        let mut all = IdSet::of(grammar.terminal_count, shifted);
        context.complete.iter().for_each(|&item| all.insert_all(context.lookaheads(item, grammar)));
        all
    }

    pub(crate) fn actions(
        &mut self,
        id: ContextId,
        terminal: TerminalId,
        grammar: &Canonical,
        arbiter: &dyn Arbiter,
    ) -> &Actions {
        let context = &self.all[id];
        self.actions.entry((id, terminal)).or_insert_with(|| {
            let is_due = |&&item: &&Item| context.lookaheads(item, grammar).contains(terminal);
            let due = context.complete.iter().filter(is_due);
            let mut actions = Actions {
                shifts: context.waiting.iter().any(|&(own, _)| own == Symbol::Terminal(terminal)),
                reductions: due.map(|item| item.production).collect(),
            };
            if usize::from(actions.shifts) + actions.reductions.len() > 1 {
                let under_way = context.kernel.iter().map(|&(item, _)| item).filter(|&item| {
                    let next = grammar.rest(item).first();
                    item.matched > 0
                        && next.is_some_and(|&own| grammar.first(own).contains(terminal))
                });
                arbiter.settle(&Vec::from_iter(under_way), &mut actions);
            }
            actions
        })
    }

    fn intern(
        &mut self,
        kernel: Kernel,
        grammar: &Canonical,
        budget: &Budget,
    ) -> Result<ContextId, Stop> {
        if let Some(&known) = self.ids.get(&kernel) {
            return Ok(known);
        }
        let context = grammar.close(kernel.clone(), budget)?;
        let sets = kernel.len() + context.predicted.len();
        self.bytes += size_of_val(&context.waiting[..]) + sets * (64 + grammar.terminal_count / 8);
        within_memory(2 * self.bytes)?;
        let id = self.all.push(context);
        self.ids.insert(kernel, id);
        Ok(id)
    }
}
