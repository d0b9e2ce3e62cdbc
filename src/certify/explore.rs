//! The checker's own plain search, for claims about what can follow a state in a general net.

use rustc_hash::FxHashSet;

use super::{Checked, Checker};
use crate::budget::{Budget, Stop};
use crate::limits;
use crate::net::{Step, Tokens};

impl Checker<'_> {
    /// Whether a `wanted` marking is within `depth` steps of any of `from`.
    pub(super) fn finds(
        &self,
        from: Vec<Tokens>,
        depth: Option<u64>,
        budget: &Budget,
        mut wanted: impl FnMut(&Tokens) -> bool,
    ) -> Checked<bool> {
        let net = self.net;
        let mut seen: FxHashSet<Tokens> = from.iter().cloned().collect();
        let (mut frontier, mut depth_left) = (from, depth.unwrap_or(u64::MAX));
        while !frontier.is_empty() {
            for tokens in std::mem::take(&mut frontier) {
                budget.spend(net.transition_count())?;
                if wanted(&tokens) {
                    return Ok(true);
                }
                for transition in
                    net.transitions().filter(|&t| depth_left > 0 && net.enables(&tokens, t))
                {
                    budget.spend(net.place_count())?;
                    let mut next = tokens.clone();
                    net.fire(&mut next, &Step::once(transition));
                    if seen.insert(next.clone()) {
                        frontier.push(next);
                    }
                    if seen.len() * (net.place_count() + 2) * 48 > limits::SEARCH_BYTES {
                        return Err(Stop::Memory.into());
                    }
                }
            }
            depth_left = depth_left.saturating_sub(1);
        }
        Ok(false)
    }
}
