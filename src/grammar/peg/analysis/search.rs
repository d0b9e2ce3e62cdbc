//! Looks for a text on which a rest succeeds and a test holds.
//!
//! A thread takes one way through the rest, and adds to its test that the ways before it fail. Those
//! that seem closest to the end go first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::automaton::{Automaton, Bound, Cell, Commitment, Event, Rest, Task};
use super::diagram::Test;
use super::survey::Link;
use crate::base::budget::Stop;
use crate::grammar::TerminalId;
use crate::grammar::peg::stack::slice;
use crate::grammar::peg::{Expression, ExpressionId};

#[derive(Clone, Copy)]
pub(super) enum Aim<'a> {
    /// To show that there is no text. It stops as soon as there may be one, and does not spell it.
    Proof,
    /// These repetitions may stop at any round, and these lookaheads and anchors always hold.
    Text { lenient: &'a FxHashSet<ExpressionId> },
}

#[derive(Clone, Default)]
struct Thread {
    rest: Rest,
    test: Test,
    /// The letters that it has read, less what it is not to be blamed for.
    cost: i128,
    /// The letters before this one have been tried for the character at hand.
    next_letter: TerminalId,
    text: String,
    stack: Vec<String>,
    /// Where the texts begin that are still to be pushed.
    opened: Vec<usize>,
}

struct Search<'s, 'a> {
    automaton: &'s mut Automaton<'a>,
    aim: Aim<'s>,
    threads: Vec<Thread>,
    /// By the cost that each may come to, then by the latest parent, then in the order of the source.
    queue: BinaryHeap<(Reverse<i128>, usize, Reverse<usize>)>,
    seen: FxHashSet<(Rest, Test)>,
    turn: usize,
}

pub(super) fn find(
    automaton: &mut Automaton<'_>,
    rest: Rest,
    test: Test,
    aim: Aim<'_>,
) -> Result<Option<String>, Stop> {
    let (threads, queue, seen, turn) = Default::default();
    let mut search = Search { automaton, aim, threads, queue, seen, turn };
    search.offer(&Thread::default(), rest, test)?;
    while let Some((_, _, Reverse(index))) = search.queue.pop() {
        let thread = std::mem::take(&mut search.threads[index]);
        search.turn += 1;
        match search.automaton.cell(thread.rest) {
            _ if search.is_refuted(thread.test) => return Ok(Some(thread.text)),
            Some(cell) => search.take_up(thread, cell)?,
            None if search.advance(thread.test, Event::Read(None))? == Test::ALWAYS => {
                return Ok(Some(thread.text));
            }
            None => search.read(&thread, search.automaton.survey.letters.ids(), Rest::DONE)?,
        }
    }
    Ok(None)
}

impl Search<'_, '_> {
    fn is_proof(&self) -> bool {
        matches!(self.aim, Aim::Proof)
    }

    /// Whether nothing is left that a proof could rest on.
    fn is_refuted(&self, test: Test) -> bool {
        self.is_proof() && test == Test::ALWAYS
    }

    fn is_lenient(&self, id: ExpressionId) -> bool {
        matches!(self.aim, Aim::Text { lenient } if lenient.contains(&id))
    }

    fn advance(&mut self, test: Test, event: Event) -> Result<Test, Stop> {
        self.automaton.advance(test, event, Bound::May)
    }

    /// Lets a thread go on with this rest and test.
    fn offer(&mut self, thread: &Thread, rest: Rest, mut test: Test) -> Result<(), Stop> {
        if self.automaton.survey.has_spills {
            test = self.advance(test, Event::StackChange)?;
        }
        self.automaton.budget.spend(2 + thread.text.len() / 16 * (1 + thread.stack.len()))?;
        if test != Test::NEVER
            && self.ahead(rest) < 2 * i128::from(u64::MAX)
            && self.seen.insert((rest, test))
        {
            self.enqueue(Thread {
                rest,
                test,
                next_letter: TerminalId::default(),
                ..thread.clone()
            });
        }
        Ok(())
    }

    /// What lies ahead counts double, which gives up the shortest text for a quick search.
    fn ahead(&self, rest: Rest) -> i128 {
        self.automaton.cell(rest).map_or(0, |cell| 2 * i128::from(cell.length))
    }

    fn enqueue(&mut self, thread: Thread) {
        let outlook = if self.is_refuted(thread.test) {
            i128::MIN
        } else {
            thread.cost + self.ahead(thread.rest)
        };
        self.queue.push((Reverse(outlook), self.turn, Reverse(self.threads.len())));
        self.threads.push(thread);
    }

