//! The run to a marking, read off the order in which saturation came to it.

use super::{Growth, LinkId, Saturation};
use crate::base::budget::Stop;
use crate::base::parallel::at_depth;
use crate::petri::analysis::diagram::forest::{Arc, SetId};

impl Saturation<'_> {
    /// `tokens` has the counts, from the root down, of a marking that firing `link` on `node` gave.
    /// This makes it the marking of `node` that it came from, and adds the chains on the way to
    /// `steps`, the last one first.
    pub(super) fn trace(
        &mut self,
        link: LinkId,
        node: SetId,
        depth: u32,
        tokens: &mut [u32],
        steps: &mut Vec<LinkId>,
    ) -> Result<(), Stop> {
        if node == SetId::ALL || link == LinkId::END {
            return Ok(());
        }
        let level = depth as usize;
        let first = self.fired_arcs(link, node, SetId::ALL, depth)?;
        let mut history = Vec::new();
        while !self.has(&first, &tokens[level..])? {
            if history.is_empty() {
                self.close_level(&mut first.clone(), SetId::ALL, depth, |own| history.push(own))?;
            }
            // The first to add it had a source that was there earlier, so this comes to an end.
            let mut at = 0;
            while !self.has(&[history[at].added], &tokens[level..])? {
                at += 1;
            }
            let Growth { link, source: (count, child), .. } = history[at];
            at_depth(depth, || {
                self.trace(self.links.all[link].1, child, depth + 1, tokens, steps)
            })?;
            tokens[level] = count;
            steps.push(link);
        }
        let (demand, next) = self.links.all[link];
        let (rest, change) = if demand.depth == depth { (next, demand.change) } else { (link, 0) };
        tokens[level] = (i128::from(tokens[level]) - change) as u32;
        let child = self.forest.child(node, tokens[level]).expect("the marking came from there");
        at_depth(depth, || self.trace(rest, child, depth + 1, tokens, steps))
    }

    /// Whether a node with these arcs has these counts.
    fn has(&self, arcs: &[Arc], tokens: &[u32]) -> Result<bool, Stop> {
        let mut node = arcs.iter().find(|&&(count, _)| count == tokens[0]).map(|&(_, child)| child);
        let mut level = 1;
        while let Some((parent, &count)) = node.zip(tokens.get(level)) {
            (node, level) = (self.forest.child(parent, count), level + 1);
        }
        self.budget.spend(level + arcs.len() / 8).map(|()| node.is_some())
    }
}
