//! What can never match in parsing expressions, and texts that show it.
//!
//! Both faults are one question: whether something else is sure to succeed wherever a row of
//! expressions does. With recursion that has no general answer, so a fault may go unseen, but one
//! that is found is proved.

mod automaton;
mod diagram;
mod search;
mod survey;

use rustc_hash::FxHashSet;

pub(crate) use self::automaton::Commitment;
use self::automaton::{Automaton, Rest, Task};
use self::diagram::Test;
use self::search::{Aim, find};
use self::survey::Survey;
pub(crate) use self::survey::{Letters, Link};
use super::{Expression, ExpressionId, Expressions};
use crate::base::budget::{Budget, Stop, as_steps};
use crate::base::graph::shortest_path;
use crate::base::limits;

pub(crate) struct Analysis<'a> {
    automaton: Automaton<'a>,
    budget: &'a Budget,
    /// Some question was left open for want of steps.
    pub(crate) is_cut_short: bool,
}

/// A text that would be matched at the end of a route, were it not for a fault there.
#[derive(Clone, Copy)]
pub(crate) struct Wish<'a> {
    /// From the outermost expression down to the part in question.
    pub(crate) route: &'a [Link],
    /// The part takes as little as it may and asks for nothing. If not, it is an alternative, which
    /// is tried first.
    pub(crate) yields: bool,
    /// Repetitions and ends on the way that are to yield too.
    pub(crate) lenient: &'a FxHashSet<ExpressionId>,
}

impl<'a> Analysis<'a> {
    pub(crate) fn new(
        expressions: &'a Expressions,
        letters: &'a Letters,
        commitment: Commitment,
        budget: &'a Budget,
    ) -> Result<Self, Stop> {
        let automaton =
            Automaton::new(Survey::new(expressions, letters, budget)?, commitment, budget.clone());
        Ok(Self { automaton, budget, is_cut_short: false })
    }

    /// One hard question leaves steps for the others.
    fn attempt<T>(
        &mut self,
        question: impl FnOnce(&mut Automaton<'a>) -> Result<T, Stop>,
    ) -> Option<T> {
        self.automaton.budget = self.budget.portion(limits::CHECK_STEPS / 8);
        let answer = self.budget.spend(1).and_then(|()| question(&mut self.automaton));
        self.is_cut_short |= answer.is_err();
        answer.ok()
    }

    pub(crate) fn can_fail(&self, id: ExpressionId) -> bool {
        !self.automaton.survey.infallible.contains(id)
    }

    pub(crate) fn users(&self, id: ExpressionId) -> &[Link] {
        &self.automaton.survey.users[id]
    }

    /// Whether one of the `rivals` is sure to succeed wherever `rest` does.
    fn covers(&mut self, rivals: impl IntoIterator<Item = Rest>, rest: Rest) -> bool {
        let proof = |automaton: &mut Automaton<'_>| {
            let test = automaton.none_of(rivals)?;
            find(automaton, rest, test, Aim::Proof)
        };
        self.attempt(proof) == Some(None)
    }

    /// The indices of a few of the `rivals` that cover `rest`, as all of them do.
    fn blame(&mut self, rivals: &[Rest], rest: Rest) -> Vec<usize> {
        if let Some(only) = rivals.iter().position(|&rival| self.covers([rival], rest)) {
            return vec![only];
        }
        let mut needed = Vec::from_iter(0..rivals.len());
        for index in (0..rivals.len()).rev() {
            if self.covers(needed.iter().filter(|&&own| own != index).map(|&own| rivals[own]), rest)
            {
                needed.remove(index);
            }
        }
        needed
    }

    fn rests(&mut self, parts: &[ExpressionId], then: Rest) -> Vec<Rest> {
        parts.iter().map(|&part| self.automaton.before(Task::Match(part), then)).collect()
    }

    /// Whether one of the `rivals` matches wherever `part` does, each with `end` after it.
    pub(crate) fn includes(
        &mut self,
        rivals: &[ExpressionId],
        part: ExpressionId,
        end: Option<ExpressionId>,
    ) -> bool {
        let then =
            end.map_or(Rest::DONE, |end| self.automaton.before(Task::Match(end), Rest::DONE));
        let (rivals, rest) =
            (self.rests(rivals, then), self.automaton.before(Task::Match(part), then));
        self.covers(rivals, rest)
    }

