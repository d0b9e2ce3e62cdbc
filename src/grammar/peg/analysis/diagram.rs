//! Boolean functions as ordered decision diagrams, in which equal functions are one value.

use rustc_hash::FxHashMap;

use crate::base::budget::{Budget, Stop};
use crate::base::id::{Id, IdVec, id_type};

id_type!(pub(super) Test);

impl Test {
    pub(super) const NEVER: Self = Self(0);
    pub(super) const ALWAYS: Self = Self(1);
}

/// A variable, the function where that holds, and the function where it does not.
pub(super) type Decision<V> = (V, [Test; 2]);

/// The highest variable is asked first, so that joining a new one to a function takes one step.
pub(super) struct Diagram<V> {
    decisions: IdVec<Test, Option<Decision<V>>>,
    ids: FxHashMap<Decision<V>, Test>,
    results: FxHashMap<[Test; 3], Test>,
}

impl<V: Id + std::hash::Hash> Diagram<V> {
    pub(super) fn new() -> Self {
        Self {
            decisions: vec![None; 2].into(),
            ids: FxHashMap::default(),
            results: FxHashMap::default(),
        }
    }

    /// `None` for a constant.
    pub(super) fn decision(&self, test: Test) -> Option<Decision<V>> {
        self.decisions[test]
    }

    pub(super) fn variable(&mut self, variable: V) -> Test {
        self.intern((variable, [Test::ALWAYS, Test::NEVER]))
    }

    fn intern(&mut self, decision @ (_, [then, otherwise]): Decision<V>) -> Test {
        if then == otherwise {
            return then;
        }
        *self.ids.entry(decision).or_insert_with(|| self.decisions.push(Some(decision)))
    }

    /// If the first then the second, and else the third.
    pub(super) fn choose(&mut self, wanted: [Test; 3], budget: &Budget) -> Result<Test, Stop> {
        let mut pending = Vec::new();
        loop {
            let tests = pending.pop().unwrap_or(wanted);
            match self.known(tests) {
                Some(result) if tests == wanted => return Ok(result),
                Some(_) => continue,
                None => budget.spend(1)?,
            }
            let variables = tests.into_iter().filter_map(|test| Some(self.decisions[test]?.0));
            let first = variables.max().expect("a choice by a constant is known");
            let sides = [0, 1].map(|side| {
                tests.map(|test| match self.decisions[test] {
                    Some((variable, sides)) if variable == first => sides[side],
                    _ => test,
                })
            });
            if let [Some(then), Some(otherwise)] = sides.map(|side| self.known(side)) {
                let result = self.intern((first, [then, otherwise]));
                self.results.insert(tests, result);
            } else {
                pending.extend([tests, sides[0], sides[1]]);
            }
        }
    }

    fn known(&self, tests: [Test; 3]) -> Option<Test> {
        match tests {
            [Test::ALWAYS, result, _]
            | [Test::NEVER, _, result]
            | [result, Test::ALWAYS, Test::NEVER] => Some(result),
            [_, then, otherwise] if then == otherwise => Some(then),
            _ => self.results.get(&tests).copied(),
        }
    }
}
