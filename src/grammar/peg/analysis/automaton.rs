//! Parsing expressions as a deterministic automaton, whose states are made as they are met.
//!
//! A [`Rest`] is a row of things to match, and so a condition on the text ahead. A state is a Boolean
//! function of such conditions: `(a | b) ~ c` succeeds if `a ~ c` does, or `a` fails and `b ~ c`
//! succeeds. All the conditions of a state are about one position and one stack.

use rustc_hash::FxHashMap;

use super::diagram::{Diagram, Test};
use super::survey::{Link, Survey};
use crate::base::budget::{Budget, Stop};
use crate::base::id::{IdVec, id_type};
use crate::base::limits;
use crate::grammar::TerminalId;
use crate::grammar::peg::{Expression, ExpressionId};

id_type!(pub(super) Rest);

impl Rest {
    /// It succeeds on any text.
    pub(super) const DONE: Self = Self(0);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Task {
    Match(ExpressionId),
    /// The rounds of a repetition after so many.
    Rounds(ExpressionId, u64),
    Holds(Test),
    /// A text for the stack begins, or ends.
    Open,
    Close,
    /// For a search: this call ends here.
    Return(ExpressionId),
    /// For a search: whatever follows this part, in any use of its whole.
    Past(Link),
}

#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub(super) task: Task,
    pub(super) then: Rest,
    /// About the fewest letters that the row takes.
    pub(super) length: u64,
    is_uncertain: bool,
}

/// What is learnt about the text. No letter is its end.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Event {
    Read(Option<TerminalId>),
    /// This letter is next, and the expression matches. The automaton goes to the end of that match.
    Over(ExpressionId, Option<TerminalId>),
    StackChange,
}

/// Which way to err where an outcome is not known.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Bound {
    May,
    Must,
}

impl Bound {
    fn opposite(self) -> Self {
        if self == Self::May { Self::Must } else { Self::May }
    }

    fn guess(self) -> Test {
        if self == Self::May { Test::ALWAYS } else { Test::NEVER }
    }
}

/// What becomes of a choice or a repetition when that which follows it fails.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Commitment {
    Final,
    /// It tries its other ways, as in a regular expression.
    Backtracking,
}

pub(super) struct Automaton<'a> {
    pub(super) survey: Survey<'a>,
    pub(super) commitment: Commitment,
    /// For the question at hand.
    pub(super) budget: Budget,
    cells: IdVec<Rest, Option<Cell>>,
    rests: FxHashMap<(Task, Rest), Rest>,
    diagram: Diagram<Rest>,
    derived: FxHashMap<(Rest, Event, Bound), Test>,
    advanced: FxHashMap<(Test, Event, Bound), Test>,
    depth: usize,
}

impl<'a> Automaton<'a> {
    pub(super) fn new(survey: Survey<'a>, commitment: Commitment, budget: Budget) -> Self {
        let (rests, derived, advanced, depth) = Default::default();
        let (cells, diagram) = (vec![None].into(), Diagram::new());
        Self { survey, commitment, budget, cells, rests, diagram, derived, advanced, depth }
    }

    /// `None` for [`Rest::DONE`].
    pub(super) fn cell(&self, rest: Rest) -> Option<Cell> {
        self.cells[rest]
    }

    fn is_uncertain(&self, rest: Rest) -> bool {
        self.cells[rest].is_some_and(|cell| cell.is_uncertain)
    }

    /// The task and then the rest. A last task that cannot fail is left out.
    pub(super) fn before(&mut self, mut task: Task, then: Rest) -> Rest {
        let Survey { lengths, infallible, uncertain, .. } = &self.survey;
        let length = |id: ExpressionId| lengths[id].unwrap_or(u64::MAX);
        let (length, can_fail, is_uncertain) = match task {
            Task::Match(id) => (length(id), !infallible.contains(id), uncertain.contains(id)),
            Task::Rounds(id, done) => {
                let (body, min, max) = self.bounds(id);
                if max.is_some_and(|max| done >= max) {
                    return then;
                }
                // With no upper limit, the rounds beyond the least number are all alike.
                task = Task::Rounds(id, done.min(max.unwrap_or(min)));
                let needed = min.saturating_sub(done);
                (needed.saturating_mul(length(body)), needed > 0, uncertain.contains(id))
            }
            Task::Holds(_) => (0, true, true),
            Task::Open | Task::Close | Task::Return(_) => (0, false, false),
            Task::Past(_) => (0, true, false),
        };
        if !can_fail && then == Rest::DONE {
            return then;
        }
        let length = length.saturating_add(self.cells[then].map_or(0, |cell| cell.length));
        let cell =
            Cell { task, then, length, is_uncertain: is_uncertain || self.is_uncertain(then) };
        *self.rests.entry((task, then)).or_insert_with(|| self.cells.push(Some(cell)))
    }

