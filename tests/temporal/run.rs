//! Finite runs, infinite ones that repeat a loop, and ways to list them.

use std::collections::HashSet;
use std::hash::Hash;

use crate::net::{Net, State, covers};

/// It has one state more than it has transitions.
#[derive(Clone)]
pub(crate) struct Run {
    pub(crate) states: Vec<State>,
    pub(crate) transitions: Vec<usize>,
}

/// A stem, and then for ever a loop that ends with no fewer tokens than it began with.
#[derive(Clone, Copy)]
pub(crate) struct Lasso<'a> {
    pub(crate) stem: &'a Run,
    pub(crate) round: &'a Run,
}

impl Run {
    pub(crate) fn at(state: &[u32]) -> Self {
        Self { states: vec![state.to_vec()], transitions: Vec::new() }
    }

    pub(crate) fn end(&self) -> &State {
        &self.states[self.transitions.len()]
    }

    pub(crate) fn push(&mut self, transition: usize, state: State) {
        self.transitions.push(transition);
        self.states.push(state);
    }

    pub(crate) fn can_repeat(&self) -> bool {
        !self.transitions.is_empty() && covers(self.end(), &self.states[0])
    }

    /// Whether this run, or one at most `depth` steps longer, passes the test.
    pub(crate) fn extends_to(
        &mut self,
        net: &Net,
        depth: usize,
        test: &impl Fn(&Run) -> bool,
    ) -> bool {
        test(self)
            || depth > 0
                && net.steps(self.end()).into_iter().any(|(transition, state)| {
                    self.push(transition, state);
                    let found = self.extends_to(net, depth - 1, test);
                    self.transitions.pop();
                    self.states.pop();
                    found
                })
    }

    /// Whether some way to cut the run into a stem and a loop passes the test.
    pub(crate) fn splits_into(&self, test: impl Fn(Lasso<'_>) -> bool) -> bool {
        (0..self.transitions.len()).filter(|&cut| covers(self.end(), &self.states[cut])).any(
            |cut| {
                let part = |from, to| Run {
                    states: self.states[from..=to].to_vec(),
                    transitions: self.transitions[from..to].to_vec(),
                };
                test(Lasso { stem: &part(0, cut), round: &part(cut, self.transitions.len()) })
            },
        )
    }
}

/// A shortest run for each last state and each summary. `note` adds a step to a summary, or
/// rules the step out.
pub(crate) fn distinct_runs<S: Clone + Eq + Hash>(
    net: &Net,
    from: &[u32],
    empty: S,
    note: impl Fn(&S, &State, usize) -> Option<S>,
) -> Vec<Run> {
    let (mut runs, mut seen, mut done) = (vec![(Run::at(from), empty)], HashSet::new(), 0);
    while let Some((run, summary)) = runs.get(done).cloned() {
        for (transition, state) in net.steps(run.end()) {
            let Some(summary) = note(&summary, run.end(), transition) else { continue };
            if seen.insert((state.clone(), summary.clone())) {
                let mut longer = run.clone();
                longer.push(transition, state);
                runs.push((longer, summary));
            }
        }
        done += 1;
    }
    runs.into_iter().map(|(run, _)| run).collect()
}

impl Lasso<'_> {
    pub(crate) fn grows(self) -> bool {
        self.round.end() != &self.round.states[0]
    }

    /// The steps of a round so late that whatever grows is beyond every count that tests use.
    pub(crate) fn late_steps(self) -> Vec<(State, usize)> {
        let (first, last) = (&self.round.states[0], self.round.end());
        let late = |state: &State| {
            (0..state.len()).map(|p| state[p] + 100 * (last[p] - first[p])).collect()
        };
        self.round.states.iter().map(late).zip(self.round.transitions.iter().copied()).collect()
    }

    pub(crate) fn unrolled(self, net: &Net, rounds: usize) -> Run {
        let mut run = self.stem.clone();
        for transition in self.round.transitions.repeat(rounds) {
            run.push(transition, net.fire(run.end(), transition).unwrap());
        }
        run
    }
}
