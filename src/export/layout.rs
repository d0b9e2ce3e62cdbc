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
                spread(&wishes, room).into_iter().for_each(|(slot, level)| height[slot] = level);
            }
        }
        Self { column, height, routes }
    }
}

/// The levels nearest to the wishes that keep their order and give each slot its room.
/// Slots that would overlap are joined into a block, which sits at the mean of their wishes.
fn spread(wishes: &[(f64, usize)], room: impl Fn(usize) -> f64) -> Vec<(usize, f64)> {
    let offsets = wishes.iter().scan(0.0, |top, &(_, slot)| {
        Some(std::mem::replace(top, *top + room(slot)) + room(slot) / 2.0)
    });
    let offsets: Vec<f64> = offsets.collect();
    let mut blocks: Vec<(f64, usize)> = Vec::new();
    for ((wish, _), offset) in wishes.iter().zip(&offsets) {
        let (mut sum, mut count) = (wish - offset, 1);
        while let Some(above) = blocks.pop_if(|above| above.0 / above.1 as f64 > sum / count as f64)
        {
            (sum, count) = (sum + above.0, count + above.1);
        }
        blocks.push((sum, count));
    }
    let shifts =
        blocks.into_iter().flat_map(|(sum, count)| std::iter::repeat_n(sum / count as f64, count));
    wishes
        .iter()
        .zip(offsets)
        .zip(shifts)
        .map(|((&(_, slot), offset), shift)| (slot, offset + shift))
        .collect()
}

/// Nodes are taken as tokens could get to them, and each goes right of its earlier neighbours.
fn columns(scene: &Scene) -> Vec<usize> {
    let count = scene.nodes.len();
    let (mut successors, mut neighbours) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    for edge in &scene.edges {
        successors[edge.from].push(edge.to);
        neighbours[edge.from].push(edge.to);
        neighbours[edge.to].push(edge.from);
    }
    let inputs = |node: usize| neighbours[node].len() - successors[node].len();
    // A transition waits for all its inputs, and a place for one.
    let mut waits: Vec<usize> = (0..count)
        .map(|node| if scene.nodes[node].tokens.is_some() { 1 } else { inputs(node).max(1) })
        .collect();
    let mut roots: Vec<usize> = (0..count).collect();
    roots.sort_by_key(|&node| inputs(node) > 0);
    let marked: Vec<usize> =
        (0..count).filter(|&node| scene.nodes[node].tokens > Some(0)).collect();
    let mut column = vec![None; count];
    for group in [&marked[..]].into_iter().chain(roots.chunks(1)) {
        let mut queue: VecDeque<usize> =
            group.iter().copied().filter(|&node| std::mem::take(&mut waits[node]) > 0).collect();
        while let Some(node) = queue.pop_front() {
            column[node] = Some(
                neighbours[node]
                    .iter()
                    .filter_map(|&other| column[other])
                    .max()
                    .map_or(0, |last: usize| last + 1),
            );
            for &next in &successors[node] {
                queue.extend((waits[next] == 1).then_some(next));
                waits[next] = waits[next].saturating_sub(1);
            }
        }
    }
    column.into_iter().flatten().collect()
}
