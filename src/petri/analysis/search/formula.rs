//! Temporal formulas on a state graph: a search over states paired with what is still owed.

use std::cell::Cell;
use std::collections::BTreeSet;

use dashu_int::UBig;
use rustc_hash::{FxHashMap, FxHashSet};

use super::demand::{Demand, EdgeTest};
use super::graph::{components, cycle_through, leading_to};
use super::space::Space;
use super::store::StateId;
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::graph::shortest_path;
use crate::base::id::IdSet;
use crate::petri::goal::{Atom, Formula, Part, State};
use crate::petri::net::{TransitionId, steps_of};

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
pub(in crate::petri::analysis) fn satisfying_run(
    space: &Space<'_>,
    formula: &Formula,
    finite: bool,
    budget: &Budget,
) -> Result<Option<Vec<Part>>, Stop> {
    let tableau = Tableau::new(space, formula, budget)?;
    match formula {
        Formula::Recurs(_) => tableau.recurring_run(),
        _ if finite => tableau.finite_run(),
        _ => tableau.infinite_run(),
    }
}

/// A state, what is owed there, and the node before it with the step from there.
struct Node {
    state: StateId,
    debts: Debts,
    origin: Option<(usize, TransitionId)>,
}

/// The states in which it is known that `target` can be covered, or with `!truth` that it cannot.
fn where_coverable(space: &Space<'_>, target: &State, truth: bool) -> IdSet<StateId> {
    let covers = |state| {
        target.iter().all(|(place, count)| UBig::from(space.tokens(state, *place)) >= *count)
    };
    // An unexplored state may lead anywhere, so it cannot witness a negation.
    let sources =
        space.states().filter(|&state| covers(state) || !truth && !space.is_expanded(state));
    let leading = leading_to(space, sources);
    IdSet::of(space.len(), space.states().filter(|&state| leading.contains(state) == truth))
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
                within_memory(space.bytes() + coverable.len() * (space.len() / 8))?;
                coverable.insert(index, where_coverable(space, target, *truth));
            }
        }
        Ok(Self { space, formulas, first_operand, coverable, budget })
    }

    /// A lasso with an edge on its loop at which the operand of the formula holds.
    fn recurring_run(&self) -> Result<Option<Vec<Part>>, Stop> {
        let operand = Debt::Formula(self.first_operand[0]);
        let stopped = Cell::new(None);
        let holds: EdgeTest<'_> = Box::new(|state, transition| {
            let options = self.settle(operand, state, Some(transition));
            options.map_err(|stop| stopped.set(Some(stop))).is_ok_and(|left| !left.is_empty())
        });
        let lasso = Demand::recurring([holds]).lasso(self.space, self.budget)?;
        stopped.take().map_or(Ok(lasso.map(Vec::from)), Err)
    }

    fn finite_run(&self) -> Result<Option<Vec<Part>>, Stop> {
        let can_end = |state, debts: &Debts| Ok(!self.settle_all(debts, state, None)?.is_empty());
        Ok(self.shortest_run(can_end)?.map(|(_, run)| vec![Part::Run(steps_of(run))]))
    }

    /// A run that pays all debts, and goes on to the nearest cycle.
    fn infinite_run(&self) -> Result<Option<Vec<Part>>, Stop> {
        let space = self.space;
        let components = components(space, self.budget)?;
        let cyclic_edge =
            |state| space.edges(state).iter().find(|(_, next)| components.together(state, *next));
        let is_cyclic = |state| cyclic_edge(state).is_some();
        let endless = leading_to(space, space.states().filter(|&state| is_cyclic(state)));
        let paid =
            self.shortest_run(|state, debts| Ok(debts.is_empty() && endless.contains(state)))?;
        Ok(paid.and_then(|(state, run)| {
            let edges = |state| space.edges(state).iter().copied();
            let (knot, onward) = shortest_path([state], edges, is_cyclic)?;
            let &(transition, next) = cyclic_edge(knot)?;
            let stem = Part::Run(steps_of(run.into_iter().chain(onward)));
            Some(vec![stem, cycle_through(space, (knot, transition, next))])
        }))
    }

    /// The nearest state at which the run `is_done`, given what it still owes, and the way there.
    fn shortest_run(
        &self,
        is_done: impl Fn(StateId, &Debts) -> Result<bool, Stop>,
    ) -> Result<Option<(StateId, Vec<TransitionId>)>, Stop> {
        let debts = Debts::from([Debt::Formula(0)]);
        let mut seen = FxHashSet::from_iter([(StateId::default(), debts.clone())]);
        let mut nodes = vec![Node { state: StateId::default(), debts, origin: None }];
        for at in 0.. {
            within_memory(self.space.bytes() + nodes.len() * DEBTS_BYTES)?;
            let Some(node) = nodes.get_mut(at) else { break };
            let state = node.state;
            let debts = std::mem::take(&mut node.debts);
            if is_done(state, &debts)? {
                let back = std::iter::successors(nodes[at].origin, |&(at, _)| nodes[at].origin);
                let mut run: Vec<_> = back.map(|(_, transition)| transition).collect();
                run.reverse();
                return Ok(Some((state, run)));
            }
            for &(transition, next) in self.space.edges(state) {
                for left in self.settle_all(&debts, state, Some(transition))? {
                    if seen.insert((next, left.clone())) {
                        nodes.push(Node {
                            state: next,
                            debts: left,
                            origin: Some((at, transition)),
                        });
                    }
                }
            }
        }
        Ok(None)
    }

    /// Every way to take one option from each side. Each `|` under an `&` can double their number.
    fn combine(&self, one: &[Debts], other: &[Debts]) -> Result<Vec<Debts>, Stop> {
        within_memory(one.len().saturating_mul(other.len()).saturating_mul(DEBTS_BYTES))?;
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
                Atom::Compares(own) => {
                    given(own.holds_at(|place| self.space.tokens(state, place).into()) == *truth)
                }
                Atom::Fires(set) => given(step.is_some_and(|step| set.contains(&step)) == *truth),
                Atom::Enabled(set) => {
                    given(set.iter().any(|&t| self.space.enables(state, t)) == *truth)
                }
                Atom::Coverable(_) => given(self.coverable[&index].contains(state)),
                Atom::Keeps(place) | Atom::Returns(place) => {
                    let now = self.space.tokens(state, *place);
                    let then = if let Debt::AtEnd(_, then) = debt { then } else { now };
                    let holds = now == then || now > then && matches!(atom, Atom::Keeps(_));
                    match step {
                        Some(_) => deferred(Debt::AtEnd(index, then)),
                        None => given(holds == *truth),
                    }
                }
            },
        })
    }
}
