//! Problems whose variables all have small bounds, as clauses.

use std::collections::BTreeMap;

use batsat::Lit;
use dashu_int::UBig;

use super::{Condition, Problem, Sat, Solution, Sum, Var};
use crate::base::budget::{Budget, Stop};
use crate::base::id::IdVec;

const LARGEST_BOUND: usize = 16;
const MOST_NODES: usize = 500_000;

pub(super) struct Unary<'a> {
    problem: &'a Problem,
    sat: Sat,
    /// Digit `i` of a variable says that it is more than `i`.
    digits: IdVec<Var, Vec<Lit>>,
    truth: Lit,
    nodes: usize,
}

impl<'a> Unary<'a> {
    /// `None` if a bound is missing, or if the clauses would be too many.
    pub(super) fn encode(problem: &'a Problem) -> Option<Self> {
        let small = |upper: &Option<UBig>| {
            usize::try_from(upper.as_ref()?).ok().filter(|&n| n <= LARGEST_BOUND)
        };
        let bounds: Vec<usize> = problem.upper.values().iter().map(small).collect::<Option<_>>()?;
        let mut sat = Sat::new();
        let truth = sat.literal();
        sat.clause([truth]);
        let digits_for = |bound| {
            let digits: Vec<Lit> = (0..bound).map(|_| sat.literal()).collect();
            digits.windows(2).for_each(|pair| sat.clause([pair[0], !pair[1]]));
            digits
        };
        let digits = bounds.into_iter().map(digits_for).collect();
        let mut this = Self { problem, sat, digits, truth, nodes: 0 };
        problem.conditions.iter().try_for_each(|condition| this.implies(truth, condition))?;
        Some(this)
    }

    pub(super) fn solve(&mut self, budget: &Budget) -> Result<Option<Solution>, Stop> {
        while self.sat.solve(budget)? {
            let value = |digits: &Vec<Lit>| {
                digits.iter().filter(|&&digit| self.sat.value(digit)).count().into()
            };
            let solution: Solution = self.digits.values().iter().map(value).collect();
            let Some(cut) = self.problem.cut(&|sum| sum.sign(&solution)) else {
                return Ok(Some(solution));
            };
            budget.spend(solution.len())?;
            // A cut that cannot be encoded ends this method's turn, each time that it comes up.
            let either = Condition::Any(cut.map(Condition::NonNegative).into());
            self.implies(self.truth, &either).ok_or(Stop::Work)?;
        }
        Ok(None)
    }

    /// Adds the clauses for an implication. `None` if they would be too many.
    fn implies(&mut self, premise: Lit, condition: &Condition) -> Option<()> {
        match condition {
            Condition::NonNegative(sum) => self.implies_non_negative(premise, sum),
            Condition::Zero(sum) => {
                self.implies_non_negative(premise, sum)?;
                self.implies_non_negative(premise, &sum.negated())
            }
            Condition::All(parts) => parts.iter().try_for_each(|part| self.implies(premise, part)),
            Condition::Any(parts) => {
                let options: Vec<Lit> = parts.iter().map(|_| self.sat.literal()).collect();
                self.sat.clause(options.iter().copied().chain([!premise]));
                let mut cases = options.into_iter().zip(parts);
                cases.try_for_each(|(option, part)| self.implies(option, part))
            }
        }
    }

    /// A decision diagram over the digits, with a node for each amount that may still be needed.
    fn implies_non_negative(&mut self, premise: Lit, sum: &Sum) -> Option<()> {
        let mut needed = -i128::from(i64::try_from(&sum.constant).ok()?);
        let mut items: Vec<(Lit, i128)> = Vec::new();
        for (var, factor) in &sum.terms {
            let factor = i128::from(i64::try_from(factor).ok()?);
            for &digit in &self.digits[*var] {
                needed -= factor.min(0);
                items.push((if factor > 0 { digit } else { !digit }, factor.abs()));
            }
        }
        if needed <= 0 {
            return Some(());
        }
        if items.iter().all(|&(_, weight)| weight >= needed) {
            self.sat.clause(items.iter().map(|&(literal, _)| literal).chain([!premise]));
            return Some(());
        }
        let mut available: i128 = items.iter().map(|&(_, weight)| weight).sum();
        let mut layer = BTreeMap::from([(needed, premise)]);
        for (literal, weight) in items {
            available -= weight;
            let mut next = BTreeMap::new();
            for (needed, node) in layer {
                let [with, without] = [needed - weight, needed].map(|needed| match needed {
                    ..=0 => self.truth,
                    _ if needed > available => !self.truth,
                    _ => *next.entry(needed).or_insert_with(|| self.sat.literal()),
                });
                self.sat.clause([!node, with]);
                self.sat.clause([!node, literal, without]);
            }
            self.nodes += next.len();
            if self.nodes > MOST_NODES {
                return None;
            }
            layer = next;
        }
        Some(())
    }
}
