//! Turns a question's names into a goal on the document's net.

use std::collections::BTreeMap;

use dashu_int::UBig;

use super::syntax::{self, name};
use super::{Query, formula};
use crate::count::natural;
use crate::document::Document;
use crate::error::Error;
use crate::goal::{Fairness, Goal, How, Notion, State};
use crate::id::Id;
use crate::model::CharSet;
use crate::net::{ActionId, Actions, Arc, Net, PlaceId, TransitionId};
use crate::source::Span;
use crate::text::{code, listed};
use crate::translate::grammar::place_of;
use crate::translate::{ActionTable, Name, System, Way, unknown};

/// A question, put to one net.
pub(crate) struct Posed<'a> {
    pub(crate) system: System<'a>,
    pub(crate) goal: Goal,
    /// The actions that the goal is about, by name. Empty where it is about none, or about all steps.
    pub(crate) actions: Vec<(String, Span)>,
    on_core: bool,
}

impl<'a> Posed<'a> {
    pub(crate) fn new(
        document: &'a Document,
        query: &Query,
        start: &[String],
    ) -> Result<Self, Error> {
        let mut characters: Vec<char> =
            query.terminal_words().into_iter().flat_map(syntax::characters).collect();
        characters.sort_unstable();
        characters.dedup();
        let system =
            document.system_from(start, characters.into_iter().map(CharSet::of).collect())?;
        let mut resolver = Resolver { system: &system, document, actions: Vec::new() };
        let mut goal = match query {
            Query::Run { formula, finite } => {
                Goal::Run { formula: formula::parse(formula, *finite, &resolver)?, finite: *finite }
            }
            _ => resolver.goal(query).map_err(|message| document.error(message))?,
        };
        let actions = resolver.actions;
        let on_core =
            system.core.as_ref().is_some_and(|core| narrow_to(core, &system.net, &mut goal));
        Ok(Self { system, goal, actions, on_core })
    }

    pub(crate) fn net(&self) -> &Net {
        if self.on_core { self.system.state_net() } else { &self.system.net }
    }
}

/// Fits a goal to the net without free handshakes, if it has the same answer there.
fn narrow_to(core: &Net, whole: &Net, goal: &mut Goal) -> bool {
    let within = |transitions: &[TransitionId]| {
        transitions.iter().all(|t| t.index() < core.transition_count())
    };
    match goal {
        Goal::Deadlock { of, .. } if of.len() == whole.transition_count() => {
            *of = core.transitions().collect();
            true
        }
        Goal::Deadlock { of, .. } | Goal::Livelock { of } => within(of),
        Goal::Live { actions, level } => {
            *level < 5 && actions.ids().all(|action| within(&actions[action]))
        }
        Goal::Terminates { assuming } => assuming.is_none(),
        Goal::Persistent | Goal::Fireable(_) | Goal::Fair(_) | Goal::Run { .. } => false,
        _ => true,
    }
}

pub(super) struct Resolver<'a> {
    system: &'a System<'a>,
    document: &'a Document,
    actions: Vec<(String, Span)>,
}

