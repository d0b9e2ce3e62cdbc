//! Fair runs of communication-free nets, as a stem and a loop of counts.
//!
//! Any infinite run has two moments, late enough, between which just the recurring transitions
//! fire and no place loses a token (Dickson's lemma). So where a notion depends only on which
//! transitions recur and which places are marked again and again, lassos decide it.

use super::lasso::Lasso;
use super::weak::weakly_fair;
use super::{Stretch, TermBudget, settle};
use crate::base::budget::Stop;
use crate::petri::analysis::Context;
use crate::petri::goal::{Decision, Fairness, Notion, Part, Scope};
use crate::petri::net::{ActionId, Net, PlaceId, Subnet, TransitionId};
use crate::petri::solver::{Condition, Problem};

impl Lasso<'_> {
    /// No token is on these places each time that the loop starts.
    fn return_to_empty(&self, places: &[PlaceId]) -> Condition {
        let growing = places.iter().map(|&place| self.cycle.effect(place).at_most(0));
        Condition::All(growing.chain([self.knot.is_empty_on(places.iter().copied())]).collect())
    }

    /// The places from which a token can enable the unit within so many steps.
    fn near(&self, unit: &[TransitionId], steps: Option<u64>) -> Vec<PlaceId> {
        let net = self.subnet.net;
        let mut places = net.inputs_of(unit);
        let mut seen = net.place_set(places.iter().copied());
        let mut frontier = 0;
        for _ in 0..steps.unwrap_or(u64::MAX) {
            let producers =
                places[frontier..].iter().flat_map(|&place| self.subnet.producers(place));
            let further: Vec<_> =
                producers.map(|t| net.input(t)).filter(|&place| seen.insert(place)).collect();
            if further.is_empty() {
                break;
            }
            frontier = places.len();
            places.extend(further);
        }
        places
    }

    fn on_actions(&self, fairness: &Fairness, set: &[ActionId], scope: Scope) -> Condition {
        let actions = &fairness.actions;
        let (inside, outside) = fairness.parted_by(set);
        let confined = |stretch: &Stretch| stretch.count(&outside).at_most(0);
        let each_recurs =
            || Condition::All(set.iter().map(|&a| self.recurs(&actions[a])).collect());
        match scope {
            Scope::Once => self.stem.count(&inside).at_least(1),
            Scope::Always => Condition::All(vec![confined(&self.stem), confined(&self.cycle)]),
            Scope::Recurs => self.recurs(&inside),
            Scope::Settles => Condition::All(vec![confined(&self.cycle), self.recurs(&inside)]),
            Scope::Exactly => Condition::All(vec![confined(&self.cycle), each_recurs()]),
            Scope::AllRecur => each_recurs(),
        }
    }

    fn equally_often(&self, units: &[Vec<TransitionId>]) -> Condition {
        Condition::All(vec![equally_often(&self.stem, units), equally_often(&self.cycle, units)])
    }

    fn settle(mut self, condition: Condition, context: &Context) -> Result<Decision, Stop> {
        self.problem.require(condition);
        settle(&self.problem, context, |solution| {
            [Part::Counts(self.stem.steps(solution)), Part::LoopCounts(self.cycle.steps(solution))]
        })
    }
}

/// `None` for a notion that is about states.
pub(in crate::petri::analysis) fn fair(
    net: &Net,
    fairness: &Fairness,
    context: &Context,
) -> Result<Option<Decision>, Stop> {
    let lasso = Lasso::new(net);
    let units = fairness.units();
    let budget = &context.budget;
    let each = |excuse: &dyn Fn(&[TransitionId]) -> Condition| {
        lasso.each_recurs_unless(&units, budget, excuse)
    };
    let condition = match fairness.notion {
        Notion::Impartial => each(&|_| Condition::FALSE)?,
        Notion::Weak | Notion::WeakSets => {
            each(&|unit| lasso.return_to_empty(&net.inputs_of(unit)))?
        }
        Notion::Strong | Notion::StrongSets | Notion::BoundedStrong => {
            each(&|unit| lasso.stay_empty(&net.inputs_of(unit)))?
        }
        Notion::Lookahead(steps) => each(&|unit| lasso.stay_empty(&lasso.near(unit, steps)))?,
        Notion::Equal => lasso.equally_often(&units),
        Notion::Actions(scope) => {
            let sets = fairness.action_sets.iter();
            let options = sets.map(|set| lasso.on_actions(fairness, set, scope));
            Condition::Any(TermBudget::new(budget).gather(options)?)
        }
        Notion::State | Notion::Predicate | Notion::States(_) => return Ok(None),
    };
    let decision = lasso.settle(condition, context)?;
    // Counts show only the state between two rounds, and a run may disable actions at other times.
    if !decision.holds && matches!(fairness.notion, Notion::Weak | Notion::WeakSets) {
        return weakly_fair(net, &units, context).map(Some);
    }
    Ok(Some(decision))
}

/// A lasso in whose stem, and in whose loop, the units all fire equally often.
pub(in crate::petri::analysis) fn equal_lasso(
    net: &Net,
    units: &[Vec<TransitionId>],
    context: &Context,
) -> Result<Decision, Stop> {
    let lasso = Lasso::new(net);
    let condition = lasso.equally_often(units);
    lasso.settle(condition, context)
}

/// Whether the state equation of any net has a loop in which the units all fire equally often.
pub(in crate::petri::analysis) fn may_be_equal(
    net: &Net,
    units: &[Vec<TransitionId>],
    context: &Context,
) -> Result<bool, Stop> {
    let mut problem = Problem::default();
    let cycle = Stretch::repeatable(&mut problem, &Subnet::whole(net).firable());
    problem.require(equally_often(&cycle, units));
    Ok(context.solver.solve(&problem, &context.budget)?.is_some())
}

fn equally_often(stretch: &Stretch, units: &[Vec<TransitionId>]) -> Condition {
    let same = |pair: &[Vec<TransitionId>]| {
        stretch.count(&pair[0]).minus(&stretch.count(&pair[1])).equals(0)
    };
    Condition::All(units.windows(2).map(same).collect())
}
