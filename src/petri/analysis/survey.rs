//! Everything that `info` tells of a net's behaviour, with the work shared between the questions.

use super::search::{Coverability, Extent, Marking, Recurrence, Space, cycle_avoiding, find_cycle};
use super::structural::{lasso_avoiding, supplied};
use super::{Context, GLANCE, decide, general, linear};
use crate::base::budget::{Budget, Stop};
use crate::base::count::Count;
use crate::base::id::{Id, IdSet, IdVec};
use crate::petri::goal::Goal;
use crate::petri::net::{ActionId, Actions, Class, Net, PlaceId, Subnet, TransitionId};

/// `None` is undecided.
pub(crate) struct Survey {
    pub(crate) deadlock: Option<bool>,
    pub(crate) terminates: Option<bool>,
    pub(crate) bounded: Option<bool>,
    pub(crate) safe: Option<bool>,
    pub(crate) live: Option<bool>,
    pub(crate) place_bounded: IdVec<PlaceId, Option<bool>>,
    pub(crate) levels: IdVec<ActionId, Option<u8>>,
}

impl Survey {
    /// `safe` is only worked out if it is `wanted`, since it may be the costliest.
    pub(crate) fn new(net: &Net, actions: &Actions, safe_wanted: bool, context: &Context) -> Self {
        if !net.is(Class::CommunicationFree) {
            return Self::of_any_net(net, actions, safe_wanted, context);
        }
        let growth = linear::Growth::of(net);
        let unbounded = growth.unbounded();
        let deadlock = linear::can_deadlock(net);
        let levels = linear::levels(&growth, actions, &context.budget);
        let live = || linear::live(net, actions, 4, &context.budget).ok().map(|live| live.holds);
        let safe = || linear::safe(net, &context.budget).ok().map(|safe| safe.holds);
        Self {
            deadlock: Some(deadlock),
            terminates: Some(!net.transitions().any(|transition| growth.is_cyclic(transition))),
            bounded: Some(unbounded.is_empty()),
            safe: if unbounded.is_empty() { safe_wanted.then(safe).flatten() } else { Some(false) },
            live: live_by(&levels).or_else(live),
            place_bounded: net.places().map(|place| Some(!unbounded.contains(place))).collect(),
            levels,
        }
    }

    /// Only the levels of the actions, which on a communication-free net is less work.
    pub(crate) fn levels(
        net: &Net,
        actions: &Actions,
        context: &Context,
    ) -> IdVec<ActionId, Option<u8>> {
        if net.is(Class::CommunicationFree) {
            return linear::levels(&linear::Growth::of(net), actions, &context.budget);
        }
        Self::of_any_net(net, actions, false, context).levels
    }

    /// For a `whole` net whose last transitions each do what two of its `core` do.
    /// They bring no new state, so most is as in the core, which may be in a simpler class.
    pub(crate) fn with_free_handshakes(
        core: &Net,
        whole: &Net,
        actions: &Actions,
        context: &Context,
    ) -> Self {
        let in_core = |transition: &TransitionId| transition.index() < core.transition_count();
        let mut narrowed = Actions::default();
        for action in actions.ids() {
            narrowed.push(actions[action].iter().copied().filter(in_core));
        }
        let mut this = Self::new(core, &narrowed, false, context);
        let exact = Self::new(whole, actions, false, context);
        for action in actions.ids() {
            // Handshakes can only raise the level of `tau`, and take another action from 5 to 4.
            let stands = this.levels[action]
                .filter(|&level| level < 5 && actions[action].iter().all(in_core));
            this.levels[action] = exact.levels[action].or(stands);
        }
        Self { live: exact.live.or(live_by(&this.levels)), ..this }
    }

    fn of_any_net(net: &Net, actions: &Actions, safe_wanted: bool, context: &Context) -> Self {
        // Each fact first gets a small budget of its own, so that a search takes nothing from it.
        let glance =
            |goal| decide(net, &goal, &context.portion(GLANCE)).ok().map(|decision| decision.holds);
        let structure = general::by_structure(net, actions, 4, &context.portion(GLANCE));
        let mut this = Self {
            deadlock: glance(Goal::Deadlock { of: net.transitions().collect(), stuck: false }),
            terminates: glance(Goal::Terminates { assuming: None }),
            bounded: glance(Goal::Bounded { places: Vec::new(), whole: true }),
            safe: glance(Goal::Safe),
            live: structure.ok().flatten().map(|live| live.holds),
            place_bounded: IdVec::filled(net.place_count(), None),
            levels: levels_by_structure(net, actions, &context.budget.portion(10 * GLANCE)),
        };
        this.infer();
        if this.is_open(safe_wanted) {
            // What the search has not filled in when it stops stays undecided.
            let _ = this.search(net, actions, context);
            this.infer();
        }
        this
    }

    /// Fills in the facts that follow from others.
    fn infer(&mut self) {
        if self.safe == Some(true) {
            self.bounded = Some(true);
        }
        match self.bounded {
            Some(true) => self.place_bounded.values_mut().fill(Some(true)),
            Some(false) => {
                self.safe = Some(false);
                self.terminates = Some(false);
            }
            None => {}
        }
        let stops = self.deadlock == Some(true) && !self.levels.is_empty();
        self.live = self.live.or(live_by(&self.levels)).or(stops.then_some(false));
    }

