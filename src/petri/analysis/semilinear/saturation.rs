//! The states of a communication-free or a conflict-free net, by a search that learns loops.
//!
//! In these nets, counts that take nothing away can be added to any run that has had a token on
//! each of their inputs. So a run that has all the steps and tokens of an earlier one, and has
//! marked the same places, is that one plus a loop. The search goes on only from the other runs,
//! which are finitely many (Dickson's lemma), and starts again until it learns no new loop.

use rustc_hash::FxHashSet;

use super::Image;
use super::periods::Periods;
use super::sets::{Algebra, Linear, Vector};
use crate::base::budget::{Budget, Stop};
use crate::base::count::so_many;
use crate::base::id::{Id, IdSet};
use crate::petri::net::{Net, PlaceId, Subnet, TransitionId, WeightedPlace};

/// A run with the state at its end, or a loop with what it adds. Coordinates are indices.
#[derive(Clone, Default)]
struct Counts {
    firings: Vector,
    tokens: Vector,
}

impl Counts {
    fn plus(&self, other: &Self) -> Self {
        Self { firings: self.firings.plus(&other.firings), tokens: self.tokens.plus(&other.tokens) }
    }

    fn minus(&self, other: &Self) -> Option<Self> {
        let tokens = self.tokens.minus(&other.tokens)?;
        Some(Self { firings: self.firings.minus(&other.firings)?, tokens })
    }

    fn transitions(&self) -> impl Iterator<Item = TransitionId> {
        self.firings.iter().map(|(index, _)| TransitionId::from_index(index))
    }

    fn words(&self) -> usize {
        self.firings.words() + self.tokens.words()
    }
}

/// The runs that have marked the same places.
struct Family {
    touched: IdSet<PlaceId>,
    bases: Vec<Counts>,
    /// The loops that these runs allow.
    periods: Periods<Counts>,
    seen: FxHashSet<Vector>,
}

impl Family {
    /// Takes up a loop, if its runs allow that.
    fn learn(&mut self, new: &Counts, net: &Net, algebra: &Algebra<'_>) -> Result<(), Stop> {
        algebra.0.spend(new.words())?;
        let mut inputs = new.transitions().flat_map(|transition| net.inputs(transition));
        if inputs.all(|arc| self.touched.contains(arc.place)) {
            self.periods.add(new.tokens.clone(), new.clone(), algebra)?;
        }
        Ok(())
    }

