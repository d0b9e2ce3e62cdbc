//! Where the threads of a program can be without reading a character.

use rustc_hash::{FxHashMap, FxHashSet};

use super::program::{Address, Condition, Discipline, Instruction, Program};
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::id::{IdVec, id_type};

id_type!(FrameId);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Thread {
    pub(crate) at: Address,
    /// The position, among the entries of its start, of the one that it came from.
    pub(crate) entry: u32,
    stack: Option<FrameId>,
    has_been_lazy: bool,
    pub(crate) is_in_doubt: bool,
    /// It has matched the end of the text, which makes it longer than one that has not.
    pub(super) has_ended: bool,
}

impl Thread {
    pub(super) fn new(at: Address, entry: u32) -> Self {
        Self { at, entry, stack: None, has_been_lazy: false, is_in_doubt: false, has_ended: false }
    }

    pub(super) fn going_to(self, at: Address) -> Self {
        Self { at, ..self }
    }

    pub(super) fn in_doubt(self) -> Self {
        Self { is_in_doubt: true, ..self }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Frame {
    Return(Address),
    Rounds(u64),
}

/// Stacks, each stored once as its top and the stack below, so that equal ones have one id.
#[derive(Default)]
pub(super) struct Stacks {
    frames: IdVec<FrameId, (Frame, Option<FrameId>)>,
    ids: FxHashMap<(Frame, Option<FrameId>), FrameId>,
}

impl Stacks {
    fn push(&mut self, frame: Frame, below: Option<FrameId>) -> Option<FrameId> {
        Some(*self.ids.entry((frame, below)).or_insert_with(|| self.frames.push((frame, below))))
    }

    /// Whether a thread is within a rule that has called itself, and then again.
    pub(super) fn is_nested(&self, thread: Thread) -> bool {
        let mut seen = FxHashSet::default();
        let stack = std::iter::successors(thread.stack, |&own| self.frames[own].1);
        let mut frames = stack.map(|own| self.frames[own].0);
        frames.any(|frame| matches!(frame, Frame::Return(_)) && !seen.insert(frame))
    }

    fn top(&self, thread: Thread) -> (Frame, Option<FrameId>) {
        self.frames[thread.stack.expect("a call or a count comes first")]
    }
}

/// What a [`Closure`] needs of its caller.
pub(super) enum Need {
    /// Whether this holds, for [`Closure::pass`].
    Verdict(Condition, Thread),
    Nothing,
}

/// A depth-first search, which meets the threads in the order of their priority.
#[derive(Default)]
pub(super) struct Closure {
    pending: Vec<Thread>,
    seen: FxHashSet<Thread>,
    /// The threads that take a character or accept.
    pub(super) settled: Vec<Thread>,
    /// The last entry to have matched.
    matched: Option<u32>,
    /// A match that is in doubt cuts no other thread short.
    pub(super) keeps_rivals_of_doubt: bool,
}

impl Closure {
    pub(super) fn of(threads: impl DoubleEndedIterator<Item = Thread>) -> Self {
        let pending = Vec::from_iter(threads.rev());
        // To grow these costs more than the search does.
        let room = 8 + 3 * pending.len();
        let seen = FxHashSet::with_capacity_and_hasher(room, Default::default());
        Self { pending, seen, settled: Vec::with_capacity(room), ..Self::default() }
    }

    /// Lets a thread go on from a condition that holds.
    pub(super) fn pass(&mut self, thread: Thread) {
        self.pending.push(thread);
    }

    pub(super) fn run(
        &mut self,
        program: &Program,
        stacks: &mut Stacks,
        budget: &Budget,
    ) -> Result<Need, Stop> {
        while let Some(thread) = self.pending.pop() {
            budget.spend(1)?;
            within_memory(64 * (self.seen.len() + stacks.frames.len()))?;
            let is_cut_short = thread.has_been_lazy && self.matched == Some(thread.entry);
            if !self.seen.insert(thread) {
                continue;
            }
            match program.instructions[thread.at] {
                Instruction::Take(..) if is_cut_short => {}
                Instruction::Take(..) => self.settled.push(thread),
                Instruction::Accept(_) if thread.is_in_doubt && self.keeps_rivals_of_doubt => {
                    self.settled.push(thread);
                }
                Instruction::Accept(_) => {
                    self.settled.push(thread);
                    self.matched = Some(thread.entry);
                    if program.discipline == Discipline::First {
                        self.pending.clear();
                    }
                }
                Instruction::Fork(ref ways) => {
                    self.pending.extend(ways.iter().rev().map(|&way| thread.going_to(way)));
                }
                Instruction::Lazy(at) => self.pass(Thread { at, has_been_lazy: true, ..thread }),
                Instruction::Unknown(at) => self.pass(thread.going_to(at).in_doubt()),
                Instruction::Check(condition, then) => {
                    let has_ended = thread.has_ended || matches!(condition, Condition::End);
                    return Ok(Need::Verdict(condition, Thread { at: then, has_ended, ..thread }));
                }
                Instruction::Call { entry, then } => {
                    let stack = stacks.push(Frame::Return(then), thread.stack);
                    self.pass(Thread { at: entry, stack, ..thread });
                }
                Instruction::Return => {
                    if let (Frame::Return(at), stack) = stacks.top(thread) {
                        self.pass(Thread { at, stack, ..thread });
                    }
                }
                Instruction::Count(at) => {
                    self.pass(Thread {
                        at,
                        stack: stacks.push(Frame::Rounds(0), thread.stack),
                        ..thread
                    });
                }
                Instruction::Round { body, min, max, is_lazy, then } => {
                    let (Frame::Rounds(done), below) = stacks.top(thread) else { continue };
                    // With no upper limit, the rounds beyond the least number are all alike.
                    let counted = Frame::Rounds(done.saturating_add(1).min(max.unwrap_or(min)));
                    let again = max.is_none_or(|max| done < max).then(|| Thread {
                        at: body,
                        stack: stacks.push(counted, below),
                        ..thread
                    });
                    let leave =
                        (done >= min).then_some(Thread { at: then, stack: below, ..thread });
                    let last_first = if is_lazy { [again, leave] } else { [leave, again] };
                    self.pending.extend(last_first.into_iter().flatten());
                }
            }
        }
        Ok(Need::Nothing)
    }
}
