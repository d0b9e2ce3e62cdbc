//! Runs a program over text, and keeps each set of threads that it meets as a state.

mod blind;
mod ranked;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub(crate) use self::blind::BlindScanner;
pub(crate) use self::ranked::RankedScanner;
use super::program::{Address, Condition, Instruction, PatternId, Program};
use super::threads::{Closure, Need, Stacks, Thread};
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::id::{IdVec, id_type};

id_type!(
    /// The entries that compete at a position, in their order.
    pub(crate) StartId
);
id_type!(pub(crate) StateId);

const ASCII: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Match {
    pub(crate) pattern: PatternId,
    pub(crate) end: usize,
    /// It rests on an [`Instruction::Unknown`].
    pub(crate) is_in_doubt: bool,
}

pub(crate) struct State {
    pub(crate) threads: Arc<[Thread]>,
    /// The best pattern that ends here, and whether that is in doubt.
    pub(crate) accepts: Option<(PatternId, bool)>,
    /// Some thread can take another character.
    pub(crate) is_open: bool,
    after_ascii: [Option<StateId>; ASCII],
}

struct Start {
    entries: Arc<[Address]>,
    state: Option<StateId>,
}

/// It learns as it reads, and serves any number of texts.
#[derive(Default)]
pub(crate) struct Scanner {
    starts: IdVec<StartId, Start>,
    start_ids: FxHashMap<Arc<[Address]>, StartId>,
    states: IdVec<StateId, State>,
    state_ids: FxHashMap<Arc<[Thread]>, StateId>,
    after_other: FxHashMap<(StateId, char), StateId>,
    stacks: Stacks,
    bytes: usize,
    /// It has no text, so that every condition is in doubt.
    is_blind: bool,
}

/// A program at work on a text.
#[derive(Clone, Copy)]
pub(crate) struct Scan<'a> {
    pub(crate) program: &'a Program,
    pub(crate) text: &'a str,
    pub(crate) budget: &'a Budget,
}

impl Scanner {
    pub(crate) fn start(&mut self, entries: &[Address]) -> StartId {
        if let Some(&known) = self.start_ids.get(entries) {
            return known;
        }
        let entries: Arc<[Address]> = entries.into();
        let id = self.starts.push(Start { entries: entries.clone(), state: None });
        self.start_ids.insert(entries, id);
        id
    }

    /// The match at `offset` that the program's discipline picks. It may be empty.
    pub(crate) fn find(
        &mut self,
        scan: Scan<'_>,
        start: StartId,
        offset: usize,
    ) -> Result<Option<Match>, Stop> {
        let mut state = self.first_state(scan, start, offset)?;
        let mut end = offset;
        let mut best = None;
        let mut characters = scan.text[offset..].chars();
        loop {
            let State { accepts, is_open, .. } = self.states[state];
            if let Some((pattern, is_in_doubt)) = accepts {
                best = Some(Match { pattern, end, is_in_doubt });
            }
            let Some(character) = characters.next().filter(|_| is_open) else { break };
            end += character.len_utf8();
            state = self.next_state(scan, state, character, end)?;
        }
        scan.budget.spend(1 + end - offset)?;
        Ok(best)
    }

    pub(crate) fn state(&self, id: StateId) -> &State {
        &self.states[id]
    }

    /// The state after `character`, which ends at `end`.
    #[inline(always)]
    pub(crate) fn next_state(
        &mut self,
        scan: Scan<'_>,
        from: StateId,
        character: char,
        end: usize,
    ) -> Result<StateId, Stop> {
        let known = match self.states[from].after_ascii.get(character as usize) {
            Some(&known) => known,
            None => self.after_other.get(&(from, character)).copied(),
        };
        match known.filter(|_| end < scan.text.len()) {
            Some(known) => Ok(known),
            None => self.step(scan, from, character, end),
        }
    }

    pub(crate) fn first_state(
        &mut self,
        scan: Scan<'_>,
        start: StartId,
        offset: usize,
    ) -> Result<StateId, Stop> {
        if let Some(known) = self.starts[start].state.filter(|_| offset < scan.text.len()) {
            return Ok(known);
        }
        let entries = self.starts[start].entries.iter().enumerate();
        let closure = Closure::of(entries.map(|(rank, &at)| Thread::new(at, rank as u32)));
        let (state, holds_anywhere) = self.settle(scan, closure, offset)?;
        if holds_anywhere {
            self.starts[start].state = Some(state);
        }
        Ok(state)
    }