    pub(super) fn all_before(
        &mut self,
        tasks: impl DoubleEndedIterator<Item = Task>,
        then: Rest,
    ) -> Result<Rest, Stop> {
        tasks
            .rev()
            .try_fold(then, |then, task| self.budget.spend(1).map(|()| self.before(task, then)))
    }

    /// The body of a repetition, with its fewest and its most rounds.
    pub(super) fn bounds(&self, id: ExpressionId) -> (ExpressionId, u64, Option<u64>) {
        match self.survey.expressions[id] {
            Expression::Repeat { body, min, max } => (body, min, max),
            _ => unreachable!("only a repetition has rounds"),
        }
    }

    /// One more round after those that are done, and then the others.
    pub(super) fn round(&mut self, id: ExpressionId, done: u64, then: Rest) -> Rest {
        let others = self.before(Task::Rounds(id, done.saturating_add(1)), then);
        self.before(Task::Match(self.bounds(id).0), others)
    }

    /// The tasks that an expression consists of, if it does no more than hold others.
    pub(super) fn unfold(&mut self, id: ExpressionId, then: Rest) -> Result<Rest, Stop> {
        match &self.survey.expressions[id] {
            Expression::Repeat { .. } => Ok(self.before(Task::Rounds(id, 0), then)),
            &Expression::Push(body) => {
                self.all_before([Task::Open, Task::Match(body), Task::Close].into_iter(), then)
            }
            other => self.all_before(other.parts().iter().copied().map(Task::Match), then),
        }
    }

    pub(super) fn succeeds(&mut self, rest: Rest) -> Test {
        if rest == Rest::DONE { Test::ALWAYS } else { self.diagram.variable(rest) }
    }

    pub(super) fn matches(&mut self, id: ExpressionId) -> Test {
        let alone = self.before(Task::Match(id), Rest::DONE);
        self.succeeds(alone)
    }

    pub(super) fn both(&mut self, one: Test, other: Test) -> Result<Test, Stop> {
        self.diagram.choose([one, other, Test::NEVER], &self.budget)
    }

    pub(super) fn either(&mut self, one: Test, other: Test) -> Result<Test, Stop> {
        self.diagram.choose([one, Test::ALWAYS, other], &self.budget)
    }

    pub(super) fn unless(&mut self, test: Test, excluded: Test) -> Result<Test, Stop> {
        self.diagram.choose([excluded, Test::NEVER, test], &self.budget)
    }

    /// What a test asks of the text after an event.
    pub(super) fn advance(
        &mut self,
        wanted: Test,
        event: Event,
        bound: Bound,
    ) -> Result<Test, Stop> {
        let known = |this: &Self, test| match this.diagram.decision(test) {
            Some(_) => this.advanced.get(&(test, event, bound)).copied(),
            None => Some(test),
        };
        let mut pending = Vec::new();
        loop {
            let test = pending.pop().unwrap_or(wanted);
            match known(self, test) {
                Some(result) if test == wanted => return Ok(result),
                Some(_) => continue,
                None => self.budget.spend(1)?,
            }
            let (rest, [then, otherwise]) =
                self.diagram.decision(test).expect("a constant is known");
            let holds = self.derive(rest, event, bound)?;
            let is_sure = self.derive(rest, event, bound.opposite())?;
            // A side that the event rules out is not worked out.
            let then = if holds == Test::NEVER { Test::NEVER } else { then };
            let otherwise = if is_sure == Test::ALWAYS { Test::NEVER } else { otherwise };
            if let [Some(then), Some(otherwise)] = [then, otherwise].map(|side| known(self, side)) {
                let (one, other) = (self.both(holds, then)?, self.unless(otherwise, is_sure)?);
                let result = self.either(one, other)?;
                self.advanced.insert((test, event, bound), result);
            } else {
                pending.extend([test, then, otherwise]);
            }
        }
    }

    /// What a rest asks of the text after an event. It recurses, up to the limit on nesting.
    fn derive(&mut self, rest: Rest, event: Event, bound: Bound) -> Result<Test, Stop> {
        let Some(cell) = self.cells[rest] else { return Ok(Test::ALWAYS) };
        let next = match event {
            Event::Read(next) | Event::Over(_, next) => next,
            Event::StackChange if cell.is_uncertain => return Ok(bound.guess()),
            Event::StackChange => return Ok(self.succeeds(rest)),
        };
        if matches!(cell.task, Task::Match(id) if !self.survey.may_match(id, next)) {
            return Ok(Test::NEVER);
        }
        let is_exact = !cell.is_uncertain && matches!(event, Event::Read(_));
        let bound = if is_exact { Bound::May } else { bound };
        if let Some(&known) = self.derived.get(&(rest, event, bound)) {
            return Ok(known);
        }
        self.budget.spend(2)?;
        if self.depth == limits::NESTING {
            return Err(Stop::Work);
        }
        self.depth += 1;
        let result = self.derive_task(cell, event, bound);
        self.depth -= 1;
        result.inspect(|&result| _ = self.derived.insert((rest, event, bound), result))
    }

