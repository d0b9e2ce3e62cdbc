//! An infinite run of a communication-free net, as the counts of a stem and of a loop.

use super::{Stretch, TermBudget, Unknowns};
use crate::base::budget::{Budget, Stop};
use crate::petri::net::{Net, PlaceId, Subnet, TransitionId};
use crate::petri::solver::{Condition, Problem};

pub(super) struct Lasso<'a> {
    pub(super) subnet: Subnet<'a>,
    pub(super) problem: Problem,
    pub(super) stem: Stretch,
    pub(super) knot: Unknowns,
    pub(super) cycle: Stretch,
}

impl<'a> Lasso<'a> {
    pub(super) fn new(net: &'a Net) -> Self {
        let subnet = Subnet::whole(net).firable();
        let mut problem = Problem::default();
        let (stem, knot) = Stretch::run(&mut problem, &subnet, &Unknowns::initial(net));
        let cycle = Stretch::repeatable(&mut problem, &subnet);
        cycle.ground(&mut problem, net, &knot);
        Self { subnet, problem, stem, knot, cycle }
    }

    pub(super) fn recurs(&self, unit: &[TransitionId]) -> Condition {
        self.cycle.count(unit).at_least(1)
    }

    /// No token is on these places at any time during the loop.
    pub(super) fn stay_empty(&self, places: &[PlaceId]) -> Condition {
        let net = self.subnet.net;
        let filling = places.iter().map(|&place| self.cycle.count(net.producers(place)).at_most(0));
        Condition::All(filling.chain([self.knot.is_empty_on(places.iter().copied())]).collect())
    }

    /// Each unit recurs, or has an excuse not to.
    pub(super) fn each_recurs_unless(
        &self,
        units: &[Vec<TransitionId>],
        budget: &Budget,
        excuse: impl Fn(&[TransitionId]) -> Condition,
    ) -> Result<Condition, Stop> {
        let each = units.iter().map(|unit| Condition::Any(vec![self.recurs(unit), excuse(unit)]));
        TermBudget::new(budget).gather(each).map(Condition::All)
    }
}
