//! A place for each sequential component of a process, and a transition for each first step.
//!
//! The passes, each in its own file:
//! 1. `shape` refuses what has no finite net, and finds out which terms are inert or alike;
//! 2. `context` follows relabelling and restriction, so that a component knows its real actions;
//! 3. `unfold` finds the components and their first steps;
//! 4. this file pairs steps into handshakes;
//! 5. `names` tells the components apart, and `way` leads back to the source.

mod context;
mod names;
mod shape;
mod sorts;
mod unfold;
mod way;

use rustc_hash::FxHashMap;
pub(crate) use shape::{Shape, default_start};
use unfold::{Offer, Unfolding};
pub(crate) use way::ProcessWay;

use super::{System, Way, too_many_tokens};
use crate::finding::Finding;
use crate::id::IdVec;
use crate::model::{Action, ChannelId, ProcessId, Processes};
use crate::net::{Arc, Draft, TransitionId};
use crate::source::Sources;
use crate::text::code;

impl<'a> System<'a> {
    /// With no `start`, the file's own. Several start in parallel.
    pub(crate) fn of_processes(
        model: &'a Processes,
        sources: &'a Sources,
        start: &[ProcessId],
    ) -> Result<Self, Vec<Finding>> {
        let shape = Shape::new(model)?;
        let guess =
            (start.is_empty() && model.init.is_none()).then(|| default_start(model)).flatten();
        let start: Vec<ProcessId> =
            guess.map_or_else(|| start.to_vec(), |(process, _)| vec![process]);
        let assumptions = guess.map(|(process, reason)| {
            format!(
                "there is no `init`, so the start is {} ({reason})",
                code(&model.names[process])
            )
        });
        let build = || {
            let unfolding = Unfolding::new(model, shape, &start)?;
            let mut assembly = Assembly::new(&unfolding)?;
            let free = assembly.add_handshakes(&unfolding)?;
            let Assembly { draft, steps } = assembly;
            let way = Way::Process(ProcessWay::new(unfolding, sources, steps, start.clone()));
            let net = draft.finish();
            Ok(Self {
                core: free.map(|first| net.with_only(net.transitions().take(first))),
                net,
                way,
                assumptions: assumptions.into_iter().collect(),
            })
        };
        build().map_err(|finding: Box<Finding>| vec![*finding])
    }
}

/// The offers behind a transition, by their index: one, or the two of a handshake.
#[derive(Clone, Copy)]
struct StepOrigin {
    offer: u32,
    partner: Option<u32>,
}

struct Assembly {
    draft: Draft,
    steps: IdVec<TransitionId, StepOrigin>,
}

impl Assembly {
    /// The steps that a component takes by itself.
    fn new(unfolding: &Unfolding<'_>) -> Result<Self, Box<Finding>> {
        let mut draft = Draft::marked(IdVec::filled(unfolding.components.len(), 0));
        unfolding.start.iter().for_each(|arc| draft.marking[arc.place] = arc.weight);
        let mut steps = IdVec::default();
        for (index, offer) in (0..)
            .zip(&unfolding.offers)
            .filter(|(_, offer)| !unfolding.contexts.is_private(offer.action))
        {
            let added = draft.add_transition(&[Arc::one(offer.from)], unfolding.outputs(offer));
            added.map_err(|_| too_many_tokens(unfolding.span(offer)))?;
            steps.push(StepOrigin { offer: index, partner: None });
        }
        Ok(Self { draft, steps })
    }

    /// Adds the handshakes on private channels, and then those on public ones.
    /// Returns how many transitions come before the latter, if there are any.
    fn add_handshakes(&mut self, unfolding: &Unfolding<'_>) -> Result<Option<usize>, Box<Finding>> {
        if !unfolding.model.synchronises {
            return Ok(None);
        }
        // What the start never leads to would only take the net out of its class.
        let in_use = unfolding.in_use();
        let offers = (0..).zip(&unfolding.offers).filter(|(_, offer)| in_use.contains(offer.from));
        let mut receivers: FxHashMap<ChannelId, Vec<(u32, &Offer)>> = FxHashMap::default();
        for (index, offer) in offers.clone() {
            if let Action::Co(channel) = offer.action {
                receivers.entry(channel).or_default().push((index, offer));
            }
        }
        let (mut first_free, mut work) = (None, 0);
        for private in [true, false] {
            for (index, offer) in offers
                .clone()
                .filter(|(_, offer)| unfolding.contexts.is_private(offer.action) == private)
            {
                let Action::Plain(channel) = offer.action else { continue };
                for &(partner, other) in receivers.get(&channel).into_iter().flatten() {
                    if !private && first_free.is_none() {
                        first_free = Some(self.steps.len());
                    }
                    let outputs = [unfolding.outputs(offer), unfolding.outputs(other)].concat();
                    work += outputs.len() + 1;
                    unfolding.allow(work, unfolding.span(offer))?;
                    let added = self
                        .draft
                        .add_transition(&[Arc::one(offer.from), Arc::one(other.from)], &outputs);
                    added.map_err(|_| too_many_tokens(unfolding.span(offer)))?;
                    self.steps.push(StepOrigin { offer: index, partner: Some(partner) });
                }
            }
        }
        Ok(first_free)
    }
}
