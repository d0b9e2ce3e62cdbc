//! The nodes of all sets, each stored once. No path skips a level.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::base::budget::{Budget, Stop};
use crate::base::id::{Lists, id_type};
use crate::base::parallel::at_depth;

id_type!(
    /// A node, and the set of the ways down from it.
    pub(crate) SetId
);

impl SetId {
    pub(crate) const NONE: Self = Self(0);
    /// It ends every way. Where a set limits a search, this sets no limit.
    pub(super) const ALL: Self = Self(1);
}

/// A number of tokens, and the rest of the markings that have it.
pub(super) type Arc = (u32, SetId);

/// An entry of a table of results, with room for the table to double.
pub(super) const BYTES_PER_MEMORY: usize = 48;

/// The steps of a budget that it takes to look up a result and store it.
pub(super) const STEPS_PER_RESULT: usize = 24;

pub(super) struct Forest {
    /// In the order of their tokens, and none to [`SetId::NONE`].
    arcs: Lists<SetId, Arc>,
    unique: HashTable<SetId>,
    unions: FxHashMap<(SetId, SetId), SetId>,
    differences: FxHashMap<(SetId, SetId), SetId>,
}

impl Forest {
    pub(super) fn new() -> Self {
        let mut arcs = Lists::default();
        assert_eq!([arcs.push([]), arcs.push([])], [SetId::NONE, SetId::ALL]);
        Self {
            arcs,
            unique: HashTable::new(),
            unions: Default::default(),
            differences: Default::default(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.arcs.len()
    }

    pub(super) fn bytes(&self) -> usize {
        let results = self.unions.len() + self.differences.len();
        2 * size_of::<Arc>() * self.arcs.item_count() + 24 * self.len() + results * BYTES_PER_MEMORY
    }

    #[inline]
    pub(super) fn arcs(&self, node: SetId) -> &[Arc] {
        &self.arcs[node]
    }

    #[inline]
    pub(super) fn child(&self, node: SetId, tokens: u32) -> Option<SetId> {
        if node == SetId::ALL {
            return Some(node);
        }
        let arcs = self.arcs(node);
        arcs.binary_search_by_key(&tokens, |&(own, _)| own).ok().map(|at| arcs[at].1)
    }

    pub(super) fn node_of(&mut self, arcs: &[Arc]) -> SetId {
        if arcs.is_empty() {
            return SetId::NONE;
        }
        let Self { arcs: all, unique, .. } = self;
        let hash = FxBuildHasher.hash_one(arcs);
        if let Some(&known) = unique.find(hash, |&own| all[own] == *arcs) {
            return known;
        }
        let node = all.push(arcs.iter().copied());
        unique.insert_unique(hash, node, |&own| FxBuildHasher.hash_one(&all[own]));
        node
    }

    /// A node with the same tokens, and the children that `change` gives for its arcs.
    pub(super) fn mapped(
        &mut self,
        node: SetId,
        depth: u32,
        budget: &Budget,
        mut change: impl FnMut(&mut Self, Arc) -> Result<SetId, Stop>,
    ) -> Result<SetId, Stop> {
        let mut arcs = self.arcs(node).to_vec();
        budget.spend(STEPS_PER_RESULT + arcs.len())?;
        budget.hold(self.bytes())?;
        for arc in &mut arcs {
            arc.1 = at_depth(depth, || change(self, *arc))?;
        }
        arcs.retain(|&(_, child)| child != SetId::NONE);
        Ok(self.node_of(&arcs))
    }

    pub(super) fn union(
        &mut self,
        one: SetId,
        other: SetId,
        depth: u32,
        budget: &Budget,
    ) -> Result<SetId, Stop> {
        let key @ (lower, higher) = (one.min(other), one.max(other));
        if lower == SetId::NONE || lower == higher {
            return Ok(higher);
        }
        if let Some(&known) = self.unions.get(&key) {
            return Ok(known);
        }
        let mut arcs = [self.arcs(one), self.arcs(other)].concat();
        budget.spend(STEPS_PER_RESULT + 2 * arcs.len())?;
        arcs.sort();
        let mut kept = 0;
        for at in 0..arcs.len() {
            let (tokens, child) = arcs[at];
            if kept > 0 && arcs[kept - 1].0 == tokens {
                let earlier = arcs[kept - 1].1;
                arcs[kept - 1].1 =
                    at_depth(depth, || self.union(earlier, child, depth + 1, budget))?;
            } else {
                arcs[kept] = (tokens, child);
                kept += 1;
            }
        }
        let node = self.node_of(&arcs[..kept]);
        self.unions.insert(key, node);
        Ok(node)
    }

    pub(super) fn minus(
        &mut self,
        set: SetId,
        other: SetId,
        depth: u32,
        budget: &Budget,
    ) -> Result<SetId, Stop> {
        if set == other || set == SetId::NONE || other == SetId::NONE {
            return Ok(if set == other { SetId::NONE } else { set });
        }
        if let Some(&known) = self.differences.get(&(set, other)) {
            return Ok(known);
        }
        let node = self.mapped(set, depth, budget, |this, (tokens, child)| {
            this.minus(child, this.child(other, tokens).unwrap_or(SetId::NONE), depth + 1, budget)
        })?;
        self.differences.insert((set, other), node);
        Ok(node)
    }
}