impl<'a> Resolver<'a> {
    fn goal(&mut self, query: &Query) -> Result<Goal, String> {
        let net = &self.system.net;
        Ok(match query {
            Query::Empty => {
                Goal::Empty { variables: self.variables("`reach FILE 0` or `deadlock`")? }
            }
            Query::Finite { only } => {
                let variables = self.variables("`bounded` or `terminates`")?;
                let is_variable = net.place_set(variables.iter().copied());
                let counted = match self.places(only)? {
                    only if only.is_empty() => {
                        net.places().filter(|&place| !is_variable.contains(place)).collect()
                    }
                    only => self.terminals(&variables, only.iter().copied()).map(|()| only)?,
                };
                Goal::Finite { variables, counted }
            }
            Query::Nullable { rules } => {
                let Way::Grammar(way) = &self.system.way else {
                    return Err(self.misfit("`reach FILE 0`"));
                };
                let asked = rules
                    .iter()
                    .map(|rule| way.rule(&name(rule)).map(place_of))
                    .collect::<Result<Vec<_>, _>>()?;
                Goal::Nullable {
                    asked: if rules.is_empty() { net.marked().collect() } else { asked },
                }
            }
            Query::Member { counts } => {
                let (variables, state) =
                    (self.variables("`reach` or `fireable`")?, self.counts(counts)?);
                self.terminals(&variables, state.iter().map(|(place, _)| *place))?;
                Goal::Reach(state)
            }
            Query::Deadlock { actions, stuck } if actions.is_empty() => {
                Goal::Deadlock { of: net.transitions().collect(), stuck: *stuck }
            }
            Query::Deadlock { actions, stuck } => {
                Goal::Deadlock { of: self.union(actions)?, stuck: *stuck }
            }
            Query::Livelock { actions } => Goal::Livelock { of: self.union(actions)? },
            Query::Live { level, .. } if !(1..=5).contains(level) => {
                return Err("a level is from 1 to 5".into());
            }
            Query::Live { actions, level } => {
                Goal::Live { actions: self.table(actions)?, level: *level }
            }
            Query::Terminates { assuming, sets } => Goal::Terminates {
                assuming: assuming
                    .as_ref()
                    .map(|notion| self.fairness(notion, sets))
                    .transpose()?,
            },
            Query::Bounded { names } if names.is_empty() => Goal::Bounded {
                places: net.places().filter(|&place| self.system.back().is_listed(place)).collect(),
                whole: true,
            },
            Query::Bounded { names } => Goal::Bounded { places: self.places(names)?, whole: false },
            Query::Unbounded {
                how: How::Persistently | How::Universally | How::OnOneRun,
                while_empty,
                ..
            } if !while_empty.is_empty() => {
                return Err(
                    "`--while-empty` goes only with `--how plainly` and `--how together`".into()
                );
            }
            Query::Unbounded { names, how, while_empty } => Goal::Unbounded {
                places: self.places(names)?,
                how: *how,
                while_empty: self.places(while_empty)?,
            },
            Query::Safe => Goal::Safe,
            Query::Persistent => Goal::Persistent,
            Query::Reach { counts } => Goal::Reach(self.counts(counts)?),
            Query::Cover { counts } => Goal::Cover(self.counts(counts)?),
            Query::Fireable { counts } => Goal::Fireable(self.firings(counts)?),
            Query::Fair { notion, sets } => Goal::Fair(self.fairness(notion, sets)?),
            Query::Run { .. } | Query::Equivalent { .. } | Query::Included { .. } => {
                return Err("this question is not about one net".into());
            }
        })
    }

    fn misfit(&self, instead: &str) -> String {
        let kind = if matches!(self.system.way, Way::Process(_)) { "a process" } else { "a net" };
        format!("this question is about grammars, and this is {kind}; try {instead}")
    }

    fn variables(&self, instead: &str) -> Result<Vec<PlaceId>, String> {
        self.document.variables(self.system).ok_or_else(|| self.misfit(instead))
    }

    fn terminals(
        &self,
        variables: &[PlaceId],
        mut places: impl Iterator<Item = PlaceId>,
    ) -> Result<(), String> {
        places.find(|place| variables.binary_search(place).is_ok()).map_or(Ok(()), |place| {
            let name = code(&self.system.back().place_name(place));
            Err(format!("{name} is no terminal; quote a terminal that is spelt like a rule"))
        })
    }

    pub(super) fn is_place(&self, name: &Name) -> bool {
        self.system.back().find_places(name).is_ok()
    }

    pub(super) fn place(&self, name: &Name) -> Result<PlaceId, String> {
        let back = self.system.back();
        match back.find_places(name)?[..] {
            [Arc { place, weight: 1 }] => Ok(place),
            [] => Err(format!("{} stands for 0, of which a state has no count", code(&name.text))),
            ref parts => {
                let parts =
                    listed(parts.iter().map(|arc| code(&back.place_name(arc.place))), "and");
                Err(format!(
                    "{} stands for a parallel composition; ask about its parts: {parts}",
                    code(&name.text)
                ))
            }
        }
    }

    fn places(&self, names: &[String]) -> Result<Vec<PlaceId>, String> {
        let mut places =
            names.iter().map(|text| self.place(&name(text))).collect::<Result<Vec<_>, _>>()?;
        let mut seen = self.system.net.place_set([]);
        places.retain(|&place| seen.insert(place));
        Ok(places)
    }

