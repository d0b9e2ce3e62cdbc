//! All that some markings lead to, forwards or backwards.

mod trace;

use rustc_hash::FxHashMap;

use super::forest::{Arc, BYTES_PER_MEMORY, Forest, STEPS_PER_RESULT, SetId};
use super::too_many_tokens;
use crate::base::budget::{Budget, Stop};
use crate::base::id::{IdVec, id_type};
use crate::base::parallel::at_depth;
use crate::petri::net::{Net, PlaceId, TransitionId, WeightedPlace};

/// What a transition, or a condition, asks of one level and does to it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Demand {
    pub(super) depth: u32,
    pub(super) least: u64,
    pub(super) most: u64,
    pub(super) change: i128,
}

impl Demand {
    pub(super) fn admits(&self, tokens: u32) -> bool {
        (self.least..=self.most).contains(&tokens.into())
    }

    /// The tokens afterwards, if it admits these.
    fn applied_to(&self, tokens: u32) -> Result<Option<u32>, Stop> {
        let after = self.admits(tokens).then(|| (i128::from(tokens) + self.change).try_into());
        after.transpose().map_err(|_| too_many_tokens())
    }
}

id_type!(
    /// A [`Demand`] with those on the levels below it. Chains that end alike share their results.
    pub(super) LinkId
);

impl LinkId {
    pub(super) const END: Self = Self(0);
    /// It changes nothing either, but what lies below it is yet to be closed.
    const UNCLOSED: Self = Self(1);
}

pub(super) struct Links {
    pub(super) all: IdVec<LinkId, (Demand, LinkId)>,
    ids: FxHashMap<(Demand, LinkId), LinkId>,
}

impl Links {
    pub(super) fn new() -> Self {
        let nowhere = (Demand { depth: u32::MAX, ..Demand::default() }, LinkId::END);
        Self { all: vec![nowhere; 2].into(), ids: FxHashMap::default() }
    }

    /// No two of the `demands` are on one level.
    pub(super) fn chain(&mut self, mut demands: Vec<Demand>) -> LinkId {
        demands.sort_unstable();
        demands.into_iter().rfold(LinkId::END, |next, demand| {
            *self.ids.entry((demand, next)).or_insert_with_key(|&link| self.all.push(link))
        })
    }

    /// For each of so many levels, the chains that start there.
    pub(super) fn by_level(
        &self,
        count: usize,
        chains: impl Iterator<Item = LinkId>,
    ) -> Vec<Vec<LinkId>> {
        let mut chains = Vec::from_iter(chains.filter(|&link| link != LinkId::END));
        chains.sort_unstable();
        chains.dedup();
        let mut levels = vec![Vec::new(); count];
        chains.into_iter().for_each(|link| levels[self.all[link].0.depth as usize].push(link));
        levels
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Forward,
    Backward,
}

pub(super) struct Relation {
    starting_at: Vec<Vec<LinkId>>,
    /// One of the transitions that have each of those chains.
    transitions: FxHashMap<LinkId, TransitionId>,
    results: FxHashMap<(LinkId, SetId, SetId), SetId>,
}

impl Relation {
    pub(super) fn new(
        net: &Net,
        depths: &IdVec<PlaceId, u32>,
        direction: Direction,
        links: &mut Links,
    ) -> Self {
        let chain = |transition| {
            let arcs = net.inputs(transition).iter().chain(net.outputs(transition));
            let demand = |&WeightedPlace { place, .. }: &WeightedPlace| {
                let (takes, puts) = (net.takes(transition, place), net.puts(transition, place));
                let (least, left) =
                    if direction == Direction::Forward { (takes, puts) } else { (puts, takes) };
                let change = i128::from(left) - i128::from(least);
                Demand { depth: depths[place], least, most: u64::MAX, change }
            };
            let mut demands = Vec::from_iter(arcs.map(demand));
            demands.sort_unstable();
            demands.dedup();
            links.chain(demands)
        };
        let moving = net.transitions().filter(|&own| net.effect(own).next().is_some());
        let transitions: FxHashMap<_, _> = moving.clone().map(chain).zip(moving).collect();
        Self {
            starting_at: links.by_level(depths.len(), transitions.keys().copied()),
            transitions,
            results: FxHashMap::default(),
        }
    }

    pub(super) fn remembered(&self) -> usize {
        self.results.len()
    }

    /// All that the markings of `set` lead to, by ways that stay `within` another.
    pub(super) fn close(
        &mut self,
        set: SetId,
        within: SetId,
        links: &Links,
        forest: &mut Forest,
        budget: &Budget,
    ) -> Result<SetId, Stop> {
        self.over(links, forest, budget).fire(LinkId::UNCLOSED, set, within, 0)
    }

