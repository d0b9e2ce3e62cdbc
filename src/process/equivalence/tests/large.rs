//! The work that many states take, counted in steps.

use fastrand::Rng;

use super::oracle::{Rule, System};
use super::{ample, seeds, with_nets};
use crate::base::budget::{Budget, Stop};
use crate::base::id::{Id, IdVec};
use crate::base::limits;
use crate::process::equivalence::arena::Arena;
use crate::process::equivalence::graph::{Graph, NodeId};
use crate::process::equivalence::partition::Partition;
use crate::process::equivalence::{branching, strong};
use crate::process::net::LabelId;

/// Buffers in a row, each with a place for empty and one for full. The rules are in any order.
fn chain(cells: usize, rng: &mut Rng) -> System {
    let rule = |inputs: &[usize], label, outputs: &[usize]| Rule {
        inputs: inputs.into(),
        label,
        outputs: outputs.into(),
    };
    let passes = (1..cells).map(|at| rule(&[2 * at - 1, 2 * at], 0, &[2 * at - 2, 2 * at + 1]));
    let ends = [rule(&[0], 1, &[1]), rule(&[2 * cells - 1], 2, &[2 * cells - 2])];
    let mut rules = Vec::from_iter(passes.chain(ends));
    rng.shuffle(&mut rules);
    System { places: 2 * cells, rules, start: (0..cells).map(|at| 2 * at).collect() }
}

fn graph(count: usize, mut steps: impl FnMut(usize) -> Vec<(usize, usize)>) -> Graph {
    let mut graph = Graph::default();
    for node in 0..count {
        let edge = |(label, next)| (LabelId::from_index(label), NodeId::from_index(next));
        graph.edges.push(steps(node).into_iter().map(edge));
    }
    graph
}

/// For each node, the first of its block.
fn leaders(graph: &Graph, partition: &Partition<NodeId>) -> Vec<NodeId> {
    let mut firsts = IdVec::filled(partition.block_count(), None);
    graph.edges.ids().map(|node| *firsts[partition.block(node)].get_or_insert(node)).collect()
}

#[test]
fn a_sweep_parts_no_nodes_that_the_rounds_leave_together() {
    let mut merged = 0;
    for mut rng in seeds(300) {
        // Nodes with one remainder have the same steps, but for a few slips.
        let (kinds, copies) = (rng.usize(1..=12), rng.usize(1..=5));
        let graph = graph(kinds * copies, |node| {
            let seed = if rng.usize(..20) == 0 { rng.u64(..) } else { (node % kinds) as u64 };
            let mut kind = Rng::with_seed(seed ^ (kinds as u64) << 32);
            let count = kind.usize(..4);
            let step = |_| (kind.usize(..2), kind.usize(..kinds) + kinds * rng.usize(..copies));
            (0..count).map(step).collect()
        });
        let swept = strong::refine(&graph, |_| false, &ample()).unwrap();
        let plain = strong::refine_by_depth(&graph, |_| false, &ample()).unwrap();
        assert_eq!(leaders(&graph, &swept), leaders(&graph, &plain));
        merged += usize::from((2..graph.edges.len()).contains(&plain.block_count()));
    }
    assert!(merged > 100, "{merged}");
}

#[test]
fn a_chain_of_buffers_is_refined_in_a_few_passes() {
    let rng = &mut Rng::with_seed(0);
    with_nets(&[chain(12, rng), chain(12, rng)], |sides| {
        let (Arena { graph, .. }, _) = Arena::whole(sides, &ample()).unwrap();
        let passes = || Budget::steps(6 * graph.size() as u64);
        assert_eq!(strong::refine(&graph, |_| false, &passes()).unwrap().block_count(), 1 << 12);
        assert!(strong::refine_by_depth(&graph, |_| false, &passes()).is_err());
    });
}

#[test]
fn a_node_with_a_step_to_all_of_its_block_takes_a_few_passes() {
    let count = 1000;
    let fan = Vec::from_iter((1..count).map(|next| (1, next)));
    let graph = graph(count, |node| if node == 0 { fan.clone() } else { vec![(1, node)] });
    let passes = Budget::steps(10 * graph.size() as u64);
    assert_eq!(strong::refine(&graph, |_| false, &passes).unwrap().block_count(), 1);
}

#[test]
fn one_side_may_take_nearly_all_of_the_budget() {
    let rng = &mut Rng::with_seed(0);
    for cells in [[10, 2], [2, 10]] {
        with_nets(&cells.map(|count| chain(count, rng)), |sides| {
            let budget = ample();
            let (whole, _) = Arena::whole(sides, &budget).unwrap();
            let within =
                |percent| Arena::whole(sides, &Budget::steps(budget.spent() * percent / 100));
            assert_eq!(within(101).unwrap().0.graph.edges, whole.graph.edges);
            assert_eq!(within(99).err(), Some(Stop::Work));
        });
    }
}

const RUNGS: usize = 2000;

/// Two ladders, in which each node has an action of its own and a silent step to the next. The
/// second takes two silent steps for each, and has the action `last` at its foot.
fn ladders(last: usize) -> Graph {
    let (second, end) = (RUNGS + 1, 3 * RUNGS + 2);
    let steps = |node: usize| match node.checked_sub(second) {
        _ if node == end => Vec::new(),
        None if node == RUNGS => vec![(1, end)],
        None => vec![(0, node + 1), (2 + node, end)],
        Some(at) if at == 2 * RUNGS => vec![(last, end)],
        Some(at) if at % 2 == 1 => vec![(0, node + 1)],
        Some(at) => vec![(0, node + 1), (2 + at / 2, end)],
    };
    Graph { starts: [0, second].map(NodeId::from_index), ..graph(end + 1, steps) }
}

#[test]
fn silent_steps_that_only_pad_a_ladder_take_a_few_passes() {
    let graph = ladders(1);
    let (class, _) = branching::refine(&graph, &Budget::steps(20 * graph.size() as u64)).unwrap();
    assert_eq!(class[graph.starts[0]], class[graph.starts[1]]);
}

#[test]
fn ladders_that_differ_keep_to_the_limits_of_work_and_memory() {
    let graph = ladders(2);
    let stop = |budget| branching::refine(&graph, &budget).err();
    assert_eq!(stop(Budget::steps(20 * graph.size() as u64)), Some(Stop::Work));
    let nearly_all = limits::SEARCH_BYTES as usize - (1 << 20);
    assert_eq!(stop(ample().beside(nearly_all)), Some(Stop::Memory));
}
