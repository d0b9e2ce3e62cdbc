//! Goals about whether some state can be reached.

use dashu_int::UBig;

use super::runs::{firings, steps};
use super::{Checked, Checker, ensure, required};
use crate::petri::goal::{Part, State, tokens_of};
use crate::petri::net::{PlaceId, TransitionId};

impl Checker<'_> {
    /// Whether the region can be emptied.
    pub(super) fn emptied(&mut self, region: &[PlaceId], holds: bool) -> Checked {
        let region = self.places(region);
        if !holds {
            return self.marked_trap(|place| region.contains(place));
        }
        let (_, tokens) = self.stem()?;
        let left = self.holding_after(&tokens)?.iter().any(|place| region.contains(place));
        ensure(!left, "the run leaves a token behind")
    }

    pub(super) fn nullable(&mut self, asked: &[PlaceId], holds: bool) -> Checked {
        let failing = if holds { None } else { Some(asked[self.subject(asked.len())?]) };
        let never_empty = self.scope(&self.net.place_set(self.net.places()))?.trap;
        match failing {
            Some(place) => ensure(never_empty.contains(place), "the subject is not in the trap"),
            None => ensure(
                !asked.iter().any(|&place| never_empty.contains(place)),
                "a rule is in the trap",
            ),
        }
    }

    pub(super) fn deadlock(&mut self, of: &[TransitionId], stuck: bool, holds: bool) -> Checked {
        let net = self.net;
        if self.has_invariant() {
            ensure(!holds || !stuck, "a run that ends may end in 0")?;
            return if holds {
                self.ends_by_invariant()
            } else {
                self.never_stuck_by_invariant(of)
            };
        }
        let inputs = self.places(&net.inputs_of(of));
        if holds {
            let (_, tokens) = self.stem()?;
            let holding = self.holding_after(&tokens)?;
            let enabled = if self.communication_free {
                holding.iter().any(|place| inputs.contains(place))
            } else {
                of.iter().any(|&transition| net.enables(&tokens, transition))
            };
            ensure(!enabled, "a step is still enabled after the run")?;
            return ensure(!stuck || !holding.is_empty(), "the run ends in 0");
        }
        self.only_communication_free()?;
        if !stuck || matches!(self.rest, [Part::Trap(_)]) {
            return self.marked_trap(|place| inputs.contains(place));
        }
        let usable = self.scope(&inputs)?.usable;
        let idle = self.closed(&usable)?.iter().any(|place| !inputs.contains(place));
        ensure(!idle, "a token can come to rest")
    }

    pub(super) fn reach(&mut self, state: &State, holds: bool) -> Checked {
        if !holds && self.has_invariant() {
            return self.unreached_by_invariant(state);
        }
        let wanted = tokens_of(self.net, state);
        if holds && !state.is_empty() {
            return ensure(self.stem()?.1 == wanted, "the run ends in another state");
        }
        let empty: Vec<PlaceId> = wanted.ids().filter(|&place| wanted[place].is_zero()).collect();
        self.emptied(&empty, holds)
    }

    pub(super) fn cover(&mut self, state: &State, holds: bool) -> Checked {
        if !holds && self.has_invariant() {
            let facts = self.facts(&self.net.initial())?;
            return ensure(facts.rules_out_covering(state), "the invariant allows the state");
        }
        if !holds {
            return self.out_of_reach(state);
        }
        let (_, tokens) = self.stem()?;
        ensure(state.iter().all(|(place, count)| tokens[*place] >= *count), "the run falls short")
    }

    pub(super) fn fireable(
        &mut self,
        groups: &[(Vec<TransitionId>, UBig)],
        holds: bool,
    ) -> Checked {
        let net = self.net;
        let transitions = groups.iter().map(|(group, _)| group);
        let as_asked = |totals: Vec<UBig>| {
            ensure(totals.iter().eq(groups.iter().map(|(_, count)| count)), "the counts are others")
        };
        if holds {
            let (run, _) = self.stem()?;
            return as_asked(firings(net, steps(run), transitions));
        }
        let mut usable = self.all_transitions();
        let (idle, busy): (Vec<_>, Vec<_>) = groups.iter().partition(|(_, count)| count.is_zero());
        for &transition in idle.iter().flat_map(|(group, _)| group) {
            usable.remove(transition);
        }
        if matches!(self.rest, [Part::Closed(_)]) {
            let markable = self.closed(&usable)?;
            let dead = |group: &[_]| !group.iter().any(|&t| self.may_fire(t, &markable));
            return ensure(busy.iter().any(|(group, _)| dead(group)), "every step can get a token");
        }
        let counts = required!(self, Counts);
        as_asked(firings(net, counts.iter(), transitions))?;
        let no_choice =
            busy.iter().all(|(group, _)| group.len() == 1) && busy.len() == usable.iter().count();
        let balance = net.displace(&net.initial(), counts).is_some();
        ensure(no_choice && !balance, "the counts can balance")
    }
}
