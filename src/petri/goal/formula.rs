//! The temporal logic of Howell, Rosier and Yen, section 3, with `F` meaning now or later.

use dashu_int::{IBig, UBig};

use super::{State, Weighting};
use crate::petri::net::{PlaceId, TransitionId};

/// Its depth is within the nesting limit, so walks may recurse.
#[derive(Clone, Debug)]
pub(crate) enum Formula {
    /// An atom, and the truth value that it must have.
    Is(Atom, bool),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    /// There is a next position, and the operand holds at it.
    Next(Box<Formula>),
    Eventually(Box<Formula>),
    /// The operand holds again and again. Only at the top, and with no `X` or `F` inside.
    Recurs(Box<Formula>),
}

#[derive(Clone, Debug)]
pub(crate) enum Atom {
    AtLeast(PlaceId, UBig),
    Compares(Comparison),
    /// The next step is one of these.
    Fires(Vec<TransitionId>),
    Enabled(Vec<TransitionId>),
    /// The run ends with at least as many tokens here as now.
    Keeps(PlaceId),
    /// The run ends with exactly as many tokens here as now.
    Returns(PlaceId),
    Coverable(State),
}

/// A weighted sum of the tokens is at least the bound, or if `exact` is the bound.
#[derive(Clone, Debug)]
pub(crate) struct Comparison {
    pub(crate) sum: Weighting,
    pub(crate) bound: IBig,
    pub(crate) exact: bool,
}

impl Comparison {
    pub(crate) fn sum_at(&self, tokens: impl Fn(PlaceId) -> UBig) -> IBig {
        self.sum.0.iter().map(|(place, weight)| weight * tokens(*place)).sum()
    }

    pub(crate) fn holds_at(&self, tokens: impl Fn(PlaceId) -> UBig) -> bool {
        let sum = self.sum_at(tokens);
        if self.exact { sum == self.bound } else { sum >= self.bound }
    }
}

impl Formula {
    /// The operands, if there are any.
    pub(crate) fn operands(&self) -> &[Formula] {
        match self {
            Self::Is(..) => &[],
            Self::And(operands) | Self::Or(operands) => operands,
            Self::Next(operand) | Self::Eventually(operand) | Self::Recurs(operand) => {
                std::slice::from_ref(operand)
            }
        }
    }

    /// This formula and all within it, each before its operands.
    pub(crate) fn subformulas(&self) -> Vec<&Formula> {
        let mut all = vec![self];
        for done in 0.. {
            let Some(formula) = all.get(done) else { break };
            all.extend(formula.operands());
        }
        all
    }

    pub(crate) fn atoms(&self) -> impl Iterator<Item = (&Atom, bool)> {
        self.subformulas().into_iter().filter_map(|formula| match formula {
            Self::Is(atom, truth) => Some((atom, *truth)),
            _ => None,
        })
    }
}
