//! The sets of items, one for each position that a text has been read to.
//!
//! A new set is made by [`Chart::scan`] from any earlier ones, [`Chart::complete`] and [`Chart::seal`].

use std::collections::hash_map::Entry as Slot;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::forest::{Child, Forest, LinkId, NodeId};
use super::prediction::{PredictionId, Predictions};
use super::table::{Dot, Table};
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::id::{Id, IdVec, id_type};
use crate::grammar::{Item, Symbol, TerminalId, VariableId};

id_type!(pub(crate) SetId);

/// An item that began in the set `origin`.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) dot: Dot,
    origin: SetId,
    /// How it got this far. `None` if it has matched no text, or if no tree is wanted.
    pub(super) link: Option<LinkId>,
}

/// A variable that matches from the set `origin` to the one being made.
#[derive(Clone, Copy)]
pub(crate) struct Completion {
    pub(crate) variable: VariableId,
    pub(crate) origin: SetId,
    node: Option<NodeId>,
}

struct Set {
    /// Where its entries end. They are in the order of the symbols that they wait for.
    end: u32,
    prediction: PredictionId,
}

pub(crate) struct Chart<'a> {
    pub(super) table: &'a Table,
    /// No production has it in its body.
    root: VariableId,
    sets: IdVec<SetId, Set>,
    /// Those that have matched some text and wait for more. The predicted ones are not stored.
    entries: Vec<Entry>,
    /// Where a chain of right recursion ends: its last entry, and the set that has it.
    chain_tops: FxHashMap<(SetId, VariableId), (Entry, SetId)>,
    pub(super) forest: Option<Forest>,
    /// The root's match of all that has been read, if there is one.
    accepted: Option<Completion>,
    fresh: Fresh,
}

/// The state of the set that is being made.
#[derive(Default)]
struct Fresh {
    entries: FxHashMap<(Dot, SetId), Option<LinkId>>,
    completions: FxHashMap<(VariableId, SetId), Option<NodeId>>,
    pending: Vec<Completion>,
    awaited: Vec<VariableId>,
    waiting: Vec<Entry>,
    steps: usize,
}

impl<'a> Chart<'a> {
    /// A chart with its first set, in which `root` is predicted.
    pub(crate) fn new(
        table: &'a Table,
        root: VariableId,
        wants_tree: bool,
        predictions: &mut Predictions,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let first = Set { end: 0, prediction: predictions.of(&[root], table, budget)? };
        let empty_match = Completion { variable: root, origin: SetId::default(), node: None };
        Ok(Self {
            table,
            root,
            sets: vec![first].into(),
            entries: Vec::new(),
            chain_tops: FxHashMap::default(),
            forest: wants_tree.then(Forest::default),
            accepted: table.empty_by[root].map(|_| empty_match),
            fresh: Fresh::default(),
        })
    }

    pub(crate) fn last_set(&self) -> SetId {
        SetId::from_index(self.sets.len() - 1)
    }

    /// The root's match of all the text up to the last set, if there is one.
    pub(crate) fn accepted(&self) -> Option<Completion> {
        self.accepted
    }

    /// Whether any item of the set waits for more.
    pub(crate) fn is_open(&self, set: SetId) -> bool {
        set == SetId::default() || !self.range(set).is_empty()
    }

    pub(crate) fn expects(
        &self,
        set: SetId,
        terminal: TerminalId,
        predictions: &Predictions,
    ) -> bool {
        self.waiting_for(set, Symbol::Terminal(terminal), predictions).next().is_some()
    }

    /// Each item of a set that waits for a terminal. Those that have matched some text come first.
    pub(crate) fn expected(
        &self,
        set: SetId,
        predictions: &Predictions,
    ) -> impl Iterator<Item = (TerminalId, Item)> {
        let own = self.entries[self.range(set)].iter().map(|entry| entry.dot);
        let predicted = predictions.all(self.sets[set].prediction).iter().map(|&(_, dot)| dot);
        let on_terminal = |dot| match self.table.next[dot] {
            Some(Symbol::Terminal(terminal)) => Some((terminal, self.table.items[dot])),
            Some(Symbol::Variable(_)) | None => None,
        };
        own.map_while(on_terminal).chain(predicted.map_while(on_terminal))
    }

