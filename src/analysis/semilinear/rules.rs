//! Proves an inclusion rule by rule, which suits two versions of one grammar, however large.
//!
//! If the second net can do what each transition of the first does, it can follow every run. In a
//! grammar, a rule may first be unfolded: the induction is then on the size of a derivation.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Image;
use super::sets::Vector;
use crate::analysis::{Context, GLANCE, decide};
use crate::budget::Stop;
use crate::goal::Goal;
use crate::net::{Arc, Class, PlaceId, Subnet, Traps};

/// How many variables of one rule may be unfolded.
const UNFOLDINGS: usize = 3;

fn vector(image: &Image<'_>, arcs: &[Arc]) -> Vector {
    Vector::new(arcs.iter().map(|arc| (image.axes[arc.place], { arc.weight }.into())).collect())
}

fn initial(image: &Image<'_>) -> Vector {
    Vector::new(
        image
            .net
            .marked()
            .map(|place| (image.axes[place], image.net.tokens(place).into()))
            .collect(),
    )
}

struct Following<'a> {
    inner: &'a Image<'a>,
    outer: &'a Image<'a>,
    useful: Subnet<'a>,
    inner_places: FxHashMap<usize, PlaceId>,
    outer_rules: FxHashSet<(Vector, Vector)>,
    context: &'a Context,
}

/// Whether the proof goes through. With `deriving`, a rule need not be in the second net as it is.
pub(super) fn follows(
    inner: &Image<'_>,
    outer: &Image<'_>,
    deriving: bool,
    context: &Context,
) -> Result<bool, Stop> {
    let (net, theirs) = (inner.net, outer.net);
    let outer_rules = theirs
        .transitions()
        .map(|t| (vector(outer, theirs.inputs(t)), vector(outer, theirs.outputs(t))))
        .collect();
    let trap = Traps::new(net).split(&inner.variables.iter().collect::<Vec<_>>()).trap;
    let useful = Subnet::whole(net).avoiding(&trap).firable();
    let proof =
        Following { inner, outer, useful, inner_places: inner.places(), outer_rules, context };
    let deriving =
        deriving && net.is(Class::CommunicationFree) && theirs.is(Class::CommunicationFree);
    let shared: FxHashSet<usize> = outer.axes.values().iter().copied().collect();
    // A variable that the second net lacks is unfolded wherever it stands, so its rules need no match.
    let needed = proof
        .useful
        .transitions()
        .filter(|&t| !deriving || shared.contains(&inner.axes[net.input(t)]));
    let rules = needed.map(|t| (vector(inner, net.inputs(t)), vector(inner, net.outputs(t))));
    for (from, to) in [(initial(outer), initial(inner))].into_iter().chain(rules) {
        if !(proof.is_rule(&from, &to) || deriving && proof.derives(&from, &to, UNFOLDINGS)?) {
            return Ok(false);
        }
    }
    Ok(true)
}

impl Following<'_> {
    fn is_rule(&self, from: &Vector, to: &Vector) -> bool {
        from == to || self.outer_rules.contains(&(from.clone(), to.clone()))
    }

    fn derives(&self, from: &Vector, to: &Vector, unfoldings: usize) -> Result<bool, Stop> {
        if self.is_rule(from, to) || self.reaches(from, to)? {
            return Ok(true);
        }
        let net = self.inner.net;
        for (axis, _) in to.iter().filter(|_| unfoldings > 0) {
            let variable = self.inner_places[&axis];
            let Some(rest) =
                to.minus(&Vector::unit(axis)).filter(|_| self.inner.variables.contains(variable))
            else {
                continue;
            };
            let mut forms = self
                .useful
                .consumers(variable)
                .map(|t| rest.plus(&vector(self.inner, net.outputs(t))));
            if forms
                .try_fold(true, |all, form| Ok(all && self.derives(from, &form, unfoldings - 1)?))?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn reaches(&self, from: &Vector, to: &Vector) -> Result<bool, Stop> {
        self.context.budget.spend(8 * self.outer.net.size())?;
        let (Some(from), Some(to)) = (self.outer.state(from), self.outer.state(to)) else {
            return Ok(false);
        };
        let net = self.outer.net.marked_with(
            from.iter().filter_map(|(place, count)| Some((*place, count.try_into().ok()?))),
        );
        let decision =
            self.context.attempt(GLANCE, |context| decide(&net, &Goal::Reach(to), context))?;
        Ok(decision.is_some_and(|decision| decision.holds))
    }
}
