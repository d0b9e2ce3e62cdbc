//! What a question may spend, and use.

use std::time::Duration;

use crate::base::budget::{Budget, Progress};
use crate::base::limits;
use crate::petri::analysis::Context;
use crate::petri::net::Net;
use crate::petri::solver::Solver;

#[derive(Clone)]
pub(crate) struct Effort {
    pub(crate) timeout: Duration,
    /// A limit on work, beside that on time.
    pub(crate) steps: u64,
    pub(crate) solver: Solver,
    pub(crate) progress: Option<Progress>,
}

impl Default for Effort {
    fn default() -> Self {
        Self {
            timeout: Duration::from_secs(limits::TIMEOUT_SECONDS),
            steps: u64::MAX,
            solver: Solver::default(),
            progress: None,
        }
    }
}

impl Effort {
    /// Starts the clock. A few passes over the net are never cut short.
    pub(crate) fn context(&self, net: &Net) -> Context {
        Context { budget: self.budget(8 * net.size()), solver: self.solver }
    }

    /// Starts the clock. The first `free` steps are never cut short.
    pub(crate) fn budget(&self, free: usize) -> Budget {
        let budget = Budget::timed(self.timeout, free, self.progress.clone());
        budget.portion(self.steps.saturating_add(free as u64))
    }
}
