//! Invariants: that they hold, and what they rule out.

use dashu_int::{IBig, UBig};

use super::sets::{Places, Transitions};
use super::{Checked, Checker, ensure, required};
use crate::base::budget::within_memory;
use crate::base::id::{IdVec, Lists};
use crate::petri::goal::{Invariant, Part, State, Weighting, tokens_of};
use crate::petri::net::{PlaceId, Tokens, TransitionId, WeightedPlace};

/// An invariant that has been found to hold from some marking on.
pub(super) struct Facts<'a> {
    pub(super) invariant: &'a Invariant,
    empty: Places,
    single: Places,
    /// For each place, the others of its groups. Empty if there are none.
    rivals: IdVec<PlaceId, Places>,
    /// The transitions that it does not rule out.
    usable: Transitions,
    /// What each weighting makes of the first marking.
    at_start: Vec<IBig>,
    weightings_of: Lists<PlaceId, usize>,
}

impl Facts<'_> {
    fn keeps_apart(&self, marked: &[(PlaceId, UBig)]) -> bool {
        let marked = Vec::from_iter(marked.iter().filter(|(_, count)| !count.is_zero()));
        marked.iter().any(|(place, count)| {
            self.empty.contains(*place)
                || self.single.contains(*place) && !count.is_one()
                || !self.rivals.is_empty()
                    && marked.iter().any(|(other, _)| self.rivals[*place].contains(*other))
        })
    }

    /// For an invariant that is about every state.
    pub(super) fn rules_out_covering(&self, state: &State) -> bool {
        let mut concerned = state.iter().flat_map(|(place, _)| &self.weightings_of[*place]);
        self.keeps_apart(state)
            || concerned.any(|&own| {
                self.invariant.weightings[own].of(state.iter().cloned()) > self.at_start[own]
            })
    }

    pub(super) fn bounds(&self, place: PlaceId) -> bool {
        let counts = |&own: &usize| !self.invariant.weightings[own].weight(place).is_zero();
        self.empty.contains(place)
            || self.single.contains(place)
            || self.weightings_of[place].iter().any(counts)
    }
}

impl<'a> Checker<'a> {
    pub(super) fn has_invariant(&self) -> bool {
        matches!(self.rest.last(), Some(Part::Invariant(_)))
    }

