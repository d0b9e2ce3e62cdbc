//! What nothing leads to, in groups that use each other.

use std::cmp::Reverse;
use std::hash::Hash;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::base::graph::extend_closure;
use crate::base::id::{Id, IdSet, Lists};
use crate::source::Span;

/// How many rules are tried as the start that was meant. Each costs a pass over the grammar.
const TRIALS: usize = 8;

/// An island of fewer that does not lead to the start is a leftover, however small the rest is.
const WHOLE_GRAMMAR: usize = 3;

#[derive(Clone, Copy)]
pub(super) struct Member<I> {
    pub(super) id: I,
    pub(super) span: Span,
    is_used: bool,
}

/// In each, those that no other uses come first, and then the order of the source counts.
pub(super) fn islands<I: Id + Hash>(lost: &[(I, Span)], uses: &[(I, I)]) -> Vec<Vec<Member<I>>> {
    let index: FxHashMap<I, usize> =
        lost.iter().enumerate().map(|(at, &(id, _))| (id, at)).collect();
    let mut islands = UnionFind::new(lost.len());
    let mut is_used = vec![false; lost.len()];
    for (from, to) in uses.iter().filter(|(from, to)| from != to) {
        if let Some(&to) = index.get(to) {
            islands.union(index[from], to);
            is_used[to] = true;
        }
    }
    let island_of = islands.into_labeling();
    let mut order: Vec<usize> = (0..lost.len()).collect();
    order.sort_unstable_by_key(|&at| (island_of[at], is_used[at], at));
    let member = |&at: &usize| Member { id: lost[at].0, span: lost[at].1, is_used: is_used[at] };
    let groups = order.chunk_by(|&one, &other| island_of[one] == island_of[other]);
    groups.map(|group| group.iter().map(member).collect()).collect()
}

/// The member that looks more like the start than `start` does: it leads there, or to far more.
/// The ids are below `count`.
pub(super) fn likelier_start<I: Id + Default>(
    islands: &[Vec<Member<I>>],
    (count, uses): (usize, &[(I, I)]),
    start: I,
    reach: impl Fn(I) -> IdSet<I>,
) -> Option<I> {
    let successors = Lists::grouped(count, uses.iter().copied());
    let mut seen = IdSet::none(count);
    let mut tops = Vec::new();
    for island in islands {
        for member in island {
            if !seen.contains(member.id) {
                tops.push((island.len(), member));
                extend_closure(&mut seen, [member.id], |id| successors[id].iter().copied());
            }
        }
    }
    // Where all use each other, the one that was met last leads to those before it.
    tops.reverse();
    tops.sort_by_key(|&(size, member)| (Reverse(size), member.is_used));
    let from_start = reach(start).iter().count();
    let rivals = tops.iter().take(TRIALS).filter_map(|&(size, member)| {
        let reached = reach(member.id);
        let count = reached.iter().count();
        let is_rival = reached.contains(start) || size >= WHOLE_GRAMMAR && count > 2 * from_start;
        is_rival.then_some((count, member.id))
    });
    rivals.max_by_key(|&(count, _)| count).map(|(_, id)| id)
}
