//! The state equation, refined by traps. It decides a no in any net and a yes in an acyclic one, and
//! its other solutions guide the walks.

use super::invariants::may_cover;
use super::quest::{Known, Quest, Target};
use super::turns::Contender;
use crate::base::budget::Stop;
use crate::base::id::{Id, IdSet};
use crate::petri::analysis::Context;
use crate::petri::analysis::counting::{Stretch, TermBudget, Unknowns};
use crate::petri::analysis::invariant::marked_trap_in;
use crate::petri::analysis::walk::Stride;
use crate::petri::goal::{Decision, Method, Part};
use crate::petri::net::{ActionId, PlaceId, Step, TransitionId, WeightedPlace};
use crate::petri::solver::{Condition, Problem};

pub(super) struct Equation<'a> {
    quest: &'a Quest<'a>,
    /// If the net is acyclic, an order in which the steps of any solution can fire.
    flow: Option<Vec<TransitionId>>,
    traps: Vec<Vec<PlaceId>>,
    solved: IdSet<ActionId>,
    /// The group to begin with, so that a hard one does not hold up the others.
    next: usize,
    guides: Vec<Vec<Stride>>,
}

impl<'a> Equation<'a> {
    pub(super) fn new(quest: &'a Quest<'a>) -> Self {
        let (flow, solved) =
            (quest.net.transitions_in_flow_order(), IdSet::none(quest.groups.len()));
        Self { quest, flow, traps: Vec::new(), solved, next: 0, guides: Vec::new() }
    }

    fn method(&self) -> Method {
        if self.flow.is_some() { Method::Acyclic } else { Method::StateEquation }
    }

    /// Counts that lead to a state with this `condition`, in which no marked trap is empty.
    fn solve(
        &mut self,
        condition: impl Fn(&Unknowns, &mut TermBudget<'_>) -> Result<Condition, Stop>,
        known: &Known<'a>,
        context: &Context,
    ) -> Result<Option<Vec<Step>>, Stop> {
        let (net, budget) = (self.quest.net, &context.budget);
        budget.spend(20 * net.size())?;
        let mut problem = Problem::default();
        let run = Stretch::new(&mut problem, &known.subnet(net));
        let end = run.balance(&mut problem, &Unknowns::initial(net));
        problem.require(condition(&end, &mut TermBudget::new(budget))?);
        let mut required = 0;
        loop {
            for trap in &self.traps[required..] {
                problem.require(end.total(trap.iter().copied()).at_least(1));
            }
            required = self.traps.len();
            let Some(solution) = context.solver.solve(&problem, budget)? else { return Ok(None) };
            let step = |transition| Step { transition, times: run.times(transition, &solution) };
            let order = self.flow.clone().unwrap_or_else(|| net.transitions().collect());
            let steps =
                Vec::from_iter(order.into_iter().map(step).filter(|own| !own.times.is_zero()));
            let tokens = net.displace(&net.initial(), &steps).expect("they balance");
            let empty = Vec::from_iter(net.places().filter(|&place| tokens[place].is_zero()));
            match marked_trap_in(net, &empty, budget)? {
                Some(trap) => self.traps.push(trap),
                None => return Ok(Some(steps)),
            }
        }
    }

    /// The answer, if the steps are a run to the whole of the target. Else they are a guide.
    fn take(&mut self, steps: Vec<Step>) -> Option<Decision> {
        let Quest { target, groups, .. } = self.quest;
        if self.flow.is_some() && groups.len() <= 1 && !matches!(target, Target::Lost(_)) {
            return Some(Decision::new(true, Method::Acyclic, [Part::Run(steps)]));
        }
        let stride = |step: &Step| Some((step.transition, (&step.times).try_into().ok()?));
        self.guides.extend(steps.iter().map(stride).collect::<Option<Vec<_>>>());
        None
    }

    fn cover(&mut self, known: &Known<'a>, context: &Context) -> Result<Option<Decision>, Stop> {
        let quest = self.quest;
        let mut open = Vec::from_iter(known.open.iter().filter(|&own| !self.solved.contains(own)));
        let first = open.partition_point(|own| own.index() < self.next);
        open.rotate_left(first);
        for group in open {
            self.next = group.index() + 1;
            let is_possible =
                |state: &&_| known.company.as_ref().is_none_or(|own| may_cover(own, state));
            let condition = |end: &Unknowns, terms: &mut TermBudget<'_>| {
                let states = quest.groups[group].iter().filter(is_possible);
                terms.gather(states.map(|state| end.covers(state))).map(Condition::Any)
            };
            let Some(steps) = self.solve(condition, known, context)? else {
                return Ok(Some(quest.without(group, self.method())));
            };
            self.solved.insert(group);
            if let Some(decision) = self.take(steps) {
                return Ok(Some(decision));
            }
        }
        Ok(None)
    }
}

impl<'a> Contender<'a> for Equation<'a> {
    fn turn(&mut self, known: &Known<'a>, context: &Context) -> Result<Option<Decision>, Stop> {
        let net = self.quest.net;
        let steps = match &self.quest.target {
            Target::Covering(_) | Target::Lost(_) => return self.cover(known, context),
            Target::Pump | Target::Loop => return Ok(None),
            Target::Exactly(counts) => {
                let condition = |end: &Unknowns, terms: &mut TermBudget<'_>| {
                    let each =
                        counts.iter().map(|(place, count)| end.at(*place).equals(count.clone()));
                    terms.gather(each).map(Condition::All)
                };
                self.solve(condition, known, context)?
            }
            Target::Stuck { of, with_token } => {
                let condition = |end: &Unknowns, terms: &mut TermBudget<'_>| {
                    let short = |arc: &WeightedPlace| end.at(arc.place).at_most(arc.weight - 1);
                    let disabled = of
                        .iter()
                        .map(|&own| Condition::Any(net.inputs(own).iter().map(short).collect()));
                    let holding = with_token.then(|| end.total(net.places()).at_least(1));
                    terms.gather(disabled.chain(holding)).map(Condition::All)
                };
                self.solve(condition, known, context)?
            }
        };
        Ok(steps.map_or(Some(Decision::bare(false, self.method())), |steps| self.take(steps)))
    }

    fn teach(&mut self, known: &mut Known<'a>) {
        known.guides.append(&mut self.guides);
    }

    fn shares(&self) -> u64 {
        if self.flow.is_some() { 4 } else { 1 }
    }

    fn account(&self) -> Option<String> {
        let applies = !matches!(self.quest.target, Target::Pump | Target::Loop);
        applies.then(|| Method::StateEquation.words().into())
    }
}
