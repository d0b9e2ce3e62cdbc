//! The statement of a problem over the natural numbers.

use dashu_int::{IBig, UBig};

use super::{Flow, Solution};
use crate::id::{IdVec, id_type};

id_type!(
    /// An unknown natural number.
    pub(crate) Var
);

/// A constant plus multiples of variables. A variable may occur more than once.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Sum {
    pub(super) terms: Vec<(Var, IBig)>,
    pub(super) constant: IBig,
}

impl Sum {
    pub(crate) fn constant(value: impl Into<IBig>) -> Self {
        Self { terms: Vec::new(), constant: value.into() }
    }

    pub(crate) fn of(vars: impl IntoIterator<Item = Var>) -> Self {
        Self { terms: vars.into_iter().map(|var| (var, IBig::ONE)).collect(), constant: IBig::ZERO }
    }

    pub(crate) fn add_term(&mut self, var: Var, factor: impl Into<IBig>) {
        self.terms.push((var, factor.into()));
    }

    pub(crate) fn plus(mut self, other: &Sum) -> Self {
        self.terms.extend_from_slice(&other.terms);
        self.constant += &other.constant;
        self
    }

    pub(crate) fn minus(self, other: &Sum) -> Self {
        self.plus(&other.negated())
    }

    pub(super) fn negated(&self) -> Self {
        let terms = self.terms.iter().map(|(var, factor)| (*var, -factor)).collect();
        Self { terms, constant: -&self.constant }
    }

    pub(crate) fn at_least(mut self, bound: impl Into<IBig>) -> Condition {
        self.constant -= bound.into();
        Condition::NonNegative(self)
    }

    pub(crate) fn at_most(self, bound: impl Into<IBig>) -> Condition {
        self.negated().at_least(-bound.into())
    }

    pub(crate) fn equals(mut self, value: impl Into<IBig>) -> Condition {
        self.constant -= value.into();
        Condition::Zero(self)
    }

    /// Each variable once, in order, and none with a factor of zero.
    pub(super) fn tidied(mut self) -> Self {
        self.terms.sort_by_key(|(var, _)| *var);
        self.terms.dedup_by(|next, kept| {
            if next.0 == kept.0 {
                kept.1 += &next.1;
            }
            next.0 == kept.0
        });
        self.terms.retain(|(_, factor)| !factor.is_zero());
        self
    }

    pub(super) fn value(&self, solution: &Solution) -> IBig {
        let terms = self.terms.iter().map(|(var, factor)| factor * &solution[*var]);
        terms.fold(self.constant.clone(), |sum, term| sum + term)
    }
}

/// Conditions nest no deeper than the formula that they come from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    NonNegative(Sum),
    Zero(Sum),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

impl Condition {
    pub(crate) const FALSE: Condition = Condition::Any(Vec::new());
    pub(crate) const TRUE: Condition = Condition::All(Vec::new());

    /// Whether it holds where each sum has the sign that `sign` gives.
    pub(super) fn holds(&self, sign: &impl Fn(&Sum) -> std::cmp::Ordering) -> bool {
        match self {
            Self::NonNegative(sum) => sign(sum).is_ge(),
            Self::Zero(sum) => sign(sum).is_eq(),
            Self::All(parts) => parts.iter().all(|part| part.holds(sign)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(sign)),
        }
    }
}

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

    pub(super) fn is_solved_by(&self, solution: &Solution) -> bool {
        let sign = |sum: &Sum| sum.value(solution).cmp(&IBig::ZERO);
        self.conditions.iter().all(|condition| condition.holds(&sign))
            && self.flows.iter().all(|flow| flow.cut(&sign).is_none())
    }
}
