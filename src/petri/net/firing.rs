//! The firing rule, on numbers of any size.

use dashu_int::{IBig, UBig};

use super::{Net, PlaceId, TransitionId};
use crate::base::count::Count;
use crate::base::id::IdVec;

/// A transition, and how often it fires.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Step {
    pub(crate) transition: TransitionId,
    pub(crate) times: UBig,
}

/// Single firings as steps, with neighbours of one transition joined.
pub(crate) fn steps_of(transitions: impl IntoIterator<Item = TransitionId>) -> Vec<Step> {
    let mut steps: Vec<Step> = Vec::new();
    for transition in transitions {
        match steps.last_mut() {
            Some(last) if last.transition == transition => last.times += 1u8,
            _ => steps.push(Step::once(transition)),
        }
    }
    steps
}

/// A marking.
pub(crate) type Tokens = IdVec<PlaceId, UBig>;

impl Net {
    pub(crate) fn initial(&self) -> Tokens {
        self.places().map(|place| self.tokens(place).into()).collect()
    }

    pub(crate) fn enables(&self, tokens: &Tokens, transition: TransitionId) -> bool {
        self.inputs(transition).iter().all(|arc| tokens[arc.place] >= UBig::from(arc.weight))
    }

    /// How often a transition can fire in a row. `None` is for ever.
    pub(crate) fn most_firings(&self, tokens: &Tokens, transition: TransitionId) -> Option<UBig> {
        if !self.enables(tokens, transition) {
            return Some(UBig::ZERO);
        }
        let limits = self.inputs(transition).iter().filter_map(|arc| {
            let loss = arc.weight.saturating_sub(self.puts(transition, arc.place));
            (loss > 0).then(|| (&tokens[arc.place] - arc.weight) / loss + 1u8)
        });
        limits.min()
    }

    /// Fires a step if all of it is possible, and tells whether it was.
    pub(crate) fn fire(&self, tokens: &mut Tokens, step: &Step) -> bool {
        if self.most_firings(tokens, step.transition).is_some_and(|most| most < step.times) {
            return false;
        }
        for arc in self.outputs(step.transition) {
            tokens[arc.place] += &step.times * arc.weight;
        }
        for arc in self.inputs(step.transition) {
            tokens[arc.place] -= &step.times * arc.weight;
        }
        true
    }

    /// The marking after a run, if it is one.
    pub(crate) fn replay(&self, mut tokens: Tokens, run: &[Step]) -> Option<Tokens> {
        run.iter().all(|step| self.fire(&mut tokens, step)).then_some(tokens)
    }

    /// Changes the tokens that are needed after a step into those that are needed before it.
    pub(crate) fn step_back(&self, needed: &mut Tokens, step: &Step) {
        for (place, change) in self.effect(step.transition) {
            let after = needed[place].clone().max(self.puts(step.transition, place).into());
            let before = IBig::from(after) - IBig::from(change) * &step.times;
            needed[place] = before.try_into().unwrap_or_default();
        }
        for arc in self.inputs(step.transition) {
            needed[arc.place] = needed[arc.place].clone().max({ arc.weight }.into());
        }
    }

    /// The net that starts where a run ends, if that is a run and leaves counts that fit.
    pub(crate) fn after(&self, run: &[Step]) -> Option<Net> {
        let end = self.replay(self.initial(), run)?;
        let tokens = end.iter().map(|(place, count)| Some((place, count.try_into().ok()?)));
        Some(self.marked_with(tokens.collect::<Option<Vec<_>>>()?))
    }

    /// The marking that the steps lead to if they can fire in some order, unless it is negative.
    pub(crate) fn displace(&self, tokens: &Tokens, steps: &[Step]) -> Option<Tokens> {
        let mut sums: IdVec<PlaceId, IBig> =
            tokens.values().iter().cloned().map(IBig::from).collect();
        for step in steps {
            for (place, change) in self.effect(step.transition) {
                sums[place] += IBig::from(change) * &step.times;
            }
        }
        sums.values_mut().iter_mut().map(|sum| std::mem::take(sum).try_into().ok()).collect()
    }

    /// In a communication-free net, fires each transition of `drain` until its input is empty.
    /// None may put back on its own input. Returns the marking then, and the steps that happened.
    pub(crate) fn drain(
        &self,
        tokens: &Tokens,
        drain: &[TransitionId],
    ) -> (IdVec<PlaceId, Count>, Vec<(TransitionId, Count)>) {
        let mut state: IdVec<PlaceId, Count> =
            tokens.values().iter().cloned().map(Count::from).collect();
        let mut steps = Vec::new();
        for &transition in drain {
            let times = std::mem::replace(&mut state[self.input(transition)], Count::ZERO);
            if !times.is_zero() {
                for arc in self.outputs(transition) {
                    state[arc.place].add_times(&times, arc.weight);
                }
                steps.push((transition, times));
            }
        }
        (state, steps)
    }
}

impl Step {
    pub(crate) fn once(transition: TransitionId) -> Self {
        Self { transition, times: UBig::ONE }
    }

    /// A step for each transition that fires at all.
    pub(crate) fn counted(times: IdVec<TransitionId, UBig>) -> Vec<Step> {
        let step = |transition| Step { transition, times: times[transition].clone() };
        let steps = times.ids().map(step);
        steps.filter(|step| !step.times.is_zero()).collect()
    }
}
