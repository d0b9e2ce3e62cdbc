//! That a language has a sentence, and that none is shorter.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::sets::Places;
use super::{Checked, Checker, ensure};
use crate::base::count::Count;
use crate::base::id::IdVec;
use crate::petri::goal::Part;
use crate::petri::net::{PlaceId, WeightedPlace};

impl Checker<'_> {
    /// The variables can be emptied, and no way of doing so leaves fewer tokens than `shortest`.
    pub(super) fn has_sentence(
        &mut self,
        variables: &[PlaceId],
        shortest: Option<&Count>,
    ) -> Checked {
        // The sentence that an answer shows is spelt from the drain alone.
        let only_drain = matches!(self.rest, [Part::Drain(_)]);
        ensure(
            only_drain || !self.communication_free,
            "a sentence takes one drain, and nothing else",
        )?;
        self.emptied(variables, true)?;
        let Some(shortest) = shortest else { return Ok(()) };
        self.only_communication_free()?;
        let lengths = self.least_lengths(&self.places(variables));
        let least = length_of(&self.net.marking_arcs(), &lengths);
        ensure(least.as_ref() == Some(shortest), "the shortest sentence has another length")
    }

    /// No certificate holds these, so they are worked out: a sentence is no shorter than its parts,
    /// and therefore the least of all the lengths on offer is final.
    fn least_lengths(&self, variables: &Places) -> IdVec<PlaceId, Option<Count>> {
        let net = self.net;
        let mut lengths: IdVec<PlaceId, _> =
            net.places().map(|place| (!variables.contains(place)).then(|| 1.into())).collect();
        let mut unknown_outputs: IdVec<_, usize> = net
            .transitions()
            .map(|t| net.output_places(t).filter(|&place| variables.contains(place)).count())
            .collect();
        let offer = |transition, lengths: &IdVec<_, _>| {
            Some(Reverse((length_of(net.outputs(transition), lengths)?, net.input(transition))))
        };
        let mut offers: BinaryHeap<_> =
            net.transitions().filter_map(|t| offer(t, &lengths)).collect();
        while let Some(Reverse((length, place))) = offers.pop() {
            if lengths[place].is_some() {
                continue;
            }
            lengths[place] = Some(length);
            for &producer in net.producers(place) {
                unknown_outputs[producer] -= 1;
                if unknown_outputs[producer] == 0 {
                    offers.extend(offer(producer, &lengths));
                }
            }
        }
        lengths
    }
}

fn length_of(form: &[WeightedPlace], lengths: &IdVec<PlaceId, Option<Count>>) -> Option<Count> {
    let mut sum = Count::ZERO;
    for arc in form {
        sum.add_times(lengths[arc.place].as_ref()?, arc.weight);
    }
    Some(sum)
}
