//! From the net of a process system back to its terms.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::StepOrigin;
use super::canonical::Canonical;
use super::names::{Namer, Wording};
use super::unfold::{Offer, Unfolding};
use crate::base::id::{IdSet, IdVec, Lists, ids};
use crate::base::suggest::unknown;
use crate::base::text::{code, listed};
use crate::model::{Action, ChannelId, Definition, Names, ProcessId, Processes, Term};
use crate::petri::net::{ActionId, Actions, Net, PlaceId, TransitionId, WeightedPlace};
use crate::source::{Sources, Span};
use crate::translate::{ActionTable, Name, Naming};

pub(crate) struct ProcessMap<'a> {
    unfolding: Unfolding<'a>,
    sources: &'a Sources,
    steps: IdVec<TransitionId, StepOrigin>,
    /// Empty where the start is the file's `init`.
    pub(crate) start: Vec<ProcessId>,
    /// Names for the components that would otherwise share one.
    distinguished: OnceLock<FxHashMap<PlaceId, String>>,
}

impl<'a> ProcessMap<'a> {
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
        let counts =
            |own: &&Definition| current[own.process].is_some_and(|last| last.body == own.body);
        self.model().definitions.iter().filter(counts)
    }

    /// The components that a name stands for, under each set of operators that it is used with.
    pub(crate) fn instances(&self, process: ProcessId) -> impl Iterator<Item = &[WeightedPlace]> {
        self.unfolding.instances[process].iter().map(|(_, parts)| self.unfolding.slice(parts))
    }

    fn first_offer(&self, transition: TransitionId) -> &Offer {
        &self.unfolding.offers[self.steps[transition].offer as usize]
    }

    fn action(&self, transition: TransitionId) -> Action {
        if self.has_partner(transition) { Action::Tau } else { self.first_offer(transition).action }
    }

    fn action_name(&self, action: Action) -> Cow<'a, str> {
        self.namer().action(action)
    }

    /// Whether a step takes two components.
    pub(crate) fn has_partner(&self, transition: TransitionId) -> bool {
        self.steps[transition].partner.is_some()
    }

    fn channel(&self, transition: TransitionId) -> Option<ChannelId> {
        let offer = self.first_offer(transition);
        if self.has_partner(transition) { offer.action.channel() } else { offer.handshake }
    }

    /// The channel on which a step is a handshake, between two components or within one.
    pub(crate) fn handshake(&self, transition: TransitionId) -> Option<Cow<'a, str>> {
        Some(self.action_name(Action::Plain(self.channel(transition)?)))
    }

    /// The actions, with the handshakes on each channel as one of their own. A channel that only
    /// unused definitions have is none.
    pub(crate) fn parted_by_channel(&self, actions: &Actions) -> Actions {
        let (mut parted, in_use) = (Actions::default(), self.in_use());
        for action in actions.ids() {
            let mut steps = actions[action].to_vec();
            steps.retain(|&step| {
                self.channel(step).is_none() || in_use.contains(self.first_offer(step).from)
            });
            steps.sort_by_key(|&step| self.channel(step));
            for own in steps.chunk_by(|&one, &other| self.channel(one) == self.channel(other)) {
                parted.push(own.iter().copied());
            }
        }
        parted
    }

    /// The private actions of a component, for each of which it needs a partner.
    pub(crate) fn awaited(&self, place: PlaceId) -> impl Iterator<Item = (Cow<'a, str>, Span)> {
        let mut parts = Vec::from_iter(self.unfolding.with_members([place]).iter());
        parts.retain(|&part| self.unfolding.components[part].enclosure.is_none());
        let offers = parts.into_iter().flat_map(|part| self.unfolding.offers_of(part));
        let private = offers.filter(|offer| self.unfolding.is_private(offer));
        private.map(|offer| (self.action_name(offer.action), self.unfolding.span(offer)))
    }

    /// A restriction whose parts are held together as one component, if there is one.
    pub(crate) fn enclosing_span(&self) -> Option<Span> {
        self.unfolding.enclosing_span()
    }

    /// Every private action as it is written, with the component that offers it and the handshakes
    /// that it takes part in.
    pub(crate) fn private_actions(&self) -> Vec<(PlaceId, Cow<'a, str>, Span, Vec<TransitionId>)> {
        let mut handshakes: FxHashMap<u32, Vec<TransitionId>> = FxHashMap::default();
        for (transition, step) in self.steps.iter() {
            if let Some(partner) = step.partner {
                handshakes.entry(step.offer).or_default().push(transition);
                handshakes.entry(partner).or_default().push(transition);
            }
        }
        let offers = (0..).zip(&self.unfolding.offers);
        let private = offers.filter(|(_, offer)| self.unfolding.is_private(offer));
        let row = |(index, offer): (u32, &Offer)| {
            let own = handshakes.remove(&index).unwrap_or_default();
            (offer.from, self.action_name(offer.action), self.unfolding.span(offer), own)
        };
        let mut rows: Vec<_> = private.map(row).collect();
        // A handshake within one component answers both of its sides.
        for step in self.steps.ids().filter(|&step| !self.has_partner(step)) {
            let offer = self.first_offer(step);
            let sides =
                offer.handshake.into_iter().flat_map(|own| [Action::Plain(own), Action::Co(own)]);
            let sides = sides.filter(|&side| self.unfolding.contexts.is_private(side));
            let span = self.unfolding.span(offer);
            rows.extend(sides.map(|side| (offer.from, self.action_name(side), span, vec![step])));
        }
        rows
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
        let communicates =
            move |offer: &&Offer| self.unfolding.is_private(offer) || pairs(offer.action);
        offers.filter(communicates).map(|offer| offer.from)
    }

    /// For each place of two systems, the name that it would have if both spelt their terms alike.
    /// With each, whether two of its components are one term but for their spelling.
    pub(crate) fn matching_keys(maps: [&Self; 2]) -> [(FxHashMap<PlaceId, String>, bool); 2] {
        let mut forms = Names::default();
        maps.map(|Self { unfolding, .. }| {
            let canonical = Canonical::new(unfolding.model, &mut forms);
            let namer = Namer { unfolding, wording: Wording::Canonical(&canonical) };
            let mut keys = namer.distinguish();
            for place in unfolding.components.ids() {
                keys.entry(place).or_insert_with(|| namer.plain(place).into());
            }
            let (in_use, mut terms) = (unfolding.in_use(), FxHashMap::default());
            let splits_a_term = unfolding.components.iter().any(|(place, own)| {
                own.name.is_none()
                    && in_use.contains(place)
                    && terms.insert((canonical.text(own.term), own.context), place).is_some()
            });
            (keys, splits_a_term)
        })
    }

    fn namer(&self) -> Namer<'_, 'a> {
        Namer { unfolding: &self.unfolding, wording: Wording::AsWritten(self.sources) }
    }

    /// The components that go by exactly this text, or else by its [`essence`].
    fn places_spelt(&self, text: &str) -> Vec<PlaceId> {
        let places = self.unfolding.components.ids();
        let exact: Vec<_> =
            places.clone().filter(|&place| self.place_name(place) == text).collect();
        if !exact.is_empty() {
            return exact;
        }
        let wanted = essence(text);
        let is_alike = |&place: &PlaceId| {
            let names = [self.place_name(place), self.namer().plain(place)];
            names.iter().any(|own| essence(own) == wanted)
        };
        places.filter(is_alike).collect()
    }

    /// Everything that a text may stand for in a state.
    fn meanings(&self, text: &str) -> Result<Vec<Vec<WeightedPlace>>, String> {
        let names = &self.model().names;
        if let Some(process) = names.find(text) {
            return Ok(self.instances(process).map(<[_]>::to_vec).collect());
        }
        let places = self.places_spelt(text);
        if places.is_empty() {
            let processes = names.ids().map(|process| Cow::from(&names[process]));
            let components = self.unfolding.components.ids().map(|place| self.place_name(place));
            return Err(unknown("process", text, processes.chain(components)));
        }
        Ok(places.into_iter().map(|place| vec![WeightedPlace::one(place)]).collect())
    }

    /// What runs within an enclosure has no tokens of its own, and would seem never to run.
    fn refuse_enclosed(&self, text: &str, meanings: &[Vec<WeightedPlace>]) -> Result<(), String> {
        let mut enclosed = Vec::from_iter(meanings.iter().flatten().map(|arc| arc.place));
        enclosed.retain(|&place| self.unfolding.is_enclosed(place));
        if enclosed.is_empty() {
            return Ok(());
        }
        let running = self.unfolding.with_members(self.in_use().iter());
        if !enclosed.iter().any(|&place| running.contains(place)) {
            return Ok(());
        }
        Err(format!(
            "{} runs within a restriction under recursion, whose parts count as one component; \
             `bounded` lists those",
            code(text)
        ))
    }

    /// Whether some prefix of the source spells this action, even if no step has it.
    fn is_written(&self, wanted: Action) -> bool {
        let mut terms = self.model().terms.values().iter();
        terms.any(|&(term, _)| matches!(term, Term::Prefix { action, .. } if action == wanted))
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

impl Naming for ProcessMap<'_> {
    fn place_name(&self, place: PlaceId) -> Cow<'_, str> {
        let distinguished = self.distinguished.get_or_init(|| self.namer().distinguish());
        distinguished.get(&place).map_or_else(|| self.namer().plain(place), Cow::from)
    }

    fn place_span(&self, place: PlaceId) -> Span {
        let component = &self.unfolding.components[place];
        let definition =
            component.name.and_then(|process| self.unfolding.shape.definitions[process]);
        definition.map_or(self.model().terms[component.term].1, |definition| definition.name_span)
    }

    fn is_listed(&self, place: PlaceId) -> bool {
        !self.unfolding.is_enclosed(place)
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
            let first = first_spans.entry(self.action(transition)).or_insert(span);
            *first = span.min(*first);
        }
        let mut order: Vec<(Span, Action)> =
            first_spans.into_iter().map(|(action, span)| (span, action)).collect();
        order.sort_unstable();
        let ids: FxHashMap<Action, ActionId> =
            order.iter().map(|&(_, action)| action).zip(ids(order.len())).collect();
        let steps = net.transitions().map(|step| (ids[&self.action(step)], step));
        let names = order.iter().map(|&(span, action)| (self.action_name(action), span));
        ActionTable { transitions: Lists::grouped(order.len(), steps), names: names.collect() }
    }

    fn find_places(&self, name: &Name) -> Result<Vec<WeightedPlace>, String> {
        let mut meanings = self.meanings(&name.text)?;
        self.refuse_enclosed(&name.text, &meanings)?;
        // A state may have many names, and finding what is in use takes a pass over the net.
        if meanings.len() <= 1 {
            return Ok(meanings.pop().unwrap_or_default());
        }
        let in_use = self.in_use();
        let is_in_use =
            |parts: &Vec<WeightedPlace>| parts.iter().all(|arc| in_use.contains(arc.place));
        let (mut used, unused): (Vec<_>, Vec<_>) = meanings.into_iter().partition(is_in_use);
        used.sort_unstable();
        used.dedup();
        if used.len() > 1 {
            let name = code(&name.text);
            let choices = used.iter().flatten().map(|arc| code(&self.place_name(arc.place)));
            let choices = listed(choices, "or");
            return Err(format!(
                "{name} is used under several relabellings or restrictions; name one of {choices}"
            ));
        }
        Ok(used.into_iter().chain(unused).next().unwrap_or_default())
    }

    fn find_action(&self, net: &Net, name: &Name) -> Result<Vec<TransitionId>, String> {
        let Unfolding { model, contexts, offers, .. } = &self.unfolding;
        let text = name.text.as_str();
        if let Some(channel) = text.strip_prefix("tau(").and_then(|rest| rest.strip_suffix(')')) {
            let is_on_it =
                |&step: &TransitionId| self.handshake(step).is_some_and(|own| own == channel);
            let known = model.channels.ids().map(|own| model.channels[own].into());
            model.channels.find(channel).ok_or_else(|| unknown("channel", channel, known))?;
            return Ok(net.transitions().filter(is_on_it).collect());
        }
        let channel = model.channels.find(text.strip_prefix('\'').unwrap_or(text));
        let wanted = match text {
            "tau" => Some(Action::Tau),
            _ if text.starts_with('\'') => channel.map(Action::Co),
            _ => channel.map(Action::Plain),
        };
        let is_wanted = |&step: &TransitionId| Some(self.action(step)) == wanted;
        let public: Vec<_> = net.transitions().filter(is_wanted).collect();
        if !public.is_empty() {
            return Ok(public);
        }
        let is_hidden = |own: ChannelId| {
            contexts.is_private(Action::Plain(own)) && Some(contexts.spelling(own)) == channel
        };
        if offers.iter().filter_map(|offer| offer.action.channel()).any(is_hidden) {
            let is_on_it = |&step: &TransitionId| self.channel(step).is_some_and(is_hidden);
            return Ok(net.transitions().filter(is_on_it).collect());
        }
        if wanted.is_some_and(|action| self.is_written(action)) {
            return Ok(Vec::new());
        }
        let known: BTreeSet<Action> = offers.iter().map(|offer| offer.action).collect();
        Err(unknown("action", text, known.into_iter().map(|action| self.action_name(action))))
    }
}
