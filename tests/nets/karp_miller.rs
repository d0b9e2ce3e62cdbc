//! The Karp-Miller tree, as the textbooks build it.

use std::collections::BTreeSet;

use crate::net::{Net, State, covers};

/// More tokens than any number.
pub(crate) const OMEGA: u64 = u64::MAX;

/// States whose downward closure is that of the states reachable from `start`.
pub(crate) fn coverability_set(net: &Net, start: &[u64]) -> Vec<State> {
    let mut labels = BTreeSet::new();
    grow(net, &mut vec![start.to_vec()], &mut labels);
    let mut maximal: Vec<State> = Vec::new();
    for label in labels.into_iter().rev() {
        if !maximal.iter().any(|other| covers(other, &label)) {
            maximal.push(label);
        }
    }
    maximal
}

fn grow(net: &Net, branch: &mut Vec<State>, labels: &mut BTreeSet<State>) {
    let label = branch[branch.len() - 1].clone();
    if !labels.insert(label.clone()) {
        return;
    }
    for transition in net.transitions.iter().filter(|t| covers(&label, &t.takes)) {
        let after = |p: usize| match label[p] {
            OMEGA => OMEGA,
            tokens => tokens - transition.takes[p] + transition.gives[p],
        };
        let mut child: State = (0..label.len()).map(after).collect();
        for ancestor in branch.iter() {
            if covers(&child, ancestor) {
                for (tokens, before) in child.iter_mut().zip(ancestor) {
                    *tokens = if *tokens > *before { OMEGA } else { *tokens };
                }
            }
        }
        branch.push(child);
        grow(net, branch, labels);
        branch.pop();
    }
}