    fn derive_task(
        &mut self,
        Cell { task, then, .. }: Cell,
        event: Event,
        bound: Bound,
    ) -> Result<Test, Stop> {
        let now = match task {
            Task::Match(id) => return self.derive_match(id, then, event, bound),
            Task::Rounds(id, done) => return self.derive_rounds(id, done, then, event, bound),
            Task::Holds(test) => self.advance(test, event, bound)?,
            Task::Open if self.is_uncertain(then) => return Ok(bound.guess()),
            Task::Open | Task::Close | Task::Return(_) | Task::Past(_) => Test::ALWAYS,
        };
        self.derive_after(now, then, event, bound)
    }

    fn derive_match(
        &mut self,
        id: ExpressionId,
        then: Rest,
        event: Event,
        bound: Bound,
    ) -> Result<Test, Stop> {
        if matches!(event, Event::Over(other, _) if self.survey.are_same(id, other)) {
            return Ok(self.succeeds(then));
        }
        let now = match self.survey.expressions[id] {
            Expression::Character(_) if matches!(event, Event::Read(_)) || then == Rest::DONE => {
                return Ok(self.succeeds(then));
            }
            Expression::Choice(ref parts) => return self.derive_choice(parts, then, event, bound),
            Expression::End if matches!(event, Event::Read(None) | Event::Over(_, None)) => {
                Test::ALWAYS
            }
            Expression::End => Test::NEVER,
            Expression::Lookahead { body, holds: true } => self.derive_alone(body, event, bound)?,
            Expression::Lookahead { body, holds: false } => {
                let found = self.derive_alone(body, event, bound.opposite())?;
                self.unless(Test::ALWAYS, found)?
            }
            Expression::Start => bound.guess(),
            Expression::PushText(_) if !self.is_uncertain(then) => Test::ALWAYS,
            Expression::Sequence(_)
            | Expression::Repeat { .. }
            | Expression::Call(_)
            | Expression::Labelled(..)
            | Expression::Quiet(_)
            | Expression::Push(_) => {
                let unfolded = self.unfold(id, then)?;
                return self.derive(unfolded, event, bound);
            }
            Expression::Character(_)
            | Expression::PushText(_)
            | Expression::Drop
            | Expression::Top { .. }
            | Expression::Whole { .. }
            | Expression::Slice { .. }
            | Expression::Unknown => return Ok(bound.guess()),
        };
        self.derive_after(now, then, event, bound)
    }

    /// Of a rest that comes after something that takes no text, and that has become `now`.
    fn derive_after(
        &mut self,
        now: Test,
        then: Rest,
        event: Event,
        bound: Bound,
    ) -> Result<Test, Stop> {
        if now == Test::NEVER {
            return Ok(now);
        }
        let later = self.derive(then, event, bound)?;
        self.both(now, later)
    }

    fn derive_alone(&mut self, id: ExpressionId, event: Event, bound: Bound) -> Result<Test, Stop> {
        let alone = self.before(Task::Match(id), Rest::DONE);
        self.derive(alone, event, bound)
    }

    /// When the next way has its turn, if `tried` has its own when `open` holds.
    fn past(
        &mut self,
        open: Test,
        tried: ExpressionId,
        event: Event,
        bound: Bound,
    ) -> Result<Test, Stop> {
        if self.commitment == Commitment::Backtracking {
            return Ok(open);
        }
        let is_taken = self.derive_alone(tried, event, bound.opposite())?;
        self.unless(open, is_taken)
    }

    fn derive_choice(
        &mut self,
        parts: &[ExpressionId],
        then: Rest,
        event: Event,
        bound: Bound,
    ) -> Result<Test, Stop> {
        self.budget.spend(parts.len() / 8)?;
        let (mut result, mut open) = (Test::NEVER, Test::ALWAYS);
        for &part in parts {
            if matches!(event, Event::Read(next) | Event::Over(_, next) if !self.survey.may_match(part, next))
            {
                continue;
            }
            let way = self.before(Task::Match(part), then);
            let taken = self.derive_after(open, way, event, bound)?;
            result = self.either(result, taken)?;
            // With nothing to follow, it is all one which of them matches.
            if then != Rest::DONE {
                open = self.past(open, part, event, bound)?;
            }
        }
        Ok(result)
    }

    fn derive_rounds(
        &mut self,
        id: ExpressionId,
        done: u64,
        then: Rest,
        event: Event,
        bound: Bound,
    ) -> Result<Test, Stop> {
        let (body, min, max) = self.bounds(id);
        if max.is_none() && self.survey.is_nullable(body) {
            return Ok(bound.guess());
        }
        let round = self.round(id, done, then);
        let again = self.derive(round, event, bound)?;
        let may_leave =
            if done < min { Test::NEVER } else { self.past(Test::ALWAYS, body, event, bound)? };
        let left = self.derive_after(may_leave, then, event, bound)?;
        self.either(again, left)
    }
}
