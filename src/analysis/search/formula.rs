//! Temporal formulas on a state graph: a search over states paired with what is still owed.

use std::cell::Cell;
use std::collections::BTreeSet;

use dashu_int::UBig;
use rustc_hash::FxHashMap;

use super::fair::{Demand, Meeting, predecessors};
use super::graph::components;
use super::space::{Space, enables_in};
use super::store::StateId;
use crate::budget::{Budget, Stop};
use crate::goal::{Atom, Formula, Part};
use crate::graph::{closure, shortest_path};
use crate::id::IdSet;
use crate::limits;
use crate::net::{TransitionId, steps_of};

/// Something that the rest of the run must bring about. Formulas go by their index.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Debt {
    Formula(usize),
    /// An atom about the end of the run, with the count that its place had when it was raised.
    AtEnd(usize, u64),
}

type Debts = BTreeSet<Debt>;

/// About what a set of debts takes, with its entries in the tables of the search.
const DEBTS_BYTES: usize = 400;

struct Tableau<'a> {
    space: &'a Space<'a>,
    formulas: Vec<&'a Formula>,
    /// The index of each formula's first operand. The others follow it.
    first_operand: Vec<usize>,
    /// For each `coverable`, the states where it is known to have the wanted truth value.
    coverable: FxHashMap<usize, IdSet<StateId>>,
    budget: &'a Budget,
}

/// A run within the explored part of the graph that satisfies the formula.
pub(in crate::analysis) fn satisfying_run(
    space: &Space<'_>,
    formula: &Formula,
    finite: bool,
    budget: &Budget,
) -> Result<Option<Vec<Part>>, Stop> {
    let tableau = Tableau::new(space, formula, budget)?;
    if let Formula::Recurs(_) = formula {
        let stopped = Cell::new(None);
        let holds = |state, transition| {
            let options = tableau.settle(Debt::Formula(1), state, Some(transition));
            options.map_err(|stop| stopped.set(Some(stop))).is_ok_and(|left| !left.is_empty())
        };
        let demand = Demand::recurring([Box::new(holds) as Box<dyn Fn(_, _) -> _>]);
        let lasso = Meeting { space, demand: &demand, budget }.lasso()?;
        return stopped.take().map_or(Ok(lasso.map(Vec::from)), Err);
    }
    let components = components(space, budget)?;
    let cyclic_edge =
        |state| space.edges(state).iter().find(|(_, next)| components.together(state, *next));
    let predecessors = predecessors(space);
    let cyclic = space.states().filter(|&state| cyclic_edge(state).is_some());
    let endless = closure(space.len(), cyclic, |state| predecessors[state].iter().copied());

    let start = (StateId::default(), Debts::from([Debt::Formula(0)]));
    let mut seen = rustc_hash::FxHashSet::from_iter([start.clone()]);
    let mut nodes = vec![(start, None)];
    for at in 0.. {
        let Some(((state, debts), _)) = nodes.get(at).cloned() else { break };
        if nodes.len() * DEBTS_BYTES > limits::SEARCH_BYTES {
            return Err(Stop::Memory);
        }
        let done = match finite {
            true => !tableau.settle_all(&debts, state, None)?.is_empty(),
            false => debts.is_empty() && endless.contains(state),
        };
        if done {
            let back =
                std::iter::successors(nodes[at].1, |&(_, parent): &(TransitionId, usize)| {
                    nodes[parent].1
                });
            let mut run: Vec<_> = back.map(|(transition, _)| transition).collect();
            run.reverse();
            if finite {
                return Ok(Some(vec![Part::Run(steps_of(run))]));
            }
            let edges = |state| space.edges(state).iter().copied();
            let lasso = || {
                let (knot, onward) =
                    shortest_path([state], edges, |state| cyclic_edge(state).is_some())?;
                let &(first, next) = cyclic_edge(knot)?;
                let cycle = [first]
                    .into_iter()
                    .chain(shortest_path([next], edges, |state| state == knot)?.1);
                Some(vec![
                    Part::Run(steps_of(run.into_iter().chain(onward))),
                    Part::Loop(steps_of(cycle)),
                ])
            };
            return Ok(lasso());
        }
        for &(transition, next) in space.edges(state) {
            for left in tableau.settle_all(&debts, state, Some(transition))? {
                if seen.insert((next, left.clone())) {
                    nodes.push(((next, left), Some((transition, at))));
                }
            }
        }
    }
    Ok(None)
}

