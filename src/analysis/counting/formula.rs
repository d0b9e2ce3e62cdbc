//! Temporal formulas on communication-free nets.
//!
//! Negation stands only on atoms, so a run satisfies a formula because of a few of its positions.
//! The run is cut at those into stretches, each with counts of its own.

use super::{Marking, Stretch, settle};
use crate::analysis::Context;
use crate::budget::{Budget, Stop};
use crate::goal::{Atom, Decision, Formula, Part};
use crate::limits;
use crate::net::{Net, PlaceId, Subnet};
use crate::solver::{Condition, Problem, Sum};

/// About what a condition takes for each term of its sums, with the solver's copies of it.
const TERM_BYTES: usize = 128;

struct Positions<'a> {
    subnet: Subnet<'a>,
    problem: Problem,
    /// Stretch `i` leads from marking `i` to the next.
    markings: Vec<Marking>,
    stretches: Vec<Stretch>,
    /// Runs that branch off to show what is coverable.
    side_runs: Vec<Stretch>,
    finite: bool,
    /// The position at which a loop starts, if atoms are to hold there in every round.
    knot: Option<usize>,
    /// At least the number of terms in the sums so far.
    terms: usize,
    budget: &'a Budget,
}

pub(in crate::analysis) fn run(
    net: &Net,
    formula: &Formula,
    finite: bool,
    context: &Context,
) -> Result<Decision, Stop> {
    let mut run = Positions {
        subnet: Subnet::whole(net).firable(),
        problem: Problem::default(),
        markings: vec![Marking::initial(net)],
        stretches: Vec::new(),
        side_runs: Vec::new(),
        finite,
        knot: None,
        terms: 0,
        budget: &context.budget,
    };
    if let Formula::Recurs(inner) = formula {
        // A stem, the step at which the formula holds, and the rest of the loop.
        run.extend(3)?;
        run.knot = Some(1);
        let holds = run.holds(inner, 1, Others::default())?;
        let growth = net.places().map(|place| run.growth(place).at_least(0));
        let all = growth.chain([run.single_step(1), holds]).collect();
        run.problem.require(Condition::All(all));
        return settle(&run.problem, context, |solution| {
            let [stem, first, rest] = [0, 1, 2].map(|at| run.stretches[at].steps(solution));
            [Part::Counts(stem), Part::LoopCounts(first), Part::LoopCounts(rest)]
        });
    }
    run.extend(positions_needed(formula) + 1)?;
    let condition = run.holds(formula, 0, Others::default())?;
    run.problem.require(condition);
    let cycle = (!finite).then(|| Stretch::repeatable(&mut run.problem, &run.subnet));
    if let (Some(cycle), Some(end)) = (&cycle, run.markings.last()) {
        cycle.ground(&mut run.problem, net, end);
    }
    settle(&run.problem, context, |solution| {
        let stretches = run.stretches.iter().map(|stretch| stretch.steps(solution));
        let stem = stretches.filter(|steps| !steps.is_empty()).map(Part::Counts);
        let cycle = cycle.map(|cycle| Part::LoopCounts(cycle.steps(solution)));
        let side_runs = run.side_runs.iter().map(|side| Part::SideCounts(side.steps(solution)));
        stem.chain(cycle).chain(side_runs).collect::<Vec<_>>()
    })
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
struct Others {
    /// The `fires` among them, which all need the very next position.
    next: usize,
    anywhere: usize,
}

impl Others {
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
    fn make_room(&mut self, terms: usize) -> Result<(), Stop> {
        self.terms += terms;
        if self.terms > limits::SEARCH_BYTES / TERM_BYTES {
            return Err(Stop::Memory);
        }
        self.budget.spend(terms)
    }

    fn extend(&mut self, stretches: usize) -> Result<(), Stop> {
        for at in 0..stretches {
            self.make_room(self.subnet.net.size() * (at + 1))?;
            let (stretch, end) = Stretch::run(&mut self.problem, &self.subnet, &self.markings[at]);
            self.stretches.push(stretch);
            self.markings.push(end);
        }
        Ok(())
    }

    fn single_step(&self, at: usize) -> Condition {
        self.stretches.get(at).map_or(Condition::FALSE, |stretch| stretch.length().equals(1))
    }

    /// What the stretches from a position on add to a place.
    fn change(&self, place: PlaceId, at: usize) -> Sum {
        self.stretches[at..]
            .iter()
            .fold(Sum::default(), |sum, stretch| sum.plus(&stretch.effect(place)))
    }

    /// What each round of the loop adds to a place.
    fn growth(&self, place: PlaceId) -> Sum {
        self.knot.map_or_else(Sum::default, |knot| self.change(place, knot))
    }

    fn holds(&mut self, formula: &Formula, at: usize, others: Others) -> Result<Condition, Stop> {
        Ok(match formula {
            Formula::Is(atom, truth) => self.atom(atom, *truth, at)?,
            Formula::And(operands) => {
                let all = operands.iter().map(Others::of).fold(others, Others::plus);
                let each =
                    operands.iter().map(|one| self.holds(one, at, all.less(Others::of(one))));
                Condition::All(each.collect::<Result<_, _>>()?)
            }
            Formula::Or(operands) => {
                let each = operands.iter().map(|operand| self.holds(operand, at, others));
                Condition::Any(each.collect::<Result<_, _>>()?)
            }
            Formula::Next(_) if at == self.stretches.len() => Condition::FALSE,
            Formula::Next(operand) => {
                let rest = self.holds(operand, at + 1, others.later())?;
                self.make_room(self.subnet.net.transition_count())?;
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

    fn atom(&mut self, atom: &Atom, truth: bool, at: usize) -> Result<Condition, Stop> {
        self.make_room(self.subnet.net.size() + self.stretches.len())?;
        let now = &self.markings[at];
        let fewer = |place, count: dashu_int::IBig| {
            Condition::All(vec![now.at(place).at_most(count - 1u8), self.growth(place).at_most(0)])
        };
        let inputs = |transitions| self.subnet.net.inputs_of(transitions).into_iter();
        Ok(match (atom, truth) {
            (Atom::AtLeast(place, count), true) => now.at(*place).at_least(count.clone()),
            (Atom::AtLeast(place, count), false) => fewer(*place, count.clone().into()),
            (Atom::Enabled(set), true) => {
                inputs(set).fold(Sum::default(), |sum, p| sum.plus(&now.at(p))).at_least(1)
            }
            (Atom::Enabled(set), false) => {
                Condition::All(inputs(set).map(|place| fewer(place, 1.into())).collect())
            }
            (Atom::Fires(set), _) => {
                let taken =
                    self.stretches.get(at).map(|stretch| stretch.count(set)).unwrap_or_default();
                let step =
                    Condition::All(vec![self.single_step(at), taken.equals(u8::from(truth))]);
                let ends = Condition::All(
                    self.stretches[at..].iter().map(|rest| rest.length().at_most(0)).collect(),
                );
                if self.finite && !truth { Condition::Any(vec![step, ends]) } else { step }
            }
            (Atom::Keeps(place), true) => self.change(*place, at).at_least(0),
            (Atom::Keeps(place), false) => self.change(*place, at).at_most(-1),
            (Atom::Returns(place), true) => self.change(*place, at).equals(0),
            (Atom::Returns(place), false) => Condition::Any(vec![
                self.change(*place, at).at_least(1),
                self.change(*place, at).at_most(-1),
            ]),
            // A side run from here, which may be empty where this atom is not needed.
            (Atom::Coverable(state), true) => {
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
