//! The first steps of each component. Those of a choice are the steps of its summands, and
//! those of an enclosure the steps of its members.

use rustc_hash::FxHashMap;

use super::{Component, Offer, Unfolded, Unfolding};
use crate::base::id::Id;
use crate::model::{Action, Term, TermId};
use crate::petri::net::{PlaceId, WeightedPlace, merge_arcs};
use crate::source::Span;
use crate::translate::too_many_tokens;

/// An offer of one of the components that a summand or an enclosure stands for.
struct Move {
    /// The position of that component among them.
    side: usize,
    offer: Offer,
}

impl Unfolding<'_> {
    /// Finds the offers of every component from the `first` on, new ones included.
    pub(super) fn find_offers(&mut self, first: usize) -> Unfolded<()> {
        let mut stack = Vec::new();
        let mut summands = Vec::new();
        let mut parts = Vec::new();
        let mut next = first;
        while next < self.components.len() {
            stack.push(PlaceId::from_index(next));
            next += 1;
            while let Some(&place) = stack.last() {
                let Component { offers: None, enclosure, term, .. } = &self.components[place]
                else {
                    stack.pop();
                    continue;
                };
                let (waiting, start) = (stack.len(), self.offers.len() as u32);
                if let Some(enclosure) = enclosure {
                    let (members, span) = (enclosure.members.clone(), self.model.terms[*term].1);
                    let places = members.iter().map(|arc| arc.place);
                    stack.extend(places.filter(|&part| self.components[part].offers.is_none()));
                    if stack.len() > waiting {
                        continue;
                    }
                    self.offer_moves(place, &members, span, &mut parts)?;
                } else {
                    summands.clear();
                    summands.extend(self.model.summands(*term));
                    self.push_unknown_parts(place, &summands, &mut stack)?;
                    if stack.len() > waiting {
                        continue;
                    }
                    summands.iter().try_for_each(|&own| self.offer(place, own, &mut parts))?;
                }
                self.components[place].offers = Some(start..self.offers.len() as u32);
            }
        }
        Ok(())
    }

    /// Pushes the components that `summands` stand for, and whose offers are yet to be found.
    fn push_unknown_parts(
        &mut self,
        choice: PlaceId,
        summands: &[TermId],
        stack: &mut Vec<PlaceId>,
    ) -> Unfolded<()> {
        let mut parts = Vec::new();
        let mut size = stack.len();
        for &summand in summands {
            let (kind, span) = self.model.terms[summand];
            if matches!(kind, Term::Prefix { .. }) {
                continue;
            }
            self.add_parts(summand, self.components[choice].context, &mut parts)?;
            // Each part is to give the choice a step, so it counts before that step is made.
            size += parts.len();
            self.allow(size, span)?;
            let places = parts.drain(..).map(|arc| arc.place);
            stack.extend(places.filter(|&part| self.components[part].offers.is_none()));
        }
        Ok(())
    }

    /// Adds the first steps of one summand. `parts` is working memory.
    fn offer(
        &mut self,
        from: PlaceId,
        summand: TermId,
        parts: &mut Vec<WeightedPlace>,
    ) -> Unfolded<()> {
        let (Term::Prefix { action, then, .. }, span) = self.model.terms[summand] else {
            return self.offer_composition(from, summand, parts);
        };
        let context = self.components[from].context;
        self.add_parts(then, context, parts)?;
        let outputs = self.store(parts, span)?;
        let action = self.contexts.meaning(context, action);
        self.offers.push(Offer { from, action, prefix: summand, handshake: None, outputs });
        Ok(())
    }

    /// A summand that stands for components, whose offers are known, steps as one or two of them do.
    fn offer_composition(
        &mut self,
        from: PlaceId,
        summand: TermId,
        parts: &mut Vec<WeightedPlace>,
    ) -> Unfolded<()> {
        let span = self.model.terms[summand].1;
        let mut sides = Vec::new();
        self.add_parts(summand, self.components[from].context, &mut sides)?;
        merge_arcs(&mut sides).map_err(|_| too_many_tokens(span))?;
        self.offer_moves(from, &sides, span, parts)
    }

    /// Adds the steps that one or two of the `sides` take, while the others stay as they are.
    fn offer_moves(
        &mut self,
        from: PlaceId,
        sides: &[WeightedPlace],
        span: Span,
        parts: &mut Vec<WeightedPlace>,
    ) -> Unfolded<()> {
        let scope = self.components[from].enclosure.as_ref().map(|own| own.scope);
        let mut moves = Vec::new();
        for (side, arc) in sides.iter().enumerate() {
            let offers = self.offers_of(arc.place).iter().cloned();
            moves.extend(offers.map(|offer| Move { side, offer }));
        }
        let mut partners: FxHashMap<Action, Vec<&Move>> = FxHashMap::default();
        for own in &moves {
            if let Action::Co(channel) = own.offer.action
                && self.model.synchronises
                && !self.contexts.is_blocked(channel)
            {
                partners.entry(own.offer.action.co()).or_default().push(own);
            }
        }
        for own in &moves {
            let matching = partners.get(&own.offer.action).map_or(&[][..], Vec::as_slice);
            let others = beside(own.side, sides, matching);
            let is_seen = scope.is_none() || self.scopes.owner(own.offer.action) != scope;
            for partner in is_seen.then_some(None).into_iter().chain(others.map(Some)) {
                parts.extend_from_slice(sides);
                for Move { side, offer } in [own].into_iter().chain(partner) {
                    parts[*side].weight -= 1;
                    parts.extend_from_slice(self.outputs(offer));
                }
                if let Some(scope) = scope {
                    self.enclose(scope, parts, 0, Some(from))?;
                }
                let (action, handshake) = match partner {
                    Some(_) => (Action::Tau, own.offer.action.channel()),
                    None => (own.offer.action, own.offer.handshake),
                };
                let outputs = self.store(parts, span)?;
                self.offers.push(Offer {
                    from,
                    action,
                    prefix: own.offer.prefix,
                    handshake,
                    outputs,
                });
            }
        }
        Ok(())
    }
}

/// Those of `moves`, which are in the order of their sides, that can join a move of `side`.
/// A component needs a second copy to shake hands with itself.
fn beside<'m>(
    side: usize,
    sides: &[WeightedPlace],
    moves: &'m [&'m Move],
) -> impl Iterator<Item = &'m Move> {
    let (before, mut rest) = moves.split_at(moves.partition_point(|other| other.side < side));
    if sides[side].weight == 1 {
        rest = &rest[rest.partition_point(|other| other.side == side)..];
    }
    before.iter().chain(rest).copied()
}
