//! Whether equations have an integer solution, signs aside. This sees parity obstacles, on which
//! branching alone would go on for as long as the numbers are large.

use dashu_base::{DivEuclid, UnsignedAbs};
use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::condition::TERM_BYTES;
use super::{Sum, Var};
use crate::base::budget::{Budget, Stop};

/// Solves equations (each `sum = 0`) by Euclid's algorithm on their columns.
///
/// Returns `None` if no integers satisfy them. Otherwise, returns the combinations of variables
/// that became coordinates of the solutions: branching on those finds a solution soonest.
pub(super) fn coordinates(
    mut equations: Vec<Sum>,
    budget: &Budget,
) -> Result<Option<Vec<Sum>>, Stop> {
    // What a column stands for, where that is no longer its own variable.
    let mut meanings: FxHashMap<Var, Sum> = FxHashMap::default();
    // Short equations go first, since they cause the least fill.
    while let Some(shortest) = (0..equations.len()).min_by_key(|&at| equations[at].terms.len()) {
        let mut equation = equations.swap_remove(shortest);
        if !equation.cancel() || equation.terms.is_empty() && !equation.constant.is_zero() {
            return Ok(None);
        }
        while let Some((pivot, factor)) =
            equation.terms.iter().min_by_key(|(_, f)| f.unsigned_abs()).cloned()
        {
            // The pivot's column becomes the pivot plus `shift`, which leaves only remainders.
            let others = equation.terms.iter().filter(|(var, _)| *var != pivot);
            let terms = others.map(|(var, other)| (*var, other.div_euclid(&factor))).collect();
            let mut shift = Sum { terms, constant: IBig::ZERO };
            if (&factor).unsigned_abs().is_one() {
                // The equation gives the pivot's value, so the pivot drops out altogether.
                shift.constant = &equation.constant * &factor;
                shift.add_term(pivot, 1);
                meanings.remove(&pivot);
            } else {
                let meaning_of =
                    |var: Var| meanings.get(&var).cloned().unwrap_or_else(|| Sum::of([var]));
                let parts = shift.terms.iter().map(|(var, times)| meaning_of(*var).scaled(times));
                let meaning = parts.fold(meaning_of(pivot), |sum, part| sum.plus(&part));
                meanings.insert(pivot, meaning.tidied());
            }
            budget.spend(equations.len())?;
            let mut terms = 0;
            for row in equations.iter_mut().chain([&mut equation]) {
                if let Ok(at) = row.terms.binary_search_by_key(&pivot, |(var, _)| *var) {
                    budget.spend(row.terms.len() + shift.terms.len())?;
                    let change = shift.scaled(&row.terms[at].1);
                    *row = std::mem::take(row).minus(&change).tidied();
                }
                terms += row.terms.capacity();
                budget.hold(terms * TERM_BYTES)?;
            }
        }
    }
    let mut coordinates: Vec<_> = meanings.into_iter().collect();
    coordinates.sort_by_key(|(var, _)| *var);
    Ok(Some(coordinates.into_iter().map(|(_, meaning)| meaning).collect()))
}