    /// The next part, as an invariant about every state from `start` on, with no negative weight.
    pub(super) fn facts(&mut self, start: &Tokens) -> Checked<Facts<'a>> {
        let facts = self.facts_of_any_kind(start)?;
        let Invariant { weightings, modulus, shunned, .. } = facts.invariant;
        let is_positive =
            weightings.iter().flat_map(|own| &own.0).all(|(_, weight)| *weight >= IBig::ZERO);
        ensure(
            is_positive && modulus.is_none() && shunned.is_empty(),
            "the invariant is about one state",
        )?;
        Ok(facts)
    }

    /// None of the transitions can fire from `start` on.
    pub(super) fn dead_by_invariant(&mut self, start: &Tokens, action: &[TransitionId]) -> Checked {
        let facts = self.facts(start)?;
        let is_dead = |&own: &TransitionId| facts.rules_out_covering(&self.needs(own));
        ensure(action.iter().all(is_dead), "the invariant lets the action happen")
    }

    pub(super) fn unreached_by_invariant(&mut self, state: &State) -> Checked {
        let facts = self.facts_of_any_kind(&self.net.initial())?;
        let Invariant { traps, weightings, modulus, shunned, .. } = facts.invariant;
        let wanted = tokens_of(self.net, state);
        let is_empty = |set: &Vec<PlaceId>| set.iter().all(|&place| wanted[place].is_zero());
        ensure(is_empty(shunned), "the state has a token in the trap that is shunned")?;
        let differs = |(weighting, start): (&Weighting, &IBig)| {
            let gain = weighting.of(state.iter().cloned()) - start;
            modulus.map_or(gain > IBig::ZERO, |modulus| !(&gain % IBig::from(modulus)).is_zero())
        };
        let is_out = facts.keeps_apart(state)
            || traps.iter().any(is_empty)
            || weightings.iter().zip(&facts.at_start).any(differs);
        ensure(is_out, "the invariant allows the state")
    }

    /// Every step lowers a sum that cannot be negative.
    pub(super) fn ends_by_invariant(&mut self) -> Checked {
        let facts = self.facts(&self.net.initial())?;
        let falls =
            |weighting| facts.usable.iter().all(|own| self.change(weighting, own) < IBig::ZERO);
        ensure(facts.invariant.weightings.iter().any(falls), "a step does not lower the sum")
    }

    fn needs(&self, transition: TransitionId) -> State {
        self.net.inputs(transition).iter().map(|arc| (arc.place, { arc.weight }.into())).collect()
    }

    fn change(&self, weighting: &Weighting, transition: TransitionId) -> IBig {
        self.net.effect(transition).map(|(place, change)| weighting.weight(place) * change).sum()
    }

    fn facts_of_any_kind(&mut self, start: &Tokens) -> Checked<Facts<'a>> {
        let net = self.net;
        let invariant: &Invariant = required!(self, Invariant);
        let Invariant { empty, single, groups, traps, weightings, modulus, shunned } = invariant;
        let in_order = |own: &Weighting| own.0.is_sorted_by(|one, other| one.0 < other.0);
        ensure(weightings.iter().all(in_order) && *modulus != Some(0), "a weighting is malformed")?;
        let marked = State::from_iter(
            start
                .iter()
                .filter(|(_, count)| !count.is_zero())
                .map(|(place, count)| (place, count.clone())),
        );
        let weighted = weightings
            .iter()
            .enumerate()
            .flat_map(|(index, own)| own.0.iter().map(move |&(place, _)| (place, index)));
        let mut facts = Facts {
            invariant,
            empty: self.places(empty),
            single: self.places(single),
            rivals: self.rivals(groups)?,
            usable: self.all_transitions(),
            at_start: weightings
                .iter()
                .map(|own| own.0.iter().map(|(place, weight)| weight * &start[*place]).sum())
                .collect(),
            weightings_of: Lists::grouped(net.place_count(), weighted),
        };
        ensure(!facts.keeps_apart(&marked), "the invariant does not hold at the start")?;
        let shunned_set = self.places(shunned);
        self.is_trap(shunned, |place| shunned_set.contains(place))?;
        for transition in net.transitions() {
            let is_shunned = net.output_places(transition).any(|place| shunned_set.contains(place));
            if is_shunned || facts.keeps_apart(&self.needs(transition)) {
                facts.usable.remove(transition);
            } else {
                self.preserves(&facts, transition)?;
            }
        }
        for trap in traps {
            self.budget.spend(trap.len() + net.place_count() / 64)?;
            let set = self.places(trap);
            self.is_trap(trap, |place| set.contains(place))?;
            ensure(trap.iter().any(|&place| !start[place].is_zero()), "a trap holds no token")?;
        }
        for weighting in weightings {
            self.budget.spend(net.size())?;
            let fits = |change: IBig| {
                modulus.map_or(change <= IBig::ZERO, |own| (&change % IBig::from(own)).is_zero())
            };
            ensure(
                facts.usable.iter().all(|own| fits(self.change(weighting, own))),
                "a step raises a sum",
            )?;
        }
        Ok(facts)
    }

    fn rivals(&self, groups: &[Vec<PlaceId>]) -> Checked<IdVec<PlaceId, Places>> {
        let count = if groups.is_empty() { 0 } else { self.net.place_count() };
        within_memory(count.saturating_mul(count / 8))?;
        let mut rivals = IdVec::filled(count, self.places(&[]));
        for group in groups {
            self.budget.spend(group.len() * (1 + count / 256))?;
            let members = self.places(group);
            for &place in group {
                rivals[place].insert_all(&members);
                rivals[place].remove(place);
            }
        }
        Ok(rivals)
    }

    /// A transition that fires where the sets of an invariant hold leaves them so.
    fn preserves(&self, facts: &Facts<'_>, transition: TransitionId) -> Checked {
        let (net, outputs) = (self.net, self.net.outputs(transition));
        ensure(
            outputs.iter().all(|arc| !facts.empty.contains(arc.place)),
            "a step marks an empty place",
        )?;
        if facts.rivals.is_empty() && facts.invariant.single.is_empty() {
            return Ok(());
        }
        self.budget.spend(
            (1 + net.inputs(transition).len() + outputs.len()) * (1 + net.place_count() / 256),
        )?;
        // These are empty once it has taken its inputs.
        let mut clear = facts.empty.clone();
        for arc in net.inputs(transition) {
            if !facts.rivals.is_empty() {
                clear.insert_all(&facts.rivals[arc.place]);
            }
            if facts.single.contains(arc.place) {
                clear.insert(arc.place);
            }
        }
        let stays_single = |&WeightedPlace { place, weight }: &WeightedPlace| {
            !facts.single.contains(place) || weight == 1 && clear.contains(place)
        };
        ensure(outputs.iter().all(stays_single), "a step may put a second token on a place")?;
        outputs.iter().for_each(|arc| _ = clear.remove(arc.place));
        let is_alone = outputs
            .iter()
            .all(|arc| facts.rivals.is_empty() || clear.includes(&facts.rivals[arc.place]));
        ensure(is_alone, "a step may mark two places of a group")
    }
}
