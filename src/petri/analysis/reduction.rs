//! A smaller net that can deadlock exactly when the given one can, and is live exactly when that is.
//!
//! Each of its transitions is a sequence of the given ones, which is how a run is taken back.

use rustc_hash::FxHashMap;

use crate::base::budget::{Budget, Stop};
use crate::base::id::{IdSet, IdVec};
use crate::base::limits;
use crate::petri::net::{Draft, Net, PlaceId, Step, TransitionId, WeightedPlace, merge_arcs};

/// A transition stands for no longer a sequence than this.
const LONGEST_SEQUENCE: usize = 256;

pub(super) struct Reduction {
    pub(super) net: Net,
    pub(super) origins: IdVec<TransitionId, Origin>,
}

#[derive(Clone)]
pub(super) struct Origin {
    sequence: Vec<TransitionId>,
    /// One of those, which can never fire again when the whole cannot.
    pub(super) principal: TransitionId,
}

/// A transition of the next net.
struct Fused {
    inputs: Vec<WeightedPlace>,
    outputs: Vec<WeightedPlace>,
    origin: Origin,
}

type Rule = fn(&Reduction) -> Option<Reduction>;

pub(super) const RULES: [Rule; 4] = [
    Reduction::without_idle_places,
    Reduction::without_twins,
    Reduction::with_followers_hastened,
    Reduction::with_preparers_postponed,
];

impl Reduction {
    pub(super) fn none(net: &Net) -> Self {
        let origin = |principal| Origin { sequence: vec![principal], principal };
        Self { net: net.clone(), origins: net.transitions().map(origin).collect() }
    }

    /// Applies the rules until none fits, or the budget has run out.
    pub(super) fn of(net: &Net, budget: &Budget) -> Self {
        let (mut this, mut failures) = (Self::none(net), 0);
        for rule in RULES.iter().cycle() {
            if failures == RULES.len() || budget.spend(8 * this.net.size()).is_err() {
                break;
            }
            match rule(&this) {
                Some(smaller) => (this, failures) = (smaller, 0),
                None => failures += 1,
            }
        }
        this
    }

    /// The same run in the given net.
    pub(super) fn lift(&self, run: &[Step]) -> Result<Vec<Step>, Stop> {
        let mut lifted = Vec::new();
        for Step { transition, times } in run {
            match &self.origins[*transition].sequence[..] {
                &[transition] => lifted.push(Step { transition, times: times.clone() }),
                sequence => {
                    for _ in 0..u64::try_from(times).unwrap_or(u64::MAX) {
                        lifted.extend(sequence.iter().copied().map(Step::once));
                        if lifted.len() as u64 > limits::CERTIFICATE_ITEMS {
                            return Err(Stop::Memory);
                        }
                    }
                }
            }
        }
        Ok(lifted)
    }

    /// Drops the places that never hold up a step: those that have enough for every consumer and
    /// never lose a token, and those that always have at least as many as another with the same arcs.
    fn without_idle_places(&self) -> Option<Self> {
        let net = &self.net;
        let is_ample = |place| {
            let covers = |own| net.takes(own, place) <= net.puts(own, place).min(net.tokens(place));
            net.consumers(place).iter().copied().all(covers)
        };
        let mut emptiest = FxHashMap::default();
        for place in net.places().filter(|&place| !is_ample(place)) {
            let takes = net.consumers(place).iter().map(|&own| (own, net.takes(own, place)));
            let puts = net.producers(place).iter().map(|&own| (own, net.puts(own, place)));
            let known =
                emptiest.entry((Vec::from_iter(takes), Vec::from_iter(puts))).or_insert(place);
            *known = std::cmp::min_by_key(*known, place, |&own| net.tokens(own));
        }
        let kept = net.place_set(emptiest.values().copied());
        (emptiest.len() < net.place_count())
            .then(|| self.rebuilt(&kept, net.transitions(), Vec::new()))
    }

    /// Keeps one of the transitions that have the same arcs.
    fn without_twins(&self) -> Option<Self> {
        let net = &self.net;
        let mut firsts = FxHashMap::default();
        let is_first = |&own: &TransitionId| {
            *firsts.entry((net.inputs(own), net.outputs(own))).or_insert(own) == own
        };
        let kept = Vec::from_iter(net.transitions().filter(is_first));
        let places = IdSet::all(net.place_count());
        (kept.len() < net.transition_count()).then(|| self.rebuilt(&places, kept, Vec::new()))
    }

