//! Goals about how many tokens there can be.

use dashu_int::UBig;

use super::ranking::Ranking;
use super::runs::steps;
use super::sets::{Places, Transitions};
use super::{Checked, Checker, Rejection, ensure, optional, required};
use crate::base::count::Count;
use crate::base::id::IdVec;
use crate::petri::goal::{Decision, How, Part, State};
use crate::petri::net::{PlaceId, Tokens};

impl Checker<'_> {
    /// The places that can hold any number of tokens.
    pub(super) fn endless(&self, ranking: &Ranking<'_>) -> Places {
        self.downstream(ranking.pumps().map(|(_, place)| place), &ranking.firable)
    }

    fn joint_bound(&self, ranking: &Ranking<'_>, endless: &Places, places: &[PlaceId]) -> Count {
        if places.iter().any(|&place| endless.contains(place)) {
            return Count::Unbounded;
        }
        ranking.bound(&self.places(places))
    }

    pub(super) fn finite(
        &mut self,
        variables: &[PlaceId],
        counted: &[PlaceId],
        decision: &Decision,
    ) -> Checked {
        let scope = self.scope(&self.places(variables))?;
        let mut longest = None;
        if scope.hopeless {
            ensure(decision.holds, "an empty language is finite")?;
        } else if decision.holds {
            let ranking = self.ranking(&scope.usable)?;
            longest = Some(self.joint_bound(&ranking, &self.endless(&ranking), counted));
            ensure(longest != Some(Count::Unbounded), "the ranking shows a pump")?;
        } else {
            let lasso = self.lasso()?;
            lasso.keeps_to(&scope.usable)?;
            ensure(counted.iter().any(|&place| lasso.raises(place)), "the loop adds no terminal")?;
        }
        ensure(decision.bounds.total == longest, "the greatest length is another")
    }

    pub(super) fn bounded(
        &mut self,
        places: &[PlaceId],
        whole: bool,
        decision: &Decision,
    ) -> Checked {
        let net = self.net;
        let asked = if whole { net.places().collect() } else { places.to_vec() };
        ensure(decision.bounds.each.len() <= places.len(), "it bounds more than was asked")?;
        let claims = places.iter().zip(&decision.bounds.each);
        let mut claims = claims.filter_map(|(&place, claimed)| Some((place, claimed.as_ref()?)));
        if decision.holds && self.has_invariant() {
            let facts = self.facts(&net.initial())?;
            ensure(
                asked.iter().all(|&place| facts.bounds(place)),
                "the invariant leaves a place out",
            )?;
            let claimed_total = decision.bounds.total.as_ref();
            let figures = claims.clone().map(|(_, claimed)| claimed).chain(claimed_total);
            let Some(greatest) = figures.max() else { return Ok(()) };
            ensure(*greatest != Count::Unbounded, "it calls unbounded what the invariant bounds")?;
            let is_excessive = |tokens: &Tokens, total: &UBig| {
                let passes = |count: &UBig, claimed: &Count| Count::from(count.clone()) > *claimed;
                claimed_total.is_some_and(|claimed| passes(total, claimed))
                    || claims.clone().any(|(place, claimed)| passes(&tokens[place], claimed))
            };
            // That a bound is reached, and is the least, takes a search.
            let is_finite = net.places().all(|place| facts.bounds(place));
            let (bounds, total) =
                if is_finite { self.listed_bounds(is_excessive) } else { self.searched_bounds() }?;
            let is_total = claimed_total.is_none_or(|own| whole && *own == total);
            ensure(is_total, "the total is another")?;
            return ensure(
                claims.all(|(place, claimed)| *claimed == bounds[place]),
                "a bound is another",
            );
        }
        if self.communication_free || decision.holds {
            let ranking = self.ranking(&self.all_transitions())?;
            let endless = self.endless(&ranking);
            let total = self.joint_bound(&ranking, &endless, &asked);
            let is_bounded = total != Count::Unbounded;
            ensure(is_bounded == decision.holds, "the ranking shows the opposite")?;
            ensure(
                decision.bounds.total.as_ref() == whole.then_some(&total),
                "the total is another",
            )?;
            for (place, claimed) in claims.clone() {
                self.budget.spend(if endless.contains(place) { 1 } else { net.size() })?;
                let bound = self.joint_bound(&ranking, &endless, &[place]);
                ensure(*claimed == bound, "a bound is another")?;
            }
            if let [place] = places
                && let Some(drain) = optional!(self, Drain)
            {
                self.drained(drain)?;
                ensure(net.drain(&net.initial(), drain).0[*place] == total, "the run falls short")?;
            }
        }
        if decision.holds {
            return Ok(());
        }
        let lasso = self.lasso()?;
        let counts = asked.iter().any(|&place| lasso.raises(place));
        ensure(counts, "the loop adds no token that counts")?;
        if self.communication_free {
            return Ok(());
        }
        ensure(decision.bounds.total.is_none(), "the total is another")?;
        let shown =
            |(place, claimed): (_, &Count)| lasso.raises(place) && *claimed == Count::Unbounded;
        if claims.clone().all(shown) {
            return Ok(());
        }
        // In such a net, nothing short shows the bounds of the places that the loop does not raise.
        let (bounds, _) = self.searched_bounds()?;
        ensure(claims.all(|(place, claimed)| *claimed == bounds[place]), "a bound is another")
    }

    pub(super) fn out_of_reach(&mut self, state: &State) -> Checked {
        let ranking = self.ranking(&self.all_transitions())?;
        let endless = self.endless(&ranking);
        let short = |(place, count): &(PlaceId, _)| {
            let bound = self.joint_bound(&ranking, &endless, &[*place]);
            matches!(&bound, Count::Exact(bound) if bound < count)
        };
        ensure(state.iter().any(short), "no bound is below its count")
    }

    pub(super) fn unbounded(
        &mut self,
        places: &[PlaceId],
        how: How,
        while_empty: &[PlaceId],
        holds: bool,
    ) -> Checked {
        if !holds && self.has_invariant() {
            let place = places[self.subject(places.len())?];
            let facts = self.facts(&self.net.initial())?;
            return ensure(facts.bounds(place), "the invariant leaves the place out");
        }
        if matches!(how, How::Persistently | How::Universally) {
            return self.persistently(places, how, holds);
        }
        if holds && while_empty.is_empty() && !self.communication_free {
            return self.each_pumped(places, how, &self.all_transitions());
        }
        let failing = if holds { None } else { Some(places[self.subject(places.len())?]) };
        let emptied = self.places(while_empty);
        let scope = self.scope(&emptied)?;
        let ruled_out = |place| scope.hopeless || emptied.contains(place);
        match failing {
            Some(place) if ruled_out(place) => return Ok(()),
            Some(place) => {
                let ranking = self.ranking(&scope.usable)?;
                return ensure(!self.endless(&ranking).contains(place), "the ranking shows a pump");
            }
            None => {
                ensure(!places.iter().any(|&place| ruled_out(place)), "a place must stay empty")?
            }
        }
        if how == How::Together && places.len() > 1 {
            return self.pumped_in_passing(places, &scope.usable);
        }
        self.each_pumped(places, how, &scope.usable)
    }

    /// A loop for each place, or where they must grow jointly, one for all.
    fn each_pumped(&mut self, places: &[PlaceId], how: How, usable: &Transitions) -> Checked {
        for group in places.chunks(if how == How::Plainly { 1 } else { places.len().max(1) }) {
            let lasso = self.lasso()?;
            lasso.keeps_to(usable)?;
            let raises_all = group.iter().all(|&place| lasso.raises(place));
            ensure(raises_all, "the loop leaves a place as it is")?;
        }
        Ok(())
    }

    /// A loop that uses only transitions of a run can be added to it any number of times.
    fn pumped_in_passing(&mut self, places: &[PlaceId], usable: &Transitions) -> Checked {
        let net = self.net;
        let (stem, _) = self.stem()?;
        let used = self.used_by(stem);
        let cycle = required!(self, LoopCounts);
        ensure(used.iter().all(|t| usable.contains(t)), "the run feeds the trap")?;
        ensure(cycle.iter().all(|step| used.contains(step.transition)), "the loop is off the run")?;
        let gain = net.displace(&IdVec::filled(net.place_count(), 0u8.into()), cycle);
        let raises = gain.is_some_and(|gain| places.iter().all(|&place| !gain[place].is_zero()));
        ensure(raises, "the loop does not raise every place")
    }

    fn persistently(&mut self, places: &[PlaceId], how: How, holds: bool) -> Checked {
        let universally = how == How::Universally;
        let net = self.net;
        self.only_communication_free()?;
        let dwindles = |place| net.consumers(place).iter().any(|&t| net.puts(t, place) < 2);
        let sources = |this: &Self, ranking: &Ranking<'_>, place| {
            let feeding = this.upstream([place]);
            let pumps = ranking.pumps().filter(|&(_, output)| feeding.contains(output));
            this.upstream(pumps.map(|(transition, _)| net.input(transition)))
        };
        if holds {
            let ranking = self.ranking(&self.all_transitions())?;
            for &place in places {
                let sources = sources(self, &ranking, place);
                self.marked_trap(|member| sources.contains(member))?;
                if universally {
                    ensure(!dwindles(place), "a step can keep the place from growing")?;
                    self.acyclic(net.producers(place))?;
                }
            }
            return Ok(());
        }
        let place = places[self.subject(places.len())?];
        match self.rest {
            [Part::Ranking(_), ..] => {
                let ranking = self.ranking(&self.all_transitions())?;
                let sources = sources(self, &ranking, place);
                let holding = self.holding_after(&net.initial())?;
                let in_reach = holding.iter().any(|left| sources.contains(left));
                ensure(!in_reach, "a pump is still in reach")
            }
            _ if !universally => Err(Rejection::Flawed("a part of the kind Ranking is missing")),
            [] => ensure(dwindles(place), "no step keeps the place from growing"),
            _ => {
                let feeds =
                    steps(self.lasso()?.cycle).any(|step| net.puts(step.transition, place) > 0);
                ensure(!feeds, "the loop feeds the place")
            }
        }
    }
}
