//! Temporal formulas on communication-free nets.
//!
//! Negation stands only on atoms, so a run satisfies a formula because of a few of its positions.
//! The run is cut at those into stretches, each with counts of its own.

use dashu_int::IBig;

use super::{Stretch, TermBudget, Unknowns, settle};
use crate::base::budget::Stop;
use crate::petri::analysis::Context;
use crate::petri::goal::{Atom, Comparison, Decision, Formula, Part};
use crate::petri::net::{Net, PlaceId, Subnet, TransitionId};
use crate::petri::solver::{Condition, Problem, Sum};

struct Positions<'a> {
    subnet: Subnet<'a>,
    problem: Problem,
    /// Stretch `i` leads from marking `i` to the next.
    markings: Vec<Unknowns>,
    stretches: Vec<Stretch>,
    /// Runs that branch off to show what is coverable.
    side_runs: Vec<Stretch>,
    finite: bool,
    /// The position at which a loop starts, if atoms are to hold there in every round.
    knot: Option<usize>,
    terms: TermBudget<'a>,
}

pub(in crate::petri::analysis) fn run(
    net: &Net,
    formula: &Formula,
    finite: bool,
    context: &Context,
) -> Result<Decision, Stop> {
    let run = Positions {
        subnet: Subnet::whole(net).firable(),
        problem: Problem::default(),
        markings: vec![Unknowns::initial(net)],
        stretches: Vec::new(),
        side_runs: Vec::new(),
        finite,
        knot: None,
        terms: TermBudget::new(&context.budget),
    };
    match formula {
        Formula::Recurs(operand) => run.again_and_again(operand, context),
        _ => run.at_start(formula, context),
    }
}

/// How many positions after the present one can matter to a formula.
fn positions_needed(formula: &Formula) -> usize {
    let operands = formula.operands().iter().map(positions_needed);
    match formula {
        Formula::Is(atom, _) => usize::from(matches!(atom, Atom::Fires(_))),
        Formula::And(_) => operands.sum(),
        Formula::Or(_) => operands.max().unwrap_or(0),
        Formula::Next(_) | Formula::Eventually(_) | Formula::Recurs(_) => {
            1 + operands.sum::<usize>()
        }
    }
}

/// The positions after the present one that the rest of the whole formula may need for itself.
#[derive(Clone, Copy, Default)]
struct Reserved {
    /// The `fires` among them, which all need the very next position.
    next: usize,
    anywhere: usize,
}

impl Reserved {
    fn of(formula: &Formula) -> Self {
        match formula {
            Formula::Is(Atom::Fires(_), _) => Self { next: 1, anywhere: 0 },
            _ => Self { next: 0, anywhere: positions_needed(formula) },
        }
    }

    fn plus(self, other: Self) -> Self {
        Self { next: self.next + other.next, anywhere: self.anywhere + other.anywhere }
    }

    fn less(self, other: Self) -> Self {
        Self { next: self.next - other.next, anywhere: self.anywhere - other.anywhere }
    }

    /// As seen from any later position.
    fn later(self) -> Self {
        Self { next: 0, ..self }
    }

    fn positions(self) -> usize {
        self.next.min(1) + self.anywhere
    }
}

