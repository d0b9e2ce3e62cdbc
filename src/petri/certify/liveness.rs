//! Goals about whether actions can, or must, keep happening.

use rustc_hash::FxHashSet;

use super::ranking::Ranking;
use super::runs::steps;
use super::sets::{Places, Transitions};
use super::{Checked, Checker, Rejection, ensure, optional, required};
use crate::base::graph::{closure, extend_closure};
use crate::base::id::{Id, IdVec, Lists};
use crate::petri::goal::{Keeper, Part};
use crate::petri::net::{ActionId, Actions, Class, PlaceId, Step, TransitionId};

impl Checker<'_> {
    /// After the next parts, none of the transitions can fire again.
    pub(super) fn lost(&mut self, action: &[TransitionId]) -> Checked {
        if self.has_invariant() {
            let (_, tokens) = self.stem()?;
            return self.dead_by_invariant(&tokens, action);
        }
        let revives = if matches!(self.rest, [Part::Closed(_)]) {
            let markable = self.closed(&self.all_transitions())?;
            action.iter().any(|&transition| self.may_fire(transition, &markable))
        } else if self.communication_free {
            let (_, tokens) = self.stem()?;
            let holding = self.holding_after(&tokens)?;
            let markable = self.downstream(holding.iter(), &self.all_transitions());
            action.iter().any(|&transition| self.may_fire(transition, &markable))
        } else {
            let (_, tokens) = self.stem()?;
            self.can_enable(tokens, action)?
        };
        ensure(!revives, "the action can still happen")
    }

    pub(super) fn dead(&mut self, of: &[TransitionId], holds: bool) -> Checked {
        if holds {
            let is_from_start = matches!(self.rest, [Part::Closed(_) | Part::Invariant(_)]);
            ensure(is_from_start, "such evidence does not fit the level")?;
            return self.lost(of);
        }
        let last = steps(self.stem()?.0).last();
        ensure(last.is_some_and(|step| of.contains(&step.transition)), "the run ends otherwise")
    }

    pub(super) fn never_lost(&mut self, action: &[TransitionId]) -> Checked {
        self.only_communication_free()?;
        let sources = self.upstream(self.net.inputs_of(action));
        self.marked_trap(|place| sources.contains(place))
    }

    /// Whether the `silent` transitions alone can keep a run going.
    pub(super) fn diverges(&mut self, silent: &[TransitionId], holds: bool) -> Checked {
        let silent = self.net.transition_set(silent.iter().copied());
        if holds {
            let cycle = self.lasso()?.cycle;
            let is_silent = self.used_by(cycle).iter().all(|step| silent.contains(step));
            return ensure(is_silent, "the loop has a step that is not silent");
        }
        let visible = self.net.transitions().filter(|&step| !silent.contains(step));
        self.acyclic(&Vec::from_iter(visible)).map(drop)
    }

    /// Commoner's theorem: a free-choice net is not live if a siphon with a consumer holds no marked
    /// trap. Read backwards, the drain shows which places can be in no trap within the siphon.
    fn siphon_empties(&mut self) -> Checked {
        let net = self.net;
        let siphon = required!(self, Siphon);
        let drain = required!(self, Drain);
        let free_choice = net.is(Class::ExtendedFreeChoice);
        ensure(free_choice, "a siphon proves this only in a free-choice net")?;
        let mut left = self.places(siphon);
        let mut feeders = siphon.iter().flat_map(|&place| net.producers(place));
        let closed = feeders.all(|&t| net.inputs(t).iter().any(|arc| left.contains(arc.place)));
        ensure(closed && siphon.iter().any(|&p| !net.consumers(p).is_empty()), "it is no siphon")?;
        for &transition in drain.iter().rev() {
            let refills = net.output_places(transition).any(|place| left.contains(place));
            ensure(!refills, "the drain refills the siphon")?;
            for arc in net.inputs(transition) {
                left.remove(arc.place);
            }
        }
        ensure(!net.marked().any(|place| left.contains(place)), "a marked trap may be left")
    }

    fn can_recur(&self, ranking: &Ranking<'_>, endless: &Places, action: &[TransitionId]) -> bool {
        let mut firable = action.iter().filter(|&&transition| ranking.firable.contains(transition));
        firable.any(|&t| ranking.returned(t) > 0 || endless.contains(self.net.input(t)))
    }

    pub(super) fn not_live(&mut self, actions: &Actions, level: u8) -> Checked {
        if level >= 4 && matches!(self.rest, [Part::Siphon(_), ..]) {
            let singles = actions.ids().filter(|&action| actions[action].len() == 1);
            let singles = self.net.transition_set(singles.map(|action| actions[action][0]));
            ensure(singles == self.all_transitions(), "not every transition was asked about")?;
            return self.siphon_empties();
        }
        let action = &actions[ActionId::from_index(self.subject(actions.len())?)];
        match self.rest {
            [Part::Closed(_) | Part::Invariant(_)] => self.lost(action),
            [Part::Ranking(_)] if level >= 2 => {
                let ranking = self.ranking(&self.all_transitions())?;
                let recurs = self.can_recur(&ranking, &self.endless(&ranking), action);
                ensure(!recurs, "the action can recur")
            }
            _ if level == 5 && self.has_loop() => {
                let looped = self.looped()?;
                ensure(!action.iter().any(|&t| looped.contains(t)), "the loop holds the action")
            }
            _ if level >= 4 => self.lost(action),
            _ => Err(Rejection::Flawed("such evidence does not fit the level")),
        }
    }

    pub(super) fn live(&mut self, actions: &Actions, level: u8) -> Checked {
        let each_has = |shown: &dyn Fn(TransitionId) -> bool| {
            let all = actions.ids().all(|action| actions[action].iter().any(|&t| shown(t)));
            ensure(all, "an action is not accounted for")
        };
        match level {
            _ if actions.len() == 0 => Ok(()),
            1 => {
                let fired = self.fired()?;
                each_has(&|transition| fired.contains(transition))
            }
            2 | 3 if self.has_loop() => {
                let looped = self.looped()?;
                each_has(&|transition| looped.contains(transition))
            }
            2 | 3 => {
                let ranking = self.ranking(&self.all_transitions())?;
                let endless = self.endless(&ranking);
                each_has(&|transition| self.can_recur(&ranking, &endless, &[transition]))
            }
            4 => self.kept(actions),
            _ => self.unavoidable(actions),
        }
    }

    /// The transitions on the loop of the lasso that comes next.
    fn looped(&mut self) -> Checked<Transitions> {
        let lasso = self.lasso()?;
        Ok(self.used_by(lasso.cycle))
    }

    /// The transitions that the next part shows to be firable.
    fn fired(&mut self) -> Checked<Transitions> {
        let net = self.net;
        if let Some(runs) = optional!(self, Runs) {
            return self.enabled_on(runs);
        }
        let Some(spread) = optional!(self, Spread) else {
            let (run, tokens) = self.stem()?;
            let enabled = net.transitions().filter(|&transition| net.enables(&tokens, transition));
            return Ok(net.transition_set(steps(run).map(|step| step.transition).chain(enabled)));
        };
        let independent = self.communication_free || net.is(Class::ConflictFree);
        ensure(independent, "steps may compete in this net")?;
        let mut markable = net.place_set(net.marked());
        for &transition in spread {
            ensure(self.may_fire(transition, &markable), "a step of the spread has no token")?;
            for place in net.output_places(transition) {
                markable.insert(place);
            }
        }
        Ok(net.transition_set(spread.iter().copied()))
    }

    /// The transitions that are enabled at the start, or after some step of one of the runs.
    fn enabled_on(&self, runs: &[Vec<Step>]) -> Checked<Transitions> {
        let (net, start) = (self.net, self.net.initial());
        let mut seen =
            net.transition_set(net.transitions().filter(|&own| net.enables(&start, own)));
        for run in runs {
            self.budget.spend(net.place_count())?;
            let mut tokens = start.clone();
            for step in run {
                ensure(net.fire(&mut tokens, step), "a step of the run cannot fire")?;
                for place in net.output_places(step.transition) {
                    self.budget.spend(net.consumers(place).len())?;
                    for &next in net.consumers(place) {
                        if !seen.contains(next) && net.enables(&tokens, next) {
                            seen.insert(next);
                        }
                    }
                }
            }
        }
        Ok(seen)
    }

    fn kept(&mut self, actions: &Actions) -> Checked {
        self.only_communication_free()?;
        let net = self.net;
        let keepers = required!(self, Keepers);
        let mut renewable = self.places(&[]);
        let mut joint = FxHashSet::default();
        for Keeper { hubs, routes, trap } in keepers {
            let inside = FxHashSet::from_iter(trap.iter().copied());
            self.is_trap(trap, |place| inside.contains(&place))?;
            let mut routed = FxHashSet::from_iter(hubs.iter().copied());
            for &route in routes {
                let leads_on = net.output_places(route).any(|place| routed.contains(&place));
                ensure(leads_on, "a route leads nowhere")?;
                routed.insert(net.input(route));
            }
            let keeps = net.any_marked(trap) && inside.is_subset(&routed);
            ensure(keeps, "a trap does not keep its hubs")?;
            if let [hub] = hubs[..] {
                let next = |place| net.consumers(place).iter().flat_map(|&t| net.output_places(t));
                extend_closure(&mut renewable, [hub], next);
            }
            joint.insert(&hubs[..]);
        }
        let is_kept = |action: ActionId| {
            actions[action].iter().any(|&transition| renewable.contains(net.input(transition)))
                || joint.contains(&net.inputs_of(&actions[action])[..])
        };
        ensure(actions.ids().all(is_kept), "an action has no keeper")
    }

    fn unavoidable(&mut self, actions: &Actions) -> Checked {
        self.only_communication_free()?;
        let net = self.net;
        self.marked_trap(|place| !net.consumers(place).is_empty())?;
        let markable = self.downstream(net.marked(), &self.all_transitions());
        let mut on_every_cycle = net.transition_set([]);
        for action in actions.ids().map(|action| &actions[action]) {
            if action.iter().any(|&transition| on_every_cycle.contains(transition)) {
                continue;
            }
            let position = self.acyclic(action)?;
            let firable: Vec<_> = action.iter().filter(|&&t| self.may_fire(t, &markable)).collect();
            if let [&closing] = firable[..] {
                on_every_cycle = self.sole_crossings(closing, &position);
            }
        }
        Ok(())
    }

    /// Every cycle goes through `closing` and then forward through the order, so it crosses each gap
    /// up to that transition's input. A transition that is alone in spanning a gap is on all of them.
    fn sole_crossings(
        &self,
        closing: TransitionId,
        position: &IdVec<PlaceId, usize>,
    ) -> Transitions {
        let net = self.net;
        let mut others = self.all_transitions();
        others.remove(closing);
        let after = self.downstream(net.output_places(closing), &others);
        let edges =
            others.iter().flat_map(|t| net.output_places(t).map(move |p| (p, net.input(t))));
        let previous = Lists::grouped(net.place_count(), edges.collect::<Vec<_>>().into_iter());
        let before =
            closure(net.place_count(), [net.input(closing)], |p| previous[p].iter().copied());
        let on_cycle = |place: &PlaceId| after.contains(*place) && before.contains(*place);
        let span = |transition| {
            let end = net.output_places(transition).filter(on_cycle).map(|p| position[p]).max()?;
            let input = Some(net.input(transition)).filter(on_cycle)?;
            Some((if transition == closing { 0 } else { position[input] }, end))
        };
        let mut spanning = vec![0i64; position.values().iter().max().map_or(0, |last| last + 1)];
        for (start, end) in net.transitions().filter_map(span) {
            spanning[start] += 1;
            spanning[end] -= 1;
        }
        (1..spanning.len()).for_each(|gap| spanning[gap] += spanning[gap - 1]);
        let alone =
            others.iter().filter(|&t| span(t).is_some_and(|(start, _)| spanning[start] == 1));
        net.transition_set(alone.chain([closing]))
    }
}
