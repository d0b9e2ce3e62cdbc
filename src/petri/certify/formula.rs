//! Whether a run satisfies a formula.
//!
//! Negation stands only on atoms, so what holds on the positions that a proof shows holds on the run.

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::runs::{Lasso, Position};
use super::{Checked, Checker, Rejection, ensure};
use crate::petri::goal::{Atom, Formula, Part, State};
use crate::petri::net::Tokens;

/// The work for one `coverable` at one position. A search from the wrong one may never end.
const COVER_STEPS: u64 = 50_000_000;

struct Evaluation<'a> {
    checker: &'a Checker<'a>,
    positions: Vec<Position>,
    finite: bool,
    /// The run, where the positions stand for those of all its late rounds.
    late_in: Option<&'a Lasso<'a>>,
    side_runs: &'a [Part],
    /// For each `F`, by its address, the last position at which its operand holds.
    last_true: FxHashMap<*const Formula, Option<usize>>,
    gave_up: Option<Rejection>,
}

impl Checker<'_> {
    pub(super) fn satisfies(&mut self, formula: &Formula, finite: bool) -> Checked {
        let all = self.rest;
        let lasso = if finite { self.stem().map(|_| None)? } else { Some(self.lasso()?) };
        let run = &all[..all.len() - self.rest.len()];
        let side_runs = std::mem::take(&mut self.rest);
        let only_side_runs = side_runs.iter().all(|part| matches!(part, Part::SideCounts(_)));
        ensure(only_side_runs, "it has parts that prove nothing")?;
        let late_in = lasso.as_ref().filter(|_| matches!(formula, Formula::Recurs(_)));
        let positions = match late_in {
            Some(lasso) => self.positions(lasso.late_knot(), lasso.cycle)?,
            None => self.positions(self.net.initial(), run)?,
        };
        let mut evaluation = Evaluation {
            checker: self,
            positions,
            finite,
            late_in,
            side_runs,
            last_true: FxHashMap::default(),
            gave_up: None,
        };
        if evaluation.holds(formula, 0) {
            return Ok(());
        }
        Err(evaluation.gave_up.unwrap_or(Rejection::Flawed("the run does not satisfy the formula")))
    }
}

impl Evaluation<'_> {
    fn holds(&mut self, formula: &Formula, at: usize) -> bool {
        match formula {
            Formula::Is(atom, truth) => self.value(atom, at) == Some(*truth),
            Formula::And(operands) => operands.iter().all(|operand| self.holds(operand, at)),
            Formula::Or(operands) => operands.iter().any(|operand| self.holds(operand, at)),
            Formula::Next(operand) => {
                self.positions[at].step.is_some() && self.holds(operand, at + 1)
            }
            Formula::Eventually(operand) | Formula::Recurs(operand) => {
                let key = std::ptr::from_ref(formula);
                if !self.last_true.contains_key(&key) {
                    let last = (0..self.positions.len()).rfind(|&later| self.holds(operand, later));
                    self.last_true.insert(key, last);
                }
                self.last_true[&key] >= Some(at)
            }
        }
    }

    /// `None` where the proof does not tell.
    fn value(&mut self, atom: &Atom, at: usize) -> Option<bool> {
        let Position { tokens, step } = &self.positions[at];
        let last = self.positions.len() - 1;
        let end = self.finite.then(|| &self.positions[last].tokens);
        match atom {
            Atom::AtLeast(place, _) if self.late_in.is_some_and(|lasso| lasso.raises(*place)) => {
                Some(true)
            }
            Atom::AtLeast(place, count) => Some(tokens[*place] >= *count),
            Atom::Compares(own) => {
                let drift = self.late_in.map(|lasso| own.sum_at(|place| lasso.gain[place].clone()));
                Some(match drift.filter(|drift| !drift.is_zero()) {
                    Some(drift) => drift > IBig::ZERO && !own.exact,
                    None => own.holds_at(|place| tokens[place].clone()),
                })
            }
            Atom::Fires(_) if self.finite && at == last => Some(false),
            Atom::Fires(set) => step.map(|step| set.contains(&step)),
            Atom::Enabled(set) => Some(set.iter().any(|&t| self.checker.net.enables(tokens, t))),
            Atom::Keeps(place) => end.map(|end| end[*place] >= tokens[*place]),
            Atom::Returns(place) => end.map(|end| end[*place] == tokens[*place]),
            Atom::Coverable(state) => {
                self.coverable(state, tokens).map_err(|stop| self.gave_up = Some(stop)).ok()?
            }
        }
    }

    fn coverable(&self, state: &State, from: &Tokens) -> Checked<Option<bool>> {
        let covers = |tokens: &Tokens| state.iter().all(|(place, count)| tokens[*place] >= *count);
        if self.side_runs.is_empty() {
            let budget = self.checker.budget.portion(COVER_STEPS);
            return self.checker.finds(vec![from.clone()], None, &budget, covers).map(Some);
        }
        let mut ends =
            self.side_runs.iter().filter_map(|run| self.checker.after(from.clone(), run).ok());
        Ok(ends.any(|end| covers(&end)).then_some(true))
    }
}
