//! Whether a lasso is fair.

use dashu_int::UBig;
use rustc_hash::{FxHashMap, FxHashSet};

use super::runs::{Lasso, Position, firings, steps};
use super::sets::Transitions;
use super::{Checked, Checker, ensure, required};
use crate::base::budget::within_memory;
use crate::base::id::Id;
use crate::petri::goal::{Fairness, Notion, Part, Scope, State, tokens_of};
use crate::petri::net::{ActionId, Step, Tokens, TransitionId};

/// Whether a run relates to a set as the scope asks, given what occurs and what recurs in it.
fn within<T: Eq + std::hash::Hash>(
    scope: Scope,
    set: &FxHashSet<T>,
    occurs: &FxHashSet<T>,
    recurs: &FxHashSet<T>,
) -> bool {
    match scope {
        Scope::Once => !occurs.is_disjoint(set),
        Scope::Always => occurs.is_subset(set),
        Scope::Recurs => !recurs.is_disjoint(set),
        Scope::Settles => !recurs.is_empty() && recurs.is_subset(set),
        Scope::Exactly => recurs == set,
        Scope::AllRecur => recurs.is_superset(set),
    }
}

impl Checker<'_> {
    pub(super) fn fair(&mut self, fairness: &Fairness, holds: bool) -> Checked {
        let bounded_only = fairness.notion == Notion::BoundedStrong;
        if !holds && bounded_only && self.has_loop() {
            return ensure(self.lasso()?.grows(), "the loop adds no token");
        } else if !holds && matches!(self.rest, [Part::Subject(_), ..]) {
            ensure(fairness.notion == Notion::Impartial, "the notion lets an action stop")?;
            let action = ActionId::from_index(self.subject(fairness.actions.len())?);
            return self.runs_out(&fairness.actions[action]);
        } else if !holds {
            return self.ends();
        }
        let lasso = self.lasso()?;
        let is_weak = matches!(fairness.notion, Notion::Weak | Notion::WeakSets);
        if is_weak && matches!(self.rest, [Part::Drain(_), ..]) {
            return self.drains_between_rounds(&lasso, &fairness.units());
        }
        if bounded_only && matches!(self.rest, [Part::Ranking(_)]) {
            let ranking = self.ranking(&self.all_transitions())?;
            ensure(self.endless(&ranking).is_empty(), "the net is unbounded")?;
        } else if bounded_only {
            // The search ends only if the states are finitely many.
            self.finds(vec![self.net.initial()], None, self.budget, |_| false)?;
        }
        ensure(self.is_fair(&lasso, fairness)?, "the run is not fair in that sense")
    }

    /// A place that is filled finitely often lets only finitely many steps take from it.
    fn runs_out(&mut self, action: &[TransitionId]) -> Checked {
        let net = self.net;
        let markable = self.closed(&self.all_transitions())?;
        let dead = net.transitions().filter(|&own| !self.may_fire(own, &markable));
        let mut finite = net.transition_set(dead);
        for &place in required!(self, Order) {
            self.budget.spend(net.producers(place).len() + net.consumers(place).len())?;
            let stops = net.producers(place).iter().all(|&own| finite.contains(own));
            ensure(stops, "a place of the order may be filled for ever")?;
            net.consumers(place).iter().for_each(|&own| _ = finite.insert(own));
        }
        ensure(action.iter().all(|&own| finite.contains(own)), "the action may recur")
    }

    /// Each unit that the loop neglects can be disabled between two rounds, by steps of the loop.
    /// Meanwhile, the tokens from which the next round starts wait where they do not enable it.
    fn drains_between_rounds(&mut self, lasso: &Lasso<'_>, units: &[Vec<TransitionId>]) -> Checked {
        let net = self.net;
        let looped = self.used_by(lasso.cycle);
        let needed = net.inputs_of(&Vec::from_iter(looped.iter()));
        let filled = net.place_set(looped.iter().flat_map(|own| net.output_places(own)));
        for unit in units.iter().filter(|unit| !unit.iter().any(|&own| looped.contains(own))) {
            self.budget.spend(net.size())?;
            let drain = required!(self, Drain);
            let (emptied, inputs) = (self.drained(drain)?, self.places(&net.inputs_of(unit)));
            let is_within =
                drain.iter().all(|&own| looped.contains(own)) && inputs.includes(&emptied);
            ensure(is_within, "a drain has a step that it must not take")?;
            let is_empty =
                |own| emptied.contains(own) || lasso.knot[own].is_zero() && !filled.contains(own);
            ensure(inputs.iter().all(is_empty), "a drain leaves an action enabled")?;
            let fed = self
                .downstream(needed.iter().copied().filter(|&own| !inputs.contains(own)), &looped);
            ensure(needed.iter().all(|&own| fed.contains(own)), "a drain ends the loop")?;
        }
        Ok(())
    }

    fn is_fair(&self, lasso: &Lasso<'_>, fairness: &Fairness) -> Checked<bool> {
        let units = fairness.units();
        let looped = self.used_by(lasso.cycle);
        let neglected: Vec<_> =
            units.iter().filter(|unit| !unit.iter().any(|&t| looped.contains(t))).collect();
        let stay_away = |depth| {
            let transitions = self.net.transition_set(neglected.iter().copied().flatten().copied());
            self.comes_near(lasso, &transitions, depth).map(|near| !near)
        };
        let are_equal = |parts| {
            let counts = firings(self.net, steps(parts), units.iter());
            counts.windows(2).all(|pair| pair[0] == pair[1])
        };
        Ok(match fairness.notion {
            Notion::Impartial => neglected.is_empty(),
            Notion::Weak | Notion::WeakSets => self.each_pauses(lasso, &neglected)?,
            Notion::Strong | Notion::StrongSets | Notion::BoundedStrong => stay_away(Some(0))?,
            Notion::Lookahead(depth) => stay_away(depth)?,
            Notion::State => lasso.grows() || self.takes_all_that_is_enabled(lasso, &units)?,
            Notion::Predicate => !lasso.grows() && self.cannot_be_left(lasso)?,
            Notion::Equal => are_equal(lasso.stem) && are_equal(lasso.cycle),
            Notion::States(scope) => self.on_states(lasso, scope, &fairness.state_sets)?,
            Notion::Actions(scope) => self.on_actions(lasso, scope, fairness),
        })
    }

    fn enables_any(&self, tokens: &Tokens, transitions: &[TransitionId]) -> bool {
        transitions.iter().any(|&transition| self.net.enables(tokens, transition))
    }

    /// Whether each unit is disabled at some point of every late round.
    fn each_pauses(&self, lasso: &Lasso<'_>, units: &[&Vec<TransitionId>]) -> Checked<bool> {
        let mut enabled_so_far = units.to_vec();
        for at in self.positions(lasso.late_knot(), lasso.cycle)? {
            self.budget.spend(enabled_so_far.len())?;
            enabled_so_far.retain(|unit| self.enables_any(&at.tokens, unit));
        }
        Ok(enabled_so_far.is_empty())
    }

    /// Whether any of the transitions is again and again within `depth` steps of being enabled.
    fn comes_near(
        &self,
        lasso: &Lasso<'_>,
        transitions: &Transitions,
        depth: Option<u64>,
    ) -> Checked<bool> {
        let net = self.net;
        if transitions.is_empty() {
            return Ok(false);
        }
        if !self.communication_free {
            let late = self.every_position(lasso.late_knot(), lasso.cycle)?;
            let late = late.into_iter().map(|at| at.tokens).collect();
            let enables_one = |tokens: &Tokens| transitions.iter().any(|t| net.enables(tokens, t));
            return self.finds(late, depth, self.budget, enables_one);
        }
        let filled = steps(lasso.cycle).flat_map(|step| net.output_places(step.transition));
        let mut near =
            net.place_set(net.places().filter(|&place| !lasso.knot[place].is_zero()).chain(filled));
        let mut frontier: Vec<_> = near.iter().collect();
        for _ in 0..depth.unwrap_or(u64::MAX).min(net.place_count() as u64) {
            let steps = frontier.iter().flat_map(|&place| net.consumers(place));
            let next = steps.flat_map(|&transition| net.output_places(transition));
            frontier = next.filter(|&place| near.insert(place)).collect();
        }
        Ok(transitions.iter().any(|transition| near.contains(net.input(transition))))
    }

    fn round(&self, lasso: &Lasso<'_>) -> Checked<Vec<Position>> {
        self.every_position(lasso.knot.clone(), lasso.cycle)
    }

    fn takes_all_that_is_enabled(
        &self,
        lasso: &Lasso<'_>,
        units: &[Vec<TransitionId>],
    ) -> Checked<bool> {
        let mut taken: FxHashMap<Tokens, FxHashSet<TransitionId>> = FxHashMap::default();
        for Position { tokens, step } in self.round(lasso)? {
            taken.entry(tokens).or_default().extend(step);
        }
        for (tokens, taken) in &taken {
            self.budget.spend(self.net.transition_count())?;
            let mut enabled = units.iter().filter(|unit| self.enables_any(tokens, unit));
            if !enabled.all(|unit| unit.iter().any(|transition| taken.contains(transition))) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn cannot_be_left(&self, lasso: &Lasso<'_>) -> Checked<bool> {
        let net = self.net;
        let states: FxHashSet<Tokens> =
            self.round(lasso)?.into_iter().map(|at| at.tokens).collect();
        for tokens in &states {
            self.budget.spend(net.transition_count())?;
            for transition in net.transitions().filter(|&t| net.enables(tokens, t)) {
                self.budget.spend(net.place_count())?;
                let next = net.replay(tokens.clone(), &[Step::once(transition)]);
                if next.is_some_and(|next| !states.contains(&next)) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn on_actions(&self, lasso: &Lasso<'_>, scope: Scope, fairness: &Fairness) -> bool {
        let actions = &fairness.actions;
        let happen_in = |parts| -> FxHashSet<ActionId> {
            let used = self.used_by(parts);
            actions.ids().filter(|&a| actions[a].iter().any(|&t| used.contains(t))).collect()
        };
        let recurs = happen_in(lasso.cycle);
        let occurs = &happen_in(lasso.stem) | &recurs;
        let mut sets = fairness.action_sets.iter();
        sets.any(|set| within(scope, &set.iter().copied().collect(), &occurs, &recurs))
    }

    fn on_states(&self, lasso: &Lasso<'_>, scope: Scope, sets: &[Vec<State>]) -> Checked<bool> {
        // A run that keeps growing passes each state only finitely often, and leaves every set.
        if lasso.grows() && scope != Scope::Once {
            return Ok(false);
        }
        // Only what must hold of every state needs them all to be known.
        let passed = |from: Tokens, parts: &[Part]| -> Checked<FxHashSet<Tokens>> {
            let positions = match scope {
                Scope::Once | Scope::Recurs | Scope::AllRecur => self.positions(from, parts)?,
                _ => self.every_position(from, parts)?,
            };
            Ok(positions.into_iter().map(|at| at.tokens).collect())
        };
        let recurs = passed(lasso.knot.clone(), lasso.cycle)?;
        let stem = if matches!(scope, Scope::Once | Scope::Always) { lasso.stem } else { &[] };
        let mut occurs = passed(self.net.initial(), stem)?;
        occurs.extend(recurs.iter().cloned());
        let largest = sets.iter().map(Vec::len).max().unwrap_or(0);
        within_memory(largest.saturating_mul(self.net.place_count() * size_of::<UBig>()))?;
        let markings =
            |set: &Vec<State>| set.iter().map(|state| tokens_of(self.net, state)).collect();
        Ok(sets.iter().any(|set| within(scope, &markings(set), &occurs, &recurs)))
    }
}
