//! The net as flat arrays under dense ids, with closure and traps.
//! Knows nothing of names, spans or I/O.

mod class;
mod firing;
mod online;
mod schedule;
mod subnet;
mod trap;

pub(crate) use class::Class;
pub(crate) use firing::{Step, Tokens, steps_of};
pub use online::Firability;
pub(crate) use subnet::Subnet;
pub(crate) use trap::{Split, Traps};

use crate::base::id::{IdSet, IdVec, Lists, id_type};
pub(crate) use crate::base::node::{PlaceId, TransitionId};

id_type!(
    /// What a user calls one action: a set of transitions.
    pub(crate) ActionId
);

pub(crate) type Actions = Lists<ActionId, TransitionId>;

/// One end of a transition. Packed, since arcs are most of a net's memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(Rust, packed(4))]
pub(crate) struct WeightedPlace {
    pub(crate) place: PlaceId,
    pub(crate) weight: u64,
}

impl WeightedPlace {
    pub(crate) fn one(place: PlaceId) -> Self {
        Self { place, weight: 1 }
    }
}

/// The weights of two arcs with the same ends add up to more than 64 bits.
#[derive(Debug)]
pub(crate) struct Overflow;

/// Sorts arcs by place, adds up those that share one, and drops those of no weight.
pub(crate) fn merge_arcs(arcs: &mut Vec<WeightedPlace>) -> Result<(), Overflow> {
    arcs.retain(|arc| arc.weight > 0);
    arcs.sort_unstable_by_key(|arc| arc.place);
    let mut result = Ok(());
    arcs.dedup_by(|next, kept| {
        if next.place == kept.place {
            match kept.weight.checked_add(next.weight) {
                Some(sum) => kept.weight = sum,
                None => result = Err(Overflow),
            }
        }
        next.place == kept.place
    });
    result
}

/// A net that is being put together.
#[derive(Clone, Debug, Default)]
pub(crate) struct Draft {
    pub(crate) marking: IdVec<PlaceId, u64>,
    inputs: Lists<TransitionId, WeightedPlace>,
    outputs: Lists<TransitionId, WeightedPlace>,
    scratch: Vec<WeightedPlace>,
}

impl Draft {
    pub(crate) fn marked(marking: IdVec<PlaceId, u64>) -> Self {
        Self { marking, ..Self::default() }
    }

    /// Adds a transition that moves one token.
    pub(crate) fn add_move(&mut self, from: PlaceId, to: PlaceId) {
        self.inputs.push([WeightedPlace::one(from)]);
        self.outputs.push([WeightedPlace::one(to)]);
    }

    #[inline]
    pub(crate) fn add_transition(
        &mut self,
        inputs: &[WeightedPlace],
        outputs: &[WeightedPlace],
    ) -> Result<TransitionId, Overflow> {
        push_merged(&mut self.inputs, inputs, &mut self.scratch)?;
        push_merged(&mut self.outputs, outputs, &mut self.scratch)
    }

    pub(crate) fn finish(self) -> Net {
        let Self { marking, inputs, outputs, .. } = self;
        let by_place = |arcs: &Lists<TransitionId, WeightedPlace>| {
            let ends = arcs.ids().flat_map(|t| arcs[t].iter().map(move |arc| (arc.place, t)));
            Lists::grouped(marking.len(), ends)
        };
        let (consumers, producers) = (by_place(&inputs), by_place(&outputs));
        Net { marking, inputs, outputs, consumers, producers }
    }
}

#[inline(always)]
fn push_merged(
    lists: &mut Lists<TransitionId, WeightedPlace>,
    arcs: &[WeightedPlace],
    scratch: &mut Vec<WeightedPlace>,
) -> Result<TransitionId, Overflow> {
    if let [only @ WeightedPlace { weight: 1.., .. }] = arcs {
        return Ok(lists.push([*only]));
    }
    scratch.clear();
    scratch.extend_from_slice(arcs);
    merge_arcs(scratch)?;
    Ok(lists.push(scratch.iter().copied()))
}

/// A place/transition net with its initial marking. Each list of arcs is sorted by place.
#[derive(Clone, Debug)]
pub(crate) struct Net {
    marking: IdVec<PlaceId, u64>,
    inputs: Lists<TransitionId, WeightedPlace>,
    outputs: Lists<TransitionId, WeightedPlace>,
    consumers: Lists<PlaceId, TransitionId>,
    producers: Lists<PlaceId, TransitionId>,
}

impl Net {
    /// The same net with another initial marking.
    pub(crate) fn marked_with(&self, tokens: impl IntoIterator<Item = (PlaceId, u64)>) -> Net {
        let mut marking = IdVec::filled(self.place_count(), 0);
        tokens.into_iter().for_each(|(place, count)| marking[place] = count);
        Net { marking, ..self.clone() }
    }

    /// The net with only these transitions, numbered anew in this order.
    pub(crate) fn with_only(&self, kept: impl IntoIterator<Item = TransitionId>) -> Net {
        let mut draft = Draft::marked(self.marking.clone());
        for transition in kept {
            draft.inputs.push(self.inputs(transition).iter().copied());
            draft.outputs.push(self.outputs(transition).iter().copied());
        }
        draft.finish()
    }

    /// The net with no token ever on a place that nothing takes from. It has the same runs, and
    /// may have finitely many states where this has not.
    pub(crate) fn without_sinks(&self) -> Net {
        let is_used = |place: PlaceId| !self.consumers(place).is_empty();
        let tokens = |place| if is_used(place) { self.marking[place] } else { 0 };
        let mut draft = Draft::marked(self.places().map(tokens).collect());
        draft.inputs = self.inputs.clone();
        for transition in self.transitions() {
            draft
                .outputs
                .push(self.outputs(transition).iter().copied().filter(|arc| is_used(arc.place)));
        }
        draft.finish()
    }

