//! The items that a set predicts, which depend only on the variables that its other items wait for.

use rustc_hash::{FxHashMap, FxHashSet};

use super::table::{Dot, Table};
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::id::{Lists, id_type};
use crate::grammar::{Symbol, VariableId};

id_type!(pub(super) PredictionId);

/// It fills as texts are read, and serves any number of them with one [`Table`].
#[derive(Default)]
pub(crate) struct Predictions {
    known: FxHashMap<Box<[VariableId]>, PredictionId>,
    /// Each item with the symbol after its dot, in the order of those.
    items: Lists<PredictionId, (Symbol, Dot)>,
}

impl Predictions {
    /// `awaited` is sorted, and has no repeats.
    pub(super) fn of(
        &mut self,
        awaited: &[VariableId],
        table: &Table,
        budget: &Budget,
    ) -> Result<PredictionId, Stop> {
        if let Some(&known) = self.known.get(awaited) {
            return Ok(known);
        }
        let mut seen: FxHashSet<_> = awaited.iter().copied().collect();
        let mut pending = awaited.to_vec();
        let mut items = Vec::new();
        while let Some(variable) = pending.pop() {
            for &first in &table.first_dots[variable] {
                let dots = std::iter::successors(Some(first), |&dot| {
                    table.skippable(dot).map(|_| dot.advanced())
                });
                for (symbol, dot) in dots.filter_map(|dot| Some((table.next[dot]?, dot))) {
                    items.push((symbol, dot));
                    pending.extend(symbol.variable().filter(|&next| seen.insert(next)));
                }
            }
        }
        budget.spend(items.len())?;
        within_memory((self.items.item_count() + items.len()) * 2 * size_of::<(Symbol, Dot)>())?;
        items.sort_unstable();
        let id = self.items.push(items);
        self.known.insert(awaited.into(), id);
        Ok(id)
    }

    pub(super) fn all(&self, id: PredictionId) -> &[(Symbol, Dot)] {
        &self.items[id]
    }

    #[inline]
    pub(super) fn waiting_for(
        &self,
        id: PredictionId,
        symbol: Symbol,
    ) -> impl Iterator<Item = Dot> {
        let items = &self.items[id];
        let from_first = items[items.partition_point(|(own, _)| *own < symbol)..].iter();
        from_first.take_while(move |(own, _)| *own == symbol).map(|&(_, dot)| dot)
    }
}
