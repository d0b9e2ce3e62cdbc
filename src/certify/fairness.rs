//! Whether a lasso is fair.

use rustc_hash::{FxHashMap, FxHashSet};

use super::runs::{Lasso, Position, firings, steps};
use super::sets::Transitions;
use super::{Checked, Checker, ensure};
use crate::goal::{Fairness, Notion, Part, Scope, State, tokens_of};
use crate::net::{Step, Tokens, TransitionId};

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
        Scope::Settles => recurs.is_subset(set),
        Scope::Exactly => recurs == set,
        Scope::AllRecur => recurs.is_superset(set),
    }
}

impl Checker<'_> {
    pub(super) fn fair(&mut self, fairness: &Fairness, holds: bool) -> Checked {
        let bounded_only = fairness.notion == Notion::BoundedStrong;
        if !holds && bounded_only && self.has_loop() {
            return ensure(self.lasso()?.grows(), "the loop adds no token");
        } else if !holds {
            return self.acyclic(&[]).map(drop);
        }
        let (net, lasso) = (self.net, self.lasso()?);
        if bounded_only && matches!(self.rest, [Part::Ranking(_)]) {
            let ranking = self.ranking(&self.all_transitions())?;
            ensure(self.endless(&ranking).is_empty(), "the net is unbounded")?;
        } else if bounded_only {
            self.finds(vec![net.initial()], None, self.budget, |_| false)?;
        }
        let units = fairness.units();
        let looped = net.transition_set(steps(lasso.cycle).map(|step| step.transition));
        let mut neglected = units.iter().filter(|unit| !unit.iter().any(|&t| looped.contains(t)));
        let fair = match fairness.notion {
            Notion::Impartial => neglected.next().is_none(),
            Notion::Weak | Notion::WeakSets => {
                let late = self.positions(lasso.late_knot(), lasso.cycle)?;
                let pauses = |unit: &Vec<_>| {
                    late.iter().any(|at| !unit.iter().any(|&t| net.enables(&at.tokens, t)))
                };
                neglected.all(pauses)
            }
            Notion::Strong | Notion::StrongSets | Notion::BoundedStrong => !self.comes_near(
                &lasso,
                &net.transition_set(neglected.flatten().copied()),
                Some(0),
            )?,
            Notion::Lookahead(depth) => !self.comes_near(
                &lasso,
                &net.transition_set(neglected.flatten().copied()),
                depth,
            )?,
            Notion::State => lasso.grows() || self.takes_all_that_is_enabled(&lasso, &units)?,
            Notion::Predicate => !lasso.grows() && self.cannot_be_left(&lasso)?,
            Notion::Equal => [lasso.stem, lasso.cycle].into_iter().all(|parts| {
                let counts = units
                    .iter()
                    .map(|unit| firings(parts, &net.transition_set(unit.iter().copied())));
                counts.collect::<FxHashSet<_>>().len() <= 1
            }),
            Notion::States(scope) => self.on_states(&lasso, scope, &fairness.state_sets)?,
            Notion::Actions(scope) => {
                let actions = &fairness.actions;
                let among = |fired: &Transitions| {
                    actions
                        .ids()
                        .filter(|&a| actions[a].iter().any(|&t| fired.contains(t)))
                        .collect()
                };
                let fired = net.transition_set(
                    steps(lasso.stem).map(|step| step.transition).chain(looped.iter()),
                );
                let (occurs, recurs) = (among(&fired), among(&looped));
                fairness
                    .action_sets
                    .iter()
                    .any(|set| within(scope, &set.iter().copied().collect(), &occurs, &recurs))
            }
        };
        ensure(fair, "the run is not fair in that sense")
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
            let late = self
                .every_position(lasso.late_knot(), lasso.cycle)?
                .into_iter()
                .map(|at| at.tokens);
            return self.finds(late.collect(), depth, self.budget, |at| {
                transitions.iter().any(|t| net.enables(at, t))
            });
        }
        let filled = steps(lasso.cycle).flat_map(|step| net.output_places(step.transition));
        let mut near =
            net.place_set(net.places().filter(|&place| !lasso.knot[place].is_zero()).chain(filled));
        let mut frontier: Vec<_> = near.iter().collect();
        for _ in 0..depth.unwrap_or(u64::MAX).min(net.place_count() as u64) {
            let next = frontier
                .iter()
                .flat_map(|&place| net.consumers(place))
                .flat_map(|&t| net.output_places(t));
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
        Ok(taken.iter().all(|(tokens, taken)| {
            let mut enabled =
                units.iter().filter(|unit| unit.iter().any(|&t| self.net.enables(tokens, t)));
            enabled.all(|unit| unit.iter().any(|transition| taken.contains(transition)))
        }))
    }

    fn cannot_be_left(&self, lasso: &Lasso<'_>) -> Checked<bool> {
        let states: FxHashSet<Tokens> =
            self.round(lasso)?.into_iter().map(|at| at.tokens).collect();
        let stays = |tokens: &Tokens, transition| {
            let mut next = tokens.clone();
            !self.net.fire(&mut next, &Step::once(transition)) || states.contains(&next)
        };
        Ok(states
            .iter()
            .all(|tokens| self.net.transitions().all(|transition| stays(tokens, transition))))
    }

    fn on_states(&self, lasso: &Lasso<'_>, scope: Scope, sets: &[Vec<State>]) -> Checked<bool> {
        // A run that keeps growing passes each state only finitely often, and leaves every set.
        if lasso.grows() && scope != Scope::Once {
            return Ok(false);
        }
        let recurs: FxHashSet<Tokens> =
            self.round(lasso)?.into_iter().map(|at| at.tokens).collect();
        let before =
            self.every_position(self.net.initial(), lasso.stem)?.into_iter().map(|at| at.tokens);
        let occurs = before.chain(recurs.iter().cloned()).collect();
        let markings =
            |set: &Vec<State>| set.iter().map(|state| tokens_of(self.net, state)).collect();
        Ok(sets.iter().any(|set| within(scope, &markings(set), &occurs, &recurs)))
    }
}
