//! Whether two labelled nets behave alike.
//!
//! [`compare`] is the one place where a comparison meets a method. It tries the cheap ones first:
//!
//! 1. The states near the starts, which for a small system are all of them.
//! 2. `places`, for nets that are one but for names.
//! 3. `distances`, for strong bisimilarity with no synchronisation. A yes holds in every sense.
//! 4. All the states, if they are finitely many. `judge` takes each sense to its algorithm.
//! 5. Ever more of infinitely many states, and finite bounds on them, until the budget ends.

mod arena;
mod branching;
mod distances;
mod distinction;
mod finding;
mod game;
mod graph;
mod judge;
mod lockstep;
mod partition;
mod places;
mod strong;
#[cfg(test)]
mod tests;
mod traces;
mod union;

use self::arena::Arena;
pub(crate) use self::distances::Distance;
pub(crate) use self::finding::{Contrast, Finding, Gap, Round, Trace};
use self::judge::Judge;
use self::union::Union;
use super::comparison::{Cap, Comparison, Correspondence, Sense};
use crate::base::budget::{Budget, Stop};
use crate::base::count::counted;
use crate::base::id::Id;
use crate::petri::net::{Class, TransitionId};

/// The work on each side for a first look, beyond what a sequential process takes, and for a second.
const FIRST_LOOK: u64 = 5_000;
const SECOND_LOOK: u64 = 500_000;

/// The work on a part of the graph, for each step that finding that part took.
const WORK_PER_LOOK: u64 = 32;

/// The work for a method that is tried before another: a moment's, a fraction of a second's, and a
/// few seconds'.
const GLANCE: u64 = 3_000_000;
const SHORT_TRIAL: u64 = 30_000_000;
const TRIAL: u64 = 300_000_000;

const EXACT: [Cap; 2] = [Cap::Exact; 2];

pub(crate) fn compare(comparison: Comparison<'_>, budget: &Budget) -> Result<Finding, Stop> {
    let size = comparison.sides.iter().map(|side| side.net.size() as u64).sum();
    Inquest { comparison, size, budget }.decide()
}

struct Inquest<'a> {
    comparison: Comparison<'a>,
    /// That of both nets.
    size: u64,
    budget: &'a Budget,
}

type Attempt = Result<Option<Finding>, Stop>;

/// Returns what an attempt finds, if it finds something.
macro_rules! found {
    ($attempt:expr) => {
        if let Some(finding) = $attempt? {
            return Ok(finding);
        }
    };
}

