//! Runs parsing expressions, with a stack of its own.
//!
//! Remembering every call makes such a parser linear, and slow. This one remembers those that took
//! more than a few steps, which keeps the first and avoids the second.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::stack::{Stack, Stacks, slice};
use super::trail::{Trail, Trails, Visit};
use super::{Expression, ExpressionId, Expressions};
use crate::base::budget::{Budget, Stop, within_memory};

const WORTH_REMEMBERING: u64 = 200;

/// Steps between two looks at the budget.
const STRIDE: u64 = 1 << 10;

/// The decisions that a rejection lists.
const SUSPECTS: usize = 8;

pub(crate) enum Outcome {
    /// With its labelled matches, if those were asked for.
    Accepted(Vec<Visit>),
    Rejected {
        /// The furthest position at which something failed, and what did.
        position: u32,
        expected: Vec<ExpressionId>,
        /// The choices and repetitions whose matches end furthest, innermost first.
        suspects: Vec<Decision>,
    },
    /// It came to an [`Expression::Unknown`] at this position.
    Open(ExpressionId, u32),
}

/// A choice took the alternative of this index, or a repetition the round, and so matched a range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Decision {
    pub(crate) expression: ExpressionId,
    pub(crate) index: u64,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct State {
    position: u32,
    stack: Stack,
    trail: Trail,
}

/// An expression that waits for one of its parts.
struct Frame {
    expression: ExpressionId,
    /// The parts or rounds that are done. For a call, the steps before it.
    count: u64,
    start: u32,
    /// Before the expression, or for a repetition before the round.
    saved: State,
}

enum Next {
    Enter(ExpressionId),
    /// Whether the expression matched. If not, it is for its caller to restore the state.
    Return(bool),
}

pub(crate) struct Machine<'a> {
    expressions: &'a Expressions,
    text: &'a str,
    wants_labels: bool,
    /// A decision that is to go the other way.
    veto: Option<Decision>,
    state: State,
    /// The stack that the failure at hand leaves, unless a sequence or a lookahead undoes that.
    spilt: Option<Stack>,
    frames: Vec<Frame>,
    stacks: Stacks<'a>,
    trails: Trails,
    remembered: FxHashMap<(ExpressionId, u32, Stack), Option<State>>,
    /// The positions at which anything is remembered.
    has_memory: FixedBitSet,
    steps: u64,
    /// The lookaheads and quiet expressions that are open.
    quiet_depth: u32,
    furthest: u32,
    expected: Vec<ExpressionId>,
    suspects: Vec<Decision>,
}

impl<'a> Machine<'a> {
    pub(crate) fn new(expressions: &'a Expressions, text: &'a str, wants_labels: bool) -> Self {
        Self {
            expressions,
            text,
            wants_labels,
            veto: None,
            state: State::default(),
            spilt: None,
            frames: Vec::new(),
            stacks: Stacks::default(),
            trails: Trails::default(),
            remembered: FxHashMap::default(),
            has_memory: FixedBitSet::with_capacity(text.len() + 1),
            steps: 0,
            quiet_depth: 0,
            furthest: 0,
            expected: Vec::new(),
            suspects: Vec::new(),
        }
    }

    /// Makes that alternative or round fail, to see what would have come of the text.
    pub(crate) fn overruling(self, decision: Decision) -> Self {
        Self { veto: Some(decision), ..self }
    }

    pub(crate) fn run(mut self, root: ExpressionId, budget: &Budget) -> Result<Outcome, Stop> {
        let mut next = Next::Enter(root);
        let mut spent = 0;
        let has_matched = loop {
            self.steps += 1;
            if self.steps - spent >= STRIDE {
                budget.spend((self.steps - std::mem::replace(&mut spent, self.steps)) as usize)?;
                self.check_room()?;
            }
            next = match next {
                Next::Enter(id) if matches!(self.expressions[id], Expression::Unknown) => {
                    return Ok(Outcome::Open(id, self.state.position));
                }
                Next::Enter(id) => self.enter(id)?,
                Next::Return(has_matched) => match self.frames.pop() {
                    Some(frame) => self.resume(frame, has_matched)?,
                    None => break has_matched,
                },
            };
        };
        if has_matched {
            return self.trails.visits(self.state.trail, budget).map(Outcome::Accepted);
        }
        Ok(Outcome::Rejected {
            position: self.furthest,
            expected: self.expected,
            suspects: self.suspects,
        })
    }

