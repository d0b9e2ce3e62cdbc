//! Proves bounds on the variables, and takes out those that have only one value left.
//! This matters more than which solver follows.

use std::collections::VecDeque;

use dashu_base::{BitTest, DivEuclid, Gcd, RemEuclid, Signed, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::{Condition, Flow, Move, Problem, Solution, Sum, Var};
use crate::budget::{Budget, Stop};
use crate::id::{IdVec, Lists};
use crate::limits;

/// Bounds can creep round a cycle for as long as the numbers are large, so a row is only
/// looked at this often.
const VISITS_PER_ROW: u8 = 30;

/// A problem whose variables count up from the proved lower bounds of the original's.
pub(super) struct Reduced {
    pub(super) problem: Problem,
    lower: IdVec<Var, UBig>,
    renamed: IdVec<Var, Option<Var>>,
}

/// `None` if the problem has no solution.
pub(super) fn reduce(problem: &Problem, budget: &Budget) -> Result<Option<Reduced>, Stop> {
    let Some(Ranges { lower, upper }) = propagate(problem, budget)? else { return Ok(None) };
    let mut smaller = Problem::default();
    let rename = |var| match &upper[var] {
        Some(upper) if *upper == lower[var] => None,
        upper => Some(smaller.upper.push(upper.as_ref().map(|upper| upper - &lower[var]))),
    };
    let renamed = lower.ids().map(rename).collect();
    let mut reduced = Reduced { problem: smaller, lower, renamed };
    for condition in &problem.conditions {
        match reduced.condition(condition) {
            Condition::Any(options) if options.is_empty() => return Ok(None),
            condition => reduced.problem.require(condition),
        }
    }
    for flow in &problem.flows {
        let moves =
            flow.moves.iter().map(|step| Move { count: reduced.sum(&step.count), ..step.clone() });
        let moves = moves.filter(|step| step.count != Sum::default()).collect();
        let supply = flow.supply.iter().map(|sum| reduced.sum(sum)).collect();
        reduced.problem.flows.push(Flow { supply, moves });
    }
    Ok(Some(reduced))
}

impl Reduced {
    pub(super) fn restore(&self, solution: &Solution) -> Solution {
        let value = |(var, lower): (Var, &UBig)| {
            self.renamed[var].map_or(lower.clone(), |new| lower + &solution[new])
        };
        self.lower.iter().map(value).collect()
    }

    fn sum(&self, sum: &Sum) -> Sum {
        let kept = sum
            .terms
            .iter()
            .filter_map(|(var, factor)| Some((self.renamed[*var]?, factor.clone())));
        Sum { terms: kept.collect(), constant: sum.value(&self.lower) }.tidied()
    }

    /// The greatest value of a sum over the new variables, if it has one.
    fn greatest(&self, sum: &Sum) -> Option<IBig> {
        let mut rising = sum.terms.iter().filter(|(_, factor)| factor.is_positive());
        rising.try_fold(sum.constant.clone(), |most, (var, factor)| {
            Some(most + factor * self.problem.upper[*var].as_ref()?)
        })
    }

    fn condition(&self, condition: &Condition) -> Condition {
        match condition {
            Condition::NonNegative(sum) | Condition::Zero(sum) => {
                let sum = self.sum(sum);
                let exact = matches!(condition, Condition::Zero(_));
                let (most, least) =
                    (self.greatest(&sum), self.greatest(&sum.negated()).map(|most| -most));
                if most.is_some_and(|most| most.is_negative()) || exact && least > Some(IBig::ZERO)
                {
                    Condition::FALSE
                } else if sum.terms.is_empty()
                    || !exact && least.is_some_and(|least| !least.is_negative())
                {
                    Condition::TRUE
                } else {
                    in_lowest_terms(sum, exact)
                }
            }
            Condition::All(parts) => self.junction(parts, Condition::FALSE, Condition::All),
            Condition::Any(parts) => self.junction(parts, Condition::TRUE, Condition::Any),
        }
    }

    fn junction(
        &self,
        parts: &[Condition],
        decisive: Condition,
        join: fn(Vec<Condition>) -> Condition,
    ) -> Condition {
        let neutral = join(Vec::new());
        let mut parts: Vec<_> =
            parts.iter().map(|part| self.condition(part)).filter(|part| *part != neutral).collect();
        match parts.len() {
            _ if parts.contains(&decisive) => decisive,
            1 => parts.remove(0),
            _ => join(parts),
        }
    }
}

/// Dividing by the common factor rounds an inequality, and may show that an equation cannot hold.
fn in_lowest_terms(mut sum: Sum, exact: bool) -> Condition {
    let divisor = common_divisor(sum.terms.iter().map(|(_, factor)| factor));
    if exact && !(&sum.constant).rem_euclid(&divisor).is_zero() {
        return Condition::FALSE;
    }
    sum.terms.iter_mut().for_each(|(_, factor)| *factor /= &divisor);
    sum.constant = sum.constant.div_euclid(divisor);
    if exact { Condition::Zero(sum) } else { Condition::NonNegative(sum) }
}

/// The greatest common divisor of numbers that are not zero, or 1 if there are none.
pub(super) fn common_divisor<'a>(numbers: impl IntoIterator<Item = &'a IBig>) -> IBig {
    let mut numbers = numbers.into_iter();
    let mut divisor = numbers.next().map_or(UBig::ONE, |first| first.unsigned_abs());
    while let Some(number) = numbers.next().filter(|_| !divisor.is_one()) {
        divisor = divisor.gcd(number);
    }
    divisor.into()
}