    fn is_open(&self, safe_wanted: bool) -> bool {
        [self.deadlock, self.terminates, self.bounded, self.live].contains(&None)
            || safe_wanted && self.safe.is_none()
            || self.place_bounded.values().contains(&None)
            || self.levels.values().contains(&None)
    }

    fn search(&mut self, net: &Net, actions: &Actions, context: &Context) -> Result<(), Stop> {
        let budget = &context.budget;
        let mut space = Space::with_edges(net);
        let mut tree = None;
        match Extent::of(&mut space, budget)? {
            Some(Extent { each, .. }) => {
                self.bounded = Some(true);
                self.safe = Some(each.values().iter().all(|&most| most <= 1));
                self.deadlock = Some(space.states().any(|state| space.edges(state).is_empty()));
                self.terminates = Some(find_cycle(&space, |_| true, budget)?.is_none());
            }
            None => {
                self.bounded = Some(false);
                context.attempt(GLANCE, |context| space.find(&context.budget, |_, _| false))?;
                tree = context
                    .beside(&space)
                    .attempt(100 * GLANCE, |context| Coverability::new(net, &context.budget))?;
            }
        }
        if let Some(tree) = &tree {
            self.place_bounded =
                net.places().map(|place| Some(tree.bound(place) != Count::Unbounded)).collect();
        }
        self.read_levels(&space, tree.as_ref(), actions, budget)
    }

    /// Fills in the levels that the graph shows, and with it the tree of an unbounded net.
    fn read_levels(
        &mut self,
        space: &Space<'_>,
        tree: Option<&Coverability>,
        actions: &Actions,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let net = space.net;
        let recurrence = Recurrence::new(space, actions, budget)?;
        let mut candidates = Vec::new();
        for action in actions.ids() {
            let recurs = recurrence.on_cycle[action].is_some();
            let lost = recurrence.lost_at[action].is_some();
            let dead = |tree: &Coverability| !actions[action].iter().any(|&t| tree.enables(net, t));
            if lost {
                self.live = Some(false);
            }
            match (space.is_complete(), recurs, lost) {
                (_, true, true) => self.levels[action] = Some(3),
                (true, true, false) => candidates.push(action),
                (true, false, _) => {
                    self.levels[action] = Some(recurrence.occurs.contains(action).into())
                }
                (false, ..) if tree.is_some_and(dead) => self.levels[action] = Some(0),
                (false, ..) => {}
            }
        }
        if space.is_complete() {
            self.live = Some(candidates.len() == actions.len());
        }
        candidates.retain(|&action| self.levels[action].is_none());
        for action in candidates {
            let avoidable = cycle_avoiding(space, &actions[action], budget)?.is_some();
            self.levels[action] = Some(if avoidable { 4 } else { 5 });
        }
        Ok(())
    }
}

/// The levels that dead transitions give, and in a conflict-free or an acyclic net its live ones.
fn levels_by_structure(
    net: &Net,
    actions: &Actions,
    budget: &Budget,
) -> IdVec<ActionId, Option<u8>> {
    let firable = Subnet::whole(net).firable();
    let conflict_free = net.is(Class::ConflictFree);
    let live = (conflict_free || net.is(Class::Acyclic)).then(|| supplied(firable.clone()));
    let level = |action: &[TransitionId]| {
        let within =
            |subnet: &Subnet<'_>| action.iter().any(|&transition| subnet.keeps(transition));
        match &live {
            _ if !within(&firable) => Some(0),
            Some(live) if within(live) => {
                let avoidable = lasso_avoiding(live, action, budget).ok()?.is_some();
                Some(if avoidable { 4 } else { 5 })
            }
            _ => conflict_free.then_some(1),
        }
    };
    actions.ids().map(|action| level(&actions[action])).collect()
}

fn live_by(levels: &IdVec<ActionId, Option<u8>>) -> Option<bool> {
    let levels = levels.values();
    if levels.iter().flatten().any(|&level| level < 4) {
        Some(false)
    } else {
        (!levels.contains(&None)).then_some(true)
    }
}

/// The transitions that may fire: exactly those that can, unless the budget is too small to tell.
pub(crate) fn occurring(net: &Net, context: &Context) -> IdSet<TransitionId> {
    let mut seen = net.transition_set([]);
    if !net.is(Class::CommunicationFree) && !net.is(Class::ConflictFree) {
        let mut unseen = net.transition_count();
        let all_seen = |_: &_, enabled: &[TransitionId]| {
            unseen -= enabled.iter().filter(|&&transition| seen.insert(transition)).count();
            unseen == 0
        };
        if Space::new(net).find(&context.budget, all_seen).is_ok() {
            return seen;
        }
    }
    net.transition_set(Subnet::whole(net).spread())
}

/// The fewest steps from the initial marking to the empty one, if a short search finds any.
pub(crate) fn steps_to_zero(net: &Net, context: &Context) -> Option<Count> {
    if net.any_marked(&linear::nullable_places(net, |_| false).trap) {
        return None;
    }
    let mut space = Space::new(net);
    let is_zero = |marking: &Marking, _: &[_]| marking.values().iter().all(|&tokens| tokens == 0);
    let zero = space.find(&context.budget.portion(GLANCE / 8), is_zero).ok()??;
    Some((space.run_to(zero).len() as u64).into())
}