    /// The index of each alternative that never has its turn, with those of the earlier ones to blame.
    pub(crate) fn dead_alternatives(&mut self, choice: ExpressionId) -> Vec<(usize, Vec<usize>)> {
        let Some(then) = self.attempt(|automaton| automaton.needed_after(choice)).flatten() else {
            return Vec::new();
        };
        let ways = self.rests(self.automaton.survey.expressions[choice].parts(), then);
        let (mut dead, mut open) = (Vec::new(), Test::ALWAYS);
        for index in 1..ways.len() {
            let proof = |automaton: &mut Automaton<'_>| {
                let is_taken = automaton.succeeds(ways[index - 1]);
                open = automaton.unless(open, is_taken)?;
                find(automaton, ways[index], open, Aim::Proof)
            };
            if self.attempt(proof) == Some(None) {
                dead.push((index, self.blame(&ways[..index], ways[index])));
            }
        }
        dead
    }

    /// The places where nothing can follow `repetition`, which goes on while one of the `bodies`
    /// matches. Each is a route down to it, with the index of a body to blame.
    pub(crate) fn swallowings(
        &mut self,
        repetition: ExpressionId,
        bodies: &[ExpressionId],
    ) -> Vec<(Vec<Link>, usize)> {
        let expressions = self.automaton.survey.expressions;
        let rivals = self.rests(bodies, Rest::DONE);
        // What ends in the repetition, each with the entry before it on the way up.
        let mut endings: Vec<(Link, Option<usize>)> = Vec::new();
        let mut pending = vec![(repetition, None)];
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        while let Some((part, below)) = pending.pop() {
            for link in self.users(part).to_vec() {
                let ends_in_it = match &expressions[link.whole] {
                    Expression::Choice(_) | Expression::Lookahead { .. } => false,
                    Expression::Repeat { max, .. } => *max == Some(1),
                    other => link.index + 1 == other.parts().len(),
                };
                let rest = self.automaton.before(Task::Past(link), Rest::DONE);
                if ends_in_it && seen.insert(link.whole) {
                    pending.push((link.whole, Some(endings.len())));
                    endings.push((link, below));
                } else if !ends_in_it && self.covers(rivals.iter().copied(), rest) {
                    let route = std::iter::successors(Some((link, below)), |&(_, below)| {
                        Some(endings[below?])
                    });
                    found.push((
                        route.map(|(link, _)| link).collect(),
                        self.blame(&rivals, rest)[0],
                    ));
                }
            }
        }
        found
    }

    /// A shortest route to `part` from an expression that `is_top`.
    pub(crate) fn route(
        &mut self,
        part: ExpressionId,
        is_top: impl Fn(ExpressionId) -> bool,
        enters_lookaheads: bool,
    ) -> Option<Vec<Link>> {
        let search = |automaton: &mut Automaton<'_>| {
            let Survey { expressions, users, .. } = &automaton.survey;
            let is_open = |link: &&Link| {
                enters_lookaheads
                    || !matches!(expressions[link.whole], Expression::Lookahead { .. })
            };
            let mut steps = 0;
            let upwards = |id| {
                steps += 2 * users[id].len();
                users[id].iter().filter(is_open).map(|&link| (link, link.whole))
            };
            let path = shortest_path([part], upwards, is_top);
            automaton.budget.spend(steps).map(|()| path)
        };
        Some(self.attempt(search)??.1.into_iter().rev().collect())
    }

    /// With an `end`, which is to follow the route, the text is matched as a whole.
    pub(crate) fn text(&mut self, wish: Wish<'_>, end: Option<ExpressionId>) -> Option<String> {
        self.attempt(|automaton| {
            let then = automaton.all_before(end.into_iter().map(Task::Match), Rest::DONE)?;
            let rest = automaton.along(wish.route, wish.yields, then)?;
            find(automaton, rest, Test::ALWAYS, Aim::Text { lenient: wish.lenient })
        })?
    }

    /// A text that `id` matches the beginning of, so that `end` fails after it.
    pub(crate) fn text_with_leftover(
        &mut self,
        id: ExpressionId,
        end: ExpressionId,
    ) -> Option<String> {
        self.attempt(|automaton| {
            let end = automaton.before(Task::Match(end), Rest::DONE);
            let tasks = [Task::Match(id), Task::Holds(automaton.none_of([end])?)];
            let rest = automaton.all_before(tasks.into_iter(), Rest::DONE)?;
            find(automaton, rest, Test::ALWAYS, Aim::Text { lenient: &FxHashSet::default() })
        })?
    }
}