struct Ranges {
    lower: IdVec<Var, UBig>,
    upper: IdVec<Var, Option<UBig>>,
}

fn propagate(problem: &Problem, budget: &Budget) -> Result<Option<Ranges>, Stop> {
    let mut rows = Vec::new();
    for condition in &problem.conditions {
        match condition {
            Condition::NonNegative(sum) => rows.push(sum.clone().tidied()),
            Condition::Zero(sum) => rows.extend([sum.clone().tidied(), sum.negated().tidied()]),
            Condition::All(_) | Condition::Any(_) => {}
        }
    }
    let uses = rows
        .iter()
        .enumerate()
        .flat_map(|(row, sum)| sum.terms.iter().map(move |(var, _)| (*var, row)));
    let rows_of = Lists::grouped(problem.upper.len(), uses);
    let mut ranges = Ranges {
        lower: IdVec::filled(problem.upper.len(), UBig::ZERO),
        upper: problem.upper.clone(),
    };
    let mut queue: VecDeque<usize> = (0..rows.len()).collect();
    let (mut queued, mut visits) = (vec![true; rows.len()], vec![0; rows.len()]);
    let mut digit_bytes = 0;
    while let Some(row) = queue.pop_front() {
        budget.spend(rows[row].terms.len())?;
        visits[row] += 1;
        queued[row] = false;
        let Some(narrowed) = ranges.narrow(&rows[row]) else { return Ok(None) };
        // Bounds along a doubling chain take memory that is quadratic in its length.
        let bytes =
            |&var: &Var| ranges.upper[var].as_ref().unwrap_or(&ranges.lower[var]).bit_len() / 8;
        let bytes: usize = narrowed.iter().map(bytes).sum();
        budget.spend(bytes / 8)?;
        digit_bytes += bytes;
        if digit_bytes > limits::SEARCH_BYTES / 4 {
            return Err(Stop::Memory);
        }
        for &other in narrowed.into_iter().flat_map(|var| &rows_of[var]) {
            if other != row
                && visits[other] < VISITS_PER_ROW
                && !std::mem::replace(&mut queued[other], true)
            {
                queue.push_back(other);
            }
        }
    }
    Ok(Some(ranges))
}

impl Ranges {
    /// Narrows the ranges so that `row` can be non-negative. Returns the variables whose ranges
    /// changed, or `None` if it cannot be.
    fn narrow(&mut self, row: &Sum) -> Option<Vec<Var>> {
        let (mut slack, mut endless) = (row.constant.clone(), Vec::new());
        for (var, factor) in &row.terms {
            match (factor.is_positive(), &self.upper[*var]) {
                (false, _) => slack += factor * &self.lower[*var],
                (true, Some(upper)) => slack += factor * upper,
                (true, None) => endless.push((*var, factor)),
            }
        }
        let mut narrowed = Vec::new();
        let mut raise = |var: Var, least: IBig, lower: &mut IdVec<Var, UBig>| {
            if let Some(least) = UBig::try_from(least).ok().filter(|least| *least > lower[var]) {
                lower[var] = least;
                narrowed.push(var);
            }
        };
        match endless[..] {
            [] => {}
            [(var, factor)] => raise(var, -slack.clone().div_euclid(factor), &mut self.lower),
            _ => return Some(Vec::new()),
        }
        if endless.is_empty() {
            let slack = UBig::try_from(slack).ok()?;
            let mut lowered = Vec::new();
            for (var, factor) in &row.terms {
                let room = &slack / factor.unsigned_abs();
                match &self.upper[*var] {
                    Some(upper) if factor.is_positive() => {
                        raise(*var, IBig::from(upper.clone()) - room, &mut self.lower)
                    }
                    upper => {
                        let most = room + &self.lower[*var];
                        if upper.as_ref().is_none_or(|upper| most < *upper) {
                            self.upper[*var] = Some(most);
                            lowered.push(*var);
                        }
                    }
                }
            }
            narrowed.extend(lowered);
        }
        Some(narrowed)
    }
}
