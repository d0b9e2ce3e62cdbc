//! Puts the nodes of a scene into columns, after Sugiyama, Tagawa and Toda, "Methods for Visual
//! Understanding of Hierarchical System Structures".

use std::collections::VecDeque;

use super::scene::{Edge, Scene};

const SWEEPS: usize = 12;

/// The room for an edge that passes a column, where a node takes one row.
const PASSAGE: f64 = 0.4;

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
        let routes: Vec<_> = scene.edges.iter().map(|edge| route(edge, &mut column)).collect();
        let mut this = Self { height: vec![0.0; column.len()], column, routes };
        this.settle(scene.nodes.len());
        this
    }

    pub(super) fn column_count(&self) -> usize {
        self.column.iter().max().map_or(0, |last| last + 1)
    }

    /// Sweeps to and fro. Each slot wants to be level with its neighbours on the side that the
    /// sweep comes from.
    fn settle(&mut self, node_count: usize) {
        let mut neighbours = vec![Vec::new(); self.column.len()];
        for pair in self.routes.iter().flat_map(|route| route.windows(2)) {
            neighbours[pair[0]].push(pair[1]);
            neighbours[pair[1]].push(pair[0]);
        }
        let mut members = vec![Vec::new(); self.column_count()];
        for (slot, &column) in self.column.iter().enumerate() {
            members[column].push(slot);
        }
        for sweep in 0..=SWEEPS {
            let forward = sweep % 2 == 0;
            for step in 0..members.len() {
                let at = if forward { step } else { members.len() - 1 - step };
                let is_behind = |other: &&usize| (self.column[**other] < at) == forward;
                let wish = |&slot: &usize| {
                    let levels =
                        neighbours[slot].iter().filter(is_behind).map(|&other| self.height[other]);
                    let room = if slot < node_count { 1.0 } else { PASSAGE };
                    Wish { slot, level: mean(levels).unwrap_or(self.height[slot]), room }
                };
                let mut wishes: Vec<Wish> = members[at].iter().map(wish).collect();
                wishes.sort_by(|one, other| one.level.total_cmp(&other.level));
                for (wish, level) in wishes.iter().zip(spread(&wishes)) {
                    self.height[wish.slot] = level;
                }
            }
        }
    }
}

/// The slots of an edge. Those between its ends are new, and are added to `column`.
fn route(edge: &Edge, column: &mut Vec<usize>) -> Vec<usize> {
    let (from, to) = (column[edge.from], column[edge.to]);
    let first_new = column.len();
    if first_new < MOST_SLOTS {
        // One of the two ranges is empty.
        column.extend((from + 1..to).chain((to + 1..from).rev()));
    }
    [edge.from].into_iter().chain(first_new..column.len()).chain([edge.to]).collect()
}

fn mean(values: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    let count = values.clone().count();
    (count > 0).then(|| values.sum::<f64>() / count as f64)
}

struct Wish {
    slot: usize,
    level: f64,
    /// In rows.
    room: f64,
}

/// Neighbouring slots that move as one.
struct Block {
    /// Of how far each wishes to move.
    sum: f64,
    count: usize,
}

impl Block {
    fn shift(&self) -> f64 {
        self.sum / self.count as f64
    }
}

/// The levels nearest to the wishes that keep their order and give each slot its room.
/// Slots that would overlap are joined into a block, which sits at the mean of their wishes.
fn spread(wishes: &[Wish]) -> Vec<f64> {
    let mut stacked = Vec::new();
    let mut top = 0.0;
    let mut blocks: Vec<Block> = Vec::new();
    for wish in wishes {
        let middle = top + wish.room / 2.0;
        stacked.push(middle);
        top += wish.room;
        let mut block = Block { sum: wish.level - middle, count: 1 };
        while let Some(above) = blocks.pop_if(|above| above.shift() > block.shift()) {
            block.sum += above.sum;
            block.count += above.count;
        }
        blocks.push(block);
    }
    let shifts = blocks.iter().flat_map(|block| std::iter::repeat_n(block.shift(), block.count));
    stacked.into_iter().zip(shifts).map(|(middle, shift)| middle + shift).collect()
}

/// Nodes are taken as tokens could get to them, and each goes right of its earlier neighbours.
fn columns(scene: &Scene) -> Vec<usize> {
    let count = scene.nodes.len();
    let mut successors = vec![Vec::new(); count];
    let mut neighbours = vec![Vec::new(); count];
    for edge in &scene.edges {
        successors[edge.from].push(edge.to);
        neighbours[edge.from].push(edge.to);
        neighbours[edge.to].push(edge.from);
    }
    let inputs = |node: usize| neighbours[node].len() - successors[node].len();
    // A transition waits for all its inputs, and a place for one.
    let mut waits: Vec<usize> = (0..count)
        .map(|node| if scene.nodes[node].is_place() { 1 } else { inputs(node).max(1) })
        .collect();
    let mut roots: Vec<usize> = (0..count).collect();
    roots.sort_by_key(|&node| inputs(node) > 0);
    let marked: Vec<usize> = (0..count).filter(|&node| scene.nodes[node].is_start).collect();
    let mut column: Vec<Option<usize>> = vec![None; count];
    // The marked places start together. Each node that they do not lead to starts by itself.
    for group in [&marked[..]].into_iter().chain(roots.chunks(1)) {
        let mut queue: VecDeque<usize> =
            group.iter().copied().filter(|&node| std::mem::take(&mut waits[node]) > 0).collect();
        while let Some(node) = queue.pop_front() {
            let rightmost = neighbours[node].iter().filter_map(|&other| column[other]).max();
            column[node] = Some(rightmost.map_or(0, |last| last + 1));
            for &next in &successors[node] {
                if waits[next] == 1 {
                    queue.push_back(next);
                }
                waits[next] = waits[next].saturating_sub(1);
            }
        }
    }
    column.into_iter().flatten().collect()
}