    fn give_up(&mut self) -> Result<(), Stop> {
        self.offer(&Thread::default(), Rest::DONE, Test::ALWAYS)
    }

    fn read(
        &mut self,
        thread: &Thread,
        letters: impl Iterator<Item = TerminalId>,
        then: Rest,
    ) -> Result<(), Stop> {
        let mut longer = Thread { cost: thread.cost + 1, ..thread.clone() };
        let mut letters = letters.skip_while(|&letter| letter < thread.next_letter);
        while let Some(letter) = letters.next() {
            let (test, count) =
                (self.advance(thread.test, Event::Read(Some(letter)))?, self.threads.len());
            longer.text.truncate(thread.text.len());
            longer.text.extend((!self.is_proof()).then_some(self.automaton.survey.letters[letter]));
            self.offer(&longer, then, test)?;
            // No other letter could leave less to ask for.
            if test == Test::ALWAYS {
                break;
            }
            // The first letter that fits mostly does, so that the others can wait.
            if self.threads.len() > count {
                if let Some(next_letter) = letters.next() {
                    self.enqueue(Thread { next_letter, ..thread.clone() });
                }
                break;
            }
        }
        Ok(())
    }

    /// The test, and that `tried` fails if that is why the next way has its turn.
    fn past(&mut self, test: Test, tried: ExpressionId) -> Result<Test, Stop> {
        if self.automaton.commitment == Commitment::Backtracking {
            return Ok(test);
        }
        let is_taken = self.automaton.matches(tried);
        self.automaton.unless(test, is_taken)
    }

    fn take_up(&mut self, mut thread: Thread, Cell { task, then, .. }: Cell) -> Result<(), Stop> {
        let mut test = thread.test;
        match task {
            Task::Match(id) => return self.enter(thread, id, then),
            Task::Past(link) => return self.leave(&thread, link),
            Task::Rounds(id, done) => {
                let (body, min, _) = self.automaton.bounds(id);
                let round = self.automaton.round(id, done, then);
                self.offer(&thread, round, test)?;
                if done < min {
                    return Ok(());
                } else if !self.is_lenient(id) {
                    test = self.past(test, body)?;
                }
            }
            Task::Holds(also) => test = self.automaton.both(test, also)?,
            Task::Open => thread.opened.push(thread.text.len()),
            Task::Close => {
                thread.stack.extend(thread.opened.pop().map(|start| thread.text[start..].into()));
                test = self.advance(test, Event::StackChange)?;
            }
            Task::Return(_) => {}
        }
        self.offer(&thread, then, test)
    }

    fn enter(&mut self, mut thread: Thread, id: ExpressionId, mut then: Rest) -> Result<(), Stop> {
        let (expression, mut test) = (&self.automaton.survey.expressions[id], thread.test);
        let is_whole = matches!(expression, Expression::Call(_) | Expression::Push(_))
            || expression.parts().is_empty();
        let tries_jump =
            self.is_proof() && is_whole && self.automaton.survey.irregular.contains(id);
        if tries_jump && let Some(test) = self.jump(id, test)? {
            return self.offer(&thread, then, test);
        }
        match expression {
            Expression::Character(_) => {
                let letters = self.automaton.survey.first_letters(id).clone();
                return self.read(&thread, letters.iter(), then);
            }
            Expression::Choice(parts) => {
                for &part in parts {
                    let way = self.automaton.before(Task::Match(part), then);
                    self.offer(&thread, way, test)?;
                    test = self.past(test, part)?;
                }
                return Ok(());
            }
            Expression::Lookahead { .. } | Expression::End if self.is_lenient(id) => {}
            Expression::Lookahead { .. } | Expression::End => {
                let holds = self.automaton.matches(id);
                test = self.automaton.both(test, holds)?;
            }
            Expression::Start if thread.text.is_empty() || self.is_lenient(id) => {}
            Expression::Start => return Ok(()),
            Expression::PushText(_) | Expression::Drop => {
                match expression {
                    Expression::PushText(text) => thread.stack.push(text.to_string()),
                    _ => drop(thread.stack.pop()),
                }
                test = self.advance(test, Event::StackChange)?;
            }
            Expression::Top { .. }
            | Expression::Whole { .. }
            | Expression::Slice { .. }
            | Expression::Unknown => {
                return if self.is_proof() {
                    self.give_up()
                } else {
                    self.read_stack(thread, expression, then)
                };
            }
            Expression::Call(_) if tries_jump => {
                if self.is_within(id, then)? {
                    return self.give_up();
                }
                then = self.automaton.before(Task::Return(id), then);
                then = self.automaton.unfold(id, then)?;
            }
            Expression::Sequence(_)
            | Expression::Repeat { .. }
            | Expression::Call(_)
            | Expression::Labelled(..)
            | Expression::Quiet(_)
            | Expression::Push(_) => then = self.automaton.unfold(id, then)?,
        }
        self.offer(&thread, then, test)
    }

