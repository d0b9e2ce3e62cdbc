//! Proves an inclusion rule by rule, which suits two versions of one grammar, however large.
//!
//! If the second net can do what each transition of the first does, it can follow every run. In a
//! grammar, a rule may first be unfolded: the induction is then on the size of a derivation.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Image;
use super::sets::Vector;
use crate::base::budget::Stop;
use crate::petri::analysis::{Context, GLANCE, decide};
use crate::petri::goal::Goal;
use crate::petri::net::{PlaceId, Subnet, TransitionId};

/// How many variables of one rule may be unfolded.
const UNFOLDINGS: usize = 3;

/// What a transition takes, and what it gives.
fn rule(image: &Image<'_>, transition: TransitionId) -> (Vector, Vector) {
    (image.vector(image.net.inputs(transition)), image.vector(image.net.outputs(transition)))
}

fn initial(image: &Image<'_>) -> Vector {
    image.vector(&image.net.marking_arcs())
}

/// Whether the second net starts as the first does, and has each of its useful rules as it is.
pub(super) fn all_shared(inner: &Image<'_>, outer: &Image<'_>, context: &Context) -> bool {
    let proof = RuleMatch::new(inner, outer, context);
    proof.to_show(|_| true).all(|(from, to)| proof.is_rule(&from, &to))
}

/// Whether the second of two communication-free nets is seen to derive each rule of the first.
pub(super) fn all_derived(
    inner: &Image<'_>,
    outer: &Image<'_>,
    context: &Context,
) -> Result<bool, Stop> {
    let proof = RuleMatch::new(inner, outer, context);
    let shared = outer.places();
    // A variable that the second net lacks is unfolded wherever it stands, so its rules need no match.
    let needed = |transition| shared.contains_key(&inner.axes[inner.net.input(transition)]);
    for (from, to) in proof.to_show(needed) {
        if !proof.derives(&from, &to, UNFOLDINGS)? {
            return Ok(false);
        }
    }
    Ok(true)
}

struct RuleMatch<'a> {
    inner: &'a Image<'a>,
    outer: &'a Image<'a>,
    useful: Subnet<'a>,
    inner_places: FxHashMap<usize, PlaceId>,
    outer_rules: FxHashSet<(Vector, Vector)>,
    context: &'a Context,
}

impl<'a> RuleMatch<'a> {
    fn new(inner: &'a Image<'a>, outer: &'a Image<'a>, context: &'a Context) -> Self {
        Self {
            inner,
            outer,
            useful: inner.useful(&inner.trap()),
            inner_places: inner.places(),
            outer_rules: outer
                .net
                .transitions()
                .map(|transition| rule(outer, transition))
                .collect(),
            context,
        }
    }

    /// What the second net must be able to do: get to the first's start, and follow its rules.
    fn to_show(
        &self,
        needed: impl Fn(TransitionId) -> bool,
    ) -> impl Iterator<Item = (Vector, Vector)> {
        let start = (initial(self.outer), initial(self.inner));
        let rules = self.useful.transitions().filter(move |&transition| needed(transition));
        [start].into_iter().chain(rules.map(|transition| rule(self.inner, transition)))
    }

    fn is_rule(&self, from: &Vector, to: &Vector) -> bool {
        from == to || self.outer_rules.contains(&(from.clone(), to.clone()))
    }

    fn derives(&self, from: &Vector, to: &Vector, unfoldings: usize) -> Result<bool, Stop> {
        if self.is_rule(from, to) || self.reaches(from, to)? {
            return Ok(true);
        }
        for (axis, _) in to.iter().filter(|_| unfoldings > 0) {
            let place = self.inner_places[&axis];
            if self.inner.variables.contains(place)
                && let Some(rest) = to.minus(&Vector::unit(axis))
                && self.derives_unfolded(from, &rest, place, unfoldings - 1)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether `from` derives `rest` beside each alternative of the variable.
    fn derives_unfolded(
        &self,
        from: &Vector,
        rest: &Vector,
        variable: PlaceId,
        unfoldings: usize,
    ) -> Result<bool, Stop> {
        for transition in self.useful.consumers(variable) {
            let form = rest.plus(&self.inner.vector(self.inner.net.outputs(transition)));
            if !self.derives(from, &form, unfoldings)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn reaches(&self, from: &Vector, to: &Vector) -> Result<bool, Stop> {
        self.context.budget.spend(8 * self.outer.net.size())?;
        let (Some(from), Some(to)) = (self.outer.state(from), self.outer.state(to)) else {
            return Ok(false);
        };
        let tokens =
            from.iter().filter_map(|(place, count)| Some((*place, count.try_into().ok()?)));
        let net = self.outer.net.marked_with(tokens);
        let decision =
            self.context.attempt(GLANCE, |context| decide(&net, &Goal::Reach(to), context))?;
        Ok(decision.is_some_and(|decision| decision.holds))
    }
}
