//! Looks up the names in a question: places, states, actions and notions of fairness.

mod comparison;
mod fault;
mod formula;
mod syntax;

use std::collections::{BTreeMap, BTreeSet};

use dashu_int::UBig;
pub(super) use fault::Fault;

use crate::base::count::natural;
use crate::base::id::Id;
use crate::base::suggest::unknown;
use crate::base::text::{code, listed};
use crate::petri::goal::{Fairness, Formula, Notion, State};
use crate::petri::net::{ActionId, Actions, Net, PlaceId, TransitionId, WeightedPlace};
use crate::process::LabelledNet;
use crate::read::Input;
use crate::source::Span;
use crate::source::error::Error;
use crate::translate::{ActionTable, Labels, Name, SourceMap, System};

/// Groups of transitions, each with how often they fire between them.
type Firings = Vec<(Vec<TransitionId>, UBig)>;

pub(crate) struct NamedAction {
    /// As it is saved.
    pub(crate) name: String,
    /// As it is shown.
    pub(crate) label: String,
    /// A place where the source has it.
    pub(crate) span: Span,
}

impl NamedAction {
    pub(crate) fn of(system: &System<'_>, table: &ActionTable<'_>, action: ActionId) -> Self {
        let (name, span) = &table.names[action];
        let label = match (&system.map, &table.transitions[action]) {
            (SourceMap::Net(map), &[only]) => map.step_label(only).into_owned(),
            _ => name.to_string(),
        };
        Self { name: name.to_string(), label, span: *span }
    }
}

/// Why a question cannot be put to a file.
pub(crate) enum BadArgument {
    Message(String),
    /// An error that is drawn on the argument itself.
    Located(Error),
}

impl<T: Into<String>> From<T> for BadArgument {
    fn from(message: T) -> Self {
        Self::Message(message.into())
    }
}

impl BadArgument {
    pub(super) fn into_error(self, input: &Input) -> Error {
        match self {
            Self::Message(message) => input.error(message),
            Self::Located(error) => error,
        }
    }
}

/// The characters that these arguments may name, in order and once each.
pub(super) fn named_characters(words: Vec<&String>) -> Vec<char> {
    let characters = words.into_iter().flat_map(|word| syntax::characters(word));
    characters.collect::<BTreeSet<_>>().into_iter().collect()
}

#[derive(Clone, Copy)]
pub(crate) struct Resolver<'a> {
    pub(super) system: &'a System<'a>,
}