    /// A key that sets share only if they expect the same terminals. It is quicker made than those.
    pub(crate) fn outlook(&self, set: SetId, key: &mut Vec<u32>) {
        let own = self.entries[self.range(set)].iter().map_while(|entry| {
            let Symbol::Terminal(terminal) = self.table.next[entry.dot]? else { return None };
            Some(terminal.index() as u32)
        });
        key.clear();
        key.extend(own);
        key.dedup();
        key.push(self.sets[set].prediction.index() as u32);
    }

    /// Takes into the new set the items of `from` that wait for `terminal`, which is at `position`.
    pub(crate) fn scan(
        &mut self,
        from: SetId,
        terminal: TerminalId,
        position: u32,
        predictions: &Predictions,
    ) {
        self.advance_all(from, Symbol::Terminal(terminal), Child::Token(position), predictions);
    }

    /// Completes what the scans have finished. It pauses at a variable with an exception: pass that
    /// to [`Self::admit`] unless the exception holds, and call this again.
    pub(crate) fn complete(
        &mut self,
        predictions: &Predictions,
        budget: &Budget,
    ) -> Result<Option<Completion>, Stop> {
        while let Some(completion) = self.fresh.pending.pop() {
            budget.spend(std::mem::take(&mut self.fresh.steps))?;
            if self.table.excluded[completion.variable].is_some() {
                return Ok(Some(completion));
            }
            self.admit(completion, predictions);
        }
        Ok(None)
    }

    pub(crate) fn admit(&mut self, completion: Completion, predictions: &Predictions) {
        let Completion { variable, origin, node } = completion;
        let node = node.unwrap_or_default();
        if let Some((top, set)) = self.chain_top(origin, variable, predictions) {
            self.advance(top, Child::Chain { bottom: node, variable, origin }, set);
        } else {
            self.advance_all(origin, Symbol::Variable(variable), Child::Node(node), predictions);
        }
    }

    /// Ends the new set, which becomes the last.
    pub(crate) fn seal(
        &mut self,
        predictions: &mut Predictions,
        budget: &Budget,
    ) -> Result<SetId, Stop> {
        let Self { table, fresh, .. } = self;
        let entries =
            &mut self.entries[self.sets.values().last().map_or(0, |last| last.end as usize)..];
        entries.sort_unstable_by_key(|entry| table.next[entry.dot]);
        fresh.awaited.clear();
        fresh.awaited.extend(entries.iter().filter_map(|entry| table.next[entry.dot]?.variable()));
        fresh.awaited.dedup();
        let prediction = predictions.of(&fresh.awaited, table, budget)?;
        budget.spend(1 + std::mem::take(&mut fresh.steps))?;

        let (variable, origin) = (self.root, SetId::default());
        let whole = fresh.completions.get(&(variable, origin));
        self.accepted = whole.map(|&node| Completion { variable, origin, node });
        empty(&mut fresh.entries);
        empty(&mut fresh.completions);
        within_memory(self.bytes())?;
        Ok(self.sets.push(Set { end: self.entries.len() as u32, prediction }))
    }

    /// With room for its tables to double.
    pub(super) fn bytes(&self) -> usize {
        let forest = self.forest.as_ref().map_or(0, Forest::bytes);
        let tops = self.chain_tops.len() * 32;
        2 * (size_of_val(&self.entries[..]) + size_of_val(self.sets.values()) + tops + forest)
    }

    fn range(&self, set: SetId) -> Range<usize> {
        let before = set.index().checked_sub(1).map(SetId::from_index);
        before.map_or(0, |before| self.sets[before].end as usize)..self.sets[set].end as usize
    }

    #[inline]
    fn waiting_for(
        &self,
        set: SetId,
        symbol: Symbol,
        predictions: &Predictions,
    ) -> impl Iterator<Item = Entry> {
        let next = move |entry: &Entry| self.table.next[entry.dot];
        let entries = &self.entries[self.range(set)];
        let from_first =
            entries[entries.partition_point(|entry| next(entry) < Some(symbol))..].iter();
        let own = from_first.take_while(move |entry| next(entry) == Some(symbol)).copied();
        let predicted = predictions.waiting_for(self.sets[set].prediction, symbol);
        own.chain(predicted.map(move |dot| Entry { dot, origin: set, link: None }))
    }

    fn advance_all(
        &mut self,
        from: SetId,
        symbol: Symbol,
        child: Child,
        predictions: &Predictions,
    ) {
        let mut waiting = std::mem::take(&mut self.fresh.waiting);
        waiting.extend(self.waiting_for(from, symbol, predictions));
        waiting.drain(..).for_each(|entry| self.advance(entry, child, from));
        self.fresh.waiting = waiting;
    }

