//! The checker's own plain searches, for claims about a general net that nothing short can show.

use dashu_int::UBig;
use rustc_hash::FxHashSet;

use super::{Checked, Checker, ensure};
use crate::base::budget::{Budget, within_memory};
use crate::base::count::Count;
use crate::base::id::IdVec;
use crate::petri::net::{Net, PlaceId, Step, Tokens, TransitionId};

/// Stands for any number of tokens. No search is long enough to count that far.
const ENDLESS: i128 = i128::MAX;

/// The work after which a Karp-Miller tree gives way to a plain search.
const TREE_STEPS: u64 = 1_000_000;

type Label = IdVec<PlaceId, i128>;

fn covers(larger: &Label, smaller: &Label) -> bool {
    smaller.iter().all(|(place, tokens)| larger[place] >= *tokens)
}

/// If the steps since `earlier` can repeat, makes the places that they raise endless.
fn accelerate(label: &mut Label, earlier: &Label) {
    if covers(label, earlier) {
        for place in label.ids() {
            if label[place] > earlier[place] {
                label[place] = ENDLESS;
            }
        }
    }
}

fn enables(net: &Net, label: &Label, transition: TransitionId) -> bool {
    net.inputs(transition).iter().all(|arc| label[arc.place] >= arc.weight.into())
}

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
        let mut frontier = from;
        let mut depth_left = depth.unwrap_or(u64::MAX);
        while !frontier.is_empty() {
            for tokens in std::mem::take(&mut frontier) {
                budget.spend(net.transition_count())?;
                if wanted(&tokens) {
                    return Ok(true);
                }
                let enabled =
                    net.transitions().filter(|&t| depth_left > 0 && net.enables(&tokens, t));
                for transition in enabled {
                    budget.spend(net.place_count())?;
                    let mut next = tokens.clone();
                    net.fire(&mut next, &Step::once(transition));
                    if seen.insert(next.clone()) {
                        frontier.push(next);
                    }
                    within_memory(seen.len() * (net.place_count() + 2) * 48)?;
                }
            }
            depth_left = depth_left.saturating_sub(1);
        }
        Ok(false)
    }

    /// Whether any of the transitions can fire, sooner or later, from a marking.
    pub(super) fn can_enable(&self, from: Tokens, transitions: &[TransitionId]) -> Checked<bool> {
        let net = self.net;
        // Only the tree ends on an unbounded net. On a large bounded one, a plain search is faster.
        let small = |tokens: &UBig| u64::try_from(tokens).ok().map(i128::from);
        if let Some(root) = from.values().iter().map(small).collect() {
            let wanted = |label: &Label| transitions.iter().any(|&t| enables(net, label, t));
            if let Ok(found) = self.tree_has(root, &self.budget.portion(TREE_STEPS), wanted) {
                return Ok(found);
            }
        }
        let wanted = |tokens: &Tokens| transitions.iter().any(|&t| net.enables(tokens, t));
        self.finds(vec![from], None, self.budget, wanted)
    }

    /// As [`Self::searched_bounds`] but faster, where the states are known to be finitely many.
    /// A state that `is_excessive`, with its total, is a flaw however many others are left.
    pub(super) fn listed_bounds(
        &self,
        is_excessive: impl Fn(&Tokens, &UBig) -> bool,
    ) -> Checked<(IdVec<PlaceId, Count>, Count)> {
        let (mut most, mut total) = (self.net.initial(), UBig::ZERO);
        let found = self.finds(vec![most.clone()], None, self.budget, |tokens| {
            for (place, count) in tokens.iter() {
                if *count > most[place] {
                    most[place] = count.clone();
                }
            }
            total = tokens.values().iter().sum::<UBig>().max(std::mem::take(&mut total));
            is_excessive(tokens, &total)
        })?;
        ensure(!found, "a state has more tokens than a bound allows")?;
        Ok((most.values().iter().cloned().map(Count::from).collect(), total.into()))
    }

    /// The bound of each place, and of all together.
    pub(super) fn searched_bounds(&self) -> Checked<(IdVec<PlaceId, Count>, Count)> {
        let net = self.net;
        let mut most: Label = net.places().map(|place| net.tokens(place).into()).collect();
        let mut total = 0;
        self.tree_has(most.clone(), self.budget, |label| {
            net.places().for_each(|place| most[place] = most[place].max(label[place]));
            total = label.values().iter().copied().fold(0, i128::saturating_add).max(total);
            false
        })?;
        let bound = |&tokens: &i128| match tokens {
            ENDLESS => Count::Unbounded,
            _ => Count::Exact(tokens.unsigned_abs().into()),
        };
        Ok((most.values().iter().map(bound).collect(), bound(&total)))
    }

    /// Whether a Karp-Miller tree has a `wanted` label.
    fn tree_has(
        &self,
        root: Label,
        budget: &Budget,
        mut wanted: impl FnMut(&Label) -> bool,
    ) -> Checked<bool> {
        let net = self.net;
        let mut seen = FxHashSet::default();
        let mut endless = Vec::new();
        let mut branch = Vec::new();
        let mut pending = vec![(0, root)];
        while let Some((depth, mut label)) = pending.pop() {
            budget.spend(net.size() + depth + endless.len())?;
            branch.truncate(depth);
            branch.iter().rev().for_each(|earlier| accelerate(&mut label, earlier));
            if endless.iter().any(|other| covers(other, &label)) || !seen.insert(label.clone()) {
                continue;
            }
            if wanted(&label) {
                return Ok(true);
            }
            for transition in net.transitions().filter(|&t| enables(net, &label, t)) {
                budget.spend(net.place_count())?;
                let mut next = label.clone();
                let changes = net.effect(transition).filter(|&(place, _)| label[place] != ENDLESS);
                changes.for_each(|(place, change)| next[place] += change);
                pending.push((depth + 1, next));
                let labels = 3 * seen.len() + pending.len();
                within_memory(labels * (net.place_count() + 2) * size_of::<i128>())?;
            }
            endless.extend(label.values().contains(&ENDLESS).then(|| label.clone()));
            branch.push(label);
        }
        Ok(false)
    }
}
