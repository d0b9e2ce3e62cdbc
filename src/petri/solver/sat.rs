//! The SAT solver, under a budget.

use batsat::{Callbacks, Lit, Solver, SolverInterface, SolverOpts, lbool};

use crate::base::budget::{Budget, Stop};

/// What a decision or a conflict costs, in the budget's steps.
const STEPS_PER_ROUND: usize = 40;

#[derive(Default)]
struct BudgetWatch(Option<Budget>);

impl Callbacks for BudgetWatch {
    fn stop(&self) -> bool {
        self.0.as_ref().is_some_and(|budget| budget.spend(STEPS_PER_ROUND).is_err())
    }
}

/// Clauses may be added between calls to [`Self::solve`], which keeps what it has learnt.
pub(crate) struct Sat(Solver<BudgetWatch>);

impl Sat {
    pub(crate) fn new() -> Self {
        Self(Solver::new(SolverOpts::default(), BudgetWatch::default()))
    }

    pub(crate) fn literal(&mut self) -> Lit {
        Lit::new(self.0.new_var_default(), true)
    }

    pub(crate) fn clause(&mut self, literals: impl IntoIterator<Item = Lit>) {
        self.0.add_clause_reuse(&mut literals.into_iter().collect());
    }

    pub(crate) fn solve(&mut self, budget: &Budget) -> Result<bool, Stop> {
        self.0.cb_mut().0 = Some(budget.clone());
        match self.0.solve_limited(&[]) {
            result if result == lbool::UNDEF => Err(budget.spend(0).err().unwrap_or(Stop::Time)),
            result => Ok(result == lbool::TRUE),
        }
    }

    /// The value of a literal in the last solution.
    pub(crate) fn value(&self, literal: Lit) -> bool {
        self.0.value_lit(literal) == lbool::TRUE
    }
}
