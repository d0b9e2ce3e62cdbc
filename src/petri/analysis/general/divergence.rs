//! Endless silent runs in any net. There is one just when silent steps lead from a reachable
//! marking to one at least as large.

use crate::base::budget::{Budget, Stop};
use crate::base::id::Id;
use crate::petri::analysis::counting::Stretch;
use crate::petri::analysis::search::{Pause, Space, StateId, find_cycle};
use crate::petri::analysis::{Context, GLANCE};
use crate::petri::goal::{Decision, Method, Part};
use crate::petri::net::{Net, Step, Subnet, TransitionId, steps_of};
use crate::petri::solver::Problem;

pub(in crate::petri::analysis) fn diverges(
    net: &Net,
    silent: &[TransitionId],
    context: &Context,
) -> Result<Decision, Stop> {
    let firable = Subnet::whole(net).firable();
    let silent = Subnet::of(net, silent.iter().copied().filter(|&step| firable.keeps(step)));
    if silent.transitions().next().is_none() {
        return Ok(Decision::bare(false, Method::DeadTransitions));
    }
    let mut space = Space::with_edges(net);
    let mut growth = SilentGrowth::new(&silent);
    let mut search = |context: &Context| {
        let budget = &context.budget;
        let look = |space: &Space<'_>| match find_cycle(space, |step| silent.keeps(step), budget)? {
            None if space.pump().is_some() => growth.find(space, budget),
            cycle => Ok(cycle.map(Vec::from)),
        };
        Ok(match space.grow_until(budget, look)? {
            Some(lasso) => Decision::new(true, Method::StateSearch, lasso),
            None => Decision::bare(false, Method::StateSearch),
        })
    };
    if let Some(decision) = context.attempt(GLANCE, &mut search)? {
        return Ok(decision);
    }
    let mut problem = Problem::default();
    Stretch::repeatable(&mut problem, &silent);
    let solve = |context: &Context| context.solver.solve(&problem, &context.budget);
    if let Some(None) = context.attempt(10 * GLANCE, solve)? {
        return Ok(Decision::bare(false, Method::StateEquation));
    }
    search(context)
}

/// Looks for a silent loop that leaves more tokens each round, and so is no cycle of states.
struct SilentGrowth {
    /// The net of the silent transitions, and what each of those is in the whole net.
    net: Net,
    origins: Vec<TransitionId>,
    /// The states from which silent steps are known to reach only finitely many.
    tried: usize,
}

impl SilentGrowth {
    fn new(silent: &Subnet<'_>) -> Self {
        let origins = Vec::from_iter(silent.transitions());
        Self { net: silent.net.with_only(origins.iter().copied()), origins, tried: 0 }
    }

    /// Goes on for about as long as it took to find the states of `space`.
    fn find(&mut self, space: &Space<'_>, budget: &Budget) -> Result<Option<Vec<Part>>, Stop> {
        let share =
            budget.beside(space.bytes()).portion(space.len() as u64 * space.net.size() as u64);
        while self.tried < space.len() {
            let state = StateId::from_index(self.tried);
            match self.pump_from(space, state, &share) {
                Ok(None) => self.tried += 1,
                Err(Stop::Work) => break,
                result => return result,
            }
        }
        Ok(None)
    }

    fn pump_from(
        &self,
        space: &Space<'_>,
        state: StateId,
        budget: &Budget,
    ) -> Result<Option<Vec<Part>>, Stop> {
        budget.spend(4 * self.net.size())?;
        let net =
            self.net.marked_with(self.net.places().map(|own| (own, space.tokens(state, own))));
        let mut silently = Space::new(&net);
        let Pause::Pump = silently.explore(budget, |_, _| false)? else { return Ok(None) };
        let original = |step: &Step| Step {
            transition: self.origins[step.transition.index()],
            times: step.times.clone(),
        };
        Ok(silently.pump().map(|[stem, cycle]| {
            let mut run = steps_of(space.run_to(state));
            run.extend(stem.steps().iter().map(original));
            vec![Part::Run(run), Part::Loop(cycle.steps().iter().map(original).collect())]
        }))
    }
}
