//! The library's only use of the clock.

use std::time::{Duration, Instant};

/// A browser gives WebAssembly no clock, and asking for one panics.
const HAS_CLOCK: bool = !cfg!(all(target_family = "wasm", target_os = "unknown"));

#[derive(Clone, Copy)]
pub(crate) struct Deadline(Instant);

impl Deadline {
    /// `None` where there is no clock, or the clock does not count that far.
    pub(crate) fn after(timeout: Duration) -> Option<Self> {
        HAS_CLOCK.then(Instant::now)?.checked_add(timeout).map(Self)
    }

    pub(crate) fn time_left(self) -> Duration {
        self.0.saturating_duration_since(Instant::now())
    }
}