    /// Works out the [`Self::next_state`].
    fn step(
        &mut self,
        scan: Scan<'_>,
        from: StateId,
        character: char,
        end: usize,
    ) -> Result<StateId, Stop> {
        let Program { instructions, sets, .. } = scan.program;
        let threads = &self.states[from].threads;
        scan.budget.spend(threads.len())?;
        let closure =
            Closure::of(threads.iter().filter_map(|thread| match instructions[thread.at] {
                Instruction::Take(set, then) if sets[set].contains(character) => {
                    Some(thread.going_to(then))
                }
                _ => None,
            }));
        let (state, holds_anywhere) = self.settle(scan, closure, end)?;
        if holds_anywhere {
            match self.states[from].after_ascii.get_mut(character as usize) {
                Some(slot) => *slot = Some(state),
                None => drop(self.after_other.insert((from, character), state)),
            }
        }
        Ok(state)
    }

    /// The state that a closure comes to at `offset`, and whether it would anywhere before the end.
    fn settle(
        &mut self,
        scan: Scan<'_>,
        mut closure: Closure,
        offset: usize,
    ) -> Result<(StateId, bool), Stop> {
        let mut holds_anywhere = offset < scan.text.len();
        closure.keeps_rivals_of_doubt = self.is_blind;
        while let Need::Verdict(condition, thread) =
            closure.run(scan.program, &mut self.stacks, scan.budget)?
        {
            if self.is_blind {
                closure.pass(thread.in_doubt());
                continue;
            }
            holds_anywhere &= matches!(condition, Condition::End);
            match self.holds(scan, condition, offset)? {
                Some(true) => closure.pass(thread),
                Some(false) => {}
                None => closure.pass(thread.in_doubt()),
            }
        }
        Ok((self.intern(scan.program, &closure.settled)?, holds_anywhere))
    }

    /// `None` if that is in doubt.
    fn holds(
        &mut self,
        scan: Scan<'_>,
        condition: Condition,
        offset: usize,
    ) -> Result<Option<bool>, Stop> {
        let (before, after) = scan.text.split_at(offset);
        let is_word = |character| scan.program.word.contains(character);
        Ok(Some(match condition {
            Condition::Start => before.is_empty(),
            Condition::End => after.is_empty(),
            Condition::LineStart => before.is_empty() || before.ends_with('\n'),
            Condition::LineEnd => after.is_empty() || after.starts_with('\n'),
            Condition::LastLineEnd => after.is_empty() || after == "\n",
            Condition::WordStart => !before.ends_with(is_word) && after.starts_with(is_word),
            Condition::WordEnd => before.ends_with(is_word) && !after.starts_with(is_word),
            Condition::WordBoundary { holds } => {
                holds == (before.ends_with(is_word) != after.starts_with(is_word))
            }
            Condition::Look { entry, back, holds } => {
                let earlier = before.char_indices().rev().map(|(at, _)| at);
                let from = std::iter::once(offset)
                    .chain(earlier)
                    .nth(back.try_into().unwrap_or(usize::MAX));
                let start = self.start(&[entry]);
                match from.map(|from| self.find(scan, start, from)).transpose()?.flatten() {
                    Some(Match { is_in_doubt: true, .. }) => return Ok(None),
                    found => holds == found.is_some(),
                }
            }
        }))
    }

    fn intern(&mut self, program: &Program, threads: &[Thread]) -> Result<StateId, Stop> {
        if let Some(&known) = self.state_ids.get(threads) {
            return Ok(known);
        }
        self.bytes += size_of::<State>() + size_of_val(threads);
        within_memory(4 * self.bytes)?;
        let accepted = |thread: &Thread| match program.instructions[thread.at] {
            Instruction::Accept(pattern) => Some((pattern, thread.is_in_doubt)),
            _ => None,
        };
        let accepts =
            threads.iter().filter(|thread| thread.has_ended).chain(threads).find_map(accepted);
        let is_open = threads.iter().any(|thread| accepted(thread).is_none());
        let threads: Arc<[Thread]> = threads.into();
        let id = self.states.push(State {
            threads: threads.clone(),
            accepts,
            is_open,
            after_ascii: [None; ASCII],
        });
        self.state_ids.insert(threads, id);
        Ok(id)
    }
}
