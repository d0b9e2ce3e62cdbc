//! Patterns as instructions.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::charset::CharSet;
use crate::base::id::{IdVec, id_type};

id_type!(pub(crate) Address);
id_type!(
    /// What a match is reported as.
    pub(crate) PatternId
);
id_type!(pub(crate) SetId);

/// Which of the texts that a pattern matches it takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Discipline {
    /// The longest, and of two entries that match as much the earlier. But once an entry has matched,
    /// its lazy repetitions go no further.
    Longest,
    /// The first that backtracking comes to, which tries the entries in order.
    First,
    /// Any, for a caller that steps through the states. Laziness means nothing, and anchors are in doubt.
    Furthest,
}

#[derive(Debug)]
pub(crate) struct Program {
    pub(crate) discipline: Discipline,
    pub(crate) instructions: IdVec<Address, Instruction>,
    pub(crate) sets: IdVec<SetId, CharSet>,
    /// What words are made of, if a [`Condition`] asks where they end.
    pub(crate) word: CharSet,
    /// For a [`RankedScanner`](super::RankedScanner). It is 0 unless it is given.
    pub(crate) precedences: FxHashMap<Address, i64>,
    /// For the same: the instructions that take what stands before a token.
    pub(crate) separators: FxHashSet<Address>,
}

/// An address that has no name here is where to go on.
#[derive(Clone, Debug)]
pub(crate) enum Instruction {
    /// One character of a set.
    Take(SetId, Address),
    /// Any of these, the first by preference. With none, it fails.
    Fork(Box<[Address]>),
    /// A lazy repetition begins or goes round.
    Lazy(Address),
    Call {
        entry: Address,
        then: Address,
    },
    /// Starts to count the rounds of the [`Self::Round`] that it leads to.
    Count(Address),
    /// Goes into the body, which leads back here, or leaves the loop, as the count allows.
    Round {
        body: Address,
        min: u64,
        max: Option<u64>,
        is_lazy: bool,
        then: Address,
    },
    Check(Condition, Address),
    /// Something that cannot be run. It is passed, and leaves the match in doubt.
    Unknown(Address),
    Return,
    Accept(PatternId),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Condition {
    Start,
    End,
    LineStart,
    LineEnd,
    /// At the end, or before a line break that is the last character.
    LastLineEnd,
    WordStart,
    WordEnd,
    WordBoundary {
        holds: bool,
    },
    /// Whether the pattern at `entry` matches, starting `back` characters before this position.
    Look {
        entry: Address,
        back: u64,
        holds: bool,
    },
}

impl Program {
    pub(crate) fn new(discipline: Discipline) -> Self {
        let (instructions, sets, word, precedences, separators) = Default::default();
        Self { discipline, instructions, sets, word, precedences, separators }
    }

    pub(super) fn precedence(&self, address: Address) -> i64 {
        self.precedences.get(&address).copied().unwrap_or(0)
    }

    pub(crate) fn add(&mut self, instruction: Instruction) -> Address {
        self.instructions.push(instruction)
    }

    /// An address for an instruction that is known only later, as that of a loop is.
    pub(crate) fn reserve(&mut self) -> Address {
        self.add(Instruction::Fork(Box::default()))
    }
}
