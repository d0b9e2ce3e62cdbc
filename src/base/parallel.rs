//! The library's only use of threads and stacks. Where no thread is to be had, the caller's does all
//! the work.

use std::cell::Cell;
use std::io;
use std::ops::ControlFlow;
use std::sync::{LazyLock, Mutex};
use std::thread::{self, Scope, ScopedJoinHandle};

use crate::base::limits;

/// Bytes of input below which a thread costs more than it saves.
const WORTH_A_THREAD: usize = 100_000;

/// What a thread of a [`relay`] takes in one turn: enough to outweigh waking the other.
const BATCH_SIZE: usize = 32 << 10;

/// Asking the system reads several files, so it is done once.
static CORES: LazyLock<usize> =
    LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));

thread_local! {
    /// This thread is one of a [`map`], which keeps every core busy as it is.
    static IS_MAPPING: Cell<bool> = const { Cell::new(false) };
}

fn is_worth_a_thread(size: usize) -> bool {
    size >= WORTH_A_THREAD && *CORES > 1 && !IS_MAPPING.get()
}

/// With room for a reader and its caller, so that no reader needs to set up a stack of its own.
const STACK_BYTES: usize = 2 * limits::READER_STACK_BYTES;

fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> Option<ScopedJoinHandle<'scope, T>> {
    thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).ok()
}

fn join<T>(helper: ScopedJoinHandle<'_, T>) -> T {
    helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Runs `work` with at least [`limits::READER_STACK_BYTES`] of stack, whoever calls it.
pub(crate) fn with_reader_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(limits::READER_STACK_BYTES, limits::READER_STACK_BYTES, work)
}

/// Runs `work` as the next level of a recursion that may go deeper than any stack.
#[inline]
pub(crate) fn at_depth<T>(depth: u32, work: impl FnOnce() -> T) -> T {
    const LEVELS_BETWEEN_LOOKS: u32 = 32;
    match depth.is_multiple_of(LEVELS_BETWEEN_LOOKS) {
        true => stacker::maybe_grow(256 << 10, 4 << 20, work),
        false => work(),
    }
}

/// Starts work that nobody waits for. It fails where no thread is to be had.
pub(crate) fn in_background<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> io::Result<()> {
    thread::Builder::new().spawn(work).map(drop)
}

/// Does each job on whichever core is free. The results are in the order of the jobs.
pub(crate) fn map<Job, T: Send>(
    jobs: impl Iterator<Item = Job> + Send,
    work: impl Fn(Job) -> T + Sync,
) -> Vec<T> {
    if IS_MAPPING.get() {
        return jobs.map(work).collect();
    }
    let jobs = Mutex::new(jobs.enumerate());
    let drain = || {
        IS_MAPPING.set(true);
        let own_jobs = std::iter::from_fn(|| jobs.lock().ok()?.next());
        let results: Vec<_> = own_jobs.map(|(index, job)| (index, work(job))).collect();
        IS_MAPPING.set(false);
        results
    };
    let mut results = thread::scope(|scope| {
        let helpers: Vec<_> = (1..*CORES).filter_map(|_| spawn(scope, drain)).collect();
        let mut results = stacker::grow(STACK_BYTES, drain);
        results.extend(helpers.into_iter().flat_map(join));
        results
    });
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Passes `items` to `consume` in order, until that breaks. Their sizes add up to `total`.
///
/// Two threads take turns: one draws the next batch while the other consumes its own. So an item
/// never leaves its thread, which pest's pairs cannot. This takes up to a tenth off `check` on
/// PostgreSQL's grammar, and a quarter on a million alternatives.
pub(crate) fn relay<Item>(
    mut items: impl Iterator<Item = Item> + Send,
    total: usize,
    size: impl Fn(&Item) -> usize + Sync,
    mut consume: impl FnMut(Item) -> ControlFlow<()> + Send,
) {
    if !is_worth_a_thread(total) {
        items.find_map(|item| consume(item).break_value());
        return;
    }
    let source = Mutex::new(items.fuse());
    let sink = Mutex::new(Some(consume));
    let take_turn = || {
        let mut items = source.lock().ok()?;
        let mut batch = Vec::new();
        let mut filled = 0;
        while filled < BATCH_SIZE
            && let Some(item) = items.next()
        {
            filled += size(&item).min(BATCH_SIZE);
            batch.push(item);
        }
        // Holding on to the source until here is what keeps the batches in order.
        let mut sink = sink.lock().ok()?;
        drop(items);
        if batch.into_iter().try_for_each(sink.as_mut()?).is_break() {
            *sink = None;
        }
        (filled > 0 && sink.is_some()).then_some(())
    };
    let take_turns = || while take_turn().is_some() {};
    thread::scope(|scope| {
        let helper = spawn(scope, take_turns);
        take_turns();
        helper.map(join);
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_the_order_of_their_jobs() {
        assert_eq!(map(0..1000, |job| job * 2), Vec::from_iter((0..2000).step_by(2)));
    }

    #[test]
    fn a_relay_keeps_the_order_and_consumes_nothing_after_a_break() {
        for (total, count) in [(0, 2000), (WORTH_A_THREAD, 2000), (WORTH_A_THREAD, 500)] {
            let mut seen = Vec::new();
            let consume = |item| {
                seen.push(item);
                if item == 999 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            };
            relay(0..count, total, |_| BATCH_SIZE / 7, consume);
            assert_eq!(seen, Vec::from_iter(0..count.min(1000)));
        }
    }
}