impl<'a> Tableau<'a> {
    fn new(space: &'a Space<'a>, formula: &'a Formula, budget: &'a Budget) -> Result<Self, Stop> {
        let formulas = formula.subformulas();
        let sizes = formulas.iter().map(|formula| formula.operands().len());
        let first_operand =
            sizes.scan(1, |next, size| Some(std::mem::replace(next, *next + size))).collect();
        let mut coverable = FxHashMap::default();
        for (index, formula) in formulas.iter().enumerate() {
            if let Formula::Is(Atom::Coverable(target), truth) = formula {
                budget.spend(space.len() + space.edge_count())?;
                let covers = |state| {
                    target
                        .iter()
                        .all(|(place, count)| UBig::from(space.tokens(state, *place)) >= *count)
                };
                // An unexplored state may lead anywhere, so it cannot witness a negation.
                let sources = space
                    .states()
                    .filter(|&state| covers(state) || !truth && !space.is_expanded(state));
                let predecessors = predecessors(space);
                let leading =
                    closure(space.len(), sources, |state| predecessors[state].iter().copied());
                coverable.insert(
                    index,
                    IdSet::of(
                        space.len(),
                        space.states().filter(|&s| leading.contains(s) == *truth),
                    ),
                );
            }
        }
        Ok(Self { space, formulas, first_operand, coverable, budget })
    }

    /// Every way to take one option from each side. Each `|` under an `&` can double their number.
    fn combine(&self, one: &[Debts], other: &[Debts]) -> Result<Vec<Debts>, Stop> {
        if one.len().saturating_mul(other.len()) > limits::SEARCH_BYTES / DEBTS_BYTES {
            return Err(Stop::Memory);
        }
        let mut options = Vec::new();
        for one in one {
            self.budget.spend(10 * other.len())?;
            options.extend(other.iter().map(|other| one | other));
        }
        self.lightest(options)
    }

    /// The options less those that owe more than another.
    fn lightest(&self, mut options: Vec<Debts>) -> Result<Vec<Debts>, Stop> {
        options.sort_by_key(Debts::len);
        let mut kept: Vec<Debts> = Vec::new();
        for option in options {
            self.budget.spend(1 + kept.len())?;
            if !kept.iter().any(|lighter| lighter.is_subset(&option)) {
                kept.push(option);
            }
        }
        Ok(kept)
    }

    fn settle_all(
        &self,
        debts: &Debts,
        state: StateId,
        step: Option<TransitionId>,
    ) -> Result<Vec<Debts>, Stop> {
        debts.iter().try_fold(vec![Debts::new()], |options, &debt| {
            self.combine(&options, &self.settle(debt, state, step)?)
        })
    }

    /// What may be left to owe after a step from a state. With no step, the run ends there.
    fn settle(
        &self,
        debt: Debt,
        state: StateId,
        step: Option<TransitionId>,
    ) -> Result<Vec<Debts>, Stop> {
        let given = |holds: bool| if holds { vec![Debts::new()] } else { Vec::new() };
        let deferred = |debt| step.map(|_| Debts::from([debt])).into_iter().collect::<Vec<_>>();
        let (Debt::Formula(index) | Debt::AtEnd(index, _)) = debt;
        let first = self.first_operand[index];
        let mut operands = (first..first + self.formulas[index].operands().len())
            .map(|at| self.settle(Debt::Formula(at), state, step));
        Ok(match self.formulas[index] {
            Formula::And(_) => {
                operands.try_fold(given(true), |all, one| self.combine(&all, &one?))?
            }
            Formula::Or(_) => self.lightest(operands.collect::<Result<Vec<_>, _>>()?.concat())?,
            Formula::Next(_) => deferred(Debt::Formula(first)),
            Formula::Eventually(_) | Formula::Recurs(_) => {
                let now = self.settle(Debt::Formula(first), state, step)?;
                self.lightest([now, deferred(debt)].concat())?
            }
            Formula::Is(atom, truth) => match atom {
                Atom::AtLeast(place, count) => {
                    given((UBig::from(self.space.tokens(state, *place)) >= *count) == *truth)
                }
                Atom::Fires(set) => given(step.is_some_and(|step| set.contains(&step)) == *truth),
                Atom::Enabled(set) => {
                    given(set.iter().any(|&t| enables_in(self.space, state, t)) == *truth)
                }
                Atom::Coverable(_) => given(self.coverable[&index].contains(state)),
                Atom::Keeps(place) | Atom::Returns(place) => {
                    let now = self.space.tokens(state, *place);
                    let then = if let Debt::AtEnd(_, then) = debt { then } else { now };
                    match step {
                        Some(_) => deferred(Debt::AtEnd(index, then)),
                        None => given(
                            (now == then || now > then && matches!(atom, Atom::Keeps(_))) == *truth,
                        ),
                    }
                }
            },
        })
    }
}
