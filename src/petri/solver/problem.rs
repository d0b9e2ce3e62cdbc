//! The statement of a problem over the natural numbers.

use std::cmp::Ordering;

use dashu_int::UBig;

use super::{Condition, Flow, Solution, Sum, Var};
use crate::base::id::IdVec;

#[derive(Clone, Debug, Default)]
pub(crate) struct Problem {
    /// For each variable, a bound that every solution keeps, if one is known.
    pub(super) upper: IdVec<Var, Option<UBig>>,
    pub(super) conditions: Vec<Condition>,
    pub(super) flows: Vec<Flow>,
}

impl Problem {
    pub(crate) fn variable(&mut self) -> Var {
        self.upper.push(None)
    }

    pub(crate) fn require(&mut self, condition: Condition) {
        match condition {
            Condition::All(parts) => parts.into_iter().for_each(|part| self.require(part)),
            _ => self.conditions.push(condition),
        }
    }

    pub(crate) fn require_grounded(&mut self, flow: Flow) {
        self.flows.push(flow);
    }

    /// The cut of the first flow that is not grounded where each sum has the sign that `sign` gives.
    pub(super) fn cut(&self, sign: &impl Fn(&Sum) -> Ordering) -> Option<[Sum; 2]> {
        self.flows.iter().find_map(|flow| flow.cut(sign))
    }

    pub(super) fn is_solved_by(&self, solution: &Solution) -> bool {
        let sign = |sum: &Sum| sum.sign(solution);
        self.conditions.iter().all(|condition| condition.holds(&sign)) && self.cut(&sign).is_none()
    }
}