    /// A test that may miss: whether the state is a base plus some of the periods.
    fn holds(&mut self, tokens: &Vector, algebra: &Algebra<'_>) -> Result<bool, Stop> {
        algebra.0.spend(self.bases.len())?;
        for offset in self.bases.iter().rev().filter_map(|base| tokens.minus(&base.tokens)) {
            if self.periods.generate(&offset, algebra)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

struct Search<'a> {
    subnet: Subnet<'a>,
    algebra: Algebra<'a>,
    loops: Vec<Counts>,
    families: Vec<Family>,
    /// Each base by its family and its position there, in the order found.
    queue: Vec<(usize, usize)>,
    words: usize,
}

pub(super) fn solve(image: &Image<'_>, budget: &Budget) -> Result<Vec<Linear>, Stop> {
    let mut search = Search {
        subnet: Subnet::whole(image.net).firable(),
        algebra: Algebra(budget),
        loops: Vec::new(),
        families: Vec::new(),
        queue: Vec::new(),
        words: 0,
    };
    while search.learns_more()? {}
    let on_axes = |vector: &Vector| {
        let each = vector.iter().map(|(index, count)| {
            let place = PlaceId::from_index(index);
            (!image.variables.contains(place)).then(|| (image.axes[place], count.clone()))
        });
        each.collect::<Option<_>>().map(Vector::new)
    };
    let mut sets = Vec::new();
    for family in &search.families {
        let periods = family.periods.vectors().iter().filter_map(on_axes).collect();
        let common = search.algebra.linear(Vector::default(), periods)?;
        search.words += family.bases.len() * common.words();
        // Taking the union makes copies.
        budget.hold(32 * search.words)?;
        let bases = family.bases.iter().filter_map(|base| on_axes(&base.tokens));
        sets.extend(bases.map(|base| Linear { base, periods: common.periods.clone() }));
    }
    search.algebra.union(sets)
}

fn vector(arcs: &[WeightedPlace]) -> Vector {
    Vector::of_arcs(arcs, Id::index)
}

impl Search<'_> {
    /// Searches from the start, with the loops that are known. Tells whether it found another.
    fn learns_more(&mut self) -> Result<bool, Stop> {
        let known = self.loops.len();
        self.algebra.0.enter("a search that learnt", &so_many(known, "loop"));
        self.families.clear();
        self.queue.clear();
        self.loops.sort_by_cached_key(|own| own.tokens.total());
        self.words = self.loops.iter().map(Counts::words).sum();
        self.offer(Counts {
            tokens: vector(&self.subnet.net.marking_arcs()),
            ..Counts::default()
        })?;
        let transitions = Vec::from_iter(self.subnet.transitions());
        for done in 0.. {
            let Some(&(family, base)) = self.queue.get(done) else { break };
            for &transition in &transitions {
                for run in self.steps(&self.families[family], base, transition)? {
                    self.offer(run)?;
                }
            }
        }
        Ok(self.loops.len() > known)
    }

    /// The transition after a base, and after one loop for each input that is still empty.
    fn steps(
        &self,
        family: &Family,
        base: usize,
        transition: TransitionId,
    ) -> Result<Vec<Counts>, Stop> {
        let (net, budget) = (self.subnet.net, self.algebra.0);
        let mut runs = vec![family.bases[base].clone()];
        for arc in net.inputs(transition) {
            let marks = |counts: &Counts| counts.tokens.get({ arc.place }.index()).is_some();
            for run in std::mem::take(&mut runs) {
                budget.spend(run.words() + family.periods.vectors().len())?;
                budget.hold(8 * (self.words + runs.len() * run.words()))?;
                if marks(&run) {
                    runs.push(run);
                } else {
                    runs.extend(
                        family
                            .periods
                            .origins()
                            .iter()
                            .filter(|own| marks(own))
                            .map(|own| run.plus(own)),
                    );
                }
            }
        }
        let taken = Counts { tokens: vector(net.inputs(transition)), ..Counts::default() };
        let tokens = vector(net.outputs(transition));
        let given = Counts { firings: Vector::unit(transition.index()), tokens };
        Ok(runs.iter().filter_map(|run| Some(run.minus(&taken)?.plus(&given))).collect())
    }

    /// Sees to it that the end of a run is in a set of its family, or of one that allows more.
    fn offer(&mut self, run: Counts) -> Result<(), Stop> {
        let budget = self.algebra.0;
        let own = self.family_of(&run)?;
        if !self.families[own].seen.insert(run.tokens.clone()) {
            return Ok(());
        }
        self.words += 2 * run.words();
        budget.hold(8 * self.words)?;
        for other in 0..self.families.len() {
            if self.families[other].touched.includes(&self.families[own].touched)
                && self.families[other].holds(&run.tokens, &self.algebra)?
            {
                return Ok(());
            }
        }
        let family = &self.families[own];
        budget.spend(family.bases.len())?;
        let Some(mut rest) = family.bases.iter().rev().find_map(|base| run.minus(base)) else {
            self.queue.push((own, family.bases.len()));
            self.families[own].bases.push(run);
            return Ok(());
        };
        for known in &self.loops {
            budget.spend(1)?;
            while let Some(less) = rest.minus(known) {
                budget.spend(less.words())?;
                rest = less;
            }
        }
        if !rest.firings.is_zero() {
            self.words += self.families.len() * rest.words();
            for family in &mut self.families {
                family.learn(&rest, self.subnet.net, &self.algebra)?;
            }
            self.loops.push(rest);
        }
        Ok(())
    }

    fn family_of(&mut self, run: &Counts) -> Result<usize, Stop> {
        let net = self.subnet.net;
        self.algebra.0.spend(run.words() + net.size() + self.families.len())?;
        let touched = Subnet::of(net, run.transitions()).touched();
        if let Some(known) = self.families.iter().position(|family| family.touched == touched) {
            return Ok(known);
        }
        let mut family = Family {
            touched,
            bases: Vec::new(),
            periods: Periods::default(),
            seen: FxHashSet::default(),
        };
        for known in &self.loops {
            self.words += known.words();
            family.learn(known, net, &self.algebra)?;
        }
        self.families.push(family);
        Ok(self.families.len() - 1)
    }
}
