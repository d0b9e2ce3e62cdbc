//! Follows both sides through all sentences at once, the shortest first. It is a product of two
//! automata that are made as they are needed, so it ends if neither side nests.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::Rules;
use super::forms::{FormId, FormSet, Forms, set_of};
use crate::base::budget::{Budget, Stop};
use crate::base::id::{IdVec, id_type};
use crate::grammar::{Symbol, TerminalId, VariableId};

id_type!(PrefixId);

/// What each side has left after a prefix.
struct State {
    sets: [FormSet; 2],
    prefix: Option<PrefixId>,
    length: usize,
}

pub(crate) struct Walk<'a> {
    rules: &'a Rules<'a>,
    forms: Forms<'a>,
    queue: VecDeque<State>,
    seen: FxHashSet<[FormSet; 2]>,
    prefixes: IdVec<PrefixId, (Option<PrefixId>, Symbol)>,
    bytes: usize,
    has_differed: bool,
}

impl<'a> Walk<'a> {
    /// It looks for what `own` derives and `other` does not.
    pub(crate) fn new(rules: &'a Rules<'a>, own: VariableId, other: VariableId) -> Self {
        let mut forms = Forms::new(rules);
        let sets = [own, other].map(|root| set_of((!rules.is_empty(root)).then(|| forms.of(root))));
        let first = (!rules.is_empty(own)).then_some(State { sets, prefix: None, length: 0 });
        let (seen, prefixes) = Default::default();
        let queue = first.into_iter().collect();
        Self { rules, forms, queue, seen, prefixes, bytes: 0, has_differed: false }
    }

    /// Whether it has come to its end, and found nothing on the way.
    pub(crate) fn proves_inclusion(&self) -> bool {
        self.queue.is_empty() && !self.has_differed
    }

    /// All sentences that are shorter than this are the other's too.
    pub(crate) fn agreed_below(&self) -> usize {
        self.queue.front().filter(|_| !self.has_differed).map_or(0, |next| next.length)
    }

    /// The next sentence that the other side lacks, unless guards have a say in it. There are none
    /// after `None`. It can go on after the budget has run out.
    pub(crate) fn next(&mut self, budget: &Budget) -> Result<Option<Vec<TerminalId>>, Stop> {
        while let Some(&State { ref sets, prefix, length }) = self.queue.front() {
            let budget = &budget.beside(self.bytes);
            if sets[1].is_empty() {
                let shortest = sets[0].iter().copied().min_by_key(|&own| self.forms.length(own));
                self.queue.pop_front();
                return self.sentence(prefix, shortest.unwrap_or_default(), budget).map(Some);
            }
            let mut own = self.forms.front(&sets[0], budget)?;
            let mut other = self.forms.front(&sets[1], budget)?;
            budget.spend(8 * (own.moves.len() + other.moves.len()))?;
            self.queue.pop_front();
            own.moves.sort_unstable();
            other.moves.sort_unstable();
            for moves in own.moves.chunk_by(|one, next| one.0 == next.0) {
                let letter = moves[0].0;
                let theirs = &other.moves[other.moves.partition_point(|own| own.0 < letter)..];
                let theirs = &theirs[..theirs.partition_point(|own| own.0 == letter)];
                let sets = [moves, theirs].map(|moves| set_of(moves.iter().map(|own| own.1)));
                if self.seen.insert(sets.clone()) {
                    self.bytes += 4 * size_of::<State>() + 4 * (moves.len() + theirs.len());
                    let prefix = Some(self.prefixes.push((prefix, letter)));
                    self.queue.push_back(State { sets, prefix, length: length + 1 });
                }
            }
            if own.can_end && !other.can_end {
                return self.sentence(prefix, FormId::default(), budget).map(Some);
            }
        }
        Ok(None)
    }

    fn sentence(
        &mut self,
        prefix: Option<PrefixId>,
        rest: FormId,
        budget: &Budget,
    ) -> Result<Vec<TerminalId>, Stop> {
        self.has_differed = true;
        let back = std::iter::successors(prefix, |&own| self.prefixes[own].0);
        let mut symbols = Vec::from_iter(back.map(|own| self.prefixes[own].1));
        symbols.reverse();
        symbols.extend(self.forms.symbols(rest));
        // A sentence that is in hand is not lost to the end of a portion.
        let length = self.rules.length(&symbols);
        let own = Budget::steps(1 << 22);
        let is_short = length < 1 << 16;
        self.rules.shortest.sentence(&symbols, if is_short { &own } else { budget })
    }
}