impl Positions<'_> {
    /// Whether some run satisfies the formula at its start.
    fn at_start(mut self, formula: &Formula, context: &Context) -> Result<Decision, Stop> {
        self.extend(positions_needed(formula) + 1)?;
        let condition = self.holds(formula, 0, Reserved::default())?;
        self.problem.require(condition);
        let cycle = (!self.finite).then(|| {
            let cycle = Stretch::repeatable(&mut self.problem, &self.subnet);
            cycle.ground(&mut self.problem, self.subnet.net, &self.markings[self.stretches.len()]);
            cycle
        });
        settle(&self.problem, context, |solution| {
            let stretches = self.stretches.iter().map(|stretch| stretch.steps(solution));
            let stem = stretches.filter(|steps| !steps.is_empty()).map(Part::Counts);
            let cycle = cycle.map(|cycle| Part::LoopCounts(cycle.steps(solution)));
            let side_runs =
                self.side_runs.iter().map(|side| Part::SideCounts(side.steps(solution)));
            stem.chain(cycle).chain(side_runs).collect::<Vec<_>>()
        })
    }

    /// Whether some lasso satisfies the formula in every round.
    fn again_and_again(mut self, formula: &Formula, context: &Context) -> Result<Decision, Stop> {
        // A stem, the step at which the formula holds, and the rest of the loop.
        self.extend(3)?;
        self.knot = Some(1);
        let holds = self.holds(formula, 1, Reserved::default())?;
        let growth = self.subnet.net.places().map(|place| self.growth(place).at_least(0));
        let all = growth.chain([self.single_step(1), holds]).collect();
        self.problem.require(Condition::All(all));
        settle(&self.problem, context, |solution| {
            let [stem, first, rest] = [0, 1, 2].map(|at| self.stretches[at].steps(solution));
            [Part::Counts(stem), Part::LoopCounts(first), Part::LoopCounts(rest)]
        })
    }

    fn extend(&mut self, stretches: usize) -> Result<(), Stop> {
        for at in 0..stretches {
            self.terms.reserve(self.subnet.net.size() * (at + 1))?;
            let (stretch, end) = Stretch::run(&mut self.problem, &self.subnet, &self.markings[at]);
            self.stretches.push(stretch);
            self.markings.push(end);
        }
        Ok(())
    }

    fn single_step(&self, at: usize) -> Condition {
        self.stretches.get(at).map_or(Condition::FALSE, |stretch| stretch.length().equals(1))
    }

    /// The next stretch is a single step, and so many of its steps are in the set.
    fn steps_once(&self, at: usize, set: &[TransitionId], in_set: u8) -> Condition {
        let taken = self.stretches.get(at).map(|stretch| stretch.count(set)).unwrap_or_default();
        Condition::All(vec![self.single_step(at), taken.equals(in_set)])
    }

    fn ends(&self, at: usize) -> Condition {
        Condition::All(self.stretches[at..].iter().map(|rest| rest.length().at_most(0)).collect())
    }

    /// What the stretches from a position on add to a place.
    fn change(&self, place: PlaceId, at: usize) -> Sum {
        let effects = self.stretches[at..].iter().map(|stretch| stretch.effect(place));
        effects.fold(Sum::default(), |sum, effect| sum.plus(&effect))
    }

    /// What each round of the loop adds to a place.
    fn growth(&self, place: PlaceId) -> Sum {
        self.knot.map_or_else(Sum::default, |knot| self.change(place, knot))
    }

    fn holds(&mut self, formula: &Formula, at: usize, others: Reserved) -> Result<Condition, Stop> {
        Ok(match formula {
            Formula::Is(atom, truth) => {
                let net_size = self.subnet.net.size();
                self.terms.reserve(net_size + self.stretches.len())?;
                let condition = self.atom(atom, *truth, at)?;
                // A late marking is a sum over all the stretches before it.
                self.terms.reserve(condition.size().saturating_sub(net_size))?;
                condition
            }
            Formula::And(operands) => {
                let all = operands.iter().map(Reserved::of).fold(others, Reserved::plus);
                let each =
                    operands.iter().map(|one| self.holds(one, at, all.less(Reserved::of(one))));
                Condition::All(each.collect::<Result<_, _>>()?)
            }
            Formula::Or(operands) => {
                let each = operands.iter().map(|operand| self.holds(operand, at, others));
                Condition::Any(each.collect::<Result<_, _>>()?)
            }
            Formula::Next(_) if at == self.stretches.len() => Condition::FALSE,
            Formula::Next(operand) => {
                let rest = self.holds(operand, at + 1, others.later())?;
                self.terms.reserve(self.subnet.net.transition_count())?;
                Condition::All(vec![self.single_step(at), rest])
            }
            // With the next stretch to itself, `F` needs no choice: that stretch may be empty.
            Formula::Eventually(operand) if others.positions() == 0 => {
                self.holds(operand, at + 1, others)?
            }
            Formula::Eventually(operand) | Formula::Recurs(operand) => {
                // The positions that it passes over are those of the others.
                let range = at..=self.stretches.len().min(at + 1 + others.positions());
                let each = range.map(|to| {
                    self.holds(operand, to, if to == at { others } else { others.later() })
                });
                Condition::Any(each.collect::<Result<_, _>>()?)
            }
        })
    }

    /// On a loop, the sum must not drift towards its bound. Of any endless series of states that
    /// keep to a bound, one is followed by a larger one that is no nearer to it (Dickson's lemma).
    fn compares(&mut self, comparison: &Comparison, truth: bool, at: usize) -> Condition {
        let Comparison { sum, bound, exact } = comparison;
        let (mut value, mut drift) = (Sum::default(), Sum::default());
        for (place, weight) in &sum.0 {
            // Where only a fraction of a token would fit, branching on firings alone never ends.
            let tokens = self.problem.variable();
            self.problem.require(self.markings[at].at(*place).minus(&Sum::of([tokens])).equals(0));
            value.add_term(tokens, weight.clone());
            drift = drift.plus(&self.growth(*place).scaled(weight));
        }
        let from = |least: IBig| {
            Condition::All(vec![value.clone().at_least(least), drift.clone().at_least(0)])
        };
        let up_to = |most: IBig| {
            Condition::All(vec![value.clone().at_most(most), drift.clone().at_most(0)])
        };
        match (*exact, truth) {
            (false, true) => from(bound.clone()),
            (false, false) => up_to(bound - IBig::ONE),
            (true, true) => {
                Condition::All(vec![value.clone().equals(bound.clone()), drift.clone().equals(0)])
            }
            (true, false) => {
                Condition::Any(vec![from(bound + IBig::ONE), up_to(bound - IBig::ONE)])
            }
        }
    }

    fn atom(&mut self, atom: &Atom, truth: bool, at: usize) -> Result<Condition, Stop> {
        let now = &self.markings[at];
        let fewer = |place, count: IBig| {
            Condition::All(vec![now.at(place).at_most(count - 1u8), self.growth(place).at_most(0)])
        };
        let inputs = |transitions| self.subnet.net.inputs_of(transitions).into_iter();
        Ok(match (atom, truth) {
            (Atom::AtLeast(place, count), true) => now.at(*place).at_least(count.clone()),
            (Atom::AtLeast(place, count), false) => fewer(*place, count.clone().into()),
            (Atom::Compares(comparison), _) => {
                let counts = comparison.sum.0.iter().map(|(place, _)| now.at(*place).size());
                self.terms.reserve(counts.sum())?;
                self.compares(comparison, truth, at)
            }
            (Atom::Enabled(set), true) => now.total(inputs(set)).at_least(1),
            (Atom::Enabled(set), false) => {
                Condition::All(inputs(set).map(|place| fewer(place, 1.into())).collect())
            }
            (Atom::Fires(set), true) => self.steps_once(at, set, 1),
            (Atom::Fires(set), false) if self.finite => {
                Condition::Any(vec![self.steps_once(at, set, 0), self.ends(at)])
            }
            (Atom::Fires(set), false) => self.steps_once(at, set, 0),
            (Atom::Keeps(place), true) => self.change(*place, at).at_least(0),
            (Atom::Keeps(place), false) => self.change(*place, at).at_most(-1),
            (Atom::Returns(place), true) => self.change(*place, at).equals(0),
            (Atom::Returns(place), false) => Condition::Any(vec![
                self.change(*place, at).at_least(1),
                self.change(*place, at).at_most(-1),
            ]),
            // A side run from here, which may be empty where this atom is not needed.
            (Atom::Coverable(state), true) => {
                self.terms.reserve(now.size().saturating_sub(self.subnet.net.size()))?;
                let (side_run, end) = Stretch::run(&mut self.problem, &self.subnet, now);
                self.side_runs.push(side_run);
                end.covers(state)
            }
            (Atom::Coverable(_), false) => {
                return Err(Stop::Beyond(
                    "a negated `coverable` is decided only on bounded input".into(),
                ));
            }
        })
    }
}
