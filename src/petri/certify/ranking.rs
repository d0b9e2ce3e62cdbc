//! A ranking: the components of the markable places in order, from which all bounds follow.

use super::sets::{Places, Transitions};
use super::{Checked, Checker, ensure, required};
use crate::base::count::Count;
use crate::base::graph::closure;
use crate::base::id::IdVec;
use crate::petri::net::{Net, PlaceId, TransitionId};

pub(super) struct Ranking<'a> {
    net: &'a Net,
    pub(super) components: &'a [Vec<PlaceId>],
    pub(super) rank: IdVec<PlaceId, usize>,
    /// The usable transitions whose input is markable.
    pub(super) firable: Transitions,
}

const UNRANKED: usize = usize::MAX;

impl<'a> Checker<'a> {
    /// The next part, as the ranking of the net with only `usable` transitions.
    pub(super) fn ranking(&mut self, usable: &Transitions) -> Checked<Ranking<'a>> {
        self.only_communication_free()?;
        let net = self.net;
        let components = required!(self, Ranking);
        let mut rank = IdVec::filled(net.place_count(), UNRANKED);
        for (index, places) in components.iter().enumerate() {
            for &place in places {
                ensure(rank[place] == UNRANKED, "a place has two ranks")?;
                rank[place] = index;
            }
        }
        let markable = self.downstream(net.marked(), usable);
        let complete =
            net.places().all(|place| markable.contains(place) == (rank[place] != UNRANKED));
        ensure(complete, "the ranked places are not the markable ones")?;
        let firable =
            net.transition_set(usable.iter().filter(|&t| markable.contains(net.input(t))));
        let descends = |t| net.output_places(t).all(|place| rank[place] >= rank[net.input(t)]);
        ensure(firable.iter().all(descends), "a transition leads backwards in the ranking")?;

        // Each component must be reached from its first place, and must reach it, from within.
        let ranking = Ranking { net, components, rank, firable };
        let firsts = components.iter().map(|places| places[0]);
        let peers = |one: PlaceId, other: PlaceId| ranking.rank[one] == ranking.rank[other];
        let forward = closure(net.place_count(), firsts.clone(), |place| {
            let next = ranking.consumers(place).flat_map(|t| net.output_places(t));
            next.filter(move |&next| peers(place, next))
        });
        let backward = closure(net.place_count(), firsts, |place| {
            let feeding = net.producers(place).iter().filter(|&&t| ranking.firable.contains(t));
            feeding.map(|&t| net.input(t)).filter(move |&earlier| peers(place, earlier))
        });
        ensure(forward == markable && backward == markable, "a rank is not strongly connected")?;
        Ok(ranking)
    }
}

impl Ranking<'_> {
    fn consumers(&self, place: PlaceId) -> impl Iterator<Item = TransitionId> {
        self.net.consumers(place).iter().copied().filter(|&t| self.firable.contains(t))
    }

    /// How many tokens a firable transition puts on the rank that it takes from.
    pub(super) fn returned(&self, transition: TransitionId) -> u64 {
        let home = self.rank[self.net.input(transition)];
        let arcs = self.net.outputs(transition).iter().filter(|arc| self.rank[arc.place] == home);
        arcs.fold(0, |sum, arc| sum.saturating_add(arc.weight))
    }

    /// Each transition with the places that it can fill without end.
    pub(super) fn pumps(&self) -> impl Iterator<Item = (TransitionId, PlaceId)> {
        self.firable.iter().flat_map(move |transition| {
            let home = self.rank[self.net.input(transition)];
            let returned = self.returned(transition);
            let spare = move |place: &PlaceId| returned > u64::from(self.rank[*place] == home);
            self.net.output_places(transition).filter(spare).map(move |place| (transition, place))
        })
    }

    /// The most tokens that the counted places hold at once, given that each of them is bounded.
    pub(super) fn bound(&self, counted: &Places) -> Count {
        let mut worth = vec![Count::ZERO; self.components.len()];
        for (index, places) in self.components.iter().enumerate().rev() {
            let mut best = Count::from(u64::from(places.iter().any(|&p| counted.contains(p))));
            for transition in places.iter().flat_map(|&place| self.consumers(place)) {
                let mut sum = Count::ZERO;
                for arc in self.net.outputs(transition) {
                    sum.add_times(&worth[self.rank[arc.place]], arc.weight);
                }
                best = best.max(sum);
            }
            worth[index] = best;
        }
        let mut total = Count::ZERO;
        self.net.marked().for_each(|p| total.add_times(&worth[self.rank[p]], self.net.tokens(p)));
        total
    }

    /// Folds into each rank's value those of all ranks below it.
    pub(super) fn gather<T: Copy>(&self, values: &mut [T], join: fn(T, T) -> T) {
        for (index, places) in self.components.iter().enumerate().rev() {
            let steps = places.iter().flat_map(|&place| self.consumers(place));
            let below = steps.flat_map(|t| self.net.output_places(t)).map(|p| values[self.rank[p]]);
            values[index] = below.fold(values[index], join);
        }
    }
}