impl Inquest<'_> {
    fn decide(&self) -> Result<Finding, Stop> {
        let finding = self.verdict()?;
        if self.comparison.sense != Sense::Bisimulation || finding.is_readable() {
            return Ok(finding);
        }
        Ok(match self.attempt(SHORT_TRIAL, |budget| self.measure(budget)) {
            Ok(Some(gap @ Finding::Distances(_))) => gap,
            _ => finding,
        })
    }

    fn verdict(&self) -> Result<Finding, Stop> {
        let Comparison { sides, sense, .. } = self.comparison;
        let first_look = FIRST_LOOK + 4 * self.size;
        found!(self.look(first_look, false));
        found!(self.attempt(GLANCE + 200 * self.size, |budget| {
            let classes = places::matching(sides, budget)?;
            Ok(classes.map(|classes| Finding::Alike(Correspondence::Places(classes))))
        }));
        let is_free = sides.map(|side| side.net.is(Class::CommunicationFree));
        if is_free == [true; 2] {
            let steps = if sense == Sense::Bisimulation { TRIAL } else { SHORT_TRIAL };
            found!(self.by_distances(steps));
        }
        found!(self.look(SECOND_LOOK, false));
        let (arena, is_finite) = Arena::whole(sides, self.budget)?;
        if is_finite == [true; 2] {
            return self.judge(&arena, self.budget).settle();
        }
        drop(arena);
        if (0..2).all(|side| is_free[side] || is_finite[side]) {
            match sense {
                Sense::Bisimulation => found!(self.by_distances(u64::MAX)),
                _ if is_free != [true; 2] => found!(self.by_distances(SHORT_TRIAL)),
                _ => {}
            }
        }
        self.deepen(first_look, is_finite)
    }

    /// As [`Budget::attempt`], where a method may also find nothing, or not apply.
    fn attempt<T>(
        &self,
        steps: u64,
        method: impl FnOnce(&Budget) -> Result<Option<T>, Stop>,
    ) -> Result<Option<T>, Stop> {
        match self.budget.attempt(steps, method) {
            Err(Stop::Beyond(_)) => Ok(None),
            found => found.map(Option::flatten),
        }
    }

    fn judge<'a>(&self, arena: &'a Arena, budget: &Budget) -> Judge<'a> {
        let (sense, inner) = (self.comparison.sense, self.comparison.inner_sides());
        Judge { arena, caps: EXACT, sense, inner, budget: budget.beside(arena.bytes()) }
    }

    /// What the states show that so many steps find on each side.
    fn look(&self, steps: u64, plays: bool) -> Attempt {
        let arena = Arena::near(self.comparison.sides, EXACT, steps, self.budget)?;
        if arena.graph.is_whole() {
            return self.judge(&arena, self.budget).settle().map(Some);
        }
        if let Some(radius) = arena.radius {
            let radius = counted(&u64::from(radius).into(), "step");
            self.budget.enter("the states within", &format!("{radius} of the starts"));
        }
        let work = steps.saturating_mul(WORK_PER_LOOK);
        let found = self.attempt(work, |budget| self.judge(&arena, budget).refute(plays))?;
        // With more work, the next look can tell why.
        Ok(found.filter(|found| !matches!(found, Finding::Unexplained(_))))
    }

    fn measure(&self, budget: &Budget) -> Attempt {
        let Some(union) = Union::of(self.comparison.sides, budget)? else { return Ok(None) };
        let distances::Measured { regions, gap } = distances::measure(&union, budget)?;
        Ok(Some(match (gap, regions.last()) {
            (Some(distances), Some(last)) => {
                let step = union.steps[TransitionId::from_index(last.step as usize)];
                Finding::Distances(Gap { regions, distances, step })
            }
            _ => Finding::Alike(Correspondence::Regions(regions)),
        }))
    }

    /// Two distances are the last resort as evidence, and no evidence at all in a weaker sense.
    fn by_distances(&self, steps: u64) -> Attempt {
        Ok(match self.attempt(steps, |budget| self.measure(budget))? {
            Some(gap @ Finding::Distances(_)) if self.comparison.sense == Sense::Bisimulation => {
                let plainer = self.look(SECOND_LOOK, false).ok().flatten();
                Some(plainer.filter(Finding::is_readable).unwrap_or(gap))
            }
            Some(Finding::Distances(_)) => None,
            alike => alike,
        })
    }

    fn deepen(&self, first_look: u64, is_finite: [bool; 2]) -> Result<Finding, Stop> {
        let Comparison { sense, .. } = self.comparison;
        let inner = self.comparison.inner_sides();
        let mut unproved = Vec::from_iter(inner.iter().map(|&side| Bounding { side, cap: 1 }));
        let mut relations = Vec::new();
        let sizes = std::iter::successors(Some(first_look), |steps| steps.checked_mul(4));
        for (steps, round) in sizes.zip(0..u32::BITS) {
            found!(self.look(steps, true));
            for &side in inner.iter().filter(|&&side| sense.is_weak() && !is_finite[1 - side]) {
                found!(self.trace_above(side, 1 << round, steps));
            }
            if !sense.has_direction() {
                continue;
            }
            for mut bounding in std::mem::take(&mut unproved) {
                match self.include(&mut bounding, is_finite, steps)? {
                    Some(Finding::Alike(Correspondence::States(own))) => relations.extend(own),
                    _ => unproved.push(bounding),
                }
            }
            if unproved.is_empty() {
                return Ok(Finding::Alike(Correspondence::States(relations)));
            }
        }
        Err(Stop::Work)
    }

    /// A trace of `side` that the other lacks even with a ceiling, which ends its silent runs.
    fn trace_above(&self, side: usize, ceiling: u32, steps: u64) -> Attempt {
        let mut caps = EXACT;
        caps[1 - side] = Cap::Ceiling(ceiling);
        let trace = self.on_capped(side, caps, steps, |judge| judge.missing_trace())?;
        Ok(trace.map(|trace| Finding::Trace(Trace { ceiling: Some(ceiling), ..trace })))
    }

    /// Compares the ceiling of the inner side with the floor of the other. Only a yes counts.
    fn include(&self, bounding: &mut Bounding, is_finite: [bool; 2], steps: u64) -> Attempt {
        loop {
            let Bounding { side, cap } = *bounding;
            let most = counted(&u64::from(cap).into(), "token");
            self.budget
                .enter("finite bounds on both sides,", &format!("exact up to {most} on a place"));
            let caps = [0, 1].map(|own| match own {
                _ if is_finite[own] => Cap::Exact,
                _ if own == side => Cap::Ceiling(cap),
                _ => Cap::Floor(cap),
            });
            let settle =
                |judge: Judge<'_>| judge.arena.graph.is_whole().then(|| judge.settle()).transpose();
            match (self.on_capped(side, caps, steps, settle)?, cap.checked_mul(2)) {
                (alike @ Some(Finding::Alike(_)), _) => return Ok(alike),
                (Some(_), Some(higher)) => bounding.cap = higher,
                _ => return Ok(None),
            }
        }
    }

    fn on_capped<T>(
        &self,
        side: usize,
        caps: [Cap; 2],
        steps: u64,
        method: impl FnOnce(Judge<'_>) -> Result<Option<T>, Stop>,
    ) -> Result<Option<T>, Stop> {
        let sides = self.comparison.sides;
        if !(0..2).all(|own| caps[own].fits(sides[own].net)) {
            return Ok(None);
        }
        let arena = Arena::near(sides, caps, steps, self.budget)?;
        self.attempt(steps.saturating_mul(WORK_PER_LOOK), |budget| {
            method(Judge { caps, inner: &[side], ..self.judge(&arena, budget) })
        })
    }
}

/// A side that is yet to be shown within the other, and the lowest cap that may do it.
#[derive(Clone, Copy)]
struct Bounding {
    side: usize,
    cap: u32,
}
