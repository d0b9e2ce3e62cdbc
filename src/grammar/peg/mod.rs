//! Parsing expressions: ordered choice, repetition that gives nothing back, lookahead, and a stack
//! of texts.

mod machine;
mod stack;
mod trail;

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

#[derive(Debug)]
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
