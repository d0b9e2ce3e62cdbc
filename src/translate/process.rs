//! A place for each sequential component of a process, and a transition for each first step.
//!
//! The passes, each in its own file:
//! 1. `shape` refuses unguarded recursion, and finds out which terms are inert or alike,
//!    and with `sorts` which actions each can show;
//! 2. `context` follows relabelling and restriction, so that a component knows its real actions;
//! 3. `unfold` finds the components and their first steps, and makes one component of all that
//!    share a restriction under recursion;
//! 4. this file pairs steps into handshakes;
//! 5. `names` tells the components apart, with `canonical` across files, and `map` leads back to the source.

mod bits;
mod canonical;
mod context;
mod map;
mod names;
mod shape;
mod sorts;
mod unfold;

use rustc_hash::FxHashMap;

pub(crate) use self::map::ProcessMap;
use self::shape::Shape;
pub(crate) use self::shape::default_start;
use self::unfold::{Offer, Unfolding};
use super::{Assumption, SourceMap, System, too_many_tokens};
use crate::base::id::IdVec;
use crate::model::{Action, ChannelId, Definition, ProcessId, Processes};
use crate::petri::net::{Draft, TransitionId, WeightedPlace};
use crate::read::Input;
use crate::source::finding::Finding;

/// The definition that counts for each name.
type Definitions = IdVec<ProcessId, Option<Definition>>;

impl<'a> System<'a> {
    /// With no `start`, the file's own. Several start in parallel.
    pub(crate) fn of_processes(
        input: &'a Input,
        model: &'a Processes,
        start: &[ProcessId],
    ) -> Result<Self, Vec<Finding>> {
        let shape = Shape::new(model)?;
        let mut start = start.to_vec();
        let mut guessed_start = None;
        if start.is_empty()
            && model.init.is_none()
            && let Some((process, reason)) = default_start(model)
        {
            guessed_start = Some(Assumption::StartProcess(&model.names[process], reason));
            start.push(process);
        }
        let unfolding = Unfolding::new(model, shape, &start).map_err(|fault| vec![*fault])?;
        let Assembly { draft, steps, first_public_handshake } =
            Assembly::of(&unfolding).map_err(|fault| vec![*fault])?;
        let net = draft.finish();
        let core = first_public_handshake.map(|first| net.with_only(net.transitions().take(first)));
        let map = SourceMap::Process(ProcessMap::new(unfolding, &input.sources, steps, start));
        Ok(Self { input, net, core, map, guessed_start })
    }
}

/// The offers behind a transition, by their index: one, or the two of a handshake.
#[derive(Clone, Copy)]
struct StepOrigin {
    offer: u32,
    partner: Option<u32>,
}

/// The net in the making. The steps that a component takes by itself come first, then the
/// handshakes on private channels, and last those on public ones.
struct Assembly {
    draft: Draft,
    steps: IdVec<TransitionId, StepOrigin>,
    first_public_handshake: Option<usize>,
}

impl Assembly {
    fn of(unfolding: &Unfolding<'_>) -> Result<Self, Box<Finding>> {
        let mut draft = Draft::marked(IdVec::filled(unfolding.components.len(), 0));
        for arc in &unfolding.start {
            draft.marking[arc.place] = arc.weight;
        }
        let mut assembly = Self { draft, steps: IdVec::default(), first_public_handshake: None };
        assembly.add_lone_steps(unfolding)?;
        if unfolding.model.synchronises {
            assembly.add_handshakes(unfolding)?;
        }
        Ok(assembly)
    }

    fn add_lone_steps(&mut self, unfolding: &Unfolding<'_>) -> Result<(), Box<Finding>> {
        for (index, offer) in (0..).zip(&unfolding.offers) {
            if !unfolding.is_private(offer) {
                self.draft
                    .add_transition(&[WeightedPlace::one(offer.from)], unfolding.outputs(offer))
                    .map_err(|_| too_many_tokens(unfolding.span(offer)))?;
                self.steps.push(StepOrigin { offer: index, partner: None });
            }
        }
        Ok(())
    }

    fn add_handshakes(&mut self, unfolding: &Unfolding<'_>) -> Result<(), Box<Finding>> {
        // What the start never leads to would only take the net out of its class.
        let in_use = unfolding.in_use();
        let offers = (0..).zip(&unfolding.offers).filter(|(_, offer)| in_use.contains(offer.from));
        let mut partners: FxHashMap<ChannelId, Vec<(u32, &Offer)>> = FxHashMap::default();
        for (index, offer) in offers.clone() {
            if let Action::Co(channel) = offer.action
                && !unfolding.contexts.is_blocked(channel)
            {
                partners.entry(channel).or_default().push((index, offer));
            }
        }
        let private = offers.clone().filter(|(_, offer)| unfolding.is_private(offer));
        let public = offers.filter(|(_, offer)| !unfolding.is_private(offer));
        let mut work = 0;
        for (index, offer) in private.chain(public) {
            let Action::Plain(channel) = offer.action else { continue };
            let span = unfolding.span(offer);
            for &(partner, other) in partners.get(&channel).into_iter().flatten() {
                if !unfolding.is_private(offer) {
                    self.first_public_handshake.get_or_insert(self.steps.len());
                }
                let inputs = [WeightedPlace::one(offer.from), WeightedPlace::one(other.from)];
                let outputs = [unfolding.outputs(offer), unfolding.outputs(other)].concat();
                work += outputs.len() + 1;
                unfolding.allow(work, span)?;
                self.draft.add_transition(&inputs, &outputs).map_err(|_| too_many_tokens(span))?;
                self.steps.push(StepOrigin { offer: index, partner: Some(partner) });
            }
        }
        Ok(())
    }
}