    /// Moves `entry` of the set `split` past its next symbol, and past each nullable one after that.
    fn advance(&mut self, mut entry: Entry, mut child: Child, mut split: SetId) {
        let table = self.table;
        loop {
            self.fresh.steps += 1;
            let (dot, origin) = (entry.dot.advanced(), entry.origin);
            let slot = match self.fresh.entries.entry((dot, origin)) {
                Slot::Vacant(slot) => slot,
                Slot::Occupied(known) => {
                    if let (Some(forest), Some(link)) = (&mut self.forest, *known.get()) {
                        forest.offer_link(link, entry.link, child, split, table, table.head(dot));
                    }
                    return;
                }
            };
            let link = self.forest.as_mut().map(|forest| forest.add_link(entry.link, child, split));
            slot.insert(link);
            entry = Entry { dot, origin, link };
            if table.next[dot].is_none() {
                return self.finish(entry);
            }
            self.entries.push(entry);
            if table.skippable(dot).is_none() {
                return;
            }
            (child, split) = (Child::Empty, SetId::from_index(self.sets.len()));
        }
    }

    fn finish(&mut self, Entry { dot, origin, link }: Entry) {
        let (variable, production) = (self.table.head(dot), self.table.items[dot].production);
        match self.fresh.completions.entry((variable, origin)) {
            Slot::Occupied(known) => {
                if let (Some(forest), Some(node)) = (&mut self.forest, *known.get()) {
                    forest.offer_node(node, production, link, self.table);
                }
            }
            Slot::Vacant(slot) => {
                let node = self.forest.as_mut().map(|forest| forest.add_node(production, link));
                slot.insert(node);
                self.fresh.pending.push(Completion { variable, origin, node });
            }
        }
    }

    /// The entry that must end when `variable` does, if it is the only one in `set` to wait for it.
    fn sole_tail_caller(
        &self,
        set: SetId,
        variable: VariableId,
        predictions: &Predictions,
    ) -> Option<Entry> {
        if !self.table.right_recursive.contains(variable) {
            return None;
        }
        let mut waiting = self.waiting_for(set, Symbol::Variable(variable), predictions);
        let only = waiting.next().filter(|_| waiting.next().is_none())?;
        self.table.last_calls.contains(only.dot).then_some(only)
    }

    /// The entries that end one after the other when `variable` does, each with its set. It stops at
    /// a variable with an exception, whose match must be looked at.
    pub(super) fn chain(
        &self,
        set: SetId,
        variable: VariableId,
        predictions: &Predictions,
    ) -> impl Iterator<Item = (Entry, SetId)> {
        let caller =
            move |set, variable| Some((self.sole_tail_caller(set, variable, predictions)?, set));
        std::iter::successors(caller(set, variable), move |(entry, _)| {
            let head = self.table.head(entry.dot);
            caller(entry.origin, head).filter(|_| self.table.excluded[head].is_none())
        })
    }

    /// The end of the [`Self::chain`]. Each part of a chain is walked once, which is Leo's idea.
    fn chain_top(
        &mut self,
        set: SetId,
        variable: VariableId,
        predictions: &Predictions,
    ) -> Option<(Entry, SetId)> {
        let mut passed = Vec::new();
        let mut top = None;
        for (entry, set) in self.chain(set, variable, predictions) {
            let awaited = (set, self.table.next[entry.dot]?.variable()?);
            if let Some(&known) = self.chain_tops.get(&awaited) {
                top = Some(known);
                break;
            }
            passed.push(awaited);
            top = Some((entry, set));
        }
        let top = top?;
        self.fresh.steps += passed.len();
        // A chain this short is walked again sooner than it is looked up.
        if passed.len() > SHORT_CHAIN {
            self.chain_tops.extend(passed.into_iter().map(|awaited| (awaited, top)));
        }
        Some(top)
    }
}

const SHORT_CHAIN: usize = 4;

impl Completion {
    pub(super) fn node(self) -> Option<NodeId> {
        self.node
    }
}

/// Clearing costs as much as a table has room for, so one large set must not slow all that follow.
fn empty<K: std::hash::Hash + Eq, V>(table: &mut FxHashMap<K, V>) {
    let needed = table.len();
    table.clear();
    if table.capacity() > 8 * needed + 256 {
        table.shrink_to(needed);
    }
}
