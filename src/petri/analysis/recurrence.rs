//! The notions of fairness on sets of states, by way of reachability (Howell, Rosier and Yen, 4.1
//! and 4.2). A set is finite, so a run that keeps to it walks the graph of its members.

use dashu_int::UBig;
use rustc_hash::FxHashMap;

use super::search::StateId;
use super::{Context, counting, linear};
use crate::base::budget::{Budget, Stop};
use crate::base::graph::{Components, shortest_path};
use crate::base::id::{Id, Lists};
use crate::petri::goal::{Decision, Method, Part, Scope, State, tokens_of};
use crate::petri::net::{Net, Step, Tokens, TransitionId, steps_of};

/// The parts of a lasso, if there is one.
type Found = Result<Option<Vec<Part>>, Stop>;

/// For a communication-free net, or with [`Scope::Always`] for any.
pub(super) fn fair(
    net: &Net,
    sets: &[Vec<State>],
    scope: Scope,
    context: &Context,
) -> Result<Decision, Stop> {
    let method = if scope == Scope::Always { Method::StateSearch } else { context.method() };
    let lasso = first(sets, |set| {
        let mut set = set.clone();
        set.sort_unstable();
        set.dedup();
        let graph = || Members::new(net, &set, &context.budget);
        match scope {
            Scope::Once => first(&set, |state| after(net, state, onward(net, state), context)),
            Scope::Always => Ok(graph()?.lasso_from_start()),
            Scope::Recurs => first(set.chunks(1), |only| touring(net, only, context)),
            Scope::AllRecur => touring(net, &set, context),
            Scope::Settles => {
                let graph = graph()?;
                let members = &graph.components.members;
                first(members.ids().map(|component| members[component][0]), |knot| {
                    after(net, &set[knot.index()], graph.round(knot), context)
                })
            }
            Scope::Exactly => after(net, &set[0], graph()?.tour(&context.budget)?, context),
        }
    })?;
    Ok(lasso.map_or(Decision::bare(false, method), |parts| Decision::new(true, method, parts)))
}

fn first<T>(options: impl IntoIterator<Item = T>, find: impl FnMut(T) -> Found) -> Found {
    options.into_iter().map(find).find_map(Result::transpose).transpose()
}

/// A run to the state, followed by the `rest`.
fn after(net: &Net, state: &State, rest: Option<Vec<Part>>, context: &Context) -> Found {
    context.budget.spend(net.size())?;
    let Some(rest) = rest else { return Ok(None) };
    let stem = counting::reach(net, state, context)?;
    Ok(stem.holds.then(|| [stem.proof.parts, rest].concat()))
}

/// Some infinite run from the state. One token on a place allows one if many do.
fn onward(net: &Net, state: &State) -> Option<Vec<Part>> {
    let ends = linear::terminates(&net.marked_with(state.iter().map(|(place, _)| (*place, 1))));
    (!ends.holds).then_some(ends.proof.parts)
}

/// A lasso whose loop passes all of the states, and any others.
fn touring(net: &Net, states: &[State], context: &Context) -> Found {
    let mut cycle = Vec::new();
    for (from, to) in states.iter().zip(states.iter().cycle().skip(1)) {
        let Some(steps) = counting::between(net, from, to, context)? else { return Ok(None) };
        cycle.push(Part::LoopCounts(steps));
    }
    after(net, &states[0], Some(cycle), context)
}

/// The steps that lead from one state of a set to another.
struct Members {
    start: Option<StateId>,
    edges: Lists<StateId, (TransitionId, StateId)>,
    components: Components<StateId>,
}

impl Members {
    fn new(net: &Net, set: &[State], budget: &Budget) -> Result<Self, Stop> {
        budget.hold(set.len().saturating_mul(net.place_count() * size_of::<UBig>()))?;
        let ids = set.iter().enumerate();
        let ids: FxHashMap<Tokens, StateId> =
            ids.map(|(at, state)| (tokens_of(net, state), StateId::from_index(at))).collect();
        let mut edges: Lists<StateId, (TransitionId, StateId)> = Lists::default();
        for tokens in set.iter().map(|state| tokens_of(net, state)) {
            let enabled =
                Vec::from_iter(net.transitions().filter(|&own| net.enables(&tokens, own)));
            budget.spend(
                net.size().saturating_add(enabled.len().saturating_mul(net.place_count())),
            )?;
            edges.push(enabled.into_iter().filter_map(|own| {
                Some((own, *ids.get(&net.replay(tokens.clone(), &[Step::once(own)])?)?))
            }));
        }
        let pairs = edges.ids().flat_map(|from| edges[from].iter().map(move |edge| (from, edge.1)));
        let components = Components::new(set.len(), pairs);
        Ok(Self { start: ids.get(&net.initial()).copied(), edges, components })
    }

    fn path(
        &self,
        from: StateId,
        is_goal: impl FnMut(StateId) -> bool,
    ) -> Option<(StateId, Vec<TransitionId>)> {
        shortest_path([from], |state| self.edges[state].iter().copied(), is_goal)
    }

    fn cyclic_edge(&self, state: StateId) -> Option<(TransitionId, StateId)> {
        self.edges[state].iter().copied().find(|&(_, next)| self.components.together(state, next))
    }

    /// A loop from the state.
    fn round(&self, knot: StateId) -> Option<Vec<Part>> {
        let (step, next) = self.cyclic_edge(knot)?;
        let (_, back) = self.path(next, |state| state == knot)?;
        Some(vec![Part::Loop(steps_of([step].into_iter().chain(back)))])
    }

    fn lasso_from_start(&self) -> Option<Vec<Part>> {
        let (knot, stem) = self.path(self.start?, |state| self.cyclic_edge(state).is_some())?;
        Some([vec![Part::Run(steps_of(stem))], self.round(knot)?].concat())
    }

    /// A loop from the first state through all the others.
    fn tour(&self, budget: &Budget) -> Found {
        let home = StateId::from_index(0);
        if self.edges.len() == 1 {
            return Ok(self.round(home));
        }
        let (mut here, mut steps) = (home, Vec::new());
        for next in self.edges.ids().skip(1).chain([home]) {
            budget.spend(self.edges.item_count())?;
            let Some((_, way)) = self.path(here, |state| state == next) else { return Ok(None) };
            steps.extend(way);
            here = next;
        }
        Ok(Some(vec![Part::Loop(steps_of(steps))]))
    }
}
