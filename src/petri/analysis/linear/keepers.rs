//! Level 4: which actions can always happen again.
//!
//! An action is live when the places above its inputs hold a marked trap (MW 5.4). That is a pass
//! for each action, so as much as possible is settled without one: a marked trap within a single
//! component keeps everything below it live. When a net's transitions are all live, such traps
//! show it, and when they are not, the first pass finds one that is not.

use super::EvidenceSize;
use super::growth::Growth;
use crate::base::budget::{Budget, Stop};
use crate::base::graph::extend_closure;
use crate::base::id::{IdSet, Lists};
use crate::petri::goal::Keeper;
use crate::petri::net::{PlaceId, TransitionId, Traps};

/// Looks for [`Keeper`]s, and remembers what each pass has shown of other places.
pub(super) struct KeeperSearch<'a> {
    growth: &'a Growth<'a>,
    traps: Traps<'a>,
    /// Places that can always be marked again.
    kept: IdSet<PlaceId>,
    /// Places that can each be emptied for good.
    losable: IdSet<PlaceId>,
    pub(super) keepers: Vec<Keeper>,
    size: EvidenceSize,
}

impl<'a> KeeperSearch<'a> {
    pub(super) fn new(growth: &'a Growth<'a>) -> Self {
        let Growth { subnet, components } = growth;
        let net = subnet.net;
        let kept = net.place_set([]);
        let losable = net.place_set([]);
        let mut this = Self {
            growth,
            traps: Traps::new(net),
            kept,
            losable,
            keepers: Vec::new(),
            size: EvidenceSize::default(),
        };
        let active: Vec<_> =
            net.places().filter(|&p| subnet.consumers(p).next().is_some()).collect();
        let at_home = |transition, place| components.together(net.input(transition), place);
        let trap = this.traps.split_where(&active, at_home).trap;
        let traps =
            Lists::grouped(components.members.len(), trap.iter().map(|&p| (components.of[p], p)));
        for component in traps.ids() {
            let trap: &[PlaceId] = &traps[component];
            if net.any_marked(trap) && !this.kept.contains(trap[0]) {
                let within = |transition| components.of[net.input(transition)] == component;
                let (_, routes) = this.traps.routes_to(&trap[..1], within);
                this.keep(Keeper { hubs: vec![trap[0]], routes, trap: trap.to_vec() });
            }
        }
        this
    }

    fn keep(&mut self, keeper: Keeper) {
        // With several hubs, it is only known that one or another can be marked.
        if let [hub] = keeper.hubs[..] {
            extend_closure(&mut self.kept, [hub], |place| self.growth.subnet.successors(place));
        }
        self.keepers.push(keeper);
    }

    /// Whether the action is live, if that is known without a pass.
    pub(super) fn known(&self, action: &[TransitionId]) -> Option<bool> {
        let net = self.growth.subnet.net;
        let mut inputs = action.iter().map(|&transition| net.input(transition));
        if inputs.clone().any(|input| self.kept.contains(input)) {
            return Some(true);
        }
        let first = inputs.next()?;
        (self.losable.contains(first) && inputs.all(|input| input == first)).then_some(false)
    }

    /// Whether the action is live, by one pass that costs as much as the part of the net above the action.
    pub(super) fn decide(
        &mut self,
        action: &[TransitionId],
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let subnet = &self.growth.subnet;
        let net = subnet.net;
        let hubs = net.inputs_of(action);
        let (region, routes) = self.traps.routes_to(&hubs, |transition| subnet.keeps(transition));
        let trap = self.traps.split(&region).trap;
        budget.spend(
            region.iter().map(|&p| 1 + net.consumers(p).len() + net.producers(p).len()).sum(),
        )?;
        if net.any_marked(&trap) {
            let keeper = Keeper { hubs, routes, trap };
            self.size.add(keeper.size())?;
            self.keep(keeper);
            return Ok(true);
        }
        for &place in &region {
            self.losable.insert(place);
        }
        Ok(false)
    }
}
