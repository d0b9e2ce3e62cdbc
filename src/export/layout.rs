//! Puts the nodes of a scene into columns, after Sugiyama, Tagawa and Toda, "Methods for Visual
//! Understanding of Hierarchical System Structures".

use std::collections::VecDeque;

use super::scene::Scene;

const SWEEPS: usize = 12;

/// Beyond this many, long edges get no slots of their own, and may cross nodes.
const MOST_SLOTS: usize = 20_000;

/// The nodes of the scene come first. The other slots are where long edges pass a column.
pub(super) struct Layout {
    pub(super) column: Vec<usize>,
    /// In rows, from the middle.
    pub(super) height: Vec<f64>,
    /// For each edge, its slots from its source to its target.
    pub(super) routes: Vec<Vec<usize>>,
}

impl Layout {
    pub(super) fn new(scene: &Scene) -> Self {
        let mut column = columns(scene);
        let mut routes = Vec::new();
        for edge in &scene.edges {
            let (from, to) = (column[edge.from], column[edge.to]);
            let mut between: Vec<usize> =
                (from.min(to) + 1..from.max(to)).filter(|_| column.len() < MOST_SLOTS).collect();
            if from > to {
                between.reverse();
            }
            routes.push(
                [edge.from]
                    .into_iter()
                    .chain(column.len()..column.len() + between.len())
                    .chain([edge.to])
                    .collect::<Vec<_>>(),
            );
            column.extend(between);
        }
        let mut neighbours = vec![Vec::new(); column.len()];
        for pair in routes.iter().flat_map(|route| route.windows(2)) {
            neighbours[pair[0]].push(pair[1]);
            neighbours[pair[1]].push(pair[0]);
        }
        let mut members = vec![Vec::new(); column.iter().max().map_or(0, |last| last + 1)];
        (0..column.len()).for_each(|slot| members[column[slot]].push(slot));
        let room = |slot: usize| if slot < scene.nodes.len() { 1.0 } else { 0.4 };
        let mut height = vec![0.0; column.len()];
        for sweep in 0..=SWEEPS {
            let forward = sweep % 2 == 0;
            for step in 0..members.len() {
                let at = if forward { step } else { members.len() - 1 - step };
                // Each slot wants to be level with its neighbours on the side that the sweep comes from.
                let wish = |slot: usize| {
                    let levels: Vec<f64> = neighbours[slot]
                        .iter()
                        .filter(|&&other| (column[other] < at) == forward)
                        .map(|&other| height[other])
                        .collect();
                    if levels.is_empty() {
                        height[slot]
                    } else {
                        levels.iter().sum::<f64>() / levels.len() as f64
                    }
                };
                let mut wishes: Vec<(f64, usize)> =
                    members[at].iter().map(|&slot| (wish(slot), slot)).collect();
                wishes.sort_by(|one, other| one.0.total_cmp(&other.0));
                let (mut floor, mut excess) = (f64::MIN, 0.0);
                for &(wish, slot) in &wishes {
                    height[slot] = wish.max(floor + room(slot) / 2.0);
                    (floor, excess) =
                        (height[slot] + room(slot) / 2.0, excess + height[slot] - wish);
                }
                wishes.iter().for_each(|&(_, slot)| height[slot] -= excess / wishes.len() as f64);
            }
        }
        Self { column, height, routes }
    }
}

/// Nodes are taken breadth first from the marked places, and each goes right of its earlier neighbours.
fn columns(scene: &Scene) -> Vec<usize> {
    let count = scene.nodes.len();
    let (mut successors, mut neighbours) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    for edge in &scene.edges {
        successors[edge.from].push(edge.to);
        neighbours[edge.from].push(edge.to);
        neighbours[edge.to].push(edge.from);
    }
    let mut roots: Vec<usize> = (0..count).collect();
    roots.sort_by_key(|&node| neighbours[node].len() > successors[node].len());
    let marked: Vec<usize> =
        (0..count).filter(|&node| scene.nodes[node].tokens > Some(0)).collect();
    let (mut column, mut seen) = (vec![None; count], vec![false; count]);
    for group in [&marked[..]].into_iter().chain(roots.chunks(1)) {
        let mut queue: VecDeque<usize> = group
            .iter()
            .copied()
            .filter(|&node| !std::mem::replace(&mut seen[node], true))
            .collect();
        while let Some(node) = queue.pop_front() {
            column[node] = Some(
                neighbours[node]
                    .iter()
                    .filter_map(|&other| column[other])
                    .max()
                    .map_or(0, |last: usize| last + 1),
            );
            queue.extend(
                successors[node].iter().filter(|&&next| !std::mem::replace(&mut seen[next], true)),
            );
        }
    }
    column.into_iter().flatten().collect()
}