    fn check_room(&self) -> Result<(), Stop> {
        // Deeper than this, some expression is open twice at one position.
        if self.frames.len() / self.expressions.len() > self.state.position as usize + 1 {
            return Err(Stop::Beyond(
                "a rule calls itself for ever, before it reads anything".into(),
            ));
        }
        let tables = size_of_val(&self.frames[..]) + 48 * self.remembered.len();
        within_memory(2 * (tables + self.stacks.bytes() + self.trails.bytes()))
    }

    fn enter(&mut self, id: ExpressionId) -> Result<Next, Stop> {
        let State { position, stack, .. } = self.state;
        let rest = &self.text[position as usize..];
        let has_matched = match &self.expressions[id] {
            Expression::Character(set) => {
                let taken = rest.chars().next().filter(|&character| set.contains(character));
                self.state.position += taken.map_or(0, char::len_utf8) as u32;
                taken.is_some()
            }
            Expression::Start => position == 0,
            Expression::End => rest.is_empty(),
            Expression::PushText(text) => {
                self.state.stack = self.stacks.push(text, stack);
                true
            }
            Expression::Drop => {
                self.stacks.top(stack).map(|(_, below)| self.state.stack = below).is_some()
            }
            &Expression::Top { pops } => {
                let empty = || {
                    Stop::Beyond(
                        "the grammar reads the top of an empty stack, at which pest panics".into(),
                    )
                };
                let (text, below) = self.stacks.top(stack).ok_or_else(empty)?;
                self.state.stack = if pops { below } else { stack };
                self.take_texts(&[text])
            }
            Expression::Whole { pops: true } => self.pop_all(),
            Expression::Whole { pops: false } => self.take_texts(&self.stacks.top_down(stack)),
            &Expression::Slice { start, end } => {
                let all = self.stacks.top_down(stack);
                self.steps += all.len() as u64;
                slice(all, start, end).is_some_and(|texts| self.take_texts(&texts))
            }
            &Expression::Labelled(_, body) if !self.wants_labels => return Ok(Next::Enter(body)),
            &Expression::Call(body) => return Ok(self.call(id, body)),
            &Expression::Labelled(_, body) => {
                let next = self.wait(id, 0, position, body);
                self.state.trail = None;
                return Ok(next);
            }
            &Expression::Lookahead { body, .. } | &Expression::Quiet(body) => {
                self.quiet_depth += 1;
                return Ok(self.wait(id, 0, position, body));
            }
            &Expression::Push(body) => return Ok(self.wait(id, 0, position, body)),
            Expression::Sequence(_) | Expression::Choice(_) | Expression::Repeat { .. } => {
                return Ok(self.next_part(id, 0, position));
            }
            Expression::Unknown => false,
        };
        if !has_matched {
            self.note_failure(id, position);
        }
        Ok(Next::Return(has_matched))
    }

    fn pop_all(&mut self) -> bool {
        while let Some((text, below)) = self.stacks.top(self.state.stack) {
            self.state.stack = below;
            if !self.take_texts(&[text]) {
                self.spilt = Some(below);
                return false;
            }
        }
        true
    }

    /// After a failure.
    fn go_back_to(&mut self, saved: State) {
        self.state = State { stack: self.spilt.take().unwrap_or(saved.stack), ..saved };
    }

    fn take_texts(&mut self, texts: &[&str]) -> bool {
        self.steps += texts.iter().map(|text| 1 + text.len() as u64).sum::<u64>();
        let rest = &self.text[self.state.position as usize..];
        let after = texts.iter().try_fold(rest, |rest, text| rest.strip_prefix(text));
        after.map(|after| self.state.position = (self.text.len() - after.len()) as u32).is_some()
    }

    fn wait(
        &mut self,
        expression: ExpressionId,
        count: u64,
        start: u32,
        part: ExpressionId,
    ) -> Next {
        self.frames.push(Frame { expression, count, start, saved: self.state });
        Next::Enter(part)
    }

    fn call(&mut self, id: ExpressionId, body: ExpressionId) -> Next {
        let before @ State { position, stack, .. } = self.state;
        if self.has_memory[position as usize]
            && let Some(&known) = self.remembered.get(&(id, position, stack))
        {
            return Next::Return(known.map(|after| self.go_on_from(before, after)).is_some());
        }
        let next = self.wait(id, self.steps, position, body);
        self.state.trail = None;
        next
    }

    /// The trail of `after` has only what was matched since `before`.
    fn go_on_from(&mut self, before: State, after: State) {
        self.state =
            State { trail: self.trails.extend(before.trail, None, 0..0, after.trail), ..after };
    }

