//! What the methods look for, and what they have found out so far.

use std::sync::Arc;

use dashu_int::UBig;

use crate::base::id::{Id, IdSet, IdVec};
use crate::base::limits;
use crate::petri::analysis::invariant::Company;
use crate::petri::analysis::search::Marking;
use crate::petri::analysis::walk::{Stride, steps_of_strides};
use crate::petri::goal::{Decision, Method, Part, State};
use crate::petri::net::{ActionId, Actions, Net, Step, Subnet, TransitionId, WeightedPlace};

#[derive(Clone, Debug)]
pub(crate) enum Target {
    /// A state that enables none of these.
    Stuck { of: Vec<TransitionId>, with_token: bool },
    /// A state in which these places have these counts.
    Exactly(State),
    /// For each group, a state that covers one of its own. A no is about one group.
    Covering(IdVec<ActionId, Vec<State>>),
    /// A state from which one of the actions never happens. A yes is about that one.
    Lost(Actions),
    /// A loop that leaves more tokens each time. A no may have the bound of every place.
    Pump,
    /// An infinite run.
    Loop,
}

impl Target {
    /// A state that enables it, for each action.
    pub(crate) fn enabling(net: &Net, actions: &Actions) -> Self {
        Self::Covering(Self::inputs_of(net, actions))
    }

    /// What enables each transition of each action.
    pub(crate) fn inputs_of(net: &Net, actions: &Actions) -> IdVec<ActionId, Vec<State>> {
        let needs = |&own: &TransitionId| {
            net.inputs(own).iter().map(|arc| (arc.place, { arc.weight }.into())).collect()
        };
        actions.ids().map(|action| actions[action].iter().map(needs).collect()).collect()
    }

    /// Whether it is a deadlock of the whole net, or the loss of any one transition.
    pub(super) fn is_about_all_of(&self, net: &Net) -> bool {
        match self {
            Self::Stuck { of, with_token } => !with_token && of.len() == net.transition_count(),
            Self::Lost(actions) => {
                actions.len() == net.transition_count() && net.is_spelt_out_by(actions)
            }
            Self::Exactly(_) | Self::Covering(_) | Self::Pump | Self::Loop => false,
        }
    }
}

/// `None` if a count is more than a search can reach.
pub(crate) fn arcs_of(state: &State) -> Option<Vec<WeightedPlace>> {
    let marked = state.iter().filter(|(_, count)| !count.is_zero());
    marked
        .map(|(place, count)| Some(WeightedPlace { place: *place, weight: count.try_into().ok()? }))
        .collect()
}

pub(super) struct Quest<'a> {
    pub(super) net: &'a Net,
    pub(super) target: Target,
    /// What is to be covered. An action that is never enabled is lost, so that target has some too.
    pub(super) groups: IdVec<ActionId, Vec<State>>,
    /// The same, as far as a search can reach them.
    pub(super) probes: IdVec<ActionId, Vec<Vec<WeightedPlace>>>,
    /// The transitions that a stuck state does not enable.
    barred: IdSet<TransitionId>,
}

impl<'a> Quest<'a> {
    pub(super) fn new(net: &'a Net, target: Target) -> Self {
        let (mut groups, mut barred) = (IdVec::default(), net.transition_set([]));
        match &target {
            Target::Covering(own) => groups.clone_from(own),
            Target::Lost(actions) => groups = Target::inputs_of(net, actions),
            Target::Stuck { of, .. } => barred = net.transition_set(of.iter().copied()),
            Target::Exactly(_) | Target::Pump | Target::Loop => {}
        }
        let probes = groups.values().iter().map(|group| group.iter().filter_map(arcs_of).collect());
        Self { net, target, probes: probes.collect(), groups, barred }
    }

    /// For the targets that are one state.
    pub(super) fn is_at(&self, marking: &Marking, enabled: &[TransitionId]) -> bool {
        match &self.target {
            Target::Stuck { with_token, .. } => {
                !enabled.iter().any(|&own| self.barred.contains(own))
                    && (!with_token || marking.values().iter().any(|&tokens| tokens > 0))
            }
            Target::Exactly(counts) => {
                counts.iter().all(|(place, count)| UBig::from(marking[*place]) == *count)
            }
            Target::Covering(_) | Target::Lost(_) | Target::Pump | Target::Loop => false,
        }
    }

    /// The answer where nothing of a group can be covered.
    pub(super) fn without(&self, group: ActionId, method: Method) -> Decision {
        Decision::bare(matches!(self.target, Target::Lost(_)), method).about(group.index())
    }

    /// The yes for runs that cover something of each group between them.
    pub(super) fn covered_by(&self, method: Method, mut runs: Vec<Vec<Step>>) -> Decision {
        let part = match self.groups.len() {
            1 => Part::Run(runs.pop().unwrap_or_default()),
            _ => Part::Runs(runs),
        };
        Decision::new(true, method, [part])
    }
}

/// A run, and the groups of which it covers something on its way.
pub(super) struct Sighting {
    pub(super) run: Vec<Stride>,
    pub(super) groups: Vec<ActionId>,
}

pub(super) struct Known<'a> {
    /// The groups of which nothing has been covered.
    pub(super) open: IdSet<ActionId>,
    pub(super) runs: Vec<Vec<Stride>>,
    /// The strides of those. Past a limit, some groups have no run.
    size: u64,
    /// The last to add one of those.
    finder: Method,
    pub(super) company: Option<Arc<Company<'a>>>,
    /// Solutions of the state equation. Some order of their steps may be a run to the target.
    pub(super) guides: Vec<Vec<Stride>>,
    pub(super) is_unbounded: bool,
}

impl<'a> Known<'a> {
    pub(super) fn new(quest: &Quest<'_>) -> Self {
        Self {
            open: IdSet::all(quest.groups.len()),
            runs: Vec::new(),
            size: 0,
            finder: Method::StateSearch,
            company: None,
            guides: Vec::new(),
            is_unbounded: false,
        }
    }

    pub(super) fn add(&mut self, sightings: impl IntoIterator<Item = Sighting>, finder: Method) {
        for Sighting { run, groups } in sightings {
            if groups.into_iter().filter(|&group| self.open.remove(group)).count() > 0 {
                self.size += run.len() as u64;
                self.runs.extend(self.has_room().then_some(run));
                self.finder = finder;
            }
        }
    }

    pub(super) fn has_room(&self) -> bool {
        self.size <= limits::CERTIFICATE_ITEMS
    }

    /// The transitions that may fire.
    pub(super) fn subnet(&self, net: &'a Net) -> Subnet<'a> {
        self.company.as_ref().map_or_else(|| Subnet::whole(net).firable(), |own| own.subnet())
    }

    /// The yes, once every group has been covered.
    pub(super) fn answer(&self, quest: &Quest<'_>) -> Option<Decision> {
        let is_done = matches!(quest.target, Target::Covering(_)) && self.open.is_empty();
        // Where a run serves several groups, each of its states counts.
        let steps = |run: &Vec<Stride>| match quest.groups.len() {
            1 => steps_of_strides(run),
            _ => run
                .iter()
                .map(|&(transition, times)| Step { transition, times: times.into() })
                .collect(),
        };
        is_done.then(|| match self.has_room() {
            true => quest.covered_by(self.finder, self.runs.iter().map(steps).collect()),
            false => Decision::bare(true, self.finder),
        })
    }
}
