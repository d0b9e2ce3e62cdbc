//! Looks up the names in a question: places, states, actions and notions of fairness.

use std::collections::BTreeMap;

use dashu_int::UBig;

use super::syntax;
use crate::base::count::natural;
use crate::base::text::{code, listed};
use crate::petri::goal::{Fairness, Notion, State};
use crate::petri::net::{ActionId, Actions, PlaceId, TransitionId, WeightedPlace};
use crate::translate::{ActionTable, Name, System, unknown};

/// Groups of transitions, each with how often they fire between them.
type Firings = Vec<(Vec<TransitionId>, UBig)>;

#[derive(Clone, Copy)]
pub(super) struct Resolver<'a> {
    pub(super) system: &'a System<'a>,
}

impl<'a> Resolver<'a> {
    pub(super) fn is_place(self, name: &Name) -> bool {
        self.system.naming().find_places(name).is_ok()
    }

    pub(super) fn place(self, text: &str) -> Result<PlaceId, String> {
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

    pub(super) fn state(self, names: Vec<(Name, UBig)>) -> Result<State, String> {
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

    pub(super) fn action(self, text: &str) -> Result<Vec<TransitionId>, String> {
        self.find_action(&Name::parse(text))
    }

    fn find_action(self, name: &Name) -> Result<Vec<TransitionId>, String> {
        self.system.naming().find_action(&self.system.net, name)
    }

    pub(super) fn actions(self, names: &[String]) -> Result<ActionTable<'a>, String> {
        let mut table = ActionTable::default();
        for name in names.iter().map(|text| Name::parse(text)) {
            let transitions = self.find_action(&name)?;
            let span = transitions.iter().map(|&t| self.system.action_span(t)).min();
            table.push(name.text, span.unwrap_or_default(), transitions);
        }
        Ok(table)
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

    pub(super) fn fairness(self, text: &str, sets: &[String]) -> Result<Fairness, String> {
        let notion = notion(text)?;
        let takes_sets = notion.takes_action_sets() || notion.takes_state_sets();
        if takes_sets && sets.is_empty() {
            return Err(format!("the notion {} needs at least one `--set`", code(text)));
        }
        if !takes_sets && !sets.is_empty() {
            return Err(format!("the notion {} takes no `--set`", code(text)));
        }
        let mut fairness = Fairness {
            notion,
            actions: self.system.actions().transitions,
            action_sets: Vec::new(),
            state_sets: Vec::new(),
        };
        for set in sets {
            if notion.takes_state_sets() {
                fairness.state_sets.push(self.state_set(set)?);
            } else {
                fairness.action_sets.push(self.action_set(set, &fairness.actions)?);
            }
        }
        Ok(fairness)
    }

    fn state_set(self, text: &str) -> Result<Vec<State>, String> {
        let states = syntax::states(text, &|name| self.is_place(name))?;
        states.into_iter().map(|names| self.state(names)).collect()
    }

    fn action_set(self, text: &str, all: &Actions) -> Result<Vec<ActionId>, String> {
        let named = self.counted_actions(text)?;
        let find = |(transitions, _): &(Vec<_>, _)| all.ids().find(|&own| all[own] == *transitions);
        let found: Option<Vec<ActionId>> = named.iter().map(find).collect();
        found.ok_or_else(|| {
            format!("in {}, each name must be an action that `info` lists", code(text))
        })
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
