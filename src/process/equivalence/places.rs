//! Two nets that are one but for names, order and repetition. This needs none of their states.
//!
//! Places are put in classes, until those of a class have the same *rules*: the same transitions,
//! if classes stand for places. A transition that takes several tokens would be enabled by some
//! members of its classes and not by others, so each of those must have one place of each side.

use rustc_hash::FxHashMap;

use super::partition::{BlockId, Partition};
use crate::base::budget::{Budget, Stop};
use crate::base::id::{Id, IdSet, id_type, ids};
use crate::petri::net::{PlaceId, Subnet, TransitionId, WeightedPlace};
use crate::process::net::{LabelId, LabelledNet};

id_type!(
    /// A place of either side.
    Spot
);

type Tokens = Vec<(BlockId, u128)>;
type Rule = (LabelId, Tokens, Tokens);

struct Matcher<'a> {
    sides: [&'a LabelledNet<'a>; 2],
    /// Without what can never fire.
    live: [Subnet<'a>; 2],
    marked: [IdSet<PlaceId>; 2],
    partition: Partition<Spot>,
}

/// The class of each place that can get a token, if the starts then agree.
pub(super) fn matching(
    sides: [&LabelledNet<'_>; 2],
    budget: &Budget,
) -> Result<Option<[Vec<Option<u32>>; 2]>, Stop> {
    let live = sides.map(|side| Subnet::whole(side.net).firable());
    let marked = live.each_ref().map(Subnet::touched);
    let count = sides[0].net.place_count() + sides[1].net.place_count();
    let mut matcher = Matcher { sides, live, marked, partition: Partition::new(count) };
    matcher.refine(ids(count).filter(|&spot| matcher.is_used(spot)).collect(), budget)?;
    for spot in ids(count) {
        if matcher.is_used(spot) && matcher.synchronises(spot) {
            let Some(moved) = matcher.pair_off(spot, budget)? else { return Ok(None) };
            matcher.refine(matcher.dependents(&moved, budget)?, budget)?;
        }
    }
    let classes = |side: usize| {
        let class = |place| matcher.partition.block(matcher.spot(side, place)).index() as u32;
        let places = sides[side].net.places();
        places.map(|place| matcher.marked[side].contains(place).then(|| class(place))).collect()
    };
    Ok(matcher.starts_agree().then(|| [classes(0), classes(1)]))
}

impl Matcher<'_> {
    fn spot(&self, side: usize, place: PlaceId) -> Spot {
        Spot::from_index(side * self.sides[0].net.place_count() + place.index())
    }

    fn place(&self, spot: Spot) -> (usize, PlaceId) {
        match spot.index().checked_sub(self.sides[0].net.place_count()) {
            Some(index) => (1, PlaceId::from_index(index)),
            None => (0, PlaceId::from_index(spot.index())),
        }
    }

    fn is_used(&self, spot: Spot) -> bool {
        let (side, place) = self.place(spot);
        self.marked[side].contains(place)
    }

    fn synchronises(&self, spot: Spot) -> bool {
        let (side, place) = self.place(spot);
        let net = self.sides[side].net;
        self.live[side].consumers(place).any(|step| net.inputs(step) != [WeightedPlace::one(place)])
    }

    fn tokens(&self, side: usize, arcs: &[WeightedPlace]) -> Tokens {
        let block = |place| self.partition.block(self.spot(side, place));
        let mut tokens =
            Vec::from_iter(arcs.iter().map(|arc| (block(arc.place), arc.weight.into())));
        tokens.sort_unstable();
        let classes = tokens.chunk_by(|one: &(_, u128), other| one.0 == other.0);
        classes.map(|own| (own[0].0, own.iter().map(|entry| entry.1).sum())).collect()
    }

    fn rules(&self, side: usize, steps: impl Iterator<Item = TransitionId>) -> Vec<Rule> {
        let LabelledNet { net, labels, .. } = self.sides[side];
        let rule =
            |t| (labels[t], self.tokens(side, net.inputs(t)), self.tokens(side, net.outputs(t)));
        let mut rules = Vec::from_iter(steps.map(rule));
        rules.sort_unstable();
        rules.dedup();
        rules
    }

    fn refine(&mut self, mut stale: Vec<Spot>, budget: &Budget) -> Result<(), Stop> {
        while !stale.is_empty() {
            let mut keys: FxHashMap<Vec<Rule>, u64> = FxHashMap::default();
            let mut keyed = Vec::new();
            for spot in stale {
                let (side, place) = self.place(spot);
                let net = self.sides[side].net;
                let size =
                    |&step: &TransitionId| 8 + net.inputs(step).len() + net.outputs(step).len();
                budget.spend(4 + net.consumers(place).iter().map(size).sum::<usize>())?;
                let new = keys.len() as u64;
                let rules = self.rules(side, self.live[side].consumers(place));
                keyed.push((spot, *keys.entry(rules).or_insert(new)));
            }
            let moved = self.partition.split(&keyed);
            stale = self.dependents(&moved, budget)?;
        }
        Ok(())
    }

    /// The places whose rules name one that has `moved`.
    fn dependents(&self, moved: &[Spot], budget: &Budget) -> Result<Vec<Spot>, Stop> {
        let mut stale = Vec::new();
        for (side, place) in moved.iter().map(|&spot| self.place(spot)) {
            let live = &self.live[side];
            for step in live.consumers(place).chain(live.producers(place)) {
                budget.spend(live.net.inputs(step).len())?;
                stale.extend(live.net.inputs(step).iter().map(|arc| self.spot(side, arc.place)));
            }
        }
        stale.sort_unstable();
        stale.dedup();
        Ok(stale)
    }

    /// Leaves a place in a class with just one of the other side, and returns what moved for that.
    /// Where there is a choice it is a guess, which can only cost the match.
    fn pair_off(&mut self, spot: Spot, budget: &Budget) -> Result<Option<Vec<Spot>>, Stop> {
        let start = |spot| {
            let (side, place) = self.place(spot);
            (side, self.sides[side].net.tokens(place))
        };
        let (block, (side, tokens)) = (self.partition.block(spot), start(spot));
        budget.spend(self.partition.size(block))?;
        let partner =
            self.partition.members(block).filter(|&other| start(other) == (1 - side, tokens));
        Ok(partner.min().map(|partner| self.partition.split(&[(spot, 0), (partner, 0)])))
    }

    /// Whether they have the same tokens, and the same rules that take none.
    fn starts_agree(&self) -> bool {
        let start = |side: usize| {
            let net = self.sides[side].net;
            let sources = net.transitions().filter(|&step| net.inputs(step).is_empty());
            (self.tokens(side, &net.marking_arcs()), self.rules(side, sources))
        };
        start(0) == start(1)
    }
}