    /// Goes on with a sequence, a choice or a repetition, of which `count` parts or rounds are done.
    fn next_part(&mut self, id: ExpressionId, count: u64, start: u32) -> Next {
        let is_vetoed = self
            .veto
            .is_some_and(|veto| (veto.expression, veto.index, veto.start) == (id, count, start));
        let (part, otherwise) = match &self.expressions[id] {
            Expression::Choice(_) if is_vetoed => return self.next_part(id, count + 1, start),
            Expression::Choice(parts) => (parts.get(count as usize).copied(), false),
            Expression::Sequence(parts) => (parts.get(count as usize).copied(), true),
            &Expression::Repeat { body, max, .. } => {
                ((max != Some(count) && !is_vetoed).then_some(body), true)
            }
            _ => (None, false),
        };
        part.map_or(Next::Return(otherwise), |part| self.wait(id, count, start, part))
    }

    fn resume(
        &mut self,
        Frame { expression: id, count, start, saved }: Frame,
        has_matched: bool,
    ) -> Result<Next, Stop> {
        let end = self.state.position;
        match self.expressions[id] {
            Expression::Sequence(_) if has_matched => {
                return Ok(self.next_part(id, count + 1, start));
            }
            Expression::Sequence(_) => self.spilt = None,
            Expression::Choice(ref parts) if has_matched && count + 1 < parts.len() as u64 => {
                self.note_decision(Decision { expression: id, index: count, start, end });
            }
            Expression::Choice(_) if !has_matched => {
                self.go_back_to(saved);
                let next = self.next_part(id, count + 1, start);
                self.spilt = matches!(next, Next::Return(_)).then_some(self.state.stack);
                return Ok(next);
            }
            Expression::Repeat { max: None, .. }
                if has_matched && (end, self.state.stack) == (saved.position, saved.stack) =>
            {
                return Err(Stop::Beyond("a repetition matches nothing, for ever".into()));
            }
            // The rounds that are left would change nothing either.
            Expression::Repeat { .. } if has_matched && self.state == saved => {}
            Expression::Repeat { min, max, .. } if has_matched => {
                if max == Some(count + 1) && count >= min {
                    self.note_decision(Decision { expression: id, index: count, start, end });
                }
                return Ok(self.next_part(id, count + 1, start));
            }
            // A single copy is no more than its body.
            Expression::Repeat { min: 1, max: Some(1), .. } => {}
            Expression::Repeat { min, .. } => {
                self.go_back_to(saved);
                if count > min {
                    self.note_decision(Decision {
                        expression: id,
                        index: count - 1,
                        start,
                        end: saved.position,
                    });
                }
                return Ok(Next::Return(count >= min));
            }
            Expression::Lookahead { holds, .. } => {
                (self.state, self.spilt, self.quiet_depth) = (saved, None, self.quiet_depth - 1);
                if has_matched != holds {
                    self.note_failure(id, start);
                }
                return Ok(Next::Return(has_matched == holds));
            }
            Expression::Quiet(_) => self.quiet_depth -= 1,
            Expression::Call(_) => {
                let is_clean = self.spilt.is_none_or(|stack| stack == saved.stack);
                if self.steps - count > WORTH_REMEMBERING && is_clean {
                    self.has_memory.insert(start as usize);
                    self.remembered
                        .insert((id, start, saved.stack), has_matched.then_some(self.state));
                }
                if has_matched {
                    self.go_on_from(saved, self.state);
                }
            }
            Expression::Labelled(label, _) if has_matched => {
                self.state.trail =
                    self.trails.extend(saved.trail, Some(label), start..end, self.state.trail);
            }
            Expression::Push(_) if has_matched => {
                self.steps += u64::from(end - start);
                self.state.stack =
                    self.stacks.push(&self.text[start as usize..end as usize], self.state.stack);
            }
            _ => {}
        }
        Ok(Next::Return(has_matched))
    }

    fn note_failure(&mut self, id: ExpressionId, position: u32) {
        if self.quiet_depth > 0 || position < self.furthest {
            return;
        }
        if position > std::mem::replace(&mut self.furthest, position) {
            self.expected.clear();
        }
        if self.expected.len() < self.expressions.len() {
            self.expected.push(id);
        }
    }

    fn note_decision(&mut self, decision: Decision) {
        let furthest = self.suspects.first().map_or(0, |first| first.end);
        if self.quiet_depth > 0 || decision.end < furthest {
            return;
        }
        if decision.end > furthest {
            self.suspects.clear();
        }
        if self.suspects.len() < SUSPECTS && !self.suspects.contains(&decision) {
            self.suspects.push(decision);
        }
    }
}