    /// The net with one more place, which gets a token whenever one of the `counted` fires.
    pub(crate) fn with_counter(&self, counted: &[TransitionId]) -> (Net, PlaceId) {
        let counted = self.transition_set(counted.iter().copied());
        let mut draft = Draft::marked(self.marking.clone());
        let counter = draft.marking.push(0);
        draft.inputs = self.inputs.clone();
        for transition in self.transitions() {
            let tick = counted.contains(transition).then_some(WeightedPlace::one(counter));
            draft.outputs.push(self.outputs(transition).iter().copied().chain(tick));
        }
        (draft.finish(), counter)
    }

    pub(crate) fn place_count(&self) -> usize {
        self.marking.len()
    }

    pub(crate) fn transition_count(&self) -> usize {
        self.inputs.len()
    }

    /// Nodes and arcs together: the cost of one linear pass.
    pub(crate) fn size(&self) -> usize {
        let arcs = self.inputs.item_count() + self.outputs.item_count();
        self.place_count() + self.transition_count() + arcs
    }

    pub(crate) fn places(&self) -> impl DoubleEndedIterator<Item = PlaceId> + Clone + use<> {
        self.marking.ids()
    }

    pub(crate) fn transitions(
        &self,
    ) -> impl DoubleEndedIterator<Item = TransitionId> + Clone + use<> {
        self.inputs.ids()
    }

    pub(crate) fn marking(&self) -> &IdVec<PlaceId, u64> {
        &self.marking
    }

    pub(crate) fn tokens(&self, place: PlaceId) -> u64 {
        self.marking[place]
    }

    pub(crate) fn marked(&self) -> impl Iterator<Item = PlaceId> + Clone {
        self.places().filter(|&place| self.marking[place] > 0)
    }

    /// The initial marking in the shape of a transition's outputs, so one routine can take either.
    pub(crate) fn marking_arcs(&self) -> Vec<WeightedPlace> {
        self.marked().map(|place| WeightedPlace { place, weight: self.marking[place] }).collect()
    }

    pub(crate) fn any_marked(&self, places: &[PlaceId]) -> bool {
        places.iter().any(|&place| self.marking[place] > 0)
    }

    #[inline]
    pub(crate) fn inputs(&self, transition: TransitionId) -> &[WeightedPlace] {
        &self.inputs[transition]
    }

    /// The one input of a transition of a communication-free net.
    #[inline]
    pub(crate) fn input(&self, transition: TransitionId) -> PlaceId {
        self.inputs[transition][0].place
    }

    #[inline]
    pub(crate) fn outputs(&self, transition: TransitionId) -> &[WeightedPlace] {
        &self.outputs[transition]
    }

    #[inline]
    pub(crate) fn output_places(
        &self,
        transition: TransitionId,
    ) -> impl Iterator<Item = PlaceId> + Clone {
        self.outputs[transition].iter().map(|arc| arc.place)
    }

    /// The places that any of `transitions` takes from, in order and once each.
    pub(crate) fn inputs_of(&self, transitions: &[TransitionId]) -> Vec<PlaceId> {
        let arcs = transitions.iter().flat_map(|&transition| self.inputs(transition));
        let mut places: Vec<PlaceId> = arcs.map(|arc| arc.place).collect();
        places.sort_unstable();
        places.dedup();
        places
    }

    #[inline]
    pub(crate) fn consumers(&self, place: PlaceId) -> &[TransitionId] {
        &self.consumers[place]
    }

    #[inline]
    pub(crate) fn producers(&self, place: PlaceId) -> &[TransitionId] {
        &self.producers[place]
    }

    /// Whether each transition is one of the actions by itself.
    pub(crate) fn is_spelt_out_by(&self, actions: &Actions) -> bool {
        let singles = actions.ids().filter(|&action| actions[action].len() == 1);
        let singles = self.transition_set(singles.map(|action| actions[action][0]));
        self.transitions().all(|transition| singles.contains(transition))
    }

    /// How many tokens a transition takes from a place.
    pub(crate) fn takes(&self, transition: TransitionId, place: PlaceId) -> u64 {
        weight_at(self.inputs(transition), place)
    }

    /// How many tokens a transition puts on a place.
    pub(crate) fn puts(&self, transition: TransitionId, place: PlaceId) -> u64 {
        weight_at(self.outputs(transition), place)
    }

    /// What firing a transition adds to each place that it changes.
    pub(crate) fn effect(&self, transition: TransitionId) -> impl Iterator<Item = (PlaceId, i128)> {
        let only_taken = self.inputs(transition).iter().map(|arc| arc.place);
        let only_taken = only_taken.filter(move |&place| self.puts(transition, place) == 0);
        let changes = self.output_places(transition).chain(only_taken).map(move |place| {
            let (puts, takes) = (self.puts(transition, place), self.takes(transition, place));
            (place, i128::from(puts) - i128::from(takes))
        });
        changes.filter(|&(_, change)| change != 0)
    }

    pub(crate) fn place_set(&self, places: impl IntoIterator<Item = PlaceId>) -> IdSet<PlaceId> {
        IdSet::of(self.place_count(), places)
    }

    pub(crate) fn transition_set(
        &self,
        transitions: impl IntoIterator<Item = TransitionId>,
    ) -> IdSet<TransitionId> {
        IdSet::of(self.transition_count(), transitions)
    }
}

fn weight_at(arcs: &[WeightedPlace], place: PlaceId) -> u64 {
    arcs.binary_search_by_key(&place, |arc| arc.place).map_or(0, |at| arcs[at].weight)
}
