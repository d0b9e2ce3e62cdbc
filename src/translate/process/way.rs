//! From the net of a process system back to its terms.

use std::borrow::Cow;
use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::StepOrigin;
use super::names::Naming;
use super::unfold::{Offer, Unfolding};
use crate::id::{IdSet, IdVec, Lists, ids};
use crate::model::{Action, ChannelId, Definition, ProcessId, Processes, Term};
use crate::net::{ActionId, Arc, Net, PlaceId, TransitionId};
use crate::source::{Sources, Span};
use crate::text::{code, listed};
use crate::translate::{ActionTable, Name, WayBack, unknown};

pub(crate) struct ProcessWay<'a> {
    unfolding: Unfolding<'a>,
    sources: &'a Sources,
    steps: IdVec<TransitionId, StepOrigin>,
    /// Empty where the start is the file's `init`.
    pub(crate) start: Vec<ProcessId>,
    /// Names for the components that would otherwise share one.
    distinguished: OnceLock<FxHashMap<PlaceId, String>>,
}

impl<'a> ProcessWay<'a> {
    pub(super) fn new(
        unfolding: Unfolding<'a>,
        sources: &'a Sources,
        steps: IdVec<TransitionId, StepOrigin>,
        start: Vec<ProcessId>,
    ) -> Self {
        Self { unfolding, sources, steps, start, distinguished: OnceLock::new() }
    }

    pub(crate) fn model(&self) -> &'a Processes {
        self.unfolding.model
    }

    /// The definitions that count, in the order of the source.
    pub(crate) fn definitions(&self) -> impl Iterator<Item = &Definition> {
        let current = &self.unfolding.shape.definitions;
        self.model()
            .definitions
            .iter()
            .filter(|own| current[own.process].is_some_and(|last| last.body == own.body))
    }

    /// The components that a name stands for, under each set of operators that it is used with.
    pub(crate) fn instances(&self, process: ProcessId) -> impl Iterator<Item = &[Arc]> {
        self.unfolding.instances[process].iter().map(|(_, parts)| self.unfolding.slice(parts))
    }

    fn offers(&self, transition: TransitionId) -> impl Iterator<Item = &Offer> {
        let StepOrigin { offer, partner } = self.steps[transition];
        [offer].into_iter().chain(partner).map(|index| &self.unfolding.offers[index as usize])
    }

    fn first_offer(&self, transition: TransitionId) -> &Offer {
        &self.unfolding.offers[self.steps[transition].offer as usize]
    }

    fn action(&self, transition: TransitionId) -> Action {
        if self.steps[transition].partner.is_some() {
            Action::Tau
        } else {
            self.first_offer(transition).action
        }
    }

    fn action_name(&self, action: Action) -> Cow<'a, str> {
        self.naming().action(action)
    }

    /// The channel on which a step is a handshake.
    pub(crate) fn handshake(&self, transition: TransitionId) -> Option<Cow<'a, str>> {
        self.steps[transition]
            .partner
            .map(|_| self.action_name(self.first_offer(transition).action))
    }

    /// The private actions of a component, for each of which it needs a partner.
    pub(crate) fn awaited(&self, place: PlaceId) -> impl Iterator<Item = (Cow<'a, str>, Span)> {
        let private = self
            .unfolding
            .offers_of(place)
            .iter()
            .filter(|offer| self.unfolding.contexts.is_private(offer.action));
        private.map(|offer| (self.action_name(offer.action), self.unfolding.span(offer)))
    }

    /// Every private action as it is written, with the component that offers it and the handshakes
    /// that it takes part in.
    pub(crate) fn private_actions(&self) -> Vec<(PlaceId, Cow<'a, str>, Span, Vec<TransitionId>)> {
        let mut handshakes: FxHashMap<u32, Vec<TransitionId>> = FxHashMap::default();
        for (transition, step) in self.steps.iter() {
            step.partner
                .into_iter()
                .flat_map(|partner| [step.offer, partner])
                .for_each(|offer| handshakes.entry(offer).or_default().push(transition));
        }
        let private = (0..)
            .zip(&self.unfolding.offers)
            .filter(|(_, offer)| self.unfolding.contexts.is_private(offer.action));
        let row = |(index, offer): (u32, &Offer)| {
            (
                offer.from,
                self.action_name(offer.action),
                self.unfolding.span(offer),
                handshakes.remove(&index).unwrap_or_default(),
            )
        };
        private.map(row).collect()
    }

    /// The components that the start leads to, if every action found a partner.
    pub(crate) fn in_use(&self) -> IdSet<PlaceId> {
        self.unfolding.in_use()
    }

    /// The components that may take part in a handshake.
    pub(crate) fn communicating(&self) -> impl Iterator<Item = PlaceId> {
        let offers = self.unfolding.offers.iter().filter(|_| self.model().synchronises);
        let offered: FxHashSet<Action> = offers.clone().map(|offer| offer.action).collect();
        let pairs = move |action: Action| action != Action::Tau && offered.contains(&action.co());
        offers
            .filter(move |offer| {
                self.unfolding.contexts.is_private(offer.action) || pairs(offer.action)
            })
            .map(|offer| offer.from)
    }

    fn naming(&self) -> Naming<'_, 'a> {
        Naming { unfolding: &self.unfolding, sources: self.sources }
    }
}

