//! Turns a question's names into a goal on the document's net.

use std::collections::BTreeSet;

use super::resolve::Resolver;
use super::syntax;
use super::{Query, formula};
use crate::base::id::Id;
use crate::base::text::code;
use crate::model::CharSet;
use crate::petri::goal::{Goal, How};
use crate::petri::net::{Actions, Net, PlaceId, TransitionId};
use crate::read::Input;
use crate::source::Span;
use crate::source::error::Error;
use crate::translate::Name;
use crate::translate::grammar::place_of;
use crate::translate::{SourceMap, System};

/// A question, put to one net.
pub(crate) struct Posed<'a> {
    pub(crate) query: &'a Query,
    pub(crate) system: System<'a>,
    pub(crate) goal: Goal,
    /// The actions that the goal is about, by name. Empty where it is about none, or about all steps.
    pub(crate) actions: Vec<(String, Span)>,
    on_core: bool,
}

impl<'a> Posed<'a> {
    pub(crate) fn new(input: &'a Input, query: &'a Query, start: &[String]) -> Result<Self, Error> {
        let system = System::starting_at(input, start, named_characters(query))?;
        let resolver = Resolver { system: &system };
        let mut poser = Poser { system: &system, resolver, actions: Vec::new() };
        let mut goal = match query {
            Query::Run { formula, finite } => {
                Goal::Run { formula: formula::parse(formula, *finite, resolver)?, finite: *finite }
            }
            _ => poser.goal(query).map_err(|message| input.error(message))?,
        };
        let actions = poser.actions;
        let on_core =
            system.core.as_ref().is_some_and(|core| narrow_to(core, &system.net, &mut goal));
        Ok(Self { query, system, goal, actions, on_core })
    }

    pub(crate) fn net(&self) -> &Net {
        if self.on_core { self.system.state_net() } else { &self.system.net }
    }
}

/// The characters that the question may name, which need places apart from their classes.
fn named_characters(query: &Query) -> Vec<CharSet> {
    let words = query.terminal_words().into_iter();
    let characters: BTreeSet<char> = words.flat_map(|word| syntax::characters(word)).collect();
    characters.into_iter().map(CharSet::of).collect()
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

struct Poser<'a> {
    system: &'a System<'a>,
    resolver: Resolver<'a>,
    /// Becomes [`Posed::actions`].
    actions: Vec<(String, Span)>,
}

