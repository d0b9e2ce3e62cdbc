//! Periods that are asked again and again what they add up to, and can be hundreds.

use rustc_hash::FxHashSet;

use super::sets::{Algebra, Vector};
use crate::base::budget::Stop;

/// How many remainders one test may try.
const TRIES: usize = 300;

/// How many remainders are remembered.
const REMEMBERED: usize = 20_000;

/// Vectors, smallest first and none seen to be a sum of others, each with where it comes from.
#[derive(Default)]
pub(super) struct Periods<Origin> {
    vectors: Vec<Vector>,
    origins: Vec<Origin>,
    /// Vectors that are no sum of these.
    barren: FxHashSet<Vector>,
}

impl<Origin> Periods<Origin> {
    pub(super) fn vectors(&self) -> &[Vector] {
        &self.vectors
    }

    pub(super) fn origins(&self) -> &[Origin] {
        &self.origins
    }

    pub(super) fn add(
        &mut self,
        new: Vector,
        origin: Origin,
        algebra: &Algebra<'_>,
    ) -> Result<(), Stop> {
        if self.generate(&new, algebra)? {
            return Ok(());
        }
        let total = new.total();
        let position = self.vectors.partition_point(|own| own.total() <= total);
        self.vectors.insert(position, new.clone());
        self.origins.insert(position, origin);
        self.barren.clear();
        for at in (position + 1..self.vectors.len()).rev() {
            if let Some(rest) = self.vectors[at].minus(&new)
                && self.generate(&rest, algebra)?
            {
                self.vectors.remove(at);
                self.origins.remove(at);
            }
        }
        Ok(())
    }

    /// A test that may miss: whether the vector is a sum of these. It takes away one at a time, and
    /// leaves a vector that is many times their size to the algebra.
    pub(super) fn generate(
        &mut self,
        vector: &Vector,
        algebra: &Algebra<'_>,
    ) -> Result<bool, Stop> {
        algebra.0.spend(4)?;
        if self.barren.contains(vector) {
            return Ok(false);
        }
        let mut open = vec![vector.clone()];
        let mut seen = FxHashSet::from_iter(open.clone());
        for _ in 0..TRIES {
            let Some(rest) = open.pop() else {
                if self.barren.len() > REMEMBERED {
                    self.barren.clear();
                }
                self.barren.extend(seen);
                return Ok(false);
            };
            let Some((axis, _)) = rest.iter().min_by_key(|&(_, count)| count) else {
                return Ok(true);
            };
            algebra.0.spend(self.vectors.len() + rest.words())?;
            let useful = self.vectors.iter().filter(|period| period.get(axis).is_some());
            for less in useful.filter_map(|period| rest.minus(period)) {
                if !self.barren.contains(&less) && seen.insert(less.clone()) {
                    open.push(less);
                }
            }
        }
        algebra.generates(&self.vectors, vector)
    }
}
