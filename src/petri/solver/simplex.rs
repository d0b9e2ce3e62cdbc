//! Whether bounds on linear sums can all be met by rationals.
//!
//! This is the simplex of Dutertre and de Moura, "A Fast Linear-Arithmetic Solver for DPLL(T)":
//! bounds come and go while the tableau stays, which suits a search that backtracks.

use dashu_base::{Signed, UnsignedAbs};
use dashu_int::IBig;
use dashu_ratio::RBig;

use super::Var;
use super::condition::{TERM_BYTES, common_divisor};
use crate::base::budget::{Budget, Stop};
use crate::base::id::IdVec;

type Terms = Vec<(Var, IBig)>;

/// `scale * basic = terms`, in integers, with a positive scale and the terms in order.
#[derive(Clone)]
struct Row {
    basic: Var,
    scale: IBig,
    terms: Terms,
}

impl Row {
    fn position(&self, var: Var) -> Option<usize> {
        self.terms.binary_search_by_key(&var, |(var, _)| *var).ok()
    }

    fn factor(&self, var: Var) -> Option<&IBig> {
        self.position(var).map(|at| &self.terms[at].1)
    }

    /// Replaces the basic variable of `other` by what it equals.
    fn substitute(&mut self, other: &Row) {
        let Some(at) = self.position(other.basic) else { return };
        let (_, times) = self.terms.remove(at);
        if !other.scale.is_one() {
            self.scale *= &other.scale;
            self.terms.iter_mut().for_each(|(_, factor)| *factor *= &other.scale);
        }
        let mut merged = Vec::with_capacity(self.terms.len() + other.terms.len());
        let mut own = std::mem::take(&mut self.terms).into_iter().peekable();
        for (var, factor) in &other.terms {
            merged.extend(std::iter::from_fn(|| own.next_if(|(earlier, _)| earlier < var)));
            let before = own.next_if(|(same, _)| same == var).map_or(IBig::ZERO, |(_, own)| own);
            let sum = before + factor * &times;
            merged.extend((!sum.is_zero()).then_some((*var, sum)));
        }
        merged.extend(own);
        self.terms = merged;
        let divisor =
            common_divisor([&self.scale].into_iter().chain(self.terms.iter().map(|(_, f)| f)));
        if !divisor.is_one() {
            self.scale /= &divisor;
            self.terms.iter_mut().for_each(|(_, factor)| *factor /= &divisor);
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Column {
    pub(super) value: RBig,
    pub(super) lower: Option<IBig>,
    pub(super) upper: Option<IBig>,
    /// The row in which it is the basic variable.
    row: Option<usize>,
    /// In how many rows it stands.
    uses: usize,
}

impl Column {
    fn can_move(&self, up: bool) -> bool {
        match if up { &self.upper } else { &self.lower } {
            Some(bound) => !self.value.is_int() || self.value.numerator() != bound,
            None => true,
        }
    }

    /// The bound that the value is beyond.
    fn violated(&self) -> Option<&IBig> {
        let compare = |bound: &IBig| match self.value.is_int() {
            true => self.value.numerator().cmp(bound),
            false => self.value.numerator().cmp(&(bound * self.value.denominator())),
        };
        let below = self.lower.as_ref().filter(|lower| compare(lower).is_lt());
        below.or_else(|| self.upper.as_ref().filter(|upper| compare(upper).is_gt()))
    }

    pub(super) fn fixed(&self) -> Option<&IBig> {
        self.lower.as_ref().filter(|_| self.lower == self.upper)
    }
}

#[derive(Clone, Default)]
pub(super) struct Simplex {
    pub(super) columns: IdVec<Var, Column>,
    rows: Vec<Row>,
    /// Columns with the bounds that they had before.
    trail: Vec<(Var, Option<IBig>, Option<IBig>)>,
}

/// How a pivot is chosen.
#[derive(Clone, Copy)]
enum Rule {
    /// A short row, and a sparse column with a factor of one. This keeps the tableau small.
    Sparsest,
    /// The lowest variables. This cannot cycle.
    Bland,
}

/// Pivots after which the choice falls back on Bland's rule.
const FREE_PIVOTS: usize = 2000;

/// New terms from one pivot that are too few to check the memory for.
const SMALL_FILL: usize = 1 << 16;

impl Simplex {
    pub(super) fn add_variable(&mut self) -> Var {
        self.columns.push(Column::default())
    }

    /// A new column that stands for a sum of others, which are in order.
    pub(super) fn add_sum(&mut self, terms: &[(Var, IBig)]) -> Var {
        let value = self.value_of(terms);
        let basic =
            self.columns.push(Column { value, row: Some(self.rows.len()), ..Column::default() });
        let mut row = Row { basic, scale: IBig::ONE, terms: terms.to_vec() };
        for defining in terms.iter().filter_map(|(var, _)| self.columns[*var].row) {
            row.substitute(&self.rows[defining]);
        }
        row.terms.iter().for_each(|(var, _)| self.columns[*var].uses += 1);
        self.rows.push(row);
        basic
    }

    pub(super) fn value_of(&self, terms: &[(Var, IBig)]) -> RBig {
        let used = terms.iter().filter(|(var, _)| !self.columns[*var].value.is_zero());
        used.fold(RBig::ZERO, |sum, (var, factor)| sum + &self.columns[*var].value * factor)
    }

    /// Narrows a column's range, and tells whether any of it is left.
    pub(super) fn bound(&mut self, var: Var, lower: Option<IBig>, upper: Option<IBig>) -> bool {
        let column = &mut self.columns[var];
        let lower = lower.max(column.lower.clone());
        let upper = upper.into_iter().chain(column.upper.clone()).min();
        if lower.as_ref().zip(upper.as_ref()).is_some_and(|(lower, upper)| lower > upper) {
            return false;
        }
        self.trail.push((var, column.lower.take(), column.upper.take()));
        column.lower = lower;
        column.upper = upper;
        if column.row.is_none()
            && let Some(bound) = column.violated().cloned()
        {
            let change = RBig::from(bound) - &column.value;
            self.shift(var, &change);
        }
        true
    }

    pub(super) fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Takes back the bounds that came after a mark.
    pub(super) fn undo(&mut self, mark: usize) {
        for (var, lower, upper) in self.trail.drain(mark..).rev() {
            self.columns[var].lower = lower;
            self.columns[var].upper = upper;
        }
    }

    /// Moves a variable that is not basic, and with it those that depend on it.
    fn shift(&mut self, var: Var, change: &RBig) {
        self.columns[var].value += change;
        for row in &self.rows {
            if let Some(factor) = row.factor(var) {
                self.columns[row.basic].value += change * factor / &row.scale;
            }
        }
    }

    /// Finds values within all bounds, or tells that there are none.
    pub(super) fn check(
        &mut self,
        random: &mut fastrand::Rng,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        for pivots in 0.. {
            budget.spend(self.rows.len())?;
            let bland = pivots >= FREE_PIVOTS + self.rows.len();
            let rule = if bland { Rule::Bland } else { Rule::Sparsest };
            let Some((at, gap)) = self.violated_row(rule) else { break };
            let Some((entering, change)) = self.entering(&self.rows[at], gap, rule, random) else {
                return Ok(false);
            };
            // A pivot copies its row into each that has the column.
            let fill = self.columns[entering].uses.saturating_mul(self.rows[at].terms.len());
            if pivots % 64 == 63 || fill > SMALL_FILL {
                budget.hold(self.term_count().saturating_add(fill).saturating_mul(TERM_BYTES))?;
            }
            self.shift(entering, &change);
            let work = self.pivot(at, entering);
            budget.spend(work)?;
        }
        Ok(true)
    }

    /// A row whose basic variable is out of bounds, and what must be added to that variable.
    fn violated_row(&self, rule: Rule) -> Option<(usize, RBig)> {
        let rows = self.rows.iter().enumerate();
        let violated = rows.filter(|(_, row)| self.columns[row.basic].violated().is_some());
        let (at, row) = violated.min_by_key(|(_, row)| match rule {
            Rule::Sparsest => (row.terms.len(), row.basic),
            Rule::Bland => (0, row.basic),
        })?;
        let basic = &self.columns[row.basic];
        Some((at, RBig::from(basic.violated()?.clone()) - &basic.value))
    }

    /// A variable that can move so as to close a row's gap, and what must be added to it.
    fn entering(
        &self,
        row: &Row,
        gap: RBig,
        rule: Rule,
        random: &mut fastrand::Rng,
    ) -> Option<(Var, RBig)> {
        let mut helpful = row.terms.iter().filter(|(var, factor)| {
            self.columns[*var].can_move(factor.is_positive() == gap.is_positive())
        });
        let (var, factor) = match rule {
            Rule::Sparsest => helpful.min_by_key(|(var, factor)| {
                let divides = factor.unsigned_abs() != (&row.scale).unsigned_abs();
                (divides, self.columns[*var].uses, random.u32(..))
            }),
            Rule::Bland => helpful.next(),
        }?;
        Some((*var, gap * &row.scale / factor))
    }

    fn term_count(&self) -> usize {
        self.rows.iter().map(|row| row.terms.capacity()).sum()
    }

    /// Makes `entering` the basic variable of a row. Returns the work that it took.
    fn pivot(&mut self, at: usize, entering: Var) -> usize {
        let old = &mut self.rows[at];
        let factor = old.factor(entering).cloned().unwrap_or_default();
        let sign = factor.signum();
        let others = old.terms.drain(..).filter(|(var, _)| *var != entering);
        let mut terms: Terms = others.map(|(var, factor)| (var, -factor * &sign)).collect();
        let place = terms.partition_point(|(var, _)| *var < old.basic);
        terms.insert(place, (old.basic, &old.scale * &sign));
        let new = Row { basic: entering, scale: factor * sign, terms };
        self.columns[old.basic].row = None;
        self.columns[old.basic].uses += 1;
        self.columns[entering].row = Some(at);
        self.columns[entering].uses -= 1;
        let mut work = 0;
        for row in self.rows.iter_mut().filter(|row| row.factor(entering).is_some()) {
            row.terms.iter().for_each(|(var, _)| self.columns[*var].uses -= 1);
            row.substitute(&new);
            row.terms.iter().for_each(|(var, _)| self.columns[*var].uses += 1);
            work += row.terms.len();
        }
        self.rows[at] = new;
        work
    }
}
