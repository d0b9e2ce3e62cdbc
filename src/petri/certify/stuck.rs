//! That an invariant allows no state that is stuck.

use batsat::{BasicSolver, Lit, SolverInterface, lbool};

use super::{Checked, Checker, ensure};
use crate::base::budget::Stop;
use crate::base::id::IdVec;
use crate::petri::goal::Invariant;
use crate::petri::net::{PlaceId, TransitionId};

/// What a decision or a conflict of the SAT solver costs, in the budget's steps.
const STEPS_PER_ROUND: usize = 40;

impl Checker<'_> {
    /// No choice of marked places fits the invariant and disables all of the transitions.
    pub(super) fn never_stuck_by_invariant(&mut self, of: &[TransitionId]) -> Checked {
        let net = self.net;
        let Invariant { empty, groups, traps, .. } = self.facts(&net.initial())?.invariant;
        let mut solver = BasicSolver::default();
        let mut literal = || Lit::new(solver.new_var_default(), true);
        let marked: IdVec<PlaceId, Lit> = net.places().map(|_| literal()).collect();
        let mut clauses = Vec::from_iter(empty.iter().map(|&place| vec![!marked[place]]));
        clauses.extend(traps.iter().map(|trap| trap.iter().map(|&place| marked[place]).collect()));
        for group in groups {
            let mut is_taken = literal();
            for place in self.places(group).iter() {
                let was_taken = std::mem::replace(&mut is_taken, literal());
                clauses.push(vec![!was_taken, !marked[place]]);
                clauses.push(vec![!was_taken, is_taken]);
                clauses.push(vec![!marked[place], is_taken]);
            }
        }
        let plain = of.iter().map(|&own| net.inputs(own));
        let plain = plain.filter(|inputs| inputs.iter().all(|arc| arc.weight == 1));
        clauses.extend(plain.map(|inputs| inputs.iter().map(|arc| !marked[arc.place]).collect()));
        clauses.iter_mut().for_each(|clause| _ = solver.add_clause_reuse(clause));

        let budget = self.budget.clone();
        solver.cb_mut().set_stop(move || budget.spend(STEPS_PER_ROUND).is_err());
        match solver.solve_limited(&[]) {
            result if result == lbool::UNDEF => {
                Err(self.budget.spend(0).err().unwrap_or(Stop::Time).into())
            }
            result => ensure(result == lbool::FALSE, "the invariant allows a state that is stuck"),
        }
    }
}
