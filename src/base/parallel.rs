//! Work on several cores. Where no thread is to be had, the caller's does all of it.

use std::cell::Cell;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::{LazyLock, Mutex, mpsc};
use std::thread::{self, Scope, ScopedJoinHandle};

use crate::base::limits;

/// Nodes, arcs or bytes of input below which a thread costs more than it saves.
const WORTH_A_THREAD: usize = 100_000;

/// What a thread of a [`relay`] takes in one turn: enough to outweigh waking the other.
const BATCH_SIZE: usize = 32 << 10;

/// Rows that are worded at a time: so few that their text stays in the cache until it is written.
const BLOCK_ROWS: usize = 512;

/// How far the wording may run ahead of the writing, so that a million rows are never held as text.
const BLOCKS_AHEAD: usize = 8;

/// The work for one row of output, in the units of [`WORTH_A_THREAD`].
const ROW_SIZE: usize = 32;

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

/// Runs two passes over an input of this `size`, side by side if that pays.
pub(crate) fn both<A, B: Send>(
    size: usize,
    one: impl FnOnce() -> A,
    other: impl Fn() -> B + Sync,
) -> (A, B) {
    if !is_worth_a_thread(size) {
        return (one(), other());
    }
    thread::scope(|scope| {
        let helper = spawn(scope, &other);
        (one(), helper.map_or_else(&other, join))
    })
}

/// Runs `work` on each half of the rows.
pub(crate) fn halves<Row: Sync, T: Send>(
    rows: &[Row],
    work: impl Fn(&[Row]) -> T + Sync,
) -> [T; 2] {
    let (first, second) = rows.split_at(rows.len() / 2);
    both(rows.len() * ROW_SIZE, || work(first), || work(second)).into()
}

/// Writes rows in order. `word` adds one to a text.
pub(crate) fn write_rows<Row: Sync>(
    out: &mut dyn Write,
    rows: &[Row],
    word: impl Fn(&Row, &mut Vec<u8>) -> io::Result<()> + Sync,
) -> io::Result<()> {
    let text_of = |rows: &[Row]| {
        let mut text = Vec::new();
        rows.iter().try_for_each(|row| word(row, &mut text)).map(|()| text)
    };
    let mut blocks = rows.chunks(BLOCK_ROWS).enumerate();
    // This thread has all the writing to do, so a helper words two blocks in three.
    let is_helpers = |index: usize| !index.is_multiple_of(3);
    thread::scope(|scope| {
        let (sender, worded) = mpsc::sync_channel(BLOCKS_AHEAD);
        let share = blocks.clone().filter(move |&(index, _)| is_helpers(index));
        let help =
            move || share.map(|(_, block)| text_of(block)).try_for_each(|text| sender.send(text));
        // Without a thread, this drops `help` and its sender, so that `recv` fails and never waits.
        is_worth_a_thread(rows.len() * ROW_SIZE).then(|| spawn(scope, help));
        blocks.try_for_each(|(index, block)| {
            let ready = if is_helpers(index) { worded.recv().ok() } else { None };
            out.write_all(&ready.unwrap_or_else(|| text_of(block))?)
        })
    })
}

/// Does each job on whichever core is free. The results are in the order of the jobs.
pub(crate) fn map<Job, T: Send>(
    jobs: impl Iterator<Item = Job> + Send,
    work: impl Fn(Job) -> T + Sync,
) -> Vec<T> {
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
/// never leaves its thread, which pest's pairs cannot.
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
    both(total, take_turns, take_turns);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_the_order_of_their_jobs() {
        assert_eq!(map(0..1000, |job| job * 2), Vec::from_iter((0..2000).step_by(2)));
    }

    #[test]
    fn rows_are_written_in_order() {
        for count in [0, 1, 2 * BLOCK_ROWS + 3, WORTH_A_THREAD] {
            let rows = Vec::from_iter(0..count);
            let mut text = Vec::new();
            write_rows(&mut text, &rows, |row, text| write!(text, "{row} ")).unwrap();
            assert_eq!(
                text,
                rows.iter().map(|row| format!("{row} ")).collect::<String>().as_bytes()
            );
        }
    }

    #[test]
    fn an_output_that_fails_ends_the_wording() {
        let mut room = [0; 3 * BLOCK_ROWS];
        let rows = vec![(); WORTH_A_THREAD];
        let written = write_rows(&mut &mut room[..], &rows, |(), text| text.write_all(b"."));
        assert_eq!(written.unwrap_err().kind(), io::ErrorKind::WriteZero);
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