    /// The test after any match of `id`, unless nothing is left of it. Something is where the test
    /// tries the same expression here, and so gets just as far.
    fn jump(&mut self, id: ExpressionId, test: Test) -> Result<Option<Test>, Stop> {
        let mut after = Test::NEVER;
        for next in self.automaton.survey.letters.ids().map(Some).chain([None]) {
            if self.automaton.survey.may_match(id, next) {
                self.automaton.budget.spend(1)?;
                let case = self.advance(test, Event::Over(id, next))?;
                after = self.automaton.either(after, case)?;
                if after == Test::ALWAYS {
                    return Ok(None);
                }
            }
        }
        Ok(Some(after))
    }

    fn is_within(&self, call: ExpressionId, mut rest: Rest) -> Result<bool, Stop> {
        while let Some(Cell { task, then, .. }) = self.automaton.cell(rest) {
            self.automaton.budget.spend(1)?;
            if task == Task::Return(call) {
                return Ok(true);
            }
            rest = then;
        }
        Ok(false)
    }

    /// What cannot be run is taken to match the empty text.
    fn read_stack(
        &mut self,
        mut thread: Thread,
        expression: &Expression,
        then: Rest,
    ) -> Result<(), Stop> {
        let top_down = Vec::from_iter(thread.stack.iter().rev().map(String::as_str));
        let height = top_down.len();
        let (text, popped) = match *expression {
            Expression::Top { pops } => {
                (top_down.first().map(|top| top.to_string()), usize::from(pops))
            }
            Expression::Whole { pops } => (Some(top_down.concat()), if pops { height } else { 0 }),
            Expression::Slice { start, end } => {
                (slice(top_down, start, end).map(|texts| texts.concat()), 0)
            }
            _ => (Some(String::new()), 0),
        };
        let Some(text) = text else { return Ok(()) };
        let letters = self.automaton.survey.letters;
        let mut test = self.advance(thread.test, Event::StackChange)?;
        for character in text.chars() {
            self.automaton.budget.spend(letters.len())?;
            test = self
                .advance(test, Event::Read(letters.ids().find(|&own| letters[own] == character)))?;
        }
        thread.stack.truncate(height - popped);
        thread.text += &text;
        self.offer(&thread, then, test)
    }

    /// Goes on after a part, in each way that its whole and the users of that can.
    fn leave(&mut self, thread: &Thread, link @ Link { whole, index }: Link) -> Result<(), Stop> {
        let mut test = thread.test;
        let next = match self.automaton.survey.expressions[whole] {
            Expression::Sequence(ref parts) => {
                parts.get(index + 1).map(|&part| (part, Link { whole, index: index + 1 }))
            }
            Expression::Repeat { body, max, .. } if max != Some(1) => Some((body, link)),
            Expression::Lookahead { .. } => return self.offer(thread, Rest::DONE, test),
            Expression::Push(_) => {
                test = self.advance(test, Event::StackChange)?;
                None
            }
            _ => None,
        };
        if let Some((part, after)) = next {
            let rest = self
                .automaton
                .all_before([Task::Match(part), Task::Past(after)].into_iter(), Rest::DONE)?;
            // A long part that must follow is no reason to linger in the one before it.
            let cost = thread.cost + self.ahead(thread.rest) - self.ahead(rest);
            self.offer(&Thread { cost, ..thread.clone() }, rest, test)?;
            if after != link {
                return Ok(());
            }
        }
        let users = self.automaton.survey.users[whole].to_vec();
        if users.is_empty() {
            return self.offer(thread, Rest::DONE, test);
        }
        users.into_iter().try_for_each(|user| {
            let rest = self.automaton.before(Task::Past(user), Rest::DONE);
            self.offer(thread, rest, test)
        })
    }
}
