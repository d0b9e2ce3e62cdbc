//! Parsing expressions: ordered choice, repetition that gives nothing back, lookahead, and a stack
//! of texts.

mod analysis;
mod machine;
mod stack;
mod trail;

pub(crate) use analysis::{Analysis, Commitment, Letters, Link, Wish};
pub(crate) use machine::{Decision, Machine, Outcome};
pub(crate) use trail::Visit;

use crate::base::charset::CharSet;
use crate::base::id::{IdVec, id_type};

id_type!(pub(crate) ExpressionId);
id_type!(
    /// What a match is reported as.
    pub(crate) LabelId
);

/// They may share parts, and each cycle passes an [`Expression::Call`].
pub(crate) type Expressions = IdVec<ExpressionId, Expression>;

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Expression {
    Character(CharSet),
    Sequence(Box<[ExpressionId]>),
    Choice(Box<[ExpressionId]>),
    Repeat {
        body: ExpressionId,
        min: u64,
        max: Option<u64>,
    },
    Lookahead {
        body: ExpressionId,
        holds: bool,
    },
    /// The same as its body, but what a long match or failure of it comes to is remembered.
    Call(ExpressionId),
    Labelled(LabelId, ExpressionId),
    /// The same as its body, but never named as what was expected.
    Quiet(ExpressionId),
    Start,
    End,
    Push(ExpressionId),
    PushText(Box<str>),
    Drop,
    /// The text on top of the stack.
    Top {
        pops: bool,
    },
    /// The texts of the whole stack, from the top down. Those that it pops stay off when it fails,
    /// until the sequence or the lookahead around it ends in that failure.
    Whole {
        pops: bool,
    },
    /// The texts of a part of the stack, from the bottom up. A negative index counts from the top.
    Slice {
        start: i32,
        end: Option<i32>,
    },
    /// Something that cannot be run.
    Unknown,
}

impl Expression {
    pub(crate) fn parts(&self) -> &[ExpressionId] {
        match self {
            Self::Sequence(parts) | Self::Choice(parts) => parts,
            Self::Repeat { body, .. }
            | Self::Lookahead { body, .. }
            | Self::Call(body)
            | Self::Labelled(_, body)
            | Self::Quiet(body)
            | Self::Push(body) => std::slice::from_ref(body),
            Self::Character(_)
            | Self::Start
            | Self::End
            | Self::PushText(_)
            | Self::Drop
            | Self::Top { .. }
            | Self::Whole { .. }
            | Self::Slice { .. }
            | Self::Unknown => &[],
        }
    }
}
