//! From a process or a net to the labels that its steps show.

use std::ops::Index;

use super::{Naming, SourceMap, System};
use crate::model::Names;
use crate::petri::net::Net;
use crate::process::{LabelId, LabelledNet};

/// What a silent step is called. A transition of a net that goes by this name is silent too.
const SILENT: &str = "tau";

/// The names of labels, as a formula or a trace spells them: `a`, `'a` and `tau`.
#[derive(Clone, Debug)]
pub(crate) struct Labels {
    names: Names<LabelId>,
}

impl Default for Labels {
    fn default() -> Self {
        let mut names = Names::default();
        names.intern(SILENT);
        Self { names }
    }
}

impl Labels {
    pub(crate) fn intern(&mut self, name: &str) -> LabelId {
        self.names.intern(name)
    }

    pub(crate) fn find(&self, name: &str) -> Option<LabelId> {
        self.names.find(name)
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = LabelId> {
        self.names.ids()
    }
}

impl Index<LabelId> for Labels {
    type Output = str;

    fn index(&self, label: LabelId) -> &str {
        &self.names[label]
    }
}

impl System<'_> {
    /// The steps that an observer sees, unless this is a grammar. Systems that are given the same
    /// `labels` agree on their ids.
    ///
    /// It is the whole net, and not [`Self::state_net`]: a handshake that nothing forces leads to no
    /// new state, but is a silent step of its own.
    pub(crate) fn labelled(&self, labels: &mut Labels) -> Option<LabelledNet<'_>> {
        let net = self.observed_net();
        let own = match &self.map {
            SourceMap::Grammar(_) => return None,
            SourceMap::Process(map) => {
                net.transitions().map(|step| labels.intern(&map.step_name(net, step))).collect()
            }
            SourceMap::Net(map) => {
                let name = |step| map.model.action(step).unwrap_or(SILENT);
                net.transitions().map(|step| labels.intern(name(step))).collect()
            }
        };
        Some(LabelledNet::new(net, own))
    }

    /// What a statement about the steps that a net shows rests on, beside [`Self::assumptions`].
    pub(crate) fn assumptions_about_steps(&self) -> Vec<String> {
        let SourceMap::Net(map) = &self.map else { return Vec::new() };
        let net = self.observed_net();
        let is_idle = net.marked().next().is_none()
            && net.transitions().all(|step| !net.inputs(step).is_empty());
        let has_tau = net.transitions().any(|step| map.model.action(step) == Some(SILENT));
        let idle = is_idle.then_some("no place is marked, so nothing can happen");
        let tau = has_tau.then_some("a transition that goes by `tau` is silent");
        let source = self.case().map(|(_, assumption)| assumption.as_str());
        [source, idle, tau].into_iter().flatten().map(String::from).collect()
    }

    /// The net whose steps are watched. Workflow nets are often saved with no token, and would all
    /// be alike if they stayed so.
    pub(crate) fn observed_net(&self) -> &Net {
        self.case().map_or(&self.net, |(net, _)| net)
    }

    fn case(&self) -> Option<&(Net, String)> {
        let SourceMap::Net(map) = &self.map else { return None };
        let start = || {
            let is_unmarked = self.net.marked().next().is_none();
            let workflow = is_unmarked.then(|| self.workflow(None).ok())??;
            let about_source = workflow.assumptions.into_iter().next()?;
            workflow.is_evident.then(|| (workflow.net.into_owned(), about_source))
        };
        map.case.get_or_init(start).as_ref()
    }
}
