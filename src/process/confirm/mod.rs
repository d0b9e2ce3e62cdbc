//! Holds the evidence of a comparison to its two nets: the checker for `equivalence`, of which it
//! calls nothing.

mod difference;
mod places;
mod regions;
mod states;

pub(crate) use self::difference::{check_formula, check_trace};
pub(crate) use self::regions::check_distances;
use super::comparison::{Comparison, Correspondence};
use crate::base::budget::Budget;
use crate::petri::certify::Rejection;

type Checked<T = ()> = Result<T, Rejection>;

fn require(holds: bool, flaw: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(Rejection::Flawed(flaw)) }
}

/// Whether the correspondence shows a yes.
pub(crate) fn check_alike(
    comparison: Comparison<'_>,
    correspondence: &Correspondence,
    budget: &Budget,
) -> Checked {
    match correspondence {
        Correspondence::States(relations) => states::check(comparison, relations, budget),
        Correspondence::Places(classes) => places::check(comparison.sides, classes),
        Correspondence::Regions(regions) => regions::check_alike(comparison.sides, regions, budget),
    }
}