impl Poser<'_> {
    fn goal(&mut self, query: &Query) -> Result<Goal, String> {
        let net = &self.system.net;
        let resolver = self.resolver;
        Ok(match query {
            Query::Empty => {
                Goal::Empty { variables: self.variables("`reach FILE 0` or `deadlock`")? }
            }
            Query::Finite { only } => self.finite(only)?,
            Query::Nullable { rules } => self.nullable(rules)?,
            Query::Member { counts } => self.member(counts)?,
            Query::Deadlock { actions, stuck } if actions.is_empty() => {
                Goal::Deadlock { of: net.transitions().collect(), stuck: *stuck }
            }
            Query::Deadlock { actions, stuck } => {
                Goal::Deadlock { of: self.union(actions)?, stuck: *stuck }
            }
            Query::Livelock { actions } => Goal::Livelock { of: self.union(actions)? },
            Query::Live { actions, level: level @ 1..=5 } => {
                Goal::Live { actions: self.table(actions)?, level: *level }
            }
            Query::Live { .. } => return Err("a level is from 1 to 5".into()),
            Query::Terminates { assuming: None, .. } => Goal::Terminates { assuming: None },
            Query::Terminates { assuming: Some(notion), sets } => {
                Goal::Terminates { assuming: Some(resolver.fairness(notion, sets)?) }
            }
            Query::Bounded { names } if names.is_empty() => Goal::Bounded {
                places: net
                    .places()
                    .filter(|&place| self.system.naming().is_listed(place))
                    .collect(),
                whole: true,
            },
            Query::Bounded { names } => {
                Goal::Bounded { places: resolver.places(names)?, whole: false }
            }
            Query::Unbounded { names, how, while_empty } => {
                self.unbounded(names, *how, while_empty)?
            }
            Query::Safe => Goal::Safe,
            Query::Persistent => Goal::Persistent,
            Query::Reach { counts } => Goal::Reach(resolver.counts(counts)?),
            Query::Cover { counts } => Goal::Cover(resolver.counts(counts)?),
            Query::Fireable { counts } => Goal::Fireable(resolver.firings(counts)?),
            Query::Fair { notion, sets } => Goal::Fair(resolver.fairness(notion, sets)?),
            Query::Run { .. } | Query::Equivalent { .. } | Query::Included { .. } => {
                return Err("this question is not about one net".into());
            }
        })
    }

    fn finite(&self, only: &[String]) -> Result<Goal, String> {
        let net = &self.system.net;
        let variables = self.variables("`bounded` or `terminates`")?;
        let mut counted = self.resolver.places(only)?;
        self.require_terminals(&variables, counted.iter().copied())?;
        if counted.is_empty() {
            let is_variable = net.place_set(variables.iter().copied());
            counted.extend(net.places().filter(|&place| !is_variable.contains(place)));
        }
        Ok(Goal::Finite { variables, counted })
    }

    fn nullable(&self, rules: &[String]) -> Result<Goal, String> {
        let SourceMap::Grammar(map) = &self.system.map else {
            return Err(self.misfit("`reach FILE 0`"));
        };
        let asked = if rules.is_empty() {
            self.system.net.marked().collect()
        } else {
            rules
                .iter()
                .map(|rule| map.rule(&Name::parse(rule)).map(place_of))
                .collect::<Result<_, _>>()?
        };
        Ok(Goal::Nullable { asked })
    }

    fn member(&self, counts: &str) -> Result<Goal, String> {
        let variables = self.variables("`reach` or `fireable`")?;
        let state = self.resolver.counts(counts)?;
        self.require_terminals(&variables, state.iter().map(|&(place, _)| place))?;
        Ok(Goal::Reach(state))
    }

    fn unbounded(
        &self,
        names: &[String],
        how: How,
        while_empty: &[String],
    ) -> Result<Goal, String> {
        if !while_empty.is_empty() && !matches!(how, How::Plainly | How::Together) {
            return Err(
                "`--while-empty` goes only with `--how plainly` and `--how together`".into()
            );
        }
        let places = self.resolver.places(names)?;
        Ok(Goal::Unbounded { places, how, while_empty: self.resolver.places(while_empty)? })
    }

    fn misfit(&self, instead: &str) -> String {
        let kind =
            if matches!(self.system.map, SourceMap::Process(_)) { "a process" } else { "a net" };
        format!("this question is about grammars, and this is {kind}; try {instead}")
    }

    /// The variables of a grammar. Of anything else, the error says what to ask `instead`.
    fn variables(&self, instead: &str) -> Result<Vec<PlaceId>, String> {
        self.system.variables().ok_or_else(|| self.misfit(instead))
    }

    fn require_terminals(
        &self,
        variables: &[PlaceId],
        mut places: impl Iterator<Item = PlaceId>,
    ) -> Result<(), String> {
        let Some(variable) = places.find(|place| variables.binary_search(place).is_ok()) else {
            return Ok(());
        };
        let name = code(&self.system.naming().place_name(variable));
        Err(format!("{name} is no terminal; quote a terminal that is spelt like a rule"))
    }

    /// The named actions, or else all of them, which the question is then about.
    fn table(&mut self, names: &[String]) -> Result<Actions, String> {
        let table =
            if names.is_empty() { self.system.actions() } else { self.resolver.actions(names)? };
        self.actions =
            table.names.values().iter().map(|(name, span)| (name.to_string(), *span)).collect();
        Ok(table.transitions)
    }

    /// The transitions of [`Self::table`], in order and once each.
    fn union(&mut self, names: &[String]) -> Result<Vec<TransitionId>, String> {
        let table = self.table(names)?;
        let all = table.ids().flat_map(|action| &table[action]).copied();
        Ok(self.system.net.transition_set(all).iter().collect())
    }
}
