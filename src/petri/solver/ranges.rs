//! Proves bounds on the variables, by passing them from one inequality to the next.

use std::collections::VecDeque;

use dashu_base::{BitTest, DivEuclid, Signed, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::{Condition, Problem, Sum, Var};
use crate::base::budget::{Budget, Stop};
use crate::base::id::{IdVec, Lists};

/// Bounds can creep round a cycle for as long as the numbers are large, so a row is only
/// looked at this often.
const VISITS_PER_ROW: u8 = 30;

pub(super) struct Ranges {
    pub(super) lower: IdVec<Var, UBig>,
    pub(super) upper: IdVec<Var, Option<UBig>>,
}

/// The sums that no solution makes negative.
fn rows(problem: &Problem) -> Vec<Sum> {
    let mut rows = Vec::new();
    for condition in &problem.conditions {
        match condition {
            Condition::NonNegative(sum) => rows.push(sum.clone().tidied()),
            Condition::Zero(sum) => rows.extend([sum.clone().tidied(), sum.negated().tidied()]),
            Condition::All(_) | Condition::Any(_) => {}
        }
    }
    rows
}

impl Ranges {
    /// Ranges that every solution keeps. `None` if that shows that there is no solution.
    pub(super) fn of(problem: &Problem, budget: &Budget) -> Result<Option<Self>, Stop> {
        let rows = rows(problem);
        let uses_in = |row: usize| rows[row].terms.iter().map(move |(var, _)| (*var, row));
        let rows_of = Lists::grouped(problem.upper.len(), (0..rows.len()).flat_map(uses_in));
        let lower = IdVec::filled(problem.upper.len(), UBig::ZERO);
        let mut ranges = Self { lower, upper: problem.upper.clone() };
        let mut queue: VecDeque<usize> = (0..rows.len()).collect();
        let mut queued = vec![true; rows.len()];
        let mut visits = vec![0; rows.len()];
        let mut digit_bytes = 0;
        while let Some(row) = queue.pop_front() {
            budget.spend(rows[row].terms.len())?;
            visits[row] += 1;
            queued[row] = false;
            let Some(narrowed) = ranges.narrow(&rows[row]) else { return Ok(None) };
            // Bounds along a doubling chain take memory that is quadratic in its length.
            let bytes: usize = narrowed.iter().map(|&var| ranges.digit_bytes(var)).sum();
            budget.spend(bytes / 8)?;
            digit_bytes += bytes;
            budget.hold(4 * digit_bytes)?;
            for &other in narrowed.into_iter().flat_map(|var| &rows_of[var]) {
                if other != row && visits[other] < VISITS_PER_ROW && !queued[other] {
                    queued[other] = true;
                    queue.push_back(other);
                }
            }
        }
        Ok(Some(ranges))
    }

    fn digit_bytes(&self, var: Var) -> usize {
        self.upper[var].as_ref().unwrap_or(&self.lower[var]).bit_len() / 8
    }

    /// Narrows the ranges so that `row` can be non-negative. Returns the variables whose ranges
    /// changed, or `None` if it cannot be.
    fn narrow(&mut self, row: &Sum) -> Option<Vec<Var>> {
        // The greatest value of the row, less the terms that have none.
        let mut slack = row.constant.clone();
        let mut endless = Vec::new();
        for (var, factor) in &row.terms {
            match &self.upper[*var] {
                _ if factor.is_negative() => slack += factor * &self.lower[*var],
                Some(upper) => slack += factor * upper,
                None => endless.push((*var, factor)),
            }
        }
        match endless[..] {
            [] => Some(self.confine(row, &slack.try_into().ok()?)),
            [(var, factor)] if self.raise(var, -slack.div_euclid(factor)) => Some(vec![var]),
            _ => Some(Vec::new()),
        }
    }

    /// No term can fall short of its greatest value by more than the row's `slack`.
    fn confine(&mut self, row: &Sum, slack: &UBig) -> Vec<Var> {
        let mut raised = Vec::new();
        let mut capped = Vec::new();
        for &(var, ref factor) in &row.terms {
            let room = slack / factor.unsigned_abs();
            if factor.is_negative() {
                capped.extend(self.cap(var, room + &self.lower[var]).then_some(var));
            } else if let Some(upper) = self.upper[var].clone() {
                raised.extend(self.raise(var, IBig::from(upper) - room).then_some(var));
            }
        }
        [raised, capped].concat()
    }

    /// Adds a lower bound, and tells whether it is tighter.
    fn raise(&mut self, var: Var, least: IBig) -> bool {
        let least = UBig::try_from(least).unwrap_or_default();
        let tighter = least > self.lower[var];
        if tighter {
            self.lower[var] = least;
        }
        tighter
    }

    /// Adds an upper bound, and tells whether it is tighter.
    fn cap(&mut self, var: Var, most: UBig) -> bool {
        let tighter = self.upper[var].as_ref().is_none_or(|upper| most < *upper);
        if tighter {
            self.upper[var] = Some(most);
        }
        tighter
    }
}
