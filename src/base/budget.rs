//! The limits of time, work and memory under which searches run.

use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use crate::base::clock::Deadline;
use crate::base::limits;

/// Why a search ended without an answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Time,
    Memory,
    /// A fixed amount of work ran out.
    Work,
    /// No method here decides the question, for this reason.
    Beyond(String),
}

impl std::fmt::Display for Stop {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Time => f.write_str("the time ran out"),
            Self::Memory => {
                write!(f, "the search reached its limit of {} GiB", limits::SEARCH_BYTES >> 30)
            }
            Self::Work => f.write_str("the search reached its limit of work"),
            Self::Beyond(reason) => f.write_str(reason),
        }
    }
}

/// Stops a search whose tables take about this many bytes, if that is too many.
#[inline]
pub(crate) fn within_memory(bytes: usize) -> Result<(), Stop> {
    if bytes as u64 > limits::SEARCH_BYTES { Err(Stop::Memory) } else { Ok(()) }
}

/// A count of work as [`Budget::spend`] takes it. A long search takes more than 32 bits can count.
pub(crate) fn as_steps(steps: u64) -> usize {
    steps.try_into().unwrap_or(usize::MAX)
}

/// Is told now and then that a search goes on, and sometimes what it has done.
pub(crate) type Progress = Arc<dyn Fn(Option<String>) + Send + Sync>;

/// Work is counted in steps, each about one arc or one word of memory.
#[derive(Clone)]
pub(crate) struct Budget {
    deadline: Option<Deadline>,
    /// Shared with every portion, so that what a portion spends is spent by the whole.
    ledger: Arc<Ledger>,
    limit: u64,
    /// Memory that a caller holds meanwhile, and that counts towards the same limit.
    held_bytes: usize,
    /// The clock is not read before this many steps, nor more often than it needs to be.
    next_look: Cell<u64>,
    progress: Option<Progress>,
}

#[derive(Default)]
struct Ledger {
    /// It is atomic only so that a budget can move between threads. No two spend from it at once.
    spent: AtomicU64,
    account: Mutex<Vec<String>>,
}

const STEPS_BETWEEN_LOOKS: u64 = 1 << 14;

/// About what an optimised build gets through.
const STEPS_PER_SECOND: f64 = 3e7;

impl Budget {
    /// The first `free` steps are never cut short, so that a linear pass ignores the timeout.
    /// Where there is no clock, the timeout is counted in steps.
    pub(crate) fn timed(timeout: Duration, free: usize, progress: Option<Progress>) -> Self {
        let deadline = Deadline::after(timeout);
        let in_steps = (free as f64 + timeout.as_secs_f64() * STEPS_PER_SECOND) as u64;
        let limit = if deadline.is_some() { u64::MAX } else { in_steps };
        Self { deadline, next_look: Cell::new(free as u64), progress, ..Self::steps(limit) }
    }

    /// A budget that gives the same result on every machine.
    pub(crate) fn steps(limit: u64) -> Self {
        Self {
            deadline: None,
            ledger: Arc::default(),
            limit,
            held_bytes: 0,
            next_look: Cell::new(0),
            progress: None,
        }
    }

    /// At most `steps` of this budget, for a method that has others to fall back on.
    pub(crate) fn portion(&self, steps: u64) -> Self {
        Self { limit: self.limit.min(self.spent().saturating_add(steps)), ..self.clone() }
    }

    /// So many steps within the same time, which are not spent from this budget. It may go to
    /// another thread.
    pub(crate) fn apart(&self, steps: u64) -> Self {
        let next_look = self.next_look.get().saturating_sub(self.spent()).into();
        Self { ledger: Arc::default(), limit: steps, next_look, ..self.clone() }
    }

    #[inline]
    pub(crate) fn spent(&self) -> u64 {
        self.ledger.spent.load(Ordering::Relaxed)
    }

    pub(crate) fn steps_left(&self) -> u64 {
        self.limit.saturating_sub(self.spent())
    }

    /// The methods that were last tried, and how far each got, for an answer that is unknown.
    pub(crate) fn account(&self) -> Vec<String> {
        self.ledger.account.lock().map(|account| account.clone()).unwrap_or_default()
    }

    pub(crate) fn set_account(&self, methods: Vec<String>) {
        if let Ok(mut account) = self.ledger.account.lock() {
            *account = methods;
        }
    }

    /// Adds to the account how far a method got, in place of the entry that begins alike.
    pub(crate) fn enter(&self, method: &str, extent: &str) {
        if let Ok(mut account) = self.ledger.account.lock() {
            account.retain(|entry| !entry.starts_with(method));
            account.push(format!("{method} {extent}"));
        }
    }

    /// What a method gives within a portion of this budget. `None` if it needs more steps or memory.
    pub(crate) fn attempt<T>(
        &self,
        steps: u64,
        method: impl FnOnce(&Self) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        match method(&self.portion(steps)) {
            Err(Stop::Work | Stop::Memory) => self.spend(0).map(|()| None),
            other => other.map(Some),
        }
    }

    /// This budget, for a method that runs while its caller holds so many bytes.
    pub(crate) fn beside(&self, bytes: usize) -> Self {
        Self { held_bytes: self.held_bytes + bytes, ..self.clone() }
    }

    /// As [`within_memory`], with what the callers hold.
    #[inline]
    pub(crate) fn hold(&self, bytes: usize) -> Result<(), Stop> {
        within_memory(self.held_bytes.saturating_add(bytes))
    }

    #[inline]
    pub(crate) fn spend(&self, steps: usize) -> Result<(), Stop> {
        let spent = self.spent().saturating_add(steps as u64);
        self.ledger.spent.store(spent, Ordering::Relaxed);
        if spent > self.limit {
            return Err(Stop::Work);
        }
        if spent > self.next_look.get() {
            if self.time_left() == Some(Duration::ZERO) {
                return Err(Stop::Time);
            }
            if let Some(progress) = &self.progress {
                progress(None);
            }
            self.next_look.set(spent.saturating_add(STEPS_BETWEEN_LOOKS));
        }
        Ok(())
    }

    pub(crate) fn time_left(&self) -> Option<Duration> {
        self.deadline.map(Deadline::time_left)
    }

    pub(crate) fn report(&self, status: impl FnOnce() -> String) {
        if let Some(progress) = &self.progress {
            progress(Some(status()));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_a_caller_holds_counts_in_every_portion() {
        let half = (limits::SEARCH_BYTES / 2) as usize;
        let budget = Budget::steps(10);
        assert_eq!(budget.hold(half + 1), Ok(()));
        assert_eq!(budget.beside(half).portion(5).hold(half + 1), Err(Stop::Memory));
    }
}