impl Automaton<'_> {
    fn none_of(&mut self, rests: impl IntoIterator<Item = Rest>) -> Result<Test, Stop> {
        rests.into_iter().try_fold(Test::ALWAYS, |test, rest| {
            self.budget.spend(1)?;
            let succeeds = self.succeeds(rest);
            self.unless(test, succeeds)
        })
    }

    /// What is left after a part, in a first round, if `then` follows its whole.
    fn after(&mut self, Link { whole, index }: Link, then: Rest) -> Result<Rest, Stop> {
        Ok(match &self.survey.expressions[whole] {
            Expression::Sequence(parts) => {
                self.all_before(parts[index + 1..].iter().copied().map(Task::Match), then)?
            }
            Expression::Repeat { .. } => self.before(Task::Rounds(whole, 1), then),
            Expression::Push(_) => self.before(Task::Close, then),
            Expression::Lookahead { .. } => Rest::DONE,
            _ => then,
        })
    }

    /// What must succeed after an alternative for it to be kept. `None` if that differs from round to
    /// round. Expressions that backtrack share no parts.
    fn needed_after(&mut self, choice: ExpressionId) -> Result<Option<Rest>, Stop> {
        if self.commitment == Commitment::Final {
            return Ok(Some(Rest::DONE));
        }
        let Survey { expressions, users, .. } = &self.survey;
        let upwards =
            std::iter::successors(users[choice].first(), |link| users[link.whole].first());
        let route = Vec::from_iter(upwards.copied());
        self.budget.spend(route.len())?;
        let counts = |link: &Link| matches!(expressions[link.whole], Expression::Repeat { min, max, .. } if max.unwrap_or(min) > 1);
        if route.iter().any(counts) {
            return Ok(None);
        }
        route.into_iter().rev().try_fold(Rest::DONE, |then, link| self.after(link, then)).map(Some)
    }

    /// The row that goes down a route. It recurses once for each lookahead there.
    fn along(&mut self, route: &[Link], yields: bool, mut then: Rest) -> Result<Rest, Stop> {
        let expressions = self.survey.expressions;
        let mut tasks = Vec::new();
        for (depth, &link @ Link { whole, index }) in route.iter().enumerate() {
            let (parts, below) = (expressions[whole].parts(), &route[depth + 1..]);
            match expressions[whole] {
                Expression::Sequence(_) => {
                    tasks.extend(parts[..index].iter().copied().map(Task::Match))
                }
                Expression::Choice(_)
                    if self.commitment == Commitment::Final && (yields || !below.is_empty()) =>
                {
                    let earlier = parts[..index]
                        .iter()
                        .map(|&part| self.before(Task::Match(part), Rest::DONE));
                    let earlier = Vec::from_iter(earlier);
                    tasks.push(Task::Holds(self.none_of(earlier)?));
                }
                Expression::Push(_) => tasks.push(Task::Open),
                Expression::Lookahead { holds, .. } => {
                    let inner = self.along(below, yields, Rest::DONE)?;
                    tasks.push(Task::Holds(self.succeeds(inner)));
                    // The fault lets through what it was to keep out.
                    tasks.extend((!holds).then_some(Task::Match(whole)));
                    break;
                }
                _ => {}
            }
            then = self.after(link, then)?;
            match expressions[parts[index]] {
                _ if !below.is_empty() => {}
                Expression::Repeat { body, min, .. } if yields => {
                    self.budget.spend(as_steps(min))?;
                    tasks.extend((0..min).map(|_| Task::Match(body)));
                }
                _ => tasks.extend((!yields).then_some(Task::Match(parts[index]))),
            }
        }
        self.all_before(tasks.into_iter(), then)
    }
}