impl<'a> Resolver<'a> {
    /// The net for a goal about states alone: it lacks the free handshakes, which add none.
    pub(super) fn state_net(self) -> &'a Net {
        self.system.state_net()
    }

    /// The net for a goal about states, and about whether these transitions can fire.
    pub(super) fn simplest_net_with<'t>(
        self,
        transitions: impl IntoIterator<Item = &'t TransitionId>,
    ) -> &'a Net {
        let core = self.state_net();
        let has_all = transitions.into_iter().all(|own| own.index() < core.transition_count());
        if has_all { core } else { &self.system.net }
    }

    /// The message for a file that is no grammar, with what to ask `instead`.
    pub(super) fn needs_grammar(self, instead: &str) -> String {
        let kind =
            if matches!(self.system.map, SourceMap::Process(_)) { "a process" } else { "a net" };
        format!("this question is about grammars, and this is {kind}; try {instead}")
    }

    /// The variables of a grammar. Of anything else, the error says what to ask `instead`.
    pub(super) fn variables(self, instead: &str) -> Result<Vec<PlaceId>, String> {
        self.system.variables().ok_or_else(|| self.needs_grammar(instead))
    }

    /// The steps that an observer sees, which a grammar has none of.
    pub(super) fn labelled(self, labels: &mut Labels) -> Result<LabelledNet<'a>, String> {
        let refusal = "this is about the actions of a process or a net, and a grammar has none";
        let is_grammar = self.system.input.engine().commutative;
        self.system.labelled(labels).filter(|_| !is_grammar).ok_or_else(|| refusal.into())
    }

    pub(super) fn require_terminals(
        self,
        variables: &[PlaceId],
        mut places: impl Iterator<Item = PlaceId>,
    ) -> Result<(), String> {
        let Some(variable) = places.find(|place| variables.binary_search(place).is_ok()) else {
            return Ok(());
        };
        let name = code(&self.system.naming().place_name(variable));
        Err(format!("{name} is no terminal; quote a terminal that is spelt like a rule"))
    }

    fn is_place(self, name: &Name) -> bool {
        self.system.naming().find_places(name).is_ok()
    }

    fn place(self, text: &str) -> Result<PlaceId, String> {
        let naming = self.system.naming();
        let name = Name::parse(text);
        match naming.find_places(&name)?[..] {
            [WeightedPlace { place, weight: 1 }] => Ok(place),
            [] => Err(format!("{} stands for 0, of which a state has no count", code(&name.text))),
            ref parts => {
                let parts =
                    listed(parts.iter().map(|arc| code(&naming.place_name(arc.place))), "and");
                Err(format!(
                    "{} stands for a parallel composition; ask about its parts: {parts}",
                    code(&name.text)
                ))
            }
        }
    }

    /// In the order given, and once each.
    pub(super) fn places(self, names: &[String]) -> Result<Vec<PlaceId>, String> {
        let mut places =
            names.iter().map(|text| self.place(text)).collect::<Result<Vec<_>, _>>()?;
        let mut seen = self.system.net.place_set([]);
        places.retain(|&place| seen.insert(place));
        Ok(places)
    }

    fn state(self, names: Vec<(Name, UBig)>) -> Result<State, String> {
        let mut state: BTreeMap<PlaceId, UBig> = BTreeMap::new();
        for (name, times) in names {
            for WeightedPlace { place, weight } in self.system.naming().find_places(&name)? {
                *state.entry(place).or_default() += &times * weight;
            }
        }
        Ok(state.into_iter().filter(|(_, count)| !count.is_zero()).collect())
    }

    pub(super) fn counts(self, text: &str) -> Result<State, String> {
        self.state(syntax::counts(text, &|name| self.is_place(name))?)
    }

    fn action(self, text: &str) -> Result<Vec<TransitionId>, String> {
        self.find_action(&Name::parse(text))
    }

    fn find_action(self, name: &Name) -> Result<Vec<TransitionId>, String> {
        self.system.naming().find_action(&self.system.net, name)
    }

    /// The named actions, or else all of them.
    pub(super) fn actions_or_all(
        self,
        names: &[String],
    ) -> Result<(Vec<NamedAction>, Actions), String> {
        let mut table =
            if names.is_empty() { self.system.actions() } else { ActionTable::default() };
        for name in names.iter().map(|text| Name::parse(text)) {
            let transitions = self.find_action(&name)?;
            let span = transitions.iter().map(|&t| self.system.action_span(t)).min();
            table.push(name.text, span.unwrap_or_default(), transitions);
        }
        let named = table.names.ids().map(|action| NamedAction::of(self.system, &table, action));
        Ok((named.collect(), table.transitions))
    }

    /// As [`Self::actions_or_all`], with the transitions in one list, in order and once each.
    pub(super) fn steps_of(
        self,
        names: &[String],
    ) -> Result<(Vec<NamedAction>, Vec<TransitionId>), String> {
        let (named, actions) = self.actions_or_all(names)?;
        let all = actions.ids().flat_map(|action| &actions[action]).copied();
        Ok((named, self.system.net.transition_set(all).iter().collect()))
    }

    pub(super) fn formula(self, text: &str, finite: bool) -> Result<Formula, BadArgument> {
        formula::parse(text, finite, self).map_err(BadArgument::Located)
    }

    fn counted_actions(self, text: &str) -> Result<Firings, String> {
        let names = syntax::counts(text, &|name| self.find_action(name).is_ok())?;
        names.into_iter().map(|(name, times)| Ok((self.find_action(&name)?, times))).collect()
    }

    /// The actions that COUNTS leaves out do not happen.
    pub(super) fn firings(self, text: &str) -> Result<Firings, String> {
        let mut groups: BTreeMap<Vec<TransitionId>, UBig> = BTreeMap::new();
        for (group, times) in self.counted_actions(text)? {
            *groups.entry(group).or_default() += times;
        }
        let named = self.system.net.transition_set(groups.keys().flatten().copied());
        let actions = self.system.actions().transitions;
        let all = actions.ids().flat_map(|action| &actions[action]).copied();
        let rest = all.filter(|&transition| !named.contains(transition)).collect();
        Ok(groups.into_iter().chain([(rest, UBig::ZERO)]).collect())
    }

    pub(super) fn fairness(
        self,
        text: &str,
        sets: &[String],
        by_channel: bool,
    ) -> Result<Fairness, String> {
        let notion = notion(text)?;
        let takes_sets = notion.takes_action_sets() || notion.takes_state_sets();
        if takes_sets && sets.is_empty() {
            return Err(format!("the notion {} needs at least one `--set`", code(text)));
        }
        if !takes_sets && !sets.is_empty() {
            return Err(format!("the notion {} takes no `--set`", code(text)));
        }
        let mut actions = self.system.actions().transitions;
        if let (SourceMap::Process(map), true) = (&self.system.map, by_channel) {
            actions = map.parted_by_channel(&actions);
        }
        let mut fairness =
            Fairness { notion, actions, action_sets: Vec::new(), state_sets: Vec::new() };
        for set in sets {
            if notion.takes_state_sets() {
                fairness.state_sets.push(self.state_set(set)?);
            } else {
                fairness.action_sets.push(self.action_set(set, &fairness.actions, by_channel)?);
            }
        }
        Ok(fairness)
    }

    fn state_set(self, text: &str) -> Result<Vec<State>, String> {
        let states = syntax::states(text, &|name| self.is_place(name))?;
        states.into_iter().map(|names| self.state(names)).collect()
    }

    fn action_set(
        self,
        text: &str,
        all: &Actions,
        by_channel: bool,
    ) -> Result<Vec<ActionId>, String> {
        let mut set = Vec::new();
        for (name, _) in syntax::counts(text, &|name| self.find_action(name).is_ok())? {
            let mut transitions = self.find_action(&name)?;
            if by_channel {
                self.narrow_to_channels(&name, &mut transitions, all)?;
            }
            // Once handshakes are told apart, one name can stand for several actions.
            let named = self.system.net.transition_set(transitions.iter().copied());
            let is_named = |own: &ActionId| match &all[*own] {
                [] => transitions.is_empty(),
                steps => steps.iter().all(|&step| named.contains(step)),
            };
            let mut found = Vec::from_iter(all.ids().filter(is_named));
            found.truncate(transitions.len().max(1));
            let size: usize = found.iter().map(|&own| all[own].len()).sum();
            if found.is_empty() || size != transitions.len() {
                let is_channel = transitions.iter().any(|&own| self.system.channel(own).is_some());
                let more = if is_channel { ", or with `--by-channel` a channel" } else { "" };
                return Err(format!(
                    "in {}, each name must be an action that `info` lists{more}",
                    code(text)
                ));
            }
            set.extend(found);
        }
        Ok(set)
    }

    /// Where `all` the actions tell handshakes apart, `tau` is left with the steps that are none.
    fn narrow_to_channels(
        self,
        name: &Name,
        steps: &mut Vec<TransitionId>,
        all: &Actions,
    ) -> Result<(), String> {
        let is_handshake = |step| self.system.channel(step).is_some();
        if name.text == "tau" && steps.iter().any(|&step| is_handshake(step)) {
            steps.retain(|&step| !is_handshake(step));
            if steps.is_empty() {
                return Err(
                    "each `tau` here is a handshake; name its channel, as in `tau(c)`".into()
                );
            }
        }
        let owed = self.system.net.transition_set(all.ids().flat_map(|own| &all[own]).copied());
        steps.retain(|&step| !is_handshake(step) || owed.contains(step));
        Ok(())
    }
}

fn notion(text: &str) -> Result<Notion, String> {
    if let Some(&(_, notion)) = Notion::NAMED.iter().find(|(name, _)| *name == text) {
        return Ok(notion);
    }
    match text.strip_prefix("lookahead:").map(natural) {
        Some(Ok(steps)) => Ok(Notion::Lookahead(steps.try_into().ok())),
        _ => Err(unknown("notion", text, Notion::NAMED.iter().map(|(name, _)| (*name).into()))),
    }
}