/// The text without its blanks, and without brackets round all of it.
fn essence(text: &str) -> String {
    let bare: String = text.split_whitespace().collect();
    let depths = bare.chars().scan(0i64, |depth, c| {
        *depth += i64::from(c == '(') - i64::from(c == ')');
        Some(*depth)
    });
    let wrapped = bare.starts_with('(')
        && bare.ends_with(')')
        && depths.filter(|&depth| depth == 0).count() == 1;
    if wrapped { bare[1..bare.len() - 1].into() } else { bare }
}

impl WayBack for ProcessWay<'_> {
    fn place_name(&self, place: PlaceId) -> Cow<'_, str> {
        self.distinguished
            .get_or_init(|| self.naming().distinguish())
            .get(&place)
            .map_or_else(|| self.naming().plain(place), Cow::from)
    }

    fn place_span(&self, place: PlaceId) -> Span {
        let component = &self.unfolding.components[place];
        let definition =
            component.name.and_then(|process| self.unfolding.shape.definitions[process]);
        definition.map_or(self.model().terms[component.term].1, |definition| definition.name_span)
    }

    fn is_listed(&self, _: PlaceId) -> bool {
        true
    }

    fn step_name(&self, _: &Net, transition: TransitionId) -> Cow<'_, str> {
        self.action_name(self.action(transition))
    }

    fn step_span(&self, _: &Net, transition: TransitionId) -> Span {
        self.unfolding.span(self.first_offer(transition))
    }

    fn actions(&self, net: &Net) -> ActionTable<'_> {
        let mut first_spans: FxHashMap<Action, Span> = FxHashMap::default();
        for transition in net.transitions() {
            let span = self.step_span(net, transition);
            first_spans
                .entry(self.action(transition))
                .and_modify(|first| *first = span.min(*first))
                .or_insert(span);
        }
        let mut order: Vec<(Span, Action)> =
            first_spans.into_iter().map(|(action, span)| (span, action)).collect();
        order.sort_unstable();
        let ids: FxHashMap<Action, ActionId> =
            order.iter().map(|&(_, action)| action).zip(ids(order.len())).collect();
        ActionTable {
            transitions: Lists::grouped(
                order.len(),
                net.transitions().map(|t| (ids[&self.action(t)], t)),
            ),
            names: order
                .into_iter()
                .map(|(span, action)| (self.action_name(action), span))
                .collect(),
        }
    }

    fn find_places(&self, name: &Name) -> Result<Vec<Arc>, String> {
        let (model, places) = (self.model(), self.unfolding.components.ids());
        let wanted = essence(&name.text);
        let meanings: Vec<Vec<Arc>> = match model.names.find(&name.text) {
            Some(process) => self.instances(process).map(<[_]>::to_vec).collect(),
            None => {
                let spelt = |own: &dyn Fn(PlaceId) -> bool| -> Vec<_> {
                    places.clone().filter(|&place| own(place)).map(|p| vec![Arc::one(p)]).collect()
                };
                let mut found = spelt(&|place| self.place_name(place) == name.text);
                if found.is_empty() {
                    found = spelt(&|place| {
                        let names = [self.place_name(place), self.naming().plain(place)];
                        names.iter().any(|own| essence(own) == wanted)
                    });
                }
                if found.is_empty() {
                    let names = model.names.ids().map(|process| Cow::from(&model.names[process]));
                    return Err(unknown(
                        "process",
                        &name.text,
                        names.chain(places.map(|place| self.place_name(place))),
                    ));
                }
                found
            }
        };
        let in_use = self.in_use();
        let (mut used, unused): (Vec<_>, Vec<_>) = meanings
            .into_iter()
            .partition(|parts| parts.iter().all(|arc| in_use.contains(arc.place)));
        used.sort_unstable();
        used.dedup();
        if used.len() > 1 {
            let choices =
                listed(used.iter().flatten().map(|arc| code(&self.place_name(arc.place))), "or");
            return Err(format!(
                "{} is used under several relabellings or restrictions; name one of {choices}",
                code(&name.text)
            ));
        }
        Ok(used.into_iter().chain(unused).next().unwrap_or_default())
    }

    fn find_action(&self, net: &Net, name: &Name) -> Result<Vec<TransitionId>, String> {
        let text = name.text.as_str();
        let (channel, sign): (_, fn(ChannelId) -> Action) =
            text.strip_prefix('\'').map_or((text, Action::Plain), |rest| (rest, Action::Co));
        let channel = self.model().channels.find(channel);
        let wanted = if text == "tau" { Some(Action::Tau) } else { channel.map(sign) };
        let public: Vec<_> = net
            .transitions()
            .filter(|&transition| Some(self.action(transition)) == wanted)
            .collect();
        let contexts = &self.unfolding.contexts;
        let is_hidden = |offer: &Offer| {
            contexts.is_private(offer.action)
                && offer.action.channel().map(|own| contexts.spelling(own)) == channel
        };
        if !public.is_empty() {
            Ok(public)
        } else if self.unfolding.offers.iter().any(is_hidden) {
            Ok(net
                .transitions()
                .filter(|&transition| self.offers(transition).any(is_hidden))
                .collect())
        } else {
            let spelt = self.model().terms.values().iter().any(
                |(term, _)| matches!(term, Term::Prefix { action, .. } if Some(*action) == wanted),
            );
            let known = self
                .unfolding
                .offers
                .iter()
                .map(|offer| offer.action)
                .collect::<std::collections::BTreeSet<_>>();
            spelt.then(Vec::new).ok_or_else(|| {
                unknown("action", text, known.into_iter().map(|action| self.action_name(action)))
            })
        }
    }
}