    pub(super) fn state(&self, names: Vec<(Name, UBig)>) -> Result<State, String> {
        let mut state: BTreeMap<PlaceId, UBig> = BTreeMap::new();
        for (name, times) in names {
            self.system
                .back()
                .find_places(&name)?
                .iter()
                .for_each(|arc| *state.entry(arc.place).or_default() += &times * arc.weight);
        }
        Ok(state.into_iter().filter(|(_, count)| !count.is_zero()).collect())
    }

    fn counts(&self, text: &str) -> Result<State, String> {
        self.state(syntax::counts(text, &|name| self.is_place(name))?)
    }

    pub(super) fn action(&self, text: &str) -> Result<Vec<TransitionId>, String> {
        self.system.back().find_action(&self.system.net, &name(text))
    }

    /// The named actions, or else all of them.
    fn table(&mut self, names: &[String]) -> Result<Actions, String> {
        let mut table =
            if names.is_empty() { self.system.actions() } else { ActionTable::default() };
        for text in names {
            let transitions = self.action(text)?;
            let span = transitions.iter().map(|&t| self.system.action_span(t)).min();
            table.push(name(text).text, span.unwrap_or_default(), transitions);
        }
        self.actions =
            table.names.values().iter().map(|(name, span)| (name.to_string(), *span)).collect();
        Ok(table.transitions)
    }

    fn union(&mut self, names: &[String]) -> Result<Vec<TransitionId>, String> {
        let table = self.table(names)?;
        Ok(self
            .system
            .net
            .transition_set(table.ids().flat_map(|action| table[action].iter().copied()))
            .iter()
            .collect())
    }

    fn named_actions(&self, text: &str) -> Result<Vec<(Vec<TransitionId>, UBig)>, String> {
        let find = |name: &Name| self.system.back().find_action(&self.system.net, name);
        let names = syntax::counts(text, &|name| find(name).is_ok())?;
        names.into_iter().map(|(name, times)| Ok((find(&name)?, times))).collect()
    }

    /// The actions that COUNTS leaves out do not happen.
    fn firings(&self, text: &str) -> Result<Vec<(Vec<TransitionId>, UBig)>, String> {
        let mut groups: BTreeMap<Vec<TransitionId>, UBig> = BTreeMap::new();
        self.named_actions(text)?
            .into_iter()
            .for_each(|(group, times)| *groups.entry(group).or_default() += times);
        let (all, named) = (
            self.system.actions().transitions,
            self.system.net.transition_set(groups.keys().flatten().copied()),
        );
        let rest = all
            .ids()
            .flat_map(|action| &all[action])
            .copied()
            .filter(|&transition| !named.contains(transition));
        Ok(groups.into_iter().chain([(rest.collect(), UBig::ZERO)]).collect())
    }

    fn fairness(&self, text: &str, sets: &[String]) -> Result<Fairness, String> {
        let steps = text.strip_prefix("lookahead:").and_then(|steps| natural(steps).ok());
        let named = Notion::NAMED.iter().find(|(name, _)| *name == text).map(|&(_, notion)| notion);
        let notion = named.or(steps.map(|steps| Notion::Lookahead(steps.try_into().ok())));
        let notion = notion.ok_or_else(|| {
            unknown("notion", text, Notion::NAMED.iter().map(|(name, _)| (*name).into()))
        })?;
        match (notion.takes_action_sets() || notion.takes_state_sets(), sets) {
            (true, []) => {
                return Err(format!("the notion {} needs at least one `--set`", code(text)));
            }
            (false, [_, ..]) => return Err(format!("the notion {} takes no `--set`", code(text))),
            _ => {}
        }
        let mut fairness = Fairness {
            notion,
            actions: self.system.actions().transitions,
            action_sets: Vec::new(),
            state_sets: Vec::new(),
        };
        for set in sets {
            if notion.takes_state_sets() {
                let states = syntax::states(set, &|name| self.is_place(name))?;
                fairness.state_sets.push(
                    states.into_iter().map(|names| self.state(names)).collect::<Result<_, _>>()?,
                );
                continue;
            }
            let unit = |(transitions, _): (Vec<TransitionId>, _)| {
                let found =
                    fairness.actions.ids().find(|&action| fairness.actions[action] == transitions);
                found.ok_or_else(|| {
                    format!("in {}, each name must be an action that `info` lists", code(set))
                })
            };
            let units: Vec<ActionId> =
                self.named_actions(set)?.into_iter().map(unit).collect::<Result<_, _>>()?;
            fairness.action_sets.push(units);
        }
        Ok(fairness)
    }
}
