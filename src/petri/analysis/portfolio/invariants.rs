//! The methods that look at the structure of the net, and at no state.

use std::sync::Arc;

use super::quest::{Known, Quest, Target, arcs_of};
use super::turns::Contender;
use crate::base::budget::Stop;
use crate::base::count::so_many;
use crate::petri::analysis::Context;
use crate::petri::analysis::invariant::{Company, StuckStates, Weightings};
use crate::petri::analysis::structural::{deadlock_allocation, run_to_end, unprotected_siphon};
use crate::petri::goal::{Decision, Method, State};
use crate::petri::net::Class;

/// The pairs of places that can be marked at once, and for a deadlock the traps as well.
pub(super) struct Invariants<'a> {
    quest: &'a Quest<'a>,
    unsettled: Option<Company<'a>>,
    company: Option<Arc<Company<'a>>>,
    stuck: Option<StuckStates<'a>>,
}

impl<'a> Invariants<'a> {
    pub(super) fn new(quest: &'a Quest<'a>) -> Self {
        Self { quest, unsettled: None, company: None, stuck: None }
    }
}

impl<'a> Contender<'a> for Invariants<'a> {
    fn turn(&mut self, _: &Known<'a>, context: &Context) -> Result<Option<Decision>, Stop> {
        let (quest, net, budget) = (self.quest, self.quest.net, &context.budget);
        if self.company.is_none() {
            let company = self.unsettled.take().map_or_else(|| Company::new(net, budget), Ok)?;
            self.unsettled.insert(company).settle(budget)?;
            self.company = self.unsettled.take().map(Arc::new);
        }
        let company = self.company.as_deref().expect("it has settled");
        let may_cover = |state: &State| may_cover(company, state);
        let is_ruled_out = match &quest.target {
            Target::Covering(_) | Target::Lost(_) => {
                let dead = quest.groups.iter().find(|(_, states)| !states.iter().any(may_cover));
                return Ok(dead.map(|(group, _)| quest.without(group, Method::Invariants)));
            }
            Target::Stuck { of, .. } => {
                let stuck = self
                    .stuck
                    .take()
                    .map_or_else(|| StuckStates::new(net, company, of, budget), Ok)?;
                self.stuck.insert(stuck).are_ruled_out(budget)?
            }
            Target::Exactly(state) => !may_cover(state),
            Target::Pump => net.places().all(|place| company.is_single(place)),
            Target::Loop => false,
        };
        Ok(is_ruled_out.then(|| Decision::bare(false, Method::Invariants)))
    }

    fn teach(&mut self, known: &mut Known<'a>) {
        known.company.clone_from(&self.company);
    }

    fn bytes(&self) -> usize {
        self.company.as_deref().or(self.unsettled.as_ref()).map_or(0, Company::bytes)
    }

    fn account(&self) -> Option<String> {
        let traps = self.stuck.as_ref().map(|own| so_many(own.traps.len(), "trap"));
        let traps = traps.map(|traps| format!(", and {traps}")).unwrap_or_default();
        Some(format!("the places that exclude each other{traps}"))
    }
}

pub(crate) fn may_cover(company: &Company<'_>, state: &State) -> bool {
    arcs_of(state).is_none_or(|arcs| company.may_cover(&arcs))
}

/// A weighting that bounds every place, or that every step lowers.
pub(super) struct Weights<'a>(pub(super) &'a Quest<'a>);

impl Weights<'_> {
    fn applies(&self) -> bool {
        match &self.0.target {
            target @ Target::Stuck { .. } => target.is_about_all_of(self.0.net),
            target => matches!(target, Target::Pump | Target::Loop),
        }
    }
}

impl<'a> Contender<'a> for Weights<'a> {
    fn turn(&mut self, known: &Known<'a>, context: &Context) -> Result<Option<Decision>, Stop> {
        let (quest, budget) = (self.0, &context.budget);
        if !self.applies() {
            return Ok(None);
        }
        let subnet = known.subnet(quest.net);
        let found = match quest.target {
            Target::Pump => Weightings::positive(&subnet).bounding(quest.net.places(), budget)?,
            _ => Weightings::positive(&subnet).falling(budget)?,
        };
        // If every run ends, it ends in a deadlock.
        let is_reached = matches!(quest.target, Target::Stuck { .. });
        let run = || run_to_end(quest.net, subnet.transitions().collect());
        Ok(found.map(|_| match is_reached {
            true => Decision::by_run(Method::Invariants, run()),
            false => Decision::bare(false, Method::Invariants),
        }))
    }

    fn account(&self) -> Option<String> {
        self.applies().then(|| "weights for the places".into())
    }
}

/// What siphons and traps decide in a free-choice net, which a reduction may have left.
pub(super) struct Siphons<'a>(pub(super) &'a Quest<'a>);

impl Siphons<'_> {
    fn applies(&self) -> bool {
        self.0.target.is_about_all_of(self.0.net) && self.0.net.is(Class::ExtendedFreeChoice)
    }
}

impl<'a> Contender<'a> for Siphons<'a> {
    fn turn(&mut self, _: &Known<'a>, context: &Context) -> Result<Option<Decision>, Stop> {
        let (net, budget, method) = (self.0.net, &context.budget, Method::FreeChoice);
        if !self.applies() {
            return Ok(None);
        }
        Ok(match self.0.target {
            // That some transition is lost is poor evidence, which a walk soon betters.
            Target::Lost(_) => {
                unprotected_siphon(net, budget)?.is_none().then(|| Decision::bare(false, method))
            }
            _ => Some(match deadlock_allocation(net, budget)? {
                Some(order) => Decision::by_run(method, run_to_end(net, order)),
                None => Decision::bare(false, method),
            }),
        })
    }

    fn account(&self) -> Option<String> {
        self.applies().then(|| Method::FreeChoice.words().into())
    }
}
