//! Whether a place can hold two tokens, and whether one step can disable another.

use super::ranking::Ranking;
use super::{Checked, Checker, Rejection, ensure, required};
use crate::petri::goal::Part;
use crate::petri::net::{PlaceId, Step, WeightedPlace};

impl Checker<'_> {
    /// Two tokens can meet exactly when tokens that arise together can get to one lowest rank.
    pub(super) fn safe(&mut self, holds: bool) -> Checked {
        let net = self.net;
        if !holds {
            let crowded = self.stem()?.1.values().iter().any(|tokens| *tokens > 1u8.into());
            return ensure(crowded, "no place ends with two tokens");
        }
        if self.has_invariant() {
            let facts = self.facts(&net.initial())?;
            let is_single = |place| facts.rules_out_covering(&vec![(place, 2u8.into())]);
            return ensure(
                net.places().all(is_single),
                "the invariant allows two tokens on a place",
            );
        }
        let ranking = self.ranking(&self.all_transitions())?;
        let lowest = required!(self, Order);
        let ranked = lowest.iter().all(|&place| ranking.rank[place] < ranking.components.len());
        ensure(ranked, "a place has no rank")?;
        let marking = net.marking_arcs();
        let mut births: Vec<&[WeightedPlace]> =
            ranking.firable.iter().map(|t| net.outputs(t)).chain([&marking[..]]).collect();
        let single = births.iter().copied().flatten().all(|arc| arc.weight == 1);
        ensure(single, "two tokens arise on one place")?;

        // Tokens whose listed ranks lie in disjoint stretches of the list need no closer look.
        let stretches = stretches(&ranking, lowest)?;
        births.retain(|arcs| {
            let mut own: Vec<_> =
                arcs.iter().map(|arc| stretches[ranking.rank[arc.place]]).collect();
            own.sort_unstable();
            !own.is_sorted_by(|earlier, later| earlier.1 < later.0)
        });
        for batch in lowest.chunks(64).take_while(|_| !births.is_empty()) {
            self.budget.spend(net.size())?;
            ensure(!meet_in(&ranking, &births, batch), "two tokens can meet")?;
        }
        Ok(())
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
}

/// For each rank, the first and the last position in `lowest` that it leads to.
fn stretches(ranking: &Ranking<'_>, lowest: &[PlaceId]) -> Checked<Vec<(usize, usize)>> {
    let mut stretches = vec![(usize::MAX, 0); ranking.components.len()];
    for (at, &place) in lowest.iter().enumerate() {
        stretches[ranking.rank[place]] = (at, at);
    }
    ranking.gather(&mut stretches, |one, other| (one.0.min(other.0), one.1.max(other.1)));
    ensure(stretches.iter().all(|(first, last)| first <= last), "a lowest rank is not listed")?;
    Ok(stretches)
}

/// Whether two tokens of one birth can get to the same place, out of at most 64.
fn meet_in(ranking: &Ranking<'_>, births: &[&[WeightedPlace]], places: &[PlaceId]) -> bool {
    let mut bits = vec![0u64; ranking.components.len()];
    for (bit, &place) in places.iter().enumerate() {
        bits[ranking.rank[place]] |= 1 << bit;
    }
    ranking.gather(&mut bits, |one, other| one | other);
    births.iter().any(|arcs| {
        let own = arcs.iter().map(|arc| bits[ranking.rank[arc.place]]);
        let union = own.clone().fold(0, |all, one| all | one);
        own.map(u64::count_ones).sum::<u32>() != union.count_ones()
    })
}