    /// A step that needs nothing but one token from a place may as well follow at once on the step
    /// that puts it there.
    fn with_followers_hastened(&self) -> Option<Self> {
        let net = &self.net;
        let fits = |place| net.consumers(place).iter().all(|&own| net.inputs(own).len() == 1);
        self.fused(fits, |first, _| first)
    }

    /// A step that has no rival, and does nothing but mark one place, may as well wait until a
    /// consumer of that place can follow.
    fn with_preparers_postponed(&self) -> Option<Self> {
        let net = &self.net;
        let fits = |place| match *net.producers(place) {
            [only] => {
                let inputs = net.inputs(only);
                net.outputs(only).len() == 1
                    && !inputs.is_empty()
                    && inputs.iter().all(|arc| net.consumers(arc.place).len() == 1)
            }
            _ => false,
        };
        self.fused(fits, |_, second| second)
    }

    /// Puts each producer together with each consumer of some empty places that `fit`, which go.
    fn fused(
        &self,
        fits: impl Fn(PlaceId) -> bool,
        principal: fn(TransitionId, TransitionId) -> TransitionId,
    ) -> Option<Self> {
        let net = &self.net;
        let (mut kept, mut used) = (IdSet::all(net.place_count()), net.transition_set([]));
        let mut added = Vec::new();
        for place in net.places() {
            let (producers, consumers) = (net.producers(place), net.consumers(place));
            let around = producers.iter().chain(consumers).copied();
            let is_plain = |own| {
                matches!((net.takes(own, place), net.puts(own, place)), (0, 1) | (1, 0))
                    && !used.contains(own)
                    && 2 * self.origins[own].sequence.len() <= LONGEST_SEQUENCE
            };
            let pairs = producers.len().saturating_mul(consumers.len());
            let shrinks = (1..=producers.len() + consumers.len()).contains(&pairs);
            if net.tokens(place) > 0 || !shrinks || !around.clone().all(is_plain) || !fits(place) {
                continue;
            }
            let pairs = producers
                .iter()
                .flat_map(|&first| consumers.iter().map(move |&second| (first, second)));
            let joined =
                pairs.map(|(first, second)| self.joined(first, second, principal(first, second)));
            if let Some(joined) = joined.collect::<Option<Vec<_>>>() {
                added.extend(joined);
                around.for_each(|own| _ = used.insert(own));
                kept.remove(place);
            }
        }
        let others = net.transitions().filter(|&own| !used.contains(own));
        (!added.is_empty()).then(|| self.rebuilt(&kept, others, added))
    }

    /// Neither rule lets the second take what the first puts, apart from the place between them.
    fn joined(
        &self,
        first: TransitionId,
        second: TransitionId,
        principal: TransitionId,
    ) -> Option<Fused> {
        let net = &self.net;
        let merged = |one: &[WeightedPlace], other| {
            let mut arcs = [one, other].concat();
            merge_arcs(&mut arcs).ok().map(|()| arcs)
        };
        let sequence = [first, second].map(|own| &self.origins[own].sequence[..]).concat();
        Some(Fused {
            inputs: merged(net.inputs(first), net.inputs(second))?,
            outputs: merged(net.outputs(first), net.outputs(second))?,
            origin: Origin { sequence, principal: self.origins[principal].principal },
        })
    }

    fn rebuilt(
        &self,
        places: &IdSet<PlaceId>,
        transitions: impl IntoIterator<Item = TransitionId>,
        added: Vec<Fused>,
    ) -> Self {
        let (net, mut draft, mut origins) = (&self.net, Draft::default(), IdVec::default());
        let renumbered: IdVec<PlaceId, Option<PlaceId>> = net
            .places()
            .map(|place| places.contains(place).then(|| draft.marking.push(net.tokens(place))))
            .collect();
        let arcs = |arcs: &[WeightedPlace]| {
            let kept =
                |arc: &WeightedPlace| Some(WeightedPlace { place: renumbered[arc.place]?, ..*arc });
            Vec::from_iter(arcs.iter().filter_map(kept))
        };
        let old = transitions
            .into_iter()
            .map(|own| (net.inputs(own), net.outputs(own), &self.origins[own]));
        let new = added.iter().map(|own| (&own.inputs[..], &own.outputs[..], &own.origin));
        for (inputs, outputs, origin) in old.chain(new) {
            draft
                .add_transition(&arcs(inputs), &arcs(outputs))
                .expect("its arcs are merged already");
            origins.push(origin.clone());
        }
        Self { net: draft.finish(), origins }
    }
}
