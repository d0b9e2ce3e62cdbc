//! From the steps of a net, which know no order of symbols, back to a sentential form.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::petri::net::{Net, PlaceId, Step, WeightedPlace};
use crate::translate::GrammarMap;

/// The nodes and rewritings that a tree may have, beyond a few for each part of the net.
const TREE_SIZE: usize = 100_000;

/// The sentential form that steps make of `form`, or `None` if they are too many to follow.
pub(crate) fn derive(
    map: &GrammarMap<'_>,
    net: &Net,
    form: &[WeightedPlace],
    steps: &[Step],
) -> Option<Vec<WeightedPlace>> {
    let most = TREE_SIZE + 4 * net.size();
    let mut tree = Tree::default();
    let roots = tree.add(form);
    let mut rewritings = 0;
    for step in steps {
        let items = map.items(net, step.transition);
        for _ in 0..u32::try_from(&step.times).ok()? {
            if tree.nodes.len() + rewritings >= most {
                return None;
            }
            tree.rewrite(net.input(step.transition), &items)?;
            rewritings += 1;
        }
    }
    Some(tree.leaves(roots))
}

/// Neighbouring copies of one symbol.
struct Node {
    /// The copies that have not been rewritten.
    left: WeightedPlace,
    /// For each of the others, the nodes that it was rewritten to.
    children: Vec<Range<usize>>,
}

#[derive(Default)]
struct Tree {
    nodes: Vec<Node>,
    /// The nodes that have copies of a symbol left. The last is rewritten next.
    open: FxHashMap<PlaceId, Vec<usize>>,
}

impl Tree {
    fn add(&mut self, items: &[WeightedPlace]) -> Range<usize> {
        let added = self.nodes.len()..self.nodes.len() + items.len();
        for (node, arc) in added.clone().zip(items).rev() {
            self.open.entry(arc.place).or_default().push(node);
        }
        self.nodes.extend(items.iter().map(|&left| Node { left, children: Vec::new() }));
        added
    }

    /// `None` if no copy of the variable is left.
    fn rewrite(&mut self, variable: PlaceId, items: &[WeightedPlace]) -> Option<()> {
        let open = self.open.get_mut(&variable)?;
        let parent = *open.last()?;
        self.nodes[parent].left.weight -= 1;
        if self.nodes[parent].left.weight == 0 {
            open.pop();
        }
        let children = self.add(items);
        self.nodes[parent].children.push(children);
        Some(())
    }

    fn leaves(&self, roots: Range<usize>) -> Vec<WeightedPlace> {
        let mut pending: Vec<usize> = roots.rev().collect();
        let mut leaves = Vec::new();
        while let Some(at) = pending.pop() {
            let Node { left, children } = &self.nodes[at];
            if left.weight > 0 {
                leaves.push(*left);
            }
            pending.extend(children.iter().cloned().flatten().rev());
        }
        leaves
    }
}