    /// A run from `set` to a marking that it leads to, whose counts are from the root down.
    pub(super) fn run(
        &mut self,
        set: SetId,
        mut tokens: Vec<u32>,
        links: &Links,
        forest: &mut Forest,
        budget: &Budget,
    ) -> Result<Vec<TransitionId>, Stop> {
        let mut steps = Vec::new();
        self.over(links, forest, budget).trace(
            LinkId::UNCLOSED,
            set,
            0,
            &mut tokens,
            &mut steps,
        )?;
        Ok(steps.iter().rev().map(|link| self.transitions[link]).collect())
    }

    fn over<'a>(
        &'a mut self,
        links: &'a Links,
        forest: &'a mut Forest,
        budget: &'a Budget,
    ) -> Saturation<'a> {
        Saturation { counted: self.results.len(), relation: self, links, forest, budget }
    }
}

/// A chain that starts at a level has added markings to a node there.
#[derive(Clone, Copy)]
struct Growth {
    link: LinkId,
    source: Arc,
    added: Arc,
}

struct Saturation<'a> {
    relation: &'a mut Relation,
    links: &'a Links,
    forest: &'a mut Forest,
    budget: &'a Budget,
    /// The results whose memory the budget knows of.
    counted: usize,
}

impl Saturation<'_> {
    /// What a chain makes of a set, closed under the transitions from this level down.
    fn fire(
        &mut self,
        link: LinkId,
        node: SetId,
        within: SetId,
        depth: u32,
    ) -> Result<SetId, Stop> {
        if node == SetId::ALL || link == LinkId::END && (within == SetId::ALL || within == node) {
            return Ok(node);
        }
        self.budget.spend(2)?;
        if let Some(&known) = self.relation.results.get(&(link, node, within)) {
            return Ok(known);
        }
        let mut arcs = self.fired_arcs(link, node, within, depth)?;
        self.close_level(&mut arcs, within, depth, |_| ())?;
        let result = self.forest.node_of(&arcs);
        self.relation.results.insert((link, node, within), result);
        let results = (self.relation.results.len() - self.counted) * BYTES_PER_MEMORY;
        self.budget.hold(self.forest.bytes() + results)?;
        self.budget.spend(STEPS_PER_RESULT + arcs.len()).map(|()| result)
    }

    /// What a chain makes of a set, closed only below this level.
    fn fired_arcs(
        &mut self,
        link: LinkId,
        node: SetId,
        within: SetId,
        depth: u32,
    ) -> Result<Vec<Arc>, Stop> {
        let (demand, next) = self.links.all[link];
        let mut arcs = Vec::new();
        for at in 0..self.forest.arcs(node).len() {
            let (tokens, child) = self.forest.arcs(node)[at];
            arcs.extend(match demand.depth == depth {
                true => self.step(demand.applied_to(tokens)?, next, child, within, depth)?,
                false => self.step(Some(tokens), link, child, within, depth)?,
            });
        }
        Ok(arcs)
    }

    /// The arc for so many tokens, to what the rest of a chain makes of `child`.
    fn step(
        &mut self,
        tokens: Option<u32>,
        rest: LinkId,
        child: SetId,
        within: SetId,
        depth: u32,
    ) -> Result<Option<Arc>, Stop> {
        let allowed = tokens.and_then(|tokens| Some((tokens, self.forest.child(within, tokens)?)));
        let Some((tokens, within)) = allowed else { return Ok(None) };
        let child = at_depth(depth, || self.fire(rest, child, within, depth + 1))?;
        Ok((child != SetId::NONE).then_some((tokens, child)))
    }

    /// Fires the transitions that start at this level until they add nothing.
    fn close_level(
        &mut self,
        arcs: &mut Vec<Arc>,
        within: SetId,
        depth: u32,
        mut observe: impl FnMut(Growth),
    ) -> Result<(), Stop> {
        let count = self.relation.starting_at[depth as usize].len();
        let find = |arcs: &[Arc], tokens| arcs.binary_search_by_key(&tokens, |&(own, _): &Arc| own);
        let mut pending =
            Vec::from_iter(arcs.iter().map(|&(tokens, _)| tokens).filter(|_| count > 0));
        while let Some(count_before) = pending.pop() {
            self.budget.spend(count + arcs.len() / 8)?;
            for index in 0..count {
                let link = self.relation.starting_at[depth as usize][index];
                let (demand, next) = self.links.all[link];
                let after = demand.applied_to(count_before)?;
                let Some(Ok(at)) = after.map(|_| find(arcs, count_before)) else { continue };
                let source = arcs[at];
                let Some(added @ (tokens, new)) =
                    self.step(after, next, source.1, within, depth)?
                else {
                    continue;
                };
                match find(arcs, tokens) {
                    Err(at) => arcs.insert(at, added),
                    Ok(at) => {
                        let all = self.forest.union(arcs[at].1, new, depth + 1, self.budget)?;
                        if std::mem::replace(&mut arcs[at].1, all) == all {
                            continue;
                        }
                    }
                }
                observe(Growth { link, source, added });
                if !pending.contains(&tokens) {
                    pending.push(tokens);
                }
            }
        }
        Ok(())
    }
}
