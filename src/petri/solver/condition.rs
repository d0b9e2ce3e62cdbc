//! Linear sums over the natural numbers, and conditions on their signs.

use std::cmp::Ordering;

use dashu_base::{DivRemEuclid, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

use crate::base::id::{IdVec, id_type};

id_type!(
    /// An unknown natural number.
    pub(crate) Var
);

pub(crate) type Solution = IdVec<Var, UBig>;

pub(super) const TERM_BYTES: usize = size_of::<(Var, IBig)>();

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

    /// How many terms it has, the constant included.
    pub(crate) fn size(&self) -> usize {
        self.terms.len() + 1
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

    pub(crate) fn scaled(&self, times: &IBig) -> Self {
        let terms = self.terms.iter().map(|(var, factor)| (*var, factor * times)).collect();
        Self { terms, constant: &self.constant * times }
    }

    /// Divides a tidy sum by what its factors have in common, and rounds the constant down.
    /// Tells whether that was exact. If it was not, no integers make the sum zero.
    pub(super) fn cancel(&mut self) -> bool {
        let divisor = common_divisor(self.terms.iter().map(|(_, factor)| factor));
        self.terms.iter_mut().for_each(|(_, factor)| *factor /= &divisor);
        let (quotient, remainder) = (&self.constant).div_rem_euclid(divisor);
        self.constant = quotient;
        remainder.is_zero()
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

    pub(super) fn sign(&self, solution: &Solution) -> Ordering {
        self.value(solution).cmp(&IBig::ZERO)
    }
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

    /// How many terms its sums have, constants included.
    pub(crate) fn size(&self) -> usize {
        match self {
            Self::NonNegative(sum) | Self::Zero(sum) => sum.size(),
            Self::All(parts) | Self::Any(parts) => parts.iter().map(Self::size).sum(),
        }
    }

    /// Whether it holds where each sum has the sign that `sign` gives.
    pub(super) fn holds(&self, sign: &impl Fn(&Sum) -> Ordering) -> bool {
        match self {
            Self::NonNegative(sum) => sign(sum).is_ge(),
            Self::Zero(sum) => sign(sum).is_eq(),
            Self::All(parts) => parts.iter().all(|part| part.holds(sign)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(sign)),
        }
    }
}
