//! The two trees of an ambiguous sentence, side by side where they differ.

use std::io::{self, Write};
use std::ops::Range;

use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use crate::base::text::{clipped, clipped_to};
use crate::question::parse::Node;

/// The most lines of a tree that are shown.
const LINES: usize = 40;
/// Deeper nodes are indented no further.
const INDENTED_LEVELS: usize = 12;
/// Of a chain of rules with one child each, more than this many are not named.
const CHAINED: usize = 3;
/// A chain that is wider than this takes a line for each rule.
const CHAIN_WIDTH: usize = 40;
/// Characters of a node's text.
const TEXT_CHARS: usize = 30;

struct Side<'a> {
    nodes: &'a [Node],
    /// Equal subtrees, in either tree, have the same number.
    kinds: Vec<usize>,
}

pub(super) fn side_by_side(out: &mut dyn Write, trees: [&[Node]; 2]) -> io::Result<()> {
    let mut known = FxHashMap::<(&str, Range<usize>, Vec<usize>), usize>::default();
    let sides = trees.map(|nodes| {
        let mut kinds = vec![0; nodes.len()];
        for (index, node) in nodes.iter().enumerate().rev() {
            let (children, next) = (node.children().iter().map(|&own| kinds[own]), known.len());
            kinds[index] =
                *known.entry((node.name(), node.range(), children.collect())).or_insert(next);
        }
        Side { nodes, kinds }
    });
    let mut is_in = [vec![false; known.len()], vec![false; known.len()]];
    for (side, is_in) in sides.iter().zip(&mut is_in) {
        side.kinds.iter().for_each(|&kind| is_in[kind] = true);
    }
    let tops = differing_tops(&sides);
    let [left, right] = [0, 1].map(|own| sides[own].lines(&tops[own], &is_in[1 - own]));
    let width = left.iter().map(|line| line.width()).max().unwrap_or(0);
    writeln!(out)?;
    (0..left.len().max(right.len())).try_for_each(|row| {
        let [one, other] = [&left, &right].map(|lines| lines.get(row).map_or("", String::as_str));
        let line = format!("{one}{:1$}  │  {other}", "", width - one.width());
        writeln!(out, "{}", line.trim_end())
    })
}

/// The lowest nodes outside which the trees are the same.
fn differing_tops([one, other]: &[Side<'_>; 2]) -> [Vec<usize>; 2] {
    let roots = |side: &Side<'_>| {
        Vec::from_iter((0..side.nodes.len()).filter(|&own| side.nodes[own].depth() == 0))
    };
    let mut tops = [roots(one), roots(other)];
    let mut below = tops.clone();
    while below[0].len() == below[1].len() {
        let pairs = below[0].iter().copied().zip(below[1].iter().copied());
        let differing = pairs.filter(|&(this, that)| one.kinds[this] != other.kinds[that]);
        let [(this, that)] = Vec::from_iter(differing)[..] else { break };
        let nodes = [&one.nodes[this], &other.nodes[that]];
        if nodes[0].name() != nodes[1].name() || nodes[0].range() != nodes[1].range() {
            break;
        }
        (tops, below) = ([vec![this], vec![that]], nodes.map(|own| own.children().to_vec()));
    }
    tops
}

impl Side<'_> {
    /// A subtree that `is_shared` with the other side takes one line.
    fn lines(&self, tops: &[usize], is_shared: &[bool]) -> Vec<String> {
        let mut lines = Vec::new();
        let mut pending = Vec::from_iter(tops.iter().rev().map(|&top| (top, 0)));
        while let Some((first, mut level)) = pending.pop() {
            if lines.len() >= LINES {
                lines.push("…".into());
                break;
            }
            let is_open = |own: usize| !is_shared[self.kinds[own]] || tops.contains(&own);
            let only_rule = |&own: &usize| match *self.nodes[own].children() {
                [only] if is_open(own) && self.nodes[only].is_rule() => Some(only),
                _ => None,
            };
            let chain = Vec::from_iter(std::iter::successors(Some(first), only_rule));
            let last = chain[chain.len() - 1];
            let mut names =
                Vec::from_iter(chain.iter().map(|&own| clipped(self.nodes[own].name())));
            if names.len() > CHAINED + 1 {
                names.splice(CHAINED - 1..names.len() - 1, ["…".into()]);
            }
            let indent = |level: usize| "  ".repeat(INDENTED_LEVELS.min(level));
            if names.join(" › ").width() > CHAIN_WIDTH {
                for name in names.drain(..names.len() - 1) {
                    lines.push(format!("{}{name}", indent(level)));
                    level += 1;
                }
            }
            let (node, mut line) = (&self.nodes[last], indent(level) + &names.join(" › "));
            if is_open(last) && !node.children().is_empty() {
                pending.extend(node.children().iter().rev().map(|&child| (child, level + 1)));
            } else if node.is_rule() {
                line += &format!(": {}", clipped_to(&self.text(last), TEXT_CHARS));
            }
            lines.push(line);
        }
        lines
    }

    /// That of the leaves under a node, with a space where the sentence has one.
    fn text(&self, top: usize) -> String {
        let below =
            self.nodes[top + 1..].iter().take_while(|own| own.depth() > self.nodes[top].depth());
        let (mut text, mut end) = (String::new(), self.nodes[top].range().start);
        for node in [&self.nodes[top]].into_iter().chain(below) {
            if let Some(own) = node.text().filter(|own| !own.is_empty()) {
                text += if node.range().start > end { " " } else { "" };
                text += own;
                end = node.range().end;
            }
        }
        if text.is_empty() { "ε".into() } else { text }
    }
}
