//! Putting the firing counts of a communication-free net into an order.

use dashu_int::UBig;
use rustc_hash::FxHashMap;

use super::{Net, PlaceId, Step, Tokens};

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
        let mut work_left: usize = 20_000_000;
        while !left.is_empty() {
            let mut fired = false;
            for at in 0..left.len() {
                let transition = left[at].transition;
                let most = self
                    .most_firings(tokens, transition)
                    .map_or(left[at].times.clone(), |most| most.min(left[at].times.clone()));
                // Firing all that can may strand a cycle. One token less is then enough to keep it going.
                for times in [most.clone(), &most - UBig::from(!most.is_zero())]
                    .into_iter()
                    .filter(|times| !times.is_zero())
                {
                    work_left = work_left.checked_sub(left.len())?;
                    let step = Step { transition, times };
                    let mut touched: Vec<_> = self
                        .output_places(transition)
                        .chain([self.input(transition)])
                        .map(|p| (p, tokens[p].clone()))
                        .collect();
                    self.fire(tokens, &step);
                    left[at].times -= &step.times;
                    if self.is_grounded(tokens, &left) {
                        run.push(step);
                        fired = true;
                        break;
                    }
                    left[at].times += &step.times;
                    touched.drain(..).for_each(|(place, before)| tokens[place] = before);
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

    /// Whether the input of every step is marked, or below a marked place by way of the steps.
    /// It costs as much as the steps do, whatever the size of the net.
    pub(crate) fn is_grounded(&self, tokens: &Tokens, steps: &[Step]) -> bool {
        let mut waiting: FxHashMap<PlaceId, Vec<_>> = FxHashMap::default();
        for step in steps.iter().filter(|step| !step.times.is_zero()) {
            waiting.entry(self.input(step.transition)).or_default().push(step.transition);
        }
        let mut pending: Vec<PlaceId> =
            waiting.keys().copied().filter(|&place| !tokens[place].is_zero()).collect();
        while let Some(place) = pending.pop() {
            pending.extend(
                waiting.remove(&place).into_iter().flatten().flat_map(|t| self.output_places(t)),
            );
        }
        waiting.is_empty()
    }
}
