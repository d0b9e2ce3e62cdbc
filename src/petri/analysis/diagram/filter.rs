//! The markings of a set that meet conditions, or meet none.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Diagram;
use super::forest::{Forest, SetId};
use super::saturation::{LinkId, Links};
use crate::base::budget::{Budget, Stop};
use crate::base::parallel::at_depth;
use crate::petri::net::{PlaceId, WeightedPlace};

/// How many tokens a place may hold. A *condition* is a list of these, with no place twice.
#[derive(Clone, Copy)]
pub(crate) struct Range {
    pub(crate) place: PlaceId,
    pub(crate) least: u64,
    pub(crate) most: u64,
}

impl Range {
    pub(crate) fn covering(arcs: &[WeightedPlace]) -> Vec<Self> {
        arcs.iter()
            .map(|arc| Self { place: arc.place, least: arc.weight, most: u64::MAX })
            .collect()
    }
}

#[derive(Default)]
pub(super) struct Memory {
    /// The part of a set that fails a chain.
    failing: FxHashMap<(LinkId, SetId), SetId>,
    /// Whether some marking of a set meets a chain.
    meets: FxHashMap<(LinkId, SetId), bool>,
}

impl Memory {
    pub(super) fn len(&self) -> usize {
        self.failing.len() + self.meets.len()
    }
}

struct Filter<'a> {
    links: &'a Links,
    memory: &'a mut Memory,
    budget: &'a Budget,
}

impl Diagram {
    /// For each condition, whether some marking of a set that is not empty meets it.
    pub(crate) fn meets_each(
        &mut self,
        set: SetId,
        conditions: &[Vec<Range>],
        budget: &Budget,
    ) -> Result<Vec<bool>, Stop> {
        let chains = Vec::from_iter(conditions.iter().map(|ranges| self.link_for(ranges)));
        let levels = self.links.by_level(self.order.len(), chains.iter().copied());
        let mut filter = Filter { links: &self.links, memory: &mut self.filtered, budget };
        let (mut layer, mut met) = (vec![set], FxHashSet::from_iter([LinkId::END]));
        for (starting, depth) in levels.iter().zip(0..) {
            for &link in starting {
                for &node in &layer {
                    if filter.meets(&self.forest, link, node, depth)? {
                        met.insert(link);
                        break;
                    }
                }
            }
            layer =
                layer.iter().flat_map(|&node| self.forest.arcs(node)).map(|arc| arc.1).collect();
            budget.spend(4 * layer.len())?;
            layer.sort_unstable();
            layer.dedup();
        }
        Ok(chains.iter().map(|link| met.contains(link)).collect())
    }

    pub(crate) fn meeting(
        &mut self,
        set: SetId,
        condition: Vec<Range>,
        budget: &Budget,
    ) -> Result<SetId, Stop> {
        let others = self.meeting_none(set, &[condition], budget)?;
        self.minus(set, others, budget)
    }

    pub(crate) fn meeting_none(
        &mut self,
        set: SetId,
        conditions: &[Vec<Range>],
        budget: &Budget,
    ) -> Result<SetId, Stop> {
        if conditions.iter().any(Vec::is_empty) {
            return Ok(SetId::NONE);
        }
        let chains = Vec::from_iter(conditions.iter().map(|ranges| self.link_for(ranges)));
        let levels = self.links.by_level(self.order.len(), chains.into_iter());
        let mut filter = Filter { links: &self.links, memory: &mut self.filtered, budget };
        filter.failing_all(&mut self.forest, &levels, set, 0, &mut FxHashMap::default())
    }
}

impl Filter<'_> {
    fn meets(
        &mut self,
        forest: &Forest,
        link: LinkId,
        node: SetId,
        depth: u32,
    ) -> Result<bool, Stop> {
        if link == LinkId::END {
            return Ok(true);
        }
        self.budget.spend(8)?;
        if let Some(&known) = self.memory.meets.get(&(link, node)) {
            return Ok(known);
        }
        let (demand, next) = self.links.all[link];
        let (is_here, mut meets) = (demand.depth == depth, false);
        for &(_, child) in forest.arcs(node).iter().filter(|arc| !is_here || demand.admits(arc.0)) {
            let rest = if is_here { next } else { link };
            meets = meets || at_depth(depth, || self.meets(forest, rest, child, depth + 1))?;
        }
        self.memory.meets.insert((link, node), meets);
        Ok(meets)
    }

    fn failing(
        &mut self,
        forest: &mut Forest,
        link: LinkId,
        node: SetId,
        depth: u32,
    ) -> Result<SetId, Stop> {
        if link == LinkId::END || node == SetId::NONE {
            return Ok(SetId::NONE);
        }
        if let Some(&known) = self.memory.failing.get(&(link, node)) {
            return Ok(known);
        }
        let (demand, next) = self.links.all[link];
        let result =
            forest.mapped(node, depth, self.budget, |forest, (tokens, child)| {
                match demand.depth == depth {
                    false => self.failing(forest, link, child, depth + 1),
                    true if demand.admits(tokens) => self.failing(forest, next, child, depth + 1),
                    true => Ok(child),
                }
            })?;
        self.memory.failing.insert((link, node), result);
        Ok(result)
    }

    /// The part of a set that fails every chain that starts at its level or below.
    fn failing_all(
        &mut self,
        forest: &mut Forest,
        levels: &[Vec<LinkId>],
        node: SetId,
        depth: u32,
        done: &mut FxHashMap<SetId, SetId>,
    ) -> Result<SetId, Stop> {
        let Some(starting) = levels.get(depth as usize) else { return Ok(node) };
        if let Some(&known) = done.get(&node) {
            return Ok(known);
        }
        let below = forest.mapped(node, depth, self.budget, |forest, (_, child)| {
            self.failing_all(forest, levels, child, depth + 1, done)
        })?;
        let result = starting
            .iter()
            .try_fold(below, |left, &link| self.failing(forest, link, left, depth))?;
        done.insert(node, result);
        Ok(result)
    }
}
