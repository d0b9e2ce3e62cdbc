//! Putting the firing counts of a communication-free or a conflict-free net into an order.

use dashu_int::UBig;
use rustc_hash::FxHashMap;

use super::{Net, PlaceId, Step, Tokens};

/// The work after which no order is looked for any longer.
const MOST_WORK: usize = 20_000_000;

impl Net {
    /// A run with these counts, which must be those of one, and `tokens` moved to its end.
    /// `None` if it would have more than `most_steps` steps, or if finding it takes too long.
    pub(crate) fn schedule(
        &self,
        tokens: &mut Tokens,
        counts: &[Step],
        most_steps: usize,
    ) -> Option<Vec<Step>> {
        let mut left = counts.to_vec();
        let mut run: Vec<Step> = Vec::new();
        let mut work_left = MOST_WORK;
        while !left.is_empty() {
            let mut fired = false;
            for at in 0..left.len() {
                let Step { transition, times } = left[at].clone();
                let most = self.most_firings(tokens, transition).into_iter().fold(times, UBig::min);
                // Firing all that can may strand a cycle. One token less is then enough to keep it going.
                let fewer = (most > UBig::ONE).then(|| &most - 1u8);
                for times in [most].into_iter().filter(|most| !most.is_zero()).chain(fewer) {
                    work_left = work_left.checked_sub(left.len())?;
                    let step = Step { transition, times };
                    left[at].times -= &step.times;
                    if self.fire_unless_stranding(tokens, &step, &left) {
                        run.push(step);
                        fired = true;
                        break;
                    }
                    left[at].times += &step.times;
                }
            }
            left.retain(|step| !step.times.is_zero());
            work_left = work_left.checked_sub(left.len())?;
            if !fired || run.len() > most_steps {
                return None;
            }
        }
        Some(run)
    }

    /// Fires a step that is possible, unless those that are `left` would not be grounded after it.
    fn fire_unless_stranding(&self, tokens: &mut Tokens, step: &Step, left: &[Step]) -> bool {
        let arcs = self.outputs(step.transition).iter().chain(self.inputs(step.transition));
        let before: Vec<_> = arcs.map(|arc| (arc.place, tokens[arc.place].clone())).collect();
        self.fire(tokens, step);
        let grounded = self.is_grounded(tokens, left);
        if !grounded {
            before.into_iter().for_each(|(place, count)| tokens[place] = count);
        }
        grounded
    }

    /// Whether each input of every step is marked, or gets a token from a step of which that holds.
    /// It costs as much as the steps do, whatever the size of the net.
    pub(crate) fn is_grounded(&self, tokens: &Tokens, steps: &[Step]) -> bool {
        let mut waiting: FxHashMap<PlaceId, Vec<_>> = FxHashMap::default();
        let mut missing = vec![0; steps.len()];
        let mut ready = Vec::new();
        for (at, step) in steps.iter().enumerate().filter(|(_, step)| !step.times.is_zero()) {
            for arc in self.inputs(step.transition).iter().filter(|arc| tokens[arc.place].is_zero())
            {
                waiting.entry(arc.place).or_default().push(at);
                missing[at] += 1;
            }
            ready.extend((missing[at] == 0).then_some(at));
        }
        while let Some(at) = ready.pop().filter(|_| !waiting.is_empty()) {
            for place in self.output_places(steps[at].transition) {
                for freed in waiting.remove(&place).unwrap_or_default() {
                    missing[freed] -= 1;
                    ready.extend((missing[freed] == 0).then_some(freed));
                }
            }
        }
        waiting.is_empty()
    }
}
