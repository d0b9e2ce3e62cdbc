//! Goals about whether some state can be reached.

use dashu_int::UBig;

use super::runs::steps;
use super::{Checked, Checker, Rejection, ensure, required};
use crate::goal::{Part, State, tokens_of};
use crate::id::IdVec;
use crate::net::{PlaceId, Step, TransitionId};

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
        let solid = self.scope(&self.net.place_set(self.net.places()))?.trap;
        match failing {
            Some(place) => ensure(solid.contains(place), "the subject is not in the trap"),
            None => {
                ensure(!asked.iter().any(|&place| solid.contains(place)), "a rule is in the trap")
            }
        }
    }

    pub(super) fn deadlock(&mut self, of: &[TransitionId], stuck: bool, holds: bool) -> Checked {
        let net = self.net;
        let inputs = self.places(&net.inputs_of(of));
        if holds {
            let (_, tokens) = self.stem()?;
            let holding = self.holding_after(&tokens)?;
            let enabled = match self.communication_free {
                true => holding.iter().any(|place| inputs.contains(place)),
                false => of.iter().any(|&transition| net.enables(&tokens, transition)),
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

    pub(super) fn persistent(&mut self, holds: bool) -> Checked {
        let net = self.net;
        if holds {
            self.only_communication_free()?;
            let markable = self.closed(&self.all_transitions())?;
            let mut shared = markable.iter().filter(|&place| net.consumers(place).len() > 1);
            let only_read = |place| net.consumers(place).iter().all(|&t| net.puts(t, place) > 0);
            return ensure(shared.all(only_read), "a step takes a token that another needs");
        }
        let (_, mut tokens) = self.stem()?;
        let [Part::Conflict(taker, victim)] = *std::mem::take(&mut self.rest) else {
            return Err(Rejection::Flawed("a part of the kind Conflict is missing"));
        };
        let both = taker != victim
            && net.enables(&tokens, victim)
            && net.fire(&mut tokens, &Step::once(taker));
        ensure(both && !net.enables(&tokens, victim), "the one step does not disable the other")
    }

    pub(super) fn reach(&mut self, state: &State, holds: bool) -> Checked {
        let wanted = tokens_of(self.net, state);
        if holds && !state.is_empty() {
            return ensure(self.stem()?.1 == wanted, "the run ends in another state");
        }
        let empty: Vec<PlaceId> = wanted.ids().filter(|&place| wanted[place].is_zero()).collect();
        self.emptied(&empty, holds)
    }

    pub(super) fn cover(&mut self, state: &State, holds: bool) -> Checked {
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
        let as_asked = |steps: &mut dyn Iterator<Item = &Step>| {
            let mut times = IdVec::filled(net.transition_count(), UBig::ZERO);
            steps.for_each(|step| times[step.transition] += &step.times);
            let total = |group: &[TransitionId]| group.iter().map(|&t| &times[t]).sum::<UBig>();
            ensure(
                groups.iter().all(|(group, count)| total(group) == *count),
                "the counts are others",
            )
        };
        if holds {
            return as_asked(&mut steps(self.stem()?.0));
        }
        let mut usable = self.all_transitions();
        let (idle, busy): (Vec<_>, Vec<_>) = groups.iter().partition(|(_, count)| count.is_zero());
        idle.iter().flat_map(|(group, _)| group).for_each(|&t| _ = usable.remove(t));
        if matches!(self.rest, [Part::Closed(_)]) {
            let markable = self.closed(&usable)?;
            let dead = |group: &[_]| !group.iter().any(|&t| self.may_fire(t, &markable));
            return ensure(busy.iter().any(|(group, _)| dead(group)), "every step can get a token");
        }
        let counts = required!(self, Counts);
        as_asked(&mut counts.iter())?;
        let no_choice =
            busy.iter().all(|(group, _)| group.len() == 1) && busy.len() == usable.iter().count();
        ensure(
            no_choice && net.displace(&net.initial(), counts).is_none(),
            "the counts can balance",
        )
    }
}
